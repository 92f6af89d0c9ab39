package sqp

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
)

// Empirical constants of the line search, which is on the arc t·y + t²·bend.
const (
	accuracy = 0.2
	// A first trial that gains less than this share of its slope bends the ray.
	bendShare = 0.4
	// That takes a share of at least this to have been lost to the constraints' curvature.
	curvedShare = 0.1
	// A step grows only while the penalty is within this share of the decrease.
	leapShare = 0.01
	// The first axes are shortened if f curves this many times more than they say.
	leastStiffening = 100
	// Axes that promised this many negligible decreases in vain are no use to the check.
	misled = 1e6
	// The descent ends after this many searches in a row that gain less than this share of
	// what their first trial should have.
	mostStalls, stallShare = 4, 1e-3
)

func (d *Descent) codeSearch(c *codec.Codec) {
	if s := &d.search; c.Before3 {
		c.Numbers(&s.Descent, &s.Next, &s.First)
		c.Retired(1)
		c.Numbers(&s.Best.T, &s.Best.F)
		c.Counters(&s.Trials)
	} else {
		s.Code(c)
	}
	c.Flags(&d.bent, &d.met)
}

func (d *Descent) beginSearch(gain, t float64) descent.Request {
	d.phase, d.bent = searching, false
	d.search.Begin(0, gain, t)
	return d.askTrial()
}

// onArc sets dst to the step at t.
func (d *Descent) onArc(dst []float64, t float64) {
	la.Scale(dst, t, d.y)
	if d.bent {
		la.AddScaled(dst, t*t, d.bend)
	}
}

func (d *Descent) askTrial() descent.Request {
	d.onArc(d.q, d.search.Next)
	return d.linearization.Ask(d.q)
}

// takeTrial takes in the objective f at a point of the search.
func (d *Descent) takeTrial(f float64) descent.Request {
	s, latest := &d.search, &d.problem.Latest
	promise := s.Next * s.Descent
	rise := d.meritRise(f, promise)
	first := s.Trials == 0 && descent.Usable(f)
	if first && d.isOpeningFit() && d.fit.isRounded(latest.Residuals) {
		return handOver
	}
	if first && rise > 0 && d.stiffen(f) {
		return d.propose()
	}
	lower := rise < s.Best.F
	if lower {
		d.f = f
		copy(d.x, d.linearization.Next)
		copy(d.values, latest.Constraints)
		d.fit.lowest.Copy(latest)
	}
	if first && rise > -bendShare*promise && d.bendRay(latest.Constraints) {
		s.Repeat(rise)
		return d.askTrial()
	}
	if !lower && s.Best.T > 0 {
		d.bent = false // the arc has done no better than the ray
	}
	if d.goesOn(rise, lower) {
		return d.askTrial()
	}
	return d.endSearch()
}

// meritRise returns that at the trial, where the objective is f.
func (d *Descent) meritRise(f, promise float64) float64 {
	if !descent.Usable(f) {
		return math.Inf(1)
	}
	c := d.linearization
	return c.Judge(f, d.problem.Latest.Constraints, promise, c.Penalty(c.C))
}

// goesOn gives the search a trial's rise, and reports whether its next is worth making. Only a whole step
// along the ray is refined.
func (d *Descent) goesOn(rise float64, lower bool) bool {
	c, s := d.linearization, &d.search
	t, negligible := s.Next, c.Negligible()
	if !d.met {
		negligible = 0
	}
	if !s.Take(rise, negligible) {
		return false
	}
	switch {
	case s.Best.T == 0:
		return true
	case !lower || d.bent || t < s.First || t*s.Descent <= 100*c.Negligible():
		return false
	case s.Next < t:
		return s.Trials == 1
	case c.Penalty(d.values) > -leapShare*rise:
		return false // the merit may fall without end away from the constraints
	}
	return s.Limit(d.longestStep())
}

// longestStep returns the most that the step may grow to. Past 1 it would overshoot the constraints that it mends.
func (d *Descent) longestStep() float64 {
	c := d.linearization
	room := c.Room(d.y, len(c.C))
	if c.Penalty(c.C) > 0.1*d.search.Descent {
		return min(room, 1)
	}
	return min(room, max(1, c.Room(d.y, 0)))
}

// endSearch accepts the lowest trial, or ends a descent that has stalled.
func (d *Descent) endSearch() descent.Request {
	c, s := d.linearization, &d.search
	promise := s.First * s.Descent
	d.stalls++
	if s.Decrease() > stallShare*promise && (d.met || s.Decrease() > 1e-6*c.Penalty(c.C)) {
		d.stalls = 0
	}
	switch {
	case s.Best.T > 0 && d.stalls < mostStalls:
		return d.accept()
	case d.held > 0:
		return d.probeHeld()
	case d.isRough():
		c.Round() // for the check, if the model has had its turn
		return handOver
	case promise > misled*c.Negligible():
		c.Round()
	}
	if s.IsBlocked() {
		return descent.Ended(ending.Blocked)
	}
	return descent.Ended(ending.Converged)
}

// stiffen shortens the first axes if f, which is the value at the first trial, curves far more than
// they say, and reports whether it has. A slope near zero leaves them far too long, and the
// multipliers too small for a step towards the constraints.
func (d *Descent) stiffen(f float64) bool {
	c, t := d.linearization, d.search.Next
	bend := 2 * (f - c.F - t*la.Dot(c.Gradient, d.y)) / (t * t * la.Dot(d.y, d.y))
	if d.calibrated || d.met || !(bend > leastStiffening && bend < descent.HugeValue) {
		return false
	}
	c.Lengthen(1 / math.Sqrt(bend))
	d.radius *= math.Sqrt(bend)
	return true
}

// bendRay solves for the step again, with the curvature that the first trial has shown in
// the constraints. It reports whether the arc to that step promises more than the ray.
func (d *Descent) bendRay(values []float64) bool {
	c, s := d.linearization, &d.search
	t := s.Next
	if len(values) == 0 {
		return false
	}
	c.Predict(d.curved, d.y)
	for i, v := range values {
		d.curved[i] = c.C[i] + t*(d.curved[i]-c.C[i])
		d.errors[i] = v - d.curved[i]
	}
	if c.Penalty(values)-c.Penalty(d.curved) < curvedShare*t*s.Descent {
		return false
	}
	// The ends move by the errors, so that those of a widened row stay widened.
	for i, e := range d.errors {
		c.Rows.Lower[i] -= e / t / t
		c.Rows.Upper[i] -= e / t / t
	}
	la.Scale(d.bend, -1, c.Gradient)
	ok := c.Project(d.bend, c.Rows)
	c.SetEnds(c.C)
	la.AddScaled(d.bend, -1, d.y)
	d.bent = ok && t*la.Norm(d.bend) <= la.Norm(d.y)
	return d.bent
}
