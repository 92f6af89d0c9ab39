package jacobian

import (
	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/memory"
)

// blockRows is the least number of residuals that one QR factorization takes in.
const blockRows = 64

// Orthogonalizer finds steps whose differences are orthonormal, and which are so conjugate under Gauss
// and Newton's Hessian. For the columns of D, weighted to length 1, that is R⁻¹ in DP = QR.
type Orthogonalizer struct {
	poll     la.Poll
	cholesky *la.Cholesky
	order    []int
	// These are made when first needed. block is the triangle so far, above the next rows of D.
	qr    *la.QR
	block *la.Matrix
}

// NewOrthogonalizer returns one for n variables.
func NewOrthogonalizer(n int, poll la.Poll, mem *memory.Arena) Orthogonalizer {
	return Orthogonalizer{poll: poll, cholesky: la.NewCholesky(n), order: mem.Indices(n)}
}

// Reserve takes the memory that only an ill-conditioned Jacobian needs.
func (o *Orthogonalizer) Reserve() {
	if n := len(o.order); o.qr == nil {
		rows := n + max(n, blockRows)
		o.qr, o.block = la.NewQR(rows, n), la.NewMatrix(rows, n)
		o.qr.Poll = o.poll
	}
}

// Inverse sets dst = R⁻¹, and returns the order of its variables, or nil if it fails. A variable whose
// weight is 0 stays apart. No column counts as nearer to the others than the differences can tell.
func (o *Orthogonalizer) Inverse(dst *la.Matrix, j *Model, weights []float64) (order []int) {
	if o.byNormalEquations(dst, j, weights) || o.byQR(dst, j, weights) {
		return o.order
	}
	return nil
}

// byNormalEquations is the faster way, and reports whether DᵀD has kept half its digits.
func (o *Orthogonalizer) byNormalEquations(dst *la.Matrix, j *Model, weights []float64) (ok bool) {
	const mostGrowth = 1e4
	for k, own := range weights {
		row, gram := dst.Row(k), j.Gram.Row(k)
		for l, other := range weights {
			row[l] = gram[l] * own * other
		}
		row[k], o.order[k] = 1, k
	}
	if o.cholesky.Factorize(dst) != nil {
		return false
	}
	o.cholesky.InverseFactor(dst)
	for k := range weights {
		if !(dst.At(k, k) < mostGrowth) {
			return false
		}
	}
	return true
}

// byQR factorizes D itself, a block of rows at a time, so that its memory does not grow with them.
func (o *Orthogonalizer) byQR(dst *la.Matrix, j *Model, weights []float64) (ok bool) {
	const leastSine = 1e-7 // about the relative error of a forward difference
	o.Reserve()
	n, block := len(weights), o.block
	block.Zero()
	for k, weight := range weights {
		block.Set(k, k, leastSine)
		if weight == 0 {
			block.Set(k, k, 1)
		}
	}
	for first := 0; first < j.count; first += block.Rows() - n {
		o.loadRows(j, weights, first)
		if o.qr.Factorize(block) != nil {
			return false
		}
		o.qr.Factor(dst)
		for place, k := range o.qr.Permutation() {
			o.order[place] = k
			for i := range n {
				block.Set(i, k, dst.At(i, place))
			}
		}
	}
	return o.poll.Invert(dst) == nil
}

// loadRows fills the block below its triangle with the weighted rows of D from first on, and then zeros.
func (o *Orthogonalizer) loadRows(j *Model, weights []float64, first int) {
	n := len(weights)
	for i := n; i < o.block.Rows(); i++ {
		row, residual := o.block.Row(i), first+i-n
		clear(row)
		for k := 0; k < n && residual < j.count; k++ {
			row[k] = weights[k] * j.Column(k)[residual]
		}
	}
}
