//go:build !purego

package asm

// The assembly behind the factorizations. It checks nothing, and needs every
// dimension to be positive. Each function starts by branching on set.

//go:noescape
func ldlSIMD(set isa, f, pivots *float64, width int, a *float64, stride, n int, shift float64) int

//go:noescape
func ldlPanelSIMD(set isa, f, pivots *float64, width int, a *float64, stride, n int, shift float64, panel *float64, top, from int) int

//go:noescape
func upperFromLDLSIMD(set isa, u *float64, stride int, f, pivots *float64, width, n int)

//go:noescape
func solveLDLSIMD(set isa, x, f, reciprocals *float64, width, n int)

//go:noescape
func momentsSIMD(set isa, a *float64, stride int, vector *float64, n int) (gg, gag, trace, squares float64)

//go:noescape
func solveShiftedSIMD(set isa, out, f, a *float64, stride int, vector *float64, n int, grid *[8]float64, base, span, limit float64) (definite, inside uint8)

//go:noescape
func reflectSIMD(set isa, row, v, p *float64, width, first, n int, floor float64) float64

//go:noescape
func rotateSIMD(set isa, rows *float64, stride, cols int, rotations *float64, count int)

//go:noescape
func subtractPivotSIMD(set isa, m *float64, stride, from, cols int, order *int, count int, weights, dots *float64)

// wide reports whether k has assembly for the factorizations.
func (k Kernels) wide() bool { return k.isa != pure }
