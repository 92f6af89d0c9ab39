package solver_test

import (
	"context"
	"math/rand/v2"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// inAWorker reports whether the caller's goroutine was started by the library.
func inAWorker() bool {
	stack := make([]byte, 1<<14)
	return strings.Contains(string(stack[:runtime.Stack(stack, false)]), "created by github.com/matro-go/matro/solver.")
}

// requireNoWorker checks that no goroutine is still at the library's work. One that has
// finished it may take a moment to exit.
func requireNoWorker(t *testing.T) {
	t.Helper()
	stacks := make([]byte, 1<<20)
	for range 100_000 {
		if !strings.Contains(string(stacks[:runtime.Stack(stacks, true)]), "created by github.com/matro-go/matro/solver.") {
			return
		}
		runtime.Gosched()
	}
	t.Fatal("a worker is still running")
}

func TestWorkersGiveTheResultOfBatchesWhateverTheTiming(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		f, x0, opt := eventful(v)
		opt.Workers = 4
		inTurn := newSolver(t, x0, opt)
		rounds(t, inTurn, f)
		for range 3 {
			res, err := solver.Minimize(context.Background(), func(x vec) float64 {
				for range rand.IntN(4) {
					runtime.Gosched()
				}
				defer clear(x)
				return f(x)
			}, x0, opt)
			require.NoError(t, err)
			require.Equal(t, inTurn.Result(), res)
		}
		requireNoWorker(t)
	})
}

func TestWorkersCallFAtOnce(t *testing.T) {
	var together sync.WaitGroup
	together.Add(4)
	res, err := solver.Minimize(context.Background(), func(x vec) float64 {
		together.Done()
		together.Wait()
		return rosenbrock(x)
	}, repeat(6, 0), options{Method: solver.Quick, Workers: 4, MaxEvals: 4})
	require.NoError(t, err)
	require.Equal(t, 4, res.Evals)
}

func TestOnlyWorkersStartsGoroutines(t *testing.T) {
	for workers, want := range []bool{false, false, true} {
		var got atomic.Bool
		_, err := solver.Minimize(context.Background(), func(vec) float64 { got.Store(inAWorker()); return 0 }, vec{1}, options{Workers: workers, MaxEvals: 3})
		require.NoError(t, err)
		require.Equal(t, want, got.Load())
	}
}

func TestAnInterruptedBatchLosesNoValue(t *testing.T) {
	x0, opt := repeat(6, 0.2), options{Method: solver.Quick, Workers: 4}
	want := finish(t, newSolver(t, x0, opt), rosenbrock)
	for _, how := range []string{"panic", "Goexit", "cancel"} {
		for at := int64(1); at < 30; at += 3 {
			var calls, finished atomic.Int64
			ctx, cancel := context.WithCancel(context.Background())
			f := func(x vec) float64 {
				if calls.Add(1) == at {
					map[string]func(){"panic": func() { panic("in f") }, "Goexit": runtime.Goexit, "cancel": cancel}[how]()
				}
				finished.Add(1)
				return rosenbrock(x)
			}
			s, seen := newSolver(t, x0, opt), make(chan string)
			go func() {
				outcome := "Goexit"
				defer func() {
					if recover() == "in f" {
						outcome = "panic"
					}
					seen <- outcome
				}()
				if res, err := s.Minimize(ctx, f); err == context.Canceled && res.Status == solver.Canceled {
					outcome = "cancel"
				}
			}()
			require.Equal(t, how, <-seen)
			cancel()
			requireNoWorker(t)
			require.EqualValues(t, finished.Load(), s.Result().Evals)
			got := finish(t, restore(t, marshal(t, s)), f)
			require.Equal(t, want, got, "%s at call %d", how, at)
			require.EqualValues(t, want.Evals, finished.Load(), "no point is evaluated twice")
		}
	}
}
