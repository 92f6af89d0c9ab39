package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

// unroll is the number of vectors in one turn of a loop over a slice.
const unroll = 4

// dot writes sum = xᵀy. One whole block of eight vectors takes no branch.
func dot(e emitter) {
	x, y, n := load("x"), load("y"), load("n")
	const scratch, block = unroll, 2 * unroll
	// multiply adds vectors to the sums, of which the first fresh start here.
	multiply := func(vectors, fresh int) {
		for j := range vectors {
			op := build.VFMADD231PD
			if j < fresh {
				op = build.VMULPD
			}
			build.VMOVUPD(at(x, j*e.lanes), e.vec(scratch+j))
			op(at(y, j*e.lanes), e.vec(scratch+j), e.vec(j%unroll))
		}
	}
	advance := func(vectors int) {
		build.ADDQ(imm(vectors*e.lanes*word), x)
		build.ADDQ(imm(vectors*e.lanes*word), y)
	}
	step := func(vectors int) {
		multiply(vectors, 0)
		advance(vectors)
	}

	short, more, rest := e.label("short"), e.label("more"), e.label("rest")
	build.SUBQ(imm(block*e.lanes), n)
	build.JLT(short)
	multiply(block, unroll)
	build.JNZ(more)
	finish := e.here("finish")
	e.addUp(unroll, 1)
	fold(e.lanes, 0, scratch)
	build.VMOVSD(reg.X0, address(build.Return("sum")))
	leave()

	place(short)
	for j := range unroll {
		zero(j)
	}
	build.JMP(rest)

	place(more)
	advance(block)
	e.repeat(n, block*e.lanes, func() { step(block) })
	build.TESTQ(n, n)
	build.JZ(finish)

	place(rest) // only the low bits of n count from here
	for vectors := block / 2; vectors >= 1; vectors /= 2 {
		e.ifAny(n, vectors*e.lanes, func() { step(vectors) })
	}
	e.ifAny(n, e.lanes-1, func() {
		e.setMask(n)
		e.loadLast(at(x, 0), scratch, n)
		e.loadLast(at(y, 0), scratch+1, n)
		build.VFMADD231PD(e.vec(scratch), e.vec(scratch+1), e.vec(unroll-1))
	})
	build.JMP(finish)
}

// addUp adds sets of width registers, which start at register 0, into the first set.
func (e emitter) addUp(sets, width int) {
	for half := sets / 2 * width; half >= width; half /= 2 {
		for j := range half {
			build.VADDPD(e.vec(half+j), e.vec(j), e.vec(j))
		}
	}
}

// elementwise returns the writer of dst += αx or, without add, of dst = αx.
func elementwise(add bool) func(emitter) {
	return func(e emitter) {
		dst, x, n := load("dst"), load("x"), load("n")
		const alpha = unroll
		build.VBROADCASTSD(param("alpha"), e.vec(alpha))
		step := func(vectors, lanes int) {
			fma, mul := build.VFMADD213PD, build.VMULPD
			if lanes == 1 {
				fma, mul = build.VFMADD213SD, build.VMULSD
			}
			for j := range vectors {
				r := register(j, lanes)
				move(lanes, at(x, j*lanes), r)
				switch {
				case !add:
					mul(register(alpha, lanes), r, r)
				case lanes == 1: // qemu reads 16 bytes for the memory operand of a scalar FMA
					move(1, at(dst, 0), register(1, 1))
					fma(register(1, 1), register(alpha, 1), r)
				default:
					fma(at(dst, j*lanes), register(alpha, lanes), r)
				}
			}
			for j := range vectors {
				move(lanes, register(j, lanes), at(dst, j*lanes))
			}
			build.ADDQ(imm(vectors*lanes*word), x)
			build.ADDQ(imm(vectors*lanes*word), dst)
		}
		e.repeat(n, unroll*e.lanes, func() { step(unroll, e.lanes) })
		for size := unroll * e.lanes / 2; size >= 1; size /= 2 {
			lanes := min(size, e.lanes)
			e.ifAny(n, size, func() { step(size/lanes, lanes) })
		}
		leave()
	}
}
