// Package levmar is the Quick method's iteration for a fit, which docs/fits.md describes:
// trust-region steps on a Jacobian from short probes, which Broyden's update keeps for as
// long as it serves.
package levmar

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
)

// The iteration's constants, all empirical.
const (
	// The first radius is this many times the run's.
	firstRadius = 3
	// The radius becomes one of these multiples of a step, below and above the two ratios.
	poorRatio, goodRatio, shrink, grow = 0.25, 0.7, 0.4, 3
	// The Jacobian is updated after a step with this ratio that lowers the squares by this share.
	updateRatio, updateShare = 0.1, 0.02
	// A step that fails is bent this often, each time by at most the second figure times its
	// length, if it then keeps the third share of its promise.
	mostBends, sharpestBend, bendShare = 3, 0.75, 0.3
	// A decrease is left to the check below the first share of f, and is small below the second.
	settledShare, smallShare = 1e-11, 1e-4
	// A step of up to this many probes is too short for a smooth f to bend.
	// Its failure counts if it promised this share of f.
	roughProbes, roughShare = 1e3, 1e-9
	// A valley that takes more Jacobians than this is left to a model of the residuals, if there can be one.
	mostRounds = 50
)

var handOver = descent.Request{Want: descent.HandOver}

// Begin is that of a [descent.Descent].
func (d *Descent) Begin(why descent.Opening, radius float64) descent.Request {
	p := d.problem
	d.Reset()
	d.scouting = why == descent.Scouting
	copy(d.x, p.Best)
	d.model.Center(&p.AtBest)
	d.f, d.radius, d.rounds, d.step.ball.Multiplier = p.BestF, firstRadius*radius, 0, 0
	d.curvature.forget()
	for k, i := range d.space.Free {
		d.probes.lengths[k] = probeShare * max(math.Abs(d.x[i]), d.scale[k]*radius)
	}
	return d.beginProbes()
}

// afterProbes takes in a new Jacobian.
func (d *Descent) afterProbes() descent.Request {
	d.age, d.derived = 0, true
	d.rounds++
	if d.rounds > mostRounds && d.space.Dim() <= descent.MostModelledFit {
		return handOver
	}
	if d.curvature.pending {
		d.curvature.learn(&d.model, d.step.projected, d.step.other)
	}
	if d.scouting && d.model.HasTerm() {
		return descent.Request{Want: descent.Reopen} // the residuals say nothing of that term's scale
	}
	d.fitScale()
	d.fitLengths()
	if d.rounds == 1 && d.beginLeaps() {
		return descent.Request{Want: descent.Value}
	}
	return d.iterate()
}

// iterate asks for a step, or for probes if the model has none to offer.
func (d *Descent) iterate() descent.Request {
	s := &d.step
	copy(d.point, d.x)
	if d.model.Squares == 0 && !d.model.HasTerm() {
		return d.stop()
	}
	if !d.pose() {
		if d.rounds == 1 && d.age == 0 {
			return handOver
		}
		return d.stop()
	}
	s.decrease = d.solve(s.y, s.gradient)
	d.trim()
	move := d.aim()
	// One short step is still worth its value if it takes away most of f.
	short := !(move > d.space.LeastResolution())
	s.final = short && !s.final && move > 0 && s.decrease > d.f/2 && s.ratio > goodRatio
	if s.final {
		short = false
	}
	switch settled := !(s.decrease > d.negligible()); {
	case ending.MayDiverge(move, d.space.Radius) && ending.Diverged(0, d.space.Radius, d.space.Travel(d.x)):
		return descent.Ended(ending.Unbounded)
	case (short || settled) && d.age > 1 && s.decrease < d.model.Squares/2:
		return d.beginProbes()
	case short || settled:
		return d.stop()
	}
	d.phase, d.bends = stepping, 0
	return descent.Request{Want: descent.Value}
}

// negligible returns a decrease that is left to the check.
func (d *Descent) negligible() float64 {
	size := math.Abs(d.f)
	return max(d.problem.Tolerated(d.f)/4, settledShare*min(d.model.Squares, size), ending.ValueNoise*size)
}

// judge takes in the value f at a step.
func (d *Descent) judge(f float64) descent.Request {
	s, m, v := &d.step, &d.model, &d.problem.Latest
	if !descent.Usable(f) {
		s.ratio = math.Inf(-1)
		return d.reject(true).AfterStep()
	}
	s.ratio = (d.f - f) / s.decrease
	term := m.Compare(s.t, v)
	along, square := m.Project(s.projected, m.Miss), la.Dot(m.Miss, m.Miss)
	if d.age == 0 && d.phase == stepping {
		d.weighCurvature(2*along + term)
	}
	switch {
	case d.limitOvershoot(square):
		return d.iterate().AfterStep()
	case f < d.f:
		return d.accept(f, square).AfterStep()
	case d.bends < mostBends && d.bend(f):
		d.bends++
		return descent.Request{Want: descent.Value}
	}
	m.Gram.MulVec(s.other, s.t)
	return d.reject(square > la.Dot(s.other, s.t)/4 || math.Abs(term) > math.Abs(la.Dot(m.Terms, s.t))/2).AfterStep()
}

// weighCurvature decides whether steps use S, given what sᵀSs was along the last.
func (d *Descent) weighCurvature(seen float64) {
	s, c := &d.step, &d.curvature
	if !c.known {
		return
	}
	bend := c.along(s.y, d.scale, s.other, c.move)
	c.trusted = math.Abs(seen-bend) < math.Abs(seen) || d.model.HasTerm()
}

// bend solves again with the residuals that the step missed by, and reports whether the
// new step is worth a try. f is the value at the old one.
func (d *Descent) bend(f float64) bool {
	s := &d.step
	gradient, y := s.projected, s.other
	for k, w := range s.weights {
		gradient[k] = s.gradient[k] + gradient[k]*w/s.unit
	}
	s.hessian.MulVec(y, s.y)
	old := 2 * s.unit * (la.Dot(gradient, s.y) + la.Dot(y, s.y)/2)
	multiplier := s.ball.Multiplier
	promise := d.f - (f - old - d.solve(y, gradient))
	s.ball.Multiplier = multiplier
	la.AddScaled(s.y, -1, y)
	if !(promise > bendShare*s.decrease && la.Norm(s.y) < sharpestBend*s.length) {
		return false
	}
	copy(s.y, y)
	d.aim()
	d.phase = bending
	return true
}

// reject follows a step that has not lowered f. wild says that the model was far off.
func (d *Descent) reject(wild bool) descent.Request {
	s := &d.step
	if d.age > 0 {
		return d.beginProbes()
	}
	if wild && la.Norm(s.t) < roughProbes && s.decrease > roughShare*math.Abs(d.f) {
		return handOver
	}
	d.radius = max(shrink*s.length, space.LeastRadius)
	return d.iterate()
}

// accept moves to the step's end, where the value is f. square is that of the model's miss.
func (d *Descent) accept(f, square float64) descent.Request {
	s, m, v := &d.step, &d.model, &d.problem.Latest
	switch {
	case s.ratio > goodRatio:
		d.radius = min(max(d.radius/2, grow*s.length), space.LargestRadius)
	case s.ratio < poorRatio && d.age == 0:
		d.radius = max(shrink*s.length, space.LeastRadius)
	}
	gain, plain := d.f-f, s.inside && d.age == 0 && d.phase == stepping
	copy(d.x, d.point)
	d.f, d.curvature.pending = f, false
	// A small step that went as predicted has left next to nothing.
	if miss := gain - s.decrease; plain && s.decrease < smallShare*m.Squares && miss*(miss/s.decrease) <= d.negligible() {
		return d.stop()
	}
	if ending.IsZero(f, d.problem.FirstF) {
		return d.stop()
	}
	if s.ratio < updateRatio || gain < updateShare*m.Squares || m.HasTerm() {
		if d.age > 0 {
			m.Center(v)
		} else {
			m.Move(v)
			d.curvature.note(m, s.y, d.scale)
		}
		return d.beginProbes()
	}
	per := 1 / (s.length * s.length)
	for k, y := range s.y {
		s.other[k] = y * per / s.weights[k]
	}
	m.Correct(s.other, s.projected, square, v)
	d.age++
	if d.scouting && d.age >= mostScoutingSteps {
		return d.leaveScale()
	}
	d.curvature.trusted = false
	return d.iterate()
}
