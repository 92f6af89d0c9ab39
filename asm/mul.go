package asm

// word is the size of a float64.
const word = 8

// depth is the number of terms that a matrix product sums in one pass, so that
// a panel of b stays in the first-level cache.
const depth = 128

// Mul sets m = a b. It must share no memory with a or b.
func (k Kernels) Mul(m, a, b *Matrix) {
	if !m.valid() || !a.is(m.Rows, b.Rows) || !b.is(a.Cols, m.Cols) {
		panic(misfitMatrices("Mul", m, a, b))
	}
	k.mul(m, a.Data, a.Stride, 1, b)
}

// MulTrans sets m = aᵀb. It must share no memory with a or b.
func (k Kernels) MulTrans(m, a, b *Matrix) {
	if !m.valid() || !a.is(b.Rows, m.Rows) || !b.is(a.Rows, m.Cols) {
		panic(misfitMatrices("MulTrans", m, a, b))
	}
	k.mul(m, a.Data, 1, a.Stride, b)
}

// mul sets mᵢⱼ = Σₜ a[i·rowStep + t·sumStep] bₜⱼ.
func (k Kernels) mul(m *Matrix, a []float64, rowStep, sumStep int, b *Matrix) {
	switch {
	case m.empty():
	case k.isa == pure || b.Rows == 0:
		mulGo(m, a, rowStep, sumStep, b)
	default:
		for t := 0; t < b.Rows; t += depth {
			mulSIMD(k.isa, m, &a[t*sumStep], rowStep*word, sumStep*word,
				&b.Data[t*b.Stride], b.Stride*word, min(depth, b.Rows-t), t > 0)
		}
	}
}

// Transpose sets m = aᵀ. They must share no memory.
func (k Kernels) Transpose(m, a *Matrix) {
	if !m.valid() || !a.is(m.Cols, m.Rows) {
		panic(misfitMatrices("Transpose", m, a))
	}
	switch {
	case m.empty():
	case k.isa == pure:
		transposeGo(m, a)
	default:
		transposeSIMD(m, a)
	}
}
