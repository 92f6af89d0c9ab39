// Package practical is the iteration of the Practical method, which
// docs/algorithm.md describes. It keeps a resolution ρ ≤ Δ, and old points for as
// long as they help.
package practical

import (
	"math"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
	"github.com/matro-go/matro/solver/internal/space"
)

// The iteration's constants, all empirical.
const (
	// A point is far sooner where f is rough, and later in a fit.
	roughFarPoint, fitFarPoint = 2.5, 30
	// The model has predicted a step if the ratio is within the first figure of 1. Within the second,
	// a fit's ρ goes straight down to its next step, by the third figure at the most.
	predictedRatio, exactRatio, deepestRefine = 0.3, 0.1, 1e-3
)

// step is the first half of an iteration: it finds the step.
func (d *Descent) step() descent.Request {
	if d.Set.Refresh(d.Radius) != nil || !d.SolveStep() {
		return d.Recover()
	}
	d.sliding = d.sliding && d.wall.Slide(d.Model)
	if !d.sliding && d.settled() {
		d.Close()
		return d.Stop(ending.Converged)
	}
	if d.Step.Length >= model.ShortStep*d.Resolution && d.Step.Decrease > 0 {
		d.retries = 0
		if d.companions != nil {
			d.accompany()
		}
		return d.AskStep(model.Stepping, 1)
	}
	if !d.sliding && d.isNearlyDone() {
		d.Close()
		next := d.Stop(ending.Converged)
		next.Early = next == descent.Ended(ending.Converged)
		return next
	}
	d.SetRadius(0.1 * d.Radius)
	if d.IsFit() && d.hasConverged(exactRatio) && !d.sliding && d.Step.Decrease > 0 {
		d.miss = math.Inf(1)
		return d.refine(min(model.QuickRefine, max(deepestRefine, 3*d.Step.Length/d.Resolution)))
	}
	if d.sliding || !d.provedAccurate() {
		return d.afterPoorStep(-1)
	}
	return d.refine(model.QuickRefine)
}

// judge is the second half: it takes in the step's value v.
func (d *Descent) judge(v float64) (next descent.Request) {
	failed := d.Fails(v)
	if !failed {
		d.slips = 0
	} else if next, evaded := d.evadeFailure(); evaded {
		return next
	}
	ratio := d.Rate(v, failed)
	d.miss = math.Abs(ratio - 1)
	d.SetRadius(d.RadiusAfter(ratio, d.Step.Length))
	if ratio >= model.WildRatio {
		if _, ok := d.keep(v); !ok {
			return d.Recover().AfterStep()
		}
	}
	if ratio > 0 && !d.Problem.Rough && !d.IsFit() && d.pace.crawls(d.Z, v, &d.Problem.Record) {
		return descent.Request{Want: descent.Hasten}.AfterStep()
	}
	d.checkMemory(ratio)
	if ratio <= model.PoorRatio && !d.companions.waiting() {
		next = d.afterPoorStep(ratio)
	}
	return next.AfterStep()
}

// afterPoorStep blames a far point if there is one, and else the resolution if
// the radius has come down to it.
func (d *Descent) afterPoorStep(ratio float64) descent.Request {
	d.respectRounding()
	far := model.FarPoint * d.Radius
	if d.IsFit() {
		far = fitFarPoint * d.Radius
	} else if d.Evidence.Rough {
		far = roughFarPoint * d.Radius
	}
	switch k, distance := d.Set.Farthest(); {
	case distance > far:
		return d.AskImprovement(k, d.RepairRadius(distance))
	case d.IsExhausted(ratio, d.Step.Length):
		return d.refine(model.SlowRefine)
	}
	return descent.Request{}
}

// refine ends the descent, or lowers the resolution by factor.
func (d *Descent) refine(factor float64) descent.Request {
	next, least := d.Review()
	if next.Want == descent.Time {
		d.LowerResolution(factor, least)
		d.slips = 0
	}
	return next
}

// respectRounding raises the resolution if x has grown too large for it.
func (d *Descent) respectRounding() {
	for _, v := range d.CenterPoint() {
		// No metric within the cap brings the floor near a larger resolution.
		if d.Resolution < 1e-9*math.Abs(v) {
			d.Resolution = max(d.Resolution, d.Floor(d.CenterPoint()))
			d.SetRadius(d.Radius)
			return
		}
	}
}

// provedAccurate reports whether the model's latest errors are too small to hide a
// decrease at this resolution. Each error can prove that once.
func (d *Descent) provedAccurate() bool {
	e := &d.Evidence
	worst := e.Errors[0]
	if !e.Proved {
		worst = max(worst, e.Errors[1], e.Errors[2])
	}
	if !space.Finite(worst) || !d.CurvatureExceeds(worst/(d.Resolution*d.Resolution)) {
		return false
	}
	e.Errors[0], e.Proved = math.Inf(1), true
	return true
}

// settled reports whether the model promises no decrease that matters, and its latest
// errors could hide none.
func (d *Descent) settled() bool {
	e, share := &d.Evidence, d.Space.LeastResolution()/d.Space.Radius
	size := math.Abs(d.CenterValue())
	least := max(d.Problem.Tolerance.At(d.Problem.BestF)*d.Unit, min(model.SettledShare*size, 100*model.SettledShare*e.Variation), ending.ValueNoise*size, e.Variation*share*share)
	return d.Step.Decrease <= least && max(e.Errors[0], e.Errors[1]) <= model.SettledErrors*least
}

// hasConverged reports whether a smooth f has borne out the last step, with a ratio so close to 1.
func (d *Descent) hasConverged(closeness float64) bool {
	return d.miss <= closeness && !d.Evidence.Rough && !d.Problem.Rough
}

// isNearlyDone reports whether the check can give what a short step leaves: it is at a vertex, or next to nothing.
func (d *Descent) isNearlyDone() bool {
	if d.Problem.Haste() == 0 || d.Evidence.Failed || d.Evidence.Rough {
		return false
	}
	vertex, move := true, 0.0
	for j, z := range d.CenterPoint() {
		step := math.Abs(d.Step.Scaled[j])
		inside := z > d.Space.Low[j] && z < d.Space.High[j]
		vertex = vertex && !inside && step <= 1e-12*d.Radius
		move = max(move, step)
	}
	return vertex || d.hasConverged(predictedRatio) && d.Problem.IsNeedlessStep(d.Step.Decrease, d.CenterValue(), move)
}
