package solver

import (
	"math"
)

// The Practical iteration's constants, all empirical.
const (
	shortStep = 0.1 // of ρ: a shorter step is not evaluated
	poorRatio = 0.1
	goodRatio = 0.7
	wildRatio = -1e3 // a point this much worse than predicted stays out of the set
	farPoint  = 4    // radii from the centre
	// ρ shrinks by the first factor if the model has proved accurate, else by the second.
	quickRefine, slowRefine = 0.1, 0.3
	// leastNovelty is what a point must bring to be added rather than swapped in.
	leastNovelty = 1e-4
	// misleadingSteps in a row make a compact model forget its Hessian.
	misleadingSteps = 3
)

// stepPractical is the first half of an iteration: it finds the step.
func (s *Solver) stepPractical() {
	r := &s.run
	if !s.solveStep() {
		s.recoverSet()
		return
	}
	if !r.sliding || !s.slide() {
		r.evidence.denied = 0
	}
	if r.length >= shortStep*r.resolution && r.decrease > 0 {
		r.attempt = 0
		s.askStep(stepping, 1)
		return
	}
	s.setRadius(0.1 * r.radius)
	switch {
	case r.sliding || !s.provedAccurate():
		s.afterPoorStep(-1)
	case !s.askAudit():
		s.refine(quickRefine)
	}
}

// judgePractical is the second half: it takes in the step's value v.
func (s *Solver) judgePractical(v float64) {
	r := &s.run
	failed := s.fails(v)
	if failed && s.evadeFailure() {
		return
	}
	s.rate(v, failed)
	switch {
	case r.ratio <= poorRatio:
		s.setRadius(r.length / 2)
	case r.ratio <= goodRatio:
		s.setRadius(max(r.radius/2, r.length))
	default:
		s.setRadius(max(r.radius/2, 2*r.length))
	}
	if r.radius > farPoint*r.resolution {
		r.audits = 0
	}
	if r.ratio >= wildRatio {
		s.keep(v)
	}
	s.checkMemory()
	if r.ratio <= poorRatio {
		s.afterPoorStep(r.ratio)
	}
}

// afterPoorStep blames a far point if there is one, and else the resolution if
// the radius has come down to it.
func (s *Solver) afterPoorStep(ratio float64) {
	r := &s.run
	s.respectRounding()
	if k, distance := s.set.Farthest(); distance > farPoint*r.radius {
		s.askImprovement(k, max(min(0.1*distance, r.radius/2), r.resolution))
	} else if ratio <= 0 && max(r.radius, r.length) <= r.resolution*(1+1e-9) {
		s.refine(slowRefine)
	}
}

// refine ends the descent, or lowers the resolution by factor.
func (s *Solver) refine(factor float64) {
	r := &s.run
	if least, ended := s.review(); !ended {
		old := r.resolution
		r.resolution = max(factor*old, least)
		r.slips = 0
		r.radius = max(old/2, r.resolution)
	}
}

func (s *Solver) setRadius(radius float64) {
	r := &s.run
	if r.radius = radius; !(radius > 1.5*r.resolution) {
		r.radius = r.resolution
	}
}

// respectRounding raises the resolution if x has grown too large for it.
func (s *Solver) respectRounding() {
	r := &s.run
	for _, v := range s.center() {
		// No metric within the cap brings the floor near a larger resolution.
		if r.resolution < 1e-9*math.Abs(v) {
			r.resolution = max(r.resolution, s.roundingFloor(s.center()))
			s.setRadius(r.radius)
			return
		}
	}
}

// provedAccurate reports whether the model's latest errors are too small to hide a
// decrease at this resolution. Each error can prove that once.
func (s *Solver) provedAccurate() bool {
	r, e := &s.run, &s.run.evidence
	worst := e.errors[0]
	if !e.proved {
		worst = max(worst, e.errors[1], e.errors[2])
	}
	if !finite(worst) || !s.ball.CurvatureExceeds(worst/(r.resolution*r.resolution)) {
		return false
	}
	e.errors[0], e.proved = math.Inf(1), true
	return true
}

// rate ends an iteration by setting the ratio for the step's value v.
func (s *Solver) rate(v float64, failed bool) {
	r, e := &s.run, &s.run.evidence
	r.iterations++
	if !r.sliding {
		e.denied = 0
	}
	if failed {
		r.ratio = math.Inf(-1)
		e.errors[0], e.failed, e.denied = math.Inf(1), true, max(e.denied, r.decrease)
		return
	}
	actual := s.centerValue() - v
	r.ratio, r.slips = actual/r.decrease, 0
	e.record(r.decrease-actual, s.reach(r.length))
}

// keep offers the point asked for to the set, and moves there if it is lower.
func (s *Solver) keep(v float64) {
	improves := v < s.centerValue()
	if k := s.admit(v, improves); k >= 0 && improves {
		s.moveTo(k)
	}
}

// admit adds the point asked for, or swaps it for the point whose loss is best for
// the set. Unless forced it must improve the set. It returns its index, or −1.
func (s *Solver) admit(v float64, forced bool) (k int) {
	r := &s.run
	c := s.set.Try(s.z)
	if c.Novelty > leastNovelty && s.set.Enter(s.set.Len(), c, v) {
		return s.set.Len() - 1
	}
	near := max(0.1*r.radius, min(r.radius, r.resolution))
	k, best, perNear, center := -1, 1.0, 1/(near*near), s.set.Center()
	if forced {
		best = 0
	}
	for j, d := range s.set.SquaredDistances() {
		if d *= perNear; d < 1 {
			d = 1
		}
		d *= d
		if score := c.Weights[j] * d * d; score > best && j != center {
			k, best = j, score
		}
	}
	if k < 0 || !s.set.Enter(k, c, v) {
		return -1
	}
	return k
}

// moveTo makes point k the centre, and updates the metric at every (n/2)-th call;
// a compact model learns its Hessian more slowly, and gets every n-th.
func (s *Solver) moveTo(k int) {
	r := &s.run
	s.set.SetCenter(k)
	if r.improvements++; r.improvements >= len(s.z) || r.improvements >= len(s.z)/2 && !s.compact() {
		r.improvements = 0
		s.set.Hessian(s.hessian)
		s.updateMetric()
	}
}

// checkMemory lets a compact model forget curvature that keeps spoiling its steps.
func (s *Solver) checkMemory() {
	r := &s.run
	if r.ratio > poorRatio || !s.set.Misled() {
		r.misleadings = 0
	} else if r.misleadings++; r.misleadings >= misleadingSteps {
		r.misleadings = 0
		s.set.Refit()
	}
}
