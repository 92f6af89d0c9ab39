package solver

import (
	"github.com/matro-go/matro/la"
)

const (
	// criticalShrink is the most that one pass of the criticality step shrinks Δ.
	criticalShrink = 0.1
	// repairSets bounds the points asked for one model, in full sets.
	repairSets = 4
	// maxStrides is the wide, very successful steps in a row that raise Δ_max.
	maxStrides = 8
)

// stepPaper is Algorithm 1 from the top of its loop to the trial point.
func (s *Solver) stepPaper() {
	r, p := &s.run, &s.opt.Paper
	if !s.restorePoisedness() {
		return
	}
	if slope := la.Norm(s.set.Model().Gradient); slope <= 1 && r.radius > p.Criticality*slope {
		r.length, r.evidence.denied = 0, 0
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
	failed := s.fails(v)
	if s.rate(v, failed); !failed {
		s.archive.Put(s.z, v)
	}
	if r.ratio >= p.AcceptRatio {
		k := s.admit(v, true)
		if k < 0 {
			s.recoverSet()
			return
		}
		s.set.SetCenter(k)
	}
	switch {
	case r.ratio >= p.GrowRatio:
		s.growPaper()
	case r.ratio >= p.AcceptRatio:
		r.strides = 0
	default:
		r.strides = 0
		if s.shrinkPaper(p.Shrink * r.radius); r.phase != deciding {
			return
		}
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

// shrinkPaper lowers the radius. It reviews the run each time that has fallen
// tenfold, and when it would fall below the final radius.
func (s *Solver) shrinkPaper(radius float64) {
	r := &s.run
	least := s.leastResolution(s.roundingFloor(s.center()))
	if r.radius <= max(0.1*r.resolution, least*radiusSlack) {
		r.resolution = r.radius
		if _, ended := s.review(); ended {
			return
		}
	}
	r.radius, r.repairs = max(radius, least), 0
}

// growPaper widens the radius. A run that keeps striding at Δ_max starts the
// algorithm anew with that as its Δ₀, or it could neither reach a far minimum nor
// show that there is none.
func (s *Solver) growPaper() {
	r, p := &s.run, &s.opt.Paper
	if r.strides++; r.radius < min(r.largest, 10*s.opt.firstRadius()) {
		r.strides = 0
	} else if r.strides >= maxStrides && r.radius >= r.largest {
		r.largest *= p.MaxGrowth
	}
	r.radius = min(p.Grow*r.radius, r.largest, largestRadius*largestRadius*largestRadius)
}
