package linesearch

import (
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
)

// Empirical constants of a search with several workers.
const (
	// A grid has this many steps, as far as there are workers.
	leastGrid, mostGrid = 3, 24
	// Its longest step is gridSpan times its shortest, and its middle one gridMiddle times
	// the step that a single worker would try.
	gridSpan, gridMiddle = 30, 1.4
	mostGrids            = 12
)

// grid is a round of trials that do not wait for each other: each step is factor times the last.
type grid struct {
	size   int // 0 for one trial at a time
	factor float64
	// place is that of the trial being made, and last the one before it.
	place int
	last  Trial
}

func newGrid(workers int) grid {
	if workers < leastGrid {
		return grid{}
	}
	size := min(workers, mostGrid)
	return grid{size: size, factor: math.Pow(gridSpan, 1/float64(size-1))}
}

func (g *grid) code(c *codec.Codec) {
	c.Count("the trial's place", &g.place, g.size)
	c.Numbers(&g.last.T, &g.last.F)
}

// IsParallel reports whether the trials come in grids.
func (s *Search) IsParallel() bool { return s.size > 0 }

// Ahead returns the k-th step after Next, if the grid has one.
func (s *Search) Ahead(k int) (t float64, ok bool) {
	if s.place+k >= s.size {
		return 0, false
	}
	t = s.Next
	for range k {
		t *= s.factor
	}
	return t, true
}

// beginGrid starts one that has t in the middle.
func (s *Search) beginGrid(t float64) {
	for range (s.size - 1) / 2 {
		t /= s.factor
	}
	s.Next, s.place, s.last = t, 0, Trial{}
}

// takeOnGrid is [Search.Take] for a grid. Another follows while the best trial is the last, or there is none.
func (s *Search) takeOnGrid(f, negligible float64) bool {
	p := Trial{s.Next, f}
	s.Trials++
	if f < s.Best.F {
		s.below, s.Best, s.above = s.last, p, Trial{}
	} else if s.above.T == 0 {
		s.above = p
	}
	s.last, s.Next = p, s.Next*s.factor
	s.place = (s.place + 1) % s.size
	switch {
	case s.place > 0:
		return true
	case s.Trials >= mostGrids*s.size:
		return false
	case s.Best.T > 0:
		return s.above.T == 0
	}
	belowThisGrid := s.above.T / math.Sqrt(gridSpan) / s.factor
	s.beginGrid(min(max(s.fromSlope(s.above), 1e-3*s.above.T), belowThisGrid))
	s.above.T = 0
	return s.matters(negligible)
}

// Interpolate moves the best trial to the vertex of the parabola through its neighbours, if that is
// far enough to matter, and reports whether it has. Its value is then the parabola's.
func (s *Search) Interpolate() bool {
	a, b, c := s.below, s.Best, s.above
	if a.T == 0 {
		a.F = s.Origin
	}
	t := vertex(a, b, c)
	if !(c.T > 0 && t > a.T && t < c.T && math.Abs(t-b.T) > s.share*b.T) {
		return false
	}
	left, right := (b.F-a.F)/(b.T-a.T), (c.F-b.F)/(c.T-b.T)
	s.Best = Trial{t, b.F - (right-left)/(c.T-a.T)*(t-b.T)*(t-b.T)}
	if t > b.T {
		s.below = b
	} else {
		s.above = b
	}
	return true
}
