// Package start finds the point that the first descent begins from: x₀, the lowest
// known point, or one near them where f does not fail.
package start

import (
	"slices"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
)

// phase says what the point asked for is. Checkpoints store these numbers.
type phase int

const (
	starting  phase = iota // x₀
	recalling              // the lowest known point
	searching              // a point near an x₀ where f failed
)

// Search asks for points as a descent does, and hands over once one has a usable value.
type Search struct {
	problem *descent.Problem
	phase   phase
	tries   int // the points asked for while searching

	x, z, step []float64
}

// New returns the search for p.
func New(p *descent.Problem) *Search {
	s, n := &Search{problem: p}, p.Space.Dim()
	p.Memory.Carve(len(p.Space.Start), &s.x, &s.z, &s.step)
	s.z, s.step = s.z[:n], s.step[:n]
	return s
}

// Begin asks for x₀.
func (s *Search) Begin() descent.Request {
	copy(s.x, s.problem.Space.Start)
	s.tries = 0
	return s.ask(starting)
}

// Point sets x to the point whose value is wanted.
func (s *Search) Point(x []float64) { copy(x, s.x) }

// Ahead is that of a [descent.Asker]. One point nearly always serves.
func (s *Search) Ahead([]float64, int) bool { return false }

// Tell takes that value.
func (s *Search) Tell(f float64) descent.Request {
	switch n := s.problem.Dim(); {
	case n == 0 && descent.Usable(f):
		return descent.Ended(ending.Converged) // every variable is fixed
	case n == 0:
	case s.phase != searching && s.recall(f):
		return s.ask(recalling)
	case descent.Usable(s.problem.BestF):
		return descent.Request{Want: descent.HandOver}
	case s.tries < 30+8*n:
		s.aim(s.tries)
		s.tries++
		return s.ask(searching)
	}
	return descent.Ended(ending.Blocked)
}

// Decide is that of a [descent.Part]. The search never asks for time.
func (s *Search) Decide() descent.Request { return s.ask(s.phase) }

func (s *Search) ask(why phase) descent.Request {
	s.phase = why
	return descent.Request{Want: descent.Value}
}

// recall moves to the lowest known point if that has not been evaluated, and reports
// whether it did. f is the value at the point last asked for.
func (s *Search) recall(f float64) bool {
	known := &s.problem.Known
	var lowest descent.Evaluation
	for _, e := range known.Points {
		if s.problem.Admits(e) && (lowest.X == nil || e.F < lowest.F) {
			lowest = e
		}
	}
	switch {
	case lowest.X == nil:
	case s.phase == starting && !slices.Equal(lowest.X, s.x):
		copy(s.x, lowest.X)
		return true
	case descent.Usable(f):
		known.Shift = f - lowest.F
	default:
		known.Points = nil // they are not values of this f
	}
	return false
}

// aim moves to point t of the search: both ways along each axis, then along the
// main diagonal and scattered directions at radii near and far.
func (s *Search) aim(t int) {
	p, n := &s.problem.Space, len(s.z)
	radius := p.Radius
	clear(s.step)
	if t < 2*n {
		s.step[t/2] = float64(1 - t%2*2)
	} else {
		t -= 2 * n
		multiples := [...]float64{1, 4, 16, 0.1, 64, 8, 0.001, 256}
		radius *= multiples[t/2%len(multiples)] * float64(1-t%2*2)
		for j := range s.step {
			s.step[j] = 1
			if t >= 2*len(multiples) {
				s.step[j] = space.Scattered(t/2*n + j)
			}
		}
	}
	p.ToScaled(s.z, p.Start)
	p.Move(s.z, s.z, radius, s.step)
	p.ToUser(s.x, s.z)
	if s.problem.Linear != nil {
		s.problem.Linear.Admit(s.x, p.Start)
	}
}

// Code moves the state, and returns the request in force.
func (s *Search) Code(c *codec.Codec) descent.Request {
	c.Count("the start's phase", (*int)(&s.phase), int(searching))
	c.Counters(&s.tries)
	c.Vectors(s.x)
	c.Require(s.problem.Space.Contains(s.x), "the next point", "within the bounds")
	return s.ask(s.phase)
}
