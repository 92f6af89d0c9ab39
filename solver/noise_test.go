package solver_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

func noisy(f objective, amplitude float64, seed uint64) objective {
	rng := rand.New(rand.NewPCG(seed, 3))
	return func(x vec) float64 { return f(x) + amplitude*rng.Float64() }
}

func ridge(x vec) float64 { return 10*math.Abs(x[1]-sq(x[0])) + math.Abs(1-x[0]) }

func TestNoiseKinksAndRoundingAreStatuses(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		res := v.solve(t, noisy(bowl(1, 2), 1e-6, 0), vec{5, 5}, options{})
		require.Equal(t, solver.Noisy, res.Status)
		require.Less(t, res.F, 1e-4)

		res = v.solve(t, ridge, vec{-1.2, 1}, options{MaxEvals: 1e5})
		require.True(t, res.Status == solver.Noisy || res.F < 1e-6, "%v", res)

		require.Equal(t, solver.Flat, v.solve(t, func(vec) float64 { return 3 }, vec{1, 2}, options{}).Status)
		require.Equal(t, solver.Flat, v.solve(t, func(x vec) float64 { return 1e20 + rosenbrock(x) }, vec{-1.2, 1}, options{}).Status)
		// Numbers near 1e15 are an eighth apart.
		require.False(t, v.solve(t, moved(rosenbrock, 1e15), vec{1e15 - 2, 1e15 + 3}, options{Radius: 1}).Status.Converged())
	})
}

func TestRestartsSpendTheBudgetAndGetFurther(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		once, again := 0.0, 0.0
		for seed := range uint64(5) {
			once += v.solve(t, noisy(rosenbrock, 0.1, seed), vec{-1.2, 1}, options{}).F
			res := v.solve(t, noisy(rosenbrock, 0.1, seed), vec{-1.2, 1}, options{Restarts: 1000, MaxEvals: 3000})
			require.Equal(t, 3000, res.Evals)
			require.Positive(t, res.Restarts)
			again += res.F
		}
		require.Less(t, again, once/2)
	})
}

func TestRestartsThatFindNothingKeepTheVerdict(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		res := v.solve(t, bowl(1, 2), vec{5, 5}, options{Restarts: 2})
		requireSolved(t, res, 1e-14)
		require.Equal(t, 2, res.Restarts)
		requireSolved(t, v.solve(t, bowl(1, 2), vec{5, 5}, options{Restarts: 1000, MaxEvals: 777}), 1e-14)
	})
}

// One draw can be fifty times smaller than the noise, and the check would then trust curvatures that are noise.
func TestNoiseWithinTheToleranceIsDrawnSeveralTimesAtOnePoint(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var points []vec
	noisy := func(x vec) float64 { return 1 + bowl(1, -2)(x) + 1e-6*rng.Float64() }
	practical.solve(t, trace(noisy, &points), vec{3, 3}, options{Tolerance: 1e-4})
	longest, run := 0, 0
	for k := 1; k < len(points); k++ {
		run++
		if math.Abs(points[k][0]-points[k-1][0])+math.Abs(points[k][1]-points[k-1][1]) > 1e-13 {
			run = 0
		}
		longest = max(longest, run)
	}
	require.GreaterOrEqual(t, longest, 3)
}
