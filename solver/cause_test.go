package solver_test

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// causeList is an error that == panics on, when both sides are one.
type causeList []string

func (c causeList) Error() string { return fmt.Sprint([]string(c)) }

// cancelledRuns are the ways in which a run meets the end of its context. Each calls cancel in f.
func cancelledRuns(t *testing.T) map[string]func(ctx context.Context, cancel func()) (solver.Result, error) {
	x0 := vec{-1.2, 1}
	minimize := func(opt options) func(context.Context, func()) (solver.Result, error) {
		return func(ctx context.Context, cancel func()) (solver.Result, error) {
			return solver.Minimize(ctx, func(x vec) float64 { cancel(); return rosenbrock(x) }, x0, opt)
		}
	}
	return map[string]func(context.Context, func()) (solver.Result, error){
		"in turn":     minimize(options{}),
		"in parallel": minimize(options{Workers: 3}),
		"a fit": func(ctx context.Context, cancel func()) (solver.Result, error) {
			return solver.LeastSquares(ctx, func(r, x vec) { cancel(); copy(r, x) }, 2, x0, options{})
		},
		"within a decision": func(ctx context.Context, cancel func()) (solver.Result, error) {
			s := newSolver(t, x0, options{})
			solver.PollAlways(s)
			for range 100 {
				if solver.Interrupted(s) {
					break
				}
				brief, stop := context.WithCancel(context.Background())
				_, _ = s.Minimize(brief, func(x vec) float64 { stop(); return rosenbrock(x) })
				stop()
			}
			require.True(t, solver.Interrupted(s))
			cancel()
			return s.Minimize(ctx, rosenbrock)
		},
	}
}

func TestACancellationCarriesItsCause(t *testing.T) {
	cause := errors.New("the queue is draining")
	for name, run := range cancelledRuns(t) {
		ctx, cancel := context.WithCancelCause(context.Background())
		res, err := run(ctx, func() { cancel(cause) })
		require.ErrorIs(t, err, context.Canceled, name)
		require.ErrorIs(t, err, cause, name)
		require.EqualError(t, err, "context canceled: the queue is draining", name)
		require.Equal(t, solver.Canceled, res.Status, name)

		ctx, stop := context.WithDeadlineCause(context.Background(), time.Time{}, causeList{"late"})
		res, err = run(ctx, stop)
		var list causeList
		require.ErrorIs(t, err, context.DeadlineExceeded, name)
		require.ErrorAs(t, err, &list, name)
		require.Equal(t, solver.Canceled, res.Status, name)
	}
}

func TestACancellationWithoutACauseIsTheContextsOwnError(t *testing.T) {
	for name, run := range cancelledRuns(t) {
		plain, cancelPlain := context.WithCancel(context.Background())
		late, cancelLate := context.WithDeadline(context.Background(), time.Time{})
		causeless, cancelCauseless := context.WithCancelCause(context.Background())
		for ctx, cancel := range map[context.Context]func(){plain: cancelPlain, late: cancelLate, causeless: func() { cancelCauseless(nil) }} {
			res, err := run(ctx, cancel)
			require.Error(t, err, name)
			require.True(t, err == ctx.Err(), "%s: %#v", name, err)
			require.Equal(t, solver.Canceled, res.Status, name)
		}
	}
}

func TestACancellationWithoutACauseAllocatesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	s := newSolver(t, vec{-1.2, 1}, options{})
	var err error
	require.Zero(t, testing.AllocsPerRun(10, func() { _, err = s.Minimize(ctx, rosenbrock) }))
	require.Equal(t, context.Canceled, err)
}

func TestOtherErrorsCarryNoCause(t *testing.T) {
	cause := errors.New("the queue is draining")
	ctx, cancel := context.WithCancelCause(context.Background())
	cancel(cause)
	res, err := solver.Minimize(ctx, nil, vec{1}, options{})
	require.ErrorContains(t, err, "f is nil")
	require.NotErrorIs(t, err, cause)
	require.NotEqual(t, solver.Canceled, res.Status)
}
