package la

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/asm"
	"github.com/stretchr/testify/require"
)

var (
	// orders covers every remainder of a vector, and both sides of each kernel's limit.
	orders    = []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 12, 13, 16, 17, 24, 25, 35}
	scales    = []float64{1e-150, 1e-25, 1, 1e25, 1e150}
	nonFinite = []float64{math.NaN(), math.Inf(1), math.Inf(-1)}
)

// spectra give eigenvalue i of n, from a uniform u in [0, 1).
var spectra = []struct {
	name     string
	definite bool
	value    func(i, n int, u float64) float64
}{
	{"spread", true, func(_, _ int, u float64) float64 { return 0.1 + u }},
	{"equal", true, func(int, int, float64) float64 { return 1 }},
	{"clustered", true, func(i, _ int, u float64) float64 { return float64(1+i%2) + 1e-13*u }},
	{"graded", true, func(i, n int, _ float64) float64 { return math.Pow(1e-12, float64(i)/float64(n)) }},
	{"singular", false, func(i, _ int, u float64) float64 { return float64(i%2) * u }},
	{"rank one", false, func(i, _ int, _ float64) float64 { return float64(count(i == 0)) }},
	{"zero", false, func(int, int, float64) float64 { return 0 }},
	{"indefinite", false, func(_, _ int, u float64) float64 { return 2*u - 1 }},
	{"paired", false, func(i, _ int, _ float64) float64 { return float64(1 - 2*(i%2)) }},
	{"negative", false, func(_, _ int, u float64) float64 { return -1 - u }},
	{"signed graded", false, func(i, _ int, u float64) float64 { return math.Pow(-1e-3, float64(i)) * (1 + u) }},
}

// specimen is a symmetric matrix with known eigenpairs, in ascending order.
type specimen struct {
	name       string
	definite   bool
	a, vectors *Matrix
	values     []float64
}

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func randomVector(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func randomOrthogonal(rng *rand.Rand, n int) *Matrix {
	q, p := NewMatrix(n, n), make([]float64, n)
	q.SetIdentity()
	for range min(n, 10) {
		v := randomVector(rng, n)
		q.MulTransVec(p, v)
		q.AddOuter(-2/Dot(v, v), v, p)
	}
	return q
}

func compose(values []float64, vectors *Matrix) *Matrix {
	a := NewMatrix(len(values), len(values))
	for i, v := range values {
		a.AddOuter(v, vectors.Row(i), vectors.Row(i))
	}
	mirrorUpper(a, a, 1)
	return a
}

// specimens returns one matrix of each spectrum, times scale.
func specimens(rng *rand.Rand, n int, scale float64) (all []specimen) {
	for _, s := range spectra {
		values := make([]float64, n)
		for i := range values {
			values[i] = scale * s.value(i, n, rng.Float64())
		}
		slices.Sort(values)
		q := randomOrthogonal(rng, n)
		all = append(all, specimen{fmt.Sprintf("%s, n=%d, scale=%g", s.name, n, scale), s.definite, compose(values, q), q, values})
	}
	return all
}

// eachSpecimen visits every spectrum at every order, and every scale at the small orders.
func eachSpecimen(test func(s specimen)) {
	rng := newRand()
	for _, n := range orders {
		for _, scale := range scales {
			if scale == 1 || n < 10 {
				for _, s := range specimens(rng, n, scale) {
					test(s)
				}
			}
		}
	}
}

func eachPath(t *testing.T, test func(t *testing.T, k asm.Kernels)) {
	for _, k := range asm.Paths() {
		t.Run(k.String(), func(t *testing.T) { test(t, k) })
	}
}

func fromRows(rows ...[]float64) *Matrix {
	m := NewMatrix(len(rows), len(rows[0]))
	for i, row := range rows {
		copy(m.Row(i), row)
	}
	return m
}

func identity(n int) *Matrix {
	m := NewMatrix(n, n)
	m.SetIdentity()
	return m
}

// upperOnly returns a copy of a with NaN below the diagonal, and a longer stride.
func upperOnly(a *Matrix) *Matrix {
	m := NewMatrix(a.rows, a.cols+line)
	m.Resize(a.rows, a.cols)
	m.Copy(a)
	for i := range m.rows {
		for j := range i {
			m.Set(i, j, math.NaN())
		}
	}
	return m
}

// eachSpoiled visits copies of the identity with one non-finite entry in the upper triangle.
func eachSpoiled(n int, test func(a *Matrix)) {
	for i := range n {
		for j := i; j < n; j++ {
			for _, bad := range nonFinite {
				a := identity(n)
				a.Set(i, j, bad)
				test(a)
			}
		}
	}
}

func product(a, b *Matrix) *Matrix {
	m := NewMatrix(a.rows, b.cols)
	m.Mul(a, b)
	return m
}

func gram(a *Matrix) *Matrix {
	m := NewMatrix(a.cols, a.cols)
	m.MulTrans(a, a)
	return m
}

// distance is the largest difference between entries of x and y, or NaN.
func distance(x, y []float64) float64 {
	d := slices.Clone(x)
	AddScaled(d, -1, y)
	return maxAbs(d)
}

// residual returns ‖Ax − b‖∞.
func residual(a *Matrix, x, b []float64) float64 {
	ax := make([]float64, len(b))
	a.MulVec(ax, x)
	return distance(ax, b)
}

// roundoff is the error allowed in a backward stable result of the given order and size.
func roundoff(n int, size float64) float64 { return 8 * float64(n+1) * epsilon * size }

// atMost fails for NaN too.
func atMost(t *testing.T, got, bound float64, what, name string) {
	if !(got <= bound) {
		t.Helper()
		require.FailNow(t, what, "%s: %g exceeds %g", name, got, bound)
	}
}
