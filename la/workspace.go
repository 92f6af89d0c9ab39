package la

import (
	"math"

	"github.com/matro-go/matro/asm"
)

const (
	epsilon = 0x1p-52
	// tiny is the least normal number. Its reciprocal is finite.
	tiny = 0x1p-1022
	// maxOrder is the largest order of a factorization. It keeps sizes within 32 bits.
	maxOrder = 1 << 13
)

// clearPiece is the most values that one call of the runtime's clear is given,
// since it cannot be preempted.
const clearPiece = 1 << 17

// zero is clear for a slice of any length, or for each of many rows.
func zero(x []float64) {
	for ; len(x) > clearPiece; x = x[clearPiece:] {
		clearPreemptibly(x[:clearPiece])
	}
	clearPreemptibly(x)
}

// clearPreemptibly starts with a stack check, at which the runtime can stop the goroutine.
//
//go:noinline
func clearPreemptibly(x []float64) { clear(x) }

func isFinite(x float64) bool { return x-x == 0 }

// maxAbs returns the largest magnitude in x, or NaN if x holds one.
func maxAbs(x []float64) float64 {
	var top uint64 // magnitudes order as their bit patterns do, with NaN last
	for _, v := range x {
		top = max(top, math.Float64bits(v)<<1)
	}
	return math.Float64frombits(top >> 1)
}

// maxAbsUpper is maxAbs over the upper triangle of a.
func maxAbsUpper(a *Matrix) (top float64) {
	for i := range a.rows {
		top = max(top, maxAbs(a.Row(i)[i:]))
	}
	return top
}

// unitScale returns a power of two that brings x ≥ 0 near 1, and its reciprocal.
func unitScale(x float64) (scale, inverse float64) {
	exponent := min(max(math.Float64bits(x)>>52, 1), 2045)
	return math.Float64frombits((2046 - exponent) << 52), math.Float64frombits(exponent << 52)
}

// mirrorUpper sets dst to the symmetric matrix whose upper triangle is that of scale·a.
func mirrorUpper(dst, a *Matrix, scale float64) {
	for i := range a.rows {
		row := dst.Row(i)
		for j, v := range a.Row(i)[i:] {
			row[i+j] = scale * v
			dst.data[(i+j)*dst.stride+i] = scale * v
		}
	}
}

func swapRows(m *Matrix, i, j int) {
	x, y := m.Row(i), m.Row(j)
	for k := range x {
		x[k], y[k] = y[k], x[k]
	}
}

// part returns the rows top ≤ i < bottom and the columns left ≤ j < right of m. Only
// AddMul and AddMulTrans take one that reaches the last row, unless m has a spare row.
func (m *Matrix) part(top, bottom, left, right int) asm.Matrix {
	return asm.Matrix{Rows: bottom - top, Cols: right - left, Stride: m.stride, Data: m.data[top*m.stride+left : cap(m.data)]}
}

func negate(m *asm.Matrix) {
	for i := range m.Rows {
		row := m.Data[i*m.Stride:][:m.Cols]
		Scale(row, -1, row)
	}
}

// combineRows sets dst to the weighted sum of the rows of m that start at row first.
func combineRows(dst []float64, m *Matrix, first int, weights []float64) {
	block := asm.Matrix{Rows: len(weights), Cols: m.cols, Stride: m.stride, Data: m.data[first*m.stride:]}
	asm.Path().MulTransVec(&block, dst, weights)
}
