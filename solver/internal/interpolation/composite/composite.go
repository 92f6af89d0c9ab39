// Package composite is the iteration of the Practical method under constraints, which
// docs/constraints.md describes. One interpolation set models the objective and every
// constraint. A step first goes towards the constraints, and then downhill along them.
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
	// After a step of no length, the errors need only be within this share of f's variation.
	smoothShare = 1e-6
)

// Decide is that of a [descent.Descent]: the first half of an iteration, which finds the step.
func (d *Descent) Decide() descent.Request {
	m, c := d.model, d.linearization
	if !m.Built {
		return d.beginProbes()
	}
	if next, diverged := c.Diverged(m.Radius); diverged {
		return next
	}
	// A step well inside the radius stands until there is another value.
	if !d.stands || m.Step.Length > m.Radius/2 {
		d.reshape()
		if m.Set.Refresh(m.Radius) != nil || !d.table.follow(m.Set) || !d.findStep() {
			return d.recover()
		}
	}
	d.stands = !d.curbed
	violation, met := c.Penalty(c.C), c.Ranges.Met(c.C)
	short := m.Step.Length < model.ShortStep*m.Resolution
	switch raw := c.Ranges.Violation(c.C); {
	case met && d.settled():
		return d.stop(ending.Converged)
	case met && short && d.isNearlyDone():
		next := d.stop(ending.Converged)
		next.Early = true
		return next
	case !(m.Step.Decrease > 0):
	case !short:
		d.mended = math.Inf(1)
		return d.ask(stepping)
	case !met && raw < d.mended/2 && c.Penalty(d.predicted) < violation/2:
		d.mended = raw
		return d.ask(stepping)
	}
	m.SetRadius(0.1 * m.Radius)
	if !d.provedAccurate() {
		return d.afterPoorStep(-1)
	}
	return d.refine(model.QuickRefine)
}

// judge is the second half: it takes in the step's objective f.
func (d *Descent) judge(f float64) (next descent.Request) {
	m := d.model
	rise := d.rate(f)
	if c := d.linearization; rise < 0 {
		rise = c.Judge(f, d.problem.Latest.Constraints, m.Step.Decrease, c.Penalty(d.predicted))
	}
	d.ratio = -rise / m.Step.Decrease
	switch length := m.Step.Length; {
	case length < model.ShortStep*m.Resolution:
	case math.Abs(d.ratio-1) < closeRatio:
		m.SetRadius(max(m.Radius/2, closeGrowth*length))
	case d.ratio > model.GoodRatio && d.curbed:
		m.SetRadius(model.Growth * max(normalShare*m.Radius, length))
	default:
		m.SetRadius(m.RadiusAfter(d.ratio, length))
	}
	if d.ratio >= model.WildRatio && !d.keep(f, rise < 0) {
		return d.recover().AfterStep()
	}
	if rise < 0 && d.linearization.Circles() {
		return d.stop(ending.Converged).AfterStep()
	}
	if d.ratio <= model.PoorRatio {
		next = d.afterPoorStep(d.ratio)
	}
	return next.AfterStep()
}

// rate returns the rise of the merit at the point asked for, and notes the models' error there.
func (d *Descent) rate(f float64) (rise float64) {
	c, values := d.linearization, d.problem.Latest.Constraints
	d.errors[1], d.errors[0] = d.errors[0], math.Inf(1)
	rise = c.Rise(f, values)
	if !descent.Usable(f) || math.IsNaN(rise) {
		d.failed = true
		return math.Inf(1)
	}
	d.errors[0] = math.Abs(f - c.F - d.change)
	for i, v := range d.predicted {
		d.errors[0] += math.Abs(c.Multipliers[i] * (values[i] - v))
	}
	return rise
}

// afterPoorStep blames a far point if there is one, and else the resolution if the radius
// has come down to it.
func (d *Descent) afterPoorStep(ratio float64) descent.Request {
	m, far := d.model, model.FarPoint
	if la.Norm(d.linearization.Multipliers) > 0 {
		far = activeFarPoint
	}
	switch k, distance := m.Set.Farthest(); {
	case distance > far*m.Radius:
		return d.askRepair(k, m.RepairRadius(distance))
	case m.IsExhausted(ratio, m.Step.Length):
		return d.refine(model.SlowRefine)
	}
	return descent.Request{}
}

// refine ends the descent, or lowers the resolution by factor.
func (d *Descent) refine(factor float64) descent.Request {
	m, old := d.model, d.model.Resolution
	least := max(d.floor(), d.problem.Space.LeastResolution())
	if d.variation == 0 {
		d.variation = old * (la.Norm(d.linearization.Gradient) + old*d.bend())
	}
	if old <= least*model.Slack {
		return d.stop(ending.Converged)
	}
	m.LowerResolution(factor, least)
	d.failed, d.mended = false, math.Inf(1)
	return descent.Request{}
}

// provedAccurate reports whether the models' latest error is too small to hide a decrease at
// this resolution. Each error can prove that once.
func (d *Descent) provedAccurate() bool {
	rho := d.model.Resolution
	if !(max(d.errors[0], d.errors[1]) <= accurateShare*rho*rho*d.bend()) || d.proved {
		return false
	}
	d.proved = true
	return true
}

// settled reports whether the models promise no decrease that matters, and their latest
// errors could hide none.
func (d *Descent) settled() bool {
	m, c, s := d.model, d.linearization, &d.problem.Space
	share := s.LeastResolution() / s.Radius
	least := max(c.Negligible(), model.SettledShare*min(math.Abs(c.F), 100*d.variation), d.variation*share*share)
	allowed := model.SettledErrors * least
	if m.Step.Length < smoothShare*m.Resolution && !d.problem.Rough {
		allowed = max(allowed, smoothShare*d.variation)
	}
	return m.Step.Decrease <= least && max(d.errors[0], d.errors[1]) <= allowed
}

// isNearlyDone reports whether the check can give what a short step leaves.
func (d *Descent) isNearlyDone() bool {
	c, step := d.linearization, &d.model.Step
	return d.ratio != 0 && !d.failed && d.problem.IsNeedlessStep(step.Decrease, c.F, c.Reach(step.Induced))
}

// stop ends the descent, and leaves axes of about unit curvature for the check.
func (d *Descent) stop(why ending.Verdict) descent.Request {
	size := d.model.Resolution
	if bend := d.bend(); bend > 1e-200 && bend < 1e200 {
		size = 1 / math.Sqrt(bend)
	}
	d.linearization.Lengthen(size)
	if d.failed {
		why = ending.Blocked
	}
	return descent.Ended(why)
}

// recover replaces a set that has become singular, unless that has happened too often.
func (d *Descent) recover() descent.Request {
	const patience = 3
	d.model.Built = false
	d.recoveries++
	if d.recoveries > patience {
		return d.stop(ending.RoundingLimit)
	}
	return d.beginProbes()
}
