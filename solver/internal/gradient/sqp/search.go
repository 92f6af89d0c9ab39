package sqp

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
)

// Empirical constants of the search.
const (
	// A step without a decrease is cut to between these shares, and one with a decrease
	// grows by at most the third.
	deepestCut, lightestCut, longestLeap = 0.1, 0.5, 6
	// In 8 variables, a search stops when the next step would differ by less than this share.
	accuracy = 0.2
	// A first trial that gains less than this share of its slope bends the ray.
	bendShare = 0.4
	// That takes a share of at least this to have been lost to the constraints' curvature.
	curvedShare = 0.1
	// A trial must gain this share of its slope.
	leastShare = 1e-4
	// A step grows only while the penalty is within this share of the decrease.
	leapShare  = 0.01
	mostTrials = 16
	// The first axes are shortened if f curves this many times more than they say.
	leastStiffening = 100
	// Axes that promised this many negligible decreases in vain are no use to the check.
	misled = 1e6
	// The descent ends after this many searches in a row that gain less than this share of
	// what their first trial should have.
	mostStalls, stallShare = 4, 1e-3
)

// trial is a point of the search, and the rise of the merit there.
type trial struct{ t, rise float64 }

// search looks for a lower merit on the arc t·y + t²·bend.
type search struct {
	// slope is minus that of the merit at t = 0.
	slope float64
	// next is being tried, first was tried first, and no step may pass limit.
	next, first, limit float64
	// best is the lowest trial, or zero.
	best   trial
	trials int
	// bent reports an arc, and met that the search began within the constraints.
	bent, met bool
}

func (s *search) code(c *codec.Codec) {
	c.Numbers(&s.slope, &s.next, &s.first, &s.limit, &s.best.t, &s.best.rise)
	c.Counters(&s.trials)
	c.Flags(&s.bent, &s.met)
}

func (d *Descent) beginSearch(slope, t float64, met bool) descent.Request {
	d.phase, d.search = searching, search{slope: slope, next: t, first: t, limit: math.Inf(1), met: met}
	return d.askTrial()
}

// onArc sets dst to the step at t.
func (d *Descent) onArc(dst []float64, t float64) {
	la.Scale(dst, t, d.y)
	if d.search.bent {
		la.AddScaled(dst, t*t, d.bend)
	}
}

func (d *Descent) askTrial() descent.Request {
	d.onArc(d.q, d.search.next)
	return d.linearization.Ask(d.q)
}

// takeTrial takes in the objective f at a point of the search.
func (d *Descent) takeTrial(f float64) descent.Request {
	c, s, values := d.linearization, &d.search, d.problem.Latest.Constraints
	t, rise := s.next, math.Inf(1)
	if descent.Usable(f) {
		rise = c.Judge(f, values, t*s.slope, c.Penalty(c.C))
	}
	s.trials++
	if s.trials == 1 && descent.Usable(f) && d.isOpeningFit() && d.fit.isRounded(d.problem.Latest.Residuals) {
		return handOver
	}
	if s.trials == 1 && rise > 0 && d.stiffen(f) {
		return d.propose()
	}
	lower := rise < s.best.rise && rise <= -leastShare*t*s.slope
	if lower {
		s.best, d.f = trial{t, rise}, f
		copy(d.x, c.Next)
		copy(d.values, values)
		d.fit.lowest.Copy(&d.problem.Latest)
	}
	if s.trials == 1 && rise > -bendShare*t*s.slope && descent.Usable(f) && d.bendRay(f, values) {
		return d.askTrial()
	}
	if s.bent && s.trials == 2 && !lower && s.best.t > 0 {
		s.bent = false
	}
	if s.trials < mostTrials && d.choose(trial{t, rise}, lower) {
		return d.askTrial()
	}
	d.stalls++
	if -s.best.rise > stallShare*s.first*s.slope && (s.met || -s.best.rise > 1e-6*c.Penalty(c.C)) {
		d.stalls = 0
	}
	switch {
	case s.best.t > 0 && d.stalls < mostStalls:
		return d.accept()
	case d.held > 0:
		c.Center(c.X, c.F, c.C)
		return d.probeAll(d.probe)
	case d.isRough():
		c.Round() // for the check, if the model has had its turn
		return handOver
	case s.first*s.slope > misled*c.Negligible():
		c.Round()
	}
	return descent.Ended(ending.Converged)
}

// stiffen shortens the first axes if f, which is the value at the first trial, curves far more than
// they say, and reports whether it has. A slope near zero leaves them far too long, and the
// multipliers too small for a step towards the constraints.
func (d *Descent) stiffen(f float64) bool {
	c, t := d.linearization, d.search.next
	bend := 2 * (f - c.F - t*la.Dot(c.Gradient, d.y)) / (t * t * la.Dot(d.y, d.y))
	if d.calibrated || d.search.met || !(bend > leastStiffening && bend < descent.HugeValue) {
		return false
	}
	c.Lengthen(1 / math.Sqrt(bend))
	d.radius *= math.Sqrt(bend)
	return true
}

// choose sets the trial to follow p, and reports whether one is worth making.
func (d *Descent) choose(p trial, lower bool) bool {
	c, s := d.linearization, &d.search
	vertex := math.Inf(1)
	if bend := p.rise/p.t + s.slope; bend > 0 {
		vertex = s.slope * p.t / (2 * bend)
	}
	switch {
	case s.best.t == 0:
		s.next, s.limit = min(max(vertex, deepestCut*p.t), lightestCut*p.t), lightestCut*p.t
		return s.next > 1e-10*s.first && (s.next*s.slope > c.Negligible() || !s.met)
	case !lower || s.bent || s.limit < s.first:
		return false
	case vertex > p.t && c.Penalty(d.values) > -leapShare*p.rise:
		return false // the merit may fall without end away from the constraints
	case vertex > p.t:
		limit := c.Room(d.y, len(c.C))
		if c.Penalty(c.C) > 0.1*s.slope {
			limit = min(limit, 1)
		} else {
			limit = min(limit, max(1, c.Room(d.y, 0)))
		}
		s.next = min(vertex, longestLeap*p.t, limit)
	case s.trials > 1:
		return false
	default:
		s.next = vertex
	}
	return math.Abs(s.next-p.t) > d.share*p.t && p.t*s.slope > 100*c.Negligible()
}

// bendRay solves for the step again, with the curvature that the first trial has shown in
// the constraints. It reports whether the arc to that step promises more than the ray.
func (d *Descent) bendRay(f float64, values []float64) bool {
	c, s := d.linearization, &d.search
	t := s.next
	if len(values) == 0 {
		return false
	}
	c.Predict(d.curved, d.y)
	for i, v := range values {
		d.curved[i] = c.C[i] + t*(d.curved[i]-c.C[i])
		d.errors[i] = v - d.curved[i]
	}
	if c.Penalty(values)-c.Penalty(d.curved) < curvedShare*t*s.slope {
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
	s.bent = ok && t*la.Norm(d.bend) <= la.Norm(d.y)
	return s.bent
}

// ratio returns the best trial's decrease over the one that the model predicts for the first.
func (s *search) ratio() float64 { return -s.best.rise / (s.slope * s.first * (1 - s.first/2)) }
