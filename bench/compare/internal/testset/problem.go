// Package testset holds the problems of the experiments that package bench has no
// words for: those with bounds, constraints or random values, and families of fits.
package testset

import (
	"math"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver"
)

type vector = []float64

// Problem is a [bench.Problem] with bounds and constraints. If it has residuals it is
// a fit, and a solver is given those in place of F. A fit has no constraints.
type Problem struct {
	bench.Problem

	// Lower and Upper are both nil, or both have an entry for each variable.
	Lower, Upper []float64
	Linear       []solver.Linear

	// Constraints returns a value for each of Ranges.
	Constraints func(x []float64) []float64
	Ranges      []solver.Range
}

// Sum returns the problem of minimising p.F, for a solver that sees no residuals.
func Sum(p bench.Problem) Problem {
	p.Residuals, p.Terms = nil, 0
	return Problem{Problem: p}
}

// Sums is [Sum] for each problem.
func Sums(plain []bench.Problem) (problems []Problem) {
	for _, p := range plain {
		problems = append(problems, Sum(p))
	}
	return problems
}

// Fits returns the problems for a solver that sees their residuals.
func Fits(plain []bench.Problem) (problems []Problem) {
	for _, p := range plain {
		problems = append(problems, Problem{Problem: p})
	}
	return problems
}

// IsFit reports whether a solver is given residuals.
func (p Problem) IsFit() bool { return p.Residuals != nil }

// IsConstrained reports whether p has constraints other than bounds.
func (p Problem) IsConstrained() bool { return len(p.Linear)+len(p.Ranges) > 0 }

// Width returns the number of values in one evaluation.
func (p Problem) Width() int {
	if p.IsFit() {
		return p.Terms
	}
	return 1 + len(p.Ranges)
}

// Evaluate sets values to the residuals at x, or else to F and then the constraints.
func (p Problem) Evaluate(values, x []float64) {
	if p.IsFit() {
		p.Residuals(values, x)
		return
	}
	values[0] = p.F(x)
	if p.Constraints != nil {
		copy(values[1:], p.Constraints(x))
	}
}

// Constrain returns opt with p's bounds and constraints.
func (p Problem) Constrain(opt solver.Options) solver.Options {
	opt.Lower, opt.Upper = p.Lower, p.Upper
	opt.Linear, opt.Constraints = p.Linear, p.Ranges
	return opt
}

// Violation returns the largest distance of a constraint from its range. It is +Inf
// outside the bounds, and NaN where a constraint is.
func (p Problem) Violation(x []float64) (largest float64) {
	for i := range p.Lower {
		if x[i] < p.Lower[i] || x[i] > p.Upper[i] {
			return math.Inf(1)
		}
	}
	for _, row := range p.Linear {
		value := la.Dot(row.Coefficients, x)
		largest = max(largest, row.Lower-value, value-row.Upper)
	}
	if p.Constraints == nil {
		return largest
	}
	for i, value := range p.Constraints(x) {
		largest = max(largest, p.Ranges[i].Lower-value, value-p.Ranges[i].Upper)
	}
	return largest
}

// Target returns the highest value that solves p at tolerance τ. Under constraints the
// start can lie at or below f*, so the gap is max(|f(x₀) − f*|, 1e-3 |f*|, 1e-8).
func (p Problem) Target(tau float64) float64 {
	if !p.IsConstrained() {
		return p.Problem.Target(tau)
	}
	gap := max(math.Abs(p.F(p.X0)-p.Best), 1e-3*math.Abs(p.Best), 1e-8)
	return p.Best + tau*gap
}

// AllowedViolation returns the largest violation of a point that solves p at tolerance τ.
func (p Problem) AllowedViolation(tau float64) float64 {
	const least, most = 1e-6, 1e-2
	return clamp(tau*max(1, p.Violation(p.X0)), least, most)
}

func clamp(v, lower, upper float64) float64 { return min(max(v, lower), upper) }

func square(v float64) float64 { return v * v }

func cube(v float64) float64 { return v * v * v }

func total(x vector) (sum float64) {
	for _, v := range x {
		sum += v
	}
	return sum
}

// cycle returns n values that repeat the pattern.
func cycle(n int, pattern ...float64) vector {
	x := make(vector, n)
	for i := range x {
		x[i] = pattern[i%len(pattern)]
	}
	return x
}
