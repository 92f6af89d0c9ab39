package survey

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of the search for the length of a difference. Its flaw is the
// residuals' second difference over their first: curvature raises that with the length, and
// noise lowers it.
const (
	// The first try is this share of the variable's size, and aims at that flaw.
	firstShare = 1e-5
	// A try serves up to this flaw.
	goodFlaw = 1e-4
	// One that moves the residuals by fewer roundings than this is faint, and the next is
	// longer by the second figure. Under noise it is longer by the third.
	faintRoundings, faintGrowth, noisyGrowth = 1e7, 1e3, 20
	mostTries                                = 8
)

// column is the state of the differences in one variable, each from two points.
type column struct {
	variable, tries int
	// length is being tried. second reports that its first point has given the differences
	// first and term.
	length, term float64
	second       bool
	first        []float64
	// flaw is that of the best try so far, which the model holds.
	flaw float64
	// noisy reports that a shorter try has been no better, in any variable.
	noisy bool
	// errors holds the relative error of each column, or 0 where that is the usual.
	errors []float64
}

func (c *column) code(k *codec.Codec) {
	k.Count("the variable being surveyed", &c.variable, len(c.errors)-1)
	k.Counters(&c.tries)
	k.Flags(&c.second, &c.noisy)
	k.Numbers(&c.length, &c.term, &c.flaw)
	k.Vectors(c.first, c.errors)
}

func (s *Survey) beginColumns() descent.Request {
	p := s.problem
	copy(s.center, p.Best)
	copy(s.point, p.Best)
	s.model.Center(&p.AtBest)
	s.f, s.measured = p.BestF, false
	return s.beginColumn(0)
}

func (s *Survey) beginColumn(k int) descent.Request {
	c := &s.column
	c.variable, c.tries, c.flaw = k, 0, math.Inf(1)
	return s.try(s.firstLength(k))
}

// widest returns the longest try in free variable k.
func (s *Survey) widest(k int) float64 {
	p := s.space
	return max(space.DefaultRadius*math.Abs(s.center[p.Free[k]]), p.Radius*p.Scale[k])
}

func (s *Survey) firstLength(k int) float64 {
	p := s.space
	if s.proof.rounds > 0 {
		return math.Abs(s.model.Steps[k])
	}
	return firstShare * max(math.Abs(s.center[p.Free[k]]), min(p.Radius*p.Scale[k], 1)) // a scale may be far too large
}

// places returns the two values of free variable k in a try: one on each side, or both on
// the side that has room.
func (s *Survey) places(k int, length float64) (a, b float64) {
	i := s.space.Free[k]
	x, lower, upper := s.center[i], s.space.Lower[i], s.space.Upper[i]
	if least := 4*space.Epsilon*math.Abs(x) + 1e-300; !(length >= least) {
		length = least
	}
	switch a, b = x+length, x-length; {
	case a <= upper && b >= lower:
		return a, b
	case upper-x >= x-lower:
		b = min(a+length, upper)
	default:
		b = max(b-length, lower)
	}
	return min(max(x/2+b/2, lower), upper), b
}

func (s *Survey) try(length float64) descent.Request {
	c := &s.column
	c.length, c.second = length, false
	c.tries++
	s.point[s.space.Free[c.variable]], _ = s.places(c.variable, length)
	return s.ask(atColumn)
}

func (s *Survey) columnAhead(x []float64, ahead int) bool {
	c := &s.column
	if c.second {
		ahead++
	}
	k, length := c.variable+ahead/2, c.length
	if k >= s.space.Dim() {
		return false
	}
	if k > c.variable {
		length = s.firstLength(k)
	}
	copy(x, s.center)
	a, b := s.places(k, length)
	x[s.space.Free[k]] = [...]float64{a, b}[ahead%2]
	return true
}

// takeColumn takes in the value f at one of a try's two points.
func (s *Survey) takeColumn(f float64) descent.Request {
	c, m, v := &s.column, &s.model, &s.problem.Latest
	k, i := c.variable, s.space.Free[c.variable]
	a, b := s.places(k, c.length)
	switch {
	case !descent.Usable(f) && c.flaw < math.Inf(1):
		return s.endColumn()
	case !descent.Usable(f) && c.tries == 1:
		return s.try(c.length / 100)
	case !descent.Usable(f):
		return s.end(false)
	case !c.second:
		m.Difference(c.first, v)
		c.second, c.term, s.point[i] = true, v.F-m.F, b
		return s.ask(atColumn)
	}
	// The parabola through the three points has the slope (wa·first + wb·Miss)/step.
	m.Difference(m.Miss, v)
	step := a - s.center[i]
	ratio := (b - s.center[i]) / step
	wa, wb := ratio/(ratio-1), 1/(ratio*(1-ratio))
	if !space.Finite(wa + wb) {
		return s.end(false) // the bounds leave no third number
	}
	aa, ab, bb := la.Dot(c.first, c.first), la.Dot(c.first, m.Miss), la.Dot(m.Miss, m.Miss)
	square := math.Abs(wa*wa*aa + 2*wa*wb*ab + wb*wb*bb)
	flaw := min(math.Sqrt(math.Abs(aa-2*ab/ratio+bb/ratio/ratio)/square), 1e10)
	if aa+bb == 0 {
		flaw = 1e20 // any response is better
	}
	better, clearly := !(flaw >= c.flaw) || flaw == 1e20 && c.flaw == flaw, flaw < c.flaw/3
	if better {
		la.Scale(m.Column(k), wa, c.first)
		la.AddScaled(m.Column(k), wb, m.Miss)
		m.Enter(k, step, wa*c.term+wb*(v.F-m.F))
		c.flaw = flaw
	}

	const faint = faintRoundings * space.Epsilon
	widest := s.widest(k)
	switch {
	case c.tries >= mostTries || math.IsNaN(flaw):
	case square <= faint*faint*m.Squares && better:
		if c.length < widest {
			return s.try(min(faintGrowth*c.length, widest))
		}
	case c.flaw <= goodFlaw:
	case !c.noisy && (c.tries == 1 || clearly && c.length < s.firstLength(k)):
		return s.try(c.length * max(firstShare/flaw, 1e-3))
	case !c.noisy && c.tries == 2 && c.length < s.firstLength(k):
		c.noisy = true
		return s.try(min(noisyGrowth*s.firstLength(k), widest))
	case (better || c.flaw > 0.3) && c.length < widest:
		return s.try(min(noisyGrowth*c.length, widest))
	}
	return s.endColumn()
}

func (s *Survey) endColumn() descent.Request {
	c := &s.column
	k, i := c.variable, s.space.Free[c.variable]
	if s.point[i], c.errors[k] = s.center[i], 0; !(c.flaw <= goodFlaw) && s.model.Gram.At(k, k) != 0 {
		c.errors[k] = min(c.flaw/3, 1)
	}
	if k+1 < s.space.Dim() {
		return s.beginColumn(k + 1)
	}
	if s.measured = true; s.final {
		return s.end(false)
	}
	return s.beginProof()
}
