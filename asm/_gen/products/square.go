package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The fused sweep has code without a branch for each square order from minSquare
// to maxSquare. Package asm serves the smaller ones in Go.
const minSquare, maxSquare = 4, 12

// squares writes that code. Any other shape goes on to the code that follows.
func (s sweeper) squares() {
	other, spare := s.label("other"), build.GP64()
	build.LEAQ(operand.Mem{Base: s.cols, Disp: -minSquare}, spare)
	build.CMPQ(spare, imm(maxSquare-minSquare))
	build.JHI(other)
	build.CMPQ(s.rows, s.cols)
	build.JNE(other)
	emitter{s.generator, 1}.byWidth(s.cols, minSquare, maxSquare, s.square)
	place(other)
}

// square writes the fused sweep of order n. It adds in the order that narrow does.
func (s sweeper) square(n int) {
	if n <= 4 && s.wide() {
		s.lanes = 4
		build.VBROADCASTSD(param("alpha"), s.alpha())
	}
	width, rest := (n+s.lanes-1)/s.lanes, n%s.lanes
	chains := s.chains(width)
	firstV, factor, xi := chains*width, s.reserved(2), s.reserved(3)
	for j := range width {
		// Beyond the least order, gathering whole vectors costs what it saves.
		if count := min(n-j*s.lanes, s.lanes); count < s.lanes || n == minSquare {
			gather(at(s.v, j*s.lanes), count, firstV+j, 0)
		} else {
			build.VMOVUPD(at(s.v, j*s.lanes), s.vec(firstV+j))
		}
	}
	for j := range firstV {
		zero(j)
	}
	if rest > 0 {
		s.setKnownMask(rest)
	}

	for i := range n {
		s.loadRow(at(s.u, i), at(s.x, i), factor, xi)
		for j := range width {
			s.visit(at(s.data, j*s.lanes), factor, s.vec(firstV+j), xi, s.vec(i%chains*width+j), j == n/s.lanes)
		}
		if i < n-1 {
			build.ADDQ(s.stride, s.data)
		}
	}

	s.addUp(chains, width)
	for j := range n / s.lanes {
		build.VMOVUPD(s.vec(j), at(s.dst, j*s.lanes))
	}
	for lanes := s.lanes / 2; rest > 0; lanes /= 2 {
		if rest >= lanes {
			move(lanes, register(width-1, lanes), at(s.dst, n-rest))
			if rest -= lanes; rest > 0 {
				upperHalf(2*lanes, width-1, width-1)
			}
		}
	}
	leave()
}

// gather loads count values into register i, with zeros above them, and may use
// registers scratch and scratch+1. It loads them one by one, because a wider load
// would have to wait until the scalar stores that wrote them reach the cache.
func gather(from operand.Mem, count, i, scratch int) {
	switch {
	case count > 4:
		gather(from, 4, i, scratch)
		gather(from.Offset(4*word), count-4, scratch, scratch+1)
		build.VINSERTF64X4(imm(1), register(scratch, 4), register(i, 8), register(i, 8))
	case count > 2:
		gather(from, 2, i, scratch)
		gather(from.Offset(2*word), count-2, scratch, scratch+1)
		build.VINSERTF128(imm(1), register(scratch, 2), register(i, 4), register(i, 4))
	default:
		move(1, from, register(i, 1))
		if count == 2 {
			build.VMOVHPD(from.Offset(word), register(i, 2), register(i, 2))
		}
	}
}

// setKnownMask is setMask for a last vector that fills the given number of lanes.
func (e emitter) setKnownMask(lanes int) {
	bits := build.GP32()
	if e.wide() {
		build.MOVL(operand.U32(1<<lanes-1), bits)
		build.KMOVB(bits, reg.K1)
		return
	}
	build.MOVL(operand.U32(1<<(8*lanes)-1), bits)
	build.VMOVD(bits, reg.X15)
	build.VPMOVSXBQ(reg.X15, reg.Y15)
}
