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
	doubt        float64
	at, gradient []float64
	hessian      *la.Matrix
}

func (c *curvature) forget() { c.taken, c.graded = false, false }

// noteCurvature keeps the model's Hessian if it is the most credible so far, and
// returns its Frobenius norm in induced variables.
func (s *Solver) noteCurvature() (bend float64) {
	// Below this doubt the newer Hessian wins, being nearer the solution.
	const credible = 1e-4
	r, c := &s.run, &s.curvature
	s.set.Hessian(s.hessian)
	for i := range s.v {
		s.v[i] = la.Norm(s.hessian.Row(i))
	}
	bend = la.Norm(s.v)
	rho := min(r.radius, r.resolution)
	doubt := (r.evidence.misfit() + epsilon*math.Abs(s.centerValue())/(rho*rho)) / bend
	if !s.set.Determined() {
		doubt += 0.01
	}
	if c.taken {
		s.stepTo(s.v, s.w, c.at)
		if moved := la.Norm(s.w) / s.opt.firstRadius(); !(doubt <= max(c.doubt+moved, credible)) {
			return bend
		}
	}
	if finite(bend) {
		c.taken, c.determined, c.doubt = true, s.set.Determined(), doubt
		if math.IsNaN(doubt) {
			c.doubt = math.Inf(1)
		}
		copy(c.at, s.center())
		s.metric.HessianFromInduced(c.hessian, s.hessian, s.work)
	}
	return bend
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
