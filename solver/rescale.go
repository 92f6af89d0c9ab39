package solver

import "math"

// Empirical constants for a scale that the run has left behind.
const (
	// A variable has left its scale if it is this many times smaller or larger.
	strayScale = 1e4
	// The metric's cap is in the way if curvatures differ by this much.
	saturated = 1e7
	// A guessed scale is too coarse for a small variable if its final step is longer.
	coarsestStep = 1e-4
)

// outgrewScale reports whether some variable has ended so far from its scale that
// the descent could not resolve it, and if so gives it its own size as its scale.
// An explicit final radius is in the scaled variables, and so keeps them as they are.
func (s *Solver) outgrewScale() (changed bool) {
	r, c, p := &s.run, &s.curvature, &s.space
	if s.opt.FinalRadius != 0 || !c.taken {
		return false
	}
	flattest, steepest := math.Inf(1), 0.0
	for j := range s.z {
		h := math.Abs(c.hessian.At(j, j))
		flattest, steepest = min(flattest, h), max(steepest, h)
	}
	// A variable that tends to zero changes f by less than this on its way there.
	matters := max(1e-6*math.Abs(r.bestF*r.unit), 1e-12*r.evidence.variation)
	p.toScaled(s.z, s.best)
	for j, z := range s.z {
		h, size := math.Abs(c.hessian.At(j, j)), math.Abs(z)*defaultRadius/s.opt.firstRadius()
		switch {
		case size*strayScale < 1 && h > saturated*flattest && h*z*z > matters,
			size > strayScale && h*saturated < steepest && s.opt.guessesScale() && p.scale[j]*strayScale < math.Abs(s.best[p.free[j]]-s.start[p.free[j]]):
			p.scale[j], changed = p.scale[j]*size, true
		case size*strayScale < 1 && s.opt.guessesScale() && p.scale[j]*s.opt.finalRadius() > coarsestStep:
			p.scale[j], changed = max(p.scale[j]*size, 1), true
		}
	}
	return changed
}

// outranScale reports whether the radius has grown so much that a guessed scale was
// too small, and if so raises it towards what a zero in x0 would have been given.
// Probes cannot tell where f is as tiny as x0.
func (s *Solver) outranScale() (changed bool) {
	p := &s.space
	if !(s.run.radius > 10*strayScale*s.opt.firstRadius()) || !s.opt.guessesScale() {
		return false
	}
	magnitude := p.magnitude(s.start)
	for j, i := range p.free {
		if size := min(math.Abs(s.best[i]), magnitude, p.width(j)); size > strayScale*p.scale[j] {
			p.scale[j], changed = size, true
		}
	}
	return changed
}

// descendRescaled starts a new descent from the best point, after a change of scale.
func (s *Solver) descendRescaled(why purpose) {
	s.space.rescale()
	s.run.verdict = Running
	s.curvature.forget()
	s.beginDescent(s.opt.firstRadius())
	s.probeAnew(why)
}
