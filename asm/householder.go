package asm

// SubtractPivot is the pass over memory of one step of a Householder QR, for a matrix whose
// columns are the rows of m. It ends one reflection and begins the next. With all rows cut to
// their entries from the given one on, and v = row order[0], it sets for each later i of order
//
//	row i ← row i − weights[i]·v,   dots[i] = row i · row order[1].
//
// The rows in order are distinct and finite, and their padding is zero. Weights and dots have
// an entry for each row of m, and dots shares no memory with weights, nor either with m.
func (k Kernels) SubtractPivot(m *Matrix, order []int, from int, weights, dots []float64) {
	if !m.valid() || len(weights) != m.Rows || len(dots) != m.Rows || uint(from) > uint(m.Cols) || !m.hasRows(order) {
		panic(misfit("SubtractPivot", m, len(order), from, len(weights), len(dots)))
	}
	if overlap(dots, weights) || m.overwrites(dots) || m.overwrites(weights) {
		panic(shared("SubtractPivot", "the operands share memory, and must not"))
	}
	if len(order) < 2 {
		return
	}
	if k.wide() && from < m.Cols && int64(len(order))*int64(m.Cols) <= piece {
		subtractPivotSIMD(k.isa, first(m.Data), m.Stride, from, m.Cols, &order[0], len(order), first(weights), first(dots))
		return
	}
	v, next := m.row(order[0])[from:], m.row(order[1])[from:]
	for _, i := range order[1:] {
		row := m.row(i)[from:]
		k.AddScaled(row, -weights[i], v)
		dots[i] = k.Dot(row, next)
	}
}

// hasRows reports whether all the indices are those of rows of m.
func (m *Matrix) hasRows(indices []int) bool {
	for _, i := range indices {
		if uint(i) >= uint(m.Rows) {
			return false
		}
	}
	return true
}
