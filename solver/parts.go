package solver

import (
	"github.com/matro-go/matro/solver/internal/check"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/gradient/bfgs"
	"github.com/matro-go/matro/solver/internal/gradient/levmar"
	"github.com/matro-go/matro/solver/internal/gradient/sqp"
	"github.com/matro-go/matro/solver/internal/interpolation/composite"
	"github.com/matro-go/matro/solver/internal/interpolation/gaussnewton"
	"github.com/matro-go/matro/solver/internal/linearization"
	"github.com/matro-go/matro/solver/internal/start"
	"github.com/matro-go/matro/solver/internal/stochastic"
)

// stage names a descent by its place in a run. Checkpoints store these numbers.
type stage int

const (
	searching       stage = iota // none yet
	quickStage                   // on probed slopes of the objective
	modelStage                   // on an interpolation model
	fitStage                     // on probed slopes of the residuals
	stochasticStage              // on random draws
)

// parts holds those of a run. The descents and the check are made when first needed.
type parts struct {
	problem *descent.Problem
	method  Method
	// fit reports that the run has the descents of a fit.
	fit bool
	// linearization is what the parts of a constrained run share, or nil.
	linearization *linearization.Linearization

	search   *start.Search
	descents [stochasticStage + 1]madeDescent
	check    *check.Check
	sampler  *stochastic.Descent // under Options.Stochastic the only descent, and otherwise nil
}

// madeDescent is a descent as each of its interfaces. A conversion between them may allocate.
type madeDescent struct {
	descent.Descent
	part     descent.Part
	foreseer descent.Foreseer // nil if it is none
}

// newDescent makes the descent of a stage that suits the method and what f reports.
func (c *parts) newDescent(s stage) descent.Descent {
	switch {
	case s == stochasticStage:
		return c.sampler
	case s == fitStage:
		return levmar.New(c.problem)
	case s == quickStage && c.linearization != nil:
		return sqp.New(c.linearization)
	case s == quickStage:
		return bfgs.New(c.problem)
	case c.linearization != nil:
		return composite.New(c.linearization)
	case c.fit && c.method != Paper:
		return gaussnewton.New(c.problem)
	}
	return methods[c.method].model(c.problem)
}

// descentOf returns the descent of a stage.
func (c *parts) descentOf(s stage) *madeDescent {
	made := &c.descents[s]
	if made.Descent == nil {
		d := c.newDescent(s)
		if s == modelStage {
			d.Reset() // that of the others would undo the axes, and Begin does enough
		}
		made.Descent, made.part = d, d
		made.foreseer, _ = d.(descent.Foreseer)
	}
	return made
}

// prober returns the stage that descends on probed slopes from a new start.
func (c *parts) prober() stage {
	if c.fit {
		return fitStage
	}
	return quickStage
}

func (c *parts) reserveCheck() {
	if c.check == nil {
		c.check = check.New(c.problem, c.linearization, len(c.problem.AtBest.Residuals) > 0)
	}
}

// reserve takes all the memory that any run may need.
func (c *parts) reserve() {
	if c.problem.Dim() == 0 {
		return
	}
	if c.sampler != nil {
		c.problem.Axes.Reserve()
		return
	}
	c.descentOf(modelStage)
	if methods[c.method].polished {
		c.descentOf(quickStage)
		c.descentOf(c.prober())
		c.problem.Axes.Reserve()
	}
	c.reserveCheck()
	c.check.Reserve()
}
