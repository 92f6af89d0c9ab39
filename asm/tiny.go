package asm

// Square matrices of order 2 to 4 whose rows are one line apart, so that entry
// (i, j) is at 8i+j. Straight-line Go serves these on every path: their
// operands come from scalar stores, which a vector load would have to wait for.
// The conversion from Data checks its length.
type (
	tiny2 [2 * line]float64
	tiny3 [3 * line]float64
	tiny4 [4 * line]float64
)

// isTiny reports whether m is n×n with rows one line apart.
func (m *Matrix) isTiny(n int) bool { return m.Rows == n && m.Cols == n && m.Stride == line }

// combine returns the sum of a's rows with the given weights.
func (a *tiny2) combine(w0, w1 float64) (_, _ float64) {
	return w0*a[0] + w1*a[8], w0*a[1] + w1*a[9]
}

// combine returns the sum of a's rows with the given weights.
func (a *tiny3) combine(w0, w1, w2 float64) (_, _, _ float64) {
	return w0*a[0] + w1*a[8] + w2*a[16], w0*a[1] + w1*a[9] + w2*a[17], w0*a[2] + w1*a[10] + w2*a[18]
}
