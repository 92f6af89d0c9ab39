// Package practical is the iteration of the Practical method, which
// docs/algorithm.md describes. It keeps a resolution ρ ≤ Δ, and old points for as
// long as they help. Package composite has the same steps, under the same names, for constraints.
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
	// In a fit, a point is far at this many radii from the centre.
	fitFarPoint = 30
	// The model has predicted a step if the ratio is within the first figure of 1. Within the second,
	// a fit's ρ goes straight down to its next step, by the third figure at the most.
	predictedRatio, exactRatio, deepestRefine = 0.3, 0.1, 1e-3
)

// Decide is that of a [descent.Descent]: the first half of an iteration, which finds the step.
func (d *Descent) Decide() descent.Request {
	if !d.Built {
		d.batch.reset()
		return d.Complete()
	}
	if d.batch.waiting() {
		return d.askBatchRepair()
	}
	if next, diverged := d.Diverged(); diverged {
		return next
	}
	if !d.findStep() {
		return d.Recover()
	}
	switch {
	case d.isSettled():
		return d.converge(false)
	case d.isWorthTrying():
		return d.askStep()
	case d.isNearlyDone():
		return d.converge(true)
	}
	return d.afterShortStep()
}

// TakeStep is that of a [model.Iteration]: the second half.
func (d *Descent) TakeStep(v float64) (next descent.Request) {
	if d.batch.out() {
		return d.takeBatchRepair(v)
	}
	failed := d.Fails(v)
	if !failed {
		d.failedSlides = 0
	} else if next, retried := d.retryFailedStep(); retried {
		return next
	}
	ratio := d.rateStep(v, failed)
	d.SetRadius(d.RadiusAfter(ratio, d.Step.Length))
	if ratio >= model.WildRatio {
		if _, ok := d.keep(v); !ok {
			return d.Recover().AfterStep()
		}
	}
	if ratio > 0 && d.isStalling(v) {
		return descent.Request{Want: descent.Hasten}.AfterStep()
	}
	d.forgetStaleCurvature(ratio)
	if ratio <= model.PoorRatio && !d.batch.waiting() {
		next = d.afterPoorStep(ratio)
	}
	return next.AfterStep()
}

// findStep sets the step, or reports that the model is beyond use.
func (d *Descent) findStep() (ok bool) {
	if d.Set.Refresh(d.Radius) != nil || !d.SolveStep() {
		return false
	}
	if d.sliding {
		d.sliding = d.wall.Slide(d.Model)
	}
	return true
}

// isWorthTrying reports whether the step deserves an evaluation.
func (d *Descent) isWorthTrying() bool { return d.Step.Decrease > 0 && !d.IsStepShort() }

// askStep asks for its end.
func (d *Descent) askStep() descent.Request {
	d.retries = 0
	if d.batch != nil {
		d.planBatchRepairs()
	}
	return d.AskStep(model.Stepping, 1)
}

// rateStep returns the step's ratio, given its value v.
func (d *Descent) rateStep(v float64, failed bool) (ratio float64) {
	ratio = d.Rate(v, failed)
	d.ratioError = math.Abs(ratio - 1)
	return ratio
}

// isStalling takes in the value v of a new centre, and reports whether more such steps would gain too slowly.
func (d *Descent) isStalling(v float64) bool {
	return !d.Problem.Rough && !d.IsFit() && d.rate.isLinear(v, len(d.Z), &d.Problem.Record)
}

// afterShortStep lowers the resolution if the model is to be believed that there is nothing to gain at this one.
func (d *Descent) afterShortStep() descent.Request {
	d.ShrinkRadius()
	switch {
	case d.sliding:
	case d.IsFit() && d.wasPredicted(exactRatio) && d.Step.Decrease > 0:
		d.ratioError = math.Inf(1)
		return d.refine(min(model.QuickRefine, max(deepestRefine, 3*d.Step.Length/d.Resolution)))
	case d.provedAccurate():
		return d.refine(model.QuickRefine)
	}
	return d.afterPoorStep(-1)
}

// afterPoorStep blames a far point if there is one, and else the resolution if
// the radius has come down to it.
func (d *Descent) afterPoorStep(ratio float64) descent.Request {
	switch k, distance := d.Set.Farthest(); {
	case distance > d.farPoint()*d.Radius:
		return d.AskImprovement(k, d.RepairRadius(distance))
	case d.IsExhausted(ratio, d.Step.Length):
		return d.refine(model.SlowRefine)
	}
	return descent.Request{}
}

// farPoint returns the distance, in radii, beyond which a point is blamed.
func (d *Descent) farPoint() float64 {
	if d.IsFit() {
		return fitFarPoint
	}
	return model.FarPoint
}

// refine ends the descent, or lowers the resolution by factor.
func (d *Descent) refine(factor float64) descent.Request {
	next, least := d.Review()
	if next.Want == descent.Time {
		d.LowerResolution(factor, least)
		d.failedSlides = 0
	}
	return next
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

// isSettled reports whether the model promises no decrease that matters, and its latest
// errors could hide none.
func (d *Descent) isSettled() bool {
	e, v := &d.Evidence, d.CenterValue()
	least := max(e.Negligible(v, d.Space), d.Problem.Tolerated(d.Problem.BestF)*d.Unit, ending.ValueNoise*math.Abs(v))
	return !d.sliding && d.Step.Decrease <= least && e.LatestError() <= model.SettledErrors*least
}

// wasPredicted reports whether a smooth f has borne out the last step, with a ratio so close to 1.
func (d *Descent) wasPredicted(closeness float64) bool {
	return d.ratioError <= closeness && !d.Evidence.Rough && !d.Problem.Rough
}

// fitCaution is how many times more a fit's promise counts, as its parameters are wanted and not f. Empirical.
const fitCaution = 100

// isNearlyDone reports whether the check can give what a short step leaves: it is at a vertex, or next to nothing.
func (d *Descent) isNearlyDone() bool {
	if d.Problem.Haste() == 0 || d.sliding || d.Evidence.Failed || d.Evidence.Rough {
		return false
	}
	vertex, move := true, 0.0
	for j, z := range d.CenterPoint() {
		step := math.Abs(d.Step.Scaled[j])
		inside := z > d.Space.Low[j] && z < d.Space.High[j]
		vertex = vertex && !inside && step <= 1e-12*d.Radius
		move = max(move, step)
	}
	promise := d.Step.Decrease
	if d.IsFit() {
		promise *= fitCaution
	}
	return vertex || d.wasPredicted(predictedRatio) && d.Problem.IsNeedlessStep(promise, d.CenterValue(), move)
}

// converge ends the descent at a minimum, which is early if it leaves the last digits to the check.
func (d *Descent) converge(early bool) descent.Request {
	d.Close()
	next := d.Stop(ending.Converged)
	next.Early = early && next == descent.Ended(ending.Converged)
	return next
}
