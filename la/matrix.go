package la

import (
	"fmt"
	"unsafe"
)

// line is the number of float64 values in a 64-byte cache line.
const line = 8

// Matrix is a dense row-major matrix. Each row starts on a 64-byte boundary
// and is padded with zeros to the next one.
type Matrix struct {
	rows, cols, stride int
	data               []float64
}

// NewVector returns n zeros that start on a 64-byte boundary.
func NewVector(n int) []float64 {
	buf := make([]float64, n+line)
	skip := int(-uintptr(unsafe.Pointer(&buf[0])) % (8 * line) / 8)
	return buf[skip : skip+n : skip+n]
}

// NewMatrix returns a zero matrix of the given shape.
func NewMatrix(rows, cols int) *Matrix {
	if rows < 0 || cols < 0 {
		panic(fmt.Sprintf("la: shape %d×%d is negative", rows, cols))
	}
	stride := (cols + line - 1) / line * line
	return &Matrix{rows, cols, stride, NewVector(rows * stride)}
}

// Rows returns the number of rows.
func (m *Matrix) Rows() int { return m.rows }

// Cols returns the number of columns.
func (m *Matrix) Cols() int { return m.cols }

// Row returns row i, which shares m's memory.
func (m *Matrix) Row(i int) []float64 {
	at := i * m.stride
	return m.data[at : at+m.cols : at+m.cols]
}

// At returns the entry in row i and column j.
func (m *Matrix) At(i, j int) float64 { return m.Row(i)[j] }

// Set sets the entry in row i and column j.
func (m *Matrix) Set(i, j int, v float64) { m.Row(i)[j] = v }

// Col copies column j into dst.
func (m *Matrix) Col(dst []float64, j int) {
	for i := range m.rows {
		dst[i] = m.At(i, j)
	}
}

// SetCol copies src into column j.
func (m *Matrix) SetCol(j int, src []float64) {
	for i := range m.rows {
		m.Set(i, j, src[i])
	}
}

// Resize changes the shape, within the one that m was made with. The leading
// block keeps its entries, and new entries are zero.
func (m *Matrix) Resize(rows, cols int) {
	if rows < m.rows {
		clear(m.data[rows*m.stride:])
	}
	if cols < m.cols {
		for i := range min(rows, m.rows) {
			clear(m.Row(i)[cols:])
		}
	}
	m.rows, m.cols, m.data = rows, cols, m.data[:rows*m.stride]
}

// Zero sets m = 0.
func (m *Matrix) Zero() { clear(m.data) }

// SetIdentity sets m = I.
func (m *Matrix) SetIdentity() {
	m.Zero()
	for i := range min(m.rows, m.cols) {
		m.Set(i, i, 1)
	}
}

// Copy sets m = a.
func (m *Matrix) Copy(a *Matrix) {
	for i := range m.rows {
		copy(m.Row(i), a.Row(i))
	}
}

// Transpose sets m = aᵀ. They must not share memory.
func (m *Matrix) Transpose(a *Matrix) {
	for i := range m.rows {
		a.Col(m.Row(i), i)
	}
}

// Scale sets m = αm.
func (m *Matrix) Scale(alpha float64) {
	for i := range m.rows {
		Scale(m.Row(i), alpha, m.Row(i))
	}
}
