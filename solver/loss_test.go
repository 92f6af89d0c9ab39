package solver_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

var robustLosses = []solver.Loss{solver.Huber, solver.SoftL1, solver.Cauchy}

// spoiltFit is decayFit with four outliers among its data.
var spoiltFit = decayFit.then(func(_ vec, v *solver.Values) {
	v.Residuals[3] -= 4
	v.Residuals[12] += 3
	v.Residuals[20] -= 6
	v.Residuals[29] -= 2.5
})

// The values are x and 2·cost from SciPy 1.10.1, with the exact Jacobian and tolerances of 1e-15:
//
//	t = np.arange(33) / 4
//	y = 5*np.exp(-0.7*t) + 1 + 0.1*np.sin(17*t)
//	y[[3, 12, 20, 29]] += [4, -3, 6, 2.5]
//	least_squares(lambda x: x[0]*np.exp(-x[1]*t) + x[2] - y, [1, 1, 0.5], jac,
//		loss=loss, f_scale=scale, bounds=(-np.inf, [np.inf, np.inf, upper]))
func TestLossesAgreeWithSciPy(t *testing.T) {
	each(t, []variant{practical, quick, paper}, func(t *testing.T, v variant) {
		for _, want := range []struct {
			loss         solver.Loss
			scale, upper float64
			x            vec
			f            float64
		}{
			{solver.Squares, 0.1, inf, vec{5.33716814, 0.812772076, 1.34752592}, 63.48189305099},
			{solver.Huber, 0, inf, vec{5.10428559, 0.750978385, 1.10449367}, 26.69733081481},
			{solver.Huber, 0.1, inf, vec{4.99659171, 0.706036564, 1.01158478}, 3.184439526594},
			{solver.Huber, 0.1, 0.9, vec{5.05320078, 0.65335091, 0.9}, 3.273133220209},
			{solver.SoftL1, 0, inf, vec{5.10427285, 0.748221699, 1.09992318}, 23.84938412117},
			{solver.SoftL1, 0.1, inf, vec{5.00293276, 0.702025685, 1.00955585}, 3.124757504372},
			{solver.SoftL1, 0.1, 0.9, vec{5.06264665, 0.652551435, 0.9}, 3.196407351328},
			{solver.Cauchy, 0, inf, vec{5.01634059, 0.71933692, 1.03205847}, 10.78339281486},
			{solver.Cauchy, 0.1, inf, vec{5.00527355, 0.685211192, 0.978029756}, 0.3988894622968},
			{solver.Cauchy, 0.1, 0.9, vec{5.05107232, 0.65133766, 0.9}, 0.4257423885125},
		} {
			opt := options{Loss: want.loss, LossScale: want.scale, Upper: vec{inf, inf, want.upper}}
			if want.upper < inf && v.apply(opt, 3).Method == solver.Paper {
				continue
			}
			res := v.fit(t, spoiltFit, vec{1, 1, 0.5}, opt)
			require.Equal(t, solver.Converged, res.Status, "%v", want)
			require.InEpsilonSlice(t, want.x, res.X, 1e-6, "%v", want)
			require.InEpsilon(t, want.f, res.F, 1e-11, "%v", want)
		}
	})
}

func TestALossLeavesTheTermFAsItIs(t *testing.T) {
	// Beyond the scale the objective is x² + 2·0.5·(10 − x) − 0.25.
	p := regression{1, func(x vec, v *solver.Values) { v.F, v.Residuals[0] = x[0]*x[0], x[0]-10 }}
	each(t, fitters, func(t *testing.T, v variant) {
		res := v.fit(t, p, vec{3}, options{Loss: solver.Huber, LossScale: 0.5})
		require.InDelta(t, 0.5, res.X[0], 1e-6)
		require.InDelta(t, 9.5, res.F, 1e-12)
	})
}

func TestALossHasTheStatisticsOfItsRoots(t *testing.T) {
	const scale = 0.2
	each(t, fitters, func(t *testing.T, v variant) {
		res := v.fit(t, spoiltFit, vec{1, 1, 1}, options{Loss: solver.Cauchy, LossScale: scale})
		jacobian, _ := decayCovariance(t, res, 0, 1, 2)
		for i, r := range res.Residuals {
			z := sq(r / scale)
			la.Scale(jacobian.Row(i), math.Sqrt(z/math.Log1p(z))/(1+z), jacobian.Row(i))
			// J is measured before the check's last step, and the roots bend over a length of only the scale.
			require.InDeltaSlice(t, jacobian.Row(i), res.Jacobian.Row(i), 1e-4/scale)
		}
		inverse := la.NewMatrix(3, 3)
		inverse.MulTrans(jacobian, jacobian)
		require.NoError(t, inverse.Invert())
		for i := range 3 {
			require.InEpsilon(t, math.Sqrt(inverse.At(i, i)*res.F/30), res.StandardErrors[i], 1e-4)
		}
		require.InDeltaSlice(t, vec{0, 0, 0}, res.Gradient, 1e-3)
	})
}

// So few residuals are beyond the scale, and by so little, that the result's derivatives come from J.
func TestTheGradientUnderALossIsThatOfTheObjective(t *testing.T) {
	p := squaresOf(2001, func(x vec, i int) float64 { return x[0] - 1 - 2*float64(i/2000) })
	each(t, fitters, func(t *testing.T, v variant) {
		res := v.fit(t, p, vec{2}, options{Loss: solver.Huber})
		require.InDelta(t, 1.0005, res.X[0], 1e-7)
		require.InDelta(t, 0, res.Gradient[0], 1e-3)
	})
}

func TestALossHidesNoFailure(t *testing.T) {
	for _, mark := range []float64{nan, inf, -1e200} {
		for _, loss := range robustLosses {
			_, err := solver.LeastSquares(t.Context(), func(r, _ vec) { r[0] = mark }, 2, vec{1}, options{Loss: loss})
			require.ErrorIs(t, err, solver.ErrNoFiniteValue, "%v under %v", mark, loss)
		}
	}
}

func TestABadLossIsRefusedByName(t *testing.T) {
	for want, opt := range map[string]options{
		"Loss is 4, must be Squares, Huber, SoftL1 or Cauchy":     {Residuals: 3, Loss: 4},
		"Loss is -1, must be Squares, Huber, SoftL1 or Cauchy":    {Residuals: 3, Loss: -1},
		"Loss is soft_l1, must be Squares while Residuals is 0; ": {Loss: solver.SoftL1},
	} {
		_, err := solver.New(vec{1, 2}, opt)
		require.ErrorContains(t, err, want)
	}
	for _, scale := range []float64{-1, nan, inf, 1e-101, 1e101} {
		_, err := solver.New(vec{1, 2}, options{Residuals: 3, Loss: solver.Huber, LossScale: scale})
		require.ErrorContains(t, err, fmt.Sprintf("LossScale is %v, must be 0 or between 1e-100 and 1e+100", scale))
	}
}

func TestLossesHaveNames(t *testing.T) {
	require.Equal(t, "[squares huber soft_l1 cauchy Loss(4)]", fmt.Sprint([]solver.Loss{0, 1, 2, 3, 4}))
}

func TestAFitUnderALossResumesFromAnyCheckpoint(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		for k, loss := range robustLosses {
			opt := v.apply(options{Residuals: spoiltFit.m, Loss: loss, LossScale: 0.1, Workers: 1 + 2*k}, 3)
			want, err := solver.Solve(t.Context(), spoiltFit.f, vec{1, 1, 1}, opt)
			require.NoError(t, err)
			s := newSolver(t, vec{1, 1, 1}, opt)
			for batch := s.AskBatch(); len(batch) > 0; batch = s.AskBatch() {
				told := spoiltFit.at(batch[0])
				before := slices.Clone(told.Residuals)
				require.NoError(t, s.TellValues(told))
				require.Equal(t, before, told.Residuals, "the user's memory is only read")
				s = restore(t, marshal(t, s))
				res := s.Result()
				require.Equal(t, spoiltFit.at(res.X).Residuals, res.Residuals)
			}
			require.Equal(t, printed(want), printed(s.Result()), "%v", loss)
		}
	})
}

func TestAFitUnderALossAllocatesNothing(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		for _, loss := range robustLosses {
			x0 := vec{1, 1, 1}
			opt := v.apply(options{Residuals: spoiltFit.m, Loss: loss}, 3)
			// The call that warms AllocsPerRun up has a solver of its own.
			solvers := []*solver.Solver{newSolver(t, x0, opt), newSolver(t, x0, opt)}
			var res solver.Result
			require.Zero(t, testing.AllocsPerRun(1, func() {
				res, _ = solvers[0].Solve(context.Background(), spoiltFit.f)
				solvers = solvers[1:]
			}), "%v", loss)
			require.Equal(t, solver.Converged, res.Status)
		}
	})
}

// Within a wide tolerance, new multipliers can make an earlier point the best again.
func TestResidualsFollowTheBestPointBackUnderALoss(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		for _, within := range []solver.Range{solver.AtMost(1e-3), solver.EqualTo(4e-3)} {
			opt := options{Residuals: spoiltFit.m, Loss: solver.Huber, Constraints: []solver.Range{within}, ConstraintTolerance: 0.01}
			for opt.MaxEvals = 1; opt.MaxEvals <= 20; opt.MaxEvals++ {
				res, err := solver.Solve(t.Context(), func(x vec, v *solver.Values) {
					spoiltFit.f(x, v)
					v.Constraints[0] = 1e-3 * (x[0]*x[0] + x[1]*x[1])
				}, vec{1, 1, 1}, v.apply(opt, 3))
				require.NoError(t, err)
				require.Equal(t, spoiltFit.at(res.X).Residuals, res.Residuals, "budget %d", opt.MaxEvals)
			}
		}
	})
}
