package gaussnewton

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
	"github.com/matro-go/matro/trs"
)

// Empirical constants of the choice of a step.
const (
	// Another quadratic than Gauss and Newton's is chosen if its error was below these shares.
	newtonShare, scalarShare = 0.5, 0.1
	// A step is solved for again if φ is this far from the quadratic.
	straysShare = 0.05
)

// FindStep is that of a [model.Fit].
func (d *Descent) FindStep() (ok bool) {
	if d.opening {
		d.opening, d.Radius = false, d.Radius*firstStep/firstProbe
	}
	step := &d.Step
	if !d.StepOn(d.Quadratic()) {
		return false
	}
	c := d.tryStep()
	rise, change := d.rise(c), c.Change
	if d.choice != scalar && math.Abs(rise+step.Decrease) > straysShare*step.Decrease {
		change = d.relinearize(rise, change)
	}
	linear := trs.Quadratic{Gradient: d.gradient, Hessian: d.gauss}.Value(step.Induced, d.v)
	d.rest.MulVec(d.v, step.Induced)
	d.predictions = [...]float64{gaussNewton: linear, newton: linear + la.Dot(d.v, step.Induced)/2, scalar: change}
	return true
}

// tryStep describes the end of the step.
func (d *Descent) tryStep() *lagrange.Candidate {
	d.Space.Move(d.Z, d.CenterPoint(), 1, d.Step.Scaled)
	return d.Set.Try(d.Z)
}

// relinearize solves again with φ linearised at the step's end, where it is rise, and keeps the step
// with the lower φ. It takes and returns the set's own prediction. The step is still rated
// against the first decrease, which it is meant to make good.
func (d *Descent) relinearize(rise, change float64) float64 {
	step, first := &d.Step, d.Step
	copy(d.y, step.Induced)
	copy(d.step, step.Scaled)
	d.linearize(d.slope, d.other, d.y, d.kl)
	if d.choice == newton {
		d.addRest(d.other)
	}
	d.other.MulVec(d.v, d.y)
	la.AddScaled(d.slope, -1, d.v)
	if d.StepOn(trs.Quadratic{Gradient: d.slope, Hessian: d.other}) {
		if c := d.tryStep(); d.rise(c) < rise {
			step.Decrease = first.Decrease
			return c.Change
		}
	}
	*step = first
	copy(step.Induced, d.y)
	copy(step.Scaled, d.step)
	return change
}

// choose picks the next quadratic by the value v at a step.
func (d *Descent) choose(v float64) {
	if d.Phase != model.Stepping {
		return
	}
	var errors [3]float64
	for i, rise := range d.predictions {
		errors[i] = math.Abs(v - d.CenterValue() - rise)
	}
	switch {
	case errors[scalar] < scalarShare*min(errors[gaussNewton], errors[newton]):
		d.choice = scalar
	case errors[newton] < newtonShare*errors[gaussNewton]:
		d.choice = newton
	default:
		d.choice = gaussNewton
	}
}
