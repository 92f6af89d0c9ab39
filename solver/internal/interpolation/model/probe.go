package model

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/memory"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of the probes.
const (
	// A probe is too long if f rises by this many times its own size.
	steepRise = 1e3
	// A probe that fails or is too long is cut to a tenth this often on each side.
	probeCuts = 3
	// While the scale is being guessed, and cutting plainly helps, this often.
	scalingCuts = 10
	// f plunges if a probe divides it by this.
	plunge = 30
)

// purpose says how much a new set may change. Checkpoints store these numbers.
type purpose int

const (
	sameUnit purpose = iota
	newUnit          // the unit of f
	firstSet         // also the scale, if that is guessed
)

// probes finds n+2 points: a base, a step along each axis, and one opposite step.
// It keeps them in scaled variables, with their values in the user's unit.
type probes struct {
	trust     *Trust
	axes      directions
	residuals Fit // or nil
	purpose   purpose
	// turn is the probe being made: axis j at j, the opposite step at 2n, and
	// between them, at n+j, the second look that may widen axis j.
	turn int
	// length is the signed length being tried, after cuts shortenings of it, and
	// turned reports that it is on the second side. rise is the last try's f − base.
	length, rise float64
	cuts         int
	turned       bool
	// A widening has found that f ignores the length tooNarrow, and soars or fails at tooWide.
	tooNarrow, tooWide float64

	points  *la.Matrix
	values  []float64
	lengths []float64 // of the accepted probe on each axis
	v, y, w []float64
}

func newProbes(t *Trust) probes {
	n := t.Space.Dim()
	p := probes{trust: t, axes: newDirections(t), points: la.NewMatrix(n+2, n), values: make([]float64, n+2)}
	memory.Carve(n, &p.lengths, &p.v, &p.y, &p.w)
	return p
}

func (p *probes) base() []float64 { return p.points.Row(0) }

// done reports whether all the points have been found.
func (p *probes) done() bool { return p.turn > 2*len(p.lengths) }

// scaling reports whether these probes correct the scale.
func (p *probes) scaling() bool { return p.purpose == firstSet && p.trust.Space.Guessed }

// begin makes the first try, from the base.
func (p *probes) begin() {
	p.axes.choose(p.base(), p.trust.Radius)
	p.turn = -1
	p.next()
}

// point sets z to the point being tried.
func (p *probes) point(z []float64) {
	j, _ := p.axis()
	p.trust.Space.Move(z, p.base(), p.length, p.axes.unit(j))
}

func (p *probes) fit(j int, length float64) float64 { return p.axes.fit(p.base(), j, length) }

// axis returns the axis of the probe being made, and its row among the points.
func (p *probes) axis() (j, row int) {
	n := len(p.lengths)
	if p.turn < 2*n {
		return p.turn % n, 1 + p.turn%n
	}
	// The opposite step goes where f rose most, which is likely to be downhill.
	for i := range n {
		if p.values[1+i] > p.values[1+j] || math.IsNaN(p.values[1+j]) {
			j = i
		}
	}
	// Or it checks a plunge, for what [Model.IsExponential] needs.
	for i := range n {
		if f := p.values[1+i]; f > 0 && f < p.values[0]/plunge && f < p.values[1+j] {
			j = i
		}
	}
	return j, n + 1
}

// next makes the first try of the next turn that has one.
func (p *probes) next() {
	n := len(p.lengths)
	p.cuts, p.turned, p.rise, p.tooNarrow, p.tooWide = 0, false, math.Inf(1), 0, math.Inf(1)
	for p.turn++; p.turn >= n && p.turn < 2*n; p.turn++ {
		if p.scaling() && p.isFaint(p.turn-n, faintShare) && p.widen() {
			return
		}
		p.cuts = 0
	}
	switch j, _ := p.axis(); {
	case p.turn < n:
		p.length = p.fit(j, p.trust.Radius)
	case p.turn == 2*n && p.residuals != nil:
		p.values[n+1] = math.NaN()
		p.next()
	case p.turn == 2*n:
		p.length = p.fit(j, -p.lengths[j])
		if p.length/p.lengths[j] > 0 {
			p.length /= 2
		}
	case p.scaling():
		p.correctScale()
	}
}

// take takes in the value f at z, the point being tried, and moves on to the next try.
func (p *probes) take(z []float64, f float64) {
	n, usable := len(z), descent.Usable(f)
	if p.turn >= n && p.turn < 2*n {
		p.takeWider(z, f)
		return
	}
	j, _ := p.axis()
	rise, before := f-p.values[0], p.rise
	p.rise = rise
	if !usable {
		p.rise = math.Inf(1)
	}
	if steep := p.values[0] != 0 && rise >= steepRise*math.Abs(p.values[0]); steep || !usable {
		if p.mayCut(j, usable && rise < before/50 || !usable && p.turned) {
			p.cuts++
			p.length /= 10
			return
		}
		if wall := !usable || rise > before/2; wall {
			if other := p.fit(j, math.Copysign(p.trust.Radius, -p.length)); !p.turned && p.turn < n && other/p.length < 0 {
				p.turned, p.cuts, p.rise, p.length = true, 0, math.Inf(1), other
				return
			}
			f = math.NaN()
		}
	}
	p.accept(z, f)
	p.next()
}

// mayCut reports whether the probe on axis j may be cut to a tenth again. helping
// says that the last cut lowered the rise as it would a quadratic's, or that f
// fails on both sides, as it does where it overflows.
func (p *probes) mayCut(j int, helping bool) bool {
	cut := math.Abs(p.length) / 10
	if cut < p.trust.Floor(p.base()) {
		return false
	}
	return p.cuts < probeCuts || helping && p.scaling() && p.cuts < scalingCuts && cut >= 10*space.LeastStep*math.Abs(p.base()[j])
}

// accept records the point being tried; NaN marks an axis where all tries failed.
func (p *probes) accept(z []float64, f float64) {
	j, row := p.axis()
	copy(p.points.Row(row), z)
	if p.residuals != nil && !math.IsNaN(f) {
		p.residuals.KeepProbe(row)
	}
	p.values[row] = f
	if row == 1+j {
		p.lengths[j] = p.length
	}
}

// curvature returns the curvature of unit·f, in induced variables, along the axis that
// has the opposite step.
func (p *probes) curvature(unit float64) float64 {
	j, opposite := p.axis()
	along := func(row int, y []float64) (rise float64) {
		p.trust.between(p.v, y, p.base(), p.points.Row(row))
		return (p.values[row] - p.values[0]) * unit
	}
	riseA, riseB := along(1+j, p.y), along(opposite, p.w)
	a := la.Norm(p.y)
	b := la.Dot(p.w, p.y) / a
	return 2 * (riseA/a - riseB/b) / (a - b)
}

// IsExponential reports whether the probes that have just been completed show f changing
// by a large, constant factor along the axis that has the opposite step.
func (m *Model) IsExponential() bool {
	const leastRate, tolerance = 0.7, 0.1
	p := &m.probes
	if p.residuals != nil {
		return false // they have no opposite step
	}
	j, opposite := p.axis()
	rate := math.Log(p.values[1+j] / p.values[0])
	back := math.Log(p.values[opposite]/p.values[0]) * p.lengths[j] / p.length
	return p.values[0] > 0 && math.Abs(rate) > leastRate && math.Abs(rate-back) < tolerance*math.Abs(rate)
}
