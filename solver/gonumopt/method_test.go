package gonumopt

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/optimize/functions"

	"github.com/matro-go/matro/solver"
)

var valley = functions.ExtendedRosenbrock{}.Func

func start(n int) []float64 { return slices.Repeat([]float64{-1.2, 1}, n)[:n] }

// tally watches an objective.
type tally struct {
	sync.Mutex
	calls  int
	lowest float64
}

func watch(f func([]float64) float64) (optimize.Problem, *tally) {
	seen := &tally{lowest: math.Inf(1)}
	return optimize.Problem{Func: func(x []float64) float64 {
		seen.Lock()
		defer seen.Unlock()
		v := f(x)
		if seen.calls++; v < seen.lowest {
			seen.lowest = v
		}
		return v
	}}, seen
}

// requireSameRun compares a run through gonum with one of solver.Minimize.
func requireSameRun(t *testing.T, f func([]float64) float64, x0 []float64, opt solver.Options) *optimize.Result {
	t.Helper()
	want, err := solver.Minimize(context.Background(), f, x0, opt)
	require.NoError(t, err)
	settings, m := &optimize.Settings{Concurrent: opt.Workers}, &Method{Options: opt}
	m.Options.Workers = 0
	got, err := optimize.Minimize(optimize.Problem{Func: f}, x0, settings, m)
	require.NoError(t, err)
	require.Equal(t, statuses[want.Status], got.Status)
	require.Equal(t, want.Evals, got.FuncEvaluations)
	require.Equal(t, optimize.Location{X: want.X, F: want.F}, got.Location)
	require.Equal(t, want.Gradient, m.Result().Gradient)
	return got
}

func TestRunsAreThoseOfTheSolver(t *testing.T) {
	for _, method := range []solver.Method{solver.Practical, solver.Quick, solver.Paper} {
		for _, workers := range []int{0, 3, 16} {
			got := requireSameRun(t, valley, start(4), solver.Options{Method: method, Workers: workers})
			assert.Equal(t, optimize.MethodConverge, got.Status)
		}
	}
}

func TestDefaultConvergerEndsNoRun(t *testing.T) {
	tiny := func(x []float64) float64 { return 1e-20 * valley(x) }
	got := requireSameRun(t, tiny, []float64{-30, 900}, solver.Options{Restarts: 50, MaxEvals: 5000})
	assert.Greater(t, got.FuncEvaluations, 3*3*defaultPatience, "the run must outlast the converger")
	assert.InDeltaSlice(t, []float64{1, 1}, got.X, 1e-4)

	failsAtFirst := func(x []float64) float64 {
		if x[0] == -1.2 {
			return math.NaN()
		}
		return valley(x)
	}
	got = requireSameRun(t, failsAtFirst, start(2), solver.Options{Restarts: 50})
	assert.Greater(t, got.FuncEvaluations, 3*defaultPatience)
}

func TestEndings(t *testing.T) {
	target := 1.0
	for _, c := range []struct {
		f     func([]float64) float64
		opt   solver.Options
		want  string
		early bool
	}{
		{valley, solver.Options{Target: &target}, "FunctionThreshold", false},
		{valley, solver.Options{MaxEvals: 20}, "FunctionEvaluationLimit", true},
		{valley, solver.Options{Callback: func(solver.Iteration) bool { return true }}, solver.Stopped.String(), true},
		{func([]float64) float64 { return 3 }, solver.Options{}, solver.Flat.String(), true},
		{func(x []float64) float64 { return x[0] + x[1] }, solver.Options{}, solver.Unbounded.String(), true},
	} {
		got := requireSameRun(t, c.f, start(2), c.opt).Status
		assert.Equal(t, c.want, got.String())
		assert.Equal(t, c.early, got.Early(), c.want)
		assert.Equal(t, c.early, got.Err() != nil, c.want)
	}
}

func TestOnlyConvergenceLooksLikeSuccess(t *testing.T) {
	for s := range solver.Status(32) {
		got, err := translate(s, 0, nil)
		assert.Equal(t, !s.Converged(), got.Early(), s)
		if got == optimize.Failure {
			assert.ErrorContains(t, err, s.String())
		} else {
			assert.NoError(t, err)
		}
	}
}

func TestValuesThatAreNotFinite(t *testing.T) {
	got, err := optimize.Minimize(optimize.Problem{Func: func([]float64) float64 { return math.NaN() }}, start(2), nil, &Method{})
	require.ErrorIs(t, err, solver.ErrNoFiniteValue)
	assert.Equal(t, optimize.Failure, got.Status)
	assert.Equal(t, optimize.Location{X: start(2), F: math.Inf(1)}, got.Location)

	pit := func(x []float64) float64 { return math.Log(max(0, x[0]+2)) }
	got, err = optimize.Minimize(optimize.Problem{Func: pit}, start(1), nil, &Method{})
	require.NoError(t, err)
	assert.Equal(t, optimize.FunctionNegativeInfinity, got.Status)
	assert.Equal(t, []float64{math.Inf(-1), math.Inf(-1)}, []float64{got.F, pit(got.X)})
}

func TestLinearConstraintsHold(t *testing.T) {
	method := &Method{Options: solver.Options{Linear: []solver.Linear{{Coefficients: []float64{1, 1}, Lower: 1, Upper: 1}}}}
	bowl := func(x []float64) float64 { return x[0]*x[0] + 3*x[1]*x[1] }
	got, err := optimize.Minimize(optimize.Problem{Func: bowl}, []float64{0, 0}, nil, method)
	require.NoError(t, err)
	assert.Equal(t, optimize.MethodConverge, got.Status)
	assert.InDeltaSlice(t, []float64{0.75, 0.25}, got.X, 1e-6)
}

func TestBadOptionsAreErrors(t *testing.T) {
	for want, opt := range map[string]solver.Options{
		"Radius is -1":            {Radius: -1},
		"the length of Lower is ": {Lower: []float64{0}},
		"Workers is -1":           {Workers: -1},
		"Workers is 5000":         {Workers: 5000},
		"Residuals is 3":          {Residuals: 3},
		"Constraints is 1":        {Constraints: []solver.Range{{}}},
	} {
		p, seen := watch(valley)
		got, err := optimize.Minimize(p, start(2), &optimize.Settings{Concurrent: 2}, &Method{Options: opt})
		assert.ErrorContains(t, err, want)
		assert.Equal(t, optimize.Failure, got.Status)
		assert.Zero(t, seen.calls)
	}
	assert.PanicsWithValue(t, "gonumopt: Settings.Concurrent is -1, must be at least 0", func() {
		_, _ = optimize.Minimize(optimize.Problem{Func: valley}, start(2), &optimize.Settings{Concurrent: -1}, &Method{})
	})
}

func TestInitValues(t *testing.T) {
	for _, c := range []struct {
		opt   solver.Options
		saved int
	}{{solver.Options{}, 1}, {solver.Options{Lower: []float64{0, 0}}, 0}} {
		want := requireSameRun(t, valley, start(2), c.opt)
		known := &optimize.Location{F: valley(start(2)), Gradient: make([]float64, 2), Hessian: mat.NewSymDense(2, nil)}
		settings := &optimize.Settings{InitValues: known, GradientThreshold: 1}
		got, err := optimize.Minimize(optimize.Problem{Func: valley}, start(2), settings, &Method{Options: c.opt})
		require.NoError(t, err)
		assert.Equal(t, want.Location, got.Location)
		assert.Equal(t, want.FuncEvaluations-c.saved, got.FuncEvaluations)
	}
}

func TestDerivativesAreNotCalled(t *testing.T) {
	p := optimize.Problem{Func: valley, Grad: func(_, _ []float64) {}, Hess: func(*mat.SymDense, []float64) {}}
	got, err := optimize.Minimize(p, start(2), nil, &Method{})
	require.NoError(t, err)
	assert.Zero(t, got.GradEvaluations+got.HessEvaluations)
}

func TestMethodServesManyRuns(t *testing.T) {
	m, p := &Method{}, optimize.Problem{Func: valley}
	first, err := optimize.Minimize(p, start(2), nil, m)
	require.NoError(t, err)
	kept := m.Result()

	_, err = optimize.Minimize(p, []float64{math.NaN()}, nil, m)
	assert.ErrorContains(t, err, "x0[0] is NaN")
	assert.Zero(t, m.Result())

	_, err = optimize.Minimize(p, start(5), &optimize.Settings{FuncEvaluations: 9, Concurrent: 4}, m)
	status, own := m.Status()
	assert.NoError(t, errors.Join(err, own))
	assert.Equal(t, optimize.NotTerminated, status)

	again, err := optimize.Minimize(p, start(2), nil, m)
	require.NoError(t, err)
	assert.Equal(t, first.Location, again.Location)
	assert.Equal(t, first.MajorIterations, again.MajorIterations)
	assert.Equal(t, first.X, kept.X)
	assert.Zero(t, m.Options)
}
