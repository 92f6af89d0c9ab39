package solver_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

// polynomialAround returns the fit of n coefficients to data at origin + u, for u from −3 to 3, and
// the unscaled variance of the highest. That does not depend on the origin.
func polynomialAround(n int, origin, wobble float64) (p regression, variance float64) {
	const m = 25
	offset := func(i int) float64 { return float64(i-m/2) / 4 }
	powers, normal := make(vec, n), la.NewMatrix(n, n)
	for i := range m {
		for k := range powers {
			powers[k] = math.Pow(offset(i), float64(k))
		}
		normal.AddOuter(1, powers, powers)
	}
	return squaresOf(m, func(x vec, i int) (r float64) {
		u := offset(i)
		for k := n - 1; k >= 0; k-- {
			r = r*(origin+u) + x[k]
		}
		return r - (1 + u + 0.2*math.Pow(u, float64(n-1)) + wobble*math.Sin(1.7*float64(i*i)))
	}), tf.Inverse(normal).At(n-1, n-1)
}

// The condition number of J is about the origin to the power of the degree. Its square leaves JᵀJ
// no digits, and the minimiser is as many first steps away as that of a valley without end.
func TestAPolynomialFarFromItsOriginConvergesAndKeepsItsCovariance(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		for n := 2; n <= 4; n++ {
			for _, condition := range []float64{1e5, 1e6, 1e7} {
				for _, wobble := range []float64{0, 0.1} {
					p, variance := polynomialAround(n, math.Round(math.Pow(condition, 1/float64(n-1))), wobble)
					res := v.fit(t, p, repeat(n, 1), options{})
					require.Equal(t, solver.Converged, res.Status, "n = %d, condition %g: %v", n, condition, res)
					require.InEpsilon(t, variance, res.UnscaledCovariance.At(n-1, n-1), 1e-3, "n = %d, condition %g: %v", n, condition, res)
				}
			}
		}
	})
}

// The second column differs from the first by parts in 1e11, so f falls only along a line that moves
// both variables, and by a few roundings over a first step.
func TestALineThroughTimestampsIsNotConvergedAtItsMean(t *testing.T) {
	each(t, fitters, func(t *testing.T, v variant) {
		for _, origin := range []float64{1e11, 2e11, 4e11} {
			p, _ := polynomialAround(2, origin, 0.1)
			res := v.fit(t, p, vec{1, 1}, options{})
			require.False(t, res.Status.Converged() && res.F > 1, "at %g: %v", origin, res)
		}
	})
}

// Meyer's function. From this start the first steps gain less than the tolerance, on a concave slope.
func TestAToleranceDoesNotEndAFitOnNegativeCurvature(t *testing.T) {
	meyer := func(x vec, t float64) float64 { return x[0] * math.Exp(x[1]/(50+t+x[2])) }
	p := curveOf(meyer, vec{0.0056, 6181, 345}, 75, 16, 2)
	d, above := draw{rand.New(rand.NewPCG(1, 2))}, 0
	for range 20 {
		x0 := vec{d.between(1.5, 2.5), d.between(3.8e5, 4.2e5), 2.5e4}
		if res := practical.fit(t, p, x0, options{Tolerance: 4e7}); res.Status.Converged() && res.F > 4e8 {
			above++
		}
	}
	require.Less(t, above, 10, "the others stop where f is convex")
}
