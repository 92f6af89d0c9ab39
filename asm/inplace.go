package asm

// The kernels for a destination that may share memory with an operand. Their
// callers have checked the shapes. A part of the result that would overwrite an
// operand waits in a stack frame while a recursive call works out the rest, so no
// size needs the heap. The stack holds a vector, or a band of a matrix, at most.

const (
	// strip is the number of values of a vector that wait in one frame.
	strip = 256
	// patch is the side of the tile of a matrix that waits in one frame.
	patch = 32
)

// updateStaggered is update for vectors that overlap in part. Like memmove, it
// starts at the end where the destination is not in the way.
func (k Kernels) updateStaggered(dst []float64, alpha float64, x []float64, add bool) {
	var saved [strip]float64
	for t := cut(1, len(x), 1, strip); t.next(); {
		at := t.left
		if int(distance(dst, x)) > 0 {
			at = len(x) - t.left - t.cols
		}
		k.update(dst[at:][:t.cols], alpha, saved[:copy(saved[:t.cols], x[at:])], add)
	}
}

// reduceAny is reduce for operands of any size, in any memory.
func (k Kernels) reduceAny(r reduction, m *Matrix, dst, x []float64) {
	if m.empty() || !overlap(dst, x) && !m.touches(dst, m.Cols) {
		k.reduceApart(r, m, dst, x)
		return
	}
	k.reduceStrips(r, m, dst, x, cut(1, len(dst), 1, strip))
}

// reduceApart is reduce for operands of any size that share no memory with dst.
func (k Kernels) reduceApart(r reduction, m *Matrix, dst, x []float64) {
	if m.empty() || m.large() {
		k.reduceInPieces(r, m, dst, x)
	} else {
		k.reduce(r, m, dst, x)
	}
}

// reduceStrips sets the strips of dst that t has yet to visit.
func (k Kernels) reduceStrips(r reduction, m *Matrix, dst, x []float64, t tiling) {
	var held [strip]float64
	// A strip of a row of m is read only for that strip of the sums down the columns.
	isRow := r != rowProducts && m.offset(dst)%m.Stride == 0
	for t.next() {
		part := tile{0, t.left, m.Rows, t.cols}
		if r == rowProducts {
			part = tile{t.left, 0, t.cols, m.Cols}
		}
		block, out := m.block(part), dst[t.left:][:t.cols]
		k.reduceApart(r, &block, held[:t.cols], x)
		if t.left+t.cols < len(dst) && (overlap(out, x) || !isRow && m.touches(out, m.Cols)) {
			k.reduceStrips(r, m, dst, x, t)
			copy(out, held[:])
			return
		}
		copy(out, held[:])
	}
}

// addOuterAny is AddOuter for operands of any size, in any memory. The rows that
// hold u and v are updated last, and in that order, since every row reads all of v.
func (k Kernels) addOuterAny(kernel string, m *Matrix, alpha float64, u, v []float64) {
	uRow, vRow := m.rowOf(kernel, u), m.rowOf(kernel, v)
	if n := len(u); (n == 2 || n == 3) && m.isTiny(n) {
		// These orders round in their own way.
		var savedU, savedV [3]float64
		k.AddOuter(m, alpha, savedU[:copy(savedU[:], u)], savedV[:copy(savedV[:], v)])
		return
	}
	update := func(top int, u []float64) {
		if len(u) > 0 {
			block := m.block(tile{top, 0, len(u), m.Cols})
			k.addOuterInPieces(&block, alpha, u, v)
		}
	}
	top := 0
	for _, end := range [...]int{min(uRow, vRow), max(uRow, vRow), m.Rows} {
		if end >= top {
			update(top, u[top:end])
			top = end + 1
		}
	}
	var weights [2]float64
	if uRow >= 0 {
		weights[0] = u[uRow]
	}
	if vRow >= 0 {
		weights[1] = u[vRow]
	}
	if uRow >= 0 && uRow != vRow {
		update(uRow, weights[:1])
	}
	if vRow >= 0 {
		update(vRow, weights[1:])
	}
}

// addOuterMulTransVecAny is AddOuterMulTransVec for operands of any size, in any
// memory. It makes two passes where one would overwrite an operand. Its caller has
// checked the lengths, but not that m is valid.
func (k Kernels) addOuterMulTransVecAny(m *Matrix, dst []float64, alpha float64, u, v, x []float64) {
	const kernel = "AddOuterMulTransVec"
	switch {
	case !m.valid():
		panic(misfit(kernel, m, len(dst), len(u), len(v), len(x)))
	case m.overwrites(x):
		panic(shared(kernel, "x shares memory with the matrix, which changes before x is used"))
	case overlap(dst, u) || overlap(dst, v) || overlap(dst, x) || m.overwrites(dst) || m.overwrites(u) || m.overwrites(v):
		k.addOuterAny(kernel, m, alpha, u, v)
		k.reduceAny(colProducts, m, dst, x)
	case k.isa == pure && !m.empty() && !m.large():
		addOuterMulTransVecGo(m, dst, alpha, u, v, x)
	default:
		k.addOuterMulTransVecInPieces(m, dst, alpha, u, v, x)
	}
}

// mulNear is mul for an m whose Data overlaps a factor's. It checks the shapes itself.
func (k Kernels) mulNear(m, a, b *Matrix, transposed bool) {
	rows, terms, rowStep, sumStep := a.asFactor(transposed)
	if !a.valid() || !b.is(terms, m.Cols) || !m.is(rows, b.Cols) {
		panic(misfitMatrices(mulName(transposed), m, a, b))
	}
	left, right := m.overwritesMatrix(a), m.overwritesMatrix(b)
	switch {
	case !left && !right:
		k.mul(m, a, b, transposed, true)
	case left && right:
		panic(shared(mulName(transposed), "the destination shares memory with both factors, and may with only one"))
	case left && !m.same(a) || right && !m.same(b):
		panic(shared(mulName(transposed), "the destination overlaps a factor, and must then be the same matrix"))
	case left:
		// A band of rows of the product reads only that band of a.
		if transposed {
			k.flip(m)
		}
		for t := cut(m.Rows, m.Cols, patch, m.Cols); t.next(); {
			band := m.block(t.tile)
			k.mulPatches(&band, band.Data, m.Stride, 1, b, cut(t.rows, t.cols, patch, patch))
		}
	default:
		// A band of columns reads only that band of b.
		for t := cut(m.Rows, m.Cols, m.Rows, patch); t.next(); {
			band := m.block(t.tile)
			k.mulPatches(&band, a.Data, rowStep, sumStep, &band, cut(t.rows, t.cols, patch, patch))
		}
	}
}

// mulPatches is mulInPieces for the tiles that t has yet to visit. It writes none
// of them until it has computed all.
func (k Kernels) mulPatches(m *Matrix, a []float64, rowStep, sumStep int, b *Matrix, t tiling) {
	if !t.next() {
		return
	}
	var values [patch * patch]float64
	held, to, columns := Matrix{t.rows, t.cols, patch, values[:]}, m.block(t.tile), b.block(tile{0, t.left, b.Rows, t.cols})
	k.mulInPieces(&held, a[t.top*rowStep:], rowStep, sumStep, &columns)
	k.mulPatches(m, a, rowStep, sumStep, b, t)
	k.copyInPieces(&to, &held)
}

// flip transposes the square matrix m in place.
func (k Kernels) flip(m *Matrix) {
	if n := m.Rows; k.wide() && n > 0 && n <= squareSide {
		flipSIMD(first(m.Data), first(m.Data), m.Stride, n, n)
		return
	}
	k.flipInPieces(m)
}
