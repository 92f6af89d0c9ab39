package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// moments sums the upper triangle a column of vectors at a time.
func (t target) moments() {
	const gg, gag, trace, squares, diagonalGag, diagonalSquares, column, row, gi, entry, temp, padding = 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11
	a, stride, g, end, col := param("a"), byteParam("stride"), param("vector"), byteParam("n"), GP64()
	for i := range column {
		zero(i)
	}
	XORQ(col, col)
	ramp := address(t.from(1))
	while(col, end, func() {
		p, i := address(indexed(a, col, 0)), GP64()
		XORQ(i, i)
		zero(column)
		stop, beyond := address(at(col, t.bytes())), address(t.from(0))
		CMPQ(stop, end)
		CMOVQGT(end, stop)
		ADDQ(col, beyond)
		SUBQ(stop, beyond)
		VMOVUPD(at(beyond, 0), t.v(padding))
		accumulate := func() {
			VBROADCASTSD(indexed(g, i, 0), t.v(gi))
			VFMADD231PD(t.v(row), t.v(gi), t.v(column))
			VFMADD231PD(t.v(row), t.v(row), t.v(squares))
		}
		while(i, col, func() {
			VANDNPD(at(p, 0), t.v(padding), t.v(row))
			accumulate()
			ADDQ(stride, p)
			ADDQ(imm(8), i)
		})
		mask, diagonal := clone(ramp), clone(p)
		while(i, stop, func() {
			VANDNPD(at(p, 0), t.v(padding), t.v(row))
			VANDPD(at(mask, 0), t.v(row), t.v(row))
			accumulate()
			VMOVSD(at(diagonal, 0), x(entry))
			VADDSD(x(entry), x(trace), x(trace))
			VFMADD231SD(x(entry), x(entry), x(diagonalSquares))
			VMULSD(x(gi), x(gi), x(gi))
			VADDSD(x(gi), x(gg), x(gg))
			VFMADD231SD(x(gi), x(entry), x(diagonalGag))
			ADDQ(stride, p)
			LEAQ(indexed(diagonal, stride, 8), diagonal)
			SUBQ(imm(8), mask)
			ADDQ(imm(8), i)
		})
		if t.lanes == 8 {
			VPTESTNMQ(t.v(padding), t.v(padding), reg.K1)
			VMOVUPD_Z(indexed(g, col, 0), reg.K1, t.v(gi))
		} else {
			zero(gi)
			VPCMPEQQ(t.v(gi), t.v(padding), t.v(temp))
			VMASKMOVPD(indexed(g, col, 0), t.v(temp), t.v(gi))
		}
		VFMADD231PD(t.v(gi), t.v(column), t.v(gag))
		ADDQ(imm(t.bytes()), col)
	})
	for _, pair := range [][2]int{{gag, diagonalGag}, {squares, diagonalSquares}} {
		t.sum(pair[0], temp)
		VADDSD(x(pair[0]), x(pair[1]), x(pair[1]))
		VADDSD(x(pair[1]), x(pair[0]), x(pair[0]))
	}
	VZEROUPPER()
	for i := range 4 {
		Store(x(i), ReturnIndex(i))
	}
	RET()
}

// solveShifted gives each shift a lane, so it is scalar code on vectors and needs
// no shuffle. Row i of L depends only on the leading block of order i+1, so one
// straight run of code serves every order: it is left after row n−1, and the back
// substitution is entered there. AVX2 makes two passes of four lanes.
func (t target) solveShifted() {
	// A row of L takes registers 0 to i−1. These orders are those of Kernels.ShiftedOrder.
	order := map[int]int{4: 12, 8: 24}[t.lanes]
	pivot, z, temp, least, reciprocal := t.v(order), t.v(order+1), t.v(order+2), t.v(order+3), t.v(order-1)
	squares, energy := pivot, z
	out, f, a, stride, g, n, grid := param("out"), param("f"), param("a"), byteParam("stride"), param("vector"), param("n"), param("grid")
	shift := at(out, 0)
	solution := func(i int) operand.Mem { return at(out, 64*(3+i)) }
	// lower(i, i) holds the reciprocal pivot.
	lower := func(i, j int) operand.Mem { return at(f, 64*(i*(i+1)/2+j)) }
	broadcast := func(name string, dst reg.Register) { VBROADCASTSD(slot(Param(name)), dst) }
	definite, inside, pass := GP32(), GP32(), GP64()
	top, factored := label("pass"), label("factored")
	if t.lanes == 4 {
		for _, r := range []reg.Register{definite, inside} {
			XORL(r, r)
		}
		MOVQ(imm(2), pass)
		for _, r := range []reg.Register{out, grid} {
			ADDQ(imm(32), r)
		}
		place(top)
	}
	broadcast("base", pivot)
	broadcast("span", temp)
	VFMADD231PD(at(grid, 0), temp, pivot)
	VMOVUPD(pivot, shift)
	VBROADCASTSD(t.one(), least)

	for i := range order {
		p := address(at(a, 8*i))
		for j := range i {
			VBROADCASTSD(at(p, 0), t.v(j))
			ADDQ(stride, p)
		}
		VBROADCASTSD(at(p, 0), pivot)
		VADDPD(shift, pivot, pivot)
		VBROADCASTSD(at(g, 8*i), z)
		for j := range i {
			for m := j + 1; m < i; m++ {
				VFNMADD231PD(lower(m, j), t.v(j), t.v(m))
			}
			if j == i-1 {
				VMULPD(reciprocal, t.v(j), temp)
			} else {
				VMULPD(lower(j, j), t.v(j), temp)
			}
			VFNMADD231PD(temp, t.v(j), pivot)
			VMOVUPD(temp, lower(i, j))
			VFNMADD231PD(solution(j), temp, z)
		}
		VBROADCASTSD(t.one(), reciprocal)
		VDIVPD(pivot, reciprocal, reciprocal)
		VMOVUPD(reciprocal, lower(i, i))
		VMOVUPD(z, solution(i))
		VMINPD(least, pivot, least) // a NaN pivot leaves least as it is
		CMPQ(n, imm(i+1))
		JEQ(factored)
	}

	place(factored)
	VXORPD(squares, squares, squares)
	VXORPD(energy, energy, energy)
	entries := make([]operand.LabelRef, order)
	for i := range order {
		entries[i] = label("back")
		VMOVUPD(solution(i), temp)
		VMULPD(lower(i, i), temp, t.v(i))
		VFMADD231PD(temp, t.v(i), energy)
		CMPQ(n, imm(i+1))
		JEQ(entries[i])
	}
	for i := order - 1; i >= 0; i-- {
		place(entries[i])
		for j := i - 1; j >= 0; j-- {
			VFNMADD231PD(lower(i, j), t.v(i), t.v(j))
		}
		VFMADD231PD(t.v(i), t.v(i), squares)
		VMOVUPD(t.v(i), solution(i))
	}
	VMOVUPD(squares, at(out, 64))
	VMOVUPD(energy, at(out, 128))

	const greater, lessOrEqual = operand.U8(0x1e), operand.U8(0x12)
	zero(0)
	broadcast("limit", temp)
	if t.lanes == 8 {
		VCMPPD(greater, t.v(0), least, reg.K1)
		VCMPPD(lessOrEqual, temp, squares, reg.K2)
		KMOVB(reg.K1, definite)
		KMOVB(reg.K2, inside)
	} else {
		VCMPPD(greater, t.v(0), least, t.v(0))
		VCMPPD(lessOrEqual, temp, squares, t.v(1))
		for i, mask := range []reg.Register{definite, inside} {
			bits := GP32()
			VMOVMSKPD(t.v(i), bits)
			SHLL(operand.U8(4), mask)
			ORL(bits, mask)
		}
		SUBQ(imm(32), out)
		SUBQ(imm(32), grid)
		DECQ(pass)
		JNE(top)
	}
	ANDL(definite, inside)
	Store(definite.As8(), ReturnIndex(0))
	Store(inside.As8(), ReturnIndex(1))
	leave()
}
