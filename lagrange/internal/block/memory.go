package block

import (
	"strings"
	"unsafe"

	"github.com/matro-go/matro/asm"
	"github.com/matro-go/matro/la"
)

// layout is that of an [la.Matrix].
type layout struct {
	asm.Matrix
	maxRows, maxCols int
}

// Uncleared returns a matrix that holds anything, even in its padding, until [Clear].
//
// make clears reused memory in one call, which for a gigabyte can take seconds. A
// strings.Builder is the one way to memory that Go has not cleared; its string is never used.
func Uncleared(rows, cols int) *la.Matrix {
	const word = 8
	stride := (cols + Line - 1) / Line * Line
	var room strings.Builder
	room.Grow((rows*stride + Line + 1) * word)
	room.WriteByte(0)
	start := unsafe.Pointer(unsafe.StringData(room.String()))
	data := unsafe.Slice((*float64)(unsafe.Add(start, -uintptr(start)%(Line*word))), rows*stride)
	return (*la.Matrix)(unsafe.Pointer(&layout{asm.Matrix{Rows: rows, Cols: cols, Stride: stride, Data: data}, rows, cols}))
}

// Clear zeroes m and its padding, and polls before each row.
func Clear(p la.Poll, m *la.Matrix) {
	b := Of(m).m
	for i := range b.Rows {
		p.Check()
		clear(b.Data[i*b.Stride:][:b.Stride])
	}
}
