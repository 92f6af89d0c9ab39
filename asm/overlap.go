package asm

import "unsafe"

// distance returns the bytes from the start of y to that of x. It takes both
// addresses without a call between them, in which a stack could move.
func distance(x, y []float64) uintptr {
	return uintptr(unsafe.Pointer(unsafe.SliceData(x))) - uintptr(unsafe.Pointer(unsafe.SliceData(y)))
}

// overlap reports whether x and y share memory. It may say so of an empty slice.
func overlap(x, y []float64) bool {
	// One comparison tells whether the distance lies between −len(x) and len(y).
	return distance(x, y)+uintptr(len(x))*word-1 < uintptr(len(x)+len(y))*word-1
}

// staggered reports whether x and y, of one length, overlap without being the same slice.
func staggered(x, y []float64) bool {
	size, d := uintptr(len(x))*word, distance(x, y)
	return d+(size-1) < 2*size-1 && d != 0
}

func flattenPairs(x [][2]float64) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(x))), 2*len(x))
}

func flattenLines(x [][line]float64) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(x))), line*len(x))
}

// offset returns the index in m.Data at which x starts, or would.
func (m *Matrix) offset(x []float64) int { return int(distance(x, m.Data)) / word }

// same reports whether m and a are one matrix.
func (m *Matrix) same(a *Matrix) bool {
	return first(m.Data) == first(a.Data) && m.Stride == a.Stride && m.Rows == a.Rows && m.Cols == a.Cols
}

// touches reports whether x shares memory with the first width values of any row
// of m. Overlapping m.Data is not enough: blocks of one array may interleave.
func (m *Matrix) touches(x []float64, width int) bool {
	if len(x) == 0 || m.empty() || !overlap(x, m.Data) {
		return false
	}
	from := max(m.offset(x), 0)
	row := from / m.Stride
	if from%m.Stride >= width {
		row++
	}
	return row < m.Rows && row*m.Stride < m.offset(x)+len(x)
}

// overwrites reports whether writing m, padding included, can change x.
func (m *Matrix) overwrites(x []float64) bool { return m.touches(x, paddedOrder(m.Cols)) }

// overwritesMatrix reports whether writing m, padding included, can change an entry of a.
func (m *Matrix) overwritesMatrix(a *Matrix) bool {
	if !a.empty() && overlap(m.Data, a.Data) {
		for i := range a.Rows {
			if m.overwrites(a.row(i)) {
				return true
			}
		}
	}
	return false
}

// checkApart panics if writing m can change an entry of a.
func (m *Matrix) checkApart(kernel string, a *Matrix) {
	if m.overwritesMatrix(a) {
		panic(shared(kernel, "the destination overlaps the source, and must then be the same matrix"))
	}
}

// rowOf returns the row of m that holds all of x, or −1 if writing m leaves x
// alone. It panics for an x that is neither.
func (m *Matrix) rowOf(kernel string, x []float64) int {
	if !m.overwrites(x) {
		return -1
	}
	at := m.offset(x)
	if at < 0 || at%m.Stride+len(x) > m.Cols {
		panic(shared(kernel, "a vector shares memory with the matrix, and must then lie within one row"))
	}
	return at / m.Stride
}

// shared returns the panic message for operands that overlap against a kernel's rule.
//
//go:noinline
func shared(kernel, rule string) string { return "asm: " + kernel + ": " + rule }
