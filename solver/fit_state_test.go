package solver_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

type fitRun struct {
	p   regression
	x0  vec
	opt options
}

func (run fitRun) at(x vec) solver.Values {
	v := solver.Values{Residuals: make(vec, run.p.m), Constraints: make(vec, len(run.opt.Constraints))}
	run.p.f(x, &v)
	return v
}

// eventfulFits go through every part of a fit's driver between them.
func eventfulFits() []fitRun {
	walled := valleyFit(3).then(func(x vec, v *solver.Values) {
		if x[0] < -1.15 || x[1] < -0.001 {
			v.Residuals[1] = nan
		}
	})
	rough := decayFit.then(func(x vec, v *solver.Values) { v.Residuals[3] += 1e-4 * math.Sin(1e13*(x[0]+x[1]+x[2])) })
	penalised := valleyFit(5).then(func(x vec, v *solver.Values) { v.F = math.Cosh(x[0] + x[4]) })
	growth := curveOf(func(x vec, t float64) float64 { return x[0] * math.Exp(x[1]*t) }, vec{40, 0.05}, 60, 9, 1)
	return []fitRun{
		{decayFit, vec{1, 1, 1}, options{Restarts: 1}},
		{valleyFit(5), repeat(5, 0.2), options{}},
		{walled, vec{-1.2, 0.8, 1}, options{Lower: vec{-2, -2, 1}, Upper: vec{2, 0.9, 1}, MaxEvals: 300}},
		{rough, vec{1, 1, 1}, options{MaxEvals: 300}},
		{penalised, repeat(5, 0.2), options{MaxEvals: 300}},
		{growth, vec{1, 1}, options{}},
		{curveOf(risingAt, vec{5, 0.7}, 8, 9, 0), vec{0, 0}, options{}},
		{decayFit, vec{1, 1, 1}, options{Linear: rows{row(6.2, 6.2, 1, 0, 1), row(-inf, 1.5, 0, 1, 1)}, Restarts: 1}},
		{decayWithProduct, vec{1, 1, 1}, options{Constraints: ranges{solver.AtMost(3)}}},
	}
}

// printed shows all of a result, as NaN equals nothing.
func printed(r solver.Result) string {
	type plain solver.Result
	return fmt.Sprintf("%+v", plain(r))
}

func TestAResumedFitIsBitIdentical(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		for k, run := range eventfulFits() {
			if testing.Short() && k > 1 {
				break
			}
			for _, workers := range []int{1, 4} {
				opt := v.apply(run.opt, len(run.x0))
				opt.Residuals, opt.Workers = run.p.m, workers
				unbroken, s := newSolver(t, run.x0, opt), newSolver(t, run.x0, opt)
				for want, ok := unbroken.Ask(); ok; want, ok = unbroken.Ask() {
					got := s.AskBatch()[0]
					require.Equal(t, unbroken.AskBatch()[0], got, "run %d", k)
					s = restore(t, marshal(t, s))
					require.NoError(t, s.TellValues(run.at(got)))
					require.NoError(t, unbroken.TellValues(run.at(want)))
					s = restore(t, marshal(t, s))
				}
				require.Equal(t, printed(unbroken.Result()), printed(s.Result()), "run %d", k)
			}
		}
	})
}

func TestAFitGoesOnWithoutItsCache(t *testing.T) {
	s := newSolver(t, repeat(5, 0.2), options{Residuals: 8})
	for x, ok := s.Ask(); ok; x, ok = s.Ask() {
		require.NoError(t, s.TellValues(valleyFit(5).at(x)))
		if s.Result().F > 1e-12 { // the check would begin again each time
			s = restore(t, withoutCache(marshal(t, s)))
		}
	}
	requireSolved(t, s.Result(), 1e-15)
	require.Less(t, s.Result().Evals, 120)
}

func TestAReusedFitAllocatesNothingAndRepeatsItself(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		for k, run := range eventfulFits() {
			opt := v.apply(run.opt, len(run.x0))
			opt.Residuals = run.p.m
			// The call that warms AllocsPerRun up has a solver of its own.
			solvers := []*solver.Solver{newSolver(t, run.x0, opt), newSolver(t, run.x0, opt)}
			s := solvers[0]
			require.Zero(t, testing.AllocsPerRun(1, func() {
				s, solvers = solvers[0], solvers[1:]
				_, _ = s.Solve(context.Background(), run.p.f)
				_ = s.Reset(run.x0)
				_, _ = s.Solve(context.Background(), run.p.f)
			}), "run %d", k)
			require.Equal(t, printed(v.fit(t, run.p, run.x0, opt)), printed(s.Result()), "run %d", k)
		}
	})
}

func TestAOneShotFitTakesOnlyTheMemoryThatItNeeds(t *testing.T) {
	const n, m = 8, 20000
	p := curveOf(func(x vec, t float64) (y float64) {
		for _, c := range x {
			y = y*t + c
		}
		return y
	}, repeat(n, 1), 2, m, 0.1)
	opt := options{Method: solver.Quick, Residuals: m}
	require.Less(t, allocated(func() { _, _ = solver.Solve(context.Background(), p.f, repeat(n, 2), opt) }), uint64(8*(3*n+10)*m))
	require.Less(t, allocated(func() { newSolver(t, repeat(n, 2), opt) }), uint64(50*(n+4)*m))
}

func TestAFitsProbesShareBatches(t *testing.T) {
	const n = 8
	linear, _ := linearFit(n, 30)
	p := linear.then(func(x vec, v *solver.Values) { v.Residuals[0] += 1 + x[0]*x[0]/100 })
	alone := quick.fit(t, p, repeat(n, 1), options{})
	s, count := newSolver(t, repeat(n, 1), options{Method: solver.Quick, Residuals: p.m, Workers: 2 * n}), 0
	for batch := s.AskBatch(); len(batch) > 0; batch = s.AskBatch() {
		var values []solver.Values
		for _, x := range batch {
			values = append(values, p.at(x))
		}
		require.NoError(t, s.TellBatch(values))
		count++
	}
	requireSolved(t, s.Result(), alone.F*(1+1e-12))
	require.Less(t, 3*count, alone.Evals)
	require.Less(t, s.Result().Evals, alone.Evals+n)
	require.InEpsilonSlice(t, alone.StandardErrors, s.Result().StandardErrors, 1e-6)
}

func TestAFitStartsWarm(t *testing.T) {
	shifted := curveOf(decayAt, vec{5.1, 0.72, 1}, 8, 33, 0.1)
	each(t, fitters, func(t *testing.T, v variant) {
		first, cold := v.fit(t, decayFit, vec{0.5, 3, 0.1}, options{}), v.fit(t, shifted, vec{0.5, 3, 0.1}, options{})
		known := []solver.Evaluation{{X: slices.Clone(first.X), F: first.F}, {X: vec{5, 1, 1}, F: decayFit.sum(vec{5, 1, 1})}}
		warm := v.fit(t, shifted, vec{0.5, 3, 0.1}, options{Known: known, Metric: first.Metric, Scale: first.Scale})
		requireSolved(t, warm, cold.F*(1+1e-12))
		require.Less(t, warm.Evals, cold.Evals)
	})
}

func TestAFitSurvivesAnEndAtAnyPoll(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		for k, run := range eventfulFits()[:2] {
			opt := v.apply(run.opt, len(run.x0))
			opt.Residuals = run.p.m
			s, cuts := pollingSolver(t, run.x0, opt), 0
			for looks := 0; s.Result().Status == solver.Running; looks++ {
				if _, _ = s.Solve(endsAfter(looks%7*(1+looks/100)), run.p.f); solver.Interrupted(s) {
					cuts++
				}
			}
			requireSolved(t, s.Result(), v.fit(t, run.p, run.x0, opt).F*(1+1e-12)+1e-15)
			require.NotNil(t, s.Result().Jacobian, "run %d", k)
			require.Positive(t, cuts)
		}
	})
}
