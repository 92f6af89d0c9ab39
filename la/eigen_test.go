package la

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/asm"
	"github.com/stretchr/testify/require"
)

type eigensolver interface {
	Factorize(a *Matrix) error
	Values() []float64
	Vectors() *Matrix
}

// eachEigensolver runs test on Jacobi rotations, and on QR by every kernel path.
func eachEigensolver(t *testing.T, test func(t *testing.T, create func(n int) eigensolver)) {
	t.Run("jacobi", func(t *testing.T) { test(t, func(n int) eigensolver { return NewJacobi(n) }) })
	eachPath(t, func(t *testing.T, k asm.Kernels) {
		test(t, func(n int) eigensolver {
			e := NewEigen(n)
			e.kernels = k
			return e
		})
	})
}

func checkEigenpairs(t *testing.T, e eigensolver, a *Matrix, name string) {
	t.Helper()
	n := a.rows
	require.True(t, slices.IsSorted(e.Values()), name)
	atMost(t, distance(gram(e.Vectors()).data, identity(n).data), roundoff(n, 1), "VᵀV − I", name)
	atMost(t, distance(compose(e.Values(), e.Vectors()).data, a.data), roundoff(n, maxAbs(e.Values())), "VᵀΛV − A", name)
}

func TestEigenPrescribedSpectra(t *testing.T) {
	eachEigensolver(t, func(t *testing.T, create func(int) eigensolver) {
		eachSpecimen(func(s specimen) {
			n := len(s.values)
			e := create(n)
			require.NoError(t, e.Factorize(upperOnly(s.a)), s.name)
			checkEigenpairs(t, e, s.a, s.name)
			atMost(t, distance(e.Values(), s.values), roundoff(n, maxAbs(s.values)), "eigenvalues", s.name)
		})
	})
}

func TestEigenStructuredMatrices(t *testing.T) {
	band := func(diagonal, off func(i, n int) float64) func(i, j, n int) float64 {
		return func(i, j, n int) float64 {
			return [3]float64{diagonal(i, n), off(i, n), 0}[min(j-i, 2)]
		}
	}
	constant := func(v float64) func(int, int) float64 { return func(int, int) float64 { return v } }
	rng := newRand()
	entries := []struct {
		name string
		at   func(i, j, n int) float64
	}{
		{"diagonal", band(func(i, _ int) float64 { return float64(i * 7 % 5) }, constant(0))},
		{"zero diagonal", band(constant(0), constant(1))},
		{"barely coupled", band(constant(1), constant(1e-15))},
		{"Wilkinson", band(func(i, n int) float64 { return math.Abs(float64(i - n/2)) }, constant(1))},
		{"glued", band(func(i, _ int) float64 { return math.Abs(float64(i%5 - 2)) }, func(i, _ int) float64 { return 1e-14 + float64(count(i%5 != 4)) })},
		{"ones", func(int, int, int) float64 { return 1 }},
		{"Hilbert", func(i, j, _ int) float64 { return 1 / float64(i+j+1) }},
		{"graded down", func(i, j, _ int) float64 { return math.Pow(1e-4, float64(i+j)) * rng.NormFloat64() }},
		{"graded up", func(i, j, n int) float64 { return math.Pow(1e-4, float64(2*n-i-j)) * rng.NormFloat64() }},
		{"wild", func(int, int, int) float64 { return math.Pow(10, 300*rng.Float64()-150) }},
		{"huge", func(int, int, int) float64 { return 1e305 * rng.NormFloat64() }},
		{"minute", func(int, int, int) float64 { return 1e-300 * rng.NormFloat64() }},
	}
	eachEigensolver(t, func(t *testing.T, create func(int) eigensolver) {
		for _, n := range []int{2, 3, 4, 11, 21, 70} {
			e := create(n)
			for _, entry := range entries {
				a := NewMatrix(n, n)
				for i := range n {
					for j := i; j < n; j++ {
						a.Set(i, j, entry.at(i, j, n))
					}
				}
				mirrorUpper(a, a, 1)
				require.NoError(t, e.Factorize(a), entry.name)
				checkEigenpairs(t, e, a, entry.name)
			}
		}
	})
}

func TestEigenRefusesNonFiniteAndKeepsNoState(t *testing.T) {
	eachEigensolver(t, func(t *testing.T, create func(int) eigensolver) {
		for _, n := range []int{1, 2, 3, 9} {
			e, fresh, a := create(n), create(n), specimens(newRand(), n, 1)[0].a
			eachSpoiled(n, func(a *Matrix) { require.ErrorIs(t, e.Factorize(a), ErrNotFinite) })
			if n > 1 {
				overflowing := fromRows(slices.Repeat([][]float64{slices.Repeat([]float64{math.MaxFloat64}, n)}, n)...)
				require.ErrorIs(t, e.Factorize(overflowing), ErrNotFinite)
			}
			require.NoError(t, e.Factorize(a))
			require.NoError(t, fresh.Factorize(a))
			require.Equal(t, fresh.Values(), e.Values())
			require.Equal(t, fresh.Vectors(), e.Vectors())
		}
	})
}

func TestJacobiWarmStart(t *testing.T) {
	rng := newRand()
	for _, n := range []int{1, 2, 5, 12} {
		for _, s := range specimens(rng, n, 1) {
			j := NewJacobi(n)
			for _, start := range []*Matrix{s.vectors, j.Vectors(), randomOrthogonal(rng, n), NewMatrix(n, n), s.a} {
				require.NoError(t, j.FactorizeFrom(upperOnly(s.a), start), s.name)
				checkEigenpairs(t, j, s.a, s.name)
			}
		}
	}
	eachSpoiled(2, func(bad *Matrix) {
		require.ErrorIs(t, NewJacobi(2).FactorizeFrom(identity(2), bad), ErrNotFinite)
		require.ErrorIs(t, NewJacobi(2).FactorizeFrom(bad, identity(2)), ErrNotFinite)
	})
}

func TestJacobiWarmStartIsUsedAndDoesNotDrift(t *testing.T) {
	const n = 6
	rng, j := newRand(), NewJacobi(n)
	s := specimens(rng, n, 1)[0]
	// Only the start can tell Jacobi which sign each vector should have.
	require.NoError(t, j.FactorizeFrom(s.a, s.vectors))
	atMost(t, distance(j.Vectors().data, s.vectors.data), 1e-12, "vectors", s.name)
	for range 1000 {
		v := randomVector(rng, n)
		s.a.AddOuter(0.01, v, v)
		require.NoError(t, j.FactorizeFrom(s.a, j.Vectors()))
	}
	checkEigenpairs(t, j, s.a, "after a chain of warm starts")
}

func TestJacobiFindsSmallEigenvaluesOfGradedMatrix(t *testing.T) {
	// DAD with D = diag(1e-20, 1e-10, 1) has eigenvalues within 1e-20, relatively,
	// of D² times the pivots of A taken from the bottom: 4/3, 3/2 and 2.
	a := fromRows([]float64{2e-40, 1e-30, 1e-20}, []float64{0, 2e-20, 1e-10}, []float64{0, 0, 2})
	j := NewJacobi(3)
	require.NoError(t, j.Factorize(a))
	for i, want := range []float64{4e-40 / 3, 1.5e-20, 2} {
		atMost(t, math.Abs(j.Values()[i]/want-1), 1e-14, "relative error", "graded")
	}
}
