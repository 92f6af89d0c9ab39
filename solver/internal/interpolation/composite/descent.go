package composite

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
	"github.com/matro-go/matro/solver/internal/linearization"
	"github.com/matro-go/matro/solver/internal/memory"
	"github.com/matro-go/matro/solver/internal/space"
)

// Descent is the iteration's state.
type Descent struct {
	problem       *descent.Problem
	linearization *linearization.Linearization
	// model is the objective's, as if the variables u were a problem without constraints. It also
	// holds the phase, the step, the repair, and the evidence on all the models.
	model  *model.Model
	table  table
	probes probes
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
	// improvements counts those since the metric was updated.
	improvements int
	// shortViolation is the violation before the last of a row of short steps, or +Inf.
	shortViolation float64
	// calibrated is the resolution at which the linearization was last calibrated.
	calibrated float64
}

// New returns the iteration that works in c.
func New(c *linearization.Linearization) descent.Descent {
	p, r, m := c.Problem, len(c.Gradient), len(c.C)
	reduced := &descent.Problem{
		Space: space.New(r, space.Config{Radius: p.Space.Radius}, nil), Record: descent.Record{Best: make([]float64, r)},
		Points: min(p.Points, lagrange.FullSize(r)),
	}
	limits := model.PracticalLimits(reduced.Points < lagrange.FullSize(r))
	d := &Descent{
		problem: p, linearization: c, model: model.New(reduced, model.Config{Limits: limits}), probes: probes{steps: la.NewMatrix(r, r), free: la.NewMatrix(r, r)},
		objective: la.NewMatrix(r, r), hessian: la.NewMatrix(r, r), jacobian: la.NewMatrix(m, r),
	}
	d.table = newTable(d.model.Set, r, m)
	memory.Carve(r, &d.v, &d.trial, &d.move, &d.probes.objectives)
	memory.Carve(m, &d.predicted, &d.aims)
	return d
}

// Reset is that of a [descent.Descent].
func (d *Descent) Reset() { d.model.Reset() }

// Begin is that of a [descent.Descent].
func (d *Descent) Begin(why descent.Opening, radius float64) descent.Request {
	d.counts = counts{shortViolation: math.Inf(1)}
	d.model.Reset()
	d.model.Step.Ratio = 0
	d.model.Radius, d.model.Resolution = radius, radius
	if why == descent.First && len(d.predicted) > 0 && !d.problem.Rough {
		d.model.Resolution *= slopeShare
	}
	d.linearization.Patient = true
	d.linearization.Open()
	return d.beginProbes()
}

// ask asks for the end of the step.
func (d *Descent) ask(why model.Phase) descent.Request {
	d.model.Phase = why
	d.linearization.Linear.Move(d.linearization.Next, d.linearization.X, d.model.Step.Scaled)
	return descent.Request{Want: descent.Value}
}

// Point is that of a [descent.Descent].
func (d *Descent) Point(x []float64) { copy(x, d.linearization.Next) }

// Ahead is that of a [descent.Asker]: the rest of the first probes.
func (d *Descent) Ahead(x []float64, k int) bool {
	p := &d.probes
	if d.model.Phase != model.Probing || p.j+k >= p.planned {
		return false
	}
	d.linearization.Locate(x, p.steps.Row(p.j+k))
	return true
}

// Tell is that of a [descent.Descent].
func (d *Descent) Tell(f float64) descent.Request {
	switch d.model.Answered() {
	case model.Probing:
		return d.takeProbe(f)
	case model.Stepping:
		return d.takeStep(f)
	case model.Repairing:
		return d.takeRepair(f)
	}
	return descent.Request{}
}

// Close is that of a [descent.Descent].
func (d *Descent) Close() {}

// Progress is that of a [descent.Descent].
func (d *Descent) Progress() descent.Progress { return d.model.Progress() }

// Center is that of a [descent.Descent]. It leaves the best point, since the current one
// need not be feasible.
func (d *Descent) Center(_ []float64, f float64) float64 { return f }

// Report is that of a [descent.Descent].
func (d *Descent) Report(m *metric.Metric, _ []float64, _ *la.Matrix) descent.Report {
	return descent.Report{Radius: min(d.model.Radius*d.linearization.Report(m, d.model.Metric), math.MaxFloat64)}
}
