// Package block multiplies blocks of large matrices, a tile at a time, and polls
// before each.
package block

import (
	"unsafe"

	"github.com/matro-go/matro/asm"
	"github.com/matro-go/matro/la"
)

// Line is the multiple of columns at which a destination starts, and at which it
// ends unless the columns up to the next may be cleared.
const Line = 8

// A turn adds up to turnTerms terms to a tile of tileRows×tileCols entries, depth
// of them at a time. The depth is that of the kernels, so sums round as la's do.
const tileRows, tileCols, turnTerms, depth = 512, 96, 1024, 128

// Block is a part of a matrix, or the transpose of one.
type Block struct {
	m          asm.Matrix
	transposed bool
}

// Of returns all of m, which starts with the fields of an [asm.Matrix].
func Of(m *la.Matrix) Block { return Block{m: *(*asm.Matrix)(unsafe.Pointer(m))} }

// T returns the transpose of b.
func (b Block) T() Block { return Block{b.m, !b.transposed} }

func (b Block) shape() (rows, cols int) {
	if b.transposed {
		return b.m.Cols, b.m.Rows
	}
	return b.m.Rows, b.m.Cols
}

// Rows returns the rows from ≤ i < to of b.
func (b Block) Rows(from, to int) Block {
	if rows, _ := b.shape(); from < 0 || from > to || to > rows {
		panic("block: the part is outside the matrix")
	}
	if b.transposed {
		b.m.Cols = to - from
	} else {
		b.m.Rows, from = to-from, from*b.m.Stride
	}
	b.m.Data = b.m.Data[min(from, len(b.m.Data)):]
	return b
}

// Cols returns the columns from ≤ j < to of b.
func (b Block) Cols(from, to int) Block { return b.T().Rows(from, to).T() }

func (b Block) row(i int) []float64 { return b.m.Data[i*b.m.Stride:][:b.m.Cols] }

// Set sets m = ab, where m is not transposed and shares no memory with a or b.
func Set(p la.Poll, m, a, b Block) { multiply(p, m, a, b, false) }

// Add is [Set] for m += ab.
func Add(p la.Poll, m, a, b Block) { multiply(p, m, a, b, true) }

func multiply(p la.Poll, m, a, b Block, add bool) {
	rows, terms := a.shape()
	height, cols := b.shape()
	if m.transposed || m.m.Rows != rows || m.m.Cols != cols || height != terms {
		panic("block: the shapes of a product do not agree")
	}
	across, passes := (cols+tileCols-1)/tileCols, max(1, (terms+turnTerms-1)/turnTerms)
	for turn := range (rows + tileRows - 1) / tileRows * passes * across {
		p.Check()
		top, from, left := turn/across/passes*tileRows, turn/across%passes*turnTerms, turn%across*tileCols
		bottom, to, right := min(top+tileRows, rows), min(from+turnTerms, terms), min(left+tileCols, cols)
		tile := m.Rows(top, bottom).Cols(left, right)
		if from == 0 && !add {
			for i := range bottom - top {
				clear(tile.row(i))
			}
		}
		tile.add(a.Rows(top, bottom).Cols(from, to), b.Rows(from, to).Cols(left, right))
	}
}

// add sets the tile m += ab, through copies of b whose rows are adjacent and aligned.
func (m Block) add(a, b Block) {
	var room [depth*tileCols + Line]float64
	panel := Block{m: asm.Matrix{Cols: m.m.Cols, Stride: tileCols, Data: room[-uintptr(unsafe.Pointer(&room))/8%Line:]}}
	terms, _ := b.shape()
	for from := 0; from < terms; from += depth {
		to := min(from+depth, terms)
		panel.m.Rows = to - from
		panel.fill(b.Rows(from, to))
		if part := a.Cols(from, to); part.transposed {
			asm.Path().AddMulTrans(&m.m, &part.m, &panel.m)
		} else {
			asm.Path().AddMul(&m.m, &part.m, &panel.m)
		}
	}
}

// fill sets m = b.
func (m Block) fill(b Block) {
	for i := range b.m.Rows {
		if !b.transposed {
			copy(m.row(i), b.row(i))
			continue
		}
		for j, v := range b.row(i) {
			m.m.Data[j*m.m.Stride+i] = v
		}
	}
}
