package lagrange

import (
	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange/internal/block"
	"github.com/matro-go/matro/trs"
)

// implicit is a quadratic of a compact set. Its Hessian in the frame is
// explicit + Σⱼ weights[j] uⱼuⱼᵀ, so that an update or a product costs O(mn).
type implicit struct {
	basis    *compact
	explicit *la.Matrix // nil for zero
	weights  []float64
	gradient []float64 // at the centre, in the frame
	induced  trs.Quadratic
}

// MulVec multiplies by the Hessian in induced variables.
func (q *implicit) MulVec(dst, y []float64) {
	b := q.basis
	b.frame.link.MulVec(b.d, y)
	q.mulInFrame(b.out, b.d)
	b.frame.link.MulTransVec(dst, b.out)
}

func (q *implicit) mulInFrame(dst, d []float64) {
	b := q.basis
	b.u.MulTransVec(b.head, d)
	b.weigh(dst, q.weights, b.head)
	if q.explicit != nil {
		q.explicit.MulTransVec(b.hTail, d)
		la.AddScaled(dst, 1, b.hTail)
	}
}

func (q *implicit) export() *trs.Quadratic {
	q.basis.frame.link.MulTransVec(q.induced.Gradient, q.gradient)
	return &q.induced
}

// weigh sets dst = Σⱼ weights[j]·products[j]·uⱼ, and overwrites b.head.
func (b *compact) weigh(dst, weights, products []float64) {
	head := b.head[:len(weights)]
	products = products[:len(weights)]
	for j, w := range weights {
		head[j] = w * products[j]
	}
	b.u.MulVec(dst, head)
}

func (b *compact) model() *trs.Quadratic { return b.quadratic.export() }

func (b *compact) hessian(dst *la.Matrix) {
	f, p := b.frame, b.frame.poll
	for i := range b.n {
		p.Check()
		weighted, u := b.work.Row(i), b.u.Row(i)
		for j, w := range b.quadratic.weights {
			weighted[j] = w * u[j]
		}
	}
	block.MulRows(p, dst, b.work, b.u)
	for i := range b.n {
		la.AddScaled(dst.Row(i), 1, b.quadratic.explicit.Row(i))
	}
	block.Mul(p, f.work, dst, f.link)
	block.MulTrans(p, dst, f.link, f.work)
}

func (b *compact) polynomial(k int, scale float64) *trs.Quadratic {
	p := &b.lagrange
	la.Scale(b.t, scale, b.z.Row(k))
	b.xi.Col(b.out, k)
	la.Scale(b.out, scale, b.out)
	b.complete(p)
	return p.export()
}

// interpolate sets p to the interpolant of values with the least Hessian.
func (b *compact) interpolate(p *implicit, values []float64) {
	if len(b.t) > 0 {
		b.z.MulTransVec(b.t, values)
	}
	b.xi.MulVec(b.out, values)
	b.complete(p)
}

// complete gives p the weights Z·b.t and the gradient b.out at the origin.
func (b *compact) complete(p *implicit) {
	clear(p.weights)
	if len(b.t) > 0 {
		b.z.MulVec(p.weights, b.t)
	}
	b.weigh(p.gradient, p.weights, b.uc)
	la.AddScaled(p.gradient, 1, b.out)
}

func (b *compact) correct(k int, residual float64) {
	q := &b.quadratic
	la.AddScaled(q.weights, residual, b.lambda)
	b.weigh(b.out, b.lambda, b.uc)
	b.xi.Col(b.hTail, k)
	la.AddScaled(b.out, 1, b.hTail)
	la.AddScaled(q.gradient, residual, b.out)
}

func (b *compact) recenter(k int, _ float64) {
	b.center = k
	subtract(b.d, b.frame.center, b.centerAt)
	b.quadratic.mulInFrame(b.out, b.d)
	la.AddScaled(b.quadratic.gradient, 1, b.out)
	copy(b.centerAt, b.frame.center)
	b.u.MulTransVec(b.uc, b.centerAt)
}

// fit takes a prior only while the centre is the origin.
func (b *compact) fit(values []float64, prior *la.Matrix) {
	q := &b.quadratic
	q.explicit.Zero()
	if prior != nil {
		// The antisymmetric part of rounding would never be corrected.
		q.explicit.Transpose(prior)
		for i := range b.n {
			la.AddScaled(q.explicit.Row(i), 1, prior.Row(i))
		}
		q.explicit.Scale(0.5)
		block.Mul(b.frame.poll, b.work, q.explicit, b.u)
		for i := range b.n {
			u := b.u.Row(i)
			for j, hu := range b.work.Row(i) {
				values[j] -= u[j] * hu / 2
			}
		}
	}
	b.interpolate(q, values)
}

func (b *compact) misled(values []float64) bool {
	b.interpolate(&b.lagrange, values)
	return la.Norm(b.model().Gradient) > misledRatio*la.Norm(b.lagrange.export().Gradient)
}

// misledRatio is √10. Empirical, from Powell's NEWUOA.
const misledRatio = 3.1623
