package la

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestFactorizationsDoNotAllocate(t *testing.T) {
	rng := newRand()
	for _, n := range []int{1, 2, 7, 26} {
		c, f, e, j, m := NewCholesky(n), NewLU(n), NewEigen(n), NewJacobi(n), NewMoreSorensen(n)
		all, g, y, out := specimens(rng, n, 1), randomVector(rng, n), make([]float64, n), NewMatrix(n, n)
		all = append(all, specimen{a: upperOnly(identity(n))}, specimens(rng, n, 1e150)[0])
		failures := 0
		require.Zero(t, testing.AllocsPerRun(4, func() {
			for _, s := range all {
				if c.Factorize(s.a) == nil {
					c.Solve(y, g)
					c.Factor(out)
					c.InverseFactor(out)
				} else {
					failures++
				}
				if f.Factorize(s.a) == nil {
					f.Solve(y, g)
					f.Inverse(out)
				}
				_, _ = e.Factorize(s.a), j.FactorizeFrom(s.a, e.Vectors())
				_, _ = m.Solve(y, s.a, g, 1, 0)
				_, _ = m.Solve(y, s.a, g, -1, 0)
			}
		}))
		require.Positive(t, failures)
	}
}

func TestFactorizationsPanicOnShapeMistakes(t *testing.T) {
	x, wrong := make([]float64, 3), NewMatrix(3, 4)
	for _, factorize := range []func(*Matrix) error{
		NewCholesky(3).Factorize, NewLU(3).Factorize, NewEigen(3).Factorize, NewJacobi(3).Factorize,
	} {
		require.PanicsWithError(t, "la: the matrix is 3×4, and must be 3×3", func() { _ = factorize(wrong) })
	}
	require.PanicsWithError(t, "la: the vectors have lengths 2 and 3, and must have length 3", func() {
		_, _ = NewMoreSorensen(3).Solve(x[:2], identity(3), x, 1, 0)
	})
	for _, n := range []int{-1, maxOrder + 1} {
		require.Panics(t, func() { NewCholesky(n) })
		require.Panics(t, func() { NewLU(n) })
		require.Panics(t, func() { NewEigen(n) })
		require.Panics(t, func() { NewJacobi(n) })
		require.Panics(t, func() { NewMoreSorensen(n) })
	}
}

func TestFactorizationsOfOrderZero(t *testing.T) {
	empty := NewMatrix(0, 0)
	require.NoError(t, NewCholesky(0).Factorize(empty))
	require.NoError(t, NewLU(0).Factorize(empty))
	require.NoError(t, NewEigen(0).Factorize(empty))
	require.NoError(t, NewJacobi(0).Factorize(empty))
	step, err := NewMoreSorensen(0).Solve(nil, empty, nil, 1, 0)
	require.NoError(t, err)
	require.Zero(t, step)
}
