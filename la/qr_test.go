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

var qrShapes = [][2]int{{1, 1}, {1, 4}, {5, 1}, {2, 2}, {3, 7}, {8, 8}, {9, 9}, {20, 2}, {17, 6}, {33, 13}, {70, 40}, {301, 5}}

func qrOn(k asm.Kernels, rows, cols int) *QR {
	f := NewQR(rows, cols)
	f.kernels = k
	return f
}

// withSingularValues returns a random matrix whose singular values are the given ones, and zeros.
func withSingularValues(rng *rand.Rand, rows, cols int, values []float64) *Matrix {
	a := NewMatrix(rows, cols)
	for k, v := range values {
		a.Set(k, k, v)
	}
	u, au := randomVector(rng, rows), make([]float64, cols)
	a.MulTransVec(au, u)
	a.AddOuter(-2/Dot(u, u), u, au)
	return product(a, randomOrthogonal(rng, cols))
}

// falling returns n numbers that fall evenly in their logarithm, from first to about first·ratio.
func falling(n int, first, ratio float64) []float64 {
	values := make([]float64, n)
	for k := range values {
		values[k] = first * math.Pow(ratio, float64(k)/float64(n))
	}
	return values
}

// checkQR factorizes a, whose norm is size, and checks that QᵀAP = R, that Q keeps lengths, and that
// each pivot was the longest column.
func checkQR(t *testing.T, f *QR, a *Matrix, size float64) {
	m, n := a.rows, a.cols
	name, r, column := fmt.Sprintf("%d×%d", m, n), NewMatrix(n, n), make([]float64, m)
	require.NoError(t, f.Factorize(a))
	f.Factor(r)
	for k, j := range f.Permutation() {
		want := make([]float64, max(m, n))
		r.Col(want[:n], k)
		a.Col(column, j)
		length := Norm(column)
		f.MulTransVec(column, column)
		atMost(t, distance(column, want[:m]), roundoff(m, length), "QᵀAP − R", name)
		atMost(t, math.Abs(Norm(want)-length), roundoff(m, length), "the change of a length", name)
		for i := range k {
			atMost(t, Norm(want[i:]), (1+1e-6)*math.Abs(r.At(i, i))+1e-100*size, "what is left of a later column", name)
		}
	}
	for k, j := range slices.Sorted(slices.Values(f.Permutation())) {
		require.Equal(t, k, j)
	}
}

func TestQRAtEveryShapeSpectrumAndScale(t *testing.T) {
	eachPath(t, func(t *testing.T, k asm.Kernels) {
		rng := newRand()
		for _, shape := range qrShapes {
			m, n := shape[0], shape[1]
			f := qrOn(k, m, n)
			for _, size := range []float64{1, 1e-25, 1e-170, 1e170} {
				for _, ratio := range []float64{1, 1e-3, 1e-14, 1e-40} {
					checkQR(t, f, withSingularValues(rng, m, n, falling(min(m, n), size, ratio)), size)
				}
			}
		}
	})
}

func TestQRFindsTheRankAndABasicSolution(t *testing.T) {
	rng := newRand()
	for _, shape := range qrShapes {
		m, n := shape[0], shape[1]
		f, x, ax := NewQR(m, n), make([]float64, n), make([]float64, m)
		for rank := range min(m, n) + 1 {
			size := []float64{1, 1e-140, 1e140}[rank%3]
			a, b := withSingularValues(rng, m, n, falling(rank, size, 1e-3)), randomVector(rng, m)
			require.NoError(t, f.Factorize(a))
			require.Equal(t, rank, f.Rank(roundoff(max(m, n), 1)), "%v", shape)

			f.Solve(x, b, rank)
			for _, j := range f.Permutation()[rank:] {
				require.Zero(t, x[j])
			}
			gradient := make([]float64, n)
			a.MulVec(ax, x)
			AddScaled(ax, -1, b)
			a.MulTransVec(gradient, ax)
			atMost(t, Norm(gradient), roundoff(max(m, n), size*(size*Norm(x)+Norm(b))), "Aᵀ(Ax − b)", fmt.Sprint(shape, rank))
		}
	}
}

// Läuchli's matrix, whose AᵀA rounds to one of rank 1.
func TestQRKeepsWhatTheNormalEquationsLose(t *testing.T) {
	const small = 1e-9
	a := fromRows([]float64{1, 1, 1}, []float64{small, 0, 0}, []float64{0, small, 0}, []float64{0, 0, small})
	require.Error(t, NewCholesky(3).Factorize(gram(a)))
	f, b := NewQR(4, 3), []float64{6, small, 2 * small, 3 * small}
	require.NoError(t, f.Factorize(a))
	require.Equal(t, []int{3, 1, 0}, []int{f.Rank(4 * epsilon), f.Rank(1e-6), f.Rank(1)})
	f.Solve(b[1:], b, 3)
	require.InDeltaSlice(t, []float64{1, 2, 3}, b[1:], 1e-6)
}

func TestQROfZeroRepeatedAndVanishingColumns(t *testing.T) {
	for rank, a := range []*Matrix{
		NewMatrix(3, 2),
		fromRows([]float64{0, 2, 2}, []float64{0, 0, 0}, []float64{0, 0, 0}),
		fromRows([]float64{1, 0, 0}, []float64{0, 1e-90, 0}, []float64{0, 0, 1e-158}),
	} {
		f := NewQR(3, 3)
		require.NoError(t, f.Factorize(a))
		require.Equal(t, rank, f.Rank(0))
		require.Panics(t, func() { f.Solve(make([]float64, a.cols), make([]float64, 3), rank+1) })
	}
}

func TestQRKeepsNoStateAndDoesNotAllocate(t *testing.T) {
	rng, used := newRand(), NewQR(301, 40)
	for _, shape := range slices.Concat(qrShapes, [][2]int{{0, 0}, {4, 0}, {0, 4}}, qrShapes) {
		m, n := shape[0], shape[1]
		a, b, fresh := NewMatrix(m, n), randomVector(rng, m), NewQR(m, n)
		for i := range m {
			copy(a.Row(i), randomVector(rng, n))
		}
		x, y, r := make([]float64, n), make([]float64, n), NewMatrix(n, n)
		require.NoError(t, fresh.Factorize(a))
		fresh.Solve(x, b, min(m, n))
		var err error
		other := NewMatrix(min(m, 2), 1)
		require.Zero(t, testing.AllocsPerRun(1, func() {
			_ = used.Factorize(other)
			err = used.Factorize(a)
			used.Solve(y, b, used.Rank(0))
			used.Factor(r)
		}))
		require.NoError(t, err)
		require.InDeltaSlice(t, x, y, roundoff(m, 100*Norm(x)), "%v", shape)
	}
}

func TestQRRefusesNonFiniteAndRecovers(t *testing.T) {
	eachPath(t, func(t *testing.T, k asm.Kernels) {
		f := qrOn(k, 9, 9)
		eachSpoiled(5, func(a *Matrix) {
			require.ErrorIs(t, f.Factorize(a), ErrNotFinite)
			require.Panics(t, func() { f.Rank(0) })
			checkQR(t, f, fromRows([]float64{1, 2}, []float64{3, 4}, []float64{5, 6}), 10)
		})
		require.ErrorIs(t, f.Factorize(fromRows([]float64{1.5e308}, []float64{1.5e308})), ErrNotFinite)
	})
}

func TestQRCanBeAbandoned(t *testing.T) {
	a, f, polls := withSingularValues(newRand(), 12, 6, falling(6, 1, 0.1)), NewQR(12, 6), 0
	f.Poll = func() {
		polls++
		if polls == 4 {
			panic("enough")
		}
	}
	require.PanicsWithValue(t, "enough", func() { _ = f.Factorize(a) })
	require.Panics(t, func() { f.Permutation() })
	checkQR(t, f, a, 1)
}

func TestQRPanicsOnShapeMistakes(t *testing.T) {
	f, x, b := NewQR(3, 2), make([]float64, 2), make([]float64, 3)
	require.PanicsWithValue(t, "la: the matrix is 2×3, and must be at most 3×2", func() { _ = f.Factorize(NewMatrix(2, 3)) })
	require.NoError(t, f.Factorize(NewMatrix(3, 2)))
	for i, misuse := range []func(){
		func() { NewQR(-1, 2) },
		func() { NewQR(2, maxOrder+1) },
		func() { f.Solve(b, b, 0) },
		func() { f.Solve(x, x, 0) },
		func() { f.Solve(x, b, -1) },
		func() { f.MulTransVec(x, b) },
		func() { f.Factor(NewMatrix(3, 2)) },
	} {
		require.Panics(t, misuse, "case %d", i)
	}
}

func TestQROfAVeryTallMatrix(t *testing.T) {
	const m, n = 200_000, 3
	checkQR(t, NewQR(m, n), withSingularValues(newRand(), m, n, falling(n, 1, 1e-3)), 1)
}
