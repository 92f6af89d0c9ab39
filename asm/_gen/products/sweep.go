package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// sweep describes a kernel that walks down panels of columns, with the
// panel's part of v and dst in registers. It finishes one band of rows before
// it starts the next, so that a large matrix streams through the cache.
type sweep struct {
	updates   bool // m += α u vᵀ
	sums      bool // dst = mᵀx, after any update
	distances bool // the sums are of (mᵢⱼ − xᵢ)²
}

// sweeper holds the registers of one body of a sweep.
type sweeper struct {
	sweep
	emitter
	data, stride reg.Register // data is the band's first row
	top, bottom  reg.Register // the band's rows
	col, left    reg.Register // the panel's first column, and the columns from there on
	u, x         reg.Register
}

// Vector registers of a sweep. The sums count up from 0 and v follows them.
func (s sweeper) scratch(i int) reg.Register {
	if s.wide() {
		return s.vec(31 - i)
	}
	return s.vec(14 - i)
}
func (s sweeper) entry() reg.Register  { return s.scratch(0) }
func (s sweeper) xi() reg.Register     { return s.scratch(1) }
func (s sweeper) factor() reg.Register { return s.scratch(2) }
func (s sweeper) alpha() reg.Register  { return s.scratch(3) }

// maxWidth is the number of vectors in a full panel.
func (s sweeper) maxWidth() int {
	if !s.wide() && s.updates && s.sums {
		return 5
	}
	return 8
}

// chains is the number of rows that get sums of their own, so that a narrow
// panel does not wait on the latency of one sum.
func (s sweeper) chains(width int) int {
	switch {
	case !s.sums:
		return 1
	case width <= 2 && !s.updates:
		return 4
	case width <= 3:
		return 2
	}
	return 1
}

func (w sweep) emit(e emitter) {
	s := sweeper{sweep: w, emitter: e}
	var rows, cols reg.Register
	s.data, rows, cols, s.stride = loadMatrix("m")
	s.setMask(cols)
	if s.updates {
		s.u = load("u")
		build.VBROADCASTSD(param("alpha"), s.alpha())
	}
	if s.sums {
		s.x = load("x")
	}
	s.top = zeroed()

	band, full, more := s.here("band"), s.label("full"), s.label("more")
	s.bottom = load("band")
	build.ADDQ(s.top, s.bottom)
	build.CMPQ(s.bottom, rows)
	build.CMOVQGT(rows, s.bottom)
	s.col, s.left = zeroed(), clone(cols)
	span := s.maxWidth() * s.lanes
	panel := s.here("panel")
	build.CMPQ(s.left, imm(span))
	build.JGT(full)
	s.byWidth(s.left, 1, s.maxWidth(), func(width int) {
		s.panel(width, true)
		build.CMPQ(s.bottom, rows)
		build.JLT(more)
		leave()
	})

	place(full)
	s.panel(s.maxWidth(), false)
	build.ADDQ(imm(span), s.col)
	build.SUBQ(imm(span), s.left)
	build.JMP(panel)

	place(more)
	build.MOVQ(s.bottom, s.top)
	step := load("band")
	build.IMULQ(s.stride, step)
	build.ADDQ(step, s.data)
	build.JMP(band)
}

// panel writes the walk down one panel of a band. The last panel of a band
// ends in a vector that may be partly padding.
func (s sweeper) panel(width int, last bool) {
	chains := s.chains(width)
	firstV := 0
	if s.sums {
		firstV = chains * width
		for j := range firstV {
			zero(j)
		}
	}
	if s.updates {
		v := load("v")
		for j := range width {
			s.loadVec(indexed(v, s.col, j*s.lanes), s.vec(firstV+j), last && j == width-1)
		}
	}

	p, i := build.GP64(), clone(s.top)
	build.LEAQ(indexed(s.data, s.col, 0), p)
	walk := func(rows int) {
		done, end := s.label("done"), s.bottom
		if rows > 1 {
			end = build.GP64()
			build.LEAQ(operand.Mem{Base: s.bottom, Disp: 1 - rows}, end)
		}
		if chains > 1 {
			build.CMPQ(i, end)
			build.JGE(done)
		}
		loop := s.here("loop")
		for r := range rows {
			s.row(p, i, r, width, firstV, last)
			build.ADDQ(s.stride, p)
		}
		build.ADDQ(imm(rows), i)
		build.CMPQ(i, end)
		build.JLT(loop)
		place(done)
	}
	walk(chains)
	if chains > 1 {
		walk(1)
	}
	if s.sums {
		s.addUp(chains, width)
		s.storeSums(width, last)
	}
}

// row writes the work on row i+r, which starts at p.
func (s sweeper) row(p, i reg.Register, r, width, firstV int, last bool) {
	if s.updates {
		build.VBROADCASTSD(indexed(s.u, i, r), s.factor())
		build.VMULPD(s.alpha(), s.factor(), s.factor())
	}
	if s.sums {
		build.VBROADCASTSD(indexed(s.x, i, r), s.xi())
	}
	for j := range width {
		entry, sum := at(p, j*s.lanes), s.vec(r*width+j)
		switch {
		case s.updates:
			s.update(entry, s.vec(firstV+j), last && j == width-1)
			if s.sums {
				build.VFMADD231PD(s.entry(), s.xi(), sum)
			}
		case s.distances:
			build.VSUBPD(entry, s.xi(), s.entry())
			build.VFMADD231PD(s.entry(), s.entry(), sum)
		default:
			build.VFMADD231PD(entry, s.xi(), sum)
		}
	}
}

// update adds factor·v to a vector of m. The mask keeps ∞·0 out of the padding.
func (s sweeper) update(entry operand.Mem, v reg.Register, masked bool) {
	build.VMOVUPD(entry, s.entry())
	if masked && s.wide() {
		build.VFMADD231PD(v, s.factor(), reg.K1, s.entry())
	} else {
		build.VFMADD231PD(v, s.factor(), s.entry())
		if masked {
			s.keepMasked(s.entry())
		}
	}
	build.VMOVUPD(s.entry(), entry)
}

// storeSums stores the panel's sums, added to those of the bands above.
func (s sweeper) storeSums(width int, last bool) {
	dst, first := load("dst"), s.label("first")
	build.LEAQ(indexed(dst, s.col, 0), dst)
	build.TESTQ(s.top, s.top)
	build.JZ(first)
	for j := range width {
		s.loadVec(at(dst, j*s.lanes), s.entry(), last && j == width-1)
		build.VADDPD(s.entry(), s.vec(j), s.vec(j))
	}
	place(first)
	for j := range width {
		if last && j == width-1 {
			s.storeLast(j, dst, j*s.lanes, s.left)
		} else {
			build.VMOVUPD(s.vec(j), at(dst, j*s.lanes))
		}
	}
}
