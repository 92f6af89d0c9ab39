package lagrange

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange/internal/block"
	"github.com/matro-go/matro/trs"
)

// compact keeps the inverse of the KKT matrix of least-Frobenius-norm
// interpolation, whose upper left block is Aᵢⱼ = ½(uᵢᵀuⱼ)². Without the row and
// column of the constant term, that inverse is
//
//	⎡ ZZᵀ  Ξᵀ ⎤
//	⎣ Ξ    Υ  ⎦
//
// and ℓₖ has the Hessian Σⱼ (ZZᵀ)ⱼₖ uⱼuⱼᵀ and, at the origin, the gradient Ξeₖ.
// Keeping Z in place of ZZᵀ preserves that block's rank and sign under rounding.
type compact struct {
	frame               *frame
	n, center, capacity int
	u                   *la.Matrix // a column for each point
	z, xi               *la.Matrix
	upsilon             *la.Matrix
	alpha               []float64 // the diagonal of ZZᵀ
	// uc holds each point's product with the centre.
	uc []float64

	// What try found: the point, and the inverse times its KKT column, which is
	// the Lagrange values followed by tail.
	point, values, tail []float64
	beta                float64
	weights             []float64
	// lambda is column k of ZZᵀ after an update of point k.
	lambda []float64

	quadratic, lagrange implicit
	centerAt            []float64 // where quadratic.gradient holds

	work          *la.Matrix // borrowed from the set, of the shape of u
	head, h, t    []float64
	d, hTail, out []float64
}

func newCompact(f *frame, capacity int, work *la.Matrix) *compact {
	n := len(f.origin)
	short, long := func() []float64 { return la.NewVector(n) }, func() []float64 { return la.NewVector(capacity) }
	b := &compact{
		frame: f, n: n, capacity: capacity, work: work,
		u: f.newMatrix(n, capacity), z: f.newMatrix(capacity, capacity-n-1),
		xi: f.newMatrix(n, capacity), upsilon: f.newMatrix(n, n),
		alpha: long(), uc: long(), values: long(), weights: long(), lambda: long(), head: long(), h: long(), t: long(),
		point: short(), tail: short(), centerAt: short(), d: short(), hTail: short(), out: short(),
	}
	b.quadratic = implicit{basis: b, explicit: f.newMatrix(n, n), weights: long(), gradient: short()}
	b.lagrange = implicit{basis: b, weights: long(), gradient: short()}
	for _, q := range [...]*implicit{&b.quadratic, &b.lagrange} {
		q.induced = trs.Quadratic{Gradient: short(), Hessian: q}
	}
	return b
}

func (b *compact) resize(count int) {
	b.u.Resize(b.n, count)
	b.xi.Resize(b.n, count)
	b.z.Resize(count, count-b.n-1)
	for _, v := range [...]*[]float64{
		&b.alpha, &b.uc, &b.values, &b.weights, &b.lambda, &b.head, &b.h, &b.quadratic.weights, &b.lagrange.weights,
	} {
		*v = (*v)[:count]
	}
	b.t = b.t[:count-b.n-1]
}

func (b *compact) start(u, inverse *la.Matrix) {
	p := b.frame.poll
	p.Check()
	b.resize(b.n + 1)
	b.center = 0
	clear(b.alpha)
	clear(b.uc)
	clear(b.centerAt)
	for i := range b.n {
		p.Check()
		b.u.Set(i, 0, 0)
		copy(b.u.Row(i)[1:], u.Row(i))
		sum := 0.0
		for _, w := range inverse.Row(i) {
			sum += w
		}
		b.xi.Set(i, 0, -sum)
		copy(b.xi.Row(i)[1:], inverse.Row(i))
	}
	// Υ = −ΞAΞᵀ.
	a, work := b.quadratic.explicit, b.frame.work
	block.MulTrans(p, a, u, u)
	for i := range b.n {
		row := a.Row(i)
		for j, v := range row {
			row[j] = -v * v / 2
		}
	}
	block.Mul(p, work, inverse, a)
	a.Transpose(inverse)
	block.Mul(p, b.upsilon, work, a)
}

// try works with the difference between the KKT columns of u and of the centre,
// which avoids the cancellation of fourth powers of the distance to the origin.
func (b *compact) try(c *Candidate, u []float64) {
	copy(b.point, u)
	center, d, column := b.frame.center, b.d, b.head
	subtract(d, u, center)
	b.u.MulTransVec(column, d)
	b.quadratic.explicit.MulTransVec(b.out, d)
	curvature := la.Dot(b.out, d)
	for j, ud := range column {
		curvature += b.quadratic.weights[j] * ud * ud
		column[j] = ud * (b.uc[j] + ud/2)
	}

	b.xi.MulTransVec(b.values, d)
	if len(b.t) > 0 {
		b.z.MulTransVec(b.t, column)
		b.z.MulVec(b.h, b.t)
		la.AddScaled(b.values, 1, b.h)
	}
	b.values[b.center]++
	b.xi.MulVec(b.out, column)
	b.upsilon.MulVec(b.tail, d)
	la.AddScaled(b.tail, 1, b.out)
	cc, cd, dd := la.Dot(center, center), la.Dot(center, d), la.Dot(d, d)
	b.beta = cd*cd + dd*(cc+2*cd+dd/2) - la.Dot(b.t, b.t) - la.Dot(d, b.out) - la.Dot(d, b.tail)

	for k, l := range b.values {
		b.weights[k] = b.alpha[k]*b.beta + l*l
	}
	*c = Candidate{Change: la.Dot(b.quadratic.gradient, d) + curvature/2, Lagrange: b.values, Weights: b.weights}
	if len(b.values) < b.capacity && b.beta > 0 && dd > 0 {
		c.Novelty = 2 * b.beta / dd / dd
	}
}

// add borders the inverse: it gains vvᵀ/β, where v is (values, −1, tail).
func (b *compact) add() {
	k := len(b.values)
	b.resize(k + 1)
	b.values[k], b.alpha[k], b.quadratic.weights[k] = -1, 0, 0
	b.xi.AddOuter(1/b.beta, b.tail, b.values)
	b.upsilon.AddOuter(1/b.beta, b.tail, b.tail)
	la.Scale(b.h, -1/math.Sqrt(b.beta), b.values)
	b.z.SetCol(len(b.t)-1, b.h)
	for j, z := range b.h {
		b.alpha[j] += z * z
	}
	b.settle(k)
}

// replace adds (αrrᵀ − βhhᵀ + τ(hrᵀ + rhᵀ))/σ to the inverse, where h is its
// column k, r = eₖ − (values, tail), τ = ℓₖ(x) and σ = αβ + τ². In Z only the
// component along row k changes.
func (b *compact) replace(k int) {
	b.u.Col(b.out, k)
	b.quadratic.explicit.AddOuter(b.quadratic.weights[k], b.out, b.out)
	b.quadratic.weights[k] = 0

	zeta, tau := la.Norm(b.z.Row(k)), b.values[k]
	alpha := zeta * zeta
	sigma := alpha*b.beta + tau*tau
	r := b.values
	la.Scale(r, -1, r)
	r[k]++
	old := b.lambda
	clear(old)
	if zeta > 0 {
		la.Scale(b.t, 1/zeta, b.z.Row(k))
		b.z.MulVec(old, b.t)
	}

	b.xi.Col(b.hTail, k)
	la.Scale(b.out, tau/sigma, b.hTail)
	la.AddScaled(b.out, -alpha/sigma, b.tail)
	b.xi.AddOuter(1, b.out, r)
	b.upsilon.AddOuter(-1, b.out, b.tail)
	la.Scale(b.out, -tau/sigma, b.tail)
	la.AddScaled(b.out, -b.beta/sigma, b.hTail)
	b.xi.AddOuter(zeta, b.out, old)
	b.upsilon.AddOuter(1, b.out, b.hTail)

	clear(b.h)
	if zeta > 0 {
		root := 1 / math.Sqrt(sigma)
		for j, z := range old {
			b.h[j] = (tau*z + zeta*r[j]) * root
			b.head[j] = b.h[j] - z
			b.alpha[j] = math.Abs(b.alpha[j] + b.head[j]*(b.h[j]+z))
		}
		b.z.AddOuter(1, b.head, b.t)
	}
	b.settle(k)
}

// settle stores the point last tried as point k, given in b.h the only column of
// Z, up to a rotation, that is nonzero in row k.
func (b *compact) settle(k int) {
	b.u.SetCol(k, b.point)
	b.uc[k] = la.Dot(b.point, b.frame.center)
	b.alpha[k] = b.h[k] * b.h[k]
	la.Scale(b.lambda, b.h[k], b.h)
}

func (b *compact) cache(c *cursor) {
	b.resize(c.count)
	b.center = c.center
	for _, m := range [...]*la.Matrix{b.u, b.z, b.xi, b.upsilon, b.quadratic.explicit} {
		c.matrix(m)
	}
	for _, v := range [...][]float64{b.alpha, b.uc, b.centerAt, b.quadratic.weights, b.quadratic.gradient} {
		c.numbers(v)
	}
}
