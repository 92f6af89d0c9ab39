package levmar

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/jacobian"
	"github.com/matro-go/matro/solver/internal/space"
)

// phase says what the point asked for is for. Checkpoints store these numbers.
type phase int

const (
	probing  phase = iota // a short step in one variable
	stepping              // a trust-region step
	bending               // the same, corrected by its own residuals
	leaping               // a long step in one variable
)

// Descent is the iteration's state.
type Descent struct {
	problem *descent.Problem
	space   *space.Space
	model   jacobian.Model

	// x is the model's centre, with the value f, and point the one asked for.
	x, point []float64
	f        float64
	phase    phase

	// The region is a ball of the variables divided by scale.
	scale  []float64
	radius float64
	// age counts the steps since the probes, rounds the rounds of those, and bends the present step's.
	age, rounds, bends int
	// derived reports that the model is whole.
	derived bool
	// scouting reports that the descent only finds the scale for a model.
	scouting bool

	probes         probes
	step           step
	curvature      curvature
	orthogonalizer jacobian.Orthogonalizer
	// limits holds the largest scale of each variable that has overshot, and 0 for the others.
	limits []float64
}

// New returns the iteration for p.
func New(p *descent.Problem) descent.Descent {
	n := p.Space.Dim()
	d := &Descent{problem: p, space: &p.Space, model: jacobian.New(n, len(p.AtBest.Residuals), &p.Memory)}
	p.Poll.Check() // taking memory can be slow
	d.step, d.curvature.matrix = newStep(&p.Space, &p.Memory), p.Memory.Matrix(n, n)
	d.step.ball.Poll = p.Poll
	if n <= mostConjugated {
		d.orthogonalizer = jacobian.NewOrthogonalizer(n, p.Poll, &p.Memory)
	}
	if n <= mostConjugated && !p.Brief {
		d.orthogonalizer.Reserve()
	}
	s, c := &d.step, &d.curvature
	p.Memory.Carve(len(p.Best), &d.x, &d.point)
	p.Memory.Carve(n, &d.scale, &d.limits, &d.probes.lengths, &s.y, &s.t, &s.weights, &s.gradient, &s.projected, &s.other, &c.move, &c.slopes)
	return d
}

// Reset is that of a [descent.Descent].
func (d *Descent) Reset() {
	copy(d.scale, d.space.Scale)
	clear(d.limits)
	d.radius, d.derived, d.step.ratio, d.step.final = d.space.Radius, false, 0, false
}

// Point is that of a [descent.Descent].
func (d *Descent) Point(x []float64) { copy(x, d.point) }

// Tell is that of a [descent.Descent].
func (d *Descent) Tell(f float64) descent.Request {
	switch d.phase {
	case probing:
		return d.takeProbe(f)
	case leaping:
		return d.takeLeap(f)
	}
	return d.judge(f)
}

// Decide is that of a [descent.Descent].
func (d *Descent) Decide() descent.Request { return d.iterate() }

// Close is that of a [descent.Descent].
func (d *Descent) Close() {}

// Progress is that of a [descent.Descent].
func (d *Descent) Progress() descent.Progress { return descent.Progress{Ratio: d.step.ratio} }

// Center is that of a [descent.Descent]. A probe may be lower than the current point,
// but not by enough to tell them apart.
func (d *Descent) Center(_ []float64, f float64) float64 { return f }

// Report is that of a [descent.Descent].
func (d *Descent) Report(m *metric.Metric, gradient []float64, hessian *la.Matrix) descent.Report {
	p, log := d.space, 0.0
	for k, scale := range d.scale {
		if scale != p.Scale[k] {
			log += math.Log(scale) - math.Log(p.Scale[k])
		}
	}
	mean := 1.0
	m.SetIdentity()
	if log != 0 {
		mean = math.Exp(log / float64(p.Dim()))
		for k, i := range p.Free {
			stretch := d.scale[k] / p.Scale[k] / mean
			m.Factor().Set(i, i, 1/stretch)
			m.InverseFactor().Set(i, i, stretch)
		}
	}
	return descent.Report{Radius: d.radius * mean, Derived: hessian != nil && d.derived && d.model.Derive(p, gradient, hessian)}
}

// Code is that of a [descent.Descent].
func (d *Descent) Code(c, _ *codec.Codec) descent.Request {
	c.Count("the phase", (*int)(&d.phase), int(leaping))
	c.Counters(&d.age, &d.rounds, &d.bends)
	c.Flags(&d.derived)
	c.Numbers(&d.f, &d.radius)
	c.Vectors(d.x, d.point, d.scale)
	if !c.Before3 {
		c.Vectors(d.limits)
		c.Flags(&d.scouting)
	}
	d.model.Code(c)
	d.probes.code(c)
	d.step.code(c)
	d.curvature.code(c)
	c.Require(d.space.Contains(d.x) && d.space.Contains(d.point), "the current and the next point", "within the bounds")
	c.Positive("the radius", d.radius)
	c.Positive("the scale", d.scale...)
	return descent.Request{Want: descent.Value}
}
