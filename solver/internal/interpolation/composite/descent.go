package composite

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
	"github.com/matro-go/matro/solver/internal/linearization"
	"github.com/matro-go/matro/solver/internal/space"
)

// phase says what the point asked for is for. Checkpoints store these numbers.
type phase int

const (
	deciding  phase = iota // no point is asked for
	resuming               // a point whose purpose a checkpoint has lost
	probing                // a point of the first set
	stepping               // a trust-region step
	repairing              // a point that improves the set's geometry
)

// Descent is the iteration's state.
type Descent struct {
	problem       *descent.Problem
	linearization *linearization.Linearization
	// model is the objective's, as if the variables u were a problem without constraints.
	model  *model.Model
	table  table
	probes probes
	phase  phase
	counts

	// The models expect this change of the objective, and these constraint values, at the point asked for.
	change    float64
	predicted []float64

	// objective and hessian are the second derivatives of the objective and of the Lagrangian.
	objective, hessian, jacobian *la.Matrix
	v, trial, move, aims         []float64
}

// counts is what each descent starts afresh.
type counts struct {
	// improvements counts those since the metric was updated, retries the failures of a geometry
	// point, and recoveries the sets that have been lost.
	improvements, retries, recoveries int
	// errors holds the models' latest, newest first, and proved reports that they have served to refine.
	errors [2]float64
	proved bool
	// failed reports a failure of f at this resolution.
	failed bool
	// curbed reports that the radius kept the step from meeting the linearised constraints.
	curbed bool
	// stands reports that the step is that of the present models.
	stands bool
	// mended is the violation before the last of a row of short steps, or +Inf.
	mended float64
	// variation is that of the objective at the first resolution, and calibrated the resolution
	// at which the linearization was last calibrated.
	variation, calibrated float64
	ratio                 float64
}

// New returns the iteration that works in c.
func New(c *linearization.Linearization) descent.Descent {
	p, r, m := c.Problem, len(c.Gradient), len(c.C)
	reduced := &descent.Problem{
		Space: space.New(r, space.Config{Radius: p.Space.Radius}), Record: descent.Record{Best: make([]float64, r)},
		Points: min(p.Points, lagrange.FullSize(r)),
	}
	limits := metric.Limits{Condition: 1e10, Change: 1, Fraction: 0.7, Power: 1}
	if reduced.Points < lagrange.FullSize(r) {
		limits.Power = 0.75
	}
	d := &Descent{
		problem: p, linearization: c, model: model.New(reduced, model.Config{Limits: limits}), probes: probes{steps: la.NewMatrix(r, r), free: la.NewMatrix(r, r)},
		objective: la.NewMatrix(r, r), hessian: la.NewMatrix(r, r), jacobian: la.NewMatrix(m, r),
	}
	d.table = newTable(d.model.Set, r, m)
	space.Carve(r, &d.v, &d.trial, &d.move, &d.probes.objectives)
	space.Carve(m, &d.predicted, &d.aims)
	return d
}

// Reset is that of a [descent.Descent].
func (d *Descent) Reset() { d.model.Reset() }

// Begin is that of a [descent.Descent].
func (d *Descent) Begin(why descent.Opening, radius float64) descent.Request {
	inf := math.Inf(1)
	d.counts = counts{errors: [2]float64{inf, inf}, mended: inf}
	d.model.Reset()
	d.model.Radius, d.model.Resolution = radius, radius
	if why == descent.First && len(d.predicted) > 0 && !d.problem.Rough {
		d.model.Resolution *= slopeShare
	}
	d.linearization.Patient = true
	d.linearization.Open()
	return d.beginProbes()
}

// ask asks for the end of the step.
func (d *Descent) ask(why phase) descent.Request {
	d.phase = why
	d.linearization.Linear.Move(d.linearization.Next, d.linearization.X, d.model.Step.Scaled)
	return descent.Request{Want: descent.Value}
}

// Point is that of a [descent.Descent].
func (d *Descent) Point(x []float64) { copy(x, d.linearization.Next) }

// Ahead is that of a [descent.Asker]: the rest of the first probes.
func (d *Descent) Ahead(x []float64, k int) bool {
	p := &d.probes
	if d.phase != probing || p.round > 0 || p.j+k >= p.planned {
		return false
	}
	d.linearization.Locate(x, p.steps.Row(p.j+k))
	return true
}

// Tell is that of a [descent.Descent].
func (d *Descent) Tell(f float64) descent.Request {
	was := d.phase
	d.stands = false
	d.phase = deciding
	switch was {
	case probing:
		return d.takeProbe(f)
	case stepping:
		return d.judge(f)
	case repairing:
		return d.takeRepair(f)
	}
	return descent.Request{}
}

// Close is that of a [descent.Descent].
func (d *Descent) Close() {}

// Progress is that of a [descent.Descent].
func (d *Descent) Progress() descent.Progress { return descent.Progress{Ratio: d.ratio} }

// Center is that of a [descent.Descent]. It leaves the best point, since the current one
// need not be feasible.
func (d *Descent) Center(_ []float64, f float64) float64 { return f }

// Report is that of a [descent.Descent].
func (d *Descent) Report(m *metric.Metric, _ []float64, _ *la.Matrix) descent.Report {
	return descent.Report{Radius: min(d.model.Radius*d.linearization.Report(m, d.model.Metric), math.MaxFloat64)}
}

// Code is that of a [descent.Descent].
func (d *Descent) Code(c, cache *codec.Codec) descent.Request {
	m := d.model
	d.linearization.Code(c)
	c.Count("the phase", (*int)(&d.phase), int(repairing))
	c.Counters(&d.improvements, &d.retries, &d.recoveries)
	c.Flags(&d.proved, &d.failed, &d.curbed, &d.stands)
	c.Numbers(&d.errors[0], &d.errors[1], &d.mended, &d.variation, &d.calibrated, &d.ratio, &d.change)
	c.Vectors(d.predicted)
	c.Matrix(d.hessian)
	d.probes.code(c)
	d.table.code(c, m.Set.Cap())
	m.Code(c, cache)
	if c.Reading() && c.Err() == nil {
		m.Built = m.Built && d.table.follow(m.Set)
		c.Require(d.phase != probing || d.table.points.Rows() > d.probes.j && (d.probes.round == 0 || d.table.points.Rows() > len(d.v)),
			"the table", "as long as the probes so far")
		if !m.Built && d.phase > probing {
			d.phase = resuming
		}
	}
	if d.phase == deciding {
		return descent.Request{Want: descent.Time}
	}
	return descent.Request{Want: descent.Value}
}
