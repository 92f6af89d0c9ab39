package solver_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

var marks = vec{nan, inf, 1e300, math.MaxFloat64, 1e30, 1e10}

func TestAFailingRegionBesideThePath(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		for _, mark := range marks {
			f := failing(rosenbrock, mark, func(x vec) bool { return x[0] > 1.1 || x[1] > 1.4 })
			requireSolved(t, v.solve(t, f, vec{-1.2, 1}, options{Radius: 1}), 1e-11)
			// The start is on three of the region's faces.
			f = failing(bowl(2, 2, 2), mark, func(x vec) bool { return x[0] < 1 || x[1] < 1 || x[2] > 3 })
			requireSolved(t, v.solve(t, f, vec{1, 1, 3}, options{}), 1e-11)
		}
	})
}

func TestPracticalSlidesAlongAFailingRegion(t *testing.T) {
	each(t, withBounds, func(t *testing.T, v variant) {
		island := failing(bowl(3, 0.2), nan, func(x vec) bool { return sq(x[0])+sq(x[1]) < 1 })
		requireSolved(t, v.solve(t, island, vec{-3, 0}, options{}), 1e-11)
		disc := failing(func(x vec) float64 { return x[0] + x[1] }, inf, func(x vec) bool { return sq(x[0])+sq(x[1]) > 1 })
		require.Less(t, v.solve(t, disc, vec{0.7, 0.3}, options{}).F, -1.41)
	})
}

func TestStuckAgainstAFailingRegionSaysSo(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		for _, mark := range marks[:orIfShort(len(marks), 1)] {
			f := failing(bowl(-1, 1), mark, func(x vec) bool { return x[0] < 0 })
			require.Equal(t, solver.Blocked, v.solve(t, f, vec{1, 3}, options{}).Status, "mark %g", mark)
		}
		lonely := failing(bowl(0, 0), nan, func(x vec) bool { return x[0] != 1 || x[1] != 1 })
		require.Equal(t, solver.Blocked, v.solve(t, lonely, vec{1, 1}, options{}).Status)
	})
}

func TestScatteredFailures(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		for seed, mark := range marks[:4] {
			rng := rand.New(rand.NewPCG(uint64(seed), 2))
			f := failing(rosenbrock, mark, func(vec) bool { return rng.Float64() < 0.2 })
			require.Less(t, v.solve(t, f, repeat(3, 0.5), options{}).F, 1e-11)
		}
	})
}

func TestAFailureAtTheStartBeginsASearch(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		for _, mark := range marks {
			requireSolved(t, v.solve(t, failing(bowl(1, 1), mark, func(x vec) bool { return x[0] < 0.05 }), vec{0, 1}, options{}), 1e-12)
		}
		logs := func(x vec) float64 { return x[0] - math.Log(x[0]) + x[1] - math.Log(x[1]) }
		requireSolved(t, v.solve(t, logs, vec{-0.5, -1}, options{}), 2+1e-11)
	})
}

func TestNoFiniteValueIsAnError(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		for _, mark := range (vec{nan, inf, 1e260}) {
			for _, budget := range []int{0, 1} {
				res, err := solver.Minimize(context.Background(), func(vec) float64 { return mark }, vec{1, 2}, v.apply(options{MaxEvals: budget}, 2))
				require.ErrorIs(t, err, solver.ErrNoFiniteValue)
				require.Equal(t, solver.NoFiniteValue, res.Status)
				require.Equal(t, vec{1, 2}, res.X)
				require.Less(t, res.Evals, 50, "the search is short")
			}
		}
	})
}

func TestUnboundedObjectives(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		for name, f := range map[string]objective{
			"slope":       func(x vec) float64 { return x[0] + x[1] },
			"trough":      func(x vec) float64 { return sq(x[1]) - 2*x[0] },
			"saddle":      func(x vec) float64 { return sq(x[1]) - sq(x[0]) },
			"exponential": func(x vec) float64 { return sq(x[1]) - math.Exp(x[0]) },
			"pit":         failing(bowl(5, 5), -inf, func(x vec) bool { return x[0] > 3 }),
		} {
			require.Equal(t, solver.Unbounded, v.solve(t, f, vec{1, 1}, options{}).Status, name)
		}
	})
}

func TestAnObjectiveMayOverwriteXAndSolve(t *testing.T) {
	inner := func(x vec) float64 {
		defer clear(x)
		return solve(t, func(y vec) float64 { return sq(y[0]-x[0]) + sq(y[0]-2) }, vec{0}, options{}).F
	}
	res := solve(t, inner, vec{5}, options{FinalRadius: 1e-6})
	require.InDelta(t, 2, res.X[0], 1e-5)
}

func TestAPanicLeavesTheSolverWhole(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		s, calls, lowest := newSolver(t, vec{-1.2, 1}, v.apply(options{}, 2)), 0, inf
		require.Panics(t, func() {
			finish(t, s, func(x vec) float64 {
				if calls++; calls == 30 {
					clear(x)
					panic("the simulation crashed")
				}
				lowest = min(lowest, rosenbrock(x))
				return rosenbrock(x)
			})
		})
		require.Equal(t, lowest, s.Result().F)
		require.Equal(t, lowest, rosenbrock(s.Result().X))
		require.Equal(t, v.solve(t, rosenbrock, vec{-1.2, 1}, options{}), finish(t, s, rosenbrock))
	})
}
