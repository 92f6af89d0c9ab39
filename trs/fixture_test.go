package trs_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/trs"
	"github.com/stretchr/testify/require"
)

var sizes = []int{1, 2, 3, 5, 9, 20}

func newRand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 2)) }

// draw returns n results of f.
func draw(n int, f func() float64) (v []float64) {
	for range n {
		v = append(v, f())
	}
	return v
}

// decades returns a number between 10^low and 10^high, uniform in its logarithm.
func decades(rng *rand.Rand, low, high float64) float64 {
	return math.Pow(10, low+(high-low)*rng.Float64())
}

// withSpectrum returns a symmetric matrix with the given eigenvalues, and its
// random eigenvectors as rows.
func withSpectrum(rng *rand.Rand, values []float64) (a, vectors *la.Matrix) {
	n := len(values)
	a, vectors = la.NewMatrix(n, n), la.NewMatrix(n, n)
	for i, value := range values {
		v := vectors.Row(i)
		copy(v, draw(n, rng.NormFloat64))
		for j := range 2 * i {
			la.AddScaled(v, -la.Dot(v, vectors.Row(j%i)), vectors.Row(j%i))
		}
		la.Scale(v, 1/la.Norm(v), v)
		a.AddOuter(value, v, v)
	}
	return a, vectors
}

// definite returns a matrix with eigenvalues between 10^−spread and 10^spread.
func definite(rng *rand.Rand, n int, spread float64) *la.Matrix {
	a, _ := withSpectrum(rng, draw(n, func() float64 { return decades(rng, -spread, spread) }))
	return a
}

func indefinite(rng *rand.Rand, n int) *la.Matrix {
	a, _ := withSpectrum(rng, draw(n, rng.NormFloat64))
	return a
}

func metricOf(t testing.TB, a *la.Matrix) *metric.Metric {
	m, err := metric.FromMatrix(a)
	require.NoError(t, err)
	return m
}

// products hides a matrix, so that only its products are known.
type products struct {
	a     *la.Matrix
	count int
}

func (p *products) MulVec(dst, x []float64) {
	p.count++
	p.a.MulVec(dst, x)
}

// gain returns −(gᵀs + ½ sᵀhs), summed term by term.
func gain(g []float64, h *la.Matrix, s []float64) (sum float64) {
	for i, si := range s {
		sum -= g[i] * si
		for j, sj := range s {
			sum -= si * h.At(i, j) * sj / 2
		}
	}
	return sum
}

// induce returns the quadratic of g and h in m's induced variables.
func induce(m *metric.Metric, g []float64, h *la.Matrix) ([]float64, *la.Matrix) {
	n := len(g)
	gy, b := make([]float64, n), la.NewMatrix(n, n)
	m.GradientToInduced(gy, g)
	m.HessianToInduced(b, h, la.NewMatrix(n, n))
	return gy, b
}

func quadratic(g []float64, h trs.Operator) trs.Quadratic {
	return trs.Quadratic{Gradient: g, Hessian: h}
}

// spectrum returns a's least eigenvalue and its 2-norm.
func spectrum(t testing.TB, a *la.Matrix) (least, norm float64) {
	values := eigen(t, a).Values()
	return values[0], max(-values[0], values[len(values)-1])
}

func eigen(t testing.TB, a *la.Matrix) *la.Jacobi {
	j := la.NewJacobi(a.Rows())
	require.NoError(t, j.Factorize(a))
	return j
}

// reference solves the subproblem by bisection in the basis of eigenvectors.
func reference(t testing.TB, g []float64, b *la.Matrix, radius float64) []float64 {
	e, n := eigen(t, b), len(g)
	values, c, z := e.Values(), make([]float64, n), make([]float64, n)
	e.Vectors().MulVec(c, g)
	// The unknown is λ's excess over the least that it may be.
	shift := max(0, -values[0])
	length := func(excess float64) float64 {
		for i := range z {
			z[i] = -c[i] / (values[i] + shift + excess)
		}
		return la.Norm(z)
	}
	low, high := 1e-150, la.Norm(c)/radius+1e-150
	for range 70 {
		if middle := math.Sqrt(low * high); length(middle) > radius {
			low = middle
		} else {
			high = middle
		}
	}
	if room := radius*radius - math.Pow(length(high), 2); shift > 0 && room > 0 {
		z[0] = math.Copysign(math.Sqrt(z[0]*z[0]+room), z[0])
	}
	y := make([]float64, n)
	e.Vectors().MulTransVec(y, z)
	return y
}

// atMost requires a ≤ b, which a NaN fails.
func atMost(t testing.TB, a, b float64, what string) {
	t.Helper()
	if !(a <= b) {
		require.Failf(t, what, "%.17g exceeds %.17g", a, b)
	}
}
