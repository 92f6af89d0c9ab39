package asm

import (
	"fmt"
	"unsafe"
)

// line is the number of float64 values in a 64-byte cache line.
const line = 8

// Matrix describes a row-major matrix: entry (i, j) is Data[i*Stride+j].
// Stride is a multiple of 8 and at least Cols, and Data holds Rows*Stride
// values or more. Rows and Stride are below 2³¹. Kernels are fastest when Data
// starts on a 64-byte boundary.
//
// The values from the end of a row to the next multiple of 8 are its padding.
// No result depends on them. A kernel that writes a matrix leaves each of them
// as it was or sets it to zero, and touches nothing beyond them. Five kernels are
// exceptions, and ask for zeros there: [Kernels.LDL], [Kernels.UpperFromLDL] and
// [Kernels.Rotate] compute on the padding of what they read as on further columns,
// though no entry depends on it, the result of [Kernels.SolveLDL] does depend on
// the padding that LDL leaves, and [Kernels.SubtractPivot] sums over it.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// valid reports whether m keeps the rules of its type.
func (m *Matrix) valid() bool {
	rows, stride := uint64(m.Rows), uint64(m.Stride)
	return (rows|stride)>>31|stride%line == 0 && uint64(m.Cols) <= stride && rows*stride <= uint64(len(m.Data))
}

// is reports whether m is a valid matrix of the given shape.
func (m *Matrix) is(rows, cols int) bool { return m.Rows == rows && m.Cols == cols && m.valid() }

func (m *Matrix) empty() bool { return m.Rows == 0 || m.Cols == 0 }

func (m *Matrix) row(i int) []float64 { return m.Data[i*m.Stride:][:m.Cols] }

// first returns the address of x[0], without a check that there is one.
func first(x []float64) *float64 { return unsafe.SliceData(x) }

// misfit returns the panic message for operands whose shapes do not agree.
func misfit(kernel string, m *Matrix, lengths ...int) string {
	return fmt.Sprintf("asm: %s: %s does not fit vectors of lengths %s", kernel, m.describe(), list(lengths))
}

// misfitMatrices is misfit for operands that are all matrices.
func misfitMatrices(kernel string, m *Matrix, operands ...*Matrix) string {
	text := "asm: " + kernel + ": " + m.describe() + " does not fit"
	for i, a := range operands {
		if i > 0 {
			text += " and"
		}
		text += " " + a.describe()
	}
	return text
}

func (m *Matrix) describe() string {
	if m.valid() {
		return fmt.Sprintf("a %d×%d matrix", m.Rows, m.Cols)
	}
	return fmt.Sprintf("an invalid %d×%d matrix (stride %d, %d values)", m.Rows, m.Cols, m.Stride, len(m.Data))
}

// list formats a copy of values, so that the caller's stay on its stack.
func list(values []int) string { return fmt.Sprint(append([]int(nil), values...)) }
