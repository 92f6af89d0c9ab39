package linesearch

import "math"

// The slope at the best trial is known if the cubic term adds at most this share of the first. Empirical.
const cubicShare = 0.05

// The next trial waits on these formulas. They multiply by reciprocals of the steps, which the
// processor can work out while f is still being evaluated.

// fromSlope returns the minimiser of the parabola through the origin, with its slope, and p.
func (s *Search) fromSlope(p Trial) float64 {
	bend := (p.F-s.Origin)*(1/p.T) + s.Descent
	if !(bend > 0) {
		return math.Inf(1)
	}
	return s.Descent * p.T / 2 / bend
}

// cubic returns the coefficients of t² and t³ in the cubic through the origin, with its slope,
// p and q. They are in units of the slope.
func (s *Search) cubic(p, q Trial) (c2, c3 float64) {
	per, perP, perQ := 1/s.Descent, 1/p.T, 1/q.T
	a := ((p.F-s.Origin)*(per*perP) + 1) * perP
	b := ((q.F-s.Origin)*(per*perQ) + 1) * perQ
	c3 = (b - a) * (1 / (q.T - p.T))
	return a - c3*p.T, c3
}

// fromCubic returns the minimiser of that cubic.
func (s *Search) fromCubic(p, q Trial) float64 {
	c2, c3 := s.cubic(p, q)
	return 1 / (c2 + math.Sqrt(c2*c2+3*c3))
}

// vertex returns the minimiser of the parabola through three trials in order, or +Inf.
func vertex(a, b, c Trial) float64 {
	left, right := (b.F-a.F)*(1/(b.T-a.T)), (c.F-b.F)*(1/(c.T-b.T))
	if !(right > left) {
		return math.Inf(1)
	}
	return (a.T+b.T)/2 - left/(right-left)*((c.T-a.T)/2)
}

// SlopeAtBest returns φ′ at the best trial, and whether it can be trusted.
func (s *Search) SlopeAtBest() (slope float64, known bool) {
	if s.Trials < 2 {
		return 0, false
	}
	t, nearest := s.Best.T, s.above
	if nearest.T == 0 || s.below.T > 0 && t-s.below.T < nearest.T-t {
		nearest = s.below
	}
	c2, c3 := s.cubic(s.Best, nearest)
	return s.Descent * (t*(2*c2+3*c3*t) - 1), math.Abs(c3*t*(t-nearest.T)) <= cubicShare
}
