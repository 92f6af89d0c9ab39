package sqp

import (
	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/linearization"
	"github.com/matro-go/matro/solver/internal/memory"
)

// curvature estimates Σλᵢ∇²cᵢ, which the constraints add to a fit's Hessian. It is in the scaled variables.
type curvature struct {
	hessian *la.Matrix
	// force is Σλᵢ∇cᵢ where the last step began.
	force                 []float64
	step, change, product []float64
}

func newCurvature(r int, mem *memory.Arena) curvature {
	k := curvature{hessian: mem.Matrix(r, r)}
	mem.Carve(r, &k.force, &k.step, &k.change, &k.product)
	return k
}

func (k *curvature) code(c *codec.Codec) {
	c.Matrix(k.hessian)
	c.Vectors(k.force)
}

// findForce sets dst to Σλᵢ∇cᵢ.
func (k *curvature) findForce(dst []float64, c *linearization.Linearization) {
	clear(k.product)
	for i, l := range c.Multipliers[:len(c.C)] {
		la.AddScaled(k.product, l, c.Rows.Normals.Row(i))
	}
	c.Metric.GradientFromInduced(dst, k.product)
}

// update takes in the slopes at the end of the step y, by the BFGS formula. The multipliers change from
// step to step, so the estimate is first scaled to the curvature along this one.
func (k *curvature) update(c *linearization.Linearization, y []float64) {
	c.Metric.FromInduced(k.step, y)
	k.findForce(k.change, c)
	la.AddScaled(k.change, -1, k.force)
	measured := la.Dot(k.step, k.change)
	if !(measured > leastCosine*la.Norm(k.step)*la.Norm(k.change)) {
		k.hessian.Zero()
		return
	}
	k.hessian.MulVec(k.product, k.step)
	if !(la.Dot(k.step, k.product) > 0) {
		k.hessian.SetIdentity()
		copy(k.product, k.step)
	}
	expected := la.Dot(k.step, k.product)
	k.hessian.AddOuter(-1/expected, k.product, k.product)
	k.hessian.Scale(measured / expected)
	k.hessian.AddOuter(1/measured, k.change, k.change)
}

// addTo adds the estimate to a Hessian.
func (k *curvature) addTo(hessian *la.Matrix) {
	for j := range k.force {
		la.AddScaled(hessian.Row(j), 1, k.hessian.Row(j))
	}
}
