package la

import "math"

// Eigen finds the eigenvalues and eigenvectors of symmetric matrices of one
// order: A = Vᵀ diag(values) V with V orthogonal.
type Eigen struct {
	work, vectors     Matrix
	values, off, temp []float64
}

// NewEigen returns the workspace for matrices of order n.
func NewEigen(n int) *Eigen {
	mem := newArena(2*n+3, n)
	return &Eigen{mem.square(n), mem.square(n), mem.vector(n), mem.vector(n), mem.vector(n)}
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
	checkOrder(a, len(e.values))
	top := maxAbsUpper(a)
	if !isFinite(top) {
		return ErrNotFinite
	}
	scale, unscale := unitScale(top)
	mirrorUpper(&e.work, a, scale)
	e.tridiagonalize()
	if !e.diagonalize() {
		return ErrNoConvergence
	}
	Scale(e.values, unscale, e.values)
	if !isFinite(maxAbs(e.values)) {
		return ErrNotFinite
	}
	sortPairs(e.values, &e.vectors)
	return nil
}

func (e *Eigen) tridiagonalize() {
	w, n := &e.work, len(e.values)
	e.vectors.SetIdentity()
	for k := range n {
		v, p := w.Row(k), e.temp
		e.values[k] = v[k]
		if k == n-1 {
			break
		}
		clear(v[:k+1])
		e.off[k] = v[k+1]
		if Dot(v[k+2:], v[k+2:]) < 1e-60 {
			continue
		}
		norm := math.Copysign(Norm(v), v[k+1])
		e.off[k] = -norm
		v[k+1] += norm
		tau := 1 / (norm * v[k+1])
		e.vectors.MulTransVec(p, v)
		e.vectors.AddOuter(-tau, v, p)
		clear(p)
		for i := k + 1; i < n; i++ {
			p[i] = tau * Dot(w.Row(i), v)
		}
		AddScaled(p, -tau/2*Dot(p, v), v)
		for i := k + 1; i < n; i++ {
			AddScaled(w.Row(i), -v[i], p)
			AddScaled(w.Row(i), -p[i], v)
		}
	}
}

func (e *Eigen) diagonalize() bool {
	d, off := e.values, e.off
	hi := len(d) - 1
	for range 30*len(d) + 1 {
		for hi > 0 && math.Abs(off[hi-1]) <= epsilon {
			hi--
		}
		if hi <= 0 {
			return true
		}
		lo := hi - 1
		for lo > 0 && math.Abs(off[lo-1]) > epsilon {
			lo--
		}
		half, b := (d[hi-1]-d[hi])/2, off[hi-1]
		shift := d[hi] - b*b/(half+math.Copysign(math.Sqrt(half*half+b*b), half))
		p, c, s := d[lo]-shift, 1.0, 0.0
		for i := lo; i < hi; i++ {
			b, gamma, before := off[i], c*p, c
			r := math.Sqrt(p*p + b*b)
			if i > lo {
				off[i-1] = s * r
			}
			c, s = p/r, b/r
			p = c*(d[i+1]-shift) - s*before*b
			d[i] = gamma + (d[i+1] - c*p)
			rotate(e.vectors.Row(i), e.vectors.Row(i+1), c, s)
		}
		off[hi-1], d[hi] = s*p, c*p+shift
	}
	return false
}
