package solver_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// linearFit returns random linear residuals that vanish at the returned point.
func linearFit(n, m int) (regression, vec) {
	d := draw{rand.New(rand.NewPCG(uint64(n), uint64(m)))}
	rows, truth := d.normal(n*m), d.normal(n)
	return squaresOf(m, func(x vec, i int) (r float64) {
		for j, v := range x {
			r += rows[i*n+j] * (v - truth[j])
		}
		return r
	}), truth
}

func TestResidualsSaveEvaluations(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		var fitted, summed int
		for _, run := range []struct {
			p  regression
			x0 vec
		}{{valleyFit(2), vec{-1.2, 1}}, {valleyFit(6), repeat(6, 0.2)}, {curveOf(decayAt, vec{5, 0.7, 1}, 8, 33, 0), vec{1, 1, 0}}} {
			target := 1e-10
			res := v.fit(t, run.p, run.x0, options{Target: &target})
			require.Equal(t, solver.TargetReached, res.Status)
			fitted += res.Evals
			summed += evalsTo(t, target, run.p.sum, run.x0, v.apply(options{}, len(run.x0)))
		}
		require.Less(t, 2*fitted, summed)
	})
}

func TestStepsBendWithAValley(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		evals, target := 0, 1e-10
		for k := range 10 {
			p := squaresOf(2, func(x vec, i int) float64 { return [...]float64{1000 * (x[1] - x[0]*x[0]), 1 - x[0]}[i] })
			evals += v.fit(t, p, vec{-1.2 - float64(k)/10, 1}, options{Target: &target}).Evals
		}
		require.Less(t, evals, 1500)
	})
}

func TestAFitEndsWithinRoundingOfItsMinimum(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		for k := range 20 {
			p := curveOf(decayAt, vec{5, 0.7, 1}, 8, 12+k, 1.5)
			res := v.fit(t, p, vec{4, 1, 1}, options{})
			requireSolved(t, res, solve(t, p.sum, res.X, options{}).F*(1+5e-14))
		}
	})
}

func TestAFitOfAnyShapeIsSolved(t *testing.T) {
	each(t, []variant{practical, quick, paper}, func(t *testing.T, v variant) {
		for _, shape := range [][2]int{{1, 1}, {1, 9}, {2, 1}, {3, 3}, {5, 2}, {4, 1100}, {20, 30}, {101, 120}} {
			n, m := shape[0], shape[1]
			if v == paper && n > 5 || testing.Short() && n > 20 {
				continue
			}
			p, _ := linearFit(n, m)
			res := v.fit(t, p, repeat(n, 1, -1), options{})
			requireSolved(t, res, 1e-13)
			if v != paper {
				require.Less(t, res.Evals, 12*(n+1), "n = %d, m = %d", n, m)
			}
		}
	})
}

// It need not be the nearest, as a step may use all of its radius along what the residuals ignore.
func TestAFitWithManyAnswersEndsAtANearOne(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		for n := 2; n <= 8; n++ {
			for m := 1; m < n; m++ {
				p, truth := linearFit(n, m)
				res, x0 := v.fit(t, p, repeat(n, 1, -1), options{}), repeat(n, 1, -1)
				requireSolved(t, res, 1e-13)
				la.AddScaled(truth, -1, x0)
				la.AddScaled(x0, -1, res.X)
				require.Less(t, la.Norm(x0), 6*la.Norm(truth), "n = %d, m = %d", n, m)
			}
		}
	})
}

func TestAFitOfAMillionResidualsIsSolved(t *testing.T) {
	skipIfShort(t)
	each(t, fitters, func(t *testing.T, v variant) {
		res, err := solver.LeastSquares(context.Background(), func(r, x vec) {
			for i := range r {
				r[i] = x[0]*x[1]*float64(i&1) + x[1] - float64(i&3)
			}
		}, 1<<20, vec{2, 2}, v.apply(options{}, 2))
		require.NoError(t, err)
		require.Equal(t, solver.Converged, res.Status)
		require.InDeltaSlice(t, vec{1, 1}, res.X, 1e-6)
		require.InEpsilon(t, math.Sqrt(2.0/(1<<20)), res.StandardErrors[1], 1e-4)
	})
}

// An ordinary fit has a short check: after the answer come the differences and a few samples.
func TestAPlainFitEndsPromptly(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		for _, n := range []int{2, 3, 12} {
			linear, _ := linearFit(n, 40)
			p := linear.then(func(_ vec, v *solver.Values) {
				for i, r := range v.Residuals {
					v.Residuals[i] += 1e-3*r*r + math.Sin(float64(i))/10
				}
			})
			res := v.fit(t, p, repeat(n, 1), options{})
			target := res.F * (1 + 1e-10)
			require.Equal(t, solver.Converged, res.Status)
			require.LessOrEqual(t, res.Evals-v.fit(t, p, repeat(n, 1), options{Target: &target}).Evals, 4*n+10)
		}
	})
}

// Brown and Dennis's function, where Gauss and Newton's Hessian is far from the true one.
func TestLargeResidualsAreNoCrawl(t *testing.T) {
	p := squaresOf(20, func(x vec, i int) float64 {
		t := float64(i+1) / 5
		return sq(x[0]+t*x[1]-math.Exp(t)) + sq(x[2]+x[3]*math.Sin(t)-math.Cos(t))
	})
	each(t, fitters, func(t *testing.T, v variant) {
		res := v.fit(t, p, vec{25, 5, -5, -1}, options{})
		requireSolved(t, res, 85822.2017)
		require.Less(t, res.Evals, 250)
	})
}

func TestAPlainTermCountsBesideTheSquares(t *testing.T) {
	const n = 6
	linear, _ := linearFit(n, 3)
	for _, weight := range []float64{1e-3, 1, 1e3} {
		term := rotated(n, 100, 1)
		p := linear.then(func(x vec, v *solver.Values) { v.F = weight*term(x) - 7 })
		want := solve(t, p.sum, repeat(n, 1), options{})
		each(t, fitters, func(t *testing.T, v variant) {
			res := v.fit(t, p, repeat(n, 1), options{})
			requireSolved(t, res, want.F+1e-9)
			require.Less(t, res.Evals, 4*want.Evals, "weight %g", weight)
			require.Equal(t, solver.Restrained, res.Estimates[0])
		})
	}
}

// The residuals' model has no memory, and would not learn so much curvature.
func TestAPlainTermThatIsMostOfFIsLearnt(t *testing.T) {
	const n = 12
	linear, _ := linearFit(n, 1)
	fitted, summed := 0, 0
	for seed := range uint64(3) {
		term := rotated(n, 1e3, seed)
		p := linear.then(func(x vec, v *solver.Values) { v.F = 1e3 * term(x) })
		want := solve(t, p.sum, repeat(n, 1), options{})
		res := practical.fit(t, p, repeat(n, 1), options{})
		requireSolved(t, res, want.F+1e-9)
		fitted, summed = fitted+res.Evals, summed+want.Evals
	}
	require.Less(t, 2*fitted, 9*summed)
}

func TestAPlainTermMayBeUnbounded(t *testing.T) {
	p := regression{1, func(x vec, v *solver.Values) { v.F, v.Residuals[0] = -x[1], x[0]-1 }}
	each(t, fitters, func(t *testing.T, v variant) {
		res := v.fit(t, p, vec{0, 1}, options{})
		require.Equal(t, solver.Unbounded, res.Status)
		require.Nil(t, res.Jacobian)
	})
}

func TestAFitKeepsItsBounds(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		for seed := range uint64(20) {
			d, opt := draw{rand.New(rand.NewPCG(seed, 5))}, options{}
			for _, x := range []float64{5, 0.7, 1} {
				lower := x * d.between(0.3, 1.2)
				opt.Lower, opt.Upper = append(opt.Lower, lower), append(opt.Upper, lower+x*d.decades(-3, 0.5)*float64(min(1, d.IntN(6))))
			}
			want := solve(t, decayFit.sum, vec{1, 1, 1}, opt)
			res := v.fit(t, decayFit, vec{1, 1, 1}, opt)
			requireSolved(t, res, want.F*(1+1e-11))
			for i, x := range want.X {
				require.Equal(t, x == opt.Lower[i] || x == opt.Upper[i], res.Estimates[i] == solver.OnBound, "seed %d", seed)
			}
		}
	})
}

func TestOneBadResidualMarksAFailedPoint(t *testing.T) {
	want := practical.fit(t, decayFit, vec{1, 1, 0.5}, options{})
	for _, mark := range []float64{nan, inf, -inf, 1e200}[:orIfShort(4, 1)] {
		each(t, fitters, func(t *testing.T, v variant) {
			failures := 0
			p := decayFit.then(func(x vec, v *solver.Values) {
				if x[1] > 1 || x[2] < 0.5 || x[0] > 2 && x[0] < 2.2 {
					v.Residuals[7] = mark
					failures++
				}
			})
			requireSolved(t, v.fit(t, p, vec{1, 1, 0.5}, options{}), want.F*(1+1e-10))
			require.Positive(t, failures)

			walled := decayFit.then(func(x vec, v *solver.Values) {
				if x[0] > 4 {
					v.Residuals[0] = mark
				}
			})
			for _, height := range []float64{1, 1.5, 2} {
				res := v.fit(t, walled, vec{height, 1, 0.5}, options{})
				require.Equal(t, solver.Blocked, res.Status)
				require.Equal(t, solver.NotMeasured, res.Estimates[0])
			}
		})
	}
}

func TestAWrongLengthChangesNothing(t *testing.T) {
	s := newSolver(t, vec{1, 1, 1}, options{Residuals: decayFit.m})
	x, _ := s.Ask()
	before, v := marshal(t, s), decayFit.at(x)
	require.EqualError(t, s.TellValues(solver.Values{Residuals: v.Residuals[:5]}), "solver: the length of Residuals is 5, must be 33, as Options.Residuals says")
	require.ErrorContains(t, s.Tell(1), "is 0, must be 33")
	_, err := s.Solve(context.Background(), func(_ vec, v *solver.Values) { v.Residuals = append(v.Residuals, 1) })
	require.ErrorContains(t, err, "is 34, must be 33")
	_, err = s.Minimize(context.Background(), decayFit.sum)
	require.ErrorContains(t, err, "call LeastSquares or Solve")
	require.Equal(t, before, marshal(t, s))
	require.NoError(t, s.TellValues(v))
}

func TestTheThreeFormsOfAFitAgree(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		opt, x0 := v.apply(options{Residuals: decayFit.m}, 3), vec{1, 1, 1}
		want := v.fit(t, decayFit, x0, opt)
		got, err := solver.LeastSquares(context.Background(), func(r, x vec) {
			require.Equal(t, make(vec, decayFit.m), r)
			decayFit.f(x, &solver.Values{Residuals: r})
			clear(x)
		}, decayFit.m, x0, opt)
		require.NoError(t, err)
		require.Equal(t, want, got)

		s := newSolver(t, x0, opt)
		for x, ok := s.Ask(); ok; x, ok = s.Ask() {
			values := decayFit.at(x)
			require.NoError(t, s.TellValues(values))
			clear(values.Residuals)
		}
		require.Equal(t, want, s.Result())
	})
}

func TestTooLargeAFitIsRefusedBeforeMemoryIsTaken(t *testing.T) {
	x0, f := make(vec, 200), func(_, _ vec) {}
	require.Less(t, allocated(func() {
		for _, bad := range []struct {
			n, m int
			opt  options
			want string
		}{
			{2, 0, options{}, "m is 0, must be between 1 and 16777216"},
			{2, solver.MaxResiduals + 1, options{}, "m is 16777217"},
			{2, 5, options{Residuals: 6}, "Residuals is 6, must be 0 or m, which is 5"},
			{200, 1e6, options{}, fmt.Sprintf("Residuals is 1000000, must be at most %d for 200 variables", solver.MaxFitSize/204)},
			{50, 1e6, options{Points: 1000}, "Points is 1000, must be at most 402 for 1000000 residuals"},
		} {
			_, err := solver.LeastSquares(context.Background(), f, bad.m, x0[:bad.n], bad.opt)
			require.ErrorContains(t, err, bad.want)
		}
	}), uint64(1<<17))
}
