package gonumopt

import (
	"errors"
	"math"
	"runtime"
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

func TestPaceKeepsReportingThroughAStall(t *testing.T) {
	const n, rescue = 2, 20_000_000
	converger := &optimize.FunctionConverge{Absolute: defaultGain, Iterations: defaultPatience}
	converger.Init(n)
	p, last := newPace(n), 0
	require.False(t, p.due(1, math.Inf(1)))
	for evals := 2; evals < rescue; evals++ {
		if f := 1e-11 / float64(evals); p.due(evals, f) {
			require.Equal(t, optimize.NotTerminated, converger.Converged(&optimize.Location{F: f}))
			require.LessOrEqual(t, evals-last, max(n+1, last/4))
			last = evals
		}
	}
	assert.Greater(t, last, 2_000_000*(n+1))
	assert.True(t, p.due(rescue, -1))
	assert.True(t, p.due(rescue+n+1, -1))
}
