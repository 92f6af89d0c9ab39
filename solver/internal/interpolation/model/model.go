// Package model is what the iterations that interpolate f share: the first set,
// steps, the admission of points, repair, walls, and the review of a resolution.
//
// A [Model] works in scaled variables, on values multiplied by its unit. Its methods
// return requests to the iteration that owns it, which passes them on or acts on them.
package model

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/memory"
)

// hugeValue is the size beyond which a value, in the model's unit, cannot enter it.
const hugeValue = 1e100

// Phase says what the point asked for is for. Checkpoints store these numbers.
type Phase int

const (
	Deciding  Phase = iota // no point is asked for
	Resuming               // a point whose purpose a checkpoint has lost
	Probing                // a point of the first set, or of one that replaces it
	Stepping               // a trust-region step
	Repairing              // a point that improves the set's geometry
)

// An Iteration takes in the values that its model has asked for: f in the user's unit, v in the model's.
type Iteration interface {
	TakeProbe(f float64) descent.Request
	TakeStep(v float64) descent.Request
	TakeRepair(v float64) descent.Request
}

// Config is what an iteration chooses of its model.
type Config struct {
	Limits metric.Limits
	// Exponent, if not nil, adjusts the power of two that f is divided by.
	Exponent func(natural int, radius float64) int
	// Fit is nil unless the residuals are modelled.
	Fit Fit
}

// Model is an interpolation set in a trust region.
type Model struct {
	Problem *descent.Problem
	Trust
	Set *lagrange.Set
	// Built reports that the set is complete and factorized.
	Built bool
	// Unit is the power of two that values are multiplied by.
	Unit     float64
	Step     Step
	Repair   Repair
	Evidence Evidence

	// Z is the point asked for, and X the same in the user's variables.
	Phase Phase
	Z, X  []float64

	exponent  func(int, float64) int
	fit       Fit
	shaper    shaper
	stepper   stepper
	probes    probes
	known     []rankedEvaluation
	curvature curvature
	sink      sink
	// recoveries counts the sets lost since f was recoveredAt.
	recoveries  int
	recoveredAt float64
}

// New returns a model for p, with room for p.Points points.
func New(p *descent.Problem, c Config) *Model {
	n := p.Space.Dim()
	m := &Model{
		Problem: p, Trust: Trust{Space: &p.Space, Metric: metric.New(n)}, exponent: c.Exponent, fit: c.Fit,
		X: make([]float64, len(p.Best)), known: make([]rankedEvaluation, 0, len(p.Known.Points)),
	}
	m.sink.init()
	memory.Carve(n, &m.Z, &m.Repair.v, &m.Repair.w, &m.Step.Scaled, &m.Step.Induced,
		&m.Repair.free.Scaled, &m.Repair.free.Induced, &m.Repair.best.Scaled, &m.Repair.best.Induced)
	m.Set = descent.Must(lagrange.NewPolled(m.Metric, p.Points, p.Poll))
	p.Poll.Check() // taking memory can be slow
	m.shaper = newShaper(p, c.Limits)
	p.Poll.Check()
	m.stepper = newStepper(&p.Space, m.Compact(), p.Poll)
	p.Poll.Check()
	m.probes, m.curvature = newProbes(&m.Trust), newCurvature(n)
	m.probes.residuals = c.Fit
	return m
}

// Compact reports whether the set has too little room for a full quadratic.
func (m *Model) Compact() bool { return m.Set.Cap() < lagrange.FullSize(len(m.Z)) }

// CenterPoint returns the point that the model is expanded around.
func (m *Model) CenterPoint() []float64 { return m.Set.Point(m.Set.Center()) }

// CenterValue returns the value there.
func (m *Model) CenterValue() float64 { return m.Set.Value(m.Set.Center()) }

// Fails reports whether the value v marks a failure: it is not usable, or it dwarfs
// all that the set has seen, as a penalty does.
func (m *Model) Fails(v float64) bool {
	center := m.CenterValue()
	if v <= center {
		return false
	}
	ordinary := max(m.Set.Highest()-center, 1e-9*math.Abs(center))
	return !(v <= hugeValue && descent.Usable(v/m.Unit)) || v-center > descent.Dwarfs*ordinary && ordinary > 0
}

// Ask asks for the value at Z.
func (m *Model) Ask(why Phase) descent.Request {
	m.Space.ToUser(m.X, m.Z)
	m.Phase = why
	return descent.Request{Want: descent.Value}
}

// AskStep asks for the value at the centre plus t times the step.
func (m *Model) AskStep(why Phase, t float64) descent.Request {
	m.Space.Move(m.Z, m.CenterPoint(), t, m.Step.Scaled)
	return m.Ask(why)
}

// Answered returns what the point asked for was for, now that it has its value.
func (m *Model) Answered() (was Phase) {
	was, m.Phase = m.Phase, Deciding
	return was
}

// Route gives the value f to the method of the iteration that its point was for. A value that
// is too low for the unit starts a new set instead.
func (m *Model) Route(to Iteration, f float64) descent.Request {
	switch was, v := m.Answered(), f*m.Unit; {
	case was == Probing:
		return to.TakeProbe(f)
	case was == Resuming:
		return descent.Request{}
	case v < -hugeValue:
		return m.probe(newUnit)
	case was == Repairing:
		return to.TakeRepair(v)
	default:
		return to.TakeStep(v)
	}
}

// Point is that of a [descent.Descent].
func (m *Model) Point(x []float64) { copy(x, m.X) }

// Ahead is that of a [descent.Asker]: the first tries along the remaining axes of a new set.
func (m *Model) Ahead(x []float64, k int) bool {
	p := &m.probes
	j := p.turn + k
	if m.Phase != Probing || j >= len(m.Z) {
		return false
	}
	length := p.fit(j, m.Radius)
	m.Space.Move(p.v, p.base(), length, p.axes.unit(j))
	copy(x, m.X)
	m.Space.ToUser(x, p.v)
	return true
}

// Progress is that of a [descent.Descent].
func (m *Model) Progress() descent.Progress {
	return descent.Progress{Ratio: m.Step.Ratio}
}

// Hessian returns the model's Hessian in induced variables, until the next call.
func (m *Model) Hessian() *la.Matrix {
	if m.fit != nil {
		m.fit.Curvature(m.shaper.hessian)
	} else {
		m.Set.Hessian(m.shaper.hessian)
	}
	return m.shaper.hessian
}
