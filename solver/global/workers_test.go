package global

import (
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/solver"
)

// goroutinesBeyond returns how many more than count there are, once those that are ending have ended.
func goroutinesBeyond(count int) int {
	for i := 0; i < 1e7 && runtime.NumGoroutine() > count; i++ {
		runtime.Gosched()
	}
	return max(0, runtime.NumGoroutine()-count)
}

func TestNoGoroutineWithoutWorkers(t *testing.T) {
	stack := make([]byte, 1<<16)
	minimize(t, func(x []float64) float64 {
		all := string(stack[:runtime.Stack(stack, true)])
		require.NotContains(t, all, "created by iter.Pull")
		require.NotContains(t, all, "created by github.com/matro-go")
		return camel(x)
	}, nil, cube(2, 3, 400))
}

// Each of the first calls waits for all of them, so this ends only if they run at once.
func TestWorkersEvaluateTogether(t *testing.T) {
	opt := cube(2, 3, 1000)
	opt.Local.Workers = 4
	var calls atomic.Int64
	var arrived sync.WaitGroup
	arrived.Add(4)
	res, err := Minimize(t.Context(), func(x []float64) float64 {
		if calls.Add(1) <= 4 {
			arrived.Done()
			arrived.Wait()
		}
		return camel(x)
	}, nil, opt)
	require.NoError(t, err)
	assert.EqualValues(t, calls.Load(), res.Evals)
}

func TestManyWorkersStillFinishDescents(t *testing.T) {
	opt := cube(2, 3, 600)
	opt.Local.Workers = solver.MaxWorkers
	res, _ := minimize(t, camel, nil, opt)
	assert.InDelta(t, camelMinima[0], res.Best.F, 1e-9)
	assert.Greater(t, res.Starts, 8)
}

func TestTimingDoesNotChangeTheResult(t *testing.T) {
	opt := cube(3, 5, 2000)
	opt.Local.Workers = 5
	want, _ := minimize(t, rastrigin, nil, opt)
	got, err := Minimize(t.Context(), func(x []float64) float64 {
		for range rand.IntN(4) {
			runtime.Gosched()
		}
		return rastrigin(x)
	}, nil, opt)
	require.NoError(t, err)
	assert.Equal(t, want, got)
}

func TestPanicReachesTheCaller(t *testing.T) {
	inEachMode(t, cube(2, 5, 1000), func(t *testing.T, opt Options) {
		before := runtime.NumGoroutine()
		var calls atomic.Int64
		opt.Local.Callback = func(solver.Iteration) bool {
			assert.Less(t, calls.Load(), int64(301), "called after the panic")
			return false
		}
		assert.PanicsWithValue(t, "in f", func() {
			_, _ = Minimize(t.Context(), func(x []float64) float64 {
				if calls.Add(1) == 301 {
					panic("in f")
				}
				return rastrigin(x)
			}, nil, opt)
		})
		opt.Local.Callback = func(solver.Iteration) bool { panic("in the callback") }
		assert.PanicsWithValue(t, "in the callback", func() { _, _ = Minimize(t.Context(), rastrigin, nil, opt) })
		assert.Zero(t, goroutinesBeyond(before))
	})
}

func TestGoexitEndsTheCaller(t *testing.T) {
	opt := cube(2, 5, 1000)
	opt.Local.Workers = 3
	returned, done := false, make(chan struct{})
	go func() {
		defer close(done)
		_, _ = Minimize(t.Context(), func([]float64) float64 { runtime.Goexit(); return 0 }, nil, opt)
		returned = true
	}()
	<-done
	assert.False(t, returned)
}
