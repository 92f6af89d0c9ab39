package solver_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// winding has a run that goes through restarts, walls, a saddle, a kink and an infeasible end.
func winding() []design {
	walled := disc
	walled.f = failingValues(disc.f, func(x vec) bool { return x[0] < -0.3 })
	restarted := hs71
	restarted.opt.Restarts = 1
	return []design{
		restarted, weights, walled,
		on("saddle", vec{0, 0, 0}, -1, func(x vec) vec { return vec{x[0] * x[1] * x[2], squares(x) - 3} }, atMostZero),
		on("kink", vec{2, 1}, -1, func(x vec) vec { return vec{math.Abs(x[0]-x[1]) + x[1], squares(x) - 1} }, atMostZero),
		on("infeasible", vec{2, 1}, 1, func(x vec) vec { return vec{x[0], squares(x) + 1} }, atMostZero),
	}
}

func failingValues(f func(vec) vec, bad func(vec) bool) func(vec) vec {
	return func(x vec) vec {
		if bad(x) {
			return vec{0, nan}
		}
		return f(x)
	}
}

// drive runs s a batch at a time, and returns the points. between may replace the solver before each call.
func (d design) drive(t *testing.T, s *solver.Solver, between func(*solver.Solver) *solver.Solver) (points []vec, rounds int, res solver.Result) {
	t.Helper()
	for ; ; rounds++ {
		s = between(s)
		var values []solver.Values
		for _, x := range s.AskBatch() {
			requireInRegion(t, d.opt, x)
			points, values = append(points, slices.Clone(x)), append(values, d.values(x))
		}
		if s = between(s); values == nil {
			return points, rounds, s.Result().Clone()
		}
		require.NoError(t, s.TellBatch(values))
	}
}

func unbroken(s *solver.Solver) *solver.Solver { return s }

func TestAConstrainedRunResumesIdenticallyFromAnyCheckpoint(t *testing.T) {
	each(t, withBounds, func(t *testing.T, v variant) {
		for k, d := range winding() {
			if d = d.under(v); testing.Short() && k > 0 {
				break
			}
			for _, d.opt.Workers = range []int{1, 3} {
				d.opt.MaxEvals = 300
				want, _, result := d.drive(t, newSolver(t, d.x0, d.opt), unbroken)
				got, _, resumed := d.drive(t, newSolver(t, d.x0, d.opt), func(s *solver.Solver) *solver.Solver {
					data, err := s.MarshalBinary()
					require.NoError(t, err)
					s = new(solver.Solver)
					require.NoError(t, s.UnmarshalBinary(data))
					return s
				})
				require.Equal(t, want, got, d.name)
				require.Equal(t, result, resumed, d.name)
			}
		}
	})
}

func TestAReusedConstrainedSolverRepeatsItselfAndAllocatesNothing(t *testing.T) {
	each(t, withBounds, func(t *testing.T, v variant) {
		for _, d := range winding() {
			d = d.under(v)
			var told []solver.Values
			want, err := solver.Solve(context.Background(), func(x vec, out *solver.Values) {
				told = append(told, d.values(x))
				d.report(x, out)
			}, d.x0, d.opt)
			require.NoError(t, err)

			// Each call has a solver of its own, and the last one's has had another run.
			d.opt.Callback = func(solver.Iteration) bool { return false }
			var solvers []*solver.Solver
			for range 4 {
				solvers = append(solvers, newSolver(t, repeat(len(d.x0), 3), d.opt))
			}
			s := solvers[3]
			d.drive(t, s, unbroken)
			require.Zero(t, testing.AllocsPerRun(3, func() {
				s, solvers = solvers[0], solvers[1:]
				err = s.Reset(d.x0)
				for _, values := range told {
					s.Ask()
					err = s.TellValues(values)
				}
				s.Result()
			}), d.name)
			require.NoError(t, err)
			require.Equal(t, want, s.Result(), d.name)
		}
	})
}

func TestConstraintValuesPassThroughBatches(t *testing.T) {
	each(t, withConstraints, func(t *testing.T, v variant) {
		d := hs71.under(v)
		alone := d.requireSolved(t)
		d.opt.Workers = 4
		_, rounds, res := d.drive(t, newSolver(t, d.x0, d.opt), unbroken)
		require.Equal(t, solver.Converged, res.Status)
		require.InDeltaSlice(t, alone.X, res.X, 1e-6)
		require.Less(t, rounds, alone.Evals*4/5+1)

		parallel, err := solver.Solve(context.Background(), d.report, d.x0, d.opt)
		require.NoError(t, err)
		require.Equal(t, res, parallel)
	})
}

func TestACallbackSeesTheBestPointAndItsViolation(t *testing.T) {
	each(t, withConstraints, func(t *testing.T, v variant) {
		d, calls, violated := hs71.under(v), 0, 0
		d.opt.Callback = func(it solver.Iteration) bool {
			calls++
			all := d.f(it.X)
			require.Equal(t, all[0], it.F)
			require.InDelta(t, d.violation(all), it.Violation, 1e-14)
			if it.Violation > 1e-3 {
				violated++
			}
			step := vec{1, -2, 3, 4}
			it.Metric.ToInduced(step, step)
			it.Metric.FromInduced(step, step)
			require.InDeltaSlice(t, vec{1, -2, 3, 4}, step, 1e-9)
			return false
		}
		require.Equal(t, d.requireSolved(t).Iterations, calls)
		require.Positive(t, violated)

		d.opt.Callback = func(solver.Iteration) bool { return true }
		require.Equal(t, solver.Stopped, d.solve(t).Status)
	})
}

func TestRestartsLookFurtherUnderConstraints(t *testing.T) {
	// The feasible set has two parts, and the start is in the worse.
	d := on("", vec{1.1}, -2, func(x vec) vec { return vec{x[0], sq(x[0])} }, solver.Range{Lower: 1, Upper: 4})
	d.opt.Radius = 0.2
	require.InDelta(t, 1, d.solve(t).F, 1e-8)
	d.f, d.opt.Restarts = func(x vec) vec { return vec{-x[0], sq(x[0])} }, 5
	d.x0 = vec{-1.1}
	require.Equal(t, 5, d.requireSolved(t).Restarts)
}

func TestBadConstraintsAreRefusedByName(t *testing.T) {
	one := ranges{atMostZero}
	for want, opt := range map[string]options{
		"Constraints[1].Lower is NaN":                 {Constraints: ranges{isZero, {Lower: nan}}},
		"Constraints[0].Upper is -Inf":                {Constraints: ranges{{Lower: -inf, Upper: -inf}}},
		"Constraints[0].Lower is 2, must be at most":  {Constraints: ranges{{Lower: 2, Upper: 1}}},
		"Linear[0].Lower is +Inf":                     {Linear: rows{row(inf, inf, 1, 1)}},
		"Linear[0].Coefficients[1] is NaN":            {Linear: rows{row(0, 1, 1, nan)}},
		"the length of Linear[0].Coefficients is 3":   {Linear: rows{row(0, 1, 1, 1, 1)}},
		"is 1001, must be at most 1000 (MaxConstrain": {Constraints: make(ranges, solver.MaxConstraints), Linear: make(rows, 1)},
		"ConstraintTolerance is -1":                   {Constraints: one, ConstraintTolerance: -1},
		"Method is Paper, which takes no constraints": {Linear: rows{row(0, 1, 1, 1)}, Method: solver.Paper},
		"the length of Known is 1":                    {Constraints: one, Known: []solver.Evaluation{{X: vec{0, 0}}}},
		"Metric is set":                               {Constraints: one, Metric: metric.New(2), Scale: vec{1, 1}},
	} {
		_, err := solver.New(vec{0, 0}, opt)
		require.ErrorContains(t, err, want)
	}
	_, err := solver.New(make(vec, solver.MaxConstrainedVariables+1), options{Constraints: one})
	require.ErrorContains(t, err, "MaxConstrainedVariables")
	_, err = solver.New(make(vec, 60), options{Constraints: one, Points: 1800})
	require.ErrorContains(t, err, "Points is 1800")
	_, err = solver.Minimize(context.Background(), squares, vec{0, 0}, options{Constraints: one})
	require.ErrorContains(t, err, "call Solve")

	s := newSolver(t, vec{0, 0}, options{Constraints: one})
	s.Ask()
	require.ErrorContains(t, s.Tell(1), "the length of Constraints is 0, must be 1")
	require.NoError(t, s.TellValues(solver.Values{Constraints: vec{1}}))
}

func TestASolverKeepsNoneOfTheConstraintsMemory(t *testing.T) {
	d := hs71
	want := d.requireSolved(t)
	opt := d.opt
	opt.Constraints, opt.Linear = slices.Clone(opt.Constraints), rows{row(-inf, 11.5, 1, 1, 1, 1)}
	s := newSolver(t, d.x0, opt)
	clear(opt.Constraints)
	clear(opt.Linear[0].Coefficients)
	data, err := s.MarshalBinary()
	require.NoError(t, err)
	require.NoError(t, s.UnmarshalBinary(data))
	_, _, res := d.drive(t, s, unbroken)
	require.Equal(t, want, res)
}

func TestAConstrainedRunSurvivesAnEndAtAnyPoll(t *testing.T) {
	each(t, withBounds, func(t *testing.T, v variant) {
		cuts := 0
		for _, d := range []design{hs71.under(v), weights.under(v)} {
			for looks := 2; looks < 40; looks += 3 {
				s := pollingSolver(t, d.x0, d.opt)
				res, err := s.Solve(endsAfter(looks), d.report)
				for span := looks; err != nil; span++ {
					if solver.Interrupted(s) {
						cuts++
					}
					res, err = s.Solve(endsAfter(span), d.report)
				}
				require.Equal(t, solver.Converged, res.Status)
				require.InDelta(t, d.least, res.F, 1e-7)
			}
		}
		require.Equal(t, v != quick, cuts > 0, "only the model's steps poll")
	})
}
