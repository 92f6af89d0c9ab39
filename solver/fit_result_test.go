package solver_test

import (
	"context"
	"encoding/json"
	"math"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// decayCovariance returns the exact Jacobian of decayFit at res.X, and the covariance of the
// listed parameters with the others held.
func decayCovariance(t *testing.T, res solver.Result, listed ...int) (jacobian, covariance *la.Matrix) {
	m, x := decayFit.m, res.X
	jacobian, part, covariance := la.NewMatrix(m, 3), la.NewMatrix(m, len(listed)), la.NewMatrix(len(listed), len(listed))
	for i := range m {
		time := 8 * float64(i) / float64(m-1)
		copy(jacobian.Row(i), vec{math.Exp(-x[1] * time), -x[0] * time * math.Exp(-x[1]*time), 1})
		for k, j := range listed {
			part.Set(i, k, jacobian.At(i, j))
		}
	}
	covariance.MulTrans(part, part)
	require.NoError(t, covariance.Invert())
	covariance.Scale(la.Dot(res.Residuals, res.Residuals) / float64(m-len(listed)))
	return jacobian, covariance
}

func TestAFitHasItsJacobianAndCovariance(t *testing.T) {
	each(t, []variant{practical, quick, paper}, func(t *testing.T, v variant) {
		res := v.fit(t, decayFit, vec{1, 1, 1}, options{})
		jacobian, covariance := decayCovariance(t, res, 0, 1, 2)
		for i := range decayFit.m {
			require.InDeltaSlice(t, jacobian.Row(i), res.Jacobian.Row(i), 1e-5)
		}
		for i := range 3 {
			require.InEpsilonSlice(t, covariance.Row(i), res.Covariance.Row(i), 1e-5)
			require.InEpsilon(t, math.Sqrt(covariance.At(i, i)), res.StandardErrors[i], 1e-5)
		}
		require.InEpsilon(t, 2*33, res.Hessian.At(2, 2), 1e-6)
		require.InDeltaSlice(t, vec{0, 0, 0}, res.Gradient, 1e-6)
		require.Contains(t, res.String(), "\n± [0.052 0.016 0.022]")
	})
}

func TestAParameterOnABoundHasNoError(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		for _, lower := range []float64{0, 0.9} {
			res := v.fit(t, decayFit, vec{1, 1, 0.5}, options{Lower: vec{0, 0, lower}, Upper: vec{9, 9, 0.9}})
			require.Equal(t, []solver.Estimate{solver.Estimated, solver.Estimated, solver.OnBound}, res.Estimates)
			_, covariance := decayCovariance(t, res, 0, 1)
			require.InEpsilonSlice(t, covariance.Row(1), res.Covariance.Row(1)[:2], 1e-5)
			require.True(t, math.IsNaN(res.Covariance.At(0, 2)) && math.IsNaN(res.Covariance.At(2, 2)))
			require.InDelta(t, 1-lower/0.9, res.Jacobian.At(4, 2), 1e-6)
		}
	})
}

func TestAParameterThatIsNotDeterminedHasNoError(t *testing.T) {
	const yes, no = solver.Estimated, solver.NotDetermined
	want := practical.fit(t, decayFit, vec{1, 1, 1}, options{})
	each(t, fitters, func(t *testing.T, v variant) {
		for _, run := range []struct {
			merge     func(x vec) vec
			estimates []solver.Estimate
		}{
			{func(x vec) vec { return x }, []solver.Estimate{yes, yes, yes, no}},
			{func(x vec) vec { return vec{x[0] * x[3], x[1], x[2]} }, []solver.Estimate{no, yes, yes, no}},
			{func(x vec) vec { return vec{x[0], x[1], x[2] + 1e-3*x[3]} }, []solver.Estimate{yes, yes, no, no}},
		} {
			p := regression{decayFit.m, func(x vec, v *solver.Values) { decayFit.f(run.merge(x), v) }}
			res := v.fit(t, p, vec{1, 1, 1, 1}, options{})
			require.Equal(t, run.estimates, res.Estimates)
			require.InEpsilon(t, want.StandardErrors[1], res.StandardErrors[1], 1e-4)
		}
		// No degree of freedom is left.
		for _, m := range []int{1, 2} {
			p, _ := linearFit(2, m)
			require.Equal(t, []solver.Estimate{no, no}, v.fit(t, p, vec{1, 1}, options{}).Estimates)
		}
	})
}

// The errors of a line through times far from zero have a closed form.
func TestNearlyDependentParametersKeepTheirErrors(t *testing.T) {
	const m = 11
	each(t, fitters, func(t *testing.T, v variant) {
		for _, origin := range []float64{10, 1e3, 1e6} {
			p := squaresOf(m, func(x vec, i int) float64 { return x[0] + x[1]*(origin+float64(i-5)) - float64(i+i%2) })
			res := v.fit(t, p, vec{-origin / 2, 0.5}, options{})
			require.InDelta(t, 1, res.X[1], 1e-5)
			require.InEpsilon(t, math.Sqrt(res.F/(m-2)/110), res.StandardErrors[1], 1e-3, "origin %g", origin)
		}
	})
}

func TestAPenaltyThatIsEvenAboutTheAnswerRestrainsIt(t *testing.T) {
	p := squaresOf(3, func(x vec, i int) float64 { return x[0] + float64(i-1) }).then(func(x vec, v *solver.Values) { v.F = x[0] * x[0] })
	require.Equal(t, []solver.Estimate{solver.Restrained}, quick.fit(t, p, vec{0}, options{}).Estimates)
}

func TestAFitCutShortInventsNoErrors(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		whole := v.fit(t, decayFit, vec{1, 1, 1}, options{})
		for budget := 1; budget <= whole.Evals; budget++ {
			res := v.fit(t, decayFit, vec{1, 1, 1}, options{MaxEvals: budget})
			if res.Jacobian == nil {
				require.Equal(t, make([]solver.Estimate, 3), res.Estimates)
				require.Equal(t, solver.BudgetSpent, res.Status)
			} else {
				require.InEpsilonSlice(t, whole.StandardErrors, res.StandardErrors, 1e-3)
			}
		}
		res, err := solver.LeastSquares(context.Background(), func(r, _ vec) { r[0] = nan }, 2, vec{1}, v.apply(options{}, 1))
		require.ErrorIs(t, err, solver.ErrNoFiniteValue)
		require.Nil(t, res.Residuals)
	})
}

func TestAFitsResultSurvivesCloningAndEncoding(t *testing.T) {
	s := newSolver(t, vec{1, 1, 0.5}, options{Residuals: decayFit.m, Upper: vec{9, 9, 0.9}})
	requireSurvivesEncoding(t, s.Result())
	res, err := s.Solve(context.Background(), decayFit.f)
	require.NoError(t, err)
	requireSurvivesEncoding(t, res)
	clone := res.Clone()
	before, err := json.Marshal(res)
	require.NoError(t, err)

	require.NoError(t, s.Reset(vec{1, 1, 0.5}))
	_, err = s.Solve(context.Background(), curveOf(decayAt, vec{2, 1, 0}, 8, 33, 0.2).f)
	require.NoError(t, err)
	after, err := json.Marshal(clone)
	require.NoError(t, err)
	require.Equal(t, string(before), string(after))

	scalar, err := json.Marshal(solve(t, rosenbrock, vec{0, 0}, options{}))
	require.NoError(t, err)
	require.NotRegexp(t, "Residuals|Estimates|Jacobian|Covariance|StandardErrors|DegreesOfFreedom", string(scalar))
}

func TestEstimatesHaveNames(t *testing.T) {
	require.Equal(t, "on a bound", solver.OnBound.String())
	require.Equal(t, "Estimate(5)", solver.Estimate(5).String())
}
