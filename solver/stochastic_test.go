package solver_test

import (
	"context"
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// sampled returns f plus seeded Gaussian noise.
func sampled(f objective, deviation float64, seed int) objective {
	rng := rand.New(rand.NewPCG(uint64(seed), 21))
	return func(x vec) float64 { return f(x) + deviation*rng.NormFloat64() }
}

func minimizeMean(t *testing.T, f objective, x0 vec, opt options) solver.Result {
	t.Helper()
	opt.Stochastic = true
	res, err := solver.Minimize(context.Background(), f, x0, opt)
	require.NoError(t, err)
	return res
}

func TestStochasticResultIsAMeanAtEveryMoment(t *testing.T) {
	mean := bowl(1, 2)
	f, s := sampled(mean, 1, 1), newSolver(t, vec{3, 3}, options{Stochastic: true, MaxEvals: 600})
	for evals := 1; evals <= 600; evals++ {
		advance(t, s, f, 1)
		res := s.Result()
		require.Equal(t, evals < 3, math.IsInf(res.FError, 1), "%v", res)
		require.True(t, evals < 9 || math.Abs(res.F-mean(res.X)) < 5*res.FError, "%v", res)
	}
	res := s.Result()
	assert.Equal(t, solver.BudgetSpent, res.Status)
	assert.Less(t, mean(res.X), 0.01)
	assert.Regexp(t, `f = \S+ ± 0\.\d+\n`, res.String())
}

func TestStochasticErrorIsCalibratedMidway(t *testing.T) {
	mean, covered := bowl(1, 2), 0
	for seed := range 500 {
		s := newSolver(t, vec{3, 3}, options{Stochastic: true})
		advance(t, s, sampled(mean, 1, seed), 60+seed/2)
		res := s.Result()
		if math.Abs(res.F-mean(res.X)) <= 2*res.FError {
			covered++
		}
	}
	assert.InDelta(t, 0.94, float64(covered)/500, 0.035)
}

func TestStochasticRunsStopAndCancel(t *testing.T) {
	mean := bowl(1, 2)
	var last solver.Iteration
	stopped := minimizeMean(t, sampled(mean, 1, 2), vec{3, 3}, options{Callback: func(it solver.Iteration) bool {
		last = it
		return it.Index == 20
	}})
	assert.Equal(t, solver.Stopped, stopped.Status)
	assert.Equal(t, last.F, stopped.F)

	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	f, calls := sampled(mean, 1, 2), 0
	canceled, err := solver.Minimize(ctx, func(x vec) float64 {
		calls++
		if calls > stopped.Evals {
			cancel()
		}
		return f(x)
	}, vec{3, 3}, options{Stochastic: true})
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, stopped.X, canceled.X)
	assert.InDelta(t, mean(canceled.X), canceled.F, 3*canceled.FError)
	assert.Less(t, canceled.FError, 1.0)
}

func TestStochasticTargetIsJudgedOnAMean(t *testing.T) {
	mean, above, below := bowl(1, 2), 0.5, -0.3
	for seed := range 10 {
		res := minimizeMean(t, sampled(mean, 1, seed), vec{3, 3}, options{Target: &above, MaxEvals: 10000})
		assert.Equal(t, solver.TargetReached, res.Status)
		assert.Less(t, res.Evals, 10000)
		assert.LessOrEqual(t, mean(res.X), above)
		assert.LessOrEqual(t, res.F+3*res.FError, above)

		res = minimizeMean(t, sampled(mean, 1, seed), vec{3, 3}, options{Target: &below})
		assert.Equal(t, solver.BudgetSpent, res.Status)
	}
}

func TestStochasticRunIsTheSameByBatchesAndCheckpoints(t *testing.T) {
	mean, x0 := bowl(1, 2, 3), vec{3, 3, 3}
	opt := options{Stochastic: true, MaxEvals: 700, Lower: vec{2, 3, -inf}, Upper: vec{inf, 3, inf}}
	want := minimizeMean(t, sampled(mean, 0.1, 3), x0, opt)
	assert.Equal(t, vec{2, 3}, want.X[:2])
	for _, opt.Workers = range []int{1, 3, 200} {
		f, s, batches := sampled(mean, 0.1, 3), newSolver(t, x0, opt), 0
		for batch := s.AskBatch(); len(batch) > 0; batch = s.AskBatch() {
			var values []solver.Values
			for _, x := range batch {
				values = append(values, solver.Values{F: f(x)})
			}
			s = restore(t, marshal(t, s))
			require.NoError(t, s.TellBatch(values))
			batches++
		}
		assert.Equal(t, asJSON(t, want), asJSON(t, s.Result()), "%d workers", opt.Workers)
		if opt.Workers == 200 {
			assert.Less(t, batches, want.Iterations+10, "a round is one batch")
		}
	}
}

func TestStochasticRunsRepeatAndAllocateNothing(t *testing.T) {
	source, mean, x0 := rand.NewPCG(0, 0), bowl(1, 2, 3), vec{3, 3, 3}
	rng := rand.New(source)
	f := func(x vec) float64 { return mean(x) + rng.NormFloat64() }
	s := newSolver(t, x0, options{Stochastic: true, Callback: func(solver.Iteration) bool { return false }})
	want := finish(t, s, f)
	assert.Zero(t, testing.AllocsPerRun(2, func() {
		source.Seed(0, 0)
		_ = s.Reset(x0)
		_, _ = s.Minimize(context.Background(), f)
	}))
	assert.Equal(t, asJSON(t, want), asJSON(t, s.Result()))
}

func TestStochasticRunsSurviveFailuresAndInfiniteVariance(t *testing.T) {
	mean, rng := bowl(1, 2), rand.New(rand.NewPCG(4, 4))
	for name, f := range map[string]objective{
		"scattered":    failing(sampled(mean, 0.1, 4), nan, func(vec) bool { return rng.IntN(4) == 0 }),
		"at the start": failing(sampled(mean, 0.1, 4), inf, func(x vec) bool { return x[0] > 2.9 }),
		"Cauchy":       func(x vec) float64 { return mean(x) + 0.1*math.Tan(math.Pi*rng.Float64()) },
	} {
		res := minimizeMean(t, f, vec{3, 3}, options{})
		assert.Equal(t, solver.BudgetSpent, res.Status, name)
		assert.Less(t, mean(res.X), 0.1, name)
		assert.Less(t, res.FError, inf, name)
	}
	_, err := solver.Minimize(context.Background(), func(vec) float64 { return nan }, vec{1}, options{Stochastic: true})
	assert.ErrorIs(t, err, solver.ErrNoFiniteValue)
	slope := minimizeMean(t, sampled(func(x vec) float64 { return x[0] }, 0.1, 4), vec{1, 1}, options{})
	assert.Equal(t, solver.Unbounded, slope.Status)
}

func TestStochasticRunMeasuresAFixedPoint(t *testing.T) {
	res := minimizeMean(t, sampled(bowl(1), 1, 5), vec{0}, options{Lower: vec{3}, Upper: vec{3}})
	assert.Equal(t, solver.Converged, res.Status)
	assert.InDelta(t, 4, res.F, 0.3)
	assert.InDelta(t, 0.1, res.FError, 0.03)
}

func TestStochasticRefusesByName(t *testing.T) {
	for field, opt := range map[string]options{
		"Paper":       {Method: solver.Paper},
		"Linear":      {Linear: []solver.Linear{{Coefficients: vec{1, 1}, Upper: 1}}},
		"Constraints": {Constraints: []solver.Range{{Upper: 1}}},
		"Restarts":    {Restarts: 1},
		"Points":      {Points: 5},
		"Rule":        {Rule: metric.Identity{}},
		"Known":       {Known: []solver.Evaluation{{X: vec{0, 0}}}},
		"Metric":      {Metric: metric.New(2), Scale: vec{1, 1}},
	} {
		opt.Stochastic = true
		_, err := solver.New(vec{0, 0}, opt)
		assert.ErrorContains(t, err, field)
		assert.ErrorContains(t, err, "Stochastic")
	}
}

func TestNoisyResultLeadsToStochastic(t *testing.T) {
	res := solve(t, sampled(bowl(1, 2), 1e-3, 6), vec{3, 3}, options{})
	require.Equal(t, solver.Noisy, res.Status)
	assert.Contains(t, res.String(), "Options.Stochastic")
	assert.Zero(t, res.FError)
}

func TestInfiniteFErrorSurvivesJSON(t *testing.T) {
	var read solver.Result
	require.NoError(t, json.Unmarshal([]byte(asJSON(t, solver.Result{FError: inf})), &read))
	assert.Equal(t, inf, read.FError)
}
