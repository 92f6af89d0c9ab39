package composite

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
	"github.com/matro-go/matro/trs"
)

// A step within this share of ρ takes the centre's place, as the two points would tell no more. Empirical.
const sameShare = 0.001

// keep offers the point asked for to the set, and moves there if it is lower. It reports
// false if the set cannot take a lower point, which would be proposed again.
func (d *Descent) keep(f float64, lower bool) (ok bool) {
	m, k := d.model, -1
	switch center := m.Set.Center(); {
	case m.Step.Length >= sameShare*m.Resolution:
		k = m.Admit(f, lower)
	case lower:
		m.Set.SetCenter((center + 1) % m.Set.Len())
		if m.Set.Enter(center, m.Set.Try(m.Z), f) {
			k = center
		}
	}
	if k >= 0 {
		d.entered(k, f, lower)
	}
	return k >= 0 || !lower
}

// entered notes that the point asked for has become point k, and moves there if it is lower.
func (d *Descent) entered(k int, f float64, lower bool) {
	c, values := d.linearization, d.problem.Latest.Constraints
	d.table.put(k, d.model.Z, values)
	if lower {
		d.model.Set.SetCenter(k)
		c.Center(c.Next, f, values)
		d.improvements++
	}
}

// reshape moves the metric towards the Lagrangian's Hessian after every n improvements.
func (d *Descent) reshape() {
	m, c := d.model, d.linearization
	if d.improvements < len(m.Z) {
		return
	}
	d.improvements, m.Problem.Rule = 0, d.problem.Rule
	m.Set.Hessian(d.objective)
	if len(c.C) > 0 {
		d.table.findRises(m.Set.Center())
	}
	d.formHessian()
	m.Reshape(d.hessian)
	c.Metric.Copy(m.Metric)
	c.Induce()
}

// floor returns the least radius at which steps keep their shape after rounding.
func (d *Descent) floor() float64 {
	m, c := d.model, d.linearization
	for k := range d.v {
		d.v[k] = 0
		for i, rate := range c.Linear.Dual.Row(k) {
			d.v[k] += math.Abs(rate * c.X[i])
		}
		d.v[k] += math.Abs(m.Z[k])
	}
	return m.Floor(d.v)
}

// askRepair asks for a point within radius and the linear rows that makes |ℓₖ| large.
func (d *Descent) askRepair(k int, radius float64) descent.Request {
	m := d.model
	if !m.FindGeometryStep(polytope{d}, k, radius, false) {
		return d.recover()
	}
	m.Repair.Index, m.Repair.Attempt = k, 0
	return d.askGeometry()
}

func (d *Descent) askGeometry() descent.Request {
	m := d.model
	if d.table.rises != nil {
		d.table.findRises(m.Set.Center())
	}
	d.predict(m.Step.Induced)
	d.change, m.Step.Length = m.Set.Try(m.Z).Change, la.Norm(m.Step.Induced)
	return d.ask(model.Repairing)
}

// polytope is the [model.Region] of the bounds and the linear rows. It sets only the induced step.
type polytope struct{ d *Descent }

func (p polytope) Contains() bool {
	c := p.d.linearization
	return c.Room(p.d.model.Step.Induced, len(c.C)) >= 1
}

func (p polytope) Project(reflected bool) bool {
	c := p.d.linearization
	return !reflected && c.Project(p.d.model.Step.Induced, c.Hard())
}

func (p polytope) Minimize(q trs.Quadratic, radius float64) bool {
	c, y := p.d.linearization, p.d.model.Step.Induced
	clear(y)
	_, ok := c.Minimize(y, q.Gradient, q.Hessian, c.Hard(), radius, accuracy)
	return ok
}

// takeRepair takes in the objective f at a geometry point. Where f fails, the opposite point
// is tried, and then a finer resolution.
func (d *Descent) takeRepair(f float64) descent.Request {
	m, y := d.model, d.model.Step.Induced
	rise, k := d.measure(f), m.Repair.Index
	if math.IsInf(rise, 1) {
		la.Scale(y, -1, y)
		m.Repair.Attempt++
		if m.Repair.Attempt == 1 && (polytope{d}).Contains() {
			return d.askGeometry()
		}
		return d.refine(model.SlowRefine)
	}
	if k >= m.Set.Len() || !m.Set.Enter(k, m.Set.Try(m.Z), f) {
		return d.recover()
	}
	d.entered(k, f, rise < 0)
	return descent.Request{}
}
