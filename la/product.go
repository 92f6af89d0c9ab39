package la

import "github.com/matro-go/matro/asm"

// MulVec sets dst = m x. Dst may be x, or a row of m.
func (m *Matrix) MulVec(dst, x []float64) { asm.Path().MulVec(m.operand(), dst, x) }

// MulTransVec sets dst = mᵀx. Dst may be x, or a row of m.
func (m *Matrix) MulTransVec(dst, x []float64) { asm.Path().MulTransVec(m.operand(), dst, x) }

// AddOuter sets m += α u vᵀ. U and v may be rows of m.
func (m *Matrix) AddOuter(alpha float64, u, v []float64) {
	asm.Path().AddOuter(m.operand(), alpha, u, v)
}

// AddOuterMulTransVec sets m += α u vᵀ and then dst = mᵀx, in one pass over m.
// It panics if x is a row of m. The other operands may share memory, at the cost
// of a second pass.
func (m *Matrix) AddOuterMulTransVec(dst []float64, alpha float64, u, v, x []float64) {
	asm.Path().AddOuterMulTransVec(m.operand(), dst, alpha, u, v, x)
}

// ColDistances sets dst[j] to the squared distance from column j to x. Dst
// may be x, or a row of m.
func (m *Matrix) ColDistances(dst, x []float64) { asm.Path().ColDistances(m.operand(), dst, x) }

// Mul sets m = a b. It may be a or b, and panics if it is both.
func (m *Matrix) Mul(a, b *Matrix) { asm.Path().Mul(m.operand(), a.operand(), b.operand()) }

// MulTrans sets m = aᵀb. It may be a or b, and panics if it is both.
func (m *Matrix) MulTrans(a, b *Matrix) { asm.Path().MulTrans(m.operand(), a.operand(), b.operand()) }
