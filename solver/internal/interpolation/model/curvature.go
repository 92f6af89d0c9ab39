package model

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/memory"
	"github.com/matro-go/matro/solver/internal/space"
)

// curvature is the best estimate so far of the derivatives at the solution, in
// scaled variables. The last model will not do for the Hessian: second differences
// at the final radius are mostly rounding error.
type curvature struct {
	hasHessian, hasGradient, determined bool
	// doubt is a rough relative error of the Hessian, which holds at the point at.
	// norm is its norm in induced variables.
	doubt, norm  float64
	at, gradient []float64
	hessian      *la.Matrix

	v, w []float64
	work *la.Matrix
}

func newCurvature(n int) curvature {
	c := curvature{hessian: la.NewMatrix(n, n), work: la.NewMatrix(n, n)}
	memory.Carve(n, &c.at, &c.gradient, &c.v, &c.w)
	return c
}

func (c *curvature) forget() { c.hasHessian, c.hasGradient = false, false }

// noteCurvature keeps the model's Hessian if it is the most credible so far, and
// returns its Frobenius norm in induced variables.
func (m *Model) noteCurvature() (norm float64) {
	// Below this doubt the newer Hessian wins, being nearer the solution.
	const credible = 1e-4
	c, hessian := &m.curvature, m.Hessian()
	for i := range c.v {
		c.v[i] = la.Norm(hessian.Row(i))
	}
	norm = la.Norm(c.v)
	size, toBeat := norm, math.Inf(1)
	if c.hasHessian {
		m.stepTo(c.v, c.w, c.at)
		moved := la.Norm(c.w) / m.Space.Radius
		toBeat = max(c.doubt+moved, credible)
		if moved < 1 {
			size = min(norm, c.norm) // noise inflates a Hessian, and must not vouch for itself
		}
	}
	if doubt := m.doubt(size); space.Finite(norm) && !(doubt > toBeat) {
		// A poll must not leave half a Hessian in c.
		m.Problem.Poll.Mul(c.work, hessian, m.Metric.Factor())
		m.Problem.Poll.MulTrans(hessian, m.Metric.Factor(), c.work)
		c.hessian.Copy(hessian)
		c.hasHessian, c.determined, c.doubt, c.norm = true, m.Set.Determined(), doubt, norm
		copy(c.at, m.CenterPoint())
	}
	return norm
}

// doubt returns a rough relative error of the model's Hessian, if that has the
// given size. It comes from the model's errors, from noise, from the Hessian's change
// across the set, and from whatever the points leave open.
func (m *Model) doubt(size float64) float64 {
	rho := min(m.Radius, m.Resolution)
	_, width := m.Set.Farthest()
	doubt := min(0.01, 0.01*width/m.Space.Radius)
	if err := m.Evidence.misfit() + valueNoise*math.Abs(m.CenterValue())/(rho*rho); err != 0 {
		doubt += err / size
	}
	if !m.Set.Determined() {
		doubt += 0.1
	}
	return doubt
}

// noteGradient keeps the model's gradient at the best point, if it is finite.
func (m *Model) noteGradient() {
	c, q := &m.curvature, m.quadratic()
	m.Space.ToScaled(c.v, m.Problem.Best)
	m.stepTo(c.v, c.w, c.v)
	q.Hessian.MulVec(c.v, c.w)
	la.AddScaled(c.v, 1, q.Gradient)
	m.Metric.GradientFromInduced(c.w, c.v)
	if space.Finite(la.Norm(c.w)) {
		copy(c.gradient, c.w)
		c.hasGradient = true
	}
}

// Close is that of a [descent.Descent].
func (m *Model) Close() {
	if m.Built {
		m.noteGradient()
		m.noteCurvature()
	}
}

// Report is that of a [descent.Descent].
func (m *Model) Report(whole *metric.Metric, gradient []float64, hessian *la.Matrix) descent.Report {
	c, p := &m.curvature, m.Space
	m.scatterMetric(whole)
	if hessian == nil || !c.hasHessian || !c.hasGradient {
		return descent.Report{Radius: m.Radius}
	}
	clear(gradient)
	hessian.Zero()
	for j, i := range p.Free {
		gradient[i] = c.gradient[j] / m.Unit / p.Scale[j]
		for k, l := range p.Free[:j+1] {
			v := c.hessian.At(j, k) / m.Unit / p.Scale[j] / p.Scale[k]
			hessian.Set(i, l, v)
			hessian.Set(l, i, v)
		}
	}
	return descent.Report{Radius: m.Radius, Derived: true, Determined: c.determined}
}
