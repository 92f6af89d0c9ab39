package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// reflect takes the vector v from row, whose entries left of first do not count.
// With p = vᵀ[A V] it subtracts v(τp − τ²(p·v)v)ᵀ + p(τv)ᵀ from the rows below.
// Only the first entry of v waits for the norm, so its row is added to p last.
func (t target) reflect() {
	const second, dot, vi, pi, temp, tau, gamma, head = 4, 8, 9, 10, 11, 12, 13, 14
	const norm, sigma, alpha = 0, 1, 2
	row, v, p := param("row"), param("v"), param("p")
	width, first, end := byteParam("width"), byteParam("first"), byteParam("n")
	start, lane := clone(first), clone(first)
	ANDQ(imm(-t.bytes()), start)
	SUBQ(start, lane)
	NEGQ(lane)

	VMOVUPD(indexed(row, start, 0), t.v(vi))
	VANDPD(indexed(address(t.from(0)), lane, 0), t.v(vi), t.v(vi))
	VMULPD(t.v(vi), t.v(vi), t.v(sigma))
	col := address(at(start, t.bytes()))
	while(col, end, func() {
		VMOVUPD(indexed(row, col, 0), t.v(temp))
		VFMADD231PD(t.v(temp), t.v(temp), t.v(sigma))
		VMOVUPD(t.v(temp), indexed(v, col, 0))
		ADDQ(imm(t.bytes()), col)
	})
	t.sum(sigma, temp)
	skip := label("skip")
	floor, result := slot(Param("floor")), slot(ReturnIndex(0))
	VUCOMISD(floor, x(sigma))
	JLS(skip)
	VSQRTSD(x(sigma), x(sigma), x(norm))
	VMOVSD(indexed(row, first, 0), x(alpha))
	VANDPD(t.sign, x(alpha), x(temp))
	VORPD(x(temp), x(norm), x(norm))
	VBROADCASTSD(x(norm), t.v(norm))
	VBROADCASTSD(x(alpha), t.v(head))
	VADDPD(t.v(norm), t.v(head), t.v(head))
	VFMADD231PD(indexed(address(t.unit(0)), lane, 0), t.v(norm), t.v(vi))
	VMOVUPD(t.v(vi), indexed(v, start, 0))
	VFMADD231SD(x(norm), x(alpha), x(sigma))
	VMOVSD(t.one(), x(tau))
	VDIVSD(x(sigma), x(tau), x(tau))
	VBROADCASTSD(x(tau), t.v(tau))
	VXORPD(t.sign, x(norm), x(norm))
	VMOVSD(x(norm), result)

	below := address(indexed(row, width, 0))
	// others visits the rows after the first one below, at the strip's column.
	others := func(body func(q, i reg.Register)) {
		q, i := address(indexed(below, col, 0)), address(at(first, 8))
		while(i, end, func() {
			ADDQ(width, q)
			VBROADCASTSD(indexed(row, i, 0), t.v(vi))
			body(q, i)
			ADDQ(imm(8), i)
		})
	}
	zero(dot)
	MOVQ(start, col)
	t.strips(col, width, func(count int) {
		for j := range count {
			zero(j)
		}
		others(func(q, _ reg.Register) {
			for j := range count {
				VFMADD231PD(at(q, j*t.bytes()), t.v(vi), t.v(j))
			}
		})
		for j := range count {
			VFMADD231PD(indexed(below, col, j*t.bytes()), t.v(head), t.v(j))
			VMOVUPD(t.v(j), indexed(p, col, j*t.bytes()))
			VMULPD(indexed(v, col, j*t.bytes()), t.v(j), t.v(j))
		}
		for step := 1; step < count; step *= 2 {
			for j := 0; j+step < count; j += 2 * step {
				VADDPD(t.v(j+step), t.v(j), t.v(j))
			}
		}
		VADDPD(t.v(0), t.v(dot), t.v(dot))
	})
	t.sum(dot, temp)
	VBROADCASTSD(x(dot), t.v(gamma))
	VMULPD(t.v(tau), t.v(gamma), t.v(gamma))

	MOVQ(start, col)
	t.strips(col, width, func(count int) {
		for j := range count {
			VMULPD(indexed(p, col, j*t.bytes()), t.v(tau), t.v(j))
			VMULPD(indexed(v, col, j*t.bytes()), t.v(tau), t.v(second+j))
			VFNMADD231PD(t.v(gamma), t.v(second+j), t.v(j))
		}
		update := func(q, i reg.Register, weight int) {
			VBROADCASTSD(indexed(p, i, 0), t.v(pi))
			for j := range count {
				VMOVUPD(at(q, j*t.bytes()), t.v(temp))
				VFNMADD231PD(t.v(pi), t.v(second+j), t.v(temp))
				VFNMADD231PD(t.v(weight), t.v(j), t.v(temp))
				VMOVUPD(t.v(temp), at(q, j*t.bytes()))
			}
		}
		update(address(indexed(below, col, 0)), first, head)
		others(func(q, i reg.Register) { update(q, i, vi) })
	})
	leave()

	place(skip)
	MOVQ(operand.U32(0), result)
	leave()
}

// rotate carries the lower row of each rotation to the next in registers.
func (t target) rotate() {
	const c, s, next, upper = 4, 5, 6, 7
	rows, stride, end := param("rows"), byteParam("stride"), byteParam("cols")
	rotations, stop, col := param("rotations"), param("count"), GP64()
	SHLQ(operand.U8(4), stop)
	ADDQ(rotations, stop)
	XORQ(col, col)
	t.strips(col, end, func(count int) {
		p, r := address(indexed(rows, col, 0)), clone(rotations)
		for j := range count {
			VMOVUPD(at(p, j*t.bytes()), t.v(j))
		}
		while(r, stop, func() {
			VBROADCASTSD(at(r, 0), t.v(c))
			VBROADCASTSD(at(r, 8), t.v(s))
			for j := range count {
				VMOVUPD(indexed(p, stride, j*t.bytes()), t.v(next))
				VMULPD(t.v(s), t.v(next), t.v(upper))
				VMULPD(t.v(c), t.v(next), t.v(next))
				VFMADD231PD(t.v(c), t.v(j), t.v(upper))
				VFNMADD213PD(t.v(next), t.v(s), t.v(j))
				VMOVUPD(t.v(upper), at(p, j*t.bytes()))
			}
			ADDQ(stride, p)
			ADDQ(imm(16), r)
		})
		for j := range count {
			VMOVUPD(t.v(j), at(p, j*t.bytes()))
		}
	})
	leave()
}
