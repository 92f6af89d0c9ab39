package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// multiplier holds the registers of one body of mul.
type multiplier struct {
	emitter
	col                      reg.Register // the panel's first column
	a, c, cStride            reg.Register // a and c are at the tile's first row
	rowStep, triple, sumStep reg.Register
}

// mul writes mᵢⱼ = Σₖ a[i·rowStep + k·sumStep] b[k·bStride + j], or with add
// adds that sum to mᵢⱼ. The steps and bStride are in bytes. It covers each
// panel of columns with tiles whose sums stay in registers.
func mul(e emitter) {
	m := multiplier{emitter: e, col: zeroed(), rowStep: load("rowStep"), sumStep: load("sumStep")}
	m.triple = tripled(m.rowStep)
	maxWidth := 3
	if e.wide() {
		maxWidth = 4
	}
	span := maxWidth * e.lanes

	panel, full := e.here("panel"), e.label("full")
	var rows, left reg.Register
	m.c, rows, left, m.cStride = loadMatrix("m")
	m.a = load("a")
	build.LEAQ(indexed(m.c, m.col, 0), m.c)
	build.SUBQ(m.col, left)
	build.CMPQ(left, imm(span))
	build.JGT(full)
	e.byWidth(left, 1, maxWidth, func(width int) {
		m.panel(rows, width, true)
		leave()
	})
	place(full)
	m.panel(rows, maxWidth, false)
	build.ADDQ(imm(span), m.col)
	build.JMP(panel)
}

// panel writes the tiles of one panel: the tallest that fit, then ever shorter ones.
func (m multiplier) panel(rows reg.Register, width int, last bool) {
	tallest := 4
	if width*8 <= 2*m.lanes {
		tallest = 8
	}
	// The widest AVX2 tile needs the mask's register, and sets the mask itself.
	maskLate := !m.wide() && width == 3
	if last && !maskLate {
		m.setMask(loadCols())
	}
	m.repeat(rows, tallest, func() { m.tile(tallest, width, last, maskLate) })
	for height := tallest / 2; height >= 1; height /= 2 {
		m.ifAny(rows, height, func() { m.tile(height, width, last, maskLate) })
	}
}

func (m multiplier) tile(height, width int, last, maskLate bool) {
	sums := height * width
	sum := func(i, j int) reg.Register { return m.vec(i*width + j) }
	for i := range sums {
		zero(i)
	}
	a := newRowSet(m.a, m.rowStep, m.triple, height)
	b, terms := load("b"), load("terms")
	build.LEAQ(indexed(b, m.col, 0), b)

	loop := m.here("loop")
	for j := range width {
		build.VMOVUPD(at(b, j*m.lanes), m.vec(sums+j))
	}
	for i := range height {
		if m.wide() && width == 1 {
			build.VFMADD231PD_BCST(a.row(i), m.vec(sums), sum(i, 0))
			continue
		}
		build.VBROADCASTSD(a.row(i), m.vec(sums+width))
		for j := range width {
			build.VFMADD231PD(m.vec(sums+j), m.vec(sums+width), sum(i, j))
		}
	}
	a.advance(m.sumStep)
	build.ADDQ(param("bStride"), b)
	build.DECQ(terms)
	build.JNZ(loop)

	store, c := m.label("store"), clone(m.c)
	build.CMPB(param("add"), operand.U8(0))
	build.JEQ(store)
	for i := range height {
		for j := range width {
			build.VADDPD(at(c, j*m.lanes), sum(i, j), sum(i, j))
		}
		build.ADDQ(m.cStride, c)
	}
	place(store)
	if last && maskLate {
		m.setMask(loadCols())
	}
	for i := range height {
		if last {
			m.keepMasked(sum(i, width-1))
		}
		for j := range width {
			build.VMOVUPD(sum(i, j), at(m.c, j*m.lanes))
		}
		build.ADDQ(m.cStride, m.c)
	}
	skipRows(m.a, m.rowStep, height)
}
