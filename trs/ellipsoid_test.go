package trs_test

import (
	"math"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/trs"
	"github.com/stretchr/testify/require"
)

// whiten returns T = M^−½, and the gradient Tg and Hessian ThT that it induces:
// the paper's change of variables, which the package does not use.
func whiten(t testing.TB, m *la.Matrix, g []float64, h *la.Matrix) (root *la.Matrix, gy []float64, b *la.Matrix) {
	n, e := len(g), eigen(t, m)
	root, gy, b = la.NewMatrix(n, n), make([]float64, n), la.NewMatrix(n, n)
	for i, mu := range e.Values() {
		root.AddOuter(1/math.Sqrt(mu), e.Vectors().Row(i), e.Vectors().Row(i))
	}
	work := la.NewMatrix(n, n)
	work.Mul(h, root)
	b.Mul(root, work)
	root.MulVec(gy, g)
	return root, gy, b
}

func TestMetricAndEuclideanSubproblemsAreEquivalent(t *testing.T) {
	rng := newRand(10)
	for _, n := range sizes {
		e, s, want := trs.NewEllipsoid(n), make([]float64, n), make([]float64, n)
		for range 20 {
			a, g, h, radius := definite(rng, n, 2), draw(n, rng.NormFloat64), indefinite(rng, n), decades(rng, -2, 1)
			m := metricOf(t, a)
			decrease, err := e.Solve(s, g, h, m, radius)
			require.NoError(t, err)
			atMost(t, m.Norm(s), radius*(1+1e-12), "length")
			require.InEpsilon(t, gain(g, h, s), decrease, 1e-9)

			root, gy, b := whiten(t, a, g, h)
			y := reference(t, gy, b, radius)
			require.InEpsilon(t, gain(gy, b, y), decrease, 1e-9)
			root.MulVec(want, y)
			require.InDeltaSlice(t, want, s, 1e-5*la.Norm(want))
		}
	}
}

func TestCauchyDecreaseInMetricForm(t *testing.T) {
	rng := newRand(11)
	for _, n := range sizes {
		y, s, work := make([]float64, n), make([]float64, n), make([]float64, n)
		for range 20 {
			a, g, h, radius := definite(rng, n, 2), draw(n, rng.NormFloat64), indefinite(rng, n), decades(rng, -2, 2)
			m := metricOf(t, a)
			gy, b := induce(m, g, h)
			decrease := trs.CauchyPoint(y, quadratic(gy, b), radius, work)
			m.FromInduced(s, y)
			require.InEpsilon(t, gain(g, h, s), decrease, 1e-9)
			require.InEpsilon(t, decrease, -quadratic(gy, b).Value(y, work), 1e-9)
			atMost(t, m.Norm(s), radius*(1+1e-12), "length")

			_, _, whitened := whiten(t, a, g, h)
			_, norm := spectrum(t, whitened)
			chi := m.DualNorm(g)
			atMost(t, chi*min(radius, chi/norm)/2, decrease*(1+1e-9), "Cauchy decrease")
			for k := range 21 {
				la.Scale(work, -float64(k)/20*radius/chi, gy)
				atMost(t, gain(gy, b, work), decrease*(1+1e-9), "another point of the ray")
			}
		}
		require.Zero(t, trs.CauchyPoint(y, quadratic(make([]float64, n), indefinite(rng, n)), 1, work))
		require.Zero(t, la.Norm(y))
	}
}

func TestNewtonRayAndOneStepRecovery(t *testing.T) {
	rng := newRand(12)
	for _, n := range sizes {
		// f = ½(x − x*)ᵀH(x − x*) at x = 0, under M = H/α.
		h, solution, g := definite(rng, n, 2), draw(n, rng.NormFloat64), make([]float64, n)
		h.MulVec(g, solution)
		la.Scale(g, -1, g)
		alpha, decrement := 1.0, -la.Dot(g, solution)
		for _, v := range eigen(t, h).Values() {
			alpha *= math.Pow(v, 1/float64(n))
		}
		m, chol := metric.New(n), la.NewCholesky(n)
		selector, err := metric.NewSelector(n, metric.Limits{Condition: 1e6, Change: 100, Fraction: 1, Power: 1})
		require.NoError(t, err)
		require.True(t, selector.Update(m, metric.Spectral{}, h, 1))
		require.NoError(t, chol.Factorize(h))

		s, want := make([]float64, n), make([]float64, n)
		for _, reach := range []float64{0.01, 0.6, 1, 1.001, 50} {
			radius, step := reach*math.Sqrt(decrement/alpha), min(1, reach)
			la.Scale(want, step, solution)
			require.InEpsilon(t, step*(1-step/2)*decrement, trs.NewtonRay(s, g, chol, m, radius), 1e-9)
			require.InDeltaSlice(t, want, s, 1e-9)
			decrease, err := trs.NewEllipsoid(n).Solve(s, g, h, m, radius)
			require.NoError(t, err)
			require.InEpsilon(t, step*(1-step/2)*decrement, decrease, 1e-9)
			require.InDeltaSlice(t, want, s, 1e-8)
		}
		require.Zero(t, trs.NewtonRay(s, make([]float64, n), chol, m, 1))
		require.Zero(t, la.Norm(s))
	}
}
