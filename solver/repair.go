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

// Where a geometry step fails, some multiples of it are tried, and then blends of
// the set's points, each the best of several draws. Empirical.
const (
	blends, blendDraws = 3, 16
	leastShare         = 0.02 // of the step's own |ℓ|, for a substitute to serve
)

// foldShare is the part of |ℓₖ| that a step folded into the box must keep. Empirical.
const foldShare = 0.1

// askImprovement asks for a point within radius that makes |ℓₖ| large.
func (s *Solver) askImprovement(k int, radius float64) {
	size := s.set.Improve(s.y, k, radius)
	s.metric.FromInduced(s.step, s.y)
	if s.space.move(s.z, s.center(), 1, s.step) {
		size = s.improveInBox(k, radius, size)
	}
	if !(size > 0 && finite(size) && la.Norm(s.y) > 0) {
		s.recoverSet()
		return
	}
	s.askRepair(k, 0)
}

// improveInBox replaces a step that leaves the box by the best of several feasible
// ones, and returns |ℓₖ| there. It tries the step and its opposite folded back into
// the box, and the way to point k. It also minimises ℓₖ and −ℓₖ; but for a compact
// set, where that costs several iterations, only if the rest fall far short of unbounded.
func (s *Solver) improveInBox(k int, radius, unbounded float64) (size float64) {
	best, p := s.w, s.set.Polynomial(k, 1)
	consider := func() {
		s.metric.ToInduced(s.y, s.step)
		if length := la.Norm(s.y); length > radius {
			la.Scale(s.y, radius/length, s.y)
			la.Scale(s.step, radius/length, s.step)
		}
		if value := math.Abs(p.Value(s.y, s.v)); value > size {
			size = value
			copy(best, s.step)
		}
	}
	free := s.z
	copy(free, s.step)
	for _, sign := range [...]float64{1, -1} {
		for _, fold := range [...]float64{0, -1} {
			for j, c := range s.center() {
				d, below, above := sign*free[j], s.space.low[j]-c, s.space.high[j]-c
				if d < below || d > above {
					d = min(max(fold*d, below), above)
				}
				s.step[j] = d
			}
			consider()
		}
	}
	s.stepTo(s.step, s.y, s.set.Point(k))
	consider()

	multiplier := s.ball.Multiplier
	for sign := 1.0; sign >= -1 && !(s.compact() && size >= foldShare*unbounded); sign -= 2 {
		if decrease, err := s.minimize(s.set.Polynomial(k, sign), radius); err == nil && decrease > size && la.Norm(s.y) > leastShare*radius {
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
		if r.evidence.failed = true; s.opt.Method == Practical {
			s.wall.failures.Put(s.z, 0)
		}
		if s.askSubstitute() {
			return
		}
		r.evidence.recordGuess()
		if s.opt.Method == Paper {
			s.shrinkPaper(s.opt.Paper.Shrink * r.radius)
			return
		}
		// The set's highest value stands in, so that the point is not proposed again.
		s.space.move(s.z, s.center(), 1, s.step)
		v = s.set.Highest()
	}
	c, change := s.set.Try(s.z), v-s.centerValue()
	if !failed {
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

// askSubstitute asks for the next point that could serve in place of a failed one,
// and reports whether there was any.
func (s *Solver) askSubstitute() bool {
	r := &s.run
	p := s.set.Polynomial(r.repair.index, 1)
	least := max(r.repair.least, leastShare*math.Abs(p.Value(s.y, s.v)))
	multiples := [...]float64{1, -1, 0.7, -0.7}
	for r.attempt++; r.attempt < len(multiples); r.attempt++ {
		t := multiples[r.attempt]
		la.Scale(s.w, t, s.y)
		if math.Abs(p.Value(s.w, s.v)) >= least && !s.space.move(s.z, s.center(), t, s.step) {
			s.ask(repairing)
			return true
		}
	}
	if r.attempt >= len(multiples)+blends {
		return false
	}
	best, pick := least, -1
	for draw := range blendDraws {
		seed := r.evals%(1<<16)*blendDraws + draw
		s.blend(seed)
		if size := math.Abs(p.Value(s.w, s.v)); size >= best {
			best, pick = size, seed
		}
	}
	if pick < 0 {
		return false
	}
	s.blend(pick)
	s.metric.FromInduced(s.v, s.w)
	s.space.move(s.z, s.center(), 1, s.v)
	s.ask(repairing)
	return true
}

// blend sets s.w to an induced step, as long as the failed one, towards a point
// between two of the set's. That way leads into the region where f works, if convex.
func (s *Solver) blend(seed int) {
	share := func(i int) float64 { return (scatter(3*seed+i) + 1) / 2 }
	point := func(i int) []float64 { return s.set.Point(int(share(i) * float64(s.set.Len()))) }
	la.Scale(s.v, share(0), point(1))
	la.AddScaled(s.v, 1-share(0), point(2))
	s.stepTo(s.v, s.w, s.v)
	if length := la.Norm(s.w); length > 0 {
		la.Scale(s.w, s.run.length/length, s.w)
	}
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
