package solver_test

import (
	"math"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// weightedLine has m data on 1 + 2t, at t = 0, 1, …, each with the known deviation 0.5.
func weightedLine(m int, wobble float64) regression {
	return squaresOf(m, func(x vec, i int) float64 {
		t := float64(i)
		return (x[0] + x[1]*t - (1 + 2*t + wobble*math.Sin(17*t))) / 0.5
	})
}

func TestTheUnscaledCovarianceIgnoresTheScatter(t *testing.T) {
	each(t, []variant{practical, quick, paper}, func(t *testing.T, v variant) {
		for _, m := range []int{2, 3, 9} {
			count := float64(m)
			mean, spread := (count-1)/2, count*(count*count-1)/12
			slope := 0.25 / spread
			for _, wobble := range []float64{0, 0.1, 3} {
				for _, x0 := range []vec{{3, 1}, {1, 2}} {
					res := v.fit(t, weightedLine(m, wobble), x0, options{})
					require.Equal(t, m-2, res.DegreesOfFreedom)
					require.InEpsilonSlice(t, vec{0.25/count + mean*mean*slope, -mean * slope}, res.UnscaledCovariance.Row(0), 1e-6)
					require.InEpsilonSlice(t, vec{-mean * slope, slope}, res.UnscaledCovariance.Row(1), 1e-6)
					if m == 2 {
						require.True(t, math.IsNaN(res.StandardErrors[1]) && math.IsNaN(res.Covariance.At(1, 1)))
					} else {
						require.InDelta(t, slope*res.F/(count-2), res.Covariance.At(1, 1), 1e-6*res.F)
					}
				}
			}
		}
	})
}

func TestACurveThroughExactDataHasAnUnscaledCovariance(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		res := v.fit(t, curveOf(decayAt, vec{5, 0.7, 1}, 8, 33, 0), vec{1, 1, 0.5}, options{})
		require.Less(t, res.F, 1e-18)
		// Residuals for which s² is 1 make the reference unscaled.
		_, want := decayCovariance(t, solver.Result{X: res.X, Residuals: repeat(30, 1)}, 0, 1, 2)
		for i := range 3 {
			require.InEpsilonSlice(t, want.Row(i), res.UnscaledCovariance.Row(i), 1e-4)
		}
	})
}

func TestOnlyWhatTheDataDetermineCostsADegreeOfFreedom(t *testing.T) {
	merged := regression{decayFit.m, func(x vec, v *solver.Values) { decayFit.f(vec{x[0] * x[3], x[1], x[2]}, v) }}
	penalised := decayFit.then(func(x vec, v *solver.Values) { v.F = math.Cosh(x[0]) })
	each(t, fitters, func(t *testing.T, v variant) {
		for name, run := range map[string]struct {
			fitRun
			freedom int
		}{
			"free":       {fitRun{decayFit, vec{1, 1, 1}, options{}}, 30},
			"on a bound": {fitRun{decayFit, vec{1, 1, 0.5}, options{Upper: vec{9, 9, 0.9}}}, 31},
			"fixed":      {fitRun{decayFit, vec{5, 1, 1}, options{Lower: vec{5, 0, 0}, Upper: vec{5, 9, 9}}}, 31},
			"merged":     {fitRun{merged, vec{1, 1, 1, 1}, options{}}, 30},
			"restrained": {fitRun{penalised, vec{1, 1, 1}, options{}}, 0},
			"too few":    {fitRun{squaresOf(1, func(x vec, _ int) float64 { return x[0] + x[1] }), vec{1, 2}, options{}}, 0},
		} {
			res := v.fit(t, run.p, run.x0, run.opt)
			require.Equal(t, run.freedom, res.DegreesOfFreedom, name)
			for i, e := range res.Estimates {
				require.Equal(t, e != solver.Estimated, math.IsNaN(res.UnscaledCovariance.At(i, i)), name)
			}
		}
		res := v.fit(t, decayFit, vec{1, 1, 1}, options{MaxEvals: 3})
		require.Nil(t, res.UnscaledCovariance)
		require.Zero(t, res.DegreesOfFreedom)
	})
}

func TestAReusedSolverForgetsItsDegreesOfFreedom(t *testing.T) {
	s := newSolver(t, vec{1, 1, 1}, options{Residuals: decayFit.m})
	first, err := s.Solve(t.Context(), decayFit.f)
	require.NoError(t, err)
	first = first.Clone()
	require.NoError(t, s.Reset(vec{1, 1, 1}))
	second, err := s.Solve(t.Context(), decayFit.then(func(x vec, v *solver.Values) { v.F = math.Cosh(x[0]) }).f)
	require.NoError(t, err)
	require.Zero(t, second.DegreesOfFreedom)
	require.True(t, math.IsNaN(second.UnscaledCovariance.At(0, 0)))
	require.Positive(t, first.UnscaledCovariance.At(0, 0))
}
