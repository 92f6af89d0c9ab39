// Package testfunc holds objectives that the tests of several packages share.
package testfunc

import (
	"math"
	"math/rand/v2"
)

type vec = []float64

// Square returns v².
func Square(v float64) float64 { return v * v }

// Rosenbrock is the chained Rosenbrock function.
func Rosenbrock(x vec) (f float64) {
	for i := 1; i < len(x); i++ {
		f += 100*Square(x[i]-Square(x[i-1])) + Square(1-x[i-1])
	}
	return f
}

// Rotated returns a quadratic with its minimum 0 at the origin, random
// eigenvectors, and eigenvalues spaced geometrically from 2 to 2·condition.
func Rotated(n int, condition float64, seed uint64) func(x vec) float64 {
	rng := rand.New(rand.NewPCG(seed, 0))
	dot := func(a, b vec) (sum float64) {
		for i := range a {
			sum += a[i] * b[i]
		}
		return sum
	}
	axes, weights := make([]vec, n), make(vec, n)
	for k := range axes {
		v := make(vec, n)
		for i := range v {
			v[i] = rng.NormFloat64()
		}
		for _, u := range axes[:k] {
			c := dot(u, v) / dot(u, u)
			for i := range v {
				v[i] -= c * u[i]
			}
		}
		axes[k], weights[k] = v, math.Pow(condition, float64(k)/float64(n-1))/dot(v, v)
	}
	return func(x vec) (f float64) {
		for k, v := range axes {
			f += weights[k] * Square(dot(v, x))
		}
		return f
	}
}

// Repeat returns n numbers that cycle through values.
func Repeat(n int, values ...float64) vec {
	x := make(vec, n)
	for i := range x {
		x[i] = values[i%len(values)]
	}
	return x
}
