package practical

import (
	"math"

	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
)

// Descent is the iteration's state.
type Descent struct {
	*model.Model
	counts
	wall  *model.Wall   // nil until a brief run needs it
	batch *batchRepairs // nil for one worker
}

// counts is what each descent starts from zero.
type counts struct {
	// improvements counts those since the metric was updated.
	improvements int
	// misledSteps counts the poor steps in a row that blame the model's memory.
	misledSteps int
	// ratioError is how far the last ratio was from 1, or +Inf.
	ratioError float64
	// retries counts the halvings of a step where f failed.
	retries int
	// sliding reports that steps follow a wall, and failedSlides counts those that have failed in a row.
	sliding      bool
	failedSlides int
	rate         rate
}

// New returns the iteration for p.
func New(p *descent.Problem) descent.Descent { return NewFit(p, nil) }

// NewFit returns the iteration on the model that fit has, unless that is nil.
func NewFit(p *descent.Problem, fit model.Fit) *Descent {
	n := p.Space.Dim()
	limits := model.PracticalLimits(p.Points < lagrange.FullSize(n) && fit == nil)
	d := &Descent{Model: model.New(p, model.Config{Limits: limits, Fit: fit})}
	if !p.Brief {
		d.wall = model.NewWall(n)
	}
	if p.Workers > 1 && fit == nil {
		d.batch = newBatchRepairs(n, p.Workers)
	}
	return d
}

// Begin is that of a [descent.Descent].
func (d *Descent) Begin(why descent.Opening, radius float64) descent.Request {
	d.counts = counts{ratioError: math.Inf(1)}
	if d.wall != nil {
		d.wall.Failures.Clear()
	}
	d.batch.reset()
	return d.Model.Begin(why, radius)
}

// Tell is that of a [descent.Descent].
func (d *Descent) Tell(f float64) descent.Request { return d.Route(d, f) }

// TakeProbe is that of a [model.Iteration].
func (d *Descent) TakeProbe(f float64) descent.Request {
	next, complete := d.EnterProbe(f)
	if complete && !d.Problem.Rough && d.IsExponential() {
		d.UncutScale()
		d.Problem.Known.Points = nil // they are for the start
		return descent.Request{Want: descent.Hasten}
	}
	return next
}

// Center is that of a [descent.Descent]: the iteration is always at the best point.
func (d *Descent) Center(_ []float64, f float64) float64 { return f }

// Code is that of a [descent.Descent].
func (d *Descent) Code(c, cache *codec.Codec) descent.Request {
	c.Counters(&d.improvements, &d.misledSteps, &d.retries, &d.failedSlides)
	c.Flags(&d.sliding)
	if c.Before3 {
		d.ratioError = math.Inf(1)
	} else {
		c.Numbers(&d.ratioError)
	}
	d.rate.code(c, len(d.Z))
	if d.batch != nil {
		d.batch.code(c)
	}
	d.CodeArchive(c, d.wall.Failures)
	return d.Model.Code(c, cache)
}
