package race

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/testset"
	"github.com/matro-go/matro/solver"
)

var (
	differencing = map[string]Solver{"L-BFGS-B": LBFGSB, "L-BFGS": LBFGS, "SLSQP": SLSQP, "BFGS": GonumBFGS}
	sampling     = map[string]Solver{
		"NEWUOA": NEWUOA, "Nelder–Mead": NelderMead, "Practical": Matro(solver.Options{}), "Quick": Matro(solver.Options{Method: solver.Quick}),
	}
)

func rosenbrock(n int) testset.Problem { return testset.Sum(bench.Rosenbrock(n)) }

func forEachSolver(t *testing.T, test func(*testing.T, Solver)) {
	for _, solvers := range []map[string]Solver{differencing, sampling} {
		for name, s := range solvers {
			t.Run(name, func(t *testing.T) { test(t, s) })
		}
	}
}

func TestRunsStopAtTheTargetAndReplayWithoutF(t *testing.T) {
	forEachSolver(t, func(t *testing.T, s Solver) {
		p, calls := rosenbrock(2), 0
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
			j, calls := &job{Problem: rosenbrock(4), target: math.Inf(-1), limit: limit, runs: 2}, 0
			j.evaluate = func(x []float64) []float64 { calls++; return []float64{j.F(x)} }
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
		p := rosenbrock(2)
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
	_, err := native(1000).Run(rosenbrock(2), 0)
	assert.ErrorContains(t, err, "INVALID_ARGS")
	for _, s := range []Solver{LBFGSB, BOBYQA} {
		_, err = s.Whole(testset.Linear()[0])
		assert.ErrorContains(t, err, "INVALID_ARGS")
	}
	_, err = Lmdif.Whole(rosenbrock(2))
	assert.ErrorIs(t, err, errWrongKind)
	_, err = SLSQP.Whole(testset.Spectrum(2, 20, 0))
	assert.ErrorIs(t, err, errWrongKind)
}

// ours has both methods, one-shot and reused.
func ours() map[string]Solver {
	quick := solver.Options{Method: solver.Quick}
	return map[string]Solver{
		"Practical": Matro(solver.Options{}), "Practical, reused": Reused(solver.Options{}),
		"Quick": Matro(quick), "Quick, reused": Reused(quick),
	}
}

// solveAndReplay requires a whole run that solves p at tolerance τ, and that repeats from its tape.
func solveAndReplay(t *testing.T, name string, s Solver, p testset.Problem, tau float64) Run {
	r, err := s.Whole(p)
	require.NoError(t, err, "%s on %s", name, p.Name)
	require.Positive(t, r.Needed(tau), "%s on %s", name, p.Name)
	twice := r.replay()
	twice.runs = 2
	require.NoError(t, r.repeat(twice), "%s on %s", name, p.Name)
	return r
}

func TestConstrainedRunsSolveAndReplay(t *testing.T) {
	solvers := ours()
	solvers["SLSQP"], solvers["COBYLA"] = SLSQP, COBYLA
	for _, p := range testset.Named(append(testset.Linear(), testset.Nonlinear()...), "hs7", "hs37", "hs71", "hs113") {
		for name, s := range solvers {
			solveAndReplay(t, name, s.ToRadius(1e-8), p, 1e-5)
		}
	}
}

func TestALowButInfeasibleStartSolvesNothing(t *testing.T) {
	p := testset.Named(testset.Nonlinear(), "hs10")[0]
	r := solveAndReplay(t, "SLSQP", SLSQP, p, 1e-7)
	assert.Equal(t, 1, r.EvalsTo(p.Best))
	assert.Greater(t, r.Needed(1e-1), 3)
}

func TestFitsAgreeAndReplay(t *testing.T) {
	for _, p := range []testset.Problem{testset.Spectrum(2, 20, 0), testset.Spectrum(9, 100, 1)} {
		want := solveAndReplay(t, "lmdif", Lmdif, p, 0).F()
		for name, s := range ours() {
			r := solveAndReplay(t, name, s.AtDefaults(), p, 0)
			assert.InEpsilon(t, want, r.Result.F, 1e-7, name)
			assert.Equal(t, r.Result.Evals, r.Evals(), name)
		}
	}
}

func TestPeersKeepToTheBoundsAndStopSoonerAtTheirDefaults(t *testing.T) {
	p := testset.Named(testset.Boxed(), "kowalik-boxed")[0]
	f := p.F
	p.F = func(x []float64) float64 {
		assert.Zero(t, p.Violation(x))
		return f(x)
	}
	for name, s := range map[string]Solver{"L-BFGS-B": LBFGSB, "SLSQP": SLSQP, "BOBYQA": BOBYQA} {
		tightest := solveAndReplay(t, name, s, p, 1e-7)
		assert.Less(t, solveAndReplay(t, name, s.AtDefaults(), p, 1e-1).Evals(), tightest.Evals(), name)
	}
}

func TestMatroAtDefaultsHasNoRadius(t *testing.T) {
	j := job{Problem: rosenbrock(2), target: math.Inf(-1), limit: 9, finalRadius: 1e-4}
	assert.Equal(t, solver.Options{MaxEvals: 9, Radius: 1, FinalRadius: 1e-4}, j.options(solver.Options{}))
	j.defaults = true
	assert.Equal(t, solver.Options{MaxEvals: 9}, j.options(solver.Options{}))
}
