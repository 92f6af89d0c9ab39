package solver_test

import (
	"context"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSolvesSmoothProblems(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		requireSolved(t, v.solve(t, rosenbrock, vec{-1.2, 1}, options{}), 1e-12)
		requireSolved(t, v.solve(t, rosenbrock, repeat(5, 0), options{}), 1e-12)
		requireSolved(t, v.solve(t, rosenbrock, vec{1, 1}, options{}), 0)
		requireSolved(t, v.solve(t, func(x vec) float64 { return math.Cosh(x[0] + 2) }, vec{7}, options{}), 1+1e-13)
		// The origin is a saddle, and both axes rise from it.
		saddle := func(x vec) float64 { return sq(sq(x[0])) + sq(sq(x[1])) + x[0]*x[1] }
		requireSolved(t, v.solve(t, saddle, vec{0, 0}, options{}), -0.125+1e-12)
	})
}

func TestEveryBudgetIsKept(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		for budget := 1; budget <= 25; budget++ {
			res := v.solve(t, rosenbrock, vec{-1, 2, 3}, options{MaxEvals: budget})
			require.Equal(t, budget, res.Evals)
			require.Equal(t, solver.BudgetSpent, res.Status)
			require.False(t, res.Status.Converged())
		}
	})
}

func TestDefaultFirstStepsAndBudget(t *testing.T) {
	var points []vec
	solve(t, trace(bowl(1, 2, 3), &points), vec{-2, 0, 5}, options{MaxEvals: 4})
	for i, want := range []vec{{-2, 0, 5}, {-1.8, 0, 5}, {-2, 0.5, 5}, {-2, 0, 5.5}} {
		require.InDeltaSlice(t, want, points[i], 1e-15)
	}
	points = nil
	solve(t, trace(bowl(1, 2), &points), vec{-2, 30}, options{Radius: 0.5, MaxEvals: 3})
	require.Equal(t, []vec{{-2, 30}, {-1.5, 30}, {-2, 30.5}}, points)

	require.Equal(t, 1500, solve(t, rosenbrock, vec{-1.2, 1}, options{Restarts: math.MaxInt}).Evals)
}

func TestTargetOfZeroDiffersFromNone(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		f, zero := func(x vec) float64 { return rosenbrock(x) - 1 }, 0.0
		res := v.solve(t, f, vec{-1.2, 1}, options{Target: &zero})
		require.Equal(t, solver.TargetReached, res.Status)
		require.True(t, res.F <= 0 && res.F > -0.99 && res.Status.Converged())
		requireSolved(t, v.solve(t, f, vec{-1.2, 1}, options{}), -1+1e-12)
	})
}

func TestFinalRadiusSetsTheAccuracy(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		loose := v.solve(t, rosenbrock, vec{-1.2, 1}, options{Radius: 1, FinalRadius: 1e-3})
		tight := v.solve(t, rosenbrock, vec{-1.2, 1}, options{Radius: 1, FinalRadius: 1e-300})
		requireSolved(t, loose, 1e-2)
		requireSolved(t, tight, 1e-22)
		require.Less(t, loose.Evals, tight.Evals)
	})
}

func TestCallbackSeesEachIterationAndCanStop(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		calls, last, stretch := 0, inf, 1.0
		res := v.solve(t, rosenbrock, vec{-1.2, 1}, options{Callback: func(it solver.Iteration) bool {
			calls++
			require.Equal(t, calls, it.Index)
			require.InDelta(t, rosenbrock(it.X), it.F, 1e-12)
			require.True(t, it.F <= last && it.Radius > 0 && !math.IsNaN(it.Ratio))
			require.True(t, it.F < last || it.Ratio < 0.1, "a good step is accepted")
			axes, _, err := it.Metric.Axes(1)
			require.NoError(t, err)
			require.InDelta(t, 1, axes[0]*axes[1], 1e-9, "the metric has unit determinant")
			last, stretch = it.F, max(stretch, axes[0]/axes[1])
			return calls == 15
		}})
		require.Equal(t, solver.Stopped, res.Status)
		require.Equal(t, 15, res.Iterations)
		require.Greater(t, stretch, 2.0, "the region follows the valley")
	})
}

func TestCancellationKeepsTheRun(t *testing.T) {
	want := solve(t, rosenbrock, vec{-1.2, 1}, options{})
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	s, calls := newSolver(t, vec{-1.2, 1}, options{}), 0
	res, err := s.Minimize(ctx, func(x vec) float64 {
		if calls++; calls == 20 {
			cancel()
		}
		return rosenbrock(x)
	})
	require.ErrorIs(t, err, context.Canceled)
	require.Equal(t, solver.Canceled, res.Status)
	require.Equal(t, 20, res.Evals)
	require.Equal(t, rosenbrock(res.X), res.F)
	require.Equal(t, want, finish(t, s, rosenbrock))
}

func TestAskAndTell(t *testing.T) {
	s := newSolver(t, vec{3, 4}, options{MaxEvals: 2})
	require.Error(t, s.Tell(1), "nothing has been asked")
	res := s.Result()
	require.True(t, res.Status == 0 && res.Evals == 0 && res.F == inf && slices.Equal(res.X, vec{3, 4}))

	x, _ := s.Ask()
	clear(x)
	x, ok := s.Ask()
	require.True(t, ok)
	require.Equal(t, vec{3, 4}, x)
	require.NoError(t, s.Tell(7))
	require.Error(t, s.Tell(0), "one value for each point")

	advance(t, s, bowl(0, 0), 1)
	_, ok = s.Ask()
	require.False(t, ok)
	require.Error(t, s.Tell(0))
	require.Equal(t, 7.0, s.Result().F)
}

func TestZeroSolverRefusesWork(t *testing.T) {
	var s solver.Solver
	_, ok := s.Ask()
	require.False(t, ok)
	require.Error(t, s.Tell(0))
	require.Error(t, s.Reset(vec{1}))
	_, err := s.Minimize(context.Background(), rosenbrock)
	require.Error(t, err)
	_, err = s.MarshalBinary()
	require.Error(t, err)
	require.Zero(t, s.Result())
}

func TestResetRepeatsAFreshRun(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		s := newSolver(t, vec{5, 0, -3}, v.apply(options{}, 3))
		advance(t, s, failing(rosenbrock, nan, func(x vec) bool { return x[0] < 3 }), 90)
		from := s.Result().Clone().X
		require.Error(t, s.Reset(vec{1, nan, 1}))
		require.Error(t, s.Reset(vec{1}))
		require.Equal(t, 90, s.Result().Evals, "a refused Reset loses nothing")
		require.NoError(t, s.Reset(s.Result().X))
		require.Equal(t, v.solve(t, rosenbrock, from, options{}), finish(t, s, rosenbrock))
	})
}

func TestInputsAreCopied(t *testing.T) {
	target := -1.0
	x0, opt := vec{-1.2, 1}, options{Lower: vec{-2, -2}, Upper: vec{0.5, 2}, Scale: vec{1, 2}, Target: &target}
	want := solve(t, rosenbrock, x0, opt)
	s := newSolver(t, x0, opt)
	for _, v := range []vec{x0, opt.Lower, opt.Upper, opt.Scale} {
		clear(v)
	}
	target = 100
	require.Equal(t, want, finish(t, s, rosenbrock))
}

func TestSolvingAllocatesNothing(t *testing.T) {
	walled := failing(rosenbrock, nan, func(x vec) bool { return x[0] > 0.8 })
	for _, v := range everyVariant {
		for _, n := range []int{1, 2, 5, 20} {
			if n > 5 && (v == paper || testing.Short()) {
				continue
			}
			x0, boxed := repeat(n, 0.3), options{Lower: repeat(n, 0), Upper: repeat(n, 0.9, 2)}
			for _, opt := range []options{{Restarts: 1}, {Callback: func(solver.Iteration) bool { return false }}, boxed} {
				if v == paper && opt.Lower != nil {
					continue
				}
				opt.MaxEvals = orIfShort(400, 100)
				s := newSolver(t, x0, v.apply(opt, n))
				// Several runs, so that a stray allocation by the runtime rounds away.
				allocs := testing.AllocsPerRun(4, func() {
					for _, f := range [...]objective{rosenbrock, walled} {
						if s.Reset(x0) != nil {
							t.Fatal("Reset failed")
						}
						if _, err := s.Minimize(context.Background(), f); err != nil {
							t.Fatal(err)
						}
					}
				})
				require.Zero(t, allocs, "%s, n = %d", v.name, n)
			}
		}
	}
}

func TestConcurrentSolversAgree(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		x0, opt := repeat(4, 0.2), v.apply(options{Scale: repeat(4, 1), Metric: metric.New(4)}, 4)
		want := solve(t, rosenbrock, x0, opt)
		var group sync.WaitGroup
		for range 4 {
			group.Add(1)
			go func() {
				defer group.Done()
				got, err := solver.Minimize(context.Background(), rosenbrock, x0, opt)
				assert.NoError(t, err)
				assert.Equal(t, want, got)
			}()
		}
		group.Wait()
	})
}

// ruleFunc makes a rule of a function.
type ruleFunc func(dst *la.Matrix, at metric.State)

func (r ruleFunc) Shape(dst *la.Matrix, at metric.State) { r(dst, at) }

func TestAnyRuleIsHeldToTheContract(t *testing.T) {
	for _, entry := range []float64{nan, -1e300, 0, 1e-300} {
		rule := ruleFunc(func(dst *la.Matrix, _ metric.State) { dst.Set(0, 0, entry) })
		opt := options{Method: solver.Paper, Rule: rule, Paper: solver.PaperOptions{Condition: 100}}
		opt.Callback = func(it solver.Iteration) bool {
			axes, _, err := it.Metric.Axes(1)
			require.NoError(t, err)
			require.InDelta(t, 1, axes[0]*axes[1], 1e-9)
			require.LessOrEqual(t, sq(axes[0]/axes[1]), 100.001)
			return false
		}
		requireSolved(t, solve(t, bowl(1, 2), vec{5, 5}, opt), 1e-12)
	}
}

func TestTheMetricSavesEvaluationsInAStretchedValley(t *testing.T) {
	each(t, []variant{practical, paper}, func(t *testing.T, v variant) {
		cost := func(rule metric.Rule) (evals int) {
			for _, angle := range (vec{0.3, 0.8, 1.3, 2.1}) {
				sin, cos := math.Sincos(angle)
				f := func(z vec) float64 {
					a, b := cos*z[0]+sin*z[1], (cos*z[1]-sin*z[0])/100
					return rosenbrock(vec{-1.2 + cos*a - sin*b, 1 + sin*a + cos*b})
				}
				evals += evalsTo(t, 1e-6, f, vec{0, 0}, v.apply(options{Radius: 1, Rule: rule, MaxEvals: 1e5}, 2))
			}
			return evals
		}
		require.Less(t, 1.2*float64(cost(metric.Spectral{})), float64(cost(metric.Identity{})))
	})
}

func TestResultPrintsASummary(t *testing.T) {
	res := solver.Result{X: repeat(14, 0.5), F: 0.25, Evals: 31, Restarts: 2, Status: solver.Converged, Projected: true}
	require.Equal(t, "converged after 31 evaluations (restarts: 2)\nf = 0.25\n"+
		"x = [0.5 0.5 0.5 0.5 0.5 0.5 0.5 0.5 0.5 0.5 0.5 0.5] and 2 more\n"+
		"x0 was outside the bounds, and was projected onto them", res.String())
	names := map[string]bool{}
	for status := solver.Running; status <= solver.NoFiniteValue; status++ {
		require.NotContains(t, status.String(), "Status(")
		require.Equal(t, status == solver.Converged || status == solver.TargetReached, status.Converged())
		names[status.String()] = true
	}
	require.Len(t, names, int(solver.NoFiniteValue)+1)
}

func TestARunOutlivesAPanickingRule(t *testing.T) {
	each(t, withModels, func(t *testing.T, v variant) {
		s := newSolver(t, vec{-1.2, 1}, v.apply(options{Rule: ruleFunc(func(*la.Matrix, metric.State) { panic("no shape") })}, 2))
		require.Panics(t, func() { finish(t, s, rosenbrock) })
		s.SetRule(nil)
		requireSolved(t, finish(t, restore(t, marshal(t, s)), rosenbrock), 1e-12)
	})
}
