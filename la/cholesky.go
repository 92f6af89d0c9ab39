package la

import "math"

// Cholesky factorizes symmetric positive definite matrices of one order as
// A = UᵀU, with U upper triangular. It holds the square-root-free form
// A = LDLᵀ, so that U = D^½ Lᵀ.
type Cholesky struct {
	rows       Matrix    // DLᵀ in the upper triangle
	reciprocal []float64 // the diagonal of D⁻¹
	done       int       // the number of good pivots
}

// NewCholesky returns the workspace for matrices of order n.
func NewCholesky(n int) *Cholesky {
	mem := newArena(n+1, n)
	return &Cholesky{rows: mem.square(n), reciprocal: mem.vector(n)}
}

// Factorize factorizes the symmetric matrix given by the upper triangle of a,
// which it leaves untouched. It fails with [ErrNotFinite] or
// [ErrNotPositiveDefinite].
func (c *Cholesky) Factorize(a *Matrix) error { return c.FactorizeShifted(a, 0) }

// FactorizeShifted is [Cholesky.Factorize] for a + shift·I.
func (c *Cholesky) FactorizeShifted(a *Matrix, shift float64) error {
	n := c.rows.rows
	checkOrder(a, n)
	for c.done = 0; c.done < n; c.done++ {
		k := c.done
		row := c.rows.Row(k)[k:]
		copy(row, a.Row(k)[k:])
		row[0] += shift
		for i := range k {
			above := c.rows.Row(i)[k:]
			AddScaled(row, -above[0]*c.reciprocal[i], above)
		}
		if !(row[0] >= tiny && row[0] <= math.MaxFloat64) {
			// A non-finite entry always reaches a pivot.
			if !isFinite(shift) || !isFinite(maxAbsUpper(a)) || row[0] > 1 {
				return ErrNotFinite
			}
			return ErrNotPositiveDefinite
		}
		c.reciprocal[k] = 1 / row[0]
	}
	return nil
}

// FailedPivot returns the first pivot that was not a positive normal number:
// the leading block of order index is positive definite, and value is the
// next entry's Schur complement. After a success it returns −1 and 0.
func (c *Cholesky) FailedPivot() (index int, value float64) {
	if c.done == c.rows.rows {
		return -1, 0
	}
	return c.done, c.rows.At(c.done, c.done)
}

func (c *Cholesky) checkFactorized() {
	if c.done != c.rows.rows {
		panic("la: Cholesky is used without a successful Factorize")
	}
}

// Solve sets dst = A⁻¹b. The two may be the same slice.
func (c *Cholesky) Solve(dst, b []float64) {
	c.checkFactorized()
	checkLengths(dst, b, c.done)
	copy(dst, b)
	for k, r := range c.reciprocal {
		AddScaled(dst[k+1:], -dst[k]*r, c.rows.Row(k)[k+1:])
	}
	for k := len(dst) - 1; k >= 0; k-- {
		dst[k] = (dst[k] - Dot(c.rows.Row(k)[k+1:], dst[k+1:])) * c.reciprocal[k]
	}
}

// Factor sets dst = U.
func (c *Cholesky) Factor(dst *Matrix) {
	c.checkFactorized()
	checkOrder(dst, c.done)
	for k, r := range c.reciprocal {
		row := dst.Row(k)
		clear(row[:k])
		Scale(row[k:], math.Sqrt(r), c.rows.Row(k)[k:])
	}
}

// InverseFactor sets dst = U⁻¹, which is upper triangular.
func (c *Cholesky) InverseFactor(dst *Matrix) {
	c.checkFactorized()
	checkOrder(dst, c.done)
	dst.Zero()
	for k := c.done - 1; k >= 0; k-- {
		row, u, r := dst.Row(k), c.rows.Row(k), c.reciprocal[k]
		for j := k + 1; j < len(u); j++ {
			AddScaled(row, -u[j]*r, dst.Row(j))
		}
		row[k] = math.Sqrt(r)
	}
}
