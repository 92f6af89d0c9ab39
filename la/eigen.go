package la

import (
	"math"
	"unsafe"

	"github.com/matro-go/matro/asm"
)

// sweepsPerValue bounds the QR iteration, which takes about two sweeps for each eigenvalue.
const sweepsPerValue = 30

// Eigen finds the eigenvalues and eigenvectors of symmetric matrices of one
// order: A = Vᵀ diag(values) V with V orthogonal. It reduces A to tridiagonal
// form and applies the QR iteration with Wilkinson's shift; order 2 has a closed
// form. Each eigenvalue is within a small multiple of ε‖A‖ of the true one.
type Eigen struct {
	// Poll is called before each reflection and each sweep.
	Poll Poll

	kernels       asm.Kernels
	vectors       Matrix
	values        []float64
	work          asm.Matrix // [A V], as asm.Kernels.Reflect lays it out
	basis         asm.Matrix // the V in work
	diagonal, off []float64  // the tridiagonal matrix
	rotations     [][2]float64
}

// NewEigen returns the workspace for matrices of order n.
func NewEigen(n int) *Eigen {
	mem := newWorkspace(eigenRows(n), n)
	e := mem.eigen(n)
	return &e
}

func eigenRows(n int) int {
	if n <= 2 {
		return n + 1
	}
	return 3*n + 9
}

func (a *Arena) eigen(n int) Eigen {
	e := Eigen{kernels: asm.Path(), vectors: a.Matrix(n, n), values: a.Vector(n)}
	if n <= 2 {
		return e
	}
	half := padded(n)
	e.work = asm.Matrix{Rows: n + 2, Cols: 2 * half, Stride: 2 * half, Data: a.take((n + 2) * 2 * half)}
	e.basis = asm.Matrix{Rows: n, Cols: n, Stride: 2 * half, Data: e.work.Data[half:]}
	e.diagonal, e.off = a.Vector(n), a.Vector(n)
	e.rotations = unsafe.Slice((*[2]float64)(a.take(2*half)), n)
	return e
}

// Values returns the eigenvalues in ascending order. The slice is borrowed
// until the next factorization.
func (e *Eigen) Values() []float64 { return e.values }

// Vectors returns the matrix whose row i is the unit eigenvector of value i.
// It is borrowed until the next factorization.
func (e *Eigen) Vectors() *Matrix { return &e.vectors }

// Factorize decomposes the symmetric matrix given by the upper triangle of a,
// which it leaves untouched. It fails with [ErrNotFinite] or [ErrNoConvergence].
func (e *Eigen) Factorize(a *Matrix) error {
	n := len(e.values)
	checkOrder(a, n)
	checkOrder(&e.vectors, n)
	switch n {
	case 0:
		return nil
	case 1:
		e.values[0], e.vectors.data[0] = a.data[0], 1
		return finiteError(e.values[0])
	case 2:
		return e.factorizePlane(a.data[0], a.data[1], a.data[a.stride+1])
	}

	unscale := 1.0
	squares := e.load(a, 1)
	if !(squares > 1e-100 && squares < 1e100) {
		top := maxAbsUpper(a)
		if !isFinite(top) {
			return ErrNotFinite
		}
		var scale float64
		scale, unscale = unitScale(top)
		squares = e.load(a, scale)
	}
	// QR runs on a matrix whose root-mean-square eigenvalue is near 1.
	scale, unit := unitScale(math.Sqrt(squares / float64(n)))
	e.tridiagonalize(scale, epsilon*epsilon*unit*unit/16)
	if !e.diagonalize() {
		return ErrNoConvergence
	}
	e.sort(unit, unscale)
	return finiteError(e.values[0]/2 + e.values[n-1]/2)
}

// factorizePlane decomposes the matrix with rows (a, b) and (b, d).
func (e *Eigen) factorizePlane(a, b, d float64) error {
	mean, half := a/2+d/2, a/2-d/2
	unscale := 1.0
	squares := half*half + b*b
	if !(squares > 1e-280 && squares < 1e280) {
		var scale float64
		scale, unscale = unitScale(max(math.Abs(half), math.Abs(b)))
		half, b = scale*half, scale*b
		squares = half*half + b*b
	}
	r := math.Sqrt(squares)
	c, s := 0.0, 1.0
	if squares != 0 {
		c, s = upperAxis(half, b, r)
		scale := 1 / math.Sqrt(c*c+s*s)
		c, s = scale*c, scale*s
	}
	low, high := mean-r*unscale, mean+r*unscale
	v := (*[line + 2]float64)(e.vectors.data)
	e.values[0], e.values[1], v[0], v[1], v[line], v[line+1] = low, high, s, -c, c, s
	return finiteError(low/2 + high/2)
}

// upperAxis returns an eigenvector, of length between r and 2r, for the eigenvalue
// r > 0 of the matrix with rows (half, b) and (b, −half).
func upperAxis(half, b, r float64) (x, y float64) {
	if half >= 0 {
		return r + half, b
	}
	return b, r - half
}

// load sets work to [scale·A, I], and returns the sum of squares of scale·A.
func (e *Eigen) load(a *Matrix, scale float64) (squares float64) {
	w, stride, n := e.work.Data, e.work.Stride, a.rows
	if e.Poll == nil {
		zero(w)
	} else {
		for i := range e.work.Rows { // the first writes to memory are slow
			e.Poll()
			clear(w[i*stride:][:stride])
		}
	}
	for i := range n {
		corner := i*stride + i
		src := a.data[i*a.stride+i:][:n-i]
		row := w[corner:][:len(src)]
		w[corner+stride/2] = 1
		var sum float64
		for j, v := range src {
			v *= scale
			row[j], w[corner+j*stride] = v, v
			sum += v * v
		}
		squares += 2*sum - row[0]*row[0]
	}
	return squares
}

// tridiagonalize reduces the matrix in work, and keeps scale times the result.
func (e *Eigen) tridiagonalize(scale, floor float64) {
	w, stride, n := e.work.Data, e.work.Stride, len(e.diagonal)
	for i := range n - 2 {
		e.Poll.Check()
		e.off[i] = scale * e.kernels.Reflect(&e.work, i, floor)
	}
	e.off[n-2] = scale * w[(n-2)*stride+n-1]
	for i := range e.diagonal {
		e.diagonal[i] = scale * w[i*stride+i]
	}
}

// diagonalize sweeps the last unreduced block, rows top to end, until none is left.
func (e *Eigen) diagonalize() bool {
	d, off := e.diagonal, e.off
	negligible := func(i int) bool { return off[i]*off[i] <= epsilon*epsilon }
	end := len(d) - 1
	top := end
	for range sweepsPerValue * len(d) {
		for end > 0 && negligible(end-1) {
			end--
		}
		if end == 0 {
			return true
		}
		if top >= end {
			for top = end - 1; top > 0 && !negligible(top-1); {
				top--
			}
		}
		e.Poll.Check()
		split := qrSweep(d[top:end+1], off[top:end], e.rotations)
		e.kernels.Rotate(&e.basis, top, e.rotations[:end-top])
		if top+1 == end {
			off[top] = 0 // the shift was exact
		}
		top += split
	}
	return false
}

// qrSweep applies one shifted QR step to an unreduced tridiagonal matrix of norm
// near 1, and records its rotations. It returns the row that follows the last
// negligible off-diagonal entry, other than the final one, or else 0.
//
// Rotation i has cosine pᵢ/rᵢ and sine bᵢrᵢ₋₁/rᵢ, where pᵢ is the leading minor of
// order i+1 of the shifted matrix and rᵢ² = pᵢ² + bᵢ²rᵢ₋₁². Both obey recurrences
// without a root or a quotient, so no rotation waits for those of the one before.
func qrSweep(d, off []float64, rotations [][2]float64) (split int) {
	m := len(off)
	head, next := d[:m], d[1:][:m]
	rotations = rotations[:m]
	half, b := (head[m-1]-next[m-1])/2, off[m-1]
	shift := (next[m-1] + half) - math.Copysign(1, half)*math.Sqrt(half*half+b*b)

	p, before := d[0]-shift, 1.0
	gamma, squares, r, carry := p, 1.0, 1.0, 0.0
	for i, b := range off {
		bb, below := b*b, next[i]
		squares = p*p + bb*squares
		p, before = (below-shift)*p-bb*before, p
		sine := b * r
		inverse := 1 / squares
		r = math.Sqrt(squares)
		if i > 0 {
			v := carry * r
			if off[i-1] = v; v*v <= epsilon*epsilon {
				// The store keeps this a branch. As a conditional move it would
				// make the next sweep's bounds wait for this square root.
				split, off[i-1] = i, 0
			}
		}
		sine *= inverse
		rotations[i] = [2]float64{before * inverse * r, sine * r}
		carry = sine // the rotation's sine, over r
		sum := gamma + below
		gamma = p * before * inverse
		head[i] = sum - gamma
		if squares < 1e-200 || squares > 1e200 {
			scale, unscale := unitScale(r)
			p, before, r, squares, carry = p*scale, before*scale, r*scale, squares*scale*scale, carry*unscale
		}
	}
	off[m-1], next[m-1] = carry*p, gamma+shift
	return split
}

// sort copies the eigenpairs out in ascending order, and undoes both scalings.
func (e *Eigen) sort(unit, unscale float64) {
	d, half := e.diagonal, e.vectors.stride
	for i, v := range d {
		rank := 0
		for _, u := range d[:i] {
			rank += count(u <= v)
		}
		for _, u := range d[i+1:] {
			rank += count(u < v)
		}
		e.values[rank] = v * unit * unscale
		copy(e.vectors.data[rank*half:][:half], e.basis.Data[2*i*half:])
	}
}

// count is 1 for true and 0 for false. It compiles without a branch.
func count(ok bool) int {
	if ok {
		return 1
	}
	return 0
}
