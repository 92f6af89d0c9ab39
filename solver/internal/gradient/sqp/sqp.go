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
	"github.com/matro-go/matro/solver/internal/secant"
	"github.com/matro-go/matro/solver/internal/space"
)

// The iteration's constants, all empirical.
const (
	// firstProbe is the length of the first probes, in radii, and probeShare that of later ones, in steps.
	firstProbe, probeShare = 1e-7, 1e-6
	// These make the secant.Rule.
	leastCurvature, firstGrowth, mostGrowth = 0.2, 2, 10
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
	d.met = c.Ranges.Met(c.C)
	if !d.findStep() {
		return descent.Ended(ending.Converged)
	}
	c.Predict(d.values, d.y)
	length, gain, move := la.Norm(d.y), c.Gain(la.Dot(c.Gradient, d.y), d.values), c.Reach(d.y)
	switch {
	case !space.Finite(gain) || !space.Finite(move):
		return descent.Ended(ending.Converged)
	case d.isStationary(gain, move):
		return d.stop()
	}
	if end, diverged := c.Diverged(min(1, d.radius/length) * move); diverged {
		return end
	}
	d.radius = min(d.radius, 1e3*length)
	return d.beginSearch(gain, min(1, d.radius/length))
}

// isStationary reports whether a step with this promise and this move is not worth a search.
func (d *Descent) isStationary(promise, move float64) bool {
	short := move <= d.problem.Space.LeastResolution() && d.steps > 0
	return promise <= 0 || d.met && (d.calibrated && promise <= d.linearization.Negligible() || short)
}

// stop ends the descent, once the held rows have been probed across or can be left to the check.
func (d *Descent) stop() descent.Request {
	switch {
	case d.held == 0:
		return descent.Ended(ending.Converged)
	case d.problem.Haste() > 0:
		return descent.EndedEarly()
	}
	return d.probeHeld()
}

// probeHeld frees the held rows, and probes along every axis.
func (d *Descent) probeHeld() descent.Request {
	c := d.linearization
	c.Center(c.X, c.F, c.C)
	return d.probeAll(d.probe)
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

// update makes the axes agree with the change of the Lagrangian's slope along the last step.
func (d *Descent) update() {
	c, s, y := d.linearization, d.y, d.q
	d.moved = false
	c.Lagrangian(y)
	la.AddScaled(y, -1, d.slopes)
	pair := secant.Pair{SS: la.Dot(s, s), SY: la.Dot(s, y), YY: la.Dot(y, y)}
	if !(pair.SS > 1e-280 && space.Finite(pair.SS+pair.YY)) {
		return
	}
	rule := secant.Rule{LeastCurvature: leastCurvature, Powell: true, FirstGrowth: firstGrowth, MostGrowth: mostGrowth}
	u := rule.Update(pair, d.search.Best.T, !d.calibrated)
	for j := range y {
		y[j] = u.OfStep*s[j] + u.OfChange*y[j]
	}
	c.Lengthen(u.Root)
	c.Shear(1/u.Root, s, y)
	d.radius, d.calibrated = radiusGrowth*u.Length, true
}

// accept moves to the lowest point of the search, and starts the next probes.
func (d *Descent) accept() descent.Request {
	c := d.linearization
	d.onArc(d.y, d.search.Best.T)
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
	if d.isNearlyDone() {
		return descent.EndedEarly().AfterStep()
	}
	d.moved, d.phase = true, probing
	length := la.Norm(d.y)
	d.probe = probeShare * length
	if d.calibrated {
		d.probe = max(probeShare*min(length, math.Sqrt(2*d.search.Decrease())), 2*math.Sqrt(c.Noise))
	}
	d.holdArrivals(length)
	return c.BeginProbes(d.held, d.probe).AfterStep()
}

// isNearlyDone reports whether the check can give what the last step has left.
func (d *Descent) isNearlyDone() bool {
	c := d.linearization
	return d.calibrated && d.steps > 1 && c.Ranges.Met(c.C) && d.problem.IsLastStep(d.search.Decrease(), c.F, c.Reach(d.y))
}

// holdArrivals turns the first axes across the hard rows that a step of the given length has ended on, and
// decides whether the next round leaves them out.
func (d *Descent) holdArrivals(length float64) {
	c, soft := d.linearization, len(d.linearization.C)
	c.Induce()
	for i := soft; i < len(c.Multipliers); i++ {
		if c.Rows.Lower[i] != 0 && c.Rows.Upper[i] != 0 {
			c.Multipliers[i] = 0
		}
	}
	// Axes across the constraints may be far longer than those along them, and would swamp them.
	d.held = c.Align(0, soft, len(c.Multipliers), d.y, d.slopes)
	c.Align(d.held, 0, soft, d.y, d.slopes)
	arrived := la.Norm(d.y[:d.held]) > arrivalShare*length
	if arrived || d.fit.known || d.steps%heldPeriod == 0 || d.held == len(d.y) {
		d.held = 0
	}
}
