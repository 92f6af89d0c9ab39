// Package composite is the iteration of the Practical method under constraints, which
// docs/constraints.md describes. One interpolation set models the objective and every
// constraint. A step first goes towards the constraints, and then downhill along them, as
// Byrd and Omojokun's does. The iteration has the steps of package practical, under the same names,
// with a merit in place of f.
package composite

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
)

// The iteration's constants, all empirical.
const (
	// A step whose ratio is within the second figure of 1 makes the radius so many times its length.
	closeGrowth, closeRatio = 5, 0.2
	// A point is far at this many radii from the centre while a row is active.
	activeFarPoint = 30
	// The model is accurate if its errors are within this share of what it varies by.
	accurateShare = 0.1
)

// Decide is that of a [descent.Descent]: the first half of an iteration, which finds the step.
func (d *Descent) Decide() descent.Request {
	if !d.model.Built {
		return d.beginProbes()
	}
	if next, diverged := d.linearization.Diverged(d.model.Radius); diverged {
		return next
	}
	if !d.findStep() {
		return d.recover()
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

// takeStep is the second half: it takes in the step's objective f.
func (d *Descent) takeStep(f float64) (next descent.Request) {
	ratio, lower := d.rateStep(f)
	if !d.model.IsStepShort() {
		d.model.SetRadius(d.radiusAfter(ratio))
	}
	if ratio >= model.WildRatio && !d.keep(f, lower) {
		return d.recover().AfterStep()
	}
	if lower && d.linearization.Circles() {
		return d.converge(false).AfterStep()
	}
	if ratio <= model.PoorRatio {
		next = d.afterPoorStep(ratio)
	}
	return next.AfterStep()
}

// findStep sets the step, or reports that the models are beyond use.
func (d *Descent) findStep() (ok bool) {
	m := d.model
	d.reshape()
	return m.Set.Refresh(m.Radius) == nil && d.table.match(m.Set) && d.solveStep()
}

// isWorthTrying reports whether the step deserves an evaluation. A short one does if it promises
// to halve the violation, and the last such has.
func (d *Descent) isWorthTrying() bool {
	m, c := d.model, d.linearization
	switch {
	case !(m.Step.Decrease > 0):
		return false
	case !m.IsStepShort():
		return true
	}
	return !d.isFeasible() && c.Ranges.Violation(c.C) < d.shortViolation/2 && c.Penalty(d.predicted) < c.Penalty(c.C)/2
}

func (d *Descent) isFeasible() bool { return d.linearization.Ranges.Met(d.linearization.C) }

// askStep asks for its end.
func (d *Descent) askStep() descent.Request {
	d.shortViolation = math.Inf(1)
	if c := d.linearization; d.model.IsStepShort() {
		d.shortViolation = c.Ranges.Violation(c.C)
	}
	return d.ask(model.Stepping)
}

// rateStep returns the step's ratio, given its objective f, and whether it has lowered the merit.
func (d *Descent) rateStep(f float64) (ratio float64, lower bool) {
	c, step := d.linearization, &d.model.Step
	rise := d.measure(f)
	if rise < 0 {
		rise = c.Judge(f, d.problem.Latest.Constraints, step.Decrease, c.Penalty(d.predicted))
	}
	step.Ratio = -rise / step.Decrease
	return step.Ratio, rise < 0
}

// measure returns the rise of the merit at the point asked for, and notes the models' error there.
func (d *Descent) measure(f float64) (rise float64) {
	m, c, values := d.model, d.linearization, d.problem.Latest.Constraints
	rise = c.Rise(f, values)
	if !descent.Usable(f) || math.IsNaN(rise) {
		m.Evidence.RecordFailure()
		return math.Inf(1)
	}
	err := math.Abs(f - c.F - d.change)
	for i, v := range d.predicted {
		err += math.Abs(c.Multipliers[i] * (values[i] - v))
	}
	m.Evidence.Record(err, m.Step.Length)
	return rise
}

// radiusAfter returns the radius that follows a step of the given ratio.
func (d *Descent) radiusAfter(ratio float64) float64 {
	m, length := d.model, d.model.Step.Length
	if math.Abs(ratio-1) < closeRatio {
		return max(m.Radius/2, closeGrowth*length)
	}
	return m.RadiusAfter(ratio, length)
}

// afterShortStep lowers the resolution if the models are to be believed that there is nothing to gain at this one.
func (d *Descent) afterShortStep() descent.Request {
	d.model.ShrinkRadius()
	if d.provedAccurate() {
		return d.refine(model.QuickRefine)
	}
	return d.afterPoorStep(-1)
}

// afterPoorStep blames a far point if there is one, and else the resolution if the radius
// has come down to it.
func (d *Descent) afterPoorStep(ratio float64) descent.Request {
	m := d.model
	switch k, distance := m.Set.Farthest(); {
	case distance > d.farPoint()*m.Radius:
		return d.askRepair(k, m.RepairRadius(distance))
	case m.IsExhausted(ratio, m.Step.Length):
		return d.refine(model.SlowRefine)
	}
	return descent.Request{}
}

// farPoint returns the distance, in radii, beyond which a point is blamed.
func (d *Descent) farPoint() float64 {
	if la.Norm(d.linearization.Multipliers) > 0 {
		return activeFarPoint
	}
	return model.FarPoint
}

// refine ends the descent, or lowers the resolution by factor.
func (d *Descent) refine(factor float64) descent.Request {
	m, old := d.model, d.model.Resolution
	least := max(d.floor(), d.problem.Space.LeastResolution())
	if m.Evidence.Variation == 0 {
		m.Evidence.Variation = old * (la.Norm(d.linearization.Gradient) + old*d.curvature())
	}
	if old <= least*model.Slack {
		return d.converge(false)
	}
	m.LowerResolution(factor, least)
	m.Evidence.Failed, d.shortViolation = false, math.Inf(1)
	return descent.Request{}
}

// provedAccurate reports whether the models' latest errors are too small to hide a decrease at
// this resolution.
func (d *Descent) provedAccurate() bool {
	rho := d.model.Resolution
	return d.model.Evidence.LatestError() <= accurateShare*rho*rho*d.curvature()
}

// isSettled reports whether the models promise no decrease that matters, and their latest
// errors could hide none.
func (d *Descent) isSettled() bool {
	m, c, e := d.model, d.linearization, &d.model.Evidence
	least := max(e.Negligible(c.F, &d.problem.Space), c.Negligible())
	return m.Step.Decrease <= least && e.LatestError() <= model.SettledErrors*least && d.isFeasible()
}

// isNearlyDone reports whether the check can give what a short step leaves.
func (d *Descent) isNearlyDone() bool {
	m, c, step := d.model, d.linearization, &d.model.Step
	if !m.IsStepShort() || step.Ratio == 0 || m.Evidence.Failed || !d.isFeasible() {
		return false
	}
	return d.problem.IsNeedlessStep(step.Decrease, c.F, c.Reach(step.Induced))
}

// converge ends the descent at a minimum, which is early if it leaves the last digits to the check.
func (d *Descent) converge(early bool) descent.Request {
	next := d.stop(ending.Converged)
	next.Early = early
	return next
}

// stop ends the descent, and leaves axes of about unit curvature for the check.
func (d *Descent) stop(why ending.Verdict) descent.Request {
	size := d.model.Resolution
	if curvature := d.curvature(); curvature > 1e-200 && curvature < 1e200 {
		size = 1 / math.Sqrt(curvature)
	}
	d.linearization.Lengthen(size)
	if d.model.Evidence.Failed {
		why = ending.Blocked
	}
	return descent.Ended(why)
}

// recover replaces a set that has become singular, unless that has happened too often.
func (d *Descent) recover() descent.Request {
	if !d.model.DiscardSet() {
		return d.stop(ending.RoundingLimit)
	}
	return d.beginProbes()
}
