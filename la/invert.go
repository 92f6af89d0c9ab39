package la

import (
	"fmt"
	"math"
	"slices"

	"github.com/matro-go/matro/asm"
)

// The orders and widths at which Invert changes its method (empirical).
const (
	// plainOrder is the largest order that is eliminated without blocks.
	plainOrder = 64
	// middleOrder is the largest order that gets the smaller scratch for blocks.
	middleOrder = 256
	// leafWidth is the most columns of a block that is not divided further.
	leafWidth = 16
	// A block is about 1/blocks of the columns, and at most tileCols of them.
	blocks = 8
	// A product is added to the matrix in tiles of at most tileRows×tileCols.
	tileRows, tileCols = 32, 96
)

// Invert sets m = m⁻¹, by Gauss–Jordan elimination with partial pivoting. It
// panics unless m is square, of order at most 8192, and does not allocate.
//
// It fails with [ErrNotFinite] for such an entry or an overflow, or with
// [ErrSingular] if a pivot is zero or subnormal, and the entries of m are then
// unspecified. As with [LU], a matrix that is singular only up to rounding may
// pass. The inverse is as accurate as LU's, but for an ill-conditioned A the
// residual that stays small is A⁻¹A − I, where LU's is AA⁻¹ − I.
func (m *Matrix) Invert() error {
	n := m.rows
	checkOrder(m, n)
	switch {
	case n == 1:
		p := m.data[0]
		if !isPivot(p) {
			return m.failure()
		}
		m.data[0] = 1 / p
		return nil
	case n == 2 && m.invertByDeterminant():
		return nil
	case n == 3 && m.invertThree():
		return nil
	case n == 4 && m.invertFour():
		return nil
	case n <= line:
		return m.invertLines()
	case n <= plainOrder:
		return m.invertPlain()
	case n <= middleOrder:
		return m.invertMiddle()
	case n <= maxOrder:
		return m.invertLarge(nil)
	}
	panic(fmt.Sprintf("la: the order is %d, and must be from 0 to %d", n, maxOrder))
}

// isPivot reports whether p is finite, and neither zero nor subnormal.
func isPivot(p float64) bool {
	const least, infinity = 1 << 53, 0x7ff << 53
	return math.Float64bits(p)<<1-least < infinity-least
}

// failure returns the error for an elimination that found no pivot. No step
// removes the last value that is not finite.
func (m *Matrix) failure() error {
	if m.finite() {
		return ErrSingular
	}
	return ErrNotFinite
}

// finite reports whether every entry is finite.
func (m *Matrix) finite() bool {
	for i := range m.rows {
		if !isFinite(maxAbs(m.Row(i))) {
			return false
		}
	}
	return true
}

// These three differ in the scratch that they clear, and in the stack that they need.

//go:noinline
func (m *Matrix) invertPlain() error {
	var (
		u, v, scales [plainOrder]float64
		from         [plainOrder]uint16
	)
	n := m.rows
	e := inversion{m: m, u: u[:n], v: v[:n], scales: scales[:n], from: from[:n]}
	return e.run()
}

//go:noinline
func (m *Matrix) invertMiddle() error {
	var (
		u, v, scales [middleOrder]float64
		from         [middleOrder]uint16
	)
	n := m.rows
	e := inversion{m: m, u: u[:n], v: v[:n], scales: scales[:n], from: from[:n]}
	return e.runInBlocks()
}

//go:noinline
func (m *Matrix) invertLarge(poll Poll) error {
	var (
		u, v, scales [maxOrder]float64
		from         [maxOrder]uint16
	)
	n := m.rows
	e := inversion{m: m, u: u[:n], v: v[:n], scales: scales[:n], from: from[:n], poll: poll}
	return e.runInBlocks()
}

// An inversion is a Gauss–Jordan elimination in place. Step k clears column k
// outside the pivot, and keeps there column k of the transformation G, so that in
// the end GPA is the diagonal of pivots. Rows are divided by their pivots only
// then, so no multiplier depends on the scale of a column.
//
// A block of columns keeps its steps' bare multipliers until it has been applied to
// all the others, and only then becomes part of G. Applying G instead would multiply
// by the inverse of a diagonal block, which loses digits when the scales of the rows
// dictate the pivots.
type inversion struct {
	m      *Matrix
	u, v   []float64 // scratch for a column and a row
	scales []float64 // the reciprocals of the pivots
	from   []uint16  // row k of PA is row from[k] of A

	// Scratch for the pivots' rows and for a product, or nil to work without blocks.
	pivots, tile []float64
	poll         Poll
}

func (e *inversion) runInBlocks() error {
	var (
		pivots [tileCols*tileCols + line]float64
		tile   [tileRows*tileCols + line]float64
	)
	blocked := *e
	blocked.pivots, blocked.tile = pivots[toBoundary(pivots[:]):], tile[toBoundary(tile[:]):]
	return blocked.run()
}

func (e *inversion) run() error {
	for i := range e.from {
		e.from[i] = uint16(i)
	}
	if !e.eliminate() {
		return e.m.failure()
	}
	// A⁻¹ is G with its rows scaled, times P.
	m, from, v := e.m, e.from, e.v[:len(e.from)]
	for i, scale := range e.scales {
		row := m.Row(i)
		copy(v, row)
		for j, at := range from {
			row[at] = scale * v[j]
		}
	}
	// The sum of squares is the quicker test, but it can overflow.
	if isFinite(Dot(m.data, m.data)) || m.finite() {
		return nil
	}
	return ErrNotFinite
}

// eliminate turns the matrix into G, and reports whether every step had a pivot.
func (e *inversion) eliminate() bool {
	n := len(e.u)
	if e.tile == nil {
		return e.steps(0, n)
	}
	width := min((n/blocks+leafWidth-1)/leafWidth*leafWidth, tileCols)
	for first := 0; first < n; first += width {
		e.poll.Check()
		end := min(first+width, n)
		if !e.findMultipliers(first, end) {
			return false
		}
		e.apply(first, end, 0, first)
		e.apply(first, end, end, n)
		e.apply(first, end, first, end)
	}
	return true
}

// findMultipliers is steps for a block of any width.
func (e *inversion) findMultipliers(left, right int) bool {
	if right-left <= leafWidth {
		return e.steps(left, right)
	}
	middle := left + (right-left+leafWidth)/(2*leafWidth)*leafWidth
	if !e.findMultipliers(left, middle) {
		return false
	}
	e.apply(left, middle, middle, right)
	return e.findMultipliers(middle, right)
}

// steps takes the steps from left to right−1 within those columns, though it
// exchanges whole rows. It reports whether every step had a pivot.
func (e *inversion) steps(left, right int) bool {
	m, u, v, n := e.m, e.u, e.v[left:right], len(e.u)
	most := m.blockRows(left)
	upper, last := m.block(0, most, left, right), m.block(n-1, n, left, right)
	for k := left; k < right; k++ {
		column := m.data[k:]
		best := pivotRow(u, column, m.stride, k)
		p := u[best]
		if !isPivot(p) {
			return false
		}
		if row := m.Row(best); best == k {
			copy(v, row[left:])
		} else {
			copy(e.v, row)
			copy(row, m.Row(k))
			copy(m.Row(k), e.v)
			u[best], e.from[k], e.from[best] = u[k], e.from[best], e.from[k]
		}
		if e.tile != nil {
			if e.repeats(k, p) {
				return false
			}
			clear(v[:k-left]) // the multipliers stay bare
		}
		e.scales[k] = 1 / p
		factor := -e.scales[k]
		if p*factor != -1 {
			// Division makes a repeated row cancel exactly, as it does in LU.
			for i := range u {
				u[i] /= p
			}
			factor = -1
		}
		u[k] = 0
		asm.Path().AddOuter(&upper, factor, u[:most], v)
		if most < n {
			asm.Path().AddOuter(&last, factor, u[most:], v)
		}
		setColumn(column, m.stride, factor, u)
		column[k*m.stride] = 1
	}
	return true
}

// repeats reports whether a later row equals row k, whose pivot is p. In blocks,
// rounding would keep the two from cancelling.
func (e *inversion) repeats(k int, p float64) bool {
	row, below := e.m.Row(k), e.u[k+1:]
	for i, x := range below {
		if x == p {
			if other := e.m.Row(k + 1 + i); slices.Equal(other[k:], row[k:]) && slices.Equal(other[:k], row[:k]) {
				return true
			}
		}
	}
	return false
}

// setColumn sets a column to factor·u. Inlined, its loop would run out of registers.
//
//go:noinline
func setColumn(column []float64, stride int, factor float64, u []float64) {
	at := 0
	for _, x := range u {
		column[at] = factor * x
		at += stride
	}
}

// pivotRow copies a column into u, and returns the index of its largest entry from
// k on. A NaN is the largest of all. Inlined, its choice would become a branch.
//
//go:noinline
func pivotRow(u, column []float64, stride, k int) (best int) {
	at := 0
	for i := range u[:k] {
		u[i] = column[at]
		at += stride
	}
	best = k
	var size uint64
	for i := k; i < len(u); i++ {
		u[i] = column[at]
		if v := math.Float64bits(column[at]) << 1; v > size {
			best, size = i, v
		}
		at += stride
	}
	return best
}

// apply takes the steps from first to end−1, whose multipliers are known, in the
// columns from left to right−1. If those are the steps' own, it takes them in the
// columns of the identity instead, which gives G's.
func (e *inversion) apply(first, end, left, right int) {
	m, k, own := e.m, asm.Path(), left == first
	for ; left < right; left += tileCols {
		cols := min(right-left, tileCols)
		stride, sum := padded(cols), e.tile[:cols]
		part := func(i int) []float64 { return m.data[i*m.stride+left:][:cols] }
		pivots := func(top, bottom int) asm.Matrix {
			return asm.Matrix{Rows: bottom - top, Cols: cols, Stride: stride, Data: e.pivots[(top-first)*stride : (bottom-first)*stride]}
		}

		// Each pivot's row as its step finds it. The multipliers have ones on their diagonal.
		for i := first; i < end; i++ {
			row, earlier := e.pivots[(i-first)*stride:][:cols], pivots(first, i)
			k.MulTransVec(&earlier, row, m.Row(i)[first:i])
			if own {
				row[i-first] = 1
			} else {
				AddScaled(row, 1, part(i))
			}
		}
		// The later steps change it further.
		for i := first; i < end; i++ {
			later := pivots(i, end)
			k.MulTransVec(&later, sum, m.Row(i)[i:end])
			copy(part(i), sum)
		}
		// Every other row takes all the steps.
		all := pivots(first, end)
		for _, span := range [...][2]int{{0, first}, {end, m.rows}} {
			for top, rows := span[0], 0; top < span[1]; top += rows {
				rows = max(min(min(span[1], m.blockRows(first))-top, tileRows), 1)
				multipliers, tile := m.block(top, top+rows, first, end), asm.Matrix{Rows: rows, Cols: cols, Stride: stride, Data: e.tile}
				k.Mul(&tile, &multipliers, &all)
				for i := range rows {
					if row := e.tile[i*stride:][:cols]; own {
						copy(part(top+i), row)
					} else {
						AddScaled(part(top+i), 1, row)
					}
				}
			}
		}
	}
}

// blockRows returns the number of rows that a block from the given column may take
// in. The kernels want a whole stride for each, which the last row then lacks.
func (m *Matrix) blockRows(left int) int { return m.rows - min(left, 1) }

// block returns the rows from top to bottom−1 of the columns from left to right−1.
// Left is a multiple of 8, and a row beyond blockRows goes alone.
func (m *Matrix) block(top, bottom, left, right int) asm.Matrix {
	rows, stride := bottom-top, m.stride
	if rows == 1 {
		stride = padded(right - left)
	}
	return asm.Matrix{Rows: rows, Cols: right - left, Stride: stride, Data: m.data[top*m.stride+left:][:rows*stride]}
}
