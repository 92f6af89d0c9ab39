package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

// transpose writes m = aᵀ in blocks of 4×4. Both instruction sets share the
// AVX2 body. Rows past the end of a count as zeros, and land in m's padding.
func (g *generator) transpose() {
	g.begin("transpose", "m, a "+matrix)
	to, _, _, toStride := loadMatrix("m")
	from, rows, cols, fromStride := loadMatrix("a")
	toTriple, fromTriple := tripled(toStride), tripled(fromStride)
	y := func(i int) reg.Register { return register(i, 4) }

	// strip moves the next rows of a to the next four columns of m.
	strip := func(height int) {
		src, dst := newRowSet(from, fromStride, fromTriple, 4), newRowSet(to, toStride, toTriple, 4)
		left, done := clone(cols), g.label("done")
		for i := height; i < 4; i++ {
			zero(i)
		}
		loop := g.here("block")
		for i := range height {
			build.VMOVUPD(src.row(i), y(i))
		}
		for i := 0; i < 4; i += 2 {
			build.VUNPCKLPD(y(i+1), y(i), y(4+i))
			build.VUNPCKHPD(y(i+1), y(i), y(5+i))
		}
		for j, halves := range []uint8{0x20, 0x20, 0x31, 0x31} {
			build.VPERM2F128(byteOf(halves), y(6+j%2), y(4+j%2), y(8))
			build.VMOVUPD(y(8), dst.row(j))
			build.DECQ(left)
			build.JZ(done)
		}
		src.advance(imm(4 * word))
		skipRows(dst.bases[0], toStride, 4)
		build.JMP(loop)
		place(done)
	}

	g.repeat(rows, 4, func() {
		strip(4)
		skipRows(from, fromStride, 4)
		build.ADDQ(imm(4*word), to)
	})
	for height := 1; height < 4; height++ {
		other := g.label("other")
		build.CMPQ(rows, imm(height))
		build.JNE(other)
		strip(height)
		place(other)
	}
	leave()
}

// copyMatrix writes m = a, with zeros in place of a's padding.
func copyMatrix(e emitter) {
	to, _, _, toStride := loadMatrix("m")
	from, rows, cols, fromStride := loadMatrix("a")
	e.setMask(cols)
	last, long := lastVector(cols, e.lanes), e.label("long")
	eachRow := func(start func()) {
		e.repeat(rows, 1, func() {
			start()
			build.VMOVUPD(indexed(from, last, 0), e.vec(0))
			e.keepMasked(e.vec(0))
			build.VMOVUPD(e.vec(0), indexed(to, last, 0))
			build.ADDQ(fromStride, from)
			build.ADDQ(toStride, to)
		})
		leave()
	}
	build.TESTQ(last, last)
	build.JNZ(long)
	eachRow(func() {})
	place(long)
	eachRow(func() {
		e.columns(last, func(col reg.Register) {
			build.VMOVUPD(indexed(from, col, 0), e.vec(0))
			build.VMOVUPD(e.vec(0), indexed(to, col, 0))
		})
	})
}
