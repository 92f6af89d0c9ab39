package composite

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
	"github.com/matro-go/matro/solver/internal/linearization"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of a step.
const (
	// normalShare is the part of the radius that the way to the constraints may take.
	normalShare = 0.9
	// accuracy is that of the step along them.
	accuracy = 0.01
	// A step is corrected for the constraints' curvature this often, within this many radii,
	// until its penalty is off by no more than this share of its gain.
	corrections, correctedReach, correctedShare = 3, 1.5, 0.05
)

// linearize gives the linearization the models' slopes at the centre.
func (d *Descent) linearize() {
	c, set := d.linearization, d.model.Set
	q := set.Model()
	copy(c.Gradient, q.Gradient)
	if dense, ok := q.Hessian.(*la.Matrix); ok {
		d.objective.Copy(dense)
	} else {
		set.Hessian(d.objective)
	}
	if len(c.C) > 0 {
		d.table.findRises(set.Center())
		clear(d.v)
		d.table.jacobian(d.jacobian, d.v)
		for i := range c.C {
			copy(c.Rows.Normals.Row(i), d.jacobian.Row(i))
		}
	}
	c.SetEnds(c.C)
}

// formHessian sets that of the Lagrangian.
func (d *Descent) formHessian() {
	multipliers := d.linearization.Multipliers[:len(d.linearization.C)]
	if la.Norm(multipliers) == 0 {
		d.hessian.Copy(d.objective)
		return
	}
	d.table.hessian(d.hessian, multipliers)
	for i := range d.v {
		la.AddScaled(d.hessian.Row(i), 1, d.objective.Row(i))
	}
}

// curvature returns the typical curvature of the Lagrangian.
func (d *Descent) curvature() float64 { return linearization.Size(d.hessian, d.v) }

// solveStep sets the step, the multipliers and the weights, or reports that the models are beyond use.
func (d *Descent) solveStep() (ok bool) {
	m, c := d.model, d.linearization
	y := m.Step.Induced
	d.linearize()
	if !space.Finite(la.Norm(c.Gradient)) {
		return false
	}
	if la.Norm(c.Weights) == 0 {
		c.Weigh()
	}
	if !c.Restore(y, normalShare*m.Radius) {
		c.Widen(y)
	}
	d.formHessian()
	if _, ok = c.Minimize(y, c.Gradient, d.hessian, c.Rows, m.Radius, accuracy); !ok {
		return false
	}
	d.hessian.MulVec(d.v, y)
	la.AddScaled(d.v, 1, c.Gradient)
	c.Fit(d.v, y, max(la.Norm(y), 1e-3*m.Resolution))
	c.Weigh()
	c.Publish()
	if d.calibrated != m.Resolution || la.Norm(y) < model.ShortStep*m.Resolution {
		d.calibrated = m.Resolution
		c.Calibrate()
	}
	d.predict(y)
	if len(c.C) > 0 {
		d.correct(y)
	}
	m.Step.Decrease = c.Gain(d.change, d.predicted)
	return m.MeasureStep() && !math.IsNaN(m.Step.Decrease)
}

// predict sets Z to the end of the step y, and finds what the models expect there.
func (d *Descent) predict(y []float64) {
	m, c := d.model, d.linearization
	m.Metric.FromInduced(m.Step.Scaled, y)
	for j, v := range m.CenterPoint() {
		m.Z[j] = v + m.Step.Scaled[j]
	}
	d.objective.MulVec(d.v, y)
	d.change = la.Dot(c.Gradient, y) + la.Dot(d.v, y)/2
	if len(c.C) > 0 {
		d.table.rises.MulTransVec(d.predicted, m.Set.Try(m.Z).Lagrange)
		la.AddScaled(d.predicted, 1, c.C)
	}
}

// correct moves the step y back onto the constraints' quadratic models, as long as that
// lowers the models' merit. The rows that it has at their ends stay there.
func (d *Descent) correct(y []float64) {
	c, trial, move := d.linearization, d.trial, d.move
	c.Predict(d.aims, y)
	aimed, best := c.Penalty(d.aims), d.change+c.Penalty(d.predicted)
	gain := c.Penalty(c.C) - best
	copy(trial, y)
	isBest := true
	for range corrections {
		off := 0.0
		for i, l := range c.Multipliers[:len(c.C)] {
			off += math.Abs(l * (d.predicted[i] - d.aims[i]))
		}
		if max(off, c.Penalty(d.predicted)-aimed) <= correctedShare*gain {
			break
		}
		if !c.Correct(move, trial, d.predicted, d.aims) {
			break
		}
		la.AddScaled(trial, 1, move)
		if !(la.Norm(trial) <= correctedReach*d.model.Radius) {
			break
		}
		d.predict(trial)
		merit := d.change + c.Penalty(d.predicted)
		isBest = merit < best
		if isBest {
			best, gain = merit, gain+best-merit
			copy(y, trial)
		}
	}
	if !isBest {
		d.predict(y)
	}
}
