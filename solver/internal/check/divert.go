package check

import (
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/linearization"
	"github.com/matro-go/matro/solver/internal/space"
)

// escapes holds the lengths, in first steps, of those from the least infeasible point. Empirical.
var escapes = [...]float64{0, 1, -1, 10}

// divert sends a constrained descent on if it has left no point to check: none is feasible, or it has
// stopped well below the best one, but short of the constraints. rescaled says that the scale has changed.
func (c *Check) divert(rescaled bool) (next descent.Request, diverted bool) {
	p, ch := c.problem, c.linearization
	astray := !ch.Ranges.Met(ch.C) && ch.F+ch.Gained() < p.BestF-ch.Excusable()
	copy(ch.Next, ch.X)
	ch.Patient, c.lessons = false, p.Lessons
	if rescaled {
		p.Linear.Begin(c.space)
		ch.Reset()
	}
	switch {
	case !ch.Ranges.Met(p.AtBest.Constraints):
		return c.escape(), true
	case astray && c.Stalls < mostStalls-1:
		ch.Resumption = linearization.Afresh
		if c.Early {
			c.lessons.Refuted++
		}
		return descent.Request{Want: descent.Resume}, true
	}
	return next, false
}

// escape leads a descent on from the least infeasible point, and then from points scattered ever
// further around it, since the violation may only be at a saddle or a plateau.
func (c *Check) escape() descent.Request {
	ch := c.linearization
	if c.Escapes >= len(escapes) {
		return descent.Ended(ending.Noisy) // the ledger will say infeasible
	}
	ch.Reset()
	ch.Induce()
	for j := range c.y {
		c.y[j] = escapes[c.Escapes] * (1.5 + space.Scattered(j)) / 2
		if c.Escapes == len(escapes)-1 {
			c.y[j] *= space.Scattered(len(c.y) + j)
		}
	}
	if !ch.Project(c.y, ch.Hard()) {
		clear(c.y)
	}
	c.Escapes++
	ch.Locate(ch.Next, c.y)
	ch.Resumption = linearization.Afresh
	return descent.Request{Want: descent.Resume}
}
