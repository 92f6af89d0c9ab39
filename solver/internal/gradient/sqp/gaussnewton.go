package sqp

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of a fit.
const (
	// Gauss and Newton's Hessian serves after a step that has left less than this share of the squares.
	fastShare = 0.8
	// The first step goes at most this many radii, and one after a whole step this many times as far as that.
	firstReach, reachGrowth = 5, 2
	// The damping is at least this share of the largest curvature, and is found by so many bisections.
	leastDamping, dampingBisections = 1e-14, 6
	// The constraints curve along a step if the change of their slopes has this cosine with it.
	leastCosine = 1e-3
)

// fit is what the iteration keeps of the residuals. Its metric is Gauss and Newton's Hessian 2JᵀJ, damped as Levenberg and
// Marquardt's, and with the constraints' curvature. That lacks the curvature of the residuals and of F, so where it
// stops serving, the BFGS update goes on from it.
type fit struct {
	// known reports that center holds the values at the centre. lowest has those at the lowest trial.
	known          bool
	center, lowest descent.Values
	// Row j of differences is what probe j has changed the residuals by. hessian is 2JᵀJ, once a round is complete.
	differences, hessian *la.Matrix
	curvature            curvature
	// reach is the longest step, in the scaled variables, and fast reports that the last one lowered the squares by much.
	reach float64
	fast  bool

	eigen   *la.Eigen
	work    *la.Matrix
	lengths []float64
}

// newFit returns that of p, in r variables. Without residuals it is never known.
func newFit(p *descent.Problem, r int) fit {
	m := len(p.AtBest.Residuals)
	if m == 0 {
		return fit{}
	}
	return fit{
		center: p.NewValues(), lowest: p.NewValues(), differences: p.Memory.Matrix(r, m), hessian: p.Memory.Matrix(r, r),
		curvature: newCurvature(r, &p.Memory), eigen: la.NewEigen(r), work: p.Memory.Matrix(r, r), lengths: p.Memory.Vector(r),
	}
}

func (f *fit) code(c *codec.Codec) {
	if f.differences == nil || c.Before3 {
		return // an older run goes on with the sum until its next descent
	}
	c.Flags(&f.known, &f.fast)
	c.Numbers(&f.reach)
	f.center.Code(c)
	f.lowest.Code(c)
	c.Matrix(f.differences)
	c.Matrix(f.hessian)
	f.curvature.code(c)
}

// open starts from a centre with the given values.
func (f *fit) open(at *descent.Values, radius float64) {
	if f.differences == nil {
		return
	}
	f.known, f.fast, f.reach = true, false, firstReach*radius
	f.curvature.hessian.Zero()
	f.center.Copy(at)
}

// takeProbe takes in the residuals at probe j, and their products with those of the probes before.
func (f *fit) takeProbe(j int, residuals []float64) {
	difference := f.differences.Row(j)
	copy(difference, residuals)
	la.AddScaled(difference, -1, f.center.Residuals)
	for k := range j + 1 {
		product := 2 * la.Dot(difference, f.differences.Row(k))
		f.hessian.Set(j, k, product)
		f.hessian.Set(k, j, product)
	}
}

// advanceFit follows the step y to the lowest trial.
func (d *Descent) advanceFit() {
	c, f := d.linearization, &d.fit
	length, cut := d.scaledLength(d.y), d.search.Best.T < d.search.First
	f.curvature.findForce(f.curvature.force, c)
	if d.steps == 1 {
		clear(c.Weights) // they are far too high if a constraint had next to no slope at the start
	}
	before, after := f.center.Residuals, f.lowest.Residuals
	f.fast = f.lowest.F == f.center.F && la.Dot(after, after) < fastShare*la.Dot(before, before)
	f.center.Copy(&f.lowest)
	if cut {
		f.reach = length
	} else {
		f.reach = max(f.reach, reachGrowth*length)
	}
}

// takeGaussNewton makes that Hessian the metric after a round of probes, if it serves, and reports whether it has.
func (d *Descent) takeGaussNewton() bool {
	c, f := d.linearization, &d.fit
	if !f.known || d.calibrated && !d.moved {
		return false // the axes have been measured
	}
	for range 2 { // by rows, and by columns
		for j := range f.lengths {
			c.ToSlopes(f.hessian.Row(j))
		}
		f.hessian.Transpose(f.hessian)
	}
	c.Metric.HessianFromInduced(f.hessian, f.hessian, f.work)
	if d.moved {
		f.curvature.update(c, d.y)
	}
	f.curvature.addTo(f.hessian)
	if d.moved && !f.fast && !d.foretellsBetter() {
		return false
	}
	if f.eigen.Factorize(f.hessian) != nil {
		return false
	}
	least := leastDamping * f.eigen.Values()[len(f.lengths)-1]
	c.Metric.GradientFromInduced(d.q, c.Gradient)
	most := max(least, la.Norm(d.q)/f.reach)
	if !(least > 0 && space.Finite(most)) {
		return false
	}
	d.findDamping(least, most)
	d.moved, d.calibrated = false, true
	return true
}

// foretellsBetter reports whether Gauss and Newton's Hessian comes nearer than the metric to the change
// of the Lagrangian's slope along the last step.
func (d *Descent) foretellsBetter() bool {
	metric, change, miss, product := d.linearization.Metric, d.q, d.fit.lengths, d.fit.work.Row(0)
	d.linearization.Lagrangian(change)
	la.AddScaled(change, -1, d.slopes)
	metric.FromInduced(miss, d.y)
	d.fit.hessian.MulVec(product, miss)
	metric.GradientToInduced(miss, product)
	la.AddScaled(miss, -1, change)
	la.AddScaled(change, -1, d.y)
	return la.Norm(miss) < la.Norm(change)
}

// findDamping leaves the metric with about the least damping in a range that keeps the step within reach.
// At the top of the range, only the way to the constraints can be longer.
func (d *Descent) findDamping(least, most float64) {
	if d.damp(least) {
		return
	}
	for range dampingBisections {
		middle := math.Sqrt(least) * math.Sqrt(most)
		if d.damp(middle) {
			most = middle
		} else {
			least = middle
		}
	}
	d.damp(most)
}

// damp makes the metric that Hessian plus damping·I in the scaled variables, and the radius the reach along its step.
// It reports whether that step is within reach.
func (d *Descent) damp(damping float64) (within bool) {
	c, f := d.linearization, &d.fit
	for j, curvature := range f.eigen.Values() {
		f.lengths[j] = 1 / math.Sqrt(max(curvature, 0)+damping)
	}
	c.Reshape(f.eigen.Vectors(), f.lengths)
	d.radius = math.Inf(1)
	if !c.Newton(d.y) {
		return false
	}
	length := d.scaledLength(d.y)
	if length > 0 {
		d.radius = la.Norm(d.y) * (f.reach / length)
	}
	return length <= f.reach
}

// scaledLength returns that of a step in the scaled variables, and overwrites q.
func (d *Descent) scaledLength(y []float64) float64 {
	d.linearization.Metric.FromInduced(d.q, y)
	return la.Norm(d.q)
}
