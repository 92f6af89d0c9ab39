package fuzz

import (
	"math"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
)

// FuzzMetric feeds a selector sequences of any Hessians, under any rule and limits.
// After each update det M = 1, cond M ≤ κ, e^−δ M_old ⪯ M ⪯ e^δ M_old, and the
// stored inverse is the factor's.
func FuzzMetric(f *testing.F) {
	run(f, 80, func(s *source) {
		n := s.size(20)
		limits := metric.Limits{
			Floor: pick(s, 0, 1e-8, s.magnitude(300)), Condition: pick(s, 1e12, 1e6, 1, s.decades(0, 12)),
			Change: pick(s, 1, s.decades(-3, 2), math.Inf(1)), Fraction: pick(s, 1, 0.7, s.decades(-3, 0)),
			Power: pick(s, 1, 1, 0.5, s.decades(-3, 0)),
		}
		selector, err := metric.NewSelector(n, limits)
		s.succeeds(err)
		s.Logf("n = %d, limits = %+v", n, limits)
		m, h, worst := metric.New(n), s.symmetric(n), 1.0
		for update := range s.size(400 / n) {
			if s.oneIn(3) {
				h = scaled(s.magnitude(300), pick(s, s.symmetric(n), s.definite(n, 18)))
			}
			// The Hessian is fixed in the original variables, or in the induced ones,
			// where it pushes the metric the same way again and again.
			old := m.Clone()
			given := pick(s, product(transpose(old.InverseFactor()), product(h, old.InverseFactor())), h)
			if s.oneIn(16) {
				given = s.poisoned(given)
			}
			rule := pick[metric.Rule](s, metric.Spectral{}, metric.Spectral{}, metric.Diagonal{}, metric.Identity{}, erratic{s.hostile()})
			adopt := s.oneIn(16)
			if adopt && !selector.Adopt(m, given) || !adopt && !selector.Update(m, rule, given, s.magnitude(30)) {
				s.must(distance(m.Factor(), old.Factor())+distance(m.InverseFactor(), old.InverseFactor()) == 0, "a refused update changed the metric")
				continue
			}
			sigma := singularValues(m.Factor())
			worst = max(worst, sigma[n-1]/sigma[0])
			// Rounding builds up in proportion to cond R. The cap is met through a matrix
			// whose condition number can be that of the old metric times the new one's.
			drift := roundoff(n) * float64(update+1) * worst
			var logDet float64
			for _, v := range sigma {
				logDet += 2 * math.Log(v)
			}
			s.atMost("|log det M|", math.Abs(logDet), 16*drift)
			s.atMost("cond M", math.Pow(sigma[n-1]/sigma[0], 2), limits.Condition*(1+min(16*drift+roundoff(n)*math.Pow(worst, 4), 0.05)))
			s.atMost("‖R⁻¹R − I‖", distance(product(m.InverseFactor(), m.Factor()), identity(n)), 16*drift)
			if !adopt {
				s.atMost("the change", change(m.Factor(), old.InverseFactor()), limits.Change+16*drift)
			}
		}
	})
}

// change returns the least δ with e^−δ M_old ⪯ M ⪯ e^δ M_old.
func change(r, oldInverse *la.Matrix) float64 {
	sigma := singularValues(product(r, oldInverse))
	return 2 * max(-math.Log(sigma[0]), math.Log(sigma[len(sigma)-1]))
}
