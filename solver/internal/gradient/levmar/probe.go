package levmar

import (
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of the probes.
const (
	// A probe is about this share of its variable's size: √ε.
	probeShare = 0x1p-26
	// One that moves the residuals by fewer roundings than this is made that many times longer.
	faintRoundings = 1e4
)

// probes is a round of short steps, one in each free variable.
type probes struct {
	// variable is being probed; backwards if f failed ahead.
	variable  int
	backwards bool
	lengths   []float64
}

func (p *probes) code(c *codec.Codec) {
	c.Count("the variable being probed", &p.variable, len(p.lengths)-1)
	c.Flags(&p.backwards)
	c.Vectors(p.lengths)
}

// typical returns the length over which f is thought to vary in free variable k.
func (d *Descent) typical(k int) float64 { return d.scale[k] * d.space.Radius / space.DefaultRadius }

// longest returns the longest probe in free variable k: a first step, from any guess of its scale.
func (d *Descent) longest(k int) float64 {
	scale := d.scale[k]
	if d.space.Guessed {
		scale = max(scale, d.space.Magnitude())
	}
	return scale * d.space.Radius
}

// fitLengths balances each probe's rounding error against its curvature. The first grows
// with the distance over which the variable accounts for all of the residuals' terms.
func (d *Descent) fitLengths() {
	m := &d.model
	size := m.Size(d.space, d.x)
	for k, i := range d.space.Free {
		typical, own := d.typical(k), math.Abs(d.x[i])
		if far := size * math.Abs(m.Steps[k]) / math.Sqrt(m.Gram.At(k, k)); space.Finite(far) {
			near := min(far, max(typical, own))
			d.probes.lengths[k] = probeShare * min(math.Sqrt(far)*math.Sqrt(near), 1e4*near)
		}
	}
}

// beginProbes starts a round at the current point.
func (d *Descent) beginProbes() descent.Request {
	if d.hasScouted() {
		return d.leaveScale()
	}
	d.phase, d.derived, d.probes.variable, d.probes.backwards = probing, false, 0, false
	copy(d.point, d.x)
	return d.askProbe()
}

func (d *Descent) askProbe() descent.Request {
	k := d.probes.variable
	d.point[d.space.Free[k]] = d.probeAt(k, d.probes.backwards)
	return descent.Request{Want: descent.Value}
}

// probeAt returns the value of free variable k in its probe, which is upwards unless a bound is in the way.
func (d *Descent) probeAt(k int, backwards bool) float64 {
	i := d.space.Free[k]
	x, length, lower, upper := d.x[i], d.probes.lengths[k], d.space.Lower[i], d.space.Upper[i]
	if least := 4*space.Epsilon*math.Abs(x) + 1e-300; !(length >= least) {
		length = least
	}
	if (upper-x < length && upper-x < x-lower) != backwards {
		return max(x-length, lower)
	}
	return min(x+length, upper)
}

// Ahead is that of a [descent.Asker]: the rest of a round of probes.
func (d *Descent) Ahead(x []float64, k int) bool {
	k += d.probes.variable
	if d.phase != probing || k >= len(d.scale) {
		return false
	}
	copy(x, d.x)
	x[d.space.Free[k]] = d.probeAt(k, false)
	return true
}

// takeProbe takes in the value f at a probe.
func (d *Descent) takeProbe(f float64) descent.Request {
	p, m, v := &d.probes, &d.model, &d.problem.Latest
	k := p.variable
	i := d.space.Free[k]
	if !descent.Usable(f) {
		if p.backwards || d.probeAt(k, true) == d.x[i] {
			return handOver
		}
		p.backwards = true
		return d.askProbe()
	}
	m.Difference(m.Column(k), v)
	m.Enter(k, d.point[i]-d.x[i], v.F-m.F)
	const faint = faintRoundings * space.Epsilon
	if m.Gram.At(k, k) <= faint*faint*m.Squares && math.Abs(m.Terms[k]) <= faint*math.Abs(d.f) {
		if longer := faintRoundings * max(p.lengths[k], math.Abs(m.Steps[k])); longer <= d.longest(k) {
			p.lengths[k] = longer
			return d.askProbe()
		}
	}
	d.point[i], p.backwards = d.x[i], false
	if k+1 == len(p.lengths) {
		return d.afterProbes()
	}
	p.variable++
	return d.askProbe()
}
