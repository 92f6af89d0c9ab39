package gaussnewton

import (
	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/solver/internal/memory"
	"github.com/matro-go/matro/trs"
)

// With each residual interpolated on the set, and F too, the objective at the step y rises by
//
//	φ(y) = bᵀλ + ½λᵀKλ,  λ = ℓ(y) − e_c,  Kⱼₖ = Eⱼc + Eₖc − Eⱼₖ,  bₖ = fₖ − f_c − Eₖc,
//
// where c is the centre and Eⱼₖ = ‖rⱼ − rₖ‖². No Jacobian is needed. With the ∇ℓₖ(y) as the rows
// of G, the gradient is Gᵀ(b + Kλ), the Gauss–Newton matrix B = GᵀKG, and the rest of the Hessian
// at the centre, S, is that of Σbₖℓₖ.

// choice names a quadratic. Checkpoints store these numbers.
type choice int

const (
	gaussNewton choice = iota // with the Hessian B
	newton                    // with B + S
	scalar                    // the set's own, which remembers curvature, as a large F needs
)

// squares is that model.
type squares struct {
	choice choice
	// predictions holds the rise by each quadratic at the last step.
	predictions [3]float64
	// size is twice the norm of the residuals at the probes' base.
	size float64

	derivatives     *lagrange.Derivatives
	k, g, kg        *la.Matrix
	gauss, rest     *la.Matrix
	other           *la.Matrix
	cholesky        *la.Cholesky
	b, lambda, kl   []float64
	gradient, slope []float64
	y, step, v      []float64
}

func newSquares(set *lagrange.Set, n int) squares {
	p := set.Cap()
	q := squares{
		derivatives: lagrange.NewDerivatives(set), k: la.NewMatrix(p, p), g: la.NewMatrix(p, n), kg: la.NewMatrix(p, n),
		gauss: la.NewMatrix(n, n), rest: la.NewMatrix(n, n), other: la.NewMatrix(n, n), cholesky: la.NewCholesky(n),
	}
	memory.Carve(p, &q.b, &q.lambda, &q.kl)
	memory.Carve(n, &q.gradient, &q.slope, &q.y, &q.step, &q.v)
	return q
}

// gather finds b and K.
func (d *Descent) gather() {
	s, set, unit := &d.store, d.Set, d.Unit
	s.match(set)
	p, n := set.Len(), len(d.y)
	d.k.Resize(p, p)
	d.g.Resize(p, n)
	d.kg.Resize(p, n)
	d.b, d.lambda, d.kl = d.b[:p], d.lambda[:p], d.kl[:p]
	slots, own := s.slots[:p], d.kl
	fromCenter := s.gaps.Row(slots[set.Center()])
	for k, slot := range slots {
		own[k] = fromCenter[slot] * unit
		d.b[k] = set.Value(k) - d.CenterValue() - own[k]
	}
	for j, slot := range slots {
		row, gaps := d.k.Row(j)[:p], s.gaps.Row(slot)
		for k, other := range slots {
			row[k] = own[j] + own[k] - gaps[other]*unit
		}
	}
}

// expand also finds the derivatives at the centre.
func (d *Descent) expand() {
	d.gather()
	clear(d.y)
	d.linearize(d.gradient, d.gauss, d.y, d.b)
	d.derivatives.Hessian(d.rest, d.b)
}

// linearize sets the gradient and the Gauss–Newton matrix at the step y, where b + Kλ is weights.
func (d *Descent) linearize(gradient []float64, gauss *la.Matrix, y, weights []float64) {
	const ridge = 1e-13 // keeps rounding from making the matrix indefinite
	d.derivatives.Gradients(d.g, y)
	d.g.MulTransVec(gradient, weights)
	d.kg.Mul(d.k, d.g)
	gauss.MulTrans(d.g, d.kg)
	for i := range gradient {
		gauss.Row(i)[i] *= 1 + ridge
	}
}

// rise returns φ at the point that c describes, and leaves b + Kλ in kl.
func (d *Descent) rise(c *lagrange.Candidate) float64 {
	copy(d.lambda, c.Lagrange)
	d.lambda[d.Set.Center()]--
	d.k.MulVec(d.kl, d.lambda)
	rise := la.Dot(d.b, d.lambda) + la.Dot(d.kl, d.lambda)/2
	la.AddScaled(d.kl, 1, d.b)
	return rise
}

// Rise is that of a [model.Fit].
func (d *Descent) Rise(c *lagrange.Candidate) float64 {
	if d.choice == scalar {
		return c.Change
	}
	d.gather()
	return d.rise(c)
}

// addRest adds S to dst.
func (d *Descent) addRest(dst *la.Matrix) {
	for i := range d.y {
		la.AddScaled(dst.Row(i), 1, d.rest.Row(i))
	}
}

// Curvature is that of a [model.Fit].
func (d *Descent) Curvature(dst *la.Matrix) {
	if d.choice == scalar {
		d.Set.Hessian(dst)
		return
	}
	d.expand()
	dst.Copy(d.gauss)
	d.addRest(dst)
}

// Quadratic is that of a [model.Fit].
func (d *Descent) Quadratic() trs.Quadratic {
	d.expand()
	switch d.choice {
	case scalar:
		return d.Set.Model()
	case newton:
		d.other.Copy(d.gauss)
		d.addRest(d.other)
		return trs.Quadratic{Gradient: d.gradient, Hessian: d.other}
	}
	return trs.Quadratic{Gradient: d.gradient, Hessian: d.gauss}
}

// Conjugate is that of a [model.Fit]. The metric lags behind B, by far after a short descent.
func (d *Descent) Conjugate() {
	const ridge = 1e-10 // what the model's errors leave of B
	axes := d.Problem.Axes
	if d.choice == scalar {
		return
	}
	d.expand()
	d.gauss.Scale(axes.Size / d.Unit * axes.Size)
	for i := range d.y {
		d.gauss.Row(i)[i] *= 1 + ridge
	}
	if d.cholesky.Factorize(d.gauss) == nil {
		d.cholesky.InverseFactor(d.other)
		axes.Conjugate(d.Space.Free, d.other)
	}
}
