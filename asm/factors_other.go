//go:build purego || !amd64

package asm

// The factorizations have assembly for amd64 alone, so nothing leads here.

func ldlSIMD(set isa, f, pivots *float64, width int, a *float64, stride, n int, shift float64) int {
	panic("asm: no assembly for ldl")
}

func ldlPanelSIMD(set isa, f, pivots *float64, width int, a *float64, stride, n int, shift float64, panel *float64, top, from int) int {
	panic("asm: no assembly for ldlPanel")
}

func upperFromLDLSIMD(set isa, u *float64, stride int, f, pivots *float64, width, n int) {
	panic("asm: no assembly for upperFromLDL")
}

func solveLDLSIMD(set isa, x, f, reciprocals *float64, width, n int) {
	panic("asm: no assembly for solveLDL")
}

func momentsSIMD(set isa, a *float64, stride int, vector *float64, n int) (gg, gag, trace, squares float64) {
	panic("asm: no assembly for moments")
}

func solveShiftedSIMD(set isa, out, f, a *float64, stride int, vector *float64, n int, grid *[8]float64, base, span, limit float64) (definite, inside uint8) {
	panic("asm: no assembly for solveShifted")
}

func reflectSIMD(set isa, row, v, p *float64, width, first, n int, floor float64) float64 {
	panic("asm: no assembly for reflect")
}

func rotateSIMD(set isa, rows *float64, stride, cols int, rotations *float64, count int) {
	panic("asm: no assembly for rotate")
}

func subtractPivotSIMD(set isa, m *float64, stride, from, cols int, order *int, count int, weights, dots *float64) {
	panic("asm: no assembly for subtractPivot")
}

func (Kernels) wide() bool { return false }
