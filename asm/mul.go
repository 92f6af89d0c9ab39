package asm

// word is the size of a float64.
const word = 8

// depth is the number of terms that a matrix product sums in one pass, so that
// a panel of b stays in the first-level cache.
const depth = 128

// Mul sets m = a b. It may be a or b, but not both, and must otherwise share no
// memory with them.
func (k Kernels) Mul(m, a, b *Matrix) { k.mul(m, a, b, false, false) }

// MulTrans sets m = aᵀb. It may be a or b, but not both, and must otherwise share
// no memory with them.
func (k Kernels) MulTrans(m, a, b *Matrix) { k.mul(m, a, b, true, false) }

func mulName(transposed bool) string {
	if transposed {
		return "MulTrans"
	}
	return "Mul"
}

// asFactor returns the shape of m or mᵀ, whose entry (i, t) is at i·rowStep + t·sumStep.
func (m *Matrix) asFactor(transposed bool) (rows, terms, rowStep, sumStep int) {
	if transposed {
		return m.Cols, m.Rows, 1, m.Stride
	}
	return m.Rows, m.Cols, m.Stride, 1
}

// mul sets m = a b or aᵀb. With apart, m is known to share no memory with them.
func (k Kernels) mul(m, a, b *Matrix, transposed, apart bool) {
	if (overlap(m.Data, a.Data) || overlap(m.Data, b.Data)) && !apart {
		k.mulNear(m, a, b, transposed)
		return
	}
	rows, terms, rowStep, sumStep := a.asFactor(transposed)

	if n := rows; n <= 3 && a.isTiny(n) && m.isTiny(n) && b.isTiny(n) {
		r, s := rowStep&(line+1), sumStep&(line+1) // each is 1 or line, and the compiler sees a bound
		switch n {
		case 2:
			c, a, b := (*tiny2)(m.Data), (*tiny2)(a.Data), (*tiny2)(b.Data)
			c[0], c[1] = b.combine(a[0], a[s])
			c[8], c[9] = b.combine(a[r], a[9])
			return
		case 3:
			c, a, b := (*tiny3)(m.Data), (*tiny3)(a.Data), (*tiny3)(b.Data)
			c[0], c[1], c[2] = b.combine(a[0], a[s], a[2*s])
			c[8], c[9], c[10] = b.combine(a[r], a[9], a[r+2*s])
			c[16], c[17], c[18] = b.combine(a[2*r], a[2*r+s], a[18])
			return
		}
	}

	if !a.valid() || !b.is(terms, m.Cols) || !m.is(rows, b.Cols) {
		panic(misfitMatrices(mulName(transposed), m, a, b))
	}
	switch {
	case m.empty():
	case terms == 0 || terms > depth || rows > mulRows || m.Cols > mulCols:
		k.mulInPieces(m, a.Data, rowStep, sumStep, b)
	case k.isa == pure:
		mulGo(m, a.Data, rowStep, sumStep, b)
	default:
		mulSIMD(k.isa, m, first(a.Data), rowStep*word, sumStep*word, first(b.Data), b.Stride*word, terms, false)
	}
}

// AddMul sets m += a b, where m shares no memory with a or b. The three may be blocks
// of larger matrices: their Data need only reach the padding's end in the last row,
// and that of a only its last entry.
func (k Kernels) AddMul(m, a, b *Matrix) { k.addMul(m, a, b, false) }

// AddMulTrans is [Kernels.AddMul] for m += aᵀb.
func (k Kernels) AddMulTrans(m, a, b *Matrix) { k.addMul(m, a, b, true) }

// reaches is valid for a block whose last row has the given number of values.
func (m *Matrix) reaches(width int) bool {
	rows, stride := uint64(m.Rows), uint64(m.Stride)
	return (rows|stride)>>31|stride%line == 0 && uint64(m.Cols) <= stride &&
		(m.empty() || (rows-1)*stride+uint64(width) <= uint64(len(m.Data)))
}

func (k Kernels) addMul(m, a, b *Matrix, transposed bool) {
	rows, terms, rowStep, sumStep := a.asFactor(transposed)
	width := paddedOrder(m.Cols)
	if m.Rows != rows || b.Rows != terms || b.Cols != m.Cols || !m.reaches(width) || !a.reaches(a.Cols) || !b.reaches(width) {
		panic(misfitMatrices("Add"+mulName(transposed), m, a, b))
	}
	if m.overwritesMatrix(a) || m.overwritesMatrix(b) {
		panic(shared("Add"+mulName(transposed), "the destination shares memory with a factor, and must not"))
	}
	for t := cut(m.Rows, m.Cols, mulRows, mulCols); t.next(); {
		for pass := cut(terms, 1, depth, 1); pass.next(); {
			block, a, b := m.block(t.tile), a.Data[t.top*rowStep+pass.top*sumStep:], b.block(tile{pass.top, t.left, pass.rows, t.cols})
			if k.isa != pure {
				mulSIMD(k.isa, &block, first(a), rowStep*word, sumStep*word, first(b.Data), b.Stride*word, b.Rows, true)
				continue
			}
			for i := range block.Rows {
				addRows(&b, block.row(i), a[i*rowStep:], sumStep)
			}
		}
	}
}
