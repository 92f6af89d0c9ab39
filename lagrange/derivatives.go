package lagrange

import "github.com/matro-go/matro/la"

// Derivatives differentiates all of a set's Lagrange polynomials at once. That models
// further functions on the set's points: the one with values vₖ as Σ vₖℓₖ, which has
// no memory of earlier points. Steps and derivatives are in induced variables.
type Derivatives struct {
	set *Set
	// The rest is workspace. The matrices have a column for each variable.
	points, terms, spare *la.Matrix
	u, weights, coefs    []float64
}

// NewDerivatives returns the workspace for s.
func NewDerivatives(s *Set) *Derivatives {
	n, most := s.n, s.Cap()
	return &Derivatives{
		set: s, points: la.NewMatrix(most, n), terms: la.NewMatrix(most, n), spare: la.NewMatrix(most, n),
		u: la.NewVector(n), weights: la.NewVector(most), coefs: la.NewVector(most),
	}
}

// Gradients sets row k of dst, which has one for each point, to ∇ℓₖ at the step y from the centre.
func (d *Derivatives) Gradients(dst *la.Matrix, y []float64) {
	f := &d.set.frame
	f.link.MulVec(d.u, y)
	la.AddScaled(d.u, 1, f.center)
	switch b := d.set.basis.(type) {
	case *full:
		d.fullGradients(dst, b)
	case *compact:
		d.compactGradients(dst, b)
	}
}

func (d *Derivatives) fullGradients(dst *la.Matrix, b *full) {
	b.flush()
	link, t := b.frame.link, b.n+1
	for i, ui := range d.u {
		copy(d.terms.Row(1+i), link.Row(i))
		for j := i; j < b.n; j++ {
			if la.Scale(d.terms.Row(t), ui, link.Row(j)); j > i {
				la.AddScaled(d.terms.Row(t), d.u[j], link.Row(i))
			}
			t++
		}
	}
	d.points.MulTrans(b.matrix, d.terms)
	for k := range b.count {
		copy(dst.Row(k), d.points.Row(k))
	}
}

func (d *Derivatives) compactGradients(dst *la.Matrix, b *compact) {
	if dst.MulTrans(b.xi, b.frame.link); len(b.t) == 0 {
		return
	}
	products := d.weights[:len(b.values)]
	b.u.MulTransVec(products, d.u)
	d.weigh(b, products)
	d.spare.Resize(len(b.t), b.n)
	d.spare.MulTrans(b.z, d.terms)
	d.terms.Mul(b.z, d.spare)
	for k := range products {
		la.AddScaled(dst.Row(k), 1, d.terms.Row(k))
	}
}

// weigh sets the rows of points to the uⱼ as they act on steps, and those of terms to
// weights[j] times the same.
func (d *Derivatives) weigh(b *compact, weights []float64) {
	d.points.Resize(len(weights), b.n)
	d.terms.Resize(len(weights), b.n)
	d.points.MulTrans(b.u, b.frame.link)
	for j, w := range weights {
		la.Scale(d.terms.Row(j), w, d.points.Row(j))
	}
}

// Hessian sets dst to that of Σ values[k]·ℓₖ. There is a value for each point.
func (d *Derivatives) Hessian(dst *la.Matrix, values []float64) {
	switch b := d.set.basis.(type) {
	case *full:
		b.flush()
		clear(d.weights[copy(d.weights[:b.count], values[:b.count]):])
		b.matrix.MulVec(d.coefs, d.weights)
		b.expand(d.u, dst, d.coefs)
	case *compact:
		if len(b.t) == 0 {
			dst.Zero()
			return
		}
		weights, t := d.weights[:len(values)], d.coefs[:len(b.t)]
		b.z.MulTransVec(t, values)
		b.z.MulVec(weights, t)
		d.weigh(b, weights)
		dst.MulTrans(d.points, d.terms)
	}
}
