package asm

// The runtime cannot preempt assembly, and every other goroutine waits for it
// whenever the world is stopped. These limits keep one call to about 0.1 ms on
// a fast core, and within a millisecond on a slow one (empirical).
const (
	// piece is the most values of a matrix that one call passes over.
	piece = 1 << 19
	// side is the most rows or columns in a tile of a larger matrix.
	side = 1 << 12
	// vectorPiece is the most values of a vector that one call passes over.
	vectorPiece = piece / 4
	// squareSide is the side of a tile for the kernels that walk down columns,
	// which is slower for each value than walking along rows.
	squareSide = 256
	// A tile of a matrix product has at most mulRows×mulCols entries, and a
	// call adds depth terms to each. The columns fill the panels of every path.
	mulRows, mulCols = 128, 192
	// wholeLDL is the largest order that one call factorizes, or forms the factor of.
	wholeLDL = 256
)

// preemptionPoint lets the runtime stop the goroutine, which it does in the
// stack check at the start of a function. A small function that calls no other
// has no such check.
//
//go:noinline
func preemptionPoint() { nothing() }

//go:noinline
func nothing() {}

// A tile is a block of a matrix.
type tile struct{ top, left, rows, cols int }

// block returns a tile of m. Its Data may end before its last stride does, so
// it is for functions that check nothing.
func (m *Matrix) block(t tile) Matrix {
	return Matrix{t.rows, t.cols, m.Stride, m.Data[t.top*m.Stride+t.left:]}
}

// A tiling steps through the tiles that cover a matrix, in the order of reading.
type tiling struct {
	tile
	allRows, allCols int
	height, width    int
}

// cut returns the tiling of a rows×cols matrix by tiles of at most height×width.
// The width is a multiple of 8 or covers a row, so that only the last tile of a
// row has padding.
func cut(rows, cols, height, width int) tiling {
	return tiling{allRows: rows, allCols: cols, height: height, width: width}
}

// next moves to the next tile, if there is one. It is a preemption point.
func (t *tiling) next() bool {
	preemptionPoint()
	if t.left += t.cols; t.left == t.allCols {
		t.top, t.left = t.top+t.rows, 0
	}
	t.rows, t.cols = min(t.height, t.allRows-t.top), min(t.width, t.allCols-t.left)
	return t.rows > 0 && t.cols > 0
}

// passTiling returns the tiling for a pass over a rows×cols matrix. Tiles are as
// wide as they may be, because long rows stream best.
func passTiling(rows, cols int) tiling {
	width := min(max(paddedOrder(cols), line), side)
	return cut(rows, cols, min(piece/width, side), width)
}

func vectorTiling(n int) tiling { return cut(1, n, 1, vectorPiece) }

// panelTiling returns the tiling of a panel of LDLᵀ of order n, from its diagonal
// on. Each column reads all the rows above the panel's top, a line at a time.
func panelTiling(top, n int) tiling {
	return cut(1, n-top, 1, max(piece/4/(top+line)&^(line-1), line))
}

// large reports whether a pass over m may be too long for one call.
func (m *Matrix) large() bool { return len(m.Data) > piece }
