package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// subtractPivot takes up to four rows at a time, which share the loads of v and of the next pivot.
// That pivot leads the first group, and so is stored before it is loaded. Rows are read in
// whole vectors, and a mask takes the lanes left of from out of the first.
func (t target) subtractPivot() {
	const sums, factors, v, next, entry, mask = 0, 4, 8, 9, 10, 11
	start, lane := byteParam("from"), byteParam("from")
	ANDQ(imm(-t.bytes()), start)
	SUBQ(start, lane)
	NEGQ(lane)
	VMOVUPD(indexed(address(t.from(0)), lane, 0), t.v(mask))
	end, order, left := byteParam("cols"), param("order"), param("count")

	// row returns the address of the row that is at the given place in order.
	row := func(place int) reg.Register {
		r := clone(at(order, 8*place))
		IMULQ(slot(Param("stride")), r)
		return address(operand.Mem{Base: param("m"), Index: r, Scale: 8})
	}
	// of returns that row's entry of a vector.
	of := func(name string, place int) operand.Mem {
		return operand.Mem{Base: param(name), Index: clone(at(order, 8*place)), Scale: 8}
	}
	pivot, nextPivot := row(0), row(1)
	ADDQ(imm(8), order)
	DECQ(left)

	group := func(count int) {
		rows, col := make([]reg.Register, count), clone(start)
		for j := range rows {
			rows[j] = row(j)
			VBROADCASTSD(of("weights", j), t.v(factors+j))
			zero(sums + j)
		}
		step := func(masked bool) {
			load := func(from reg.Register, to int) {
				if masked {
					VANDPD(indexed(from, col, 0), t.v(mask), t.v(to))
				} else {
					VMOVUPD(indexed(from, col, 0), t.v(to))
				}
			}
			load(pivot, v)
			for j, r := range rows {
				VMOVUPD(indexed(r, col, 0), t.v(entry))
				VFNMADD231PD(t.v(v), t.v(factors+j), t.v(entry))
				VMOVUPD(t.v(entry), indexed(r, col, 0))
				if j == 0 {
					load(nextPivot, next)
				}
				VFMADD231PD(t.v(next), t.v(entry), t.v(sums+j))
			}
			ADDQ(imm(t.bytes()), col)
		}
		step(true)
		while(col, end, func() { step(false) })
		for j := range rows {
			t.sum(sums+j, entry)
			VMOVSD(x(sums+j), of("dots", j))
		}
	}

	fours, rest := label("fours"), label("rest")
	place(fours)
	CMPQ(left, imm(4))
	JLT(rest)
	group(4)
	ADDQ(imm(4*8), order)
	SUBQ(imm(4), left)
	JMP(fours)
	place(rest)
	for count := 1; count < 4; count++ {
		other := label("other")
		CMPQ(left, imm(count))
		JNE(other)
		group(count)
		leave()
		place(other)
	}
	leave()
}
