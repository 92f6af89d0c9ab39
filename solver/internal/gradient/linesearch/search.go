// Package linesearch looks for the lowest point of a function φ(t), from φ(0) and a slope φ′(0) < 0.
// It backtracks until φ is lower, extrapolates while it falls, and refines a bracket by safeguarded
// quadratic and cubic interpolation (Nocedal and Wright, "Numerical Optimization", section 3.5).
// With several workers it tries a geometric grid of steps at once.
package linesearch

import (
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
)

// Empirical constants of the search.
const (
	// A step without a decrease is cut to between these shares, and one with a decrease
	// grows by at most the third.
	deepestCut, lightestCut, mostGrowth = 0.1, 0.5, 6
	// No step is shorter than this share of the first.
	shortestShare               = 1e-10
	mostTrials, mostRefinements = 24, 3
	// A refinement keeps this share of the way from the best trial to each neighbour.
	margin = 0.1
	// φ decays if its logarithm falls at a rate that is constant to this share, and the
	// step then grows by this factor.
	decayShare, decayGrowth = 0.3, 3
	// The accuracy is that of a search in this many variables. The more that slopes cost, the more an accurate search pays.
	nominalVariables = 8
)

// Trial is a step, and the value there.
type Trial struct{ T, F float64 }

// Search is the state of one.
type Search struct {
	// Origin is φ(0), and Descent is −φ′(0).
	Origin, Descent float64
	// Next is the step being tried, and First was tried first.
	Next, First float64
	// Best is the lowest trial, or the origin. Trials counts them.
	Best   Trial
	Trials int

	// below and above are the best trial's neighbours, and older is the one that below has
	// replaced. A T of 0 stands for none.
	below, above, older Trial
	refinements         int
	// Steps within this share of each other are alike.
	share float64
	grid
}

// New returns a search in n variables that finds its step to about the given share.
func New(n, workers int, accuracy float64) Search {
	return Search{share: accuracy * math.Sqrt(nominalVariables/float64(n)), grid: newGrid(workers)}
}

// Code moves the search.
func (s *Search) Code(c *codec.Codec) {
	c.Numbers(&s.Descent, &s.Origin, &s.Next, &s.First)
	s.grid.code(c)
	for _, p := range [...]*Trial{&s.Best, &s.below, &s.above, &s.older} {
		c.Numbers(&p.T, &p.F)
	}
	c.Counters(&s.Trials, &s.refinements)
}

// Begin starts a search with the step t.
func (s *Search) Begin(origin, descent, t float64) {
	s.Origin, s.Descent, s.Next, s.First = origin, descent, t, t
	s.Best = Trial{0, origin}
	s.below.T, s.above.T, s.older.T = 0, 0, 0
	s.Trials, s.refinements = 0, 0
	if s.IsParallel() {
		s.beginGrid(gridMiddle * t)
	}
}

// Take takes in f = φ(Next), which is +Inf for a failure. It sets Next, and reports whether that
// is worth trying. A step that promises a negligible decrease is not.
func (s *Search) Take(f, negligible float64) bool {
	if s.IsParallel() {
		return s.takeOnGrid(f, negligible)
	}
	s.enter(Trial{s.Next, f})
	switch {
	case s.Trials >= mostTrials:
		return false
	case s.Best.T == 0:
		s.Next = min(max(s.fromSlope(s.above), deepestCut*s.above.T), lightestCut*s.above.T)
		return s.matters(negligible)
	case s.above.T == 0:
		s.Next = s.extrapolate()
	case s.refinements >= mostRefinements || math.IsInf(s.above.F, 1):
		return false
	default:
		s.refinements++
		s.Next = s.refine()
	}
	return s.differs()
}

// Repeat takes in f = φ(Next) for a search that tries that step again, on another path.
func (s *Search) Repeat(f float64) {
	s.Trials++
	if f < s.Best.F {
		s.Best = Trial{s.Next, f}
	}
}

// Limit shortens Next to at most t, and reports whether it is still worth trying.
func (s *Search) Limit(t float64) bool {
	s.Next = min(s.Next, t)
	return s.differs()
}

// IsBlocked reports whether φ has failed at the nearest trial beyond the best.
func (s *Search) IsBlocked() bool { return s.above.T > 0 && math.IsInf(s.above.F, 1) }

func (s *Search) matters(negligible float64) bool {
	return s.Next*s.Descent > negligible && s.Next > shortestShare*s.First
}

func (s *Search) differs() bool { return math.Abs(s.Next-s.Best.T) > s.share*s.Best.T }

func (s *Search) enter(p Trial) {
	s.Trials++
	switch {
	case p.F < s.Best.F && p.T > s.Best.T:
		s.older, s.below, s.Best = s.below, s.Best, p
	case p.F < s.Best.F:
		s.above, s.Best = s.Best, p
	case p.T > s.Best.T:
		s.above = p
	default:
		s.older, s.below = s.below, p
	}
}

// extrapolate returns the next step while no trial lies beyond the best.
func (s *Search) extrapolate() float64 {
	best := s.Best
	switch {
	case s.below.T == 0:
		return min(s.fromSlope(best), mostGrowth*best.T)
	case s.decays(s.below, best):
		return decayGrowth * best.T
	case s.older.T > 0 && s.decays(s.older, s.below) && best.F > 0 && best.T > 2*s.below.T:
		// The step has passed the end of the decay, and may be far out on a plateau.
		end := s.below.T * (math.Log(s.Origin/best.F) + 2) / math.Log(s.Origin/s.below.F)
		return min(end, best.T)
	}
	t := min(vertex(s.older, s.below, best), mostGrowth*best.T)
	return max(t, s.shortest())
}

// refine returns the next step within a bracket.
func (s *Search) refine() float64 {
	var t float64
	if s.below.T == 0 {
		t = s.fromCubic(s.Best, s.above)
	} else {
		t = vertex(s.below, s.Best, s.above)
	}
	longest := s.Best.T + (1-margin)*(s.above.T-s.Best.T)
	return min(max(t, s.shortest()), longest)
}

func (s *Search) shortest() float64 { return s.below.T + margin*(s.Best.T-s.below.T) }

// decays reports whether two trials show φ falling as an exponential does,
// which a parabola would follow only by a crawl.
func (s *Search) decays(p, q Trial) bool {
	if !(q.F > 0 && q.F < s.Origin/3) {
		return false
	}
	rate, earlier := math.Log(s.Origin/q.F)/q.T, math.Log(s.Origin/p.F)/p.T
	first := s.Descent / s.Origin
	return math.Abs(rate-earlier) < decayShare*earlier && math.Abs(rate-first) < decayShare*first
}

// Decrease returns that of the best trial.
func (s *Search) Decrease() float64 { return s.Origin - s.Best.F }

// Ratio returns that over the one which a quadratic, with its minimum at 1, predicts for the first.
func (s *Search) Ratio() float64 { return s.Decrease() / (s.Descent * s.First * (1 - s.First/2)) }
