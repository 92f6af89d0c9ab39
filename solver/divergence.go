package solver

import "math"

// A point this far from x0, as travel measures it, has diverged; or has, if the run
// stalls or its budget ends there. Empirical.
const divergedTravel, escapedTravel = 1e25, 1e10

// divergedStrides is the same for Paper, whose criticality step bounds the speed of
// a run down a gentle slope.
const divergedStrides = 50

// travel returns how far the best point has gone from x0 in a direction without a
// bound, in units of the first step or of x0 itself if that is larger.
func (s *Solver) travel() (most float64) {
	p := &s.space
	for j, i := range p.free {
		moved := s.best[i]/2 - s.start[i]/2
		if moved > 0 && p.high[j] > farBound || moved < 0 && p.low[j] < -farBound {
			most = max(most, 2*(math.Abs(moved)/max(p.scale[j]*s.opt.firstRadius(), math.Abs(s.start[i]))))
		}
	}
	return most
}

// diverged reports whether the iterates are running off to infinity. A radius that
// has grown this much would soon overflow the model, whatever the bounds.
func (s *Solver) diverged() bool {
	radius, first := s.run.radius, s.opt.firstRadius()
	return radius > 1e3*first && (radius > 1e40*first || s.travel() > divergedTravel)
}

// overflowed reports whether the best point has reached the end of float64.
func (s *Solver) overflowed() bool {
	for i, v := range s.best {
		if math.Abs(v) == math.MaxFloat64 && v != s.start[i] {
			return true
		}
	}
	return false
}
