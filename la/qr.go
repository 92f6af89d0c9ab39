package la

import (
	"fmt"
	"math"

	"github.com/matro-go/matro/asm"
)

const (
	// A matrix is scaled unless the sum of its squares is within this factor of 1.
	qrRange = 0x1p200
	// What is left of a column is zero if its squares sum to no more than this, near their underflow.
	qrFloor = 0x1p-900
	// A sum of squares that subtractions have cut to this share, √ε, is measured again.
	qrStale = 0x1p-26
)

// QR factorizes an m×n matrix as AP = QR, by Householder reflections with column pivoting. Q is
// orthogonal and R upper triangular. Each pivot is the column of which most is left, so the
// diagonal of R falls in size and shows the rank. Its memory is about mn + n² values.
//
// The other methods panic unless the latest Factorize succeeded.
type QR struct {
	// Poll is called between the steps of Factorize.
	Poll Poll

	kernels asm.Kernels
	// Row j of columns is column j of scale·A. Once it has been the pivot of step k, its entries
	// beyond k are those of v in the reflection I − taus[k]·vvᵀ, and heads[k] is entry k of v.
	columns     *Matrix
	heads, taus []float64
	// r is scale·R, with its columns in the order of A's. Its first steps rows are not zero.
	r     Matrix
	steps int
	order []int
	scale float64

	// For what is left of each column: its sum of squares, the sum at which that is stale, its
	// product with the pivot, and the multiple of v that it has yet to lose.
	squares, stale, dots, weights []float64
	// rotated is Qᵀb.
	rotated    []float64
	factorized bool
}

// NewQR returns the workspace for matrices of up to so many rows and columns. Only the
// columns are limited to 8192.
func NewQR(rows, cols int) *QR {
	mem := newWorkspace(cols+6, cols)
	return &QR{
		kernels: asm.Path(), columns: NewMatrix(cols, rows), rotated: NewVector(rows), order: make([]int, cols),
		r: mem.Matrix(cols, cols), heads: mem.Vector(cols), taus: mem.Vector(cols),
		squares: mem.Vector(cols), stale: mem.Vector(cols), dots: mem.Vector(cols), weights: mem.Vector(cols),
	}
}

// Factorize factorizes a, which it leaves untouched, whatever its rank. It fails only with
// [ErrNotFinite]. A part of a column that is under 1e-100 of the longest column may count as zero.
func (f *QR) Factorize(a *Matrix) error {
	f.factorized = false
	f.load(a)
	if !f.measure() {
		return ErrNotFinite
	}
	f.triangularize()
	f.factorized = true
	return nil
}

// load takes the shape and the columns of a.
func (f *QR) load(a *Matrix) {
	c := f.columns
	if a.rows > c.maxCols || a.cols > c.maxRows {
		panic(fmt.Sprintf("la: the matrix is %d×%d, and must be at most %d×%d", a.rows, a.cols, c.maxCols, c.maxRows))
	}
	if a.rows != c.cols || a.cols != c.rows {
		c.Resize(a.cols, a.rows)
	}
	f.kernels.Transpose(c.operand(), a.operand())
	f.order = f.order[:a.cols]
	for j := range f.order {
		f.order[j] = j
	}
}

// measure sums the squares of the columns, in a scale that keeps them in range. It reports
// whether the matrix has a finite norm.
func (f *QR) measure() (finite bool) {
	f.scale = 1
	total := f.measureAll()
	if total >= 1/qrRange && total <= qrRange {
		return true
	}
	largest := maxAbs(f.columns.data)
	if !isFinite(largest) {
		return false
	}
	f.scale, _ = unitScale(largest)
	f.columns.Scale(f.scale)
	return isFinite(math.Sqrt(f.measureAll()) / f.scale)
}

func (f *QR) measureAll() (total float64) {
	for j := range f.order {
		total += f.measureColumn(j, 0)
	}
	return total
}

// measureColumn records the sum of the squares of column j from the given entry on, and returns it.
func (f *QR) measureColumn(j, from int) float64 {
	rest := f.columns.Row(j)[from:]
	sum := f.kernels.Dot(rest, rest)
	f.squares[j], f.stale[j] = sum, qrStale*sum
	return sum
}

// triangularize takes the steps. Row k of R follows from the products with pivot k alone, and
// the next pivot from that row, so one pass over the columns both reflects them and takes
// their products with the next pivot.
func (f *QR) triangularize() {
	c, n := f.columns, len(f.order)
	most := min(c.cols, n)
	f.steps = 0
	if most == 0 {
		return
	}
	f.choosePivot(0)
	first := f.order[0]
	f.dots[first] = f.squares[first]
	for _, j := range f.order[1:] {
		f.dots[j] = f.kernels.Dot(c.Row(j), c.Row(first))
	}
	for k := range most {
		f.Poll.Check()
		if f.dots[f.order[k]] <= qrFloor {
			return
		}
		f.reflect(k)
		f.steps++
		if f.steps < most {
			f.choosePivot(k + 1)
			f.kernels.SubtractPivot(c.operand(), f.order[k:], k+1, f.weights[:n], f.dots[:n])
		}
	}
}

// choosePivot brings the longest of the columns from place k on to that place.
func (f *QR) choosePivot(k int) {
	// These sums order as their bit patterns do, which are compared without a branch.
	rest, best, longest := f.order[k:], 0, uint64(0)
	for i, j := range rest {
		size := math.Float64bits(f.squares[j])
		if size > longest {
			best, longest = i, size
		}
	}
	rest[0], rest[best] = rest[best], rest[0]
}

// reflect finds reflection k, row k of R, and the weights by which v leaves the later columns.
// It takes the pivot x to βe, with |β| = ‖x‖, so v = x − βe and vᵀa = xᵀa − βeᵀa.
func (f *QR) reflect(k int) {
	entries, stride, pivot := f.columns.data[k:], f.columns.stride, f.order[k]
	alpha, squares := entries[pivot*stride], f.dots[pivot]
	beta := -math.Copysign(math.Sqrt(squares), alpha)
	head, tau := alpha-beta, 1/(squares-alpha*beta)
	row := f.r.Row(k)
	f.heads[k], f.taus[k], row[pivot] = head, tau, beta
	for _, j := range f.order[k+1:] {
		entry := entries[j*stride]
		weight := tau * (f.dots[j] - beta*entry)
		entry -= weight * head
		row[j], f.weights[j] = entry, weight
		f.squares[j] -= entry * entry
		if f.squares[j] < f.stale[j] {
			f.refresh(k, j)
		}
	}
}

// refresh applies reflection k to column j ahead of the others, to measure what is left of it.
func (f *QR) refresh(k, j int) {
	f.kernels.AddScaled(f.columns.Row(j)[k+1:], -f.weights[j], f.tail(k))
	f.weights[j] = 0
	f.measureColumn(j, k+1)
}

// tail returns the entries of reflection k's vector that follow its head.
func (f *QR) tail(k int) []float64 { return f.columns.Row(f.order[k])[k+1:] }

func (f *QR) checkFactorized() {
	if !f.factorized {
		panic("la: QR is used without a successful Factorize")
	}
}

// Permutation returns P: column k of AP is column Permutation()[k] of A. The slice is f's own,
// and is only to be read, until the next Factorize.
func (f *QR) Permutation() []int {
	f.checkFactorized()
	return f.order
}

// Factor sets the n×n matrix dst to the first n rows of R, or to R above zeros if m < n.
func (f *QR) Factor(dst *Matrix) {
	f.checkFactorized()
	checkOrder(dst, len(f.order))
	dst.Zero()
	unscale := 1 / f.scale
	for k := range f.steps {
		from, to := f.r.Row(k), dst.Row(k)[k:]
		for i, j := range f.order[k:] {
			to[i] = unscale * from[j]
		}
	}
}

// Rank returns the number of leading entries on the diagonal of R that are larger in size than
// tolerance times the first. A tolerance of max(m, n)·ε discounts rounding errors. The rank depends
// on the columns' units, so give them like lengths where those are arbitrary.
func (f *QR) Rank(tolerance float64) int {
	f.checkFactorized()
	for k := range f.steps {
		if !(math.Abs(f.r.At(k, f.order[k])) > tolerance*math.Abs(f.r.At(0, f.order[0]))) {
			return k
		}
	}
	return f.steps
}

// MulTransVec sets dst = Qᵀb, both of length m. The two may overlap.
func (f *QR) MulTransVec(dst, b []float64) {
	f.checkFactorized()
	checkLengths(dst, b, f.columns.cols)
	copy(dst, b)
	f.rotate(dst, f.steps)
}

// rotate applies the first reflections to x.
func (f *QR) rotate(x []float64, count int) {
	for k := range count {
		tail, rest := f.tail(k), x[k+1:]
		weight := f.taus[k] * (f.heads[k]*x[k] + f.kernels.Dot(tail, rest))
		x[k] -= weight * f.heads[k]
		f.kernels.AddScaled(rest, -weight, tail)
	}
}

// Solve sets dst to the x that minimises ‖Ax − b‖ with the first rank columns of AP, and is zero
// for the others. Take rank from [QR.Rank]: Solve panics if it is above Rank(0). Dst and b may overlap.
func (f *QR) Solve(dst, b []float64, rank int) {
	f.checkFactorized()
	m, n := f.columns.cols, len(f.order)
	if len(dst) != n || len(b) != m {
		panic(fmt.Sprintf("la: the vectors have lengths %d and %d, and must have lengths %d and %d", len(dst), len(b), n, m))
	}
	if rank < 0 || rank > f.steps {
		panic(fmt.Sprintf("la: the rank is %d, and must be from 0 to %d", rank, f.steps))
	}
	y := f.rotated[:m]
	copy(y, b)
	f.rotate(y, rank)
	clear(dst)
	for k := rank - 1; k >= 0; k-- {
		row, sum := f.r.Row(k), f.scale*y[k]
		for _, j := range f.order[k+1 : rank] {
			sum -= row[j] * dst[j]
		}
		dst[f.order[k]] = sum / row[f.order[k]]
	}
}
