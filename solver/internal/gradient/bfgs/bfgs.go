// Package bfgs is the iteration of the Quick method, which docs/algorithm.md
// describes. The metric is the Hessian estimate, so the exact step lies on the Newton
// ray, and an evaluation costs O(n).
package bfgs

import (
	"math"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/secant"
	"github.com/matro-go/matro/solver/internal/space"
)

// The iteration's constants, all empirical.
const (
	// firstProbe is the length of the first probes, in radii, and probeShare that of
	// later ones, in steps.
	firstProbe, probeShare = 1e-6, 5e-6
	// The first probes move each variable by this many roundings, or else a model has to serve.
	probeRoundings = 100
	// A probe moves some variable by this share of its size, at the least.
	leastMove = 1e-10
	// These make the secant.Rule.
	leastCurvature, firstGrowth, mostGrowth = 0.1, 5, 1000
	// The radius is this many times the last step, in the updated metric.
	radiusGrowth = 2
	// Up to this many variables, one worker saves a probe by the slope that the search has found.
	mostForFreeSlope = 32
	// Up to this many, the check measures the whole Hessian, and so can give the last digits.
	mostForEarlyStop = 24
	// Held variables are probed at every so many iterations.
	heldPeriod = 4
)

// Begin is that of a [descent.Descent].
func (d *Descent) Begin(why descent.Opening, radius float64) descent.Request {
	copy(d.x, d.problem.Best)
	d.f, d.steps, d.calibrated = d.problem.BestF, 0, why == descent.Resumed
	d.finalMove = d.space.LeastResolution()
	if d.problem.Foreseen {
		copy(d.x, d.space.Start)
		d.f = d.problem.Latest.Objective()
	}
	if d.calibrated {
		d.radius, d.least, d.untested = math.Inf(1), 0, false
		d.holdOnBounds()
		return d.probeAll(2 * math.Sqrt(max(d.problem.Negligible, ending.ValueNoise*math.Abs(d.f))))
	}
	d.axes.Reset(d.first, radius)
	d.radius, d.untested = 1, true
	d.holdOnBounds()
	if next := d.probeAll(firstProbe); !d.drowns(radius) {
		return next
	}
	return descent.Request{Want: descent.HandOver}
}

// drowns reports whether some variable has too few digits for probes within the radius.
func (d *Descent) drowns(radius float64) bool {
	for j, i := range d.space.Free {
		if firstProbe*radius*d.space.Scale[j] < probeRoundings*space.Epsilon*math.Abs(d.x[i]) {
			return true
		}
	}
	return false
}

// iterate takes in the slopes, which are complete, and starts the search.
func (d *Descent) iterate() descent.Request {
	opening := d.steps == 0 && !d.calibrated
	if opening {
		if next, again := d.openAxes(); again {
			return next
		}
	}
	square := d.update()
	square = d.release(square)
	if opening {
		square = d.normalize()
	}
	return d.propose(square)
}

// propose starts the search along the quasi-Newton step, given ‖g‖².
func (d *Descent) propose(square float64) descent.Request {
	length, move := math.Sqrt(square), d.measureRay()
	d.negligible, d.rayMove = d.findNegligible(), move
	switch {
	case !space.Finite(square) || !space.Finite(move):
		return descent.Request{Want: descent.HandOver}
	case d.isStationary(square/2, move):
		return d.stop()
	case ending.MayDiverge(move, d.space.Radius) && ending.Diverged(0, d.space.Radius, d.space.Travel(d.x)):
		return descent.Ended(ending.Unbounded)
	}
	d.radius = min(d.radius, 1e3*length)
	d.search.Begin(d.f, square, min(1, d.radius/length))
	return d.askTrial()
}

// isStationary reports whether a step with this promise and this move is not worth a search.
func (d *Descent) isStationary(promise, move float64) bool {
	short := move <= d.finalMove && d.problem.Negligible == 0
	return promise == 0 || d.calibrated && (promise <= d.negligible || short)
}

// stop ends the descent, once the held variables have been probed or can be left to the check.
func (d *Descent) stop() descent.Request {
	switch {
	case d.probes.all || !d.anyHeld():
		return descent.Ended(ending.Converged)
	case d.problem.Haste() > 0:
		return descent.EndedEarly()
	}
	return d.probeAll(d.probes.length)
}

// isNearlyDone reports whether the check can give what the last step has left.
func (d *Descent) isNearlyDone() bool {
	if !d.calibrated || d.steps < 2 || !d.problem.IsLastStep(d.search.Decrease(), d.f, d.taken*d.rayMove) {
		return false
	}
	free := 0
	for _, held := range d.held {
		if !held {
			free++
		}
	}
	return free <= mostForEarlyStop
}

func (d *Descent) findNegligible() float64 {
	return max(d.least, d.problem.Negligible, d.problem.Tolerated(d.f), ending.ValueNoise*math.Abs(d.f)) / 4
}

// measureRay returns the most that the Newton step moves a scaled variable.
func (d *Descent) measureRay() (move float64) {
	// Magnitudes order as their bits do, with NaN last, and integers compare without a branch.
	var most uint64
	for j, i := range d.space.Free {
		most = max(most, math.Float64bits(d.ray[i]/d.space.Scale[j])<<1)
	}
	return math.Float64frombits(most>>1) * d.axes.Size
}

// update makes the axes agree with the change of slope along the last step, and finds the
// new ray. It returns ‖g‖².
func (d *Descent) update() (square float64) {
	a, g, slopes := d.axes, d.g, d.probes.slopes[:len(d.g)]
	copy(a.At, d.x)
	a.Sloped = true
	// The step is s = −t g, and y is the change of slope.
	var gg, gy, yy, gh float64
	for j, held := range d.held {
		if !held {
			y := slopes[j] - g[j]
			gg, gy, yy, gh = gg+g[j]*g[j], gy+g[j]*y, yy+y*y, gh+g[j]*slopes[j]
		}
	}
	t := d.taken
	if !(t > 0 && gg > 0) {
		return d.takeSlopes()
	}
	rule := secant.Rule{LeastCurvature: leastCurvature, FirstGrowth: firstGrowth, MostGrowth: mostGrowth}
	u := rule.Update(secant.Pair{SS: t * t * gg, SY: -t * gy, YY: yy}, t, !d.calibrated)
	ofG, alongStep := -t*u.OfStep, -t*gh
	for j, held := range d.held {
		q, slope := 0.0, u.Root*slopes[j]
		if !held {
			q = ofG*g[j] + u.OfChange*(slopes[j]-g[j])
			slope += q * alongStep
			g[j] = slope
			square += slope * slope
		} else if !d.probes.all {
			slope = u.Root * a.Slopes[j]
		}
		d.q[j], a.Slopes[j] = q, slope
	}
	a.Size *= u.Root
	a.Shear(d.q, d.move, u.Determinant, d.ray, g)
	d.radius, d.calibrated = radiusGrowth*u.Length, true
	return square
}

// takeSlopes is update without a step to learn from.
func (d *Descent) takeSlopes() (square float64) {
	for j, held := range d.held {
		slope := d.probes.slopes[j]
		d.g[j] = 0
		if !held || d.probes.all {
			d.axes.Slopes[j] = slope
		}
		if !held {
			d.g[j] = slope
			square += slope * slope
		}
	}
	d.axes.Aim(d.ray, d.g)
	return square
}

// accept moves to the lowest point of the search, and starts the next probes.
func (d *Descent) accept() descent.Request {
	s, a := &d.search, d.axes
	t, decrease, length := s.Best.T, s.Decrease(), s.Best.T*math.Sqrt(s.Descent)
	d.t, d.along = -t*a.Size, d.ray
	d.Point(d.q)
	reach := d.moveTo(d.q)
	d.f, d.taken = s.Best.F, t
	d.steps++
	arrived := d.space.Bounded && d.holdArrivals()
	if !arrived && d.isNearlyDone() {
		return descent.EndedEarly().AfterStep()
	}
	h := probeShare * min(length, math.Sqrt(2*decrease))
	if !d.calibrated {
		h = probeShare * length
	} else {
		h = max(h, 2*math.Sqrt(space.Epsilon*math.Abs(d.f)))
	}
	h = max(h, leastMove*length/reach)
	skipped := len(d.x)
	if d.wantsFreeSlope && !arrived {
		if slope, known := s.SlopeAtBest(); known {
			skipped = d.alignWithStep(slope)
		}
	}
	return d.beginProbes(h, d.steps%heldPeriod == 0, skipped).AfterStep()
}

// moveTo makes point the current one, and returns the largest relative move of a variable.
func (d *Descent) moveTo(point []float64) (reach float64) {
	var most uint64 // as in measureRay
	x, moves := d.x[:len(point)], d.move[:len(point)]
	for i, v := range point {
		moves[i], x[i] = v-x[i], v
		if moves[i] != 0 {
			most = max(most, math.Float64bits(moves[i]/v)<<1)
		}
	}
	return math.Float64frombits(most >> 1)
}
