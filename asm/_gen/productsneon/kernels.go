package main

import "fmt"

const (
	piece = 8         // the most values in a piece
	width = piece / 2 // the registers that they take
	group = 4         // the most rows in hand
)

// Vector registers. Those below 16 hold sums, or a value for each row in hand.
const (
	first  = 16 + width*iota // a piece of the first operand
	second                   // a piece of the second
	third                    // a piece of the third
	scalar                   // one value in both lanes
)

// addProducts adds the products of two pieces to the registers from sums on.
func (w *writer) addProducts(sums, size int) {
	for j := range vectors(size) {
		w.fma(sums+j, first+j, second+j)
	}
}

// fold adds up all lanes of the registers of a piece, into its first lane.
func (w *writer) fold(sums int) {
	w.apply(fadd, sums, sums, sums+1)
	w.apply(fadd, sums+2, sums+2, sums+3)
	w.apply(fadd, sums, sums, sums+2)
	w.apply(faddp, sums, sums, sums)
}

// dot writes sum = xᵀy.
func (w *writer) dot() {
	x, y := w.load("x"), w.load("y")
	w.zero(0, width)
	w.split(w.load("n"), piece, func(size int) {
		w.read(x, first, size)
		w.read(y, second, size)
		w.addProducts(0, size)
	})
	w.fold(0)
	w.op("FMOVD F0, %s", w.param("sum"))
}

// elementwise writes dst += αx or, without add, dst = αx.
func (w *writer) elementwise(add bool) {
	dst, x := w.load("dst"), w.load("x")
	w.loadScalar("alpha", scalar)
	w.split(w.load("n"), piece, func(size int) {
		w.read(x, first, size)
		if add {
			w.peek(dst, second, size)
		}
		for j := range vectors(size) {
			if add {
				w.fma(second+j, first+j, scalar)
			} else {
				w.apply(fmul, second+j, first+j, scalar)
			}
		}
		w.write(dst, second, size)
	})
}

// shortStep is the greatest length for which clampedStep reads everything before
// it writes, as in package asm.
const shortStep = 12

// clampedStep writes dst = min(max(x + t·step, lower), upper). A NaN that comes
// out of the sum is a quiet one.
func (w *writer) clampedStep() {
	dst, x, step, lower, upper := w.load("dst"), w.load("x"), w.load("step"), w.load("lower"), w.load("upper")
	n := w.load("n")
	w.loadScalar("t", scalar)
	run := func(length int) {
		eachPiece(length, func(at, size int) {
			w.read(x, at, size)
			w.read(step, first, size)
			w.read(lower, second, size)
			w.read(upper, third, size)
			for j := range vectors(size) {
				w.fma(at+j, first+j, scalar)
				w.apply(fmaxnm, at+j, at+j, second+j)
				w.apply(fminnm, at+j, at+j, third+j)
			}
		})
		eachPiece(length, func(at, size int) { w.write(dst, at, size) })
	}
	w.byLength(n, shortStep, run)
	w.split(n, piece, run)
}

// finiteStep writes the same for one lower and one upper bound.
func (w *writer) finiteStep() {
	dst, x, step, n := w.load("dst"), w.load("x"), w.load("step"), w.load("n")
	w.loadScalar("t", scalar)
	w.loadScalar("lower", second)
	w.loadScalar("upper", third)
	w.split(n, piece, func(size int) {
		w.read(x, 0, size)
		w.read(step, first, size)
		for j := range vectors(size) {
			w.fma(j, first+j, scalar)
			w.apply(fmaxnm, j, j, second)
			w.apply(fminnm, j, j, third)
		}
		w.write(dst, 0, size)
	})
}

// eachPiece cuts a known length into pieces, and gives each the first of its
// registers, counted from zero.
func eachPiece(length int, body func(at, size int)) {
	for done := 0; done < length; {
		size := min(length-done, piece)
		if size > 1 {
			size &^= 1
		}
		body(done/2, size)
		done += size
	}
}

// mulVec writes dst = m x.
func (w *writer) mulVec() {
	data, rows, cols, stride := w.loadMatrix("m")
	dst := w.load("dst")
	w.split(rows, group, func(height int) {
		m, x := w.takeRows(data, stride, height), w.load("x")
		w.zero(0, height*width)
		w.split(cols, piece, func(size int) {
			w.read(x, first, size)
			for i, row := range m {
				w.read(row, second, size)
				w.addProducts(i*width, size)
			}
		})
		for i := range m {
			w.fold(i * width)
			w.write(dst, i*width, 1)
		}
	})
}

// sweep describes a kernel that passes once over a matrix and works down its columns.
type sweep struct {
	*writer
	updates   bool // m += α u vᵀ
	sums      bool // dst = mᵀx, after any update
	distances bool // the sums are of (mᵢⱼ − xᵢ)²
}

func (s sweep) emit() {
	data, rows, cols, stride := s.loadMatrix("m")
	var u, x gp
	if s.updates {
		u = s.load("u")
		s.loadScalar("alpha", scalar)
	}
	if s.sums {
		x = s.load("x")
		dst := s.load("dst")
		if s.updates {
			s.byLength(cols, narrowCols, func(length int) { s.narrow(data, rows, stride, dst, u, x, length) })
		}
		s.zero(0, width)
		s.split(cols, piece, func(size int) { s.write(dst, 0, size) })
	}
	s.split(rows, group, func(height int) {
		m := s.takeRows(data, stride, height)
		var v, dst gp
		if s.updates {
			v = s.load("v")
			for i := range m {
				s.broadcast(u, i)
				s.apply(fmul, i, i, scalar)
			}
		}
		if s.sums {
			dst = s.load("dst")
			for i := range m {
				s.broadcast(x, group+i)
			}
		}
		s.split(cols, piece, func(size int) { s.visit(m, v, dst, size) })
	})
}

// narrowCols is the most columns for which the fused sweep holds v and dst in
// registers, as in package asm.
const narrowCols = 20

// narrow writes the fused sweep over rows of a known length. The sums count up
// from register 0, and v follows them.
func (s sweep) narrow(data, rows, stride, dst, u, x gp, length int) {
	const vs, entries, factor, xi = narrowCols / 2, third, scalar + 1, scalar + 2
	v, row := s.load("v"), s.register()
	eachPiece(length, func(at, size int) { s.read(v, vs+at, size) })
	s.zero(0, vectors(length))
	s.labels++
	fmt.Fprintf(&s.text, "\nrow%d:\n", s.labels)
	s.broadcast(u, factor)
	s.broadcast(x, xi)
	s.apply(fmul, factor, factor, scalar)
	s.op("MOVD %s, %s", data, row)
	s.op("ADD %s, %s", stride, data)
	eachPiece(length, func(at, size int) {
		s.peek(row, entries, size)
		for j := range vectors(size) {
			s.fma(entries+j, vs+at+j, factor)
		}
		s.write(row, entries, size)
		for j := range vectors(size) {
			s.fma(at+j, entries+j, xi)
		}
	})
	s.op("SUB $1, %s", rows)
	s.op("CBNZ %s, row%d", rows, s.labels)
	eachPiece(length, func(at, size int) { s.write(dst, at, size) })
}

// visit does the work on one piece of the rows in hand. Register i holds α·uᵢ
// and register group+i holds xᵢ.
func (s sweep) visit(m []gp, v, dst gp, size int) {
	const entries, vs, sums = first, second, third
	if s.updates {
		s.read(v, vs, size)
	}
	if s.sums {
		s.peek(dst, sums, size)
	}
	for i, row := range m {
		if s.updates {
			s.peek(row, entries, size)
			for j := range vectors(size) {
				s.fma(entries+j, vs+j, i)
			}
			s.write(row, entries, size)
		} else {
			s.read(row, entries, size)
		}
		for j := range vectors(size) {
			if s.distances {
				s.apply(fsub, entries+j, entries+j, group+i)
				s.fma(sums+j, entries+j, entries+j)
			} else if s.sums {
				s.fma(sums+j, entries+j, group+i)
			}
		}
	}
	if s.sums {
		s.write(dst, sums, size)
	}
}

// mul writes mᵢⱼ = Σₖ a[i·rowStep + k·sumStep] b[k·bStride + j], or with add
// adds that sum to mᵢⱼ. The steps and bStride are in bytes.
func (w *writer) mul() {
	panel, rows, cols, stride := w.loadMatrix("m")
	rowStep, sumStep := w.load("rowStep"), w.load("sumStep")
	bPanel, bStride, add := w.load("b"), w.load("bStride"), w.register()
	w.op("MOVBU %s, %s", w.param("add"), add)

	w.split(cols, piece, func(size int) {
		nextC, nextA := w.clone(panel), w.load("a")
		w.split(rows, group, func(height int) {
			c, a := w.takeRows(nextC, stride, height), w.takeRows(nextA, rowStep, height)
			b, terms := w.clone(bPanel), w.load("terms")
			w.labels++
			for i := range c {
				w.zero(i*width, vectors(size))
			}
			w.op("CBZ %s, sum%d", add, w.labels)
			for i, row := range c {
				w.peek(row, i*width, size)
			}

			fmt.Fprintf(&w.text, "\nsum%d:\n", w.labels)
			w.peek(b, first, size)
			w.op("ADD %s, %s", bStride, b)
			for i, row := range a {
				w.op("VLD1R.P (%s)(%s), [V%d.D2]", row, sumStep, second+i)
				for j := range vectors(size) {
					w.fma(i*width+j, first+j, second+i)
				}
			}
			w.op("SUB $1, %s", terms)
			w.op("CBNZ %s, sum%d", terms, w.labels)

			for i, row := range c {
				w.write(row, i*width, size)
			}
		})
		w.op("ADD $%d, %s", size*word, panel)
		w.op("ADD $%d, %s", size*word, bPanel)
	})
}

// copy writes m = a.
func (w *writer) copy() {
	to, rows, cols, toStride := w.loadMatrix("m")
	from, _, _, fromStride := w.loadMatrix("a")
	w.split(rows, 1, func(int) {
		dst, src := w.takeRows(to, toStride, 1)[0], w.takeRows(from, fromStride, 1)[0]
		w.split(cols, piece, func(size int) {
			w.read(src, 0, size)
			w.write(dst, 0, size)
		})
	})
}

// transpose writes m = aᵀ in blocks of 2×2.
func (w *writer) transpose() {
	to, rows, cols, toStride := w.loadMatrix("m")
	from, _, _, fromStride := w.loadMatrix("a")
	w.split(rows, 2, func(height int) {
		dst, next := w.takeRows(to, toStride, height), w.clone(from)
		w.split(cols, 2, func(size int) {
			for j, src := range w.takeRows(next, fromStride, size) {
				w.peek(src, j, height)
			}
			for i, row := range dst {
				w.op("VZIP%d V1.D2, V0.D2, V2.D2", i+1)
				w.write(row, 2, size)
			}
		})
		w.op("ADD $%d, %s", height*word, from)
	})
}
