package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// target is one instruction set. Vector registers are assigned by number,
// general ones by avo.
type target struct {
	lanes int
	tables
}

// tables are constants. The first two are windows, to be read at an offset.
type tables struct {
	ramp    operand.Mem // eight zeros, then eight words of ones
	spike   operand.Mem // eight zeros, 1.0, seven zeros
	indices operand.Mem // 0 to 7
	sign    operand.Mem
}

func newTables() tables {
	table := func(name string, count int, word func(i int) uint64) operand.Mem {
		m := GLOBL(name, RODATA|NOPTR)
		for i := range count {
			DATA(8*i, operand.U64(word(i)))
		}
		return m
	}
	when := func(ok bool, bits uint64) uint64 {
		if ok {
			return bits
		}
		return 0
	}
	return tables{
		ramp:    table("ramp", 16, func(i int) uint64 { return when(i >= 8, 1<<64-1) }),
		spike:   table("spike", 16, func(i int) uint64 { return when(i == 8, 0x3ff<<52) }),
		indices: table("indices", 8, func(i int) uint64 { return uint64(i) }),
		sign:    table("sign", 2, func(int) uint64 { return 1 << 63 }),
	}
}

// from is the mask of the lanes from the given one on.
func (t tables) from(lane int) operand.Mem { return t.ramp.Offset(64 - 8*lane) }

// unit is the vector with 1.0 in one lane.
func (t tables) unit(lane int) operand.Mem { return t.spike.Offset(64 - 8*lane) }

// one is the scalar 1.0.
func (t tables) one() operand.Mem { return t.unit(0) }

// bytes is the size of a vector.
func (t target) bytes() int { return 8 * t.lanes }

func vector(i int, spec reg.Spec) reg.Register { return reg.Vector.Lookup(reg.Index(i), spec) }

// v is vector register i at full width, and x its low end.
func (t target) v(i int) reg.Register {
	if t.lanes == 8 {
		return vector(i, reg.S512)
	}
	return vector(i, reg.S256)
}

func x(i int) reg.Register { return vector(i, reg.S128) }

func zero(i int) { VXORPD(x(i), x(i), x(i)) }

// sum adds the lanes of register i into its lowest, and overwrites register temp.
func (t target) sum(i, temp int) {
	if t.lanes == 8 {
		VEXTRACTF64X4(operand.U8(1), t.v(i), vector(temp, reg.S256))
		VADDPD(vector(temp, reg.S256), vector(i, reg.S256), vector(i, reg.S256))
	}
	VEXTRACTF128(operand.U8(1), vector(i, reg.S256), x(temp))
	VADDPD(x(temp), x(i), x(i))
	VUNPCKHPD(x(i), x(i), x(temp))
	VADDSD(x(temp), x(i), x(i))
}

func leave() {
	VZEROUPPER()
	RET()
}

// slot is the stack address of an argument or a result.
func slot(c gotypes.Component) operand.Mem {
	basic, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

func param(name string) reg.Register { return Load(Param(name), GP64()) }

// byteParam loads a count of float64 values as a count of bytes.
func byteParam(name string) reg.Register {
	r := param(name)
	SHLQ(operand.U8(3), r)
	return r
}

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func indexed(base, index reg.Register, offset int) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: 1, Disp: offset}
}

func imm(v int) operand.Op { return operand.I32(v) }

func clone(r operand.Op) reg.Register {
	c := GP64()
	MOVQ(r, c)
	return c
}

func address(m operand.Mem) reg.Register {
	r := GP64()
	LEAQ(m, r)
	return r
}

var labels int

// label returns a new label.
func label(name string) operand.LabelRef {
	labels++
	return operand.LabelRef(fmt.Sprintf("%s%d", name, labels))
}

func place(l operand.LabelRef) { Label(string(l)) }

// while emits: for a < b { body }.
func while(a, b operand.Op, body func()) {
	top, end := label("loop"), label("end")
	CMPQ(a, b)
	JGE(end)
	place(top)
	body()
	CMPQ(a, b)
	JLT(top)
	place(end)
}

// strips covers the byte columns from col to end in strips of up to four
// vectors. It advances col.
func (t target) strips(col, end reg.Register, body func(width int)) {
	top, done := label("strip"), label("done")
	place(top)
	left := clone(end)
	SUBQ(col, left)
	for width := 1; width < 4; width++ {
		wider := label("wider")
		CMPQ(left, imm(width*t.bytes()))
		JGT(wider)
		body(width)
		JMP(done)
		place(wider)
	}
	body(4)
	ADDQ(imm(4*t.bytes()), col)
	CMPQ(col, end)
	JLT(top)
	place(done)
}
