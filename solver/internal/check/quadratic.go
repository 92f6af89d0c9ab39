package check

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/memory"
)

// mostPaired is the most axes whose couplings are measured pair by pair. Empirical.
const mostPaired = 24

// quadratic is the measured Hessian on some of the axes.
type quadratic struct {
	// axes lists those, and late marks the ones that are eliminated last.
	axes    []int
	late    []bool
	hessian *la.Matrix
	factor  factor
	// whole reports that every coupling is known as well as the curvatures are. If not, off is
	// about the Hessian's error, as a share.
	whole bool
	off   float64
	// unverified reports couplings that are Gauss and Newton's, and have yet to be sampled.
	unverified bool
	// So many samples have deviated by worst at the most.
	samples int
	worst   float64
	krylov  krylov

	// These, and the matrices above, are made when first needed.
	eigen  *la.Eigen
	padded *la.Matrix
	memory *memory.Arena
}

func newQuadratic(axes int, fit bool, mem *memory.Arena) quadratic {
	size := axes
	if !fit {
		size = min(axes, mostPaired)
	}
	return quadratic{axes: mem.Indices(size)[:0], krylov: newKrylov(axes), memory: mem}
}

func (q *quadratic) reserveMatrices() {
	if size := cap(q.axes); q.hessian == nil {
		q.hessian, q.late = q.memory.Matrix(size, size), q.memory.Flags(size)
		q.factor = factor{matrix: q.memory.Matrix(size, size), order: q.memory.Indices(size)}
	}
}

func (q *quadratic) reserveEigen() {
	if size := min(cap(q.axes), mostPaired); q.eigen == nil {
		q.eigen, q.padded = la.NewEigen(size), q.memory.Matrix(size, size)
	}
}

// begin makes it the identity on the listed axes.
func (q *quadratic) begin(listed []int) {
	q.reserveMatrices()
	q.axes = append(q.axes[:0], listed...)
	q.hessian.Resize(len(listed), len(listed))
	q.hessian.SetIdentity()
}

func (q *quadratic) set(a, b int, v float64) {
	q.hessian.Set(a, b, v)
	q.hessian.Set(b, a, v)
}

// decompose finds the eigenvectors of the Hessian, padded with a larger value than any of its own.
func (q *quadratic) decompose() (ok bool) {
	q.reserveEigen()
	k, size := q.hessian.Rows(), q.padded.Rows()
	if k > size {
		return false
	}
	q.padded.Zero()
	bound := 1.0
	for a := range k {
		copy(q.padded.Row(a), q.hessian.Row(a))
		bound += la.Norm(q.hessian.Row(a))
	}
	for a := k; a < size; a++ {
		q.padded.Set(a, a, bound)
	}
	return q.eigen.Factorize(q.padded) == nil
}

// factor is a Cholesky factorization with diagonal pivoting, which stops at the first pivot that is
// too small. It is a recipe for conjugate axes: take the axis order[s], divide it by matrix[p][p] for
// p = order[s], and subtract matrix[p][a] times that from each later axis a.
type factor struct {
	matrix *la.Matrix
	order  []int
	// rank counts the pivots, and early those before the first late one.
	rank, early int
}

// factorize takes pivots of at least the given size. It takes a late one only if there is no other.
func (f *factor) factorize(hessian *la.Matrix, late []bool, least float64, poll la.Poll) {
	k, m := hessian.Rows(), f.matrix
	m.Resize(k, k)
	m.Copy(hessian)
	f.order, f.rank, f.early = f.order[:k], 0, 0
	for a := range f.order {
		f.order[a] = a
	}
	for ; f.rank < k; f.rank++ {
		poll.Check()
		rest := f.order[f.rank:]
		at := choosePivot(m, rest, late, least)
		if at < 0 {
			return
		}
		rest[0], rest[at] = rest[at], rest[0]
		if !late[rest[0]] {
			f.early++
		}
		eliminate(m, rest[0], rest[1:])
	}
}

// choosePivot returns the place in rest of the largest diagonal entry that may be a pivot, or −1.
func choosePivot(m *la.Matrix, rest []int, late []bool, least float64) (at int) {
	for _, wanted := range [...]bool{false, true} {
		at, most := -1, least
		for place, a := range rest {
			if v := m.At(a, a); late[a] == wanted && v > most {
				at, most = place, v
			}
		}
		if at >= 0 {
			return at
		}
	}
	return -1
}

// eliminate divides row p by the root of its pivot, and leaves the Schur complement in the others.
func eliminate(m *la.Matrix, p int, others []int) {
	pivot := m.Row(p)
	la.Scale(pivot, 1/math.Sqrt(pivot[p]), pivot)
	for _, a := range others {
		la.AddScaled(m.Row(a), -pivot[a], pivot)
	}
}

// reduce turns slopes along the old axes into those along the conjugate ones.
func (f *factor) reduce(slopes []float64) {
	for s, p := range f.order[:f.rank] {
		pivot := f.matrix.Row(p)
		slopes[p] /= pivot[p]
		for _, a := range f.order[s+1:] {
			slopes[a] -= pivot[a] * slopes[p]
		}
	}
}

// leastPivot returns the least that has been taken, or 1 if that is less.
func (f *factor) leastPivot() float64 {
	least := 1.0
	for _, p := range f.order[:f.rank] {
		least = min(least, f.matrix.At(p, p))
	}
	return least * least
}
