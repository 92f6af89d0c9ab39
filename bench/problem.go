package bench

import "math"

// Problem is a function to minimise, with the conditions under which solvers
// are compared on it.
type Problem struct {
	Name string

	// F is the objective. Those of this package allocate nothing; each may use
	// scratch memory, so goroutines must not share one.
	F func(x []float64) float64

	// Residuals, if not nil, writes into r the Terms numbers whose squares sum to F. Whoever
	// replaces F must replace it too, or remove it.
	Residuals func(r, x []float64)
	Terms     int

	// X0 is the starting point.
	X0 []float64

	// Radius is the length of a solver's first steps. Zero leaves it to the solver.
	Radius float64

	// Best is f*, the value against which progress is measured.
	Best float64
}

// Budget returns the evaluations that a run may spend, 500(n+1).
func (p Problem) Budget() int { return 500 * (len(p.X0) + 1) }

// Target returns the highest value that solves p at tolerance τ, which is
// f* + τ (f(x₀) − f*). If the start is no worse than f*, max(|f*|, 1) stands
// in for the gap.
func (p Problem) Target(tau float64) float64 {
	gap := p.F(p.X0) - p.Best
	if gap <= 0 {
		gap = max(math.Abs(p.Best), 1)
	}
	return p.Best + tau*gap
}

// residuals fills r with the terms of a least-squares problem at x.
type residuals func(r, x []float64)

// sumOfSquares returns the objective Σ rᵢ(x)² over m terms.
func (fill residuals) sumOfSquares(m int) func([]float64) float64 {
	r := make([]float64, m)
	return func(x []float64) (sum float64) {
		fill(r, x)
		for _, v := range r {
			sum += v * v
		}
		return sum
	}
}

// cycle returns n values that repeat the pattern.
func cycle(n int, pattern ...float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = pattern[i%len(pattern)]
	}
	return x
}

func square(v float64) float64 { return v * v }
