package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	// Each length above tinyStep and up to shortStep has code of its own. Package
	// asm relies on that, and serves the shorter ones in Go.
	tinyStep, shortStep = 4, 12
	// stepBlock is the number of values in one turn of the loop.
	stepBlock = 32
	// Vector registers, after those of the results.
	stepT, stepScratch, stepLower, stepUpper = 8, 9, 10, 11
)

// stepper holds the registers of clampedStep, or of finiteStep, which has no lower and upper.
type stepper struct {
	*generator
	dst, x, step, lower, upper, n reg.Register
}

// clampedStep writes dst = min(max(x + t·step, lower), upper). Both instruction
// sets share the code for short vectors.
func (g *generator) clampedStep() {
	g.begin("clampedStep", "set uint8, dst, x, step, lower, upper *float64, n int, t float64")
	s := stepper{g, load("dst"), load("x"), load("step"), load("lower"), load("upper"), load("n")}
	long, narrow := g.label("long"), g.label("avx2")
	build.VBROADCASTSD(param("t"), register(stepT, 4))
	spare := build.GP64()
	build.LEAQ(operand.Mem{Base: s.n, Disp: -(tinyStep + 1)}, spare)
	build.CMPQ(spare, imm(shortStep-tinyStep))
	build.JCC(long)
	s.short(tinyStep+1, shortStep)
	place(long)
	build.CMPB(param("set"), operand.U8(isaAVX512))
	build.JNE(narrow)
	s.long(8)
	place(narrow)
	s.long(4)
}

// finiteStep writes the same for one lower and one upper bound.
func (g *generator) finiteStep() {
	g.begin("finiteStep", "set uint8, dst, x, step *float64, n int, t, lower, upper float64")
	s := stepper{generator: g, dst: load("dst"), x: load("x"), step: load("step"), n: load("n")}
	body := func(lanes int) {
		build.VBROADCASTSD(param("t"), register(stepT, 4))
		build.VBROADCASTSD(param("lower"), register(stepLower, lanes))
		build.VBROADCASTSD(param("upper"), register(stepUpper, lanes))
		s.long(lanes)
	}
	narrow := g.label("avx2")
	build.CMPB(param("set"), operand.U8(isaAVX512))
	build.JNE(narrow)
	body(8)
	place(narrow)
	body(4)
}

// bounds returns those of the values from i on.
func (s stepper) bounds(i, lanes int) (lower, upper operand.Op) {
	if s.lower == nil {
		return register(stepLower, lanes), register(stepUpper, lanes)
	}
	return at(s.lower, i), at(s.upper, i)
}

// piece works out size values, the given number of lanes at a time, and then
// stores them. Narrower registers take any remainder.
func (s stepper) piece(size, lanes int) {
	each := func(body func(i, lanes int, r reg.Register)) {
		i, r := 0, 0
		for width := lanes; width >= 1; width /= 2 {
			for ; i+width <= size; i, r = i+width, r+1 {
				body(i, width, register(r, width))
			}
		}
	}
	each(func(i, lanes int, r reg.Register) {
		move(lanes, at(s.x, i), r)
		atLeast, atMost := build.VMAXPD, build.VMINPD
		if lanes == 1 { // qemu reads 16 bytes for the memory operand of a scalar FMA
			atLeast, atMost = build.VMAXSD, build.VMINSD
			move(1, at(s.step, i), register(stepScratch, 1))
			build.VFMADD231SD(register(stepScratch, 1), register(stepT, 1), r)
		} else {
			build.VFMADD231PD(at(s.step, i), register(stepT, lanes), r)
		}
		// If either operand is NaN, the result is the bound.
		lower, upper := s.bounds(i, lanes)
		atLeast(lower, r, r)
		atMost(upper, r, r)
	})
	each(func(i, lanes int, r reg.Register) { move(lanes, r, at(s.dst, i)) })
}

// short writes the code for each length from lo to hi. It reads everything before
// it writes, so any overlap is safe.
func (s stepper) short(lo, hi int) {
	if lo == hi {
		s.piece(lo, 4)
		leave()
		return
	}
	split, longer := (lo+hi)/2, s.label("longer")
	build.CMPQ(s.n, imm(split))
	build.JGT(longer)
	s.short(lo, split)
	place(longer)
	s.short(split+1, hi)
}

// long writes the loop. It stores the remainder in pieces, because a load cannot
// take its value from a masked store that is still in flight.
func (s stepper) long(lanes int) {
	if lanes > 4 {
		build.VBROADCASTSD(param("t"), register(stepT, lanes))
	}
	next := func(size int) {
		s.piece(size, lanes)
		for _, p := range []reg.Register{s.dst, s.x, s.step, s.lower, s.upper} {
			if p != nil && size > 1 {
				build.ADDQ(imm(size*word), p)
			}
		}
	}
	s.repeat(s.n, stepBlock, func() { next(stepBlock) })
	done := s.label("done")
	for size := stepBlock / 2; size >= 1; size /= 2 {
		if size == 2 {
			build.TESTQ(operand.U32(3), s.n)
			build.JZ(done)
		}
		s.ifAny(s.n, size, func() { next(size) })
	}
	place(done)
	leave()
}
