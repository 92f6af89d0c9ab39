package global

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/solver"
)

func TestTargetEndsTheSearch(t *testing.T) {
	inEachMode(t, cube(3, 5, 0), func(t *testing.T, opt Options) {
		target := 0.5
		opt.Local.Target = &target
		res, tr := minimize(t, rastrigin, nil, opt)
		assert.Equal(t, solver.TargetReached, res.Best.Status)
		assert.LessOrEqual(t, rastrigin(res.Best.X), target)
		hit := slices.IndexFunc(tr.values, func(f float64) bool { return f <= target })
		assert.LessOrEqual(t, res.Evals, hit+max(opt.Local.Workers, 1))
	})
}

func TestTargetNeedsAFeasiblePoint(t *testing.T) {
	opt, target := cube(2, 5, 0), -1.4
	opt.Local.Target, opt.Local.Constraints = &target, []solver.Range{{Lower: 1, Upper: 1}}
	inEachMode(t, opt, func(t *testing.T, opt Options) {
		res, err := Solve(t.Context(), func(x []float64, v *solver.Values) {
			v.F, v.Constraints[0] = x[0]+x[1], x[0]*x[0]+x[1]*x[1]
		}, []float64{-4, -4}, opt)
		require.NoError(t, err)
		assert.Equal(t, solver.TargetReached, res.Best.Status)
		assert.InDelta(t, 1, math.Hypot(res.Best.X[0], res.Best.X[1]), 1e-8)
		assert.InDelta(t, 1, res.Best.Constraints[0], 1e-8)
		assert.Less(t, res.Evals, 600)
	})
}

func TestCallbackReportsAndStops(t *testing.T) {
	inEachMode(t, cube(3, 5, 0), func(t *testing.T, opt Options) {
		tr, calls, evals := new(trace), 0, 0
		opt.Local.Callback = func(it solver.Iteration) bool {
			calls, evals = calls+1, it.Evals
			assert.Equal(t, calls, it.Index)
			assert.Equal(t, len(tr.values), it.Evals)
			assert.Equal(t, slices.Min(tr.values), it.F)
			assert.Equal(t, rastrigin(it.X), it.F)
			return calls == 12
		}
		res, err := Minimize(t.Context(), tr.watch(rastrigin), nil, opt)
		require.NoError(t, err)
		assert.Equal(t, solver.Stopped, res.Best.Status)
		assert.Equal(t, 12, calls)
		assert.Len(t, tr.values, evals)
		assert.NotEmpty(t, res.Minima)
	})
}

// The last of the evaluations at which this cancels lie in the final runs.
func TestCancellationKeepsWhatWasFound(t *testing.T) {
	cause := errors.New("enough")
	inEachMode(t, cube(2, 5, 1500), func(t *testing.T, opt Options) {
		for _, last := range []int{1, 7, 600, 1199, 1201, 1260} {
			ctx, cancel := context.WithCancelCause(t.Context())
			tr := new(trace)
			res, err := Minimize(ctx, tr.watch(func(x []float64) float64 {
				if len(tr.values)+1 == last {
					cancel(cause)
				}
				return rastrigin(x)
			}), nil, opt)
			require.ErrorIs(t, err, context.Canceled)
			assert.ErrorIs(t, err, cause)
			assert.Equal(t, solver.Canceled, res.Best.Status)
			assert.Len(t, tr.values, res.Evals)
			assert.Less(t, res.Evals, last+max(opt.Local.Workers, 1))
			assert.Equal(t, slices.Min(tr.values), res.Best.F)
			assert.Equal(t, rastrigin(res.Best.X), res.Best.F)
			assert.Equal(t, last >= 600, len(res.Minima) > 2)
			for _, m := range res.Minima {
				assert.Equal(t, rastrigin(m.X), m.F)
			}
		}
	})
}

func TestEndedContextEvaluatesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	res, err := Minimize(ctx, bowl, []float64{3}, cube(1, 5, 0))
	assert.Equal(t, context.Canceled, err)
	assert.Equal(t, Result{Best: solver.Result{X: []float64{3}, F: math.Inf(1), Status: solver.Canceled}}, res)
}

func TestResizedValuesAreAnError(t *testing.T) {
	inEachMode(t, cube(2, 5, 0), func(t *testing.T, opt Options) {
		opt.Local.Residuals = 2
		res, err := Solve(t.Context(), func(_ []float64, v *solver.Values) { v.Residuals = nil }, nil, opt)
		assert.ErrorContains(t, err, "f left 0 Residuals")
		assert.LessOrEqual(t, res.Evals, 4)
	})
}
