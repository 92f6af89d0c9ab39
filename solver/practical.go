package solver

import "math"

// The Practical iteration's constants, all empirical.
const (
	shortStep = 0.1 // of ρ: a shorter step is not evaluated
	poorRatio = 0.1
	goodRatio = 0.7
	wildRatio = -1e3 // a point this much worse than predicted stays out of the set
	// A point is far at this many radii from the centre; sooner where f is rough.
	farPoint, roughFarPoint = 4, 2.5
	// ρ shrinks by the first factor if the model has proved accurate, else by the second.
	quickRefine, slowRefine = 0.1, 0.3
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
	if r.ratio >= wildRatio && !s.keep(v) {
		s.recoverSet()
		return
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
	far := farPoint * r.radius
	if r.evidence.rough {
		far = roughFarPoint * r.radius
	}
	if k, distance := s.set.Farthest(); distance > far {
		s.askImprovement(k, max(min(0.1*distance, r.radius/2), r.resolution))
	} else if ratio <= 0 && max(r.radius, r.length) <= r.resolution {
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
