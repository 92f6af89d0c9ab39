package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

// Registers of mulVec, after one sum for each row of a group.
const (
	xNext = 8 + iota
	xLast
	spare
)

// longRow is the number of columns beyond which mulVec takes rows by quarters.
// Shorter rows gain more from adding up the lanes of eight together.
const longRow = 72

// mulVec writes dst = m x.
func mulVec(e emitter) {
	data, rows, cols, stride := loadMatrix("m")
	dst, x, long := load("dst"), load("x"), e.label("long")
	e.setMask(cols)
	last := lastVector(clone(cols), e.lanes)
	e.loadLast(indexed(x, last, 0), xLast, cols)
	build.CMPQ(last, imm(longRow))
	build.JGE(long)

	triple := tripled(stride)
	group := func(height int) {
		e.rowProducts(height, newRowSet(data, stride, triple, height), x, last)
		size := min(height, e.lanes)
		for i := 0; i < height; i += size {
			e.gatherSums(i, size)
			move(size, register(i, size), at(dst, i))
		}
		skipRows(data, stride, height)
		build.ADDQ(imm(height*word), dst)
	}
	e.repeat(rows, 8, func() { group(8) })
	for height := 4; height >= 1; height /= 2 {
		e.ifAny(rows, height, func() { group(height) })
	}
	leave()

	place(long)
	e.byQuarters(data, rows, stride, []reg.Register{dst}, func(height int, m rowSet, entry entryOf) {
		e.rowProducts(height, m, x, last)
		e.gatherSums(0, height)
		build.VMOVSD(reg.X0, entry(dst, 0))
		if height == streams {
			build.VMOVHPD(reg.X0, entry(dst, 1))
			upperHalf(4, 0, 0)
			build.VMOVSD(reg.X0, entry(dst, 2))
			build.VMOVHPD(reg.X0, entry(dst, 3))
		}
	})
	leave()
}

// rowProducts leaves in register i lanes that add up to row i times x.
func (e emitter) rowProducts(height int, m rowSet, x, last reg.Register) {
	end := e.label("end")
	for i := range height {
		zero(i)
	}
	build.TESTQ(last, last)
	build.JZ(end)
	e.columns(last, func(col reg.Register) {
		build.VMOVUPD(indexed(x, col, 0), e.vec(xNext))
		for i := range height {
			build.VFMADD231PD(m.row(i), e.vec(xNext), e.vec(i))
		}
		m.advance(imm(e.lanes * word))
	})
	place(end)
	for i := range height {
		if e.wide() {
			build.VFMADD231PD(m.row(i), e.vec(xLast), reg.K1, e.vec(i))
		} else {
			build.VANDPD(m.row(i), reg.Y15, e.vec(spare))
			build.VFMADD231PD(e.vec(spare), e.vec(xLast), e.vec(i))
		}
	}
}

// gatherSums leaves the sum of the lanes of register first+i in lane i of
// register first, for each i below count.
func (e emitter) gatherSums(first, count int) {
	if count == 1 {
		fold(e.lanes, first, spare)
		return
	}
	t := e.vec(spare)
	for gap := 1; gap < count; gap *= 2 {
		for i := first; i < first+count; i += 2 * gap {
			a, b := e.vec(i), e.vec(i+gap)
			switch {
			case gap == 1:
				build.VUNPCKHPD(b, a, t)
				build.VUNPCKLPD(b, a, a)
			case !e.wide():
				build.VPERM2F128(imm(0x21), b, a, t)
				build.VBLENDPD(imm(0xc), b, a, a)
			default: // the odd and the even quarters of a, then those of b
				build.VSHUFF64X2(byteOf(0xdd), b, a, t)
				build.VSHUFF64X2(byteOf(0x88), b, a, a)
			}
			build.VADDPD(t, a, a)
		}
	}
	if count == 4 && e.wide() { // quarters 0 and 1 belong together, as do 2 and 3
		build.VSHUFF64X2(byteOf(0xdd), e.vec(first), e.vec(first), t)
		build.VSHUFF64X2(byteOf(0x88), e.vec(first), e.vec(first), e.vec(first))
		build.VADDPD(register(spare, 4), register(first, 4), register(first, 4))
	}
	for lanes := e.lanes; count == 2 && lanes > 2; lanes /= 2 {
		upperHalf(lanes, first, spare)
		build.VADDPD(register(spare, lanes/2), register(first, lanes/2), register(first, lanes/2))
	}
}
