package solver_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// countdown is a context that ends once it has been looked at so many times.
type countdown struct {
	context.Context
	left int
}

func endsAfter(looks int) *countdown { return &countdown{context.Background(), looks} }

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func pollingSolver(t *testing.T, x0 vec, opt options) *solver.Solver {
	s := newSolver(t, x0, opt)
	solver.PollAlways(s)
	return s
}

// knownAround returns evaluations of f scattered around x0.
func knownAround(f objective, x0 vec, count int) (known []solver.Evaluation) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range count {
		x := slices.Clone(x0)
		for i := range x {
			x[i] += 0.1 * rng.NormFloat64()
		}
		known = append(known, solver.Evaluation{X: x, F: f(x)})
	}
	return known
}

// skewed returns a metric that couples neighbouring variables.
func skewed(n int) *metric.Metric {
	a := la.NewMatrix(n, n)
	a.SetIdentity()
	for i := range n - 1 {
		a.Set(i, i+1, 0.3)
		a.Set(i+1, i, 0.3)
	}
	m, _ := metric.FromMatrix(a)
	return m
}

// interruptOften runs to the end under contexts that last for up to looks, and for longer
// while no value is asked for. It returns how many of them ended within a decision.
func interruptOften(t *testing.T, f objective, x0 vec, opt options, seed uint64, looks int) (res solver.Result, cuts int) {
	var mutex sync.Mutex
	s, rng, calls, lowest, span := pollingSolver(t, x0, opt), rand.New(rand.NewPCG(seed, 1)), 0, inf, looks
	for {
		before := calls
		res, err := s.Minimize(endsAfter(rng.IntN(span)), func(x vec) float64 {
			mutex.Lock()
			defer mutex.Unlock()
			v := f(x)
			if calls++; v < lowest {
				lowest = v
			}
			return v
		})
		require.Equal(t, calls, res.Evals)
		if opt.Known == nil {
			require.Equal(t, lowest, res.F)
		}
		if err == nil {
			return res, cuts
		}
		require.ErrorIs(t, err, context.DeadlineExceeded)
		require.Equal(t, solver.Canceled, res.Status)
		if span *= 2; calls > before {
			span = looks
		}
		if !solver.Interrupted(s) {
			continue
		}
		if cuts++; cuts%8 == 1 {
			data, err := s.MarshalBinary()
			require.NoError(t, err)
			var twin solver.Solver
			require.NoError(t, twin.UnmarshalBinary(data))
			want, _ := s.Ask()
			got, _ := twin.Ask()
			require.Equal(t, want, got)
		}
	}
}

func TestARunSurvivesAnEndAtAnyPoll(t *testing.T) {
	const n = 5
	smooth, x0 := rotated(n, 100, 1), repeat(n, 1)
	walled := failing(smooth, nan, func(x vec) bool { return x[0] < 0.2 })
	lower := repeat(n, 0.25, -2)
	for name, c := range map[string]struct {
		f   objective
		opt options
	}{
		"full":           {smooth, options{}},
		"compact":        {rosenbrock, options{Points: 2*n + 1, Radius: 2}},
		"rule":           {smooth, options{Rule: metric.Diagonal{}}},
		"paper":          {smooth, options{Method: solver.Paper}},
		"bounds":         {smooth, options{Lower: lower, Points: 2*n + 1}},
		"quick":          {smooth, options{Method: solver.Quick, Lower: lower, Restarts: 2}},
		"quick workers":  {smooth, options{Method: solver.Quick, Lower: lower, Workers: 3}},
		"quick metric":   {smooth, options{Method: solver.Quick, Lower: repeat(n, 1, -2), Metric: skewed(n), Scale: x0, Restarts: 2}},
		"known":          {smooth, options{Known: knownAround(smooth, x0, 4*n), Points: 2*n + 1}},
		"workers":        {smooth, options{Workers: 3}},
		"wall":           {walled, options{}},
		"wall hand-over": {walled, options{Method: solver.Quick}},
	} {
		t.Run(name, func(t *testing.T) {
			want, err := newSolver(t, x0, c.opt).Minimize(context.Background(), c.f)
			require.NoError(t, err)
			total := 0
			for seed := range uint64(orIfShort(12, 1)) {
				res, cuts := interruptOften(t, c.f, x0, c.opt, seed, 3<<(2*(seed%3)))
				require.Equal(t, want.Status, res.Status)
				tolerance := 1e-9
				if want.Status != solver.Converged {
					tolerance = 0.01 * (smooth(x0) - want.F) // a wall is followed only roughly
				}
				require.InDelta(t, want.F, res.F, tolerance)
				total += cuts
			}
			require.Positive(t, total)
		})
	}
}

func TestALargeSetSurvivesAnEndAtAnyPoll(t *testing.T) {
	skipIfShort(t)
	const n = 42
	res, cuts := interruptOften(t, rotated(n, 10, 1), repeat(n, 1), options{Points: 3 * n}, 1, 400)
	requireSolved(t, res, 1e-9)
	require.Positive(t, cuts)
}

func TestAnEndWithinTheFirstSetChangesNothing(t *testing.T) {
	const n = 4
	f, x0 := rotated(n, 100, 1), repeat(n, 1)
	// first evaluations come before the first set; one of them recalls the lowest known point.
	for known, first := range map[int]int{0: n + 2, 2: n + 3, 3 * n: 2} {
		each(t, withModels, func(t *testing.T, v variant) {
			opt := v.apply(options{MaxEvals: 6 * n, Known: knownAround(f, x0, known)}, n)
			var want []vec
			finish(t, newSolver(t, x0, opt), trace(f, &want))
			cuts := 0
			for looks := 0; ; looks++ {
				var got []vec
				s := pollingSolver(t, x0, opt)
				if _, _ = s.Minimize(endsAfter(looks), trace(f, &got)); len(got) > first {
					break
				}
				if solver.Interrupted(s) {
					cuts++
				}
				finish(t, s, trace(f, &got))
				require.Equal(t, want, got, "after %d looks", looks)
			}
			require.Greater(t, cuts, n)
		})
	}
}

func TestAnEndWhileVariablesAreHeldRepeatsNoEvaluation(t *testing.T) {
	const n = 4
	f, x0 := rotated(n, 100, 1), repeat(n, 1)
	opt := options{Method: solver.Quick, Lower: repeat(n, 1, 0.5, -2), Metric: skewed(n), Scale: x0}
	var want []vec
	least := finish(t, newSolver(t, x0, opt), trace(f, &want)).F
	for looks, cuts := 0, 0; ; looks++ {
		var got []vec
		s := pollingSolver(t, x0, opt)
		if _, err := s.Minimize(endsAfter(looks), trace(f, &got)); err == nil {
			require.Greater(t, cuts, 2)
			return
		}
		if !solver.Interrupted(s) {
			continue
		}
		cuts++
		told := len(got)
		res := finish(t, s, trace(f, &got))
		requireSolved(t, res, least+1e-9)
		require.NotEqual(t, got[told-1], got[told])
		if told == 1 {
			require.Equal(t, want, got)
		}
	}
}

func TestAnEndWithinTheLastDecisionKeepsTheBudget(t *testing.T) {
	const n, budget = 4, 14
	f := rotated(n, 100, 1)
	for looks := 0; ; looks++ {
		s, ctx := pollingSolver(t, repeat(n, 1), options{MaxEvals: budget, Points: 2*n + 1}), endsAfter(looks)
		res, err := s.Minimize(ctx, f)
		require.Equal(t, err != nil, res.Status == solver.Canceled)
		res = finish(t, s, f)
		require.Equal(t, solver.BudgetSpent, res.Status)
		require.Equal(t, budget, res.Evals)
		if ctx.left >= 0 {
			return
		}
	}
}

func TestACallbackCheckpointsUnderAnEndedContext(t *testing.T) {
	ctx, saved := endsAfter(1<<30), 0
	s := pollingSolver(t, repeat(4, 2), options{Points: 9})
	s.SetCallback(func(solver.Iteration) bool {
		ctx.left = 0
		_, err := s.MarshalBinary()
		require.NoError(t, err)
		saved++
		return false
	})
	_, err := s.Minimize(ctx, rosenbrock)
	require.ErrorIs(t, err, context.DeadlineExceeded)
	require.Equal(t, 1, saved)
}

func TestOtherPanicsPassTheWatch(t *testing.T) {
	s := pollingSolver(t, repeat(2, 2), options{})
	require.PanicsWithValue(t, "f", func() { _, _ = s.Minimize(endsAfter(1), func(vec) float64 { panic("f") }) })
	requireSolved(t, finish(t, s, rosenbrock), 1e-9)
}

// stalling is a context that has ended, and whose second look outlasts any grace.
type stalling struct {
	context.Context
	looks int
}

func (c *stalling) Err() error {
	if c.looks++; c.looks == 2 {
		time.Sleep(100 * time.Millisecond)
	}
	return context.Canceled
}

func TestAContextEndsTheMakingOfALargeFirstMetric(t *testing.T) {
	const n = 101
	for _, points := range []int{0, 2 * n} {
		ctx, x0 := &stalling{Context: context.Background()}, repeat(n, 1)
		res, err := solver.Minimize(ctx, rosenbrock, x0, options{Metric: skewed(n), Scale: x0, Points: points})
		require.ErrorIs(t, err, context.Canceled)
		require.Equal(t, solver.Canceled, res.Status)
		require.Equal(t, x0, res.X)
		require.Zero(t, res.Metric.Factor().At(0, 1), "the first metric was made")
		require.Less(t, ctx.looks, 10)
	}
}
