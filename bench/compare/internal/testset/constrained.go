package testset

import (
	"math"
	"slices"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/solver"
)

// Linear returns 22 problems with linear constraints and bounds, in 2 to 20 variables.
// A name such as hs9 has the number in Hock and Schittkowski's "Test Examples for
// Nonlinear Programming Codes", or in Schittkowski's sequel.
func Linear() []Problem { return build(smallLinear(), largeLinear()) }

// Nonlinear returns 44 problems with nonlinear constraints, in 2 to 15 variables, named as in [Linear].
func Nonlinear() []Problem {
	return build(planarNonlinear(), smallNonlinear(), largeNonlinear(), designs())
}

// Named returns those of the problems that have one of the names.
func Named(problems []Problem, names ...string) []Problem {
	return slices.DeleteFunc(slices.Clone(problems), func(p Problem) bool { return !slices.Contains(names, p.Name) })
}

// statement is a constrained problem as its source gives it.
type statement struct {
	name         string
	x0           vector
	lower, upper vector // repeated to the length of x0; nil leaves that side open
	best         float64
	f            func(x vector) float64
	linear       rows
	c            func(x vector) vector
	ranges       ranges
}

type (
	rows   = []solver.Linear
	ranges = []solver.Range
)

func build(groups ...[]statement) (problems []Problem) {
	for _, s := range slices.Concat(groups...) {
		problems = append(problems, s.problem())
	}
	return problems
}

// problem moves the start into the bounds. The radius is 1, or half of the narrowest bounds if that is less.
func (s statement) problem() Problem {
	p := Problem{
		Problem: bench.Problem{Name: s.name, F: s.f, X0: s.x0, Radius: 1, Best: s.best},
		Linear:  s.linear, Constraints: s.c, Ranges: s.ranges,
	}
	if s.lower == nil && s.upper == nil {
		return p
	}
	n := len(s.x0)
	p.Lower, p.Upper = side(n, s.lower, -inf), side(n, s.upper, inf)
	for i, start := range p.X0 {
		p.X0[i] = clamp(start, p.Lower[i], p.Upper[i])
		p.Radius = min(p.Radius, (p.Upper[i]-p.Lower[i])/2)
	}
	return p
}

var inf = math.Inf(1)

func side(n int, pattern vector, open float64) vector {
	if pattern == nil {
		return cycle(n, open)
	}
	return cycle(n, pattern...)
}

func zero(m int) ranges        { return slices.Repeat(ranges{solver.EqualTo(0)}, m) }
func nonnegative(m int) ranges { return slices.Repeat(ranges{solver.AtLeast(0)}, m) }
func nonpositive(m int) ranges { return slices.Repeat(ranges{solver.AtMost(0)}, m) }

var (
	atLeast = solver.LinearAtLeast
	atMost  = solver.LinearAtMost
	between = solver.LinearBetween
	equalTo = solver.LinearEqualTo
)

// band returns n coefficients, which are zero but for those given, from the index first.
func band(n, first int, coefficients ...float64) vector {
	row := make(vector, n)
	copy(row[first:], coefficients)
	return row
}
