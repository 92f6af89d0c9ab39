package la

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// invertOrders reach each method from both sides of its limit, and blocks with remainders.
func invertOrders() []int {
	all := []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 17, plainOrder, plainOrder + 1, 131}
	if testing.Short() {
		return all
	}
	return append(all, middleOrder, middleOrder+1, 300)
}

// copyOf returns a copy of a, cut down from a matrix with spare rows and columns.
func copyOf(a *Matrix, spare int) *Matrix {
	m := NewMatrix(a.rows+spare, a.cols+spare)
	m.Resize(a.rows, a.cols)
	m.Copy(a)
	return m
}

// general returns a dense matrix of condition number under 10, which needs pivoting.
func general(rng *rand.Rand, n int) *Matrix {
	a := product(wellConditioned(rng, n), randomOrthogonal(rng, n))
	for i := range n {
		swapRows(a, i, rng.IntN(i+1))
	}
	return a
}

func gaussian(rng *rand.Rand, n int) *Matrix {
	m := NewMatrix(n, n)
	for i := range n {
		copy(m.Row(i), randomVector(rng, n))
	}
	return m
}

func wellConditioned(rng *rand.Rand, n int) *Matrix {
	values := make([]float64, n)
	for i := range values {
		values[i] = 0.2 + rng.Float64()
	}
	return compose(values, randomOrthogonal(rng, n))
}

// requireCleanPadding checks that all of m's memory outside its shape is +0.
func requireCleanPadding(t *testing.T, m *Matrix) {
	t.Helper()
	for i := range m.rows {
		clear(m.Row(i))
	}
	requireEntries(t, m, func(_, _ int) float64 { return 0 })
}

func TestInvertSpectra(t *testing.T) {
	rng := newRand()
	test := func(s specimen) {
		n, size := len(s.values), maxAbs(s.values)
		if slices.ContainsFunc(s.values, func(v float64) bool { return max(v, -v) <= 1e-13*size }) {
			return
		}
		q, reciprocals := randomOrthogonal(rng, n), make([]float64, n)
		for i, v := range s.values {
			reciprocals[i] = 1 / v
		}
		a, want, reach := product(s.a, q), NewMatrix(n, n), maxAbs(reciprocals)
		want.MulTrans(q, compose(reciprocals, s.vectors))
		m := copyOf(a, 0)
		require.NoError(t, m.Invert(), s.name)
		atMost(t, distance(m.data, want.data), roundoff(n, size*reach*reach), "the error", s.name)
		atMost(t, distance(product(m, a).data, identity(n).data), roundoff(n, size*reach), "A⁻¹A − I", s.name)
	}
	eachSpecimen(test)
	for _, s := range specimens(rng, plainOrder+11, 1) {
		test(s)
	}
}

func TestInvertEveryLayout(t *testing.T) {
	rng := newRand()
	for _, n := range append(invertOrders(), slices.Repeat([]int{0, 2, 3, 4, 5}, 30)...) {
		for _, spare := range []int{0, 19} {
			a := general(rng, n)
			m := copyOf(a, spare)
			require.NoError(t, m.Invert())
			atMost(t, distance(product(a, m).data, identity(n).data), roundoff(n, 10), "AA⁻¹ − I", fmt.Sprint("n=", n))
			requireCleanPadding(t, m)
		}
	}
}

// With the scales taken out again, the error is as small as LU's. The scales of the
// rows dictate the pivots, so the entries are random: no minor may be singular.
func TestInvertBadlyScaled(t *testing.T) {
	rng := newRand()
	for _, n := range invertOrders() {
		trials, logRatio := max(6, 120/n), 0.0
		for trial := range trials {
			b, f := gaussian(rng, n), NewLU(n)
			want, byLU, rows, cols := NewMatrix(n, n), NewMatrix(n, n), make([]int, n), make([]int, n)
			require.NoError(t, f.Factorize(b))
			f.Inverse(want)
			if trial%3 == 1 { // scaled columns leave LU's bits alone, so compare both with the inverse by way of the transpose
				want.Transpose(b)
				require.NoError(t, f.Factorize(want))
				f.Inverse(want)
				want.Transpose(want)
			}
			for i := range n {
				reach := [][2]int{{490, 0}, {0, 490}, {240, 240}}[trial%3]
				rows[i], cols[i] = rng.IntN(2*reach[0]+1)-reach[0], rng.IntN(2*reach[1]+1)-reach[1]
			}
			scale := func(m *Matrix, rows, cols []int) *Matrix {
				for i := range n {
					for j, v := range m.Row(i) {
						m.Set(i, j, math.Ldexp(v, rows[i]+cols[j]))
					}
				}
				return m
			}
			m := scale(b, rows, cols)
			require.NoError(t, f.Factorize(m))
			f.Inverse(byLU)
			require.NoError(t, m.Invert())
			floor := epsilon * maxAbs(want.data)
			logRatio += math.Log((distance(scale(m, cols, rows).data, want.data) + floor) / (distance(scale(byLU, cols, rows).data, want.data) + floor))
		}
		atMost(t, math.Exp(logRatio/float64(trials)), 3, "the typical ratio of the errors", fmt.Sprint("n=", n))
	}
}

func TestInvertAtExtremeScales(t *testing.T) {
	for n := 1; n <= 9; n++ {
		for _, scale := range []float64{0x1p-1000, 0x1p-530, 0x1p530, 0x1p1000} {
			a := general(newRand(), n)
			m := copyOf(a, 0)
			m.Scale(scale)
			require.NoError(t, m.Invert())
			m.Scale(scale)
			atMost(t, distance(product(a, m).data, identity(n).data), roundoff(n, 10), "AA⁻¹ − I", fmt.Sprint(n, scale))
		}
	}
}

func TestInvertFailures(t *testing.T) {
	rng := newRand()
	fails := func(m *Matrix, want error, what string) {
		t.Helper()
		require.ErrorIs(t, m.Invert(), want, "n=%d: %s", m.rows, what)
		requireCleanPadding(t, m)
	}
	for _, n := range invertOrders() {
		a := general(rng, n)
		fails(NewMatrix(n, n), ErrSingular, "zero")
		for range max(2, 200/n) {
			i, j := rng.IntN(n), rng.IntN(n)
			for _, m := range []*Matrix{copyOf(a, 3), identity(n), NewMatrix(n, n)} {
				m.Set(i, j, nonFinite[rng.IntN(3)])
				fails(m, ErrNotFinite, "a bad entry")
			}
			m := identity(n)
			m.Scale(1e100)
			m.Set(i, i, 0x1.8p-1023)
			fails(m, ErrSingular, "a subnormal pivot")
			if i != j {
				m = copyOf(a, 0)
				m.Scale(1 + rng.Float64())
				copy(m.Row(i), m.Row(j))
				fails(m, ErrSingular, "a repeated row")
				m.SetIdentity()
				m.Set(min(i, j), min(i, j), 1e-200)
				m.Set(min(i, j), max(i, j), 1e200)
				fails(m, ErrNotFinite, "an overflow")
			}
		}
	}
	require.Panics(t, func() { _ = NewMatrix(2, 3).Invert() })
	require.Panics(t, func() { _ = (&Matrix{rows: maxOrder + 1, cols: maxOrder + 1}).Invert() })
}

func TestInvertDoesNotAllocate(t *testing.T) {
	for _, n := range invertOrders() {
		m := general(newRand(), n)
		require.Zero(t, testing.AllocsPerRun(1, func() { _ = m.Invert() }), "n=%d", n)
	}
}

// BenchmarkInvert inverts one matrix back and forth, beside LU and a product of the same order.
func BenchmarkInvert(b *testing.B) {
	for _, n := range []int{1, 2, 3, 4, 5, 6, 8, 9, 12, 20, 40, 64, 65, 100, 200, 300, 1000, 2000} {
		for _, method := range []string{"Invert", "LU", "Mul"} {
			b.Run(fmt.Sprintf("n=%d/%s", n, method), func(b *testing.B) {
				m, f := gaussian(newRand(), n), NewLU(n)
				other := copyOf(m, 0)
				b.ResetTimer()
				for range b.N {
					var err error
					switch method {
					case "Invert":
						err = m.Invert()
					case "LU":
						err = f.Factorize(m)
						f.Inverse(m)
					default:
						other.Mul(m, m)
					}
					if err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
