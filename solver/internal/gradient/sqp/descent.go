package sqp

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/gradient/linesearch"
	"github.com/matro-go/matro/solver/internal/linearization"
)

// phase says what the point asked for is for. Checkpoints store these numbers.
type phase int

const (
	leaving   phase = iota // the point that a check has led to
	probing                // a short step along an axis
	searching              // a point of the search
)

// Descent is the iteration's state.
type Descent struct {
	problem       *descent.Problem
	linearization *linearization.Linearization
	phase         phase

	// y is the step, and bend what makes an arc of it. Once it has been taken, moved is set,
	// and slopes is the gradient of the Lagrangian where it began.
	y, bend, slopes []float64
	moved           bool
	// The search is on the merit less that of the centre. bent reports an arc, and met a centre within the constraints.
	search    linesearch.Search
	bent, met bool
	// x is the lowest point of the search, with the objective f and the constraint values.
	x, values []float64
	f         float64

	// radius is Δ, and probe the length of the last probes, in induced variables.
	radius, probe float64
	// held is the number of axes that cross hard rows and were not probed.
	held int
	// steps counts the iterations, and stalls those in a row that gained next to nothing.
	steps, stalls int
	// calibrated reports that the axes have been given their size.
	calibrated bool
	fit        fit

	q, curved, errors []float64
}

// New returns the iteration that works in c.
func New(c *linearization.Linearization) descent.Descent {
	r := len(c.Gradient)
	d := &Descent{problem: c.Problem, linearization: c, x: c.Problem.Memory.Vector(len(c.X)), search: linesearch.New(r, 1, accuracy)}
	d.fit = newFit(c.Problem, r)
	c.Problem.Memory.Carve(r, &d.y, &d.bend, &d.slopes, &d.q)
	c.Problem.Memory.Carve(len(c.C), &d.values, &d.curved, &d.errors)
	return d
}

// Reset is that of a [descent.Descent].
func (d *Descent) Reset() {
	d.linearization.Metric.SetIdentity()
	d.radius = d.problem.Space.Radius
}

// Point is that of a [descent.Descent].
func (d *Descent) Point(x []float64) { copy(x, d.linearization.Next) }

// Ahead is that of a [descent.Asker]: the rest of a round of probes.
func (d *Descent) Ahead(x []float64, k int) bool {
	return d.phase == probing && d.linearization.ProbeAhead(x, k)
}

// Tell is that of a [descent.Descent].
func (d *Descent) Tell(f float64) descent.Request {
	switch d.phase {
	case leaving:
		return d.leave(f)
	case searching:
		return d.takeTrial(f)
	}
	if d.fit.known && descent.Usable(f) {
		d.fit.takeProbe(d.linearization.Probes.Axis, d.problem.Latest.Residuals)
	}
	switch complete, blocked := d.linearization.TakeProbe(f); {
	case blocked:
		return descent.Ended(ending.Blocked)
	case complete:
		return d.iterate()
	}
	return descent.Request{Want: descent.Value}
}

// Decide is that of a [descent.Descent]. The iteration never asks for time.
func (d *Descent) Decide() descent.Request { return descent.Request{Want: descent.Value} }

// Close is that of a [descent.Descent].
func (d *Descent) Close() {}

// Progress is that of a [descent.Descent].
func (d *Descent) Progress() descent.Progress { return descent.Progress{Ratio: d.search.Ratio()} }

// Center is that of a [descent.Descent]. It leaves the best point, since the current one
// need not be feasible.
func (d *Descent) Center(_ []float64, f float64) float64 { return f }

// Report is that of a [descent.Descent].
func (d *Descent) Report(m *metric.Metric, _ []float64, _ *la.Matrix) descent.Report {
	return descent.Report{Radius: min(d.radius*d.linearization.Report(m, d.linearization.Metric), math.MaxFloat64)}
}

// Code is that of a [descent.Descent].
func (d *Descent) Code(c, _ *codec.Codec) descent.Request {
	d.linearization.Code(c)
	c.Count("the phase", (*int)(&d.phase), int(searching))
	c.Counters(&d.steps, &d.stalls, &d.held)
	c.Flags(&d.moved, &d.calibrated)
	c.Numbers(&d.f, &d.radius, &d.probe)
	c.Vectors(d.y, d.bend, d.slopes, d.x, d.values)
	d.codeSearch(c)
	d.fit.code(c)
	c.Require(d.phase != searching || d.search.Best.T == 0 || d.problem.Space.Contains(d.x), "the lowest trial", "within the bounds")
	return descent.Request{Want: descent.Value}
}
