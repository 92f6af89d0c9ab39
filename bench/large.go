package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// Large returns 25 problems in ascending order of size: 15 with n = 20 and 40, mostly
// from the families of [MoreWild], and 10 with n = 100 and 300. A name ends in n.
// Radius and Best are as in [MoreWild].
func Large() (problems []Problem) {
	add := func(name string, f func([]float64) float64, x0 []float64, best float64) {
		radius := max(1, slices.Max(x0), -slices.Min(x0))
		problems = append(problems, Problem{Name: fmt.Sprint(name, "-", len(x0)), F: f, X0: x0, Radius: radius, Best: best})
	}
	banded := func(n int, best float64) {
		add("bdqrtic", residuals(bdqrtic).sumOfSquares(2*(n-4)), cycle(n, 1), best)
		add("powell-singular", residuals(powellBlocks).sumOfSquares(n), cycle(n, 3, -1, 0, 1), 0)
	}
	for k, n := range []int{20, 40} {
		add("linear-full", residuals(linearFullRank).sumOfSquares(2*n), cycle(n, 1), float64(n))
		add("chebyquad", residuals(chebyquad).sumOfSquares(n), chebyquadStart(n), []float64{0.00457295518687, 0.0059608430759}[k])
		add("brown-linear", residuals(brownAlmostLinear).sumOfSquares(n), cycle(n, 0.5), 0)
		add("cube", residuals(cube).sumOfSquares(n), cycle(n, 0.5), []float64{2.50658175128e-05, 3.39186360704e-05}[k])
		add("rosenbrock", rosenbrockChain, cycle(n, -1.2, 1), 0)
		banded(n, []float64{58.320412496, 138.432607891}[k])
		if k == 0 { // Watson's function has at most 31 variables
			add("watson", residuals(watson).sumOfSquares(31), cycle(n, 0.5), 6.90352305446e-05)
		}
	}
	for k, n := range []int{100, 300} {
		random := rand.New(rand.NewPCG(3, uint64(n)))
		scattered, signal := make([]float64, n), make([]float64, n)
		for i := range scattered {
			scattered[i] = 0.5 + random.Float64()
		}
		for i := range signal {
			signal[i] = float64(4*(i+1)/n) + 0.3*random.NormFloat64()
		}
		banded(n, []float64{378.769191809, 1179.8911382}[k])
		add("valleys", shallowValleys, scattered, 0)
		add("graded", gradedChain(n), cycle(n, 1), 0)
		add("denoise", denoising(signal), cycle(n, 0), []float64{29.8844930092, 85.5893326101}[k])
	}
	return problems
}

// powellBlocks is Powell's singular function on each four variables.
func powellBlocks(r, x []float64) {
	for i := 0; i < len(x); i += 4 {
		powellSingular(r[i:], x[i:])
	}
}

// shallowValleys is the chained Rosenbrock function with walls a tenth as steep.
func shallowValleys(x []float64) (sum float64) {
	for i, next := range x[1:] {
		sum += 10*square(next-x[i]*x[i]) + square(1-x[i])
	}
	return sum
}

// gradedChain is Σ wᵢ(xᵢ + xᵢ₋₁/2)², with weights that rise geometrically from 1 towards 1000.
func gradedChain(n int) func([]float64) float64 {
	weights := make([]float64, n)
	for i := range weights {
		weights[i] = math.Pow(1000, float64(i)/float64(n))
	}
	return func(x []float64) (sum float64) {
		previous := 0.0
		for i, v := range x {
			sum += weights[i] * square(v+previous/2)
			previous = v
		}
		return sum
	}
}

// denoising is the squared distance from a signal, plus twice a smoothed total variation.
func denoising(signal []float64) func([]float64) float64 {
	return func(x []float64) (sum float64) {
		previous := x[0]
		for i, v := range x {
			sum += square(v-signal[i]) + 2*math.Sqrt(0.01+square(v-previous))
			previous = v
		}
		return sum
	}
}
