package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	// matrix is the layout of asm.Matrix.
	matrix = "*struct{ Rows, Cols, Stride int; Data []float64 }"
	// isaAVX512 is the value of avx512 in package asm.
	isaAVX512 = 2
	// word is the size of a float64.
	word = 8
)

// generator numbers the labels of one function at a time.
type generator struct{ labels int }

// emitter writes one body of a kernel. Vector registers are assigned by hand,
// since avo's allocator may give AVX2 code one that only AVX-512 has.
type emitter struct {
	*generator
	lanes int // float64 values in a vector: 8 or 4
}

// begin starts the function that package asm declares as nameSIMD.
func (g *generator) begin(name, params string) {
	g.labels = 0
	build.TEXT(name+"SIMD", build.NOSPLIT, "func("+params+")")
}

// kernel writes a function with a body for each instruction set.
func (g *generator) kernel(name, params string, body func(emitter)) {
	g.begin(name, "set uint8, "+params)
	build.CMPB(param("set"), operand.U8(isaAVX512))
	build.JNE(operand.LabelRef("avx2"))
	body(emitter{g, 8})
	build.Label("avx2")
	body(emitter{g, 4})
}

// label returns a new label, for place to put down.
func (g *generator) label(name string) operand.LabelRef {
	g.labels++
	return operand.LabelRef(fmt.Sprint(name, g.labels))
}

// here puts down a new label.
func (g *generator) here(name string) operand.LabelRef {
	l := g.label(name)
	place(l)
	return l
}

func place(l operand.LabelRef) { build.Label(string(l)) }

// repeat runs body, and takes step from count, while count ≥ step.
func (g *generator) repeat(count reg.Register, step int, body func()) {
	done := g.label("done")
	build.CMPQ(count, imm(step))
	build.JLT(done)
	loop := g.here("loop")
	body()
	build.SUBQ(imm(step), count)
	build.CMPQ(count, imm(step))
	build.JGE(loop)
	place(done)
}

// ifAny runs body if count has any of the given bits.
func (g *generator) ifAny(count reg.Register, bits int, body func()) {
	skip := g.label("skip")
	build.TESTQ(operand.U32(bits), count)
	build.JZ(skip)
	body()
	place(skip)
}

// byWidth runs body for the number of vectors, from lo to hi, that cols fills.
// No body may fall through.
func (e emitter) byWidth(cols reg.Register, lo, hi int, body func(width int)) {
	if lo == hi {
		body(lo)
		return
	}
	split, wider := lo+(hi-lo)/3, e.label("wider")
	build.CMPQ(cols, imm(split*e.lanes))
	build.JGT(wider)
	e.byWidth(cols, lo, split, body)
	place(wider)
	e.byWidth(cols, split+1, hi, body)
}

func imm(v int) operand.Op {
	if v < 128 {
		return operand.U8(v)
	}
	return operand.U32(v)
}

// at addresses the i-th float64 after p.
func at(p reg.Register, i int) operand.Mem { return operand.Mem{Base: p, Disp: i * word} }

// indexed addresses the (index+i)-th float64 after p.
func indexed(p, index reg.Register, i int) operand.Mem { return at(p, i).Idx(index, word) }

func param(name string) operand.Mem { return address(build.Param(name)) }

func address(c gotypes.Component) operand.Mem {
	p, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return p.Addr
}

func load(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func clone(r reg.Register) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

func zeroed() reg.Register {
	r := build.GP64()
	build.XORL(r.As32(), r.As32())
	return r
}

// register returns vector register i, cut to the given number of lanes.
func register(i, lanes int) reg.Register {
	spec := map[int]reg.Spec{1: reg.S128, 2: reg.S128, 4: reg.S256, 8: reg.S512}[lanes]
	return reg.Vector.Lookup(reg.Index(i), spec)
}

func (e emitter) vec(i int) reg.Register { return register(i, e.lanes) }

func (e emitter) wide() bool { return e.lanes == 8 }

func zero(i int) { build.VXORPD(register(i, 2), register(i, 2), register(i, 2)) }

// move loads or stores the given number of lanes.
func move(lanes int, from, to operand.Op) {
	if lanes == 1 {
		build.VMOVSD(from, to)
	} else {
		build.VMOVUPD(from, to)
	}
}

// upperHalf copies the upper half of a register of the given lanes to another.
func upperHalf(lanes, from, to int) {
	src, dst := register(from, lanes), register(to, lanes/2)
	switch lanes {
	case 8:
		build.VEXTRACTF64X4(imm(1), src, dst)
	case 4:
		build.VEXTRACTF128(imm(1), src, dst)
	default:
		build.VUNPCKHPD(src, src, dst)
	}
}

// fold sums the lanes of register i into its first.
func fold(lanes, i, scratch int) {
	for ; lanes > 1; lanes /= 2 {
		upperHalf(lanes, i, scratch)
		build.VADDPD(register(scratch, lanes/2), register(i, lanes/2), register(i, lanes/2))
	}
}

func leave() {
	build.VZEROUPPER()
	build.RET()
}

// setMask selects the lanes that the last vector of n values fills, in K1 for
// AVX-512 and in Y15 for AVX2.
func (e emitter) setMask(n reg.Register) {
	spare, bits := build.GP64(), build.GP32()
	build.MOVQ(n, spare)
	build.NEGQ(spare)
	if e.wide() {
		build.ANDL(imm(7), spare.As32())
		build.MOVL(operand.U32(0xff), bits)
		build.SHRXL(spare.As32(), bits, bits)
		build.KMOVB(bits, reg.K1)
		return
	}
	build.SHLL(imm(3), spare.As32()) // a byte a lane; the shift below is modulo 32
	build.MOVL(operand.U32(0xffffffff), bits)
	build.SHRXL(spare.As32(), bits, bits)
	build.VMOVD(bits, reg.X15)
	build.VPMOVSXBQ(reg.X15, reg.Y15)
}

// loadLast loads the last vector of n values into register i, with zeros in
// the lanes beyond them. The mask is set. AVX2 loads in pieces, because under
// qemu its masked load faults on the lanes that it leaves out.
func (e emitter) loadLast(from operand.Mem, i int, n reg.Register) {
	if e.wide() {
		build.VMOVUPD_Z(from, reg.K1, e.vec(i))
		return
	}
	done := e.label("loaded")
	e.ifAny(n, 3, func() {
		e.ifAny(n, 2, func() {
			e.ifAny(n, 1, func() {
				build.VBROADCASTSD(from.Offset(2*word), e.vec(i))
				build.VINSERTF128(imm(0), from, e.vec(i), e.vec(i))
				e.keepMasked(e.vec(i))
				build.JMP(done)
			})
			move(2, from, register(i, 2))
			build.JMP(done)
		})
		move(1, from, register(i, 1))
		build.JMP(done)
	})
	move(4, from, e.vec(i))
	place(done)
}

// keepMasked sets the lanes of r outside the mask to zero.
func (e emitter) keepMasked(r reg.Register) {
	if e.wide() {
		build.VMOVAPD_Z(r, reg.K1, r)
	} else {
		build.VANDPD(reg.Y15, r, r)
	}
}

// storeLast stores register i, the last vector of n values, and destroys it
// and p. It stores in pieces, because a load cannot take its value from a
// masked store that is still in flight.
func (e emitter) storeLast(i int, p reg.Register, offset int, n reg.Register) {
	pieces, done := e.label("pieces"), e.label("stored")
	build.TESTQ(operand.U32(e.lanes-1), n)
	build.JNZ(pieces)
	build.VMOVUPD(e.vec(i), at(p, offset))
	build.JMP(done)
	place(pieces)
	for lanes := e.lanes / 2; lanes >= 1; lanes /= 2 {
		e.ifAny(n, lanes, func() {
			move(lanes, register(i, lanes), at(p, offset))
			if lanes > 1 {
				upperHalf(2*lanes, i, i)
				build.ADDQ(imm(lanes*word), p)
			}
		})
	}
	place(done)
}

func byteOf(v uint8) operand.Op { return operand.U8(v) }

func negative(v int) operand.Op { return operand.I8(-v) }
