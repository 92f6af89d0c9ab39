package la

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestLUResiduals(t *testing.T) {
	rng := newRand()
	eachSpecimen(func(s specimen) {
		n, size := len(s.values), maxAbs(s.values)
		if slices.ContainsFunc(s.values, func(v float64) bool { return max(v, -v) <= 1e-13*size }) {
			return
		}
		a, f := product(s.a, randomOrthogonal(rng, n)), NewLU(n)
		require.NoError(t, f.Factorize(a), s.name)
		b := randomVector(rng, n)
		x := slices.Clone(b)
		f.Solve(x, x)
		atMost(t, residual(a, x, b), roundoff(n, size*Norm(x)), "Ax − b", s.name)
		inverse := upperOnly(a)
		f.Inverse(inverse)
		atMost(t, distance(product(a, inverse).data, identity(n).data), roundoff(n, size*Norm(inverse.data)), "AA⁻¹ − I", s.name)
	})
}

func TestLUPivots(t *testing.T) {
	f, x := NewLU(2), make([]float64, 2)
	require.NoError(t, f.Factorize(fromRows([]float64{1e-30, 1}, []float64{1, 1})))
	f.Solve(x, []float64{1, 2})
	require.Equal(t, []float64{1, 1}, x)
}

func TestLUFailures(t *testing.T) {
	f := NewLU(3)
	require.ErrorIs(t, f.Factorize(NewMatrix(3, 3)), ErrSingular)
	require.ErrorIs(t, f.Factorize(fromRows([]float64{1, 2, 3}, []float64{2, 4, 6}, []float64{0, 1, 1})), ErrSingular)
	require.Panics(t, func() { f.Inverse(NewMatrix(3, 3)) })
	eachSpoiled(3, func(a *Matrix) {
		require.ErrorIs(t, f.Factorize(a), ErrNotFinite)
		lower := NewMatrix(3, 3)
		lower.Transpose(a)
		require.ErrorIs(t, f.Factorize(lower), ErrNotFinite)
	})
	require.NoError(t, f.Factorize(identity(3)))
}

func TestLUOfSeveralPanels(t *testing.T) {
	rng := newRand()
	for _, n := range []int{luPanel, luPanel + 1, 2 * luPanel, 2*luPanel + 13} {
		a, f, inverse := randomOrthogonal(rng, n), NewLU(n), NewMatrix(n, n)
		require.NoError(t, f.Factorize(a))
		f.Inverse(inverse)
		atMost(t, distance(product(a, inverse).data, identity(n).data), roundoff(n, Norm(inverse.data)), "AA⁻¹ − I", "orthogonal")
		a.SetCol(n-1, make([]float64, n))
		require.ErrorIs(t, f.Factorize(a), ErrSingular)
	}
}
