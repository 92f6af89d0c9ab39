package practical

import (
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
)

// misleadingSteps in a row make a compact model forget its Hessian. Empirical.
const misleadingSteps = 3

// keep offers the point asked for to the set, and moves there if it is lower. It
// is not ok if the set cannot take a lower point, which would be proposed again.
func (d *Descent) keep(v float64) (entered, ok bool) {
	improves := v < d.CenterValue()
	k := d.Admit(v, improves)
	if k >= 0 && improves {
		d.moveTo(k)
	}
	return k >= 0, k >= 0 || !improves
}

// TakeRepair is that of a [model.Iteration].
func (d *Descent) TakeRepair(v float64) (next descent.Request) {
	if d.Fails(v) {
		d.noteFailure()
		switch {
		case d.Substitute():
			return d.Ask(model.Repairing)
		case !d.FakeRepair():
			return d.Recover()
		}
		return next
	}
	improves := v < d.CenterValue()
	k := d.EnterRepair(v)
	if k < 0 {
		return d.Recover()
	}
	if improves {
		d.moveTo(k)
	}
	return next
}

// moveTo makes point k the centre, and updates the metric at every (n/2)-th call;
// a compact model learns its Hessian more slowly, and gets every n-th.
func (d *Descent) moveTo(k int) {
	d.Set.SetCenter(k)
	d.improvements++
	if d.improvements >= len(d.Z) || d.improvements >= len(d.Z)/2 && !d.Compact() {
		d.improvements = 0
		d.Reshape(d.Hessian())
	}
}

// forgetStaleCurvature lets a compact model forget curvature that keeps spoiling its steps.
func (d *Descent) forgetStaleCurvature(ratio float64) {
	if ratio > model.PoorRatio || !d.Set.Misled() {
		d.misledSteps = 0
		return
	}
	d.misledSteps++
	if d.misledSteps >= misleadingSteps {
		d.misledSteps = 0
		d.Set.Refit()
	}
}
