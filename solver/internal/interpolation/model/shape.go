package model

import (
	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/descent"
)

// compactPower is the power of |H| that a compact model's metric aims at. Its Hessian
// is biased towards the metric, and at full power the two would feed on each other's
// error. Empirical.
const compactPower = 0.75

// PracticalLimits returns those of the Practical method's metric. Empirical.
func PracticalLimits(compact bool) metric.Limits {
	limits := metric.Limits{Condition: 1e10, Change: 1, Fraction: 0.7, Power: 1}
	if compact {
		limits.Power = compactPower
	}
	return limits
}

// shaper chooses the metric: the first one, and each next.
type shaper struct {
	selector *metric.Selector
	first    *metric.Metric // nil for the identity
	hessian  *la.Matrix
}

func newShaper(p *descent.Problem, limits metric.Limits) shaper {
	n := p.Space.Dim()
	selector := descent.Must(metric.NewSelector(n, limits))
	selector.Poll = p.Poll
	p.Poll.Check()
	return shaper{selector, p.FirstMetric(limits.Condition), la.NewMatrix(n, n)}
}

// reset makes m the first metric.
func (s *shaper) reset(m *metric.Metric) {
	if s.first != nil {
		m.Copy(s.first)
	} else {
		m.SetIdentity()
	}
}

// Reshape moves the metric towards the shape that the rule makes of a Hessian in
// induced variables.
func (m *Model) Reshape(hessian *la.Matrix) {
	if !m.isUnderdetermined() && m.shaper.selector.Update(m.Metric, m.Problem.Rule, hessian, m.Radius) {
		m.Set.Remeasure()
	}
}
