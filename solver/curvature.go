package solver

import (
	"math"

	"github.com/matro-go/matro/la"
)

// curvature is the best estimate so far of the derivatives at the solution, in
// scaled variables. The last model will not do for the Hessian: second differences
// at the final radius are mostly rounding error.
type curvature struct {
	// taken reports a Hessian, and graded a gradient.
	taken, graded, determined bool
	// doubt is a rough relative error of the Hessian, which holds at the point at.
	// bend is its norm in induced variables.
	doubt, bend  float64
	at, gradient []float64
	hessian      *la.Matrix
}

func (c *curvature) forget() { c.taken, c.graded = false, false }

// noteCurvature keeps the model's Hessian if it is the most credible so far, and
// returns its Frobenius norm in induced variables.
func (s *Solver) noteCurvature() (bend float64) {
	// Below this doubt the newer Hessian wins, being nearer the solution.
	const credible = 1e-4
	c := &s.curvature
	s.set.Hessian(s.hessian)
	for i := range s.v {
		s.v[i] = la.Norm(s.hessian.Row(i))
	}
	bend = la.Norm(s.v)
	size, toBeat := bend, math.Inf(1)
	if c.taken {
		s.stepTo(s.v, s.w, c.at)
		moved := la.Norm(s.w) / s.opt.firstRadius()
		if toBeat = max(c.doubt+moved, credible); moved < 1 {
			size = min(bend, c.bend) // noise inflates a Hessian, and must not vouch for itself
		}
	}
	if doubt := s.doubt(size); finite(bend) && !(doubt > toBeat) {
		c.taken, c.determined, c.doubt, c.bend = true, s.set.Determined(), doubt, bend
		copy(c.at, s.center())
		s.metric.HessianFromInduced(c.hessian, s.hessian, s.work)
	}
	return bend
}

// doubt returns a rough relative error of the model's Hessian, if that has the
// given size. It comes from the model's errors, from noise, from the Hessian's change
// across the set, and from whatever the points leave open.
func (s *Solver) doubt(size float64) float64 {
	r := &s.run
	rho := min(r.radius, r.resolution)
	_, width := s.set.Farthest()
	doubt := min(0.01, 0.01*width/s.opt.firstRadius())
	if err := r.evidence.misfit() + valueNoise*math.Abs(s.centerValue())/(rho*rho); err != 0 {
		doubt += err / size
	}
	if !s.set.Determined() {
		doubt += 0.1
	}
	return doubt
}

// noteGradient keeps the model's gradient at the best point, if it is finite.
func (s *Solver) noteGradient() {
	q := s.set.Model()
	s.space.toScaled(s.v, s.best)
	s.stepTo(s.v, s.w, s.v)
	q.Hessian.MulVec(s.v, s.w)
	la.AddScaled(s.v, 1, q.Gradient)
	s.metric.GradientFromInduced(s.w, s.v)
	if finite(la.Norm(s.w)) {
		copy(s.curvature.gradient, s.w)
		s.curvature.graded = true
	}
}
