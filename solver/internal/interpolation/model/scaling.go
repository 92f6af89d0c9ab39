package model

import (
	"math"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants for variables whose first step is too short to matter.
const (
	// An axis is faint if its probe moves f by less than this share of the most
	// that any probe does. It is then widened until it reaches clearShare.
	faintShare, clearShare = 1e-4, 1e-2
	// A probe should move f by at least this share of |f|.
	ordinaryShare = 1e-3
	widenings     = 12
	// A response of this share of |f| is well clear of rounding.
	shownShare = 1e-12
)

// response returns how far the probe on axis j moved f; NaN if it failed.
func (p *probes) response(j int) float64 { return p.change(p.values[1+j], 1+j) }

// change returns how far a row's value f is from the base's. Row 0 stands for the value being told.
func (p *probes) change(f float64, row int) float64 {
	if p.residuals != nil {
		return max(math.Abs(f-p.values[0]), p.residuals.Response(row))
	}
	return math.Abs(f - p.values[0])
}

// ordinaryResponse returns what a probe of the right length might do to f.
func (p *probes) ordinaryResponse() float64 {
	size, most := math.Abs(p.values[0]), 0.0
	for j := range p.lengths {
		if r := p.response(j); r > most {
			most = r
		}
	}
	return max(most, ordinaryShare*size)
}

func (p *probes) isFaint(j int, share float64) bool {
	return p.response(j) <= share*p.ordinaryResponse()
}

// widen tries a longer probe on the present axis, and reports whether there is one
// to try. The longest is what a zero in x₀ would have been given.
func (p *probes) widen() bool {
	j, _ := p.axis()
	s := p.trust.Space
	span := s.Width(j)
	if span > space.FarBound {
		span = s.Magnitude()
	}
	now := max(math.Abs(p.lengths[j]), p.tooNarrow)
	next := min(p.trust.Radius*span/s.Scale[j], 1e290)
	if r := p.response(j); r > 0 {
		next = min(next, now*(2*clearShare*p.ordinaryResponse()/r))
	}
	if next >= p.tooWide {
		next = math.Sqrt(now) * math.Sqrt(p.tooWide)
	}
	p.cuts++
	if p.cuts > widenings || !(next > 5*now) {
		return false
	}
	p.length = p.fit(j, math.Copysign(next, p.lengths[j]))
	return true
}

// takeWider takes in the value f at z, a widened probe. A probe that f ignores
// altogether is no evidence for a wider scale.
func (p *probes) takeWider(z []float64, f float64) {
	j, _ := p.axis()
	again, usable := true, descent.Usable(f)
	switch change, ordinary := p.change(f, 0), p.ordinaryResponse(); {
	case !usable && !p.turned && math.IsInf(p.tooWide, 1):
		p.turned, p.length = true, p.fit(j, -p.length) // a zero is often the edge of f's domain
		return
	case !usable || f > p.values[0] && change > 10*ordinary && ordinary > 0 || p.outgrows(j, f):
		p.tooWide = math.Abs(p.length)
	case change > p.response(j):
		p.accept(z, f)
		again = p.isFaint(j, clearShare/10)
	default:
		p.tooNarrow = math.Abs(p.length)
	}
	if !again || !p.widen() {
		p.next()
	}
}

// outgrows reports whether f, the value at a widened probe on axis j, has risen faster than a quadratic
// can from a response that showed. The variable then bends on its own scale, however large another one is.
func (p *probes) outgrows(j int, f float64) bool {
	widening, response := p.length/p.lengths[j], p.response(j)
	showed := response > shownShare*math.Abs(p.values[0])
	return showed && f-p.values[0] > response*widening*widening
}

// correctScale gives each variable the scale at which its probe is one radius long.
func (p *probes) correctScale() {
	for j, length := range p.lengths {
		factor := math.Abs(length) / p.trust.Radius
		if factor != 1 && factor > 0 && space.Finite(factor) && !math.IsNaN(p.response(j)) {
			p.trust.Space.Stretch(j, factor, p.points)
		}
	}
}

// exponent returns the power of two that the probes' differences are near, where
// the best value is best.
func (p *probes) exponent(best float64) int {
	sum, count := 0, 0
	for j := range p.lengths {
		if response := p.response(j); response > 0 {
			_, exponent := math.Frexp(response)
			sum, count = sum+exponent, count+1
		}
	}
	_, size := math.Frexp(best)
	exponent := size
	if count > 0 {
		exponent = int(math.Floor(float64(sum) / float64(count)))
	}
	if best != 0 {
		exponent = max(exponent, size-60)
	}
	return exponent
}

// UncutScale takes back the corrections that lowered the scale. An exponential makes a
// probe soar at any scale.
func (m *Model) UncutScale() {
	for j, length := range m.probes.lengths {
		if factor := math.Abs(length) / m.Radius; m.probes.scaling() && factor > 0 && factor < 1 {
			m.Space.Scale[j] = min(m.Space.Scale[j]/factor, m.Space.Width(j)/m.Radius/2)
		}
	}
	m.Space.Rescale()
}
