// Package gaussnewton is the Practical method's iteration for a fit, which docs/fits.md
// describes. It is the scalar iteration, on a model that interpolates each residual.
package gaussnewton

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/interpolation/practical"
)

// The first probes are this share of the run's radius, and the first step this multiple of it. Empirical.
const firstProbe, firstStep = 0.15, 2

// Points returns the default capacity for n free variables, unless a full set is smaller.
func Points(n int) int { return 3*n + 1 }

// Descent is the iteration's state.
type Descent struct {
	*practical.Descent
	store store
	squares
	// opening reports that no step has followed the first probes yet.
	opening bool
}

// New returns the iteration for p.
func New(p *descent.Problem) descent.Descent {
	n := p.Space.Dim()
	if n > descent.MostModelledFit {
		return practical.New(p)
	}
	d := &Descent{store: newStore(n, len(p.AtBest.Residuals), p.Points)}
	d.Descent = practical.NewFit(p, d)
	d.squares = newSquares(d.Set, n)
	return d
}

// Begin is that of a [descent.Descent]. Known points have no residuals, and so no use here.
func (d *Descent) Begin(why descent.Opening, radius float64) descent.Request {
	d.Problem.Known.Points = nil
	// Under noise, the radius is what f has been seen to need.
	d.opening, d.choice = d.Problem.Noise == 0, gaussNewton
	if d.opening {
		radius *= firstProbe
	}
	return d.Descent.Begin(why, radius)
}

// Tell is that of a [descent.Descent].
func (d *Descent) Tell(f float64) descent.Request {
	if s, r := &d.store, d.Problem.Latest.Residuals; descent.Usable(f) {
		if d.Built {
			s.match(d.Set)
		}
		s.measure(r)
		if d.Built {
			s.put(s.spare(), r)
			s.name(s.spare(), d.Z, f*d.Unit)
			d.choose(f * d.Unit)
		}
	}
	return d.Descent.Tell(f)
}

// Decide is that of a [descent.Descent]. It stops where only the value zero is left to gain.
func (d *Descent) Decide() descent.Request {
	p := d.Problem
	if d.Built && p.BestF == 0 && la.Norm(p.AtBest.Residuals) == 0 {
		return d.Stop(ending.Converged)
	}
	return d.Descent.Decide()
}

// KeepProbe is that of a [model.Fit].
func (d *Descent) KeepProbe(row int) {
	r := d.Problem.Latest.Residuals
	if row == 0 {
		r = d.Problem.AtBest.Residuals
		d.store.forget()
		d.store.measure(r)
		d.size = 2 * la.Norm(r)
	}
	d.store.put(row, r)
}

// Response is that of a [model.Fit].
func (d *Descent) Response(row int) float64 {
	gap := d.store.latest[0]
	if row > 0 {
		gap = d.store.gaps.At(0, row)
	}
	return d.size * math.Sqrt(gap)
}

// NameProbe is that of a [model.Fit].
func (d *Descent) NameProbe(row int, z []float64, v float64) { d.store.name(row, z, v) }

// Code is that of a [descent.Descent].
func (d *Descent) Code(c, cache *codec.Codec) descent.Request {
	c.Flags(&d.opening)
	c.Count("the model chosen", (*int)(&d.choice), int(scalar))
	c.Numbers(&d.size)
	c.Vectors(d.predictions[:])
	d.store.code(c)
	return d.Descent.Code(c, cache)
}
