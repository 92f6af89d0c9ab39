package la

import (
	"math"

	"github.com/matro-go/matro/asm"
)

// LU factorizes square matrices of one order as PA = LU, by Gaussian
// elimination with partial pivoting.
//
// Solve and Inverse panic unless the latest factorization succeeded.
type LU struct {
	factors    Matrix    // L below the diagonal, U on and above it
	swaps      []int     // step k exchanged rows k and swaps[k]
	u, v       []float64 // scratch
	factorized bool
}

// NewLU returns the workspace for matrices of order n.
func NewLU(n int) *LU {
	mem := newArena(n+3, n)
	f := &LU{u: mem.vector(n), v: mem.vector(n), swaps: make([]int, n)}
	// A spare row lets a block of trailing columns keep the full stride.
	f.factors = mem.matrix(n+1, n)
	f.factors.Resize(n, n)
	return f
}

// Factorize factorizes a, which it leaves untouched. It fails with
// [ErrNotFinite], or with [ErrSingular] if a pivot is zero or subnormal. It does
// not estimate the condition number: a matrix that is singular only up to
// rounding may pass.
func (f *LU) Factorize(a *Matrix) error {
	n, m := len(f.swaps), &f.factors
	checkOrder(a, n)
	f.factorized = false
	m.Copy(a)
	err := f.eliminate()
	if !isFinite(maxAbs(m.data)) {
		return ErrNotFinite
	}
	f.factorized = err == nil
	return err
}

func (f *LU) eliminate() error {
	n, m := len(f.swaps), &f.factors
	for k := range n {
		best, size := k, 0.0
		for i := k; i < n; i++ {
			if v := math.Abs(m.data[i*m.stride+k]); v > size {
				best, size = i, v
			}
		}
		if size < tiny {
			return ErrSingular
		}
		if f.swaps[k] = best; best != k {
			swapRows(m, k, best)
		}
		pivot := m.Row(k)
		for i := k + 1; i < n; i++ {
			l := &m.data[i*m.stride+k]
			*l /= pivot[k]
			f.u[i] = *l
		}
		// The update starts on a cache line. Zeros in v protect the columns of L.
		left := (k + 1) &^ (line - 1)
		clear(f.v[left : k+1])
		copy(f.v[k+1:], pivot[k+1:])
		block := asm.Matrix{Rows: n - k - 1, Cols: n - left, Stride: m.stride, Data: m.data[(k+1)*m.stride+left : cap(m.data)]}
		asm.Path().AddOuter(&block, -1, f.u[k+1:], f.v[left:])
	}
	return nil
}

func (f *LU) checkFactorized() {
	if !f.factorized {
		panic("la: LU is used without a successful Factorize")
	}
}

// Solve sets dst = A⁻¹b. The two may overlap.
func (f *LU) Solve(dst, b []float64) {
	f.checkFactorized()
	checkLengths(dst, b, len(f.swaps))
	copy(dst, b)
	for k, other := range f.swaps {
		dst[k], dst[other] = dst[other], dst[k]
		dst[k] -= Dot(f.factors.Row(k)[:k], dst[:k])
	}
	for k := len(dst) - 1; k >= 0; k-- {
		row := f.factors.Row(k)
		dst[k] = (dst[k] - Dot(row[k+1:], dst[k+1:])) / row[k]
	}
}

// Inverse sets dst = A⁻¹.
func (f *LU) Inverse(dst *Matrix) {
	f.checkFactorized()
	n := len(f.swaps)
	checkOrder(dst, n)
	dst.SetIdentity()
	for k, other := range f.swaps {
		swapRows(dst, k, other)
	}
	for k := range n {
		f.subtractRows(dst, k, 0, k)
	}
	for k := n - 1; k >= 0; k-- {
		f.subtractRows(dst, k, k+1, n)
		Scale(dst.Row(k), 1/f.factors.At(k, k), dst.Row(k))
	}
}

// subtractRows subtracts from row k of x its rows from..to−1, weighted by row k of the factors.
func (f *LU) subtractRows(x *Matrix, k, from, to int) {
	combineRows(f.v, x, from, f.factors.Row(k)[from:to])
	AddScaled(x.Row(k), -1, f.v)
}
