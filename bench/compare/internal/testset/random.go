package testset

import (
	"math/rand/v2"
	"slices"

	"github.com/matro-go/matro/bench"
)

// Random is a problem whose solver sees only draws. F is their exact mean.
type Random struct {
	Problem
	Draw func(x []float64, rng *rand.Rand) float64
}

// Additive returns 20 test problems, with a Gaussian noise of the given share of f(x₀) − f*.
func Additive(level float64) (problems []Random) {
	for _, p := range noiseless() {
		deviation := level * (p.F(p.X0) - p.Best)
		draw := func(x vector, rng *rand.Rand) float64 { return p.F(x) + deviation*rng.NormFloat64() }
		problems = append(problems, Random{p, draw})
	}
	return problems
}

// Multiplicative returns the same problems, with a Gaussian noise of the given share of f.
func Multiplicative(level float64) (problems []Random) {
	for _, p := range noiseless() {
		draw := func(x vector, rng *rand.Rand) float64 { return p.F(x) * (1 + level*rng.NormFloat64()) }
		problems = append(problems, Random{p, draw})
	}
	return problems
}

func noiseless() []Problem {
	return Named(slices.Concat(Sums(bench.MoreWild()), Boxed(), Sums(bench.Large())),
		"linear-full", "rosenbrock", "helical", "powell", "bard", "kowalik", "watson-6", "box", "jennrich", "brown-dennis",
		"chebyquad-6", "brown-linear", "osborne2", "bdqrtic-8", "cube-5", "heart",
		"freudenstein-boxed", "watson-9-boxed", "bdqrtic-20", "powell-singular-20")
}

// Gap returns the mean's excess over f* at x, as a share of that at the start. It is
// held between 1e-9 and 1, and is 1 where f fails.
func (p Random) Gap(x []float64) float64 {
	gap := (p.F(x) - p.Best) / (p.F(p.X0) - p.Best)
	if !(gap < 1) {
		return 1
	}
	return max(gap, 1e-9)
}
