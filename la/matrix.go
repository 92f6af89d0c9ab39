package la

import (
	"fmt"
	"math"
	"unsafe"

	"github.com/matro-go/matro/asm"
)

// line is the number of float64 values in a 64-byte cache line.
const line = 8

const (
	// maxValues is the most float64 values whose size in bytes, with padding, fits in an int.
	maxValues = math.MaxInt/8 - 2*line
	// maxSide is the most rows or columns that the kernels take.
	maxSide = 1<<31 - line
)

// Matrix is a dense row-major matrix. Each row starts on a 64-byte boundary
// and is padded with zeros to the next one.
//
// Its methods panic when the shapes of their operands do not agree: a vector
// has exactly the length that the operation needs.
//
// A matrix prints as its rows, and survives encoding/json and encoding/gob.
type Matrix struct {
	// These four are laid out as an asm.Matrix. Every value of data outside
	// the shape is zero, up to its capacity.
	rows, cols, stride int
	data               []float64

	maxRows, maxCols int // the limits of Resize
}

// operand returns m as the kernels see it. A copy would cost more than the
// smallest products do.
func (m *Matrix) operand() *asm.Matrix { return (*asm.Matrix)(unsafe.Pointer(m)) }

// padded rounds n up to whole cache lines.
func padded(n int) int { return (n + line - 1) &^ (line - 1) }

// NewVector returns n zeros that start on a 64-byte boundary.
//
//go:noinline
func NewVector(n int) []float64 {
	if n < 0 || n > maxValues {
		panic(fmt.Sprintf("la: length %d is negative or too large", n))
	}
	// Go's allocator aligns a whole number of lines, though it does not promise to.
	buf := make([]float64, padded(n))
	if n > 0 && toBoundary(buf) != 0 {
		buf = make([]float64, n+line)
		buf = buf[toBoundary(buf):]
	}
	return buf[:n:n]
}

// toBoundary returns the index of the first value of x that starts a cache line.
func toBoundary(x []float64) int { return int(-uintptr(unsafe.Pointer(&x[0])) / 8 % line) }

// fits reports whether a matrix can have the given shape.
func fits(rows, cols uint64) bool {
	return rows <= maxSide && cols <= maxSide && (cols == 0 || rows <= uint64(maxValues/padded(int(cols))))
}

func checkShape(rows, cols int) {
	if uint(rows|cols) >= 1<<12 { // below that no product overflows, and a division would take longer than all else
		checkLargeShape(rows, cols)
	}
}

func checkLargeShape(rows, cols int) {
	if !fits(uint64(rows), uint64(cols)) {
		panic(fmt.Sprintf("la: shape %d×%d is negative or too large", rows, cols))
	}
}

// NewMatrix returns a zero matrix of the given shape.
func NewMatrix(rows, cols int) *Matrix {
	checkShape(rows, cols)
	stride := padded(cols)
	return &Matrix{rows, cols, stride, NewVector(rows * stride), rows, cols}
}

// Rows returns the number of rows.
func (m *Matrix) Rows() int { return m.rows }

// Cols returns the number of columns.
func (m *Matrix) Cols() int { return m.cols }

// Row returns row i, which shares m's memory.
func (m *Matrix) Row(i int) []float64 {
	if uint(i) >= uint(m.rows) {
		panic("la: row index out of range")
	}
	return m.data[i*m.stride:][:m.cols:m.cols]
}

// index returns the place in data of the entry in row i and column j.
func (m *Matrix) index(i, j int) int {
	if uint(i) >= uint(m.rows) || uint(j) >= uint(m.cols) {
		panic("la: row or column index out of range")
	}
	return i*m.stride + j
}

// At returns the entry in row i and column j.
func (m *Matrix) At(i, j int) float64 { return m.data[m.index(i, j)] }

// Set sets the entry in row i and column j.
func (m *Matrix) Set(i, j int, v float64) { m.data[m.index(i, j)] = v }

// Col copies column j into dst, which may be a row of m.
func (m *Matrix) Col(dst []float64, j int) {
	if len(dst) != m.rows || uint(j) >= uint(m.cols) {
		panic(m.badColumn(j, len(dst)))
	}
	if i, _, ok := m.crossing(dst, j); ok {
		m.colIntoRow(dst, i, j)
		return
	}
	data, stride, i := m.data, m.stride, 0
	for ; i < len(dst)-3; i += 4 {
		d := dst[i : i+4 : i+4]
		d[0], d[1], d[2], d[3] = data[j], data[j+stride], data[j+2*stride], data[j+3*stride]
		j += 4 * stride
	}
	for ; i < len(dst); i++ {
		dst[i] = data[j]
		j += stride
	}
}

// SetCol copies src, which may be a row of m, into column j.
func (m *Matrix) SetCol(j int, src []float64) {
	if len(src) != m.rows || uint(j) >= uint(m.cols) {
		panic(m.badColumn(j, len(src)))
	}
	data, stride, at := m.data, m.stride, j
	_, k, crosses := m.crossing(src, j)
	var shared float64
	if crosses {
		shared = src[k]
	}
	for _, v := range src {
		data[at] = v
		at += stride
	}
	if crosses {
		data[k*stride+j] = shared
	}
}

// crossing reports whether x lies in a row of m and crosses column j. If so, x[k]
// is the entry in row i.
func (m *Matrix) crossing(x []float64, j int) (i, k int, ok bool) {
	at := (uintptr(unsafe.Pointer(unsafe.SliceData(x))) - uintptr(unsafe.Pointer(unsafe.SliceData(m.data)))) / 8
	if at >= uintptr(len(m.data)) {
		return 0, 0, false
	}
	k = j - int(at)%m.stride
	return int(at) / m.stride, k, uint(k) < uint(len(x))
}

// colIntoRow is Col for a dst that crosses the column in the given row.
func (m *Matrix) colIntoRow(dst []float64, row, j int) {
	shared := m.At(row, j)
	for i := range dst {
		dst[i] = m.At(i, j)
	}
	dst[row] = shared
}

func (m *Matrix) badColumn(j, length int) string {
	return fmt.Sprintf("la: a %d×%d matrix has no column %d of length %d", m.rows, m.cols, j, length)
}

// Resize changes the shape, within the one that m was made with. The leading
// block keeps its entries, and new entries are zero. Growing takes constant
// time, and shrinking clears the entries that leave.
func (m *Matrix) Resize(rows, cols int) {
	if uint(rows) > uint(m.maxRows) || uint(cols) > uint(m.maxCols) {
		panic(fmt.Sprintf("la: a matrix made as %d×%d cannot become %d×%d", m.maxRows, m.maxCols, rows, cols))
	}
	for i := rows; i < m.rows; i++ {
		zero(m.Row(i))
	}
	if cols < m.cols {
		for i := range min(rows, m.rows) {
			zero(m.Row(i)[cols:])
		}
	}
	m.rows, m.cols, m.data = rows, cols, m.data[:rows*m.stride]
}

// compact reports whether only padding lies between the rows.
func (m *Matrix) compact() bool { return m.stride-m.cols < line }

// Zero sets m = 0.
func (m *Matrix) Zero() {
	if m.compact() {
		zero(m.data)
		return
	}
	for i := range m.rows {
		zero(m.Row(i))
	}
}

// SetIdentity sets m = I.
func (m *Matrix) SetIdentity() {
	m.Zero()
	for i := range min(m.rows, m.cols) {
		m.data[i*m.stride+i] = 1
	}
}

// Copy sets m = a.
func (m *Matrix) Copy(a *Matrix) { asm.Path().Copy(m.operand(), a.operand()) }

// Transpose sets m = aᵀ. A square matrix may be transposed in place.
func (m *Matrix) Transpose(a *Matrix) { asm.Path().Transpose(m.operand(), a.operand()) }

// Scale sets m = αm.
func (m *Matrix) Scale(alpha float64) {
	// Any other factor would change the zeros of the padding.
	if m.compact() && alpha > 0 && alpha <= math.MaxFloat64 {
		Scale(m.data, alpha, m.data)
		return
	}
	for i := range m.rows {
		Scale(m.Row(i), alpha, m.Row(i))
	}
}
