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

// mulVec writes dst = m x. It takes the rows in groups of eight, then four,
// two and one, and adds up the lanes of a whole group together.
func mulVec(e emitter) {
	data, rows, cols, stride := loadMatrix("m")
	dst, x, triple := load("dst"), load("x"), tripled(stride)
	e.setMask(cols)
	last := cols // becomes the index of the last vector
	build.DECQ(last)
	build.ANDQ(negative(e.lanes), last)
	e.loadVec(indexed(x, last, 0), e.vec(xLast), true)

	group := func(height int) {
		a := newRowSet(data, stride, triple, height)
		col, end := zeroed(), e.label("end")
		for i := range height {
			zero(i)
		}
		build.TESTQ(last, last)
		build.JZ(end)
		loop := e.here("loop")
		build.VMOVUPD(indexed(x, col, 0), e.vec(xNext))
		for i := range height {
			build.VFMADD231PD(a.row(i), e.vec(xNext), e.vec(i))
		}
		a.advance(imm(e.lanes * word))
		build.ADDQ(imm(e.lanes), col)
		build.CMPQ(col, last)
		build.JLT(loop)

		place(end)
		for i := range height {
			if e.wide() {
				build.VFMADD231PD(a.row(i), e.vec(xLast), reg.K1, e.vec(i))
			} else {
				build.VANDPD(a.row(i), reg.Y15, e.vec(spare))
				build.VFMADD231PD(e.vec(spare), e.vec(xLast), e.vec(i))
			}
		}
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
