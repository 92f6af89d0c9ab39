package la

import "fmt"

// An Arena makes zeroed vectors and matrices from one allocation, where making each
// on its own would take longer than the work that they are for. One that is kept
// keeps all that memory. The zero Arena is empty.
type Arena struct{ free []float64 }

// NewArena returns room for so many rows of the given length. A vector takes a row, and
// a shorter row less.
func NewArena(rows, cols int) Arena {
	checkShape(rows, cols)
	return Arena{NewVector(rows * padded(cols))}
}

// Fits reports whether so many rows of the given length are left.
func (a *Arena) Fits(rows, cols int) bool {
	checkShape(rows, cols)
	return rows*padded(cols) <= len(a.free)
}

// Vector is [NewVector] from the arena. It allocates if there is no room.
func (a *Arena) Vector(n int) []float64 {
	if n < 0 || n > len(a.free) {
		return NewVector(n)
	}
	return a.take(padded(n))[:n:n]
}

// Matrix is [NewMatrix] from the arena, as a value that a struct can hold. It allocates if there is no room.
func (a *Arena) Matrix(rows, cols int) Matrix {
	checkShape(rows, cols)
	stride := padded(cols)
	return Matrix{rows, cols, stride, a.Vector(rows * stride), rows, cols}
}

// take returns the next values, which are whole cache lines.
func (a *Arena) take(size int) []float64 {
	piece := a.free[:size:size]
	a.free = a.free[size:]
	return piece
}

// newWorkspace is NewArena for a factorization of order n.
func newWorkspace(rows, n int) Arena {
	if n < 0 || n > maxOrder {
		panic(fmt.Sprintf("la: the order is %d, and must be from 0 to %d", n, maxOrder))
	}
	return NewArena(rows, n)
}
