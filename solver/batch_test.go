package solver_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

func valuesAt(f objective, points []vec) (values []solver.Values) {
	for _, x := range points {
		values = append(values, solver.Values{F: f(x)})
	}
	return values
}

// rounds ends a run by batches, and returns their sizes.
func rounds(t *testing.T, s *solver.Solver, f objective) (sizes []int) {
	t.Helper()
	for batch := s.AskBatch(); len(batch) > 0; batch = s.AskBatch() {
		sizes = append(sizes, len(batch))
		require.NoError(t, s.TellBatch(valuesAt(f, batch)))
	}
	return sizes
}

func clonePoints(points []vec) (clones []vec) {
	for _, x := range points {
		clones = append(clones, slices.Clone(x))
	}
	return clones
}

func TestBatchesSolveInFewerRounds(t *testing.T) {
	const n = 7
	each(t, everyVariant, func(t *testing.T, v variant) {
		f, x0 := rotated(n, 100, 1), repeat(n, 1, -2)
		alone := v.solve(t, f, x0, options{Radius: 1})
		for _, workers := range []int{2, 3, 7, 8, 50} {
			s := newSolver(t, x0, v.apply(options{Radius: 1, Workers: workers}, n))
			sizes := rounds(t, s, f)
			requireSolved(t, s.Result(), 1e-12)
			require.LessOrEqual(t, slices.Max(sizes), workers)
			require.GreaterOrEqual(t, slices.Max(sizes), min(workers, n))
			if v == quick && workers >= n {
				require.Less(t, 3*len(sizes), alone.Evals, "%d workers", workers)
			}
		}
	})
}

func TestPracticalRepairsItsSetBesideItsSteps(t *testing.T) {
	alone, together := 0, 0
	for n := 3; n <= 8; n++ {
		alone += solve(t, rosenbrock, repeat(n, 0.2), options{}).Evals
		s := newSolver(t, repeat(n, 0.2), options{Workers: 8})
		together += len(rounds(t, s, rosenbrock))
		requireSolved(t, s.Result(), 1e-12)
	}
	require.Less(t, 2*together, alone)
}

func TestQuickTakesTwoRoundsAnIteration(t *testing.T) {
	for _, n := range []int{5, 8} { // with 8, the search has to give one slope
		f, x0 := rotated(n, 1e3, 2), repeat(n, 1, -2)
		target := 1e-9 * f(x0)
		s := newSolver(t, x0, options{Method: solver.Quick, Radius: 1, Workers: 8, Target: &target})
		sizes := rounds(t, s, f)
		require.Equal(t, min(8, n+2), sizes[0], "the start, its probes and the test for roughness")
		require.LessOrEqual(t, len(sizes), 2*s.Result().Iterations+6)
		require.LessOrEqual(t, s.Result().Iterations, n+4, "the searches are all but exact")
	}
}

func TestWithOneWorkerABatchIsAnAsk(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		for _, workers := range []int{0, 1} {
			s := newSolver(t, vec{-1.2, 1}, v.apply(options{Workers: workers}, 2))
			require.Equal(t, 1, slices.Max(rounds(t, s, rosenbrock)))
			require.Equal(t, v.solve(t, rosenbrock, vec{-1.2, 1}, options{}), s.Result())
		}
	})
}

func TestBatchesKeepEveryBudgetAndEveryValue(t *testing.T) {
	each(t, withBounds, func(t *testing.T, v variant) {
		f, x0, opt := eventful(v)
		for opt.Workers, opt.MaxEvals = 4, 1; opt.MaxEvals < 50; opt.MaxEvals++ {
			var points []vec
			s := newSolver(t, x0, opt)
			for batch := s.AskBatch(); len(batch) > 0; batch = s.AskBatch() {
				_ = s.TellBatch(valuesAt(trace(f, &points), batch)) // the first values are all NaN
			}
			lowest := inf
			for _, x := range points {
				require.True(t, x[1] <= 0.9 && x[2] == 1, "evaluated at %v", x)
				if f(x) < lowest {
					lowest = f(x)
				}
			}
			require.Len(t, points, opt.MaxEvals)
			require.Equal(t, opt.MaxEvals, s.Result().Evals)
			require.Equal(t, lowest, s.Result().F)
		}
	})
}

func TestACheckpointHoldsABatchThatIsOut(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		f, x0, opt := eventful(v)
		five := v.apply(options{MaxEvals: 200}, 5)
		for _, run := range []struct {
			x0  vec
			opt options
		}{{x0, opt}, {repeat(5, 0.2), five}} {
			var want, got []vec
			run.opt.Workers = 5
			unbroken := newSolver(t, run.x0, run.opt)
			rounds(t, unbroken, trace(f, &want))
			s := newSolver(t, run.x0, run.opt)
			for {
				s = restore(t, marshal(t, s))
				batch := clonePoints(s.AskBatch())
				if len(batch) == 0 {
					break
				}
				// The first value comes back alone, and the rest after another restart.
				s = restore(t, marshal(t, s))
				require.Equal(t, batch, s.AskBatch())
				values := valuesAt(trace(f, &got), batch)
				require.NoError(t, s.TellValues(values[0]))
				if s = restore(t, marshal(t, s)); len(batch) > 1 {
					require.Equal(t, batch[1:], s.AskBatch())
					require.NoError(t, s.TellBatch(values[1:]))
				}
			}
			require.Equal(t, want, got)
			require.Equal(t, unbroken.Result(), s.Result())
		}
	})
}

func TestABadBatchOfValuesChangesNothing(t *testing.T) {
	for _, workers := range []int{1, 3} {
		s := newSolver(t, repeat(4, 0), options{Method: solver.Quick, Workers: workers})
		require.ErrorContains(t, s.TellBatch(make([]solver.Values, workers)), "must follow an AskBatch")
		values := valuesAt(rosenbrock, s.AskBatch())
		before := marshal(t, s)
		require.ErrorContains(t, s.TellBatch(values[1:]), fmt.Sprintf("the number of values is %d, must be %d", workers-1, workers))
		values[workers-1].Residuals = vec{1}
		require.ErrorContains(t, s.TellBatch(values), "the length of Residuals is 1, must be 0")
		require.Equal(t, before, marshal(t, s))
	}
}

func TestTheCallerMayOverwriteABatch(t *testing.T) {
	s := newSolver(t, repeat(4, 0), options{Method: solver.Quick, Workers: 4})
	want := clonePoints(s.AskBatch())
	for _, x := range s.AskBatch() {
		x[0] = nan
	}
	require.Equal(t, want, s.AskBatch())
}

func TestBatchesAllocateNothing(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		x0, values := repeat(4, 0.2), make([]solver.Values, 4)
		s := newSolver(t, x0, v.apply(options{Workers: 4}, 4))
		require.Zero(t, testing.AllocsPerRun(8, func() {
			_ = s.Reset(x0)
			for batch := s.AskBatch(); len(batch) > 0; batch = s.AskBatch() {
				for k, x := range batch {
					values[k].F = rosenbrock(x)
				}
				_ = s.TellBatch(values[:len(batch)])
			}
		}))
		requireSolved(t, s.Result(), 1e-12)
	})
}
