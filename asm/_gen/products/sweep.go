package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// sweep describes a kernel that passes once over a matrix and works down its columns.
type sweep struct {
	updates   bool // m += α u vᵀ
	sums      bool // dst = mᵀx, after any update
	distances bool // the sums are of (mᵢⱼ − xᵢ)²
}

// sweeper holds the registers of one body of a sweep.
type sweeper struct {
	sweep
	emitter
	data, rows, cols, stride reg.Register
	dst, x, u, v             reg.Register
}

// emit keeps v and dst in registers where they fit, and streams otherwise.
func (w sweep) emit(e emitter) {
	s := sweeper{sweep: w, emitter: e}
	s.data, s.rows, s.cols, s.stride = loadMatrix("m")
	if s.updates {
		s.u, s.v = load("u"), load("v")
		build.VBROADCASTSD(param("alpha"), s.alpha())
	}
	if s.sums {
		s.dst, s.x = load("dst"), load("x")
	}
	if s.updates && s.sums {
		s.squares()
	}
	s.setMask(s.cols)

	maxWidth, tooWide := 8, s.label("stream")
	if !s.wide() && s.updates && s.sums {
		maxWidth = 5 // package asm relies on this for narrowCols
	}
	build.CMPQ(s.cols, imm(maxWidth*s.lanes))
	build.JGT(tooWide)
	s.byWidth(s.cols, 1, maxWidth, s.narrow)
	place(tooWide)
	s.stream()
}

// reserved returns the i-th vector register from the top.
func (s sweeper) reserved(i int) reg.Register {
	if s.wide() {
		return s.vec(31 - i)
	}
	return s.vec(14 - i)
}

func (s sweeper) alpha() reg.Register { return s.reserved(0) }
func (s sweeper) entry() reg.Register { return s.reserved(1) }

// loadRow broadcasts α·u[i] and x[i], as far as the kernel has them.
func (s sweeper) loadRow(u, x operand.Mem, factor, xi reg.Register) {
	if s.updates {
		build.VBROADCASTSD(u, factor)
		build.VMULPD(s.alpha(), factor, factor)
	}
	if s.sums {
		build.VBROADCASTSD(x, xi)
	}
}

// visit does the kernel's work on one vector of m. In the last vector of a
// row, the mask keeps ∞·0 out of the padding.
func (s sweeper) visit(m operand.Mem, factor, v, xi, sum reg.Register, last bool) {
	entry := s.entry()
	switch {
	case s.updates:
		build.VMOVUPD(m, entry)
		if last && s.wide() {
			build.VFMADD231PD(v, factor, reg.K1, entry)
		} else {
			build.VFMADD231PD(v, factor, entry)
		}
		if last && !s.wide() {
			s.keepMasked(entry)
		}
		build.VMOVUPD(entry, m)
		if s.sums {
			build.VFMADD231PD(entry, xi, sum)
		}
	case s.distances:
		build.VSUBPD(m, xi, entry)
		build.VFMADD231PD(entry, entry, sum)
	default:
		build.VFMADD231PD(m, xi, sum)
	}
}

// chains is the number of rows that get sums of their own, so that a narrow
// matrix does not wait on the latency of one sum.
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

// narrow writes the sweep over rows of the given number of vectors. The sums
// count up from register 0, and v follows them.
func (s sweeper) narrow(width int) {
	chains, firstV := s.chains(width), 0
	factor, xi := s.reserved(2), s.reserved(3)
	if s.sums {
		firstV = chains * width
		for j := range firstV {
			zero(j)
		}
	}
	if s.updates {
		for j := range width - 1 {
			build.VMOVUPD(at(s.v, j*s.lanes), s.vec(firstV+j))
		}
		s.loadLast(at(s.v, (width-1)*s.lanes), firstV+width-1, s.cols)
	}

	walk := func(rows int) {
		s.repeat(s.rows, rows, func() {
			for r := range rows {
				s.loadRow(at(s.u, r), at(s.x, r), factor, xi)
				for j := range width {
					s.visit(at(s.data, j*s.lanes), factor, s.vec(firstV+j), xi, s.vec(r*width+j), j == width-1)
				}
				build.ADDQ(s.stride, s.data)
			}
			s.nextEntries(rows)
		})
	}
	walk(chains)
	if chains > 1 {
		walk(1)
	}

	if s.sums {
		s.addUp(chains, width)
		for j := range width - 1 {
			build.VMOVUPD(s.vec(j), at(s.dst, j*s.lanes))
		}
		s.storeLast(width-1, s.dst, (width-1)*s.lanes, s.cols)
	}
	leave()
}

// nextEntries moves u and x on by the given number of rows.
func (s sweeper) nextEntries(rows int) {
	for _, p := range []reg.Register{s.u, s.x} {
		if p != nil {
			build.ADDQ(imm(rows*word), p)
		}
	}
}

// Vector registers of stream, after a factor and an xᵢ for each row in hand.
const (
	sumNext = 2*streams + iota
	sumLast
	vNext
	vLast
)

// stream writes the sweep over long rows. Only the last vectors of v and dst
// stay in registers.
func (s sweeper) stream() {
	last := lastVector(clone(s.cols), s.lanes)
	if s.updates {
		s.loadLast(indexed(s.v, last, 0), vLast, s.cols)
	}
	if s.sums {
		zero(sumLast)
		s.columns(last, func(col reg.Register) { build.VMOVUPD(s.vec(sumLast), indexed(s.dst, col, 0)) })
	}

	s.byQuarters(s.data, s.rows, s.stride, []reg.Register{s.u, s.x}, func(height int, m rowSet, entry entryOf) {
		for r := range height {
			s.loadRow(entry(s.u, r), entry(s.x, r), s.vec(r), s.vec(streams+r))
		}
		visitAll := func(v, sum int) {
			for r := range height {
				s.visit(m.row(r), s.vec(r), s.vec(v), s.vec(streams+r), s.vec(sum), sum == sumLast)
			}
		}
		s.columns(last, func(col reg.Register) {
			if s.updates {
				build.VMOVUPD(indexed(s.v, col, 0), s.vec(vNext))
			}
			if s.sums {
				build.VMOVUPD(indexed(s.dst, col, 0), s.vec(sumNext))
			}
			visitAll(vNext, sumNext)
			if s.sums {
				build.VMOVUPD(s.vec(sumNext), indexed(s.dst, col, 0))
			}
			m.advance(imm(s.lanes * word))
		})
		visitAll(vLast, sumLast)
	})

	if s.sums {
		build.LEAQ(indexed(s.dst, last, 0), s.dst)
		s.storeLast(sumLast, s.dst, 0, loadCols())
	}
	leave()
}
