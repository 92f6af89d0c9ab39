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

// flip exchanges a block below the diagonal with its mirror image, in blocks of
// 4×4, and transposes both. A strip of rows ends early where the two meet, on the
// diagonal. Rows past the end count as zeros, and land in the padding.
func (g *generator) flip() {
	g.begin("flip", "lower, upper *float64, stride, rows, cols int")
	lower, upper, stride, rows := load("lower"), load("upper"), load("stride"), load("rows")
	build.SHLQ(imm(3), stride)
	triple := tripled(stride)
	y := func(i int) reg.Register { return register(i, 4) }

	// read leaves the block's columns in the four registers from first on. Loading
	// by halves does the shuffles across lanes, for which few ports are able.
	read := func(from rowSet, height, first int) {
		const temp = 8
		for i := range 4 {
			row, half := i%2, 2*word*(i/2)
			if row >= height {
				zero(temp + i)
				continue
			}
			build.VMOVUPD(from.row(row).Offset(half), register(temp+i, 2))
			if row+2 < height {
				build.VINSERTF128(imm(1), from.row(row+2).Offset(half), y(temp+i), y(temp+i))
			}
		}
		for i := 0; i < 4; i += 2 {
			build.VUNPCKLPD(y(temp+i+1), y(temp+i), y(first+i))
			build.VUNPCKHPD(y(temp+i+1), y(temp+i), y(first+i+1))
		}
	}
	write := func(to rowSet, height, first int) {
		for i := range height {
			build.VMOVUPD(y(first+i), to.row(i))
		}
	}
	strip := func(height int) {
		below, above := newRowSet(lower, stride, triple, 4), newRowSet(upper, stride, triple, 4)
		left, diagonal, done := load("cols"), g.label("diagonal"), g.label("done")
		loop := g.here("block")
		read(below, height, 0)
		build.CMPQ(below.bases[0], above.bases[0])
		build.JEQ(diagonal)
		read(above, 4, 4)
		write(above, 4, 0)
		write(below, height, 4)
		below.advance(imm(4 * word))
		skipRows(above.bases[0], stride, 4)
		build.SUBQ(imm(4), left)
		build.JGT(loop)
		build.JMP(done)
		place(diagonal)
		write(below, height, 0)
		place(done)
	}

	g.repeat(rows, 4, func() {
		strip(4)
		skipRows(lower, stride, 4)
		build.ADDQ(imm(4*word), upper)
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
