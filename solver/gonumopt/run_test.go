package gonumopt

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/optimize"

	"github.com/matro-go/matro/solver"
)

type recorder func(*optimize.Location, optimize.Operation, *optimize.Stats) error

func (recorder) Init() error { return nil }

func (r recorder) Record(at *optimize.Location, op optimize.Operation, stats *optimize.Stats) error {
	return r(at, op, stats)
}

// requireNoGoroutines waits for those of gonum, one of which runs the method, to end.
func requireNoGoroutines(t *testing.T) {
	t.Helper()
	stacks := make([]byte, 1<<20)
	require.Eventually(t, func() bool {
		return !strings.Contains(string(stacks[:runtime.Stack(stacks, true)]), "created by gonum.org")
	}, 10*time.Second, time.Millisecond)
}

// Each way in which gonum can end a run, at each of its first steps.
func TestNoEndingLosesAValue(t *testing.T) {
	errStop := errors.New("stop")
	for _, workers := range []int{1, 2, 5} {
		for limit := 1; limit <= 30; limit++ {
			left := limit
			countDown := func() error {
				if left--; left < 0 {
					return errStop
				}
				return nil
			}
			for _, c := range []struct {
				settings optimize.Settings
				status   func() (optimize.Status, error)
				want     optimize.Status
				err      error
			}{
				{settings: optimize.Settings{FuncEvaluations: limit}, want: optimize.FunctionEvaluationLimit},
				{settings: optimize.Settings{MajorIterations: limit}, want: optimize.IterationLimit},
				{settings: optimize.Settings{Converger: &optimize.FunctionConverge{Absolute: 1e9, Iterations: limit}}, want: optimize.FunctionConvergence},
				{status: func() (optimize.Status, error) { return optimize.NotTerminated, countDown() }, err: errStop},
				{settings: optimize.Settings{Recorder: recorder(func(*optimize.Location, optimize.Operation, *optimize.Stats) error {
					return countDown()
				})}, want: optimize.Failure, err: errStop},
			} {
				p, seen := watch(valley)
				left, p.Status, c.settings.Concurrent = limit, c.status, workers
				m := &Method{Options: solver.Options{Method: solver.Quick}}
				got, err := optimize.Minimize(p, start(6), &c.settings, m)
				require.Equal(t, c.err, err)
				require.Equal(t, c.want, got.Status)
				require.Equal(t, []float64{seen.lowest, seen.lowest}, []float64{got.F, valley(got.X)})
				require.Equal(t, []int{seen.calls, seen.calls}, []int{got.FuncEvaluations, m.Result().Evals})
				switch c.want {
				case optimize.FunctionEvaluationLimit:
					require.Less(t, seen.calls, limit+workers)
				case optimize.IterationLimit:
					require.Equal(t, limit, got.MajorIterations)
				}
			}
		}
	}
	requireNoGoroutines(t)
}

func TestOwnEndingsLeaveNoGoroutine(t *testing.T) {
	for _, opt := range []solver.Options{{}, {MaxEvals: 7}, {Radius: -1}} {
		got, _ := optimize.Minimize(optimize.Problem{Func: valley}, start(3), &optimize.Settings{Concurrent: 4}, &Method{Options: opt})
		assert.NotEqual(t, optimize.NotTerminated, got.Status)
		requireNoGoroutines(t)
	}
}

func TestRuntimeLimit(t *testing.T) {
	slow := func(x []float64) float64 { time.Sleep(time.Millisecond); return valley(x) }
	got, err := optimize.Minimize(optimize.Problem{Func: slow}, start(4), &optimize.Settings{Runtime: 10 * time.Millisecond}, &Method{})
	require.NoError(t, err)
	assert.Equal(t, optimize.RuntimeLimit, got.Status)
	assert.LessOrEqual(t, got.FuncEvaluations, 10+5)
}

func TestRecorderSeesTheBestPointFall(t *testing.T) {
	var evals []int
	lowest := math.Inf(1)
	settings := &optimize.Settings{Recorder: recorder(func(at *optimize.Location, op optimize.Operation, stats *optimize.Stats) error {
		switch op {
		case optimize.FuncEvaluation:
			lowest = min(lowest, at.F)
		case optimize.MajorIteration:
			evals = append(evals, stats.FuncEvaluations)
			assert.Equal(t, []float64{lowest, lowest}, []float64{at.F, valley(at.X)})
		}
		return nil
	})}
	_, err := optimize.Minimize(optimize.Problem{Func: valley}, start(3), settings, &Method{Options: solver.Options{MaxEvals: 15}})
	require.NoError(t, err)
	assert.Equal(t, []int{1, 5, 9, 13, 15}, evals)
}

func TestEvaluationsOverlap(t *testing.T) {
	for _, c := range []struct{ concurrent, workers, want int }{{0, 8, 1}, {4, 0, 4}, {4, 2, 2}, {3, 8, 3}} {
		var active atomic.Int32
		var full, over atomic.Bool
		f := func(x []float64) float64 {
			defer active.Add(-1)
			now := int(active.Add(1))
			full.CompareAndSwap(false, now == c.want)
			over.CompareAndSwap(false, now > c.want)
			time.Sleep(time.Millisecond)
			return valley(x)
		}
		m := &Method{Options: solver.Options{Method: solver.Quick, Workers: c.workers, MaxEvals: 60}}
		got, err := optimize.Minimize(optimize.Problem{Func: f}, start(8), &optimize.Settings{Concurrent: c.concurrent}, m)
		require.NoError(t, err)
		assert.Equal(t, 60, got.FuncEvaluations)
		assert.True(t, full.Load() && !over.Load(), c)
	}
	assert.Equal(t, solver.MaxWorkers, new(Method).Init(2, 1<<20))
}

// phase is a run that spends its first evaluations, or all but those, in one state.
type phase struct {
	name string
	f    func([]float64) float64
	opt  solver.Options
	// iterations is a number of major iterations that ends within that state.
	iterations int
}

func phases() []phase {
	endless := solver.Options{Restarts: 1 << 20, MaxEvals: 20_000}
	scaled := func(factor, offset float64) func([]float64) float64 {
		return func(x []float64) float64 { return factor*valley(x) + offset }
	}
	return []phase{
		{"NaN", scaled(1, math.NaN()), solver.Options{}, 3},
		{"+Inf", scaled(1, math.Inf(1)), solver.Options{}, 3},
		{"penalty", scaled(0, 1e300), solver.Options{}, 3},
		{"descent", valley, solver.Options{}, 3},
		{"restarts", valley, endless, 400},
		{"small values", scaled(1e-20, 0), endless, 150},
		{"on a stand-in", scaled(1e-20, 0), endless, 1 + defaultPatience},
		{"large values", scaled(1e12, 1e12), endless, 400},
	}
}

func TestLimitsFireInEveryPhase(t *testing.T) {
	const n = 2
	errStop := errors.New("stop")
	for _, c := range phases() {
		for _, workers := range []int{1, 3} {
			evals := c.iterations * (n + 1)
			stop := recorder(func(_ *optimize.Location, _ optimize.Operation, stats *optimize.Stats) error {
				if stats.FuncEvaluations >= evals {
					return errStop
				}
				return nil
			})
			for want, settings := range map[optimize.Status]optimize.Settings{
				optimize.IterationLimit:          {MajorIterations: c.iterations},
				optimize.RuntimeLimit:            {Runtime: time.Nanosecond},
				optimize.FunctionEvaluationLimit: {FuncEvaluations: evals},
				optimize.Failure:                 {Recorder: stop},
			} {
				t.Run(fmt.Sprintf("%s/%d workers/%v", c.name, workers, want), func(t *testing.T) {
					p, seen := watch(c.f)
					settings.Concurrent = workers
					m := &Method{Options: c.opt}
					got, err := optimize.Minimize(p, start(n), &settings, m)
					require.Equal(t, want, got.Status)
					require.Equal(t, want == optimize.Failure, errors.Is(err, errStop))
					require.Equal(t, optimize.Location{X: m.Result().X, F: seen.lowest}, got.Location)
					require.LessOrEqual(t, seen.calls, c.iterations*(n+workers))
					if want == optimize.IterationLimit {
						require.Contains(t, []int{c.iterations, c.iterations + 1}, got.MajorIterations)
					}
				})
			}
		}
	}
	requireNoGoroutines(t)
}

// Gonum looks at the clock at each major iteration, and nowhere else.
func TestMajorIterationsNeverPause(t *testing.T) {
	const n = 2
	for _, c := range phases() {
		last, longest := 0, 0
		settings := &optimize.Settings{FuncEvaluations: 2000}
		settings.Recorder = recorder(func(_ *optimize.Location, op optimize.Operation, stats *optimize.Stats) error {
			longest = max(longest, stats.FuncEvaluations-last)
			if op == optimize.MajorIteration {
				last = stats.FuncEvaluations
			}
			return nil
		})
		got, _ := optimize.Minimize(optimize.Problem{Func: c.f}, start(n), settings, &Method{Options: c.opt})
		assert.NotEqual(t, optimize.FunctionConvergence, got.Status, c.name)
		assert.Equal(t, n+1, longest, c.name)
	}
}

func TestAConvergerFiresInAStall(t *testing.T) {
	for _, converger := range []*optimize.FunctionConverge{{Iterations: defaultPatience - 1}, {Absolute: 1e-8, Iterations: 3 * defaultPatience}} {
		p, seen := watch(valley)
		m := &Method{Options: solver.Options{Restarts: 1 << 20, MaxEvals: 20_000}}
		got, err := optimize.Minimize(p, start(2), &optimize.Settings{Converger: converger}, m)
		require.NoError(t, err)
		assert.Equal(t, optimize.FunctionConvergence, got.Status)
		assert.Equal(t, seen.lowest, got.F)
	}
}

func TestNoConvergerFiresWithoutAValue(t *testing.T) {
	x0 := []float64{3, 4}
	var reported [][]float64
	settings := &optimize.Settings{Converger: &optimize.FunctionConverge{Absolute: 1e9, Relative: 0.1, Iterations: 1}}
	settings.Recorder = recorder(func(at *optimize.Location, op optimize.Operation, _ *optimize.Stats) error {
		if op == optimize.MajorIteration {
			reported = append(reported, slices.Clone(at.X))
		}
		return nil
	})
	_, err := optimize.Minimize(optimize.Problem{Func: func([]float64) float64 { return math.NaN() }}, x0, settings, &Method{})
	require.ErrorIs(t, err, solver.ErrNoFiniteValue)
	require.Greater(t, len(reported), 2)
	assert.Equal(t, slices.Repeat([][]float64{x0}, len(reported)), reported)
}
