package solver

import (
	"math"

	"github.com/matro-go/matro/la"
)

// repair is a geometry step in progress.
type repair struct {
	// index is the point to replace, or the set's length for one to add.
	index int
	// least is the smallest |ℓ_index| at which a substitute point serves.
	least float64
}

// substitutes returns the multiples of a failed geometry step to try in turn.
func substitutes() [5]float64 { return [...]float64{1, -1, 0.5, -0.5, 0.2} }

// askImprovement asks for a point within radius that makes |ℓₖ| large.
func (s *Solver) askImprovement(k int, radius float64) {
	size := s.set.Improve(s.y, k, radius)
	s.metric.FromInduced(s.step, s.y)
	if s.space.move(s.z, s.center(), 1, s.step) {
		size = s.improveInBox(k, radius)
	}
	if !(size > 0 && finite(size)) {
		s.recoverSet()
		return
	}
	s.askRepair(k, 0.01*size)
}

// improveInBox sets the step to the best of three feasible ones: towards point k,
// and those that minimise ℓₖ and −ℓₖ. It returns |ℓₖ| there.
func (s *Solver) improveInBox(k int, radius float64) (size float64) {
	best := s.w
	copy(best, s.set.Point(k))
	la.AddScaled(best, -1, s.center())
	la.Scale(best, min(1, radius/math.Sqrt(s.set.SquaredDistances()[k])), best)
	s.metric.ToInduced(s.y, best)
	size = math.Abs(s.set.Polynomial(k, 1).Value(s.y, s.v))
	multiplier := s.ball.Multiplier
	for _, sign := range [...]float64{1, -1} {
		if decrease, err := s.minimize(s.set.Polynomial(k, sign), radius); err == nil && decrease > size {
			size = decrease
			copy(best, s.step)
		}
	}
	s.ball.Multiplier = multiplier
	copy(s.step, best)
	s.metric.ToInduced(s.y, s.step)
	return size
}

// askRepair asks for the end of the step, to become point k.
func (s *Solver) askRepair(k int, least float64) {
	r := &s.run
	r.repair, r.attempt, r.length = repair{k, least}, 0, la.Norm(s.y)
	s.askStep(repairing, 1)
}

// takeRepair takes in the value v at a geometry point.
func (s *Solver) takeRepair(v float64) {
	r := &s.run
	failed := s.fails(v)
	if failed {
		if s.askSubstitute() {
			return
		}
		if s.opt.Method == Paper {
			r.evidence.recordFailure(s.set.Highest()-s.centerValue(), r.radius)
			s.shrinkPaper(s.opt.Paper.Shrink * r.radius)
			s.reviewPaper()
			return
		}
		// The set's highest value stands in, so that the point is not proposed again.
		s.space.move(s.z, s.center(), 1, s.step)
		v = s.set.Highest()
	}
	c, change := s.set.Try(s.z), v-s.centerValue()
	if failed {
		r.evidence.recordFailure(math.Abs(change)+math.Abs(c.Change), s.reach(r.length))
	} else {
		r.evidence.record(change-c.Change, s.reach(r.length))
	}
	k := r.repair.index
	switch {
	case !s.set.Enter(k, c, v):
		s.recoverSet()
	case s.opt.Method == Paper:
		s.archive.Put(s.z, v)
	case change < 0:
		s.moveTo(k)
	}
}

// askSubstitute asks for the next multiple of the step that is feasible and would
// serve, and reports whether there was one.
func (s *Solver) askSubstitute() bool {
	r, multiples := &s.run, substitutes()
	p := s.set.Polynomial(r.repair.index, 1)
	for r.attempt++; r.attempt < len(multiples); r.attempt++ {
		t := multiples[r.attempt]
		la.Scale(s.w, t, s.y)
		if math.Abs(p.Value(s.w, s.v)) >= r.repair.least && !s.space.move(s.z, s.center(), t, s.step) {
			s.ask(repairing)
			return true
		}
	}
	return false
}

// recoverSet replaces a set that has become singular, unless that has stopped helping.
func (s *Solver) recoverSet() {
	const patience = 3
	r := &s.run
	if r.bestF < r.recoveredAt {
		r.recoveries, r.recoveredAt = 0, r.bestF
	}
	r.modeled = false
	if r.recoveries++; r.recoveries > patience {
		s.conclude(RoundingLimit)
		return
	}
	s.probeAnew(sameUnit)
}
