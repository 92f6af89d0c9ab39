package la

import (
	"math"

	"github.com/matro-go/matro/asm"
)

// Cholesky factorizes symmetric positive definite matrices of one order as
// A = UᵀU, with U upper triangular. It holds the square-root-free form
// A = LDLᵀ, so that U = D^½ Lᵀ.
//
// Solve, Factor and InverseFactor panic unless the latest factorization succeeded.
type Cholesky struct {
	kernels asm.Kernels
	factor  Matrix    // Lᵀ − I, D and D⁻¹, as asm.Kernels.LDL lays them out
	x       []float64 // a padded right-hand side
	done    int       // the number of good pivots
}

// NewCholesky returns the workspace for matrices of order n.
func NewCholesky(n int) *Cholesky {
	mem := newWorkspace(choleskyRows(n), n)
	c := mem.cholesky(n)
	return &c
}

func choleskyRows(n int) int { return padded(n) + 3 }

func (a *Arena) cholesky(n int) Cholesky {
	return Cholesky{kernels: asm.Path(), factor: a.Matrix(padded(n)+2, n), x: a.take(padded(n))}
}

func (c *Cholesky) pivots() []float64 { return c.factor.Row(c.factor.rows - 2) }

// Factorize factorizes the symmetric matrix given by the upper triangle of a,
// which it leaves untouched. It fails with [ErrNotFinite] or
// [ErrNotPositiveDefinite].
func (c *Cholesky) Factorize(a *Matrix) error { return c.FactorizeShifted(a, 0) }

// FactorizeShifted is [Cholesky.Factorize] for a + shift·I.
func (c *Cholesky) FactorizeShifted(a *Matrix, shift float64) error {
	checkOrder(a, c.factor.cols)
	if c.try(a, shift) {
		return nil
	}
	// A non-finite entry always reaches a pivot, so success needs no such check.
	if _, pivot := c.FailedPivot(); pivot > 1 || !isFinite(shift) || !isFinite(maxAbsUpper(a)) {
		return ErrNotFinite
	}
	return ErrNotPositiveDefinite
}

// try factorizes a + shift·I, and does not ask why it failed.
func (c *Cholesky) try(a *Matrix, shift float64) bool {
	c.done = c.kernels.LDL(c.factor.operand(), a.operand(), shift)
	return c.done == c.factor.cols
}

// FailedPivot returns the first pivot that was not a positive normal number:
// the leading block of order index is positive definite, and value is the
// next entry's Schur complement. After a success it returns −1 and 0.
func (c *Cholesky) FailedPivot() (index int, value float64) {
	if c.done == c.factor.cols {
		return -1, 0
	}
	return c.done, c.pivots()[c.done]
}

// failedDirection sets u to the vector with a 1 at the failed pivot, and zeros
// after it, for which uᵀAu is that pivot.
func (c *Cholesky) failedDirection(u []float64) {
	clear(u)
	end := c.done + 1
	u[c.done] = 1
	for i := c.done - 1; i >= 0; i-- {
		u[i] = -Dot(c.factor.Row(i)[i+1:end], u[i+1:end])
	}
}

func (c *Cholesky) checkFactorized() {
	if c.done != c.factor.cols {
		panic("la: Cholesky is used without a successful Factorize")
	}
}

// Solve sets dst = A⁻¹b. The two may overlap.
func (c *Cholesky) Solve(dst, b []float64) {
	c.checkFactorized()
	checkLengths(dst, b, c.done)
	clear(c.x[copy(c.x, b):]) // a non-finite b spreads to the padding
	c.kernels.SolveLDL(c.factor.operand(), c.x)
	copy(dst, c.x)
}

// Factor sets dst = U.
func (c *Cholesky) Factor(dst *Matrix) {
	c.checkFactorized()
	checkOrder(dst, c.done)
	if c.done <= tinyFactor && c.done > 0 && dst.stride == line {
		c.factorTiny(dst)
		return
	}
	c.kernels.UpperFromLDL(dst.operand(), c.factor.operand())
}

// InverseFactor sets dst = U⁻¹, which is upper triangular.
func (c *Cholesky) InverseFactor(dst *Matrix) {
	c.checkFactorized()
	checkOrder(dst, c.done)
	for k := c.done - 1; k >= 0; k-- {
		row := dst.Row(k)
		combineRows(row, dst, k+1, c.factor.Row(k)[k+1:])
		Scale(row, -1, row)
		clear(row[:k])
		row[k] = 1 / math.Sqrt(c.pivots()[k])
	}
}
