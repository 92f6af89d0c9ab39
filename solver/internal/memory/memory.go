// Package memory gives the parts of a run their vectors and matrices from a few shared blocks.
// A small run has a hundred of them, and allocating each would take a third of its time.
package memory

import "github.com/matro-go/matro/la"

// These sizes are measured.
const (
	line = 8 // values in a cache line
	// A block has so many lines, and gives pieces of up to a third as many.
	blockLines = 32
	// So many matrices, indices and flags are allocated at a time.
	matrixCount, indexCount, flagCount = 6, 24, 32
	// Vectors from this length on start on cache lines, where the kernels read them fastest.
	leastAligned = 16
)

// Arena is those blocks. The zero Arena is ready, and a nil one allocates each piece.
type Arena struct {
	block    la.Arena
	matrices []la.Matrix
	indices  []int
	flags    []bool
}

// shares reports whether so many rows are to come from the block, and makes sure that it has room.
func (a *Arena) shares(rows, cols int) bool {
	switch {
	case a == nil:
		return false
	case a.block.Fits(rows, cols):
		return true
	case rows*((cols+line-1)/line) > blockLines/3:
		return false
	}
	a.block = la.NewArena(blockLines, line)
	return true
}

// Vector is [la.NewVector].
func (a *Arena) Vector(n int) []float64 {
	if a.shares(1, n) {
		return a.block.Vector(n)
	}
	return la.NewVector(n)
}

// Carve gives each vector n zeros.
func (a *Arena) Carve(n int, vectors ...*[]float64) {
	stride := n
	if n >= leastAligned {
		stride = (n + line - 1) &^ (line - 1)
	}
	memory := a.Vector(stride * len(vectors))
	for _, v := range vectors {
		*v, memory = memory[:n:n], memory[stride:]
	}
}

// Matrix is [la.NewMatrix]. A large one stands alone, so that a result does not keep it alive.
func (a *Arena) Matrix(rows, cols int) *la.Matrix {
	if !a.shares(rows, cols) {
		return la.NewMatrix(rows, cols)
	}
	m := &take(&a.matrices, 1, matrixCount)[0]
	*m = a.block.Matrix(rows, cols)
	return m
}

// Indices returns n zeros.
func (a *Arena) Indices(n int) []int {
	if a == nil {
		return make([]int, n)
	}
	return take(&a.indices, n, indexCount)
}

// Flags returns n that are false.
func (a *Arena) Flags(n int) []bool {
	if a == nil {
		return make([]bool, n)
	}
	return take(&a.flags, n, flagCount)
}

// take returns the next n of free, which it refills with at least count.
func take[T la.Matrix | int | bool](free *[]T, n, count int) []T {
	if n > len(*free) {
		*free = make([]T, max(n, count))
	}
	piece := (*free)[:n:n]
	*free = (*free)[n:]
	return piece
}

// Carve is [Arena.Carve] from an allocation of its own, for a part whose work dwarfs that.
func Carve(n int, vectors ...*[]float64) { (*Arena)(nil).Carve(n, vectors...) }
