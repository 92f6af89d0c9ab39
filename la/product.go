package la

import "github.com/matro-go/matro/asm"

// MulVec sets dst = m x. Dst must share no memory with m or x.
func (m *Matrix) MulVec(dst, x []float64) { asm.Path().MulVec(m.operand(), dst, x) }

// MulTransVec sets dst = mᵀx. Dst must share no memory with m or x.
func (m *Matrix) MulTransVec(dst, x []float64) { asm.Path().MulTransVec(m.operand(), dst, x) }

// AddOuter sets m += α u vᵀ. U and v must share no memory with m.
func (m *Matrix) AddOuter(alpha float64, u, v []float64) {
	asm.Path().AddOuter(m.operand(), alpha, u, v)
}

// AddOuterMulTransVec sets m += α u vᵀ and then dst = mᵀx, in one pass over m.
// Neither m nor dst may share memory with another operand.
func (m *Matrix) AddOuterMulTransVec(dst []float64, alpha float64, u, v, x []float64) {
	asm.Path().AddOuterMulTransVec(m.operand(), dst, alpha, u, v, x)
}

// ColDistances sets dst[j] to the squared distance from column j to x. Dst
// must share no memory with m or x.
func (m *Matrix) ColDistances(dst, x []float64) { asm.Path().ColDistances(m.operand(), dst, x) }

// Mul sets m = a b. It must share no memory with a or b.
func (m *Matrix) Mul(a, b *Matrix) { asm.Path().Mul(m.operand(), a.operand(), b.operand()) }

// MulTrans sets m = aᵀb. It must share no memory with a or b.
func (m *Matrix) MulTrans(a, b *Matrix) { asm.Path().MulTrans(m.operand(), a.operand(), b.operand()) }
