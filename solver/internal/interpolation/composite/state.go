package composite

import (
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
)

// Code is that of a [descent.Descent].
func (d *Descent) Code(c, cache *codec.Codec) descent.Request {
	m := d.model
	d.linearization.Code(c)
	var center int
	if c.Before3 {
		center = d.readVersion2(c)
	} else {
		c.Counters(&d.improvements)
		c.Numbers(&d.shortViolation, &d.calibrated, &m.Step.Ratio)
		d.codeModels(c)
		d.table.code(c, m.Set.Cap())
		center = m.CodeState(c)
	}
	m.CodeCache(c, cache, center)
	if c.Reading() && c.Err() == nil {
		m.Built = m.Built && d.table.match(m.Set)
		c.Require(m.Phase != model.Probing || d.table.points.Rows() > d.probes.j, "the table", "as long as the probes so far")
	}
	return m.Resume()
}

func (d *Descent) codeModels(c *codec.Codec) {
	c.Numbers(&d.change)
	c.Vectors(d.predicted)
	c.Matrix(d.hessian)
	d.probes.code(c)
}

// readVersion2 reads the layout that kept the phase, the repair and the evidence apart from the
// model, whose own were unused. It returns the index of the centre.
func (d *Descent) readVersion2(c *codec.Codec) (center int) {
	m := d.model
	var phase model.Phase
	var e model.Evidence
	var index, attempt, rows int
	c.Count("the phase", (*int)(&phase), int(model.Repairing))
	c.Counters(&d.improvements, &attempt)
	c.Retired(2)
	c.Flags(&e.Failed)
	c.Retired(2)
	c.Numbers(&e.Errors[0], &e.Errors[1], &d.shortViolation, &e.Variation, &d.calibrated, &m.Step.Ratio)
	d.codeModels(c)
	c.Count("the table's length", &rows, m.Set.Cap())
	c.Counters(&index)
	d.table.codeRows(c, rows)
	center = m.CodeState(c)
	m.Phase, m.Evidence, m.Repair.Index, m.Repair.Attempt = phase, e, index, attempt
	return center
}
