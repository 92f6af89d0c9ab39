// Package survey measures the Jacobian of a fit where a descent has stopped, by central
// differences. That gives the result its statistics. For most fits it also proves the point a
// minimiser, with far fewer values than an inspection needs; any other point is left to that.
package survey

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/jacobian"
	"github.com/matro-go/matro/solver/internal/space"
)

// stage says what the point asked for is for. Checkpoints store these numbers.
type stage int

const (
	idle     stage = iota // none is
	atColumn              // a difference in one variable
	atStep                // the Gauss–Newton step
	atSample              // a look at the curvature that the Jacobian does not show
	atCheck               // a step off the axes, from squares that are exhausted
)

// Survey is the state of one.
type Survey struct {
	problem *descent.Problem
	space   *space.Space
	model   jacobian.Model

	// center is the point surveyed, with the value f, and point the one asked for.
	center, point []float64
	f             float64
	stage         stage
	// stop is why the descent stopped or, if final, the verdict that the run already has.
	stop  ending.Verdict
	final bool
	// measured reports that the model is whole, and proved that the point is a minimiser.
	measured, proved bool
	// term reports that F has varied.
	term bool
	// evals is the run's count when the last survey ended. A final one's own points may be lower, by chance.
	evals int

	column column
	proof  proof
	normal normal
	// lent is the memory of the statistics.
	lent Statistics
}

// New returns a survey for p.
func New(p *descent.Problem) *Survey {
	n, all, m := p.Space.Dim(), len(p.Best), len(p.AtBest.Residuals)
	s := &Survey{problem: p, space: &p.Space, model: jacobian.New(n, m)}
	p.Poll.Check() // taking memory can be slow
	s.column.first, s.normal = la.NewVector(len(s.model.Miss)), newNormal(n)
	space.Carve(all, &s.center, &s.point, &s.lent.Errors)
	space.Carve(n, &s.column.errors, &s.proof.t, &s.proof.u)
	s.lent.Jacobian, s.lent.Covariance = la.NewMatrix(m, all), la.NewMatrix(all, all)
	return s
}

// Reset forgets an earlier run.
func (s *Survey) Reset() { s.stage, s.measured, s.proved = idle, false, false }

// Begin starts at the best point, where a descent has stopped for the given reason. The survey
// ends with that reason, unless it has [Survey.Proved] the point. A final one only measures.
func (s *Survey) Begin(stop ending.Verdict, final bool) descent.Request {
	s.stop, s.final, s.proved, s.column.noisy = stop, final, final && s.proved, false
	s.term, s.proof.rounds, s.proof.samples, s.proof.bend = false, 0, 0, 0
	return s.beginColumns()
}

// Proved reports whether the last survey found a minimiser.
func (s *Survey) Proved() bool { return s.proved }

// Busy reports whether a survey is under way.
func (s *Survey) Busy() bool { return s.stage != idle }

// Decide goes on after a poll has cut short the factorization, which is all that polls.
func (s *Survey) Decide() descent.Request { return s.beginProof() }

// Final reports whether the last survey followed a verdict.
func (s *Survey) Final() bool { return s.final }

// A Jacobian keeps three digits for this many of its steps, or what it has for this share of
// those that noise has widened.
const nearSteps, nearWideSteps = 30, 0.1

// Covers reports whether the Jacobian has been measured at the best point, or near enough.
func (s *Survey) Covers() bool {
	if s.measured && s.final && s.problem.Evals == s.evals {
		return true
	}
	near := float64(nearSteps)
	if s.column.noisy {
		near = nearWideSteps
	}
	for k, i := range s.space.Free {
		if !(math.Abs(s.problem.Best[i]-s.center[i]) <= near*math.Abs(s.model.Steps[k])) {
			return false
		}
	}
	return s.measured
}

// Point sets x to the point whose value is wanted.
func (s *Survey) Point(x []float64) { copy(x, s.point) }

// Ahead is that of a [descent.Asker]: the first tries of the remaining differences, or more samples.
func (s *Survey) Ahead(x []float64, k int) bool {
	if s.stage == atColumn {
		return s.columnAhead(x, k)
	}
	return s.stage != atCheck && s.sampleAhead(x, k)
}

// Tell takes that value.
func (s *Survey) Tell(f float64) descent.Request {
	s.term = s.term || descent.Usable(f) && s.problem.Latest.F != s.model.F
	switch s.stage {
	case atColumn:
		return s.takeColumn(f)
	case atStep:
		return s.takeStep(f)
	case atCheck:
		return s.end(descent.Usable(f) && !s.term && (s.problem.BestF == 0 || s.predicts()))
	}
	return s.takeSample(f)
}

// ask asks for the value at point.
func (s *Survey) ask(why stage) descent.Request {
	if s.stage = why; s.final {
		return descent.Request{Want: descent.Value, Verdict: s.stop}
	}
	return descent.Request{Want: descent.Value}
}

// end ends the survey.
func (s *Survey) end(proved bool) descent.Request {
	s.evals = s.problem.Evals
	if s.stage, s.proved = idle, s.proved || proved; s.proved {
		return descent.Ended(ending.Converged)
	}
	return descent.Ended(s.stop)
}

// Code moves the state, and returns the request in force if the survey is under way.
func (s *Survey) Code(c *codec.Codec) descent.Request {
	c.Count("the survey's stage", (*int)(&s.stage), int(atCheck))
	c.Count("the verdict surveyed", (*int)(&s.stop), int(ending.Unbounded))
	if c.Flags(&s.final, &s.measured, &s.proved, &s.term); s.stage == idle && !s.measured {
		return descent.Request{}
	}
	c.Numbers(&s.f)
	c.Counters(&s.evals)
	c.Vectors(s.center, s.point)
	c.Require(s.space.Contains(s.center) && s.space.Contains(s.point), "the surveyed and the next point", "within the bounds")
	s.model.Code(c)
	s.column.code(c)
	if s.proof.code(c); c.Reading() && c.Err() == nil && (s.stage == atStep || s.stage == atSample) {
		c.Require(s.invert(s.center), "the survey's equations", "invertible")
	}
	if s.stage == idle {
		return descent.Request{}
	}
	return s.ask(s.stage)
}
