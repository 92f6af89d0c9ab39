package la

import (
	"math"

	"github.com/matro-go/matro/asm"
)

// luPanel is the number of columns that are eliminated before the rest of the
// matrix is brought up to date, by a matrix product. Empirical.
const luPanel = 64

// LU factorizes square matrices of one order as PA = LU, by Gaussian
// elimination with partial pivoting.
//
// Solve and Inverse panic unless the latest factorization succeeded.
type LU struct {
	// Poll is called between the panels of Factorize and Inverse.
	Poll Poll

	factors    Matrix    // L below the diagonal, U on and above it
	swaps      []int     // step k exchanged rows k and swaps[k]
	u, v       []float64 // scratch
	factorized bool
}

// NewLU returns the workspace for matrices of order n.
func NewLU(n int) *LU {
	mem := newWorkspace(n+3, n)
	f := &LU{u: mem.Vector(n), v: mem.Vector(n), swaps: make([]int, n)}
	// A spare row lets a block of trailing columns keep the full stride.
	f.factors = mem.Matrix(n+1, n)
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
	n, m, p := len(f.swaps), &f.factors, f.Poll
	for panel := range (n + luPanel - 1) / luPanel {
		p.Check()
		top, end := f.panel(panel)
		if !f.eliminatePanel(top, end) {
			return ErrSingular
		}
		if end == n {
			break
		}
		u := m.part(top, end, end, n)
		for k := top + 1; k < end; k++ {
			above := m.part(top, k, end, n)
			asm.Path().MulTransVec(&above, f.v[end:], m.Row(k)[top:k])
			AddScaled(m.Row(k)[end:], -1, f.v[end:])
		}
		rest, l := m.part(end, n, end, n), m.part(end, n, top, end)
		negate(&u)
		asm.Path().AddMul(&rest, &l, &u)
		negate(&u)
	}
	return nil
}

// panel returns the first index of a panel, and that of the next.
func (f *LU) panel(i int) (top, end int) { return i * luPanel, min((i+1)*luPanel, len(f.swaps)) }

// eliminatePanel factorizes the columns top ≤ k < end, and reports whether it could.
// The other columns only follow its exchanges of rows.
func (f *LU) eliminatePanel(top, end int) bool {
	n, m := len(f.swaps), &f.factors
	for k := top; k < end; k++ {
		best, size := k, 0.0
		for i := k; i < n; i++ {
			if v := math.Abs(m.data[i*m.stride+k]); v > size {
				best, size = i, v
			}
		}
		if size < tiny {
			return false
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
		copy(f.v[k+1:end], pivot[k+1:])
		block := m.part(k+1, n, left, end)
		asm.Path().AddOuter(&block, -1, f.u[k+1:], f.v[left:end])
	}
	return true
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
	p, panels := f.Poll, (n+luPanel-1)/luPanel
	dst.SetIdentity()
	for k, other := range f.swaps {
		swapRows(dst, k, other)
	}
	for i := range panels {
		p.Check()
		top, end := f.panel(i)
		f.subtractPanel(dst, top, end, 0, top)
		for k := top; k < end; k++ {
			f.subtractRows(dst, k, top, k)
		}
	}
	for i := range panels {
		p.Check()
		top, end := f.panel(panels - 1 - i)
		f.subtractPanel(dst, top, end, end, n)
		for k := end - 1; k >= top; k-- {
			f.subtractRows(dst, k, k+1, end)
			Scale(dst.Row(k), 1/f.factors.At(k, k), dst.Row(k))
		}
	}
}

// subtractPanel is subtractRows for the rows top ≤ k < end.
func (f *LU) subtractPanel(x *Matrix, top, end, from, to int) {
	if from == to {
		return
	}
	rows, weights, others := x.part(top, end, 0, x.cols), f.factors.part(top, end, from, to), x.part(from, to, 0, x.cols)
	negate(&rows)
	asm.Path().AddMul(&rows, &weights, &others)
	negate(&rows)
}

// subtractRows subtracts from row k of x its rows from..to−1, weighted by row k of the factors.
func (f *LU) subtractRows(x *Matrix, k, from, to int) {
	combineRows(f.v, x, from, f.factors.Row(k)[from:to])
	AddScaled(x.Row(k), -1, f.v)
}
