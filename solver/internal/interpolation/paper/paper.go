// Package paper is Algorithm 1 of "MATRO: Metric-Aware Trust-Region Optimization
// with Fully Quadratic Models" by Wei Hu, Pengcheng Xie, Ya-Xiang Yuan and Li Zhang.
// docs/algorithm.md has the choices that the paper leaves open.
package paper

import (
	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
	"github.com/matro-go/matro/solver/internal/space"
)

const (
	// criticalShrink is the most that one pass of the criticality step shrinks Δ.
	criticalShrink = 0.1
	// repairSets bounds the points asked for one model, in full sets.
	repairSets = 4
	// maxStrides is the wide, very successful steps in a row that raise Δ_max.
	maxStrides = 8
)

// Decide is that of a [descent.Descent]: the algorithm from the top of its loop to the trial point.
func (d *Descent) Decide() descent.Request {
	if !d.Built {
		return d.Complete()
	}
	if next, diverged := d.Diverged(); diverged {
		return next
	}
	if d.Set.Refresh(d.Radius) != nil {
		return d.Recover()
	}
	if next, poised := d.restorePoisedness(); !poised {
		return next
	}
	if slope := la.Norm(d.Set.Model().Gradient); slope <= 1 && d.Radius > d.Criticality*slope {
		return d.shrink(max(d.Criticality*slope, criticalShrink*d.Radius))
	}
	switch {
	case !d.SolveStep():
		return d.Recover()
	case d.Step.Decrease > 0:
		return d.AskStep(model.Stepping, 1)
	}
	return d.shrink(d.Shrink * d.Radius)
}

// TakeStep is that of a [model.Iteration].
func (d *Descent) TakeStep(v float64) descent.Request { return d.judge(v).AfterStep() }

// judge is the rest of the loop, given the trial point's value v.
func (d *Descent) judge(v float64) (next descent.Request) {
	d.Set.Hessian(d.hessian)
	failed := d.Fails(v)
	ratio := d.Rate(v, failed)
	if !failed {
		d.archive.Put(d.Z, v)
	}
	if ratio >= d.AcceptRatio {
		k := d.Admit(v, true)
		if k < 0 {
			return d.Recover()
		}
		d.Set.SetCenter(k)
	}
	switch {
	case ratio >= d.GrowRatio:
		d.grow()
	case ratio >= d.AcceptRatio:
		d.strides = 0
	default:
		d.strides = 0
		next = d.shrink(d.Shrink * d.Radius)
		if next.Want != descent.Time {
			return next
		}
	}
	d.Reshape(d.hessian)
	return next
}

// restorePoisedness reports whether the set is Λ-poised in the trust region, and
// if not asks for a point that helps.
func (d *Descent) restorePoisedness() (next descent.Request, poised bool) {
	floor := d.Model.Floor(d.CenterPoint())
	d.Radius = max(d.Radius, floor)
	wanted, done := d.repairer.Repair(d.archive, d.Radius, d.Poisedness)
	if done {
		d.repairs = 0
		return next, true
	}
	d.repairs++
	if d.repairs > repairSets*d.Set.Cap() {
		return d.Recover(), false
	}
	// Stepping a little short keeps the point in the ball after rounding.
	la.Scale(d.Step.Induced, 1-min(0.25, floor/d.Radius), wanted.Step)
	d.Metric.FromInduced(d.Step.Scaled, d.Step.Induced)
	return d.AskRepair(wanted.Index, wanted.Least), false
}

// TakeRepair takes in the value v at such a point.
func (d *Descent) TakeRepair(v float64) descent.Request {
	switch failed := d.Fails(v); {
	case failed && d.Substitute():
		return d.Ask(model.Repairing)
	case failed:
		return d.shrink(d.Shrink * d.Radius)
	case d.EnterRepair(v) < 0:
		return d.Recover()
	}
	d.archive.Put(d.Z, v)
	return descent.Request{}
}

// shrink lowers the radius. It reviews the run each time that has fallen tenfold,
// and when it would fall below the final radius. The resolution is the radius of
// the last review.
func (d *Descent) shrink(radius float64) (next descent.Request) {
	least := d.LeastResolution()
	if d.Radius <= max(0.1*d.Resolution, least*model.Slack) {
		d.Resolution = d.Radius
		next, _ = d.Review()
		if next.Want != descent.Time {
			return next
		}
	}
	d.Radius, d.repairs = max(radius, least), 0
	return next
}

// grow widens the radius. A run that keeps striding at Δ_max starts the algorithm
// anew with that as its Δ₀, or it could neither reach a far minimum nor show that
// there is none.
func (d *Descent) grow() {
	d.strides++
	if d.Radius < min(d.largest, 10*d.Space.Radius) {
		d.strides = 0
	} else if d.strides >= maxStrides && d.Radius >= d.largest {
		d.largest *= d.MaxGrowth
	}
	d.Radius = min(d.Grow*d.Radius, d.largest, space.LargestRadius*space.LargestRadius*space.LargestRadius)
}
