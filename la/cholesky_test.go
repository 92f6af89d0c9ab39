package la

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/asm"
	"github.com/stretchr/testify/require"
)

func choleskyOn(k asm.Kernels, n int) *Cholesky {
	c := NewCholesky(n)
	c.kernels = k
	return c
}

func TestCholeskyResiduals(t *testing.T) {
	eachPath(t, func(t *testing.T, k asm.Kernels) {
		rng := newRand()
		eachSpecimen(func(s specimen) {
			n, shift := len(s.values), 0.0
			if !s.definite {
				shift = 1.5*maxAbs(s.values) + 1e-160
			}
			c := choleskyOn(k, n)
			require.NoError(t, c.FactorizeShifted(upperOnly(s.a), shift), s.name)
			for i := range n {
				s.a.Row(i)[i] += shift
			}
			size := s.values[n-1] + shift

			u, inverse := upperOnly(s.a), upperOnly(s.a)
			c.Factor(u)
			c.InverseFactor(inverse)
			for i := range n {
				require.Zero(t, maxAbs(u.Row(i)[:i])+maxAbs(inverse.Row(i)[:i]), s.name)
			}
			atMost(t, distance(gram(u).data, s.a.data), roundoff(n, size), "UᵀU − A", s.name)
			condition := maxAbs(u.data) * maxAbs(inverse.data)
			atMost(t, distance(product(u, inverse).data, identity(n).data), roundoff(n, condition), "UU⁻¹ − I", s.name)

			b := randomVector(rng, n)
			x := slices.Clone(b)
			c.Solve(x, x)
			atMost(t, residual(s.a, x, b), roundoff(n, size*Norm(x)), "Ax − b", s.name)
		})
	})
}

func TestCholeskyFailedPivot(t *testing.T) {
	eachPath(t, func(t *testing.T, k asm.Kernels) {
		for _, n := range orders {
			c := choleskyOn(k, n)
			for bad := range n {
				// The matrix of min(i, j) + 1 has unit pivots, and exact arithmetic.
				a := NewMatrix(n, n)
				for i := range n {
					for j := range n {
						a.Set(i, j, float64(min(i, j)+1))
					}
				}
				want := -float64(bad % 3)
				a.Row(bad)[bad] += want - 1
				require.ErrorIs(t, c.Factorize(a), ErrNotPositiveDefinite)
				index, value := c.FailedPivot()
				require.Equal(t, bad, index)
				require.Equal(t, want, value)

				u, au := make([]float64, n), make([]float64, n)
				c.failedDirection(u)
				a.MulVec(au, u)
				require.Equal(t, want, Dot(u, au))
				require.Panics(t, func() { c.Solve(u, u) })
			}
			require.NoError(t, c.Factorize(identity(n)))
			index, _ := c.FailedPivot()
			require.Equal(t, -1, index)
		}
	})
}

func TestCholeskyRefusesNonFiniteAndRecovers(t *testing.T) {
	eachPath(t, func(t *testing.T, k asm.Kernels) {
		for _, n := range []int{1, 3, 10} {
			c, b, x := choleskyOn(k, n), randomVector(newRand(), n), make([]float64, n)
			eachSpoiled(n, func(a *Matrix) {
				require.ErrorIs(t, c.Factorize(a), ErrNotFinite)
				require.NoError(t, c.Factorize(identity(n)))
				c.Solve(x, slices.Repeat([]float64{math.NaN()}, n))
				c.Solve(x, b)
				require.Equal(t, b, x)
			})
			for _, shift := range nonFinite {
				require.ErrorIs(t, c.FactorizeShifted(identity(n), shift), ErrNotFinite)
			}
		}
	})
}
