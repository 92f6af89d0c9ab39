package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

// unroll is the number of vectors in one turn of a loop over a slice.
const unroll = 4

// dot writes sum = xᵀy.
func dot(e emitter) {
	x, y, n := load("x"), load("y"), load("n")
	const scratch = unroll
	multiply := func(vectors int, op func(j int)) {
		for j := range vectors {
			build.VMOVUPD(at(x, j*e.lanes), e.vec(scratch+j))
			op(j)
		}
		build.ADDQ(imm(vectors*e.lanes*word), x)
		build.ADDQ(imm(vectors*e.lanes*word), y)
	}
	start := func(j int) { build.VMULPD(at(y, j*e.lanes), e.vec(scratch+j), e.vec(j)) }
	extend := func(j int) { build.VFMADD231PD(at(y, j*e.lanes), e.vec(scratch+j), e.vec(j)) }
	finish := func() {
		fold(e.lanes, 0, scratch)
		build.VMOVSD(reg.X0, address(build.Return("sum")))
		leave()
	}

	short, rest, whole := e.label("short"), e.label("rest"), e.label("whole")
	build.CMPQ(n, imm(unroll*e.lanes))
	build.JLT(short)
	multiply(unroll, start)
	build.SUBQ(imm(unroll*e.lanes), n)
	e.repeat(n, unroll*e.lanes, func() { multiply(unroll, extend) })
	e.addUp(unroll, 1)
	build.TESTQ(n, n)
	build.JNZ(rest)
	place(whole)
	finish()

	place(short)
	zero(0)
	place(rest)
	e.repeat(n, e.lanes, func() { multiply(1, extend) })
	build.TESTQ(n, n)
	build.JZ(whole)
	e.setMask(n)
	e.loadVec(at(x, 0), e.vec(1), true)
	e.loadVec(at(y, 0), e.vec(2), true)
	build.VFMADD231PD(e.vec(1), e.vec(2), e.vec(0))
	finish()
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
				if add {
					fma(at(dst, j*lanes), register(alpha, lanes), r)
				} else {
					mul(register(alpha, lanes), r, r)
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
