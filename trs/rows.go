package trs

import (
	"math"

	"github.com/matro-go/matro/la"
)

// Rows is the constraints Lower ≤ Normals·y ≤ Upper. ±Inf leaves a side open, and equal
// ends make an equality. Rows may be zero, repeated or dependent.
type Rows struct {
	Normals      *la.Matrix
	Lower, Upper []float64
}

// end returns the end of row i on the side that has the given sign.
func (r Rows) end(i int, side float64) float64 {
	if side < 0 {
		return r.Lower[i]
	}
	return r.Upper[i]
}

// workingSet is independent rows that are held at one of their ends. Their outward normals
// are the rows of TQ, for a lower triangular T and the face's orthonormal normals Q.
type workingSet struct {
	face
	triangle la.Matrix
	rows     []int
	// sides has, for every row, −1 or +1 if it is held at its lower or upper end.
	sides []float64
	// parts is the last normal split, by its products with Q.
	parts []float64
}

func (w *workingSet) empty() {
	w.clear()
	clear(w.sides)
	w.rows = w.rows[:0]
}

// split leaves in v the part of side·normal that lies in the face, and returns its length.
// That of the whole normal is given.
func (w *workingSet) split(normal []float64, side, length float64) (rest float64) {
	la.Scale(w.v, side, normal)
	k := len(w.rows)
	if k == 0 {
		return length
	}
	w.project(w.v)
	copy(w.parts, w.weights[:k])
	if k == len(w.v) {
		return 0
	}
	if rest = la.Norm(w.v); rest > length/4 {
		return rest
	}
	w.project(w.v) // once more, for the orthogonality that cancellation costs
	for j, weight := range w.weights[:k] {
		w.parts[j] += weight
	}
	return la.Norm(w.v)
}

// add holds the row that has just been split.
func (w *workingSet) add(row int, side, rest float64) {
	k := len(w.rows)
	w.normals.Resize(k+1, len(w.v))
	la.Scale(w.normals.Row(k), 1/rest, w.v)
	w.parts[k] = rest
	copy(w.triangle.Row(k), w.parts[:k+1])
	w.rows, w.sides[row] = append(w.rows, row), side
}

// drop lets go of the row in place k, and restores the triangle by rotations.
func (w *workingSet) drop(k int) {
	last := len(w.rows) - 1
	w.sides[w.rows[k]] = 0
	for j := k; j < last; j++ {
		w.rows[j] = w.rows[j+1]
		copy(w.triangle.Row(j), w.triangle.Row(j + 1)[:j+2])
	}
	for j := k; j < last; j++ {
		c, s := w.triangle.At(j, j), w.triangle.At(j, j+1)
		length := math.Hypot(c, s)
		c, s = c/length, s/length
		for i := j; i < last; i++ {
			t := w.triangle.Row(i)[j : j+2]
			t[0], t[1] = c*t[0]+s*t[1], c*t[1]-s*t[0]
		}
		p, q := w.normals.Row(j), w.normals.Row(j+1)
		for i, v := range p {
			p[i], q[i] = c*v+s*q[i], c*q[i]-s*v
		}
	}
	w.rows = w.rows[:last]
	w.normals.Resize(last, len(w.v))
}

// combination turns a vector's products with Q into its weights on the held normals.
func (w *workingSet) combination(x []float64) {
	for j := len(x) - 1; j >= 0; j-- {
		t := w.triangle.Row(j)[:j+1]
		weight := x[j] / t[j]
		x[j] = weight
		for i, v := range t[:j] {
			x[i] -= weight * v
		}
	}
}

// land moves y the shortest way onto the held ends, given the rows' values there.
func (w *workingSet) land(y, values []float64, r Rows) {
	x := w.weights[:len(w.rows)]
	for j, i := range w.rows {
		t, miss := w.triangle.Row(j), w.sides[i]*(r.end(i, w.sides[i])-values[i])
		for l, v := range x[:j] {
			miss -= t[l] * v
		}
		x[j] = miss / t[j]
	}
	w.normals.MulTransVec(w.across, x)
	la.AddScaled(y, 1, w.across)
}
