// Package sqp is the iteration of the Quick method under constraints, which
// docs/constraints.md describes. The metric is the Hessian estimate of the Lagrangian, so
// each step is a projection onto the linearised constraints.
package sqp

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/linearization"
	"github.com/matro-go/matro/solver/internal/space"
)

// The iteration's constants, all empirical.
const (
	// firstProbe is the length of the first probes, in radii, and probeShare that of later ones, in steps.
	firstProbe, probeShare = 1e-7, 1e-6
	// The update takes the curvature along a step to be at least this share of the estimate.
	leastBend = 0.2
	// An update divides the whole Hessian by at most the first figure. The first one goes
	// further than its step asks, by the second.
	mostGrowth, firstGrowth = 10, 2
	// The radius is this many times the last step.
	radiusGrowth = 5
	// A step towards the constraints that is longer than this many radii is given up.
	farthest = 10
	// Held rows are probed across at every so many iterations, and after a step that has
	// crossed to them by this share of its length.
	heldPeriod, arrivalShare = 2, 0.1
)

// Begin is that of a [descent.Descent].
func (d *Descent) Begin(why descent.Opening, radius float64) descent.Request {
	c := d.linearization
	c.Patient = false
	d.steps, d.held, d.moved, d.stalls = 0, 0, false, 0
	d.calibrated = why == descent.Resumed && c.Resumption != linearization.Afresh
	d.radius = math.Inf(1)
	d.fit.open(&d.problem.AtBest, radius)
	if !d.calibrated {
		d.radius = 1
		c.Metric.SetIdentity()
		c.Open()
		c.Lengthen(radius)
	}
	if why != descent.Resumed {
		return d.probeAll(firstProbe)
	}
	d.phase = leaving
	return descent.Request{Want: descent.Value}
}

// leave takes in the value f at the point that a check has led to.
func (d *Descent) leave(f float64) descent.Request {
	c := d.linearization
	if !descent.Usable(f) {
		return descent.Ended(ending.Blocked)
	}
	c.Center(c.Next, f, d.problem.Latest.Constraints)
	d.fit.center.Copy(&d.problem.Latest)
	if d.calibrated {
		return d.probeAll(2 * math.Sqrt(c.Noise))
	}
	return d.probeAll(firstProbe)
}

// probeAll starts a round along every axis.
func (d *Descent) probeAll(length float64) descent.Request {
	d.linearization.Induce()
	d.phase, d.held, d.probe = probing, 0, length
	return d.linearization.BeginProbes(0, length)
}

// iterate takes in the slopes, which are complete, and starts the search.
func (d *Descent) iterate() descent.Request {
	if d.isOpeningFit() && d.fit.isNumb() {
		return handOver
	}
	taken := d.takeGaussNewton()
	switch {
	case taken:
	case d.moved:
		d.update()
	case !d.calibrated:
		d.normalize()
	}
	return d.propose()
}

// propose finds the step, and starts the search along it.
func (d *Descent) propose() descent.Request {
	c := d.linearization
	c.Calibrate()
	met := c.Ranges.Met(c.C)
	if !d.findStep() {
		return descent.Ended(ending.Converged)
	}
	c.Predict(d.values, d.y)
	length, gain, reach := la.Norm(d.y), c.Gain(la.Dot(c.Gradient, d.y), d.values), c.Reach(d.y)
	s := &d.problem.Space
	switch {
	case !space.Finite(gain) || !space.Finite(reach):
		return descent.Ended(ending.Converged)
	case !(gain > 0), met && (gain <= c.Negligible() && d.calibrated || reach <= s.LeastResolution() && d.steps > 0):
		if d.held > 0 && d.problem.Haste() > 0 {
			return descent.EndedEarly()
		}
		if d.held > 0 {
			c.Center(c.X, c.F, c.C) // frees the held rows
			return d.probeAll(d.probe)
		}
		return descent.Ended(ending.Converged)
	}
	if end, diverged := c.Diverged(min(1, d.radius/length) * reach); diverged {
		return end
	}
	if d.radius > length*1e3 {
		d.radius = length * 1e3
	}
	return d.beginSearch(gain, min(1, d.radius/length), met)
}

// findStep sets y and the multipliers, and reports whether it could. Where the linearised
// constraints conflict or are far off, the step comes as near to them as the radius allows.
func (d *Descent) findStep() (ok bool) {
	c := d.linearization
	d.holdRows()
	radius := d.radius
	if math.IsInf(radius, 1) {
		radius = d.problem.Space.Radius / c.Reach(d.ones())
	}
	ok = c.Newton(d.y)
	if !ok || la.Norm(d.y) > farthest*radius+2*la.Norm(c.Gradient) {
		if !ok || d.steps == 0 {
			clear(c.Multipliers[:len(c.C)])
			c.Weigh()
		}
		if !c.Restore(d.y, radius) {
			la.Scale(d.y, 0.9, d.y)
			c.Widen(d.y)
		}
		ok = c.Newton(d.y)
	}
	c.Weigh()
	c.Publish()
	return ok
}

// ones returns a step of length 1 that has a part along every axis.
func (d *Descent) ones() []float64 {
	for j := range d.q {
		d.q[j] = 1 / math.Sqrt(float64(len(d.q)))
	}
	return d.q
}

// holdRows makes equalities of the rows that the last round did not probe across.
func (d *Descent) holdRows() {
	c := d.linearization
	for i := len(c.C); i < len(c.Multipliers) && d.held > 0; i++ {
		if c.Multipliers[i] != 0 {
			c.Rows.Lower[i], c.Rows.Upper[i] = 0, 0
		}
	}
}

// normalize gives the axes the size at which the Newton step is one radius long.
func (d *Descent) normalize() {
	if length := la.Norm(d.linearization.Gradient); length > 0 && space.Finite(length) {
		d.linearization.Lengthen(1 / math.Sqrt(length))
		d.radius *= math.Sqrt(length)
	}
}

// update makes the axes agree with the change of the Lagrangian's slope along the last
// step, by the BFGS formula in product form.
func (d *Descent) update() {
	c, s, y := d.linearization, d.y, d.q
	d.moved = false
	c.Lagrangian(y)
	la.AddScaled(y, -1, d.slopes)
	ss, sy := la.Dot(s, s), la.Dot(s, y)
	if !(ss > 1e-280 && space.Finite(ss+la.Dot(y, y))) {
		return
	}
	if least := leastBend * min(1, 1/d.search.best.t); sy < least*ss {
		blend := (1 - least) * ss / (ss - sy)
		la.Scale(y, blend, y)
		la.AddScaled(y, 1-blend, s)
		sy = least * ss
	}
	tau := math.Sqrt(ss) / la.Norm(y)
	if d.calibrated {
		tau = min(max(tau, 1), mostGrowth)
	} else {
		tau, d.calibrated = firstGrowth*tau, true
	}
	// After the lengthening, q = s/√(sᵀs sᵀy) − y/sᵀy.
	root := math.Sqrt(tau)
	c.Lengthen(root)
	la.Scale(y, -tau/sy, y)
	la.AddScaled(y, root/math.Sqrt(ss)/math.Sqrt(sy), s)
	c.Shear(1/tau, s, y)
	d.radius = radiusGrowth * math.Sqrt(sy)
}

// accept moves to the lowest point of the search, and starts the next probes.
func (d *Descent) accept() descent.Request {
	c, best := d.linearization, &d.search.best
	d.onArc(d.y, best.t)
	c.Lagrangian(d.slopes)
	c.Center(d.x, d.f, d.values)
	d.steps++
	if d.fit.known {
		d.advanceFit()
	}
	if c.Circles() {
		c.Round()
		return descent.Ended(ending.Converged).AfterStep()
	}
	if d.calibrated && d.steps > 1 && c.Ranges.Met(c.C) && d.problem.IsLastStep(-best.rise, c.F, c.Reach(d.y)) {
		return descent.EndedEarly().AfterStep()
	}
	d.moved, d.phase = true, probing
	length := la.Norm(d.y)
	d.probe = probeShare * length
	if d.calibrated {
		d.probe = max(probeShare*min(length, math.Sqrt(-2*best.rise)), 2*math.Sqrt(c.Noise))
	}
	c.Induce()
	for i := len(c.C); i < len(c.Multipliers); i++ {
		if l := c.Multipliers[i]; l < 0 && c.Rows.Lower[i] != 0 && c.Rows.Upper[i] != 0 || l > 0 && c.Rows.Upper[i] != 0 && c.Rows.Lower[i] != 0 {
			c.Multipliers[i] = 0
		}
	}
	// Axes across the constraints may be far longer than those along them, and would swamp them.
	d.held = c.Align(0, len(c.C), len(c.Multipliers), d.y, d.slopes)
	c.Align(d.held, 0, len(c.C), d.y, d.slopes)
	if d.fit.known || d.steps%heldPeriod == 0 || d.held == len(d.y) || la.Norm(d.y[:d.held]) > arrivalShare*length {
		d.held = 0
	}
	return c.BeginProbes(d.held, d.probe).AfterStep()
}
