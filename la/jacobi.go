package la

import "math"

// maxSweeps bounds the Jacobi iteration, which converges quadratically and
// seldom takes more than ten sweeps.
const maxSweeps = 60

// Jacobi finds the eigenvalues and eigenvectors of symmetric matrices of one
// order by cyclic Jacobi rotations. It is slower than [Eigen], but can start from
// approximate eigenvectors, and finds even the small eigenvalues of a graded
// positive definite matrix to high relative accuracy.
type Jacobi struct {
	work, vectors Matrix
	values, row   []float64
}

// NewJacobi returns the workspace for matrices of order n.
func NewJacobi(n int) *Jacobi {
	mem := newWorkspace(2*n+2, n)
	return &Jacobi{work: mem.Matrix(n, n), vectors: mem.Matrix(n, n), values: mem.Vector(n), row: mem.Vector(n)}
}

// Values returns the eigenvalues in ascending order. The slice is borrowed
// until the next factorization.
func (j *Jacobi) Values() []float64 { return j.values }

// Vectors returns the matrix whose row i is the unit eigenvector of value i.
// It is borrowed until the next factorization.
func (j *Jacobi) Vectors() *Matrix { return &j.vectors }

// Factorize decomposes the symmetric matrix given by the upper triangle of a,
// which it leaves untouched. It fails with [ErrNotFinite] or [ErrNoConvergence].
func (j *Jacobi) Factorize(a *Matrix) error {
	unscale, err := j.load(a)
	if err != nil {
		return err
	}
	j.vectors.SetIdentity()
	return j.diagonalize(unscale)
}

// FactorizeFrom is [Jacobi.Factorize] started from the rows of vectors, such as
// the eigenvectors of a nearby matrix; j.Vectors() itself will do. The rows are
// orthonormalized first, so rounding does not build up over a chain of calls.
// If they are far from independent the start is the identity.
func (j *Jacobi) FactorizeFrom(a, vectors *Matrix) error {
	checkOrder(vectors, len(j.values))
	if !isFinite(maxAbs(vectors.data)) {
		return ErrNotFinite
	}
	unscale, err := j.load(a)
	if err != nil {
		return err
	}
	w, v := &j.work, &j.vectors
	v.Copy(vectors)
	if !orthonormalize(v) {
		v.SetIdentity()
		return j.diagonalize(unscale)
	}
	// W ← V W Vᵀ, by rows twice with a transposition between.
	for pass := range 2 {
		for i := range w.rows {
			v.MulVec(j.row, w.Row(i))
			copy(w.Row(i), j.row)
		}
		for i := range w.rows {
			for k := range i {
				upper, lower := w.At(k, i), w.At(i, k)
				w.Set(i, k, upper)
				if pass == 0 {
					w.Set(k, i, lower)
				}
			}
		}
	}
	return j.diagonalize(unscale)
}

// load scales a into the workspace, and returns the factor that undoes the scaling.
func (j *Jacobi) load(a *Matrix) (unscale float64, err error) {
	checkOrder(a, len(j.values))
	top := maxAbsUpper(a)
	if !isFinite(top) {
		return 0, ErrNotFinite
	}
	scale, unscale := unitScale(top)
	mirrorUpper(&j.work, a, scale)
	return unscale, nil
}

// orthonormalize applies Gram–Schmidt to the rows of v. It gives up at a row
// that loses half its length, since one pass is then not enough.
func orthonormalize(v *Matrix) bool {
	for i := range v.rows {
		row := v.Row(i)
		before := Norm(row)
		for k := range i {
			AddScaled(row, -Dot(row, v.Row(k)), v.Row(k))
		}
		after := Norm(row)
		if !(after > max(before/2, tiny)) {
			return false
		}
		Scale(row, 1/after, row)
	}
	return true
}

func (j *Jacobi) diagonalize(unscale float64) error {
	for range maxSweeps {
		if j.sweep() {
			continue
		}
		for i := range j.values {
			j.values[i] = unscale * j.work.At(i, i)
		}
		if !isFinite(maxAbs(j.values)) {
			return ErrNotFinite
		}
		sortPairs(j.values, &j.vectors)
		return nil
	}
	return ErrNoConvergence
}

// sweep annihilates each off-diagonal entry in turn, and reports whether any needed it.
func (j *Jacobi) sweep() (rotated bool) {
	w := &j.work
	for p := range w.rows {
		for q := p + 1; q < w.rows; q++ {
			x, y := w.Row(p), w.Row(q)
			app, aqq, apq := x[p], y[q], x[q]
			if apq*apq <= epsilon*epsilon*math.Abs(app*aqq)+tiny {
				continue
			}
			rotated = true
			half := (aqq - app) / 2
			t := apq / (half + math.Copysign(math.Sqrt(half*half+apq*apq), half))
			c := 1 / math.Sqrt(1+t*t)
			j.rotate(p, q, c, t*c)
			x[p], x[q], y[p], y[q] = app-t*apq, 0, 0, aqq+t*apq
		}
	}
	return rotated
}

// rotate replaces rows p and q, x and y, by cx − sy and sx + cy, in both matrices.
// The columns of the workspace follow by symmetry, but for the four shared entries.
func (j *Jacobi) rotate(p, q int, c, s float64) {
	w, x := &j.work, j.work.Row(p)
	y, u, v := w.Row(q)[:len(x)], j.vectors.Row(p)[:len(x)], j.vectors.Row(q)[:len(x)]
	for i := range x {
		xi, yi := c*x[i]-s*y[i], s*x[i]+c*y[i]
		x[i], y[i], w.data[i*w.stride+p], w.data[i*w.stride+q] = xi, yi, xi, yi
		u[i], v[i] = c*u[i]-s*v[i], s*u[i]+c*v[i]
	}
}

// sortPairs puts values in ascending order, and the rows of vectors with them.
func sortPairs(values []float64, vectors *Matrix) {
	for i := range values {
		least := i
		for k := i + 1; k < len(values); k++ {
			if values[k] < values[least] {
				least = k
			}
		}
		if least != i {
			values[i], values[least] = values[least], values[i]
			swapRows(vectors, i, least)
		}
	}
}
