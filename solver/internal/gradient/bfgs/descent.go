package bfgs

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/axes"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/gradient/linesearch"
	"github.com/matro-go/matro/solver/internal/space"
)

// phase says what the point asked for is for. Checkpoints store these numbers.
type phase int

const (
	probing    phase = iota // a short step along an axis
	sounding                // a short step along the ray, which shows whether f is rough
	searching               // a step along the ray
	confirming              // the point that a grid of trials has led to
)

// condition caps that of a first metric.
const condition = 1e12

// Descent is the iteration's state.
type Descent struct {
	problem *descent.Problem
	space   *space.Space
	axes    *axes.Axes
	first   *metric.Metric // nil for the identity

	// x is the current point, with the value f. The point asked for is x + t·along,
	// held within the bounds.
	x     []float64
	f     float64
	phase phase
	t     float64
	along []float64

	// g holds the slopes along the axes that are not held on a bound, and zeros; the
	// ray is x − t·Size·ray, for ray = Sᵀg/Size.
	g, ray []float64
	// move is the last step, and taken the same over −g; 0 if it cannot update the axes.
	move  []float64
	taken float64
	q     []float64
	held  []bool

	probes probes
	test   test
	search linesearch.Search

	// radius is Δ in induced variables.
	radius float64
	// least is a decrease that was negligible at the first probes, and finalMove the space's least resolution.
	least, finalMove float64
	// negligible is a decrease from x that is not worth a step, and rayMove is [Descent.measureRay].
	negligible, rayMove float64
	// steps counts the iterations, and calibrated reports that an update has given the
	// axes their size.
	steps      int
	calibrated bool
	// untested reports that f has still to be tested for roughness.
	untested bool
	// wantsFreeSlope reports that a slope which the search has found is worth a pass over the axes.
	wantsFreeSlope bool
}

// New returns the iteration for p, which works in p.Axes.
func New(p *descent.Problem) descent.Descent {
	n := len(p.Best)
	d := &Descent{problem: p, space: &p.Space, axes: p.Axes, first: p.FirstMetric(condition), held: p.Memory.Flags(n)}
	d.search = linesearch.New(p.Space.Dim(), p.Workers, accuracy)
	d.wantsFreeSlope = n <= mostForFreeSlope
	if d.search.IsParallel() {
		d.wantsFreeSlope = p.Space.Dim()%p.Workers == 0 // only then does it save a round
	}
	p.Memory.Carve(n, &d.x, &d.g, &d.ray, &d.move, &d.q, &d.probes.slopes)
	return d
}

// Reset is that of a [descent.Descent].
func (d *Descent) Reset() {
	d.axes.Reset(d.first, d.space.Radius)
	d.radius, d.least = 1, 0
}

// mostInline is the most variables for which a loop here is faster than a call to the kernel. Measured.
const mostInline = 8

// Point is that of a [descent.Descent].
func (d *Descent) Point(x []float64) {
	if d.space.Boxed {
		la.ClampedStep(x, d.x, d.t, d.along, d.space.Lower, d.space.Upper)
		return
	}
	if len(x) <= mostInline {
		from, along, t, sum := d.x[:len(x)], d.along[:len(x)], d.t, 0.0
		for i := range x {
			v := from[i] + t*along[i]
			x[i], sum = v, sum+v
		}
		if sum-sum == 0 { // they are all finite
			return
		}
	}
	la.FiniteStep(x, d.x, d.t, d.along)
}

// Tell is that of a [descent.Descent].
func (d *Descent) Tell(f float64) descent.Request {
	switch d.phase {
	case probing:
		return d.takeProbe(f)
	case sounding:
		return d.takeTest(f)
	case confirming:
		return d.confirm(f)
	}
	return d.takeTrial(f)
}

// Decide is that of a [descent.Descent]. The iteration never asks for time, and polls only
// while it holds variables.
func (d *Descent) Decide() descent.Request { return d.holdAgain() }

// Close is that of a [descent.Descent].
func (d *Descent) Close() {}

// Progress is that of a [descent.Descent].
func (d *Descent) Progress() descent.Progress {
	return descent.Progress{Ratio: d.search.Ratio()}
}

// Center is that of a [descent.Descent]. A probe may be lower than the current point,
// but not by enough to tell them apart.
func (d *Descent) Center(_ []float64, f float64) float64 { return f }

// Report is that of a [descent.Descent].
func (d *Descent) Report(m *metric.Metric, gradient []float64, hessian *la.Matrix) descent.Report {
	length, derived := d.axes.Report(m, d.problem.Best, gradient, hessian)
	return descent.Report{Radius: min(d.radius*length, math.MaxFloat64), Derived: derived}
}

// Code is that of a [descent.Descent].
func (d *Descent) Code(c, _ *codec.Codec) descent.Request {
	c.Count("the phase", (*int)(&d.phase), int(confirming))
	c.Counters(&d.steps)
	c.Flags(&d.calibrated, &d.untested)
	for i := range d.held {
		c.Flags(&d.held[i])
	}
	c.Numbers(&d.f, &d.t, &d.taken, &d.radius, &d.least)
	c.Vectors(d.x, d.g, d.ray, d.move)
	d.probes.code(c)
	d.test.code(c)
	d.search.Code(c)
	d.negligible, d.rayMove = d.findNegligible(), d.measureRay()
	d.finalMove = d.space.LeastResolution()
	c.Require(d.space.Contains(d.x), "the current point", "within the bounds")
	d.along = d.ray
	if d.phase == probing || d.phase == confirming || d.phase == sounding && d.test.opening {
		d.along = d.axes.Row(d.probes.axis)
	}
	return descent.Request{Want: descent.Value}
}
