// Factors writes the amd64 assembly of the factorization kernels.
package main

//go:generate go run . -out ../../factors_amd64.s

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// avx512 is the value of that instruction set in package asm.
const avx512 = 2

func main() {
	ConstraintExpr("!purego")
	tables := newTables()
	kernel := func(name string, body func(target), params, results string) {
		TEXT(name+"SIMD", NOSPLIT, "func(set uint8, "+params+") "+results)
		narrow := label("avx2")
		CMPB(slot(Param("set")), operand.U8(avx512))
		JNE(narrow)
		body(target{8, tables})
		place(narrow)
		body(target{4, tables})
	}
	kernel("ldl", target.ldl, "f, pivots *float64, width int, a *float64, stride, n int, shift float64", "int")
	kernel("ldlPanel", target.ldlPanel, "f, pivots *float64, width int, a *float64, stride, n int, shift float64, panel *float64, top, from int", "int")
	kernel("upperFromLDL", target.upperFromLDL, "u *float64, stride int, f, pivots *float64, width, n int", "")
	kernel("solveLDL", target.solveLDL, "x, f, reciprocals *float64, width, n int", "")
	kernel("moments", target.moments, "a *float64, stride int, vector *float64, n int", "(gg, gag, trace, squares float64)")
	kernel("solveShifted", target.solveShifted, "out, f, a *float64, stride int, vector *float64, n int, grid *[8]float64, base, span, limit float64", "(definite, inside uint8)")
	kernel("reflect", target.reflect, "row, v, p *float64, width, first, n int, floor float64", "float64")
	kernel("rotate", target.rotate, "rows *float64, stride, cols int, rotations *float64, count int", "")
	kernel("subtractPivot", target.subtractPivot, "m *float64, stride, from, cols int, order *int, count int, weights, dots *float64", "")
	Generate()
}
