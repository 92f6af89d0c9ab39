package asm

// The kernels for large operands, a tile at a time. Their callers have checked
// the shapes. The Go twins are cut up too, since they spend time in the runtime's
// assembly for copy and clear.

func (k Kernels) dotInPieces(x, y []float64) (sum float64) {
	if k.isa == pure {
		return dotGo(x, y)
	}
	// Dot has no stack check, so this function's is the one that a loop over rows meets.
	if len(x) <= vectorPiece {
		return dotSIMD(k.isa, first(x), first(y), len(x))
	}
	for t := vectorTiling(len(x)); t.next(); {
		sum += dotSIMD(k.isa, &x[t.left], &y[t.left], t.cols)
	}
	return sum
}

// updateInPieces is AddScaled or, without add, Scale.
func (k Kernels) updateInPieces(dst []float64, alpha float64, x []float64, add bool) {
	for t := vectorTiling(len(x)); t.next(); {
		k.update(dst[t.left:][:t.cols], alpha, x[t.left:][:t.cols], add)
	}
}

func clearInPieces(x []float64) {
	for t := vectorTiling(len(x)); t.next(); {
		clear(x[t.left:][:t.cols])
	}
}

// reduceInPieces is reduce for a matrix of any size, even an empty one.
func (k Kernels) reduceInPieces(r reduction, m *Matrix, dst, x []float64) {
	if m.empty() {
		clearInPieces(dst)
		return
	}
	var partial [side]float64
	for t := passTiling(m.Rows, m.Cols); t.next(); {
		block := m.block(t.tile)
		to, count, from, terms := t.left, t.cols, t.top, t.rows
		if r == rowProducts {
			to, count, from, terms = from, terms, to, count
		}
		if from == 0 {
			k.reduce(r, &block, dst[to:][:count], x[:terms])
			continue
		}
		k.reduce(r, &block, partial[:count], x[from:][:terms])
		k.update(dst[to:][:count], 1, partial[:count], true)
	}
}

func (k Kernels) addOuterInPieces(m *Matrix, alpha float64, u, v []float64) {
	for t := passTiling(m.Rows, m.Cols); t.next(); {
		block, u, v := m.block(t.tile), u[t.top:][:t.rows], v[t.left:][:t.cols]
		if k.isa == pure {
			addOuterGo(&block, alpha, u, v)
		} else {
			addOuterSIMD(k.isa, &block, first(u), first(v), alpha)
		}
	}
}

func (k Kernels) addOuterMulTransVecInPieces(m *Matrix, dst []float64, alpha float64, u, v, x []float64) {
	if m.empty() {
		clearInPieces(dst)
		return
	}
	var partial [side]float64
	for t := passTiling(m.Rows, m.Cols); t.next(); {
		block, sums := m.block(t.tile), dst[t.left:][:t.cols]
		u, v, x := u[t.top:][:t.rows], v[t.left:][:t.cols], x[t.top:][:t.rows]
		if t.top > 0 {
			sums = partial[:t.cols]
		}
		if k.isa == pure {
			addOuterMulTransVecGo(&block, sums, alpha, u, v, x)
		} else {
			addOuterMulTransVecSIMD(k.isa, &block, first(sums), first(x), first(u), first(v), alpha)
		}
		if t.top > 0 {
			k.update(dst[t.left:][:t.cols], 1, sums, true)
		}
	}
}

// mulInPieces sets m = a b, for the a with entry (i, t) at i·rowStep + t·sumStep.
// No entry's sum depends on the tiling.
func (k Kernels) mulInPieces(m *Matrix, a []float64, rowStep, sumStep int, b *Matrix) {
	if b.Rows == 0 {
		for i := range m.Rows {
			clearInPieces(m.row(i))
		}
		return
	}
	for t := cut(m.Rows, m.Cols, mulRows, mulCols); t.next(); {
		block, a, b := m.block(t.tile), a[t.top*rowStep:], b.block(tile{0, t.left, b.Rows, t.cols})
		if k.isa == pure {
			mulGo(&block, a, rowStep, sumStep, &b)
			continue
		}
		for pass := cut(b.Rows, 1, depth, 1); pass.next(); {
			mulSIMD(k.isa, &block, &a[pass.top*sumStep], rowStep*word, sumStep*word,
				&b.Data[pass.top*b.Stride], b.Stride*word, pass.rows, pass.top > 0)
		}
	}
}

func (k Kernels) copyInPieces(m, a *Matrix) {
	for t := passTiling(m.Rows, m.Cols); t.next(); {
		to, from := m.block(t.tile), a.block(t.tile)
		if k.isa == pure {
			copyGo(&to, &from)
		} else {
			copySIMD(k.isa, &to, &from)
		}
	}
}

func (k Kernels) transposeInPieces(m, a *Matrix) {
	for t := cut(m.Rows, m.Cols, squareSide, squareSide); t.next(); {
		to, from := m.block(t.tile), a.block(tile{t.left, t.top, t.cols, t.rows})
		if k.isa == pure {
			transposeGo(&to, &from)
		} else {
			transposeSIMD(&to, &from)
		}
	}
}

func (k Kernels) flipInPieces(m *Matrix) {
	for t := cut(m.Rows, m.Cols, squareSide, squareSide); t.next(); {
		switch {
		case t.left > t.top:
		case k.wide():
			flipSIMD(&m.Data[t.top*m.Stride+t.left], &m.Data[t.left*m.Stride+t.top], m.Stride, t.rows, t.cols)
		default:
			flipGo(m, t.tile)
		}
	}
}

// ldlInPieces does what ldlSIMD does, in the same order.
func (k Kernels) ldlInPieces(f, a *Matrix, shift float64) int {
	n, pivots, lanes := a.Rows, &f.Data[(f.Rows-2)*f.Stride], line
	if k.isa == avx2 {
		lanes = line / 2
	}
	for top := 0; top < n; top += lanes {
		for t := panelTiling(top, n); t.next(); {
			from := top + t.left
			done := ldlPanelSIMD(k.isa, first(f.Data), pivots, f.Stride, &a.Data[top*a.Stride], a.Stride, from+t.cols, shift,
				&f.Data[top*f.Stride], top, from)
			if done < from+t.cols {
				return done
			}
		}
	}
	return n
}

// reflectInPieces applies I − τvvᵀ to the rows of w from top on, as Reflect does,
// for the v in its first row of scratch. Each pass starts on a cache line, and zeros
// in v and p protect the columns left of top.
func (k Kernels) reflectInPieces(w *Matrix, top int, tau float64) {
	n, left := w.Rows-2, top&^(line-1)
	v, p := w.row(n), w.row(n+1)
	both, a := w.block(tile{top, left, n - top, w.Cols - left}), w.block(tile{top, left, n - top, w.Cols/2 - left})
	k.reduceInPieces(colProducts, &both, p[left:], v[top:n])
	clear(v[left:top])
	clear(p[left:top])
	k.Scale(p[top:], tau, p[top:])
	k.AddScaled(p[top:n], -tau/2*k.Dot(p[top:n], v[top:n]), v[top:n])
	k.addOuterInPieces(&both, -1, v[top:n], p[left:])
	k.addOuterInPieces(&a, -1, p[top:n], v[left:w.Cols/2])
}

func (k Kernels) rotateInPieces(m *Matrix, top int, rotations [][2]float64) {
	for t := cut(len(rotations), m.Cols, squareSide, squareSide); t.next(); {
		rotateSIMD(k.isa, &m.Data[(top+t.top)*m.Stride+t.left], m.Stride, t.cols, &rotations[t.top][0], t.rows)
	}
}
