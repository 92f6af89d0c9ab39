package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// factorization is the state of the LDLᵀ kernel. It works on square tiles of one
// vector a side, held in the first registers, a panel of rows at a time.
type factorization struct {
	target
	f, width, pivots reg.Register // the factor, its row length in bytes, and D
	a, stride        reg.Register // the panel's first row in the input
	panel, corner    reg.Register // that row in f, and its diagonal's byte column
}

// Registers of the LDLᵀ kernel. AVX-512 keeps lane indices from regIndex on.
const (
	regRow = 8 + iota
	regPivot
	regTemp
	regShift
	regOne
	regIndex = 16
)

// ldl factorizes a whole matrix.
func (t target) ldl() { t.factorize(true) }

// ldlPanel does the part of ldl for the columns from..n−1 of the panel that starts
// at row top, where a and panel point. It returns n, or the index of a failed pivot.
func (t target) ldlPanel() { t.factorize(false) }

func (t target) factorize(whole bool) {
	s := factorization{
		target: t, f: param("f"), width: byteParam("width"), pivots: param("pivots"),
		a: param("a"), stride: byteParam("stride"), corner: GP64(),
	}
	if whole {
		s.panel = clone(s.f)
		XORQ(s.corner, s.corner)
	} else {
		s.panel, s.corner = param("panel"), byteParam("top")
	}
	end := byteParam("n")
	VBROADCASTSD(Load(Param("shift"), x(regShift)), t.v(regShift))
	VMOVSD(t.one(), x(regOne))
	if t.lanes == 8 {
		for i := 1; i < 8; i++ {
			VPBROADCASTQ(t.indices.Offset(8*i), t.v(regIndex+i))
		}
	}
	top, done := label("panel"), label("done")
	failed := make([]operand.LabelRef, t.lanes)
	for i := range failed {
		failed[i] = label("failed")
	}

	col, right := GP64(), operand.LabelRef("")
	if whole {
		place(top)
	} else {
		right = label("right")
		MOVQ(byteParam("from"), col)
		CMPQ(col, s.corner)
		JNE(right)
	}
	left := clone(end)
	SUBQ(s.corner, left)
	for rows := 1; rows < t.lanes; rows++ {
		taller := label("taller")
		CMPQ(left, imm(8*rows))
		JNE(taller)
		s.diagonalTile(rows, failed)
		JMP(done)
		place(taller)
	}
	s.diagonalTile(t.lanes, failed)
	LEAQ(at(s.corner, t.bytes()), col)
	if !whole {
		place(right)
	}
	while(col, end, func() {
		s.offDiagonalTile(col)
		ADDQ(imm(t.bytes()), col)
	})
	if whole {
		for range t.lanes / 4 {
			LEAQ(operand.Mem{Base: s.a, Index: s.stride, Scale: 4}, s.a)
			LEAQ(operand.Mem{Base: s.panel, Index: s.width, Scale: 4}, s.panel)
		}
		ADDQ(imm(t.bytes()), s.corner)
		CMPQ(s.corner, end)
		JLT(top)
	}

	place(done)
	MOVQ(end, s.corner)
	JMP(failed[0])
	for i := t.lanes - 1; i > 0; i-- {
		place(failed[i])
		ADDQ(imm(8), s.corner)
	}
	place(failed[0])
	SHRQ(operand.U8(3), s.corner)
	Store(s.corner, ReturnIndex(0))
	leave()
}

// loadTile loads the panel's rows at a byte column.
func (s factorization) loadTile(rows int, col reg.Register) {
	p := address(indexed(s.a, col, 0))
	for r := range rows {
		VMOVUPD(at(p, 0), s.v(r))
		ADDQ(s.stride, p)
	}
}

// updateTile subtracts the contribution of every row above the panel.
func (s factorization) updateTile(rows int, col reg.Register) {
	p, d := clone(s.f), clone(s.pivots)
	while(p, s.panel, func() {
		VBROADCASTSD(at(d, 0), s.v(regRow))
		VMULPD(indexed(p, col, 0), s.v(regRow), s.v(regRow))
		for r := range rows {
			VBROADCASTSD(indexed(p, s.corner, 8*r), s.v(regTemp))
			VFNMADD231PD(s.v(regTemp), s.v(regRow), s.v(r))
		}
		ADDQ(s.width, p)
		ADDQ(imm(8), d)
	})
}

// spread copies one lane of register src to every lane of dst.
func (s factorization) spread(lane, src, dst int) {
	switch {
	case lane == 0:
		VBROADCASTSD(x(src), s.v(dst))
	case s.lanes == 8:
		VPERMPD(s.v(src), s.v(regIndex+lane), s.v(dst))
	default:
		VPERMPD(operand.U8(0x55*lane), s.v(src), s.v(dst))
	}
}

func (s factorization) diagonalTile(rows int, failed []operand.LabelRef) {
	s.loadTile(rows, s.corner)
	for r := range rows {
		VFMADD231PD(s.unit(r), s.v(regShift), s.v(r))
	}
	s.updateTile(rows, s.corner)
	p, d := address(indexed(s.panel, s.corner, 0)), address(indexed(s.pivots, s.corner, 0))
	for r := range rows {
		// The last row has nothing to the right of its pivot, and so stays zero in f.
		last := r == rows-1
		s.spread(r, r, regPivot)
		VMOVSD(x(regPivot), at(d, 8*r))
		if !last {
			VDIVPD(s.v(regPivot), s.v(r), s.v(regRow))
		}
		for m := r + 1; m < rows; m++ {
			s.spread(m, r, regTemp)
			VFNMADD231PD(s.v(regTemp), s.v(regRow), s.v(m))
		}
		// The sign and exponent of a positive normal number lie in 1..2046. Reading
		// them from memory spares the vector unit an instruction.
		bits := GP64()
		MOVQ(at(d, 8*r), bits)
		SHRQ(operand.U8(52), bits)
		DECQ(bits)
		CMPQ(bits, imm(2046))
		JCC(failed[r])
		VDIVSD(x(regPivot), x(regOne), x(regTemp))
		VMOVSD(x(regTemp), indexed(d, s.width, 8*r))
		if !last {
			VANDPD(s.from(r+1), s.v(regRow), s.v(regRow))
			VMOVUPD(s.v(regRow), at(p, 0))
			ADDQ(s.width, p)
		}
	}
}

func (s factorization) offDiagonalTile(col reg.Register) {
	s.loadTile(s.lanes, col)
	s.updateTile(s.lanes, col)
	p, d := clone(s.panel), address(indexed(s.pivots, s.corner, 0))
	for r := range s.lanes {
		for m := r + 1; m < s.lanes; m++ {
			VBROADCASTSD(indexed(p, s.corner, 8*m), s.v(regTemp))
			VFNMADD231PD(s.v(regTemp), s.v(r), s.v(m))
		}
		VBROADCASTSD(indexed(d, s.width, 8*r), s.v(regTemp))
		VMULPD(s.v(regTemp), s.v(r), s.v(r))
		VMOVUPD(s.v(r), indexed(p, col, 0))
		ADDQ(s.width, p)
	}
}

// upperFromLDL writes each row of D^½Lᵀ in whole vectors: zeros, the one that holds
// the diagonal, and the rest.
func (t target) upperFromLDL() {
	const regZero, regRoot, regEntries = 0, 1, 2
	u, stride, f, width := param("u"), byteParam("stride"), param("f"), byteParam("width")
	pivots, end, diagonal, spike := param("pivots"), byteParam("n"), GP64(), address(t.unit(0))
	XORQ(diagonal, diagonal)
	zero(regZero)
	while(diagonal, end, func() {
		VSQRTSD(indexed(pivots, diagonal, 0), x(regZero), x(regRoot))
		VBROADCASTSD(x(regRoot), t.v(regRoot))
		col, corner := GP64(), clone(diagonal)
		XORQ(col, col)
		ANDQ(imm(-t.bytes()), corner)
		while(col, corner, func() {
			VMOVUPD(t.v(regZero), indexed(u, col, 0))
			ADDQ(imm(t.bytes()), col)
		})
		SUBQ(diagonal, corner)
		VMOVUPD(indexed(spike, corner, 0), t.v(regEntries))
		VADDPD(indexed(f, col, 0), t.v(regEntries), t.v(regEntries))
		scale := func(entries operand.Op) {
			VMULPD(entries, t.v(regRoot), t.v(regEntries))
			VMOVUPD(t.v(regEntries), indexed(u, col, 0))
			ADDQ(imm(t.bytes()), col)
		}
		scale(t.v(regEntries))
		while(col, end, func() { scale(indexed(f, col, 0)) })
		ADDQ(stride, u)
		ADDQ(width, f)
		ADDQ(imm(8), diagonal)
	})
	leave()
}

// solveLDL substitutes a block of one vector's length at a time: in scalars
// within the block, in vectors between blocks.
func (t target) solveLDL() {
	b, panel, reciprocals := param("x"), param("f"), param("reciprocals")
	width, end, corner := byteParam("width"), byteParam("n"), GP64()
	XORQ(corner, corner)
	// eachRow visits the rows of the panel at a byte column.
	eachRow := func(col reg.Register, body func(r int, p reg.Register)) {
		p := address(indexed(panel, col, 0))
		for r := range t.lanes {
			body(r, p)
			ADDQ(width, p)
		}
	}
	rightOfCorner := func(body func(col reg.Register)) {
		col := address(at(corner, t.bytes()))
		while(col, end, func() {
			body(col)
			ADDQ(imm(t.bytes()), col)
		})
	}

	while(corner, end, func() {
		for r := range t.lanes {
			VMOVSD(indexed(b, corner, 8*r), x(r))
		}
		eachRow(corner, func(r int, p reg.Register) {
			for m := r + 1; m < t.lanes; m++ {
				VFNMADD231SD(at(p, 8*m), x(r), x(m))
			}
			VMULSD(indexed(reciprocals, corner, 8*r), x(r), x(regTemp))
			VMOVSD(x(regTemp), indexed(b, corner, 8*r))
			VBROADCASTSD(x(r), t.v(r))
		})
		rightOfCorner(func(col reg.Register) {
			VMOVUPD(indexed(b, col, 0), t.v(regRow))
			eachRow(col, func(r int, p reg.Register) { VFNMADD231PD(at(p, 0), t.v(r), t.v(regRow)) })
			VMOVUPD(t.v(regRow), indexed(b, col, 0))
		})
		LEAQ(operand.Mem{Base: panel, Index: width, Scale: uint8(t.lanes)}, panel)
		ADDQ(imm(t.bytes()), corner)
	})

	back := label("back")
	place(back)
	SUBQ(imm(t.bytes()), corner)
	p, height := clone(panel), GP64()
	IMUL3Q(operand.U8(t.lanes), width, height)
	SUBQ(height, panel)
	for r := range t.lanes {
		VMOVSD(indexed(b, corner, 8*r), x(r))
	}
	rightOfCorner(func(col reg.Register) {
		VMOVUPD(indexed(b, col, 0), t.v(regRow))
		eachRow(col, func(r int, p reg.Register) { VFNMADD231PD(at(p, 0), t.v(regRow), t.v(r)) })
	})
	for r := t.lanes - 1; r >= 0; r-- {
		SUBQ(width, p)
		t.sum(r, regTemp)
		for m := t.lanes - 1; m > r; m-- {
			VFNMADD231SD(indexed(p, corner, 8*m), x(m), x(r))
		}
		VMOVSD(x(r), indexed(b, corner, 8*r))
	}
	TESTQ(corner, corner)
	JNE(back)
	leave()
}
