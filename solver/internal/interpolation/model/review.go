package model

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
)

// Diverged reports whether the iterates have left their scale behind, or are running off to
// infinity or towards a value of zero, and what to do about it.
func (m *Model) Diverged() (next descent.Request, diverged bool) {
	best, first := m.Problem.Best, m.Space.Radius
	switch f := m.Problem.BestF; {
	case ending.IsZero(f, m.Problem.FirstF) && ending.Vanishes(f, m.Problem.FirstF, m.Space.Travel(best)):
		return m.Stop(ending.Converged), true
	case !ending.MayDiverge(m.Radius, first):
	case m.Space.CatchUp(best, m.Radius):
		return descent.Request{Want: descent.Reopen}, true
	case ending.Diverged(m.Radius, first, m.Space.Travel(best)):
		return descent.Ended(ending.Unbounded), true
	}
	return next, false
}

// LeastResolution returns the resolution at which the descent ends.
func (m *Model) LeastResolution() float64 {
	return max(m.Floor(m.CenterPoint()), m.Space.LeastResolution())
}

// Slack lets a radius that rounding left just above a limit count as at it.
const Slack = 1 + 1e-9

const (
	// valueNoise is the share of its size by which f may be off, for the Hessian's purposes.
	valueNoise = 1e-13
	// A set is flat if its values differ by no more than this share of their size,
	// or this many times the noise.
	flatValues, flatNoises = 8 * space.Epsilon, 2
)

// Review is called when the work at a resolution is done. It returns a request that
// ends the descent, or one for time and the least resolution to go on to.
func (m *Model) Review() (next descent.Request, least float64) {
	e, value, floor := &m.Evidence, m.CenterValue(), m.Floor(m.CenterPoint())
	e.review(m.Resolution, la.Norm(m.quadratic().Gradient), m.noteCurvature())
	flat := m.Set.Highest()-value <= max(flatValues*math.Abs(value), flatNoises*m.Problem.Noise*m.Unit)
	least = max(floor, m.Space.LeastResolution())
	switch {
	case m.Resolution > least*Slack && !flat:
		e.Failed = false
		return next, least
	case !flat && floor > 1e-6*m.Space.Radius && floor > m.Space.FinalRadius():
		return m.Stop(ending.RoundingLimit), least
	}
	return m.Stop(ending.Converged), least
}

// Stop ends the descent for the given reason, or because f fails nearby, and leaves the
// metric's axes for the check. It asks for a new descent instead if this one could
// not resolve some variable in its scale.
func (m *Model) Stop(why ending.Verdict) descent.Request {
	c, p := &m.curvature, m.Problem
	matters := max(1e-6*math.Abs(p.BestF*m.Unit), 1e-12*m.Evidence.Variation)
	if c.hasHessian && m.Space.Refit(p.Best, c.hessian, matters) {
		return descent.Request{Want: descent.Rescale}
	}
	size := math.Sqrt(m.Unit) / math.Sqrt(c.norm/math.Sqrt(float64(len(m.Z))))
	if !c.hasHessian || !(size > 0 && space.Finite(size)) {
		size = m.Resolution * math.Sqrt(m.Unit)
	}
	p.Axes.Reset(m.Metric, size)
	if m.fit != nil && m.Built && !p.Rough {
		m.fit.Conjugate()
	}
	if m.Evidence.Failed {
		why = ending.Blocked
	}
	return descent.Ended(why)
}
