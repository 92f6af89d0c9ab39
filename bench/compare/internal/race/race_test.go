package race

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/solver"
)

var (
	differencing = map[string]Solver{"L-BFGS-B": LBFGSB, "L-BFGS": LBFGS, "SLSQP": SLSQP, "BFGS": GonumBFGS}
	sampling     = map[string]Solver{
		"NEWUOA": NEWUOA, "Nelder–Mead": NelderMead, "Practical": Matro(solver.Options{}), "Quick": Matro(solver.Options{Method: solver.Quick}),
	}
)

func forEachSolver(t *testing.T, test func(*testing.T, Solver)) {
	for _, solvers := range []map[string]Solver{differencing, sampling} {
		for name, s := range solvers {
			t.Run(name, func(t *testing.T) { test(t, s) })
		}
	}
}

func TestRunsStopAtTheTargetAndReplayWithoutF(t *testing.T) {
	forEachSolver(t, func(t *testing.T, s Solver) {
		p, calls := bench.Rosenbrock(2), 0
		f := p.F
		p.F = func(x []float64) float64 { calls++; return f(x) }
		r, err := s.Run(p, 1e-6)
		require.NoError(t, err)
		assert.InDelta(t, 24.2, r.Lowest[0], 1e-12)
		assert.InDeltaSlice(t, []float64{1, 1}, r.X, 1e-2)

		seconds, err := r.OwnTime()
		require.NoError(t, err)
		assert.Positive(t, seconds)
		assert.Equal(t, r.EvalsTo(1e-6), calls)

		r.tape[1] *= 2
		r.tape[2] /= 4
		_, err = r.OwnTime()
		assert.ErrorIs(t, err, errStrayed)
	})
}

func TestRunsStopAtTheLimit(t *testing.T) {
	forEachSolver(t, func(t *testing.T, s Solver) {
		for limit := 1; limit < 20; limit++ {
			j, calls := &job{Problem: bench.Rosenbrock(4), target: math.Inf(-1), limit: limit, runs: 2}, 0
			f := j.F
			j.F = func(x []float64) float64 { calls++; return f(x) }
			ending, err := s(j)
			require.NoError(t, err)
			assert.Equal(t, solver.BudgetSpent.String(), ending)
			assert.Equal(t, 2*limit, calls)
		}
	})
}

func TestDifferencesAreAlikeAndRepeatNoPoint(t *testing.T) {
	for name, s := range differencing {
		var points [][2]float64
		p := bench.Rosenbrock(2)
		f := p.F
		p.X0, p.F = []float64{-4, 0.5}, func(x []float64) float64 { points = append(points, [2]float64(x)); return f(x) }
		_, err := s.Run(p, 1e-3)
		require.NoError(t, err)
		assert.Equal(t, [][2]float64{{-4, 0.5}, {-4 + 0x1p-24, 0.5}, {-4, 0.5 + 0x1p-26}}, points[:3], name)
		for k := range points[1:] {
			assert.NotEqual(t, points[k], points[k+1], name)
		}
	}
}

func TestRefusalIsAnError(t *testing.T) {
	_, err := native(1000).Run(bench.Rosenbrock(2), 0)
	assert.ErrorContains(t, err, "INVALID_ARGS")
}
