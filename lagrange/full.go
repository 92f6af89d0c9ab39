package lagrange

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/trs"
)

// full keeps q quadratics as the columns of one matrix, by their coefficients of
// the monomials 1, uᵢ, and then uᵢ²/2 and uᵢuⱼ for j > i, row by row. The first
// count are the Lagrange polynomials; the spare ones vanish on every point.
type full struct {
	frame    *frame
	n, count int
	matrix   *la.Matrix
	// The last replacement's matrix −= pivot·rowᵀ waits, while pending, to share
	// a pass over the matrix with the next product.
	pivot, row []float64
	pending    bool

	coefs []float64 // the model's
	level float64   // the model's value at the centre

	monomials, values, weights, scratch []float64
	beta                                float64
	v, w                                []float64
	modelOut, polynomialOut             dense
}

// dense is the memory of a quadratic that has been handed out.
type dense struct {
	trs.Quadratic
	matrix *la.Matrix // its Hessian
}

func newDense(gradient []float64) dense {
	h := la.NewMatrix(len(gradient), len(gradient))
	return dense{trs.Quadratic{Gradient: gradient, Hessian: h}, h}
}

func newFull(f *frame) *full {
	n := len(f.origin)
	q := FullSize(n)
	v, long := la.NewVector(4*n), la.NewMatrix(7, q)
	return &full{
		frame: f, n: n, matrix: f.newMatrix(q, q),
		pivot: long.Row(0), row: long.Row(1), coefs: long.Row(2),
		monomials: long.Row(3), values: long.Row(4), weights: long.Row(5), scratch: long.Row(6),
		v: v[:n], w: v[n : 2*n],
		modelOut:      newDense(v[2*n : 3*n]),
		polynomialOut: newDense(v[3*n:]),
	}
}

func (b *full) start(u, inverse *la.Matrix) {
	n, p := b.n, b.frame.poll
	b.count, b.pending = n+1, false
	p.Check()
	b.matrix.Zero()
	b.matrix.Set(0, 0, 1)
	for i := range n {
		row := b.matrix.Row(1 + i)
		for j, w := range inverse.Row(i) {
			row[0] -= w
			row[1+j] = w
		}
	}
	// Each spare polynomial is a monomial with a Hessian of unit Frobenius norm,
	// less its linear interpolant.
	t := n + 1
	for i := range n {
		p.Check()
		for j := i; j < n; j++ {
			coef, factor := math.Sqrt2/2, math.Sqrt2/2
			if j == i {
				coef, factor = 1, 0.5
			}
			ui, uj := u.Row(i), u.Row(j)
			for k := range b.v {
				b.v[k] = -factor * ui[k] * uj[k]
			}
			inverse.MulVec(b.w, b.v)
			for k, w := range b.w {
				b.matrix.Set(1+k, t, w)
			}
			b.matrix.Set(t, t, coef)
			t++
		}
	}
}

// findMonomials sets phi to the monomials at u.
func findMonomials(phi, u []float64) {
	phi[0] = 1
	t := len(u) + 1
	for i, ui := range u {
		phi[1+i] = ui
		out := phi[t : t+len(u)-i]
		for j, uj := range u[i:] {
			out[j] = ui * uj
		}
		out[0] *= 0.5
		t += len(out)
	}
}

// evaluate applies the pending update, sets values at u, and returns the model's value there.
func (b *full) evaluate(u []float64) (model float64) {
	if len(u) == 2 {
		return b.evaluatePlane(u[0], u[1])
	}
	phi := b.monomials
	findMonomials(phi, u)
	if b.pending {
		b.matrix.AddOuterMulTransVec(b.values, -1, b.pivot, b.row, phi)
		b.pending = false
	} else {
		b.matrix.MulTransVec(b.values, phi)
	}
	return la.Dot(b.coefs, phi)
}

func (b *full) try(c *Candidate, u []float64) {
	c.Change, c.Novelty = b.evaluate(u)-b.level, 0
	values, weights := b.values[:b.count], b.weights[:b.count]
	for k, l := range values {
		weights[k] = l * l
	}
	c.Lagrange, c.Weights = values, weights
	if spare := b.values[b.count:]; len(spare) > 0 {
		subtract(b.v, u, b.frame.center)
		b.beta = la.Dot(spare, spare)
		if ss := la.Dot(b.v, b.v); ss > 0 {
			c.Novelty = 4 * b.beta / ss / ss
		}
	}
}

// add reflects the spare polynomials so that only the first is nonzero at the
// new point, and then pivots on that one.
func (b *full) add() {
	k := b.count
	if k < len(b.values)-1 {
		length := math.Copysign(math.Sqrt(b.beta), b.values[k])
		normal := b.row
		clear(normal[:k])
		copy(normal[k:], b.values[k:])
		normal[k] += length
		b.matrix.MulVec(b.pivot, normal)
		b.matrix.AddOuter(-1/(length*normal[k]), b.pivot, normal)
		clear(b.values[k:])
		b.values[k] = -length
	}
	b.count++
	b.replace(k)
}

func (b *full) replace(k int) {
	pivot, scale := b.pivot, 1/b.values[k]
	for i := range pivot {
		pivot[i] = scale * b.matrix.At(i, k)
		b.matrix.Set(i, k, pivot[i])
	}
	b.row, b.values = b.values, b.row
	b.row[k], b.pending = 0, true
}

func (b *full) correct(_ int, residual float64) { la.AddScaled(b.coefs, residual, b.pivot) }

func (b *full) recenter(_ int, rise float64) { b.level += rise }

func (b *full) flush() {
	if b.pending {
		b.matrix.AddOuter(-1, b.pivot, b.row)
		b.pending = false
	}
}

// fit takes a prior only while the spare polynomials are orthonormal, as they are
// after a factorization: their weights are then their products with it.
func (b *full) fit(values []float64, prior *la.Matrix) {
	b.flush()
	clear(b.scratch)
	if prior != nil && b.count < len(b.coefs) {
		packed := b.coefs[:b.n+1]
		clear(packed)
		for i := range b.n {
			packed = append(packed, prior.At(i, i))
			for j := i + 1; j < b.n; j++ {
				packed = append(packed, prior.At(i, j)+prior.At(j, i))
			}
		}
		b.matrix.MulTransVec(b.scratch, packed)
	}
	copy(b.scratch, values)
	b.matrix.MulVec(b.coefs, b.scratch)
	b.level = 0
}

// shift rewrites the polynomials and the model for an origin at the centre c, which is point k:
// each gradient gains Hc. The constants are known exactly, and setting them so
// matters: an error at a point that stays would grow with every small pivot.
func (b *full) shift(k int) {
	b.flush()
	c, constant := b.frame.center, b.matrix.Row(0)
	clear(constant)
	constant[k], b.coefs[0], b.level = 1, 0, 0
	t := b.n + 1
	for i, ci := range c {
		for j := i; j < b.n; j++ {
			la.AddScaled(b.matrix.Row(1+i), c[j], b.matrix.Row(t))
			b.coefs[1+i] += c[j] * b.coefs[t]
			if j > i {
				la.AddScaled(b.matrix.Row(1+j), ci, b.matrix.Row(t))
				b.coefs[1+j] += ci * b.coefs[t]
			}
			t++
		}
	}
}

func (b *full) model() *trs.Quadratic {
	b.expand(b.modelOut.Gradient, b.modelOut.matrix, b.coefs)
	return &b.modelOut.Quadratic
}

func (b *full) hessian(dst *la.Matrix) { b.expand(b.w, dst, b.coefs) }

func (b *full) polynomial(k int, scale float64) *trs.Quadratic {
	b.matrix.Col(b.scratch, k)
	if b.pending {
		la.AddScaled(b.scratch, -b.row[k], b.pivot)
	}
	if scale != 1 {
		la.Scale(b.scratch, scale, b.scratch)
	}
	b.expand(b.polynomialOut.Gradient, b.polynomialOut.matrix, b.scratch)
	return &b.polynomialOut.Quadratic
}

// expand writes out the quadratic with the given coefficients in induced
// variables around the centre.
func (b *full) expand(gradient []float64, h *la.Matrix, coefs []float64) {
	if b.n == 2 {
		b.expandPlane((*[2]float64)(gradient), h, (*sextet)(coefs))
		return
	}
	t := b.n + 1
	for i := range b.n {
		row := h.Row(i)
		for j := i; j < len(row); j++ {
			row[j] = coefs[t]
			h.Set(j, i, coefs[t])
			t++
		}
	}
	h.MulVec(b.v, b.frame.center)
	for i, g := range coefs[1 : 1+b.n] {
		b.v[i] += g
	}
	b.frame.link.MulTransVec(gradient, b.v)
	b.frame.work.Mul(h, b.frame.link)
	h.MulTrans(b.frame.link, b.frame.work)
}

func (b *full) cache(c *cursor) {
	b.count = c.count
	c.flag(&b.pending)
	c.number(&b.level)
	c.numbers(b.coefs)
	if b.pending {
		c.numbers(b.pivot)
		c.numbers(b.row)
	}
	c.matrix(b.matrix)
}
