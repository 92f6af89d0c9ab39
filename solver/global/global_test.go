package global

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/solver"
)

func TestFindsTheLowestOfManyMinima(t *testing.T) {
	inEachMode(t, cube(5, 5, 6000), func(t *testing.T, opt Options) {
		res, tr := minimize(t, rastrigin, nil, opt)
		assert.Equal(t, solver.Converged, res.Best.Status)
		assert.InDeltaSlice(t, []float64{1, 1, 1, 1, 1}, res.Best.X, 1e-6)
		assert.Equal(t, slices.Min(tr.values), res.Best.F)
		assert.Equal(t, res.Evals, res.Best.Evals)
		assert.NotNil(t, res.Best.Hessian)
		assert.Greater(t, res.Starts, 10)
	})
}

func TestMinimaAreDistinctAndAccurate(t *testing.T) {
	inEachMode(t, cube(2, 3, 6000), func(t *testing.T, opt Options) {
		res, _ := minimize(t, camel, nil, opt)
		require.Contains(t, []int{4, 5, 6}, len(res.Minima), "starts favour low ground, and may miss the highest pair")
		visits := 0
		for k, m := range res.Minima {
			assert.InDelta(t, camelMinima[k/2], m.F, 1e-9)
			assert.Equal(t, camel(m.X), m.F)
			visits += m.Visits
		}
		assert.Equal(t, res.Best.F, res.Minima[0].F)
		assert.LessOrEqual(t, visits, res.Starts)
		assert.Greater(t, visits, res.Starts*8/10)
	})
}

func TestAPlateauIsListedOnlyAsTheBest(t *testing.T) {
	well := func(x []float64) float64 { return min(bowl(x), 2) }
	res, _ := minimize(t, well, nil, cube(2, 5, 0))
	require.Len(t, res.Minima, 1)
	assert.InDelta(t, 1, res.Minima[0].F, 1e-12)

	res, _ = minimize(t, func([]float64) float64 { return 7 }, nil, cube(2, 5, 0))
	assert.Equal(t, solver.Flat, res.Best.Status)
	assert.NotEmpty(t, res.Minima)
}

func TestStartIsTriedFirstAndExactly(t *testing.T) {
	opt := Options{MaxEvals: 100, Local: solver.Options{Lower: []float64{-0.7, 1e-3}, Upper: []float64{3.1, 1e3}}}
	res, tr := minimize(t, bowl, []float64{0.1, 0.3}, opt)
	assert.Equal(t, []float64{0.1, 0.3}, tr.points[0])
	assert.False(t, res.Best.Projected)

	res, tr = minimize(t, bowl, []float64{4, -1}, opt)
	assert.Equal(t, []float64{3.1, 1e-3}, tr.points[0])
	assert.True(t, res.Best.Projected)
}

func TestBudgetHolds(t *testing.T) {
	inEachMode(t, cube(2, 5, 0), func(t *testing.T, opt Options) {
		for _, opt.MaxEvals = range []int{1, 2, 3, 5, 8, 20, 50, 151, 302, 303, 304, 305, 1000} {
			res, tr := minimize(t, rastrigin, nil, opt)
			assert.LessOrEqual(t, res.Evals, opt.MaxEvals)
			assert.GreaterOrEqual(t, res.Evals, opt.MaxEvals*4/5)
			assert.Equal(t, slices.Min(tr.values), res.Best.F)
			assert.Equal(t, rastrigin(res.Best.X), res.Best.F)
			if opt.MaxEvals <= 8 {
				assert.Equal(t, solver.BudgetSpent, res.Best.Status)
				assert.Empty(t, res.Minima, "no run could check one")
			}
		}
	})
}

func TestEndsByItsRuleWithoutABudget(t *testing.T) {
	res, _ := minimize(t, bowl, nil, cube(2, 5, 0))
	assert.InDelta(t, 1600, res.Evals, 100, "500(n+1), and the final run")

	for winsAt, want := range map[int]int{1000: 3000, 9000: 1500} {
		calls := 0
		sinking := func(x []float64) float64 {
			calls++
			if calls > winsAt {
				return bowl([]float64{-x[0], x[1]}) - 1e3
			}
			return bowl(x)
		}
		res, _ = minimize(t, sinking, nil, cube(2, 5, 0))
		assert.InDelta(t, want+200, res.Evals, 200)
	}

	calls := 0.0
	res, _ = minimize(t, func(x []float64) float64 { calls++; return bowl(x) - calls }, nil, cube(2, 5, 0))
	assert.InDelta(t, 14700, res.Evals, 300, "5000(n+1), less the unused reserve")
}

func TestSeedRepeatsASearch(t *testing.T) {
	inEachMode(t, cube(3, 5, 1500), func(t *testing.T, opt Options) {
		first, _ := minimize(t, rastrigin, nil, opt)
		again, _ := minimize(t, rastrigin, nil, opt)
		assert.Equal(t, first, again)
		opt.Seed++
		other, _ := minimize(t, rastrigin, nil, opt)
		assert.NotEqual(t, first.Minima, other.Minima)
	})
}

func TestFailingRegionsArePassedOver(t *testing.T) {
	for _, failure := range []float64{math.NaN(), math.Inf(1), 1e300} {
		island := func(x []float64) float64 {
			if x[0] < 0 || x[1] < 0 || x[0]+x[1] > 4 {
				return failure
			}
			return rastrigin(x)
		}
		inEachMode(t, cube(2, 5, 2000), func(t *testing.T, opt Options) {
			res, _ := minimize(t, island, []float64{-4, -4}, opt)
			assert.InDelta(t, 0, res.Best.F, 1e-9)
		})
	}
}

func TestNoFiniteValue(t *testing.T) {
	res, err := Minimize(t.Context(), func([]float64) float64 { return math.NaN() }, []float64{1, 2}, cube(2, 5, 1000))
	assert.ErrorIs(t, err, solver.ErrNoFiniteValue)
	assert.Equal(t, solver.NoFiniteValue, res.Best.Status)
	assert.Equal(t, []float64{1, 2}, res.Best.X)
	assert.Empty(t, res.Minima)
	assert.Greater(t, res.Starts, 30, "a random start that fails is dropped at once")
}

func TestDivergenceEndsTheSearch(t *testing.T) {
	pit := func(x []float64) float64 { return math.Log(max(0, 4-x[0])) }
	res, tr := minimize(t, pit, []float64{0}, cube(1, 5, 1000))
	assert.Equal(t, solver.Unbounded, res.Best.Status)
	assert.Equal(t, res.Evals-1, slices.Index(tr.values, math.Inf(-1)))
}

func TestValueThatDoesNotRepeatIsKept(t *testing.T) {
	calls := 0
	once := func([]float64) float64 {
		calls++
		if calls > 1 {
			return math.NaN()
		}
		return 3
	}
	res, _ := minimize(t, once, nil, cube(1, 5, 300))
	assert.Equal(t, 3.0, res.Best.F)
	assert.Equal(t, solver.Noisy, res.Best.Status)
}

func TestWideRangesAreSearchedByTheirLogarithm(t *testing.T) {
	narrow := func(x []float64) float64 { return rastrigin([]float64{math.Log10(x[0]) + 8, math.Log10(x[1])}) }
	opt := Options{MaxEvals: 3000, Local: solver.Options{Lower: []float64{1e-10, 1e-3}, Upper: []float64{1, 1e6}}}
	res, _ := minimize(t, narrow, nil, opt)
	assert.InEpsilonSlice(t, []float64{1e-7, 10}, res.Best.X, 1e-6)
}

func TestMinimumOnABoundLiesExactlyOnIt(t *testing.T) {
	opt := Options{Local: solver.Options{Lower: []float64{0.1, 3e-4, 3e-4}, Upper: []float64{0.7, 7, 7}}}
	res, _ := minimize(t, func(x []float64) float64 { return x[1] - x[0] - x[2] }, nil, opt)
	assert.Equal(t, []float64{0.7, 3e-4, 7}, res.Best.X)
}

func TestFixedVariablesStayFixed(t *testing.T) {
	opt := Options{Local: solver.Options{Lower: []float64{-5, 2, -5}, Upper: []float64{5, 2, 5}, Points: 10}}
	res, _ := minimize(t, rastrigin, nil, opt)
	assert.InDeltaSlice(t, []float64{1, 2, 1}, res.Best.X, 1e-6)

	opt.Local.Upper = opt.Local.Lower
	res, _ = minimize(t, bowl, nil, opt)
	assert.Equal(t, 1, res.Evals)
	assert.Equal(t, []Minimum{{X: []float64{-5, 2, -5}, F: 74, Visits: 1}}, res.Minima)
}

func TestLinearConstraintsAreNeverLeft(t *testing.T) {
	opt := Options{MaxEvals: 4000, Local: solver.Options{Lower: []float64{1e-3, -5, 2}, Upper: []float64{5, 5, 2}}}
	opt.Local.Linear = []solver.Linear{{Coefficients: []float64{1, 1, 1}, Lower: 6, Upper: 6}}
	inEachMode(t, opt, func(t *testing.T, opt Options) {
		res, tr := minimize(t, rastrigin, nil, opt)
		assert.InDeltaSlice(t, []float64{2, 2, 2}, res.Best.X, 1e-6)
		for _, x := range tr.points {
			require.InDelta(t, 6, x[0]+x[1]+x[2], 1e-12)
		}
	})
}

func TestConstraintsInAnyUnit(t *testing.T) {
	for _, unit := range []float64{1, 1e-12} {
		opt := cube(2, 5, 4000)
		opt.Local.Constraints = []solver.Range{{Lower: 8 * unit, Upper: 8 * unit}}
		onCircle := func(x []float64, v *solver.Values) {
			v.F, v.Constraints[0] = rastrigin(x), unit*(x[0]*x[0]+x[1]*x[1])
		}
		inEachMode(t, opt, func(t *testing.T, opt Options) {
			res, err := Solve(t.Context(), onCircle, nil, opt)
			require.NoError(t, err)
			assert.InDeltaSlice(t, []float64{2, 2}, res.Best.X, 1e-5)
			assert.Greater(t, len(res.Minima), 2)
			for _, m := range res.Minima {
				assert.InDelta(t, 8, m.X[0]*m.X[0]+m.X[1]*m.X[1], 1e-7)
			}
		})
	}
}

func TestInfeasibleProblemGivesTheLeastViolation(t *testing.T) {
	opt := cube(2, 5, 4000)
	opt.Local.Constraints = []solver.Range{{Lower: math.Inf(-1), Upper: -1}}
	res, err := Solve(t.Context(), func(x []float64, v *solver.Values) { v.Constraints[0] = rastrigin(x) }, nil, opt)
	require.NoError(t, err)
	assert.Equal(t, solver.Infeasible, res.Best.Status)
	assert.InDelta(t, 1, res.Best.Violation, 1e-6)
	assert.Empty(t, res.Minima)
}

func TestMemoryDoesNotGrowWithTheBudget(t *testing.T) {
	opt := cube(6, 20, 300_000)
	opt.Local.Method = solver.Quick
	var live []uint64
	opt.Local.Callback = func(it solver.Iteration) bool {
		if it.Evals >= 50_000+200_000*len(live) {
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			live = append(live, stats.HeapAlloc)
		}
		return false
	}
	_, err := Minimize(t.Context(), rastrigin, nil, opt)
	require.NoError(t, err)
	require.Len(t, live, 2)
	assert.Less(t, live[1], live[0]+32<<10)
}

// BenchmarkOwnTime replays a search's values, so that it times the search alone.
func BenchmarkOwnTime(b *testing.B) {
	for _, n := range []int{2, 6, 12} {
		opt := cube(n, 5, 2000*(n+1))
		b.Run(fmt.Sprint("bowl/n=", n), replay(bowl, opt))
		b.Run(fmt.Sprint("rastrigin/n=", n), replay(rastrigin, opt))
		b.Run(fmt.Sprint("valley/n=", n), replay(valley, opt))
		opt.Local.Lower = slices.Repeat([]float64{1e-3}, n)
		b.Run(fmt.Sprint("logarithmic/n=", n), replay(rastrigin, opt))
	}
}

func replay(f func([]float64) float64, opt Options) func(*testing.B) {
	return func(b *testing.B) {
		tr := new(trace)
		opt.Local.Method = solver.Quick
		_, err := Minimize(context.Background(), tr.watch(f), nil, opt)
		require.NoError(b, err)
		tr.points = nil
		for b.Loop() {
			k := -1
			_, err = Minimize(context.Background(), func([]float64) float64 { k++; return tr.values[k] }, nil, opt)
			require.NoError(b, err)
		}
		b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(tr.values)), "ns/eval")
	}
}
