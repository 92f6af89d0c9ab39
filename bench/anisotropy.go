package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/matro-go/matro/la"
)

// Anisotropy returns the five base problems of the paper's study of controlled
// anisotropy, to be stretched by [Problem.Skew]. Each has radius 1 and minimum
// 0. The paper names them and their sizes; the starts are the customary ones.
func Anisotropy() []Problem {
	return []Problem{
		{Name: "chebyquad-6", F: residuals(chebyquad).sumOfSquares(6), X0: chebyquadStart(6), Radius: 1},
		{Name: "ellipsoid-5", F: ellipsoid, X0: cycle(5, 1), Radius: 1},
		{Name: "powell-4", F: residuals(powellSingular).sumOfSquares(4), X0: []float64{3, -1, 0, 1}, Radius: 1},
		Rosenbrock(5),
		{Name: "wood", F: wood, X0: cycle(4, -3, -1), Radius: 1},
	}
}

// Rosenbrock returns the chained Rosenbrock function of n ≥ 2 variables,
// Σ 100(xᵢ₊₁ − xᵢ²)² + (1 − xᵢ)², from (−1.2, 1, −1.2, …) with radius 1. Its
// minimum is 0 at (1, …, 1). From n = 4 it has a second local minimum, a little
// below 4, where x₁ is near −1.
func Rosenbrock(n int) Problem {
	return Problem{Name: fmt.Sprintf("rosenbrock-%d", n), F: rosenbrockChain, X0: cycle(n, -1.2, 1), Radius: 1}
}

func rosenbrockChain(x []float64) (sum float64) {
	for i, next := range x[1:] {
		sum += 100*square(next-x[i]*x[i]) + square(1-x[i])
	}
	return sum
}

// ellipsoid is Σ wᵢxᵢ², with weights spaced geometrically from 1 to 10⁶.
func ellipsoid(x []float64) (sum float64) {
	weight, growth := 1.0, math.Pow(1e6, 1/float64(len(x)-1))
	for _, v := range x {
		sum += weight * v * v
		weight *= growth
	}
	return sum
}

// wood couples two Rosenbrock valleys.
func wood(x []float64) float64 {
	valleys := 100*square(x[1]-x[0]*x[0]) + square(1-x[0]) + 90*square(x[3]-x[2]*x[2]) + square(1-x[2])
	return valleys + 10*square(x[1]+x[3]-2) + square(x[1]-x[3])/10
}

// Skew returns the problem of minimising f(x₀ + Az) from z = 0, where
// A = Q diag(σ) Qᵀ. The σᵢ are spaced geometrically from 1 to kappa, which must
// be positive and finite, and Q is a uniformly random orthogonal matrix that
// depends on the seed and n alone.
func (p Problem) Skew(kappa float64, seed uint64) (Problem, error) {
	if !(kappa > 0 && kappa <= math.MaxFloat64) {
		return Problem{}, fmt.Errorf("bench: kappa is %g, but must be positive and finite", kappa)
	}
	n := len(p.X0)
	axes, a := randomAxes(n, seed), la.NewMatrix(n, n)
	// Adding A − I to I leaves no rounding error at kappa = 1.
	a.SetIdentity()
	for i := 1; i < n; i++ {
		a.AddOuter(math.Pow(kappa, float64(i)/float64(n-1))-1, axes.Row(i), axes.Row(i))
	}
	f, x0, x := p.F, slices.Clone(p.X0), make([]float64, n)
	p.Name = fmt.Sprintf("%s (kappa %g, seed %d)", p.Name, kappa, seed)
	p.X0 = make([]float64, n)
	at := func(z []float64) []float64 {
		a.MulVec(x, z)
		la.AddScaled(x, 1, x0)
		return x
	}
	p.F = func(z []float64) float64 { return f(at(z)) }
	if fill := p.Residuals; fill != nil {
		p.Residuals = func(r, z []float64) { fill(r, at(z)) }
	}
	return p, nil
}

// randomAxes returns orthonormal rows, by Gram–Schmidt on Gaussian ones.
func randomAxes(n int, seed uint64) *la.Matrix {
	random := rand.New(rand.NewPCG(seed, uint64(n)))
	axes := la.NewMatrix(n, n)
	for i := range n {
		row := axes.Row(i)
		for j := range row {
			row[j] = random.NormFloat64()
		}
		for range 2 { // the second pass removes the rounding error of the first
			for k := range i {
				la.AddScaled(row, -la.Dot(row, axes.Row(k)), axes.Row(k))
			}
		}
		la.Scale(row, 1/la.Norm(row), row)
	}
	return axes
}
