package metric_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/stretchr/testify/require"
)

// sizes lie on both sides of the orders at which the kernels change their way.
var sizes = []int{1, 2, 3, 5, 9, 17}

// undamped lets one update go all the way to any target that a test sets.
var undamped = metric.Limits{Condition: 1e12, Change: math.Inf(1), Fraction: 1, Power: 1}

// source makes seeded random operands.
type source struct{ *rand.Rand }

func seeded(seed uint64) source { return source{rand.New(rand.NewPCG(seed, 1))} }

func (r source) vector(n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = r.NormFloat64()
	}
	return v
}

// rotation returns a product of n random reflections.
func (r source) rotation(n int) *la.Matrix {
	q, qv := la.NewMatrix(n, n), make([]float64, n)
	q.SetIdentity()
	for range n {
		v := r.vector(n)
		q.MulVec(qv, v)
		q.AddOuter(-2/la.Dot(v, v), qv, v)
	}
	return q
}

// definite returns a positive definite matrix of the given condition number.
func (r source) definite(n int, condition float64) *la.Matrix {
	return compose(r.rotation(n), graded(n, condition))
}

// indefinite is definite with random signs.
func (r source) indefinite(n int, condition float64) *la.Matrix {
	values := graded(n, condition)
	for i := range values {
		values[i] = math.Copysign(values[i], r.NormFloat64())
	}
	return compose(r.rotation(n), values)
}

// graded returns an ascending geometric sequence whose product is 1.
func graded(n int, condition float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = math.Pow(condition, (float64(i)-float64(n-1)/2)/float64(max(n-1, 1)))
	}
	return values
}

func diagonal(values ...float64) *la.Matrix {
	a := la.NewMatrix(len(values), len(values))
	for i, v := range values {
		a.Set(i, i, v)
	}
	return a
}

// compose returns Vᵀ diag(values) V.
func compose(vectors *la.Matrix, values []float64) *la.Matrix {
	a := la.NewMatrix(len(values), len(values))
	for i, v := range values {
		a.AddOuter(v, vectors.Row(i), vectors.Row(i))
	}
	return a
}

// decompose uses the eigensolver that the package does not.
func decompose(t testing.TB, a *la.Matrix) (vectors *la.Matrix, values []float64) {
	j := la.NewJacobi(a.Rows())
	require.NoError(t, j.Factorize(a))
	return j.Vectors(), j.Values()
}

// apply returns the function f of the symmetric matrix a.
func apply(t testing.TB, a *la.Matrix, f func(float64) float64) *la.Matrix {
	vectors, values := decompose(t, a)
	for i, v := range values {
		values[i] = f(v)
	}
	return compose(vectors, values)
}

func product(a *la.Matrix, rest ...*la.Matrix) *la.Matrix {
	for _, b := range rest {
		ab := la.NewMatrix(a.Rows(), b.Cols())
		ab.Mul(a, b)
		a = ab
	}
	return a
}

// singularValues orthogonalises the rows of a by plane rotations, which keeps the
// digits that an eigendecomposition of aᵀa would lose.
func singularValues(a *la.Matrix) []float64 {
	n := a.Rows()
	b, old, values := la.NewMatrix(n, n), make([]float64, n), make([]float64, n)
	b.Copy(a)
	for sweep, turned := 0, true; turned && sweep < 40; sweep++ {
		turned = false
		for i := range n {
			for j := range i {
				u, v := b.Row(i), b.Row(j)
				uu, uv, vv := la.Dot(u, u), la.Dot(u, v), la.Dot(v, v)
				if uv*uv > 1e-22*uu*vv {
					turned = true
					sin, cos := math.Sincos(math.Atan(2*uv/(uu-vv)) / 2)
					copy(old, u)
					for k := range u {
						u[k], v[k] = cos*old[k]+sin*v[k], cos*v[k]-sin*old[k]
					}
				}
			}
		}
	}
	for i := range values {
		values[i] = la.Norm(b.Row(i))
	}
	return values
}

func matrixOf(m *metric.Metric) *la.Matrix {
	a := la.NewMatrix(m.Dim(), m.Dim())
	m.Matrix(a)
	return a
}

func metricOf(t testing.TB, a *la.Matrix) *metric.Metric {
	m, err := metric.FromMatrix(a)
	require.NoError(t, err)
	return m
}

func selector(t testing.TB, n int, limits metric.Limits) *metric.Selector {
	s, err := metric.NewSelector(n, limits)
	require.NoError(t, err)
	return s
}

func induced(m *metric.Metric, h *la.Matrix) *la.Matrix {
	b := la.NewMatrix(m.Dim(), m.Dim())
	m.HessianToInduced(b, h, la.NewMatrix(m.Dim(), m.Dim()))
	return b
}

// requireNear compares two matrices in the Frobenius norm, relative to want's.
func requireNear(t testing.TB, want, got *la.Matrix, tolerance float64) {
	t.Helper()
	var size, gap float64
	for i := range want.Rows() {
		for j, w := range want.Row(i) {
			size, gap = math.Hypot(size, w), math.Hypot(gap, w-got.At(i, j))
		}
	}
	require.True(t, gap <= tolerance*size, "order %d: off by %g of %g", want.Rows(), gap, size)
}

// ruleFunc is a rule as a user would write one.
type ruleFunc func(dst *la.Matrix, at metric.State)

func (f ruleFunc) Shape(dst *la.Matrix, at metric.State) { f(dst, at) }

// copying proposes what Spectral does, but always takes the general way.
var copying = ruleFunc(func(dst *la.Matrix, at metric.State) { dst.Copy(at.Hessian) })

func proposing(a *la.Matrix) metric.Rule {
	return ruleFunc(func(dst *la.Matrix, _ metric.State) { dst.Copy(a) })
}
