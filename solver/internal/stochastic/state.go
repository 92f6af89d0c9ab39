package stochastic

import (
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
)

// Code moves the state, and returns the request in force. There is no cache.
func (d *Descent) Code(c, _ *codec.Codec) descent.Request {
	p := d.problem
	if p.Axes != nil {
		p.Axes.Code(c)
	}
	c.Count("the phase", (*int)(&d.phase), int(ended))
	c.Count("the verdict", (*int)(&d.verdict), int(ending.Unbounded))
	c.Count("the sample being drawn", &d.next, len(d.samples))
	c.Flags(&d.reached, &d.confined)
	c.Counters(&d.rungs, &d.rounds, &d.draws, &d.random, &d.unsettled, &d.nextTest)
	c.Numbers(&d.weight, &d.squares, &d.freedom, &d.ceiling, &d.decrease, &d.convexity, &d.uncertainty, &d.predicted, &d.ratio)
	c.Numbers(&d.pooledSquares, &d.pooledFreedom)
	for _, e := range [...]*Estimate{&d.latest, &d.atOrigin} {
		c.Numbers(&e.Mean, &e.Error, &e.draws)
	}
	for k := range d.samples {
		s := &d.samples[k]
		c.Count("the draws wanted at a point", &s.wanted, d.budget)
		c.Numbers(&s.count, &s.mean, &s.squares)
	}
	c.Vectors(d.recommended, d.origin, d.answer, d.trial, d.center, d.home, d.average, d.rise, d.step, d.extent)

	contained := p.Space.Contains(d.recommended) && p.Space.Contains(d.origin) && p.Space.Contains(d.answer)
	drawing := d.next < len(d.samples) && d.samples[d.next].wanted > 0
	c.Require(contained, "the recommended point, the origin and the answer", "within the bounds")
	c.Require(drawing || d.phase == ended, "the sample being drawn", "one that wants draws")
	c.Require(p.Space.Dim() > 0 || d.phase >= closing, "a run without free variables", "at its closing measurement")
	if c.Reading() && c.Err() == nil && d.phase != ended {
		d.setMargins()
		d.locate(d.point, d.next)
	}
	return d.Decide()
}
