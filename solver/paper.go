package solver

import (
	"math"

	"github.com/matro-go/matro/la"
)

const (
	// criticalShrink is the most that one pass of the criticality step shrinks Δ.
	criticalShrink = 0.1
	// repairSets bounds the points asked for one model, in full sets.
	repairSets = 4
)

// stepPaper is Algorithm 1 from the top of its loop to the trial point.
func (s *Solver) stepPaper() {
	r, p := &s.run, &s.opt.Paper
	if !s.restorePoisedness() || s.reviewPaper() {
		return
	}
	if slope := la.Norm(s.set.Model().Gradient); slope <= 1 && r.radius > p.Criticality*slope {
		s.shrinkPaper(max(p.Criticality*slope, criticalShrink*r.radius))
		return
	}
	switch {
	case !s.solveStep():
		s.recoverSet()
	case r.decrease > 0:
		s.askStep(stepping, 1)
	default:
		s.shrinkPaper(p.Shrink * r.radius)
	}
}

// judgePaper is the rest of the loop, given the trial point's value v.
func (s *Solver) judgePaper(v float64) {
	r, p := &s.run, &s.opt.Paper
	s.set.Hessian(s.hessian)
	s.rate(v)
	if !s.fails(v) {
		s.archive.Put(s.z, v)
	}
	if r.ratio >= p.AcceptRatio {
		if k := s.admit(v, true); k >= 0 {
			s.set.SetCenter(k)
		}
	}
	largest := min(p.MaxGrowth, largestRadius) * s.opt.firstRadius()
	if r.strides++; !(r.ratio >= p.GrowRatio && r.radius >= largest) {
		r.strides = 0
	}
	if r.ratio >= p.GrowRatio {
		r.radius = min(p.Grow*r.radius, largest)
	} else if !(r.ratio >= p.AcceptRatio) {
		s.shrinkPaper(p.Shrink * r.radius)
	}
	s.updateMetric()
}

// restorePoisedness reports whether the set is Λ-poised in the trust region, and
// if not asks for a point that helps.
func (s *Solver) restorePoisedness() bool {
	r := &s.run
	floor := s.roundingFloor(s.center())
	r.radius = max(r.radius, floor)
	request, done := s.repairer.Repair(s.archive, r.radius, s.opt.Paper.Poisedness)
	if done {
		r.repairs = 0
		return true
	}
	if r.repairs++; r.repairs > repairSets*s.set.Cap() {
		s.recoverSet()
		return false
	}
	// Stepping a little short keeps the point in the ball after rounding.
	la.Scale(s.y, 1-min(0.25, floor/r.radius), request.Step)
	s.metric.FromInduced(s.step, s.y)
	s.askRepair(request.Index, request.Least)
	return false
}

// reviewPaper reviews the run each time the radius has fallen tenfold, and at the
// final radius. It reports whether the descent has ended.
func (s *Solver) reviewPaper() (ended bool) {
	r := &s.run
	if r.radius > 0.1*r.resolution && r.radius > max(s.opt.finalRadius(), s.roundingFloor(s.center())) {
		return false
	}
	r.resolution = r.radius
	_, ended = s.review()
	return ended
}

// shrinkPaper lowers the radius, but not past the final one in a single move.
func (s *Solver) shrinkPaper(radius float64) {
	r := &s.run
	if final := s.opt.finalRadius(); r.radius > final {
		radius = math.Max(radius, final)
	}
	r.radius, r.repairs = radius, 0
}
