// Package audit checks a point where a constrained descent has stopped, by measuring all
// values around it afresh. It either leads a descent further down, or gives the verdict.
//
// The stages:
//
//   - slopes: short probes give the multipliers, and so the Lagrangian L. The axes are turned
//     so that the first cross the active constraints, and the rest follow them.
//   - axes: two longer probes along each give its slope and the curvature of L.
//   - line: four points show whether L is smooth between those probes.
//   - couplings: the curvature of L off the axes that follow the constraints.
//   - leads: steps along negative curvature, and along all the level axes at once.
package audit

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/chart"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
)

// stage says what the point asked for is for. Checkpoints store these numbers.
type stage int

const (
	atSlopes stage = iota
	atAxis
	atLine
	atCoupling
	atLead
)

// Empirical constants of the verdict.
const (
	// A run makes at most this many audits of feasible points before each restart.
	mostAudits = 40
	// A decrease that no descent can find is put down to rounding, up to this many negligible ones.
	excused = 1e3
	// A step within this share of the probes is not worth taking.
	leastStep = 1e-4
	// A level that the slopes prove this many times too high is measured again.
	inflated = 30
	// mostEscapes is the descents that an infeasible run is given from other points.
	mostEscapes = 4
)

// Audit is the state of one.
type Audit struct {
	problem *descent.Problem
	chart   *chart.Chart
	stage   stage
	// count is the number of values that the stage has had for its present purpose.
	count int

	// crossing is the number of axes that cross active constraints, and level the rise of
	// L at which its shape is measured.
	crossing int
	level    float64
	axes     axes
	shape    shape
	// y is the step asked for. lowest is the one with the lowest L so far, which rises by least.
	y, lowest []float64
	least     float64
	work      []float64

	findings ending.Findings
}

// New returns the audit that works in c.
func New(c *chart.Chart) *Audit {
	r := len(c.Gradient)
	a := &Audit{problem: c.Problem, chart: c, axes: newAxes(r, len(c.C)), shape: newShape(r)}
	space.Carve(r, &a.y, &a.lowest, &a.work)
	return a
}

// Begin starts at the best point. stop is the descent's reason for stopping.
func (a *Audit) Begin(stop ending.Verdict) descent.Request {
	p, c := a.problem, a.chart
	p.Inspected, a.stage = p.BestF, atSlopes
	if !c.Ranges.Met(p.AtBest.Constraints) {
		return a.escape()
	}
	if gain := c.Trail.Value - p.BestF; gain <= c.Trail.Settled && gain >= -c.Trail.Settled {
		return descent.Ended(c.Trail.Verdict)
	}
	a.findings = ending.Findings{Stop: stop}
	return a.measure()
}

// measure starts the stages.
func (a *Audit) measure() descent.Request {
	c := a.chart
	noise := c.Noise
	if !c.Suits(a.problem.Best) {
		noise = math.Inf(1) // the probes are as long as is safe
		c.Metric.SetIdentity()
	}
	c.Open()
	c.Induce()
	a.stage, a.least = atSlopes, 0
	return c.BeginProbes(0, 2*math.Sqrt(noise))
}

// escape leads a descent on from the least infeasible point, and then from points scattered
// ever further around it, since the violation may only be at a saddle or a plateau.
func (a *Audit) escape() descent.Request {
	c := a.chart
	if c.Trail.Escapes >= mostEscapes {
		return descent.Ended(ending.Noisy) // the ledger will say infeasible
	}
	c.Metric.SetIdentity()
	c.Open()
	c.Induce()
	length := [mostEscapes]float64{0, 1, -1, 10}[c.Trail.Escapes] * a.problem.Space.Radius
	for j := range a.y {
		if a.y[j] = length * (1.5 + space.Scattered(j)) / 2; c.Trail.Escapes == mostEscapes-1 {
			a.y[j] *= space.Scattered(len(a.y) + j)
		}
	}
	c.Trail.Escapes++
	a.askWithin()
	c.Lead = chart.Afresh
	return descent.Request{Want: descent.Resume}
}

// Point sets x to the point whose value is wanted.
func (a *Audit) Point(x []float64) { copy(x, a.chart.Next) }

// Ahead is that of a [descent.Asker].
func (a *Audit) Ahead(x []float64, k int) bool {
	switch a.stage {
	case atSlopes:
		return a.chart.ProbeAhead(x, k)
	case atAxis:
		return a.axisAhead(x, k)
	case atCoupling:
		return a.couplingAhead(x, k)
	}
	return false
}

// Tell takes the objective there.
func (a *Audit) Tell(f float64) descent.Request {
	c := a.chart
	if a.stage == atSlopes {
		switch complete, blocked := c.TakeProbe(f); {
		case blocked:
			return descent.Ended(ending.Blocked)
		case complete:
			return a.beginAxes()
		}
		return descent.Request{Want: descent.Value}
	}
	rise := math.Inf(1)
	if descent.Usable(f) {
		rise = f - c.F
		for i, v := range c.C {
			rise += c.Multipliers[i] * (a.problem.Latest.Constraints[i] - v)
		}
	}
	if rise < a.least && (a.stage != atAxis || a.axes.axis >= a.crossing) && a.stage != atLine && !a.trespasses() {
		a.least = rise
		copy(a.lowest, a.y)
	}
	a.count++
	switch a.stage {
	case atAxis:
		return a.takeAxis(f, rise)
	case atLine:
		return a.takeLine(rise)
	case atCoupling:
		return a.takeCoupling(rise)
	}
	return a.nextLead()
}

// trespasses reports whether the values being told violate an inequality that L knows nothing of.
func (a *Audit) trespasses() bool {
	c := a.chart
	for i, r := range c.Ranges.Of {
		if c.Multipliers[i] == 0 && r.Lower < r.Upper && r.Violation(a.problem.Latest.Constraints[i]) > r.Violation(c.C[i]) {
			return true
		}
	}
	return false
}

// enter starts a stage, or a new purpose within one.
func (a *Audit) enter(s stage) { a.stage, a.count = s, 0 }

// askWithin asks for the step nearest to y that stays in the region.
func (a *Audit) askWithin() descent.Request {
	c := a.chart
	if !c.Project(a.y, c.Hard()) {
		clear(a.y)
	}
	return c.Ask(a.y)
}

// stationarity sets y to the Newton step that violates no constraint any further, and returns
// its decrease. It also sets the multipliers.
func (a *Audit) stationarity() (decrease float64) {
	c := a.chart
	clear(a.y)
	c.Widen(a.y)
	ok := c.Newton(a.y)
	if c.SetEnds(c.C); !ok {
		return math.Inf(1)
	}
	return -la.Dot(c.Gradient, a.y) - la.Dot(a.y, a.y)/2
}

// conclude judges what has been measured.
func (a *Audit) conclude() descent.Request {
	p, c := a.problem, a.chart
	c.Ask(a.lowest)
	terms, trusted := a.curvedTerms(), a.adoptShape()
	degenerate := a.degenerate()
	decrease := a.stationarity()
	a.findings.Rough = a.findings.Rough || degenerate || a.degenerate()
	c.Calibrate()
	c.Publish()
	negligible := c.Negligible()
	// Noise makes the first slopes steep, which sets a level that hides it.
	if !a.findings.Rough && a.level > inflated*a.levelFor(c.Noise+space.Epsilon*terms) && c.Trail.Audits < mostAudits {
		c.Trail.Audits++
		c.Metric.SetIdentity()
		c.Noise = math.Inf(1)
		return a.measure()
	}
	saddle := a.least < -4*decrease-excused*negligible
	// A kink or noise has no slopes to go by.
	settled := a.findings.Rough || !saddle &&
		(decrease <= max(negligible, leastStep*leastStep*trusted) || c.Reach(a.y) <= p.Space.LeastResolution() && decrease <= trusted)
	moved := math.Abs(c.F-p.BestF) > max(trusted, excused*negligible) || !c.Ranges.Met(c.C)
	switch c.Trail.Audits++; {
	case a.findings.Rough || settled && !moved:
		c.Trail.Value, c.Trail.Settled, c.Trail.Verdict = p.BestF, negligible, a.verdict(true)
		return descent.Ended(c.Trail.Verdict)
	case c.Trail.Audits >= mostAudits:
		return descent.Ended(a.verdict(false))
	case settled && !c.Ranges.Met(p.AtBest.Constraints):
		return a.escape()
	case settled:
		return a.measure()
	}
	// A step within the probes ends where they have measured, and needs no other audit.
	c.Trail.Value, c.Trail.Settled, c.Trail.Verdict = c.F, excused*negligible, a.verdict(decrease <= max(excused*negligible, trusted/4))
	if c.Lead = chart.Nudged; !saddle {
		if c.Lead = chart.Measured; decrease <= trusted/4 {
			c.Trail.Settled = max(c.Trail.Settled, trusted)
		}
	}
	return descent.Request{Want: descent.Resume}
}

// verdict returns that on the point, given whether it is stationary.
func (a *Audit) verdict(stationary bool) ending.Verdict {
	p, f := a.problem, a.findings
	if f.Level && len(a.chart.C) > 0 && p.BestF == p.FirstF {
		f.Level, f.Plateau = false, false // there is no objective, and any feasible point solves the problem
	}
	f.Walled, f.Rough = f.Walled && !stationary, f.Rough || !stationary
	f.Travel, f.Overflowed = p.Space.Travel(p.Best), p.Space.Overflowed(p.Best)
	return ending.Judge(f, &ending.Gauge{})
}

// Decide is never needed, since an audit does not ask for time.
func (a *Audit) Decide() descent.Request { return descent.Request{Want: descent.Value} }

// Negligible returns a decrease that does not matter at the audited point.
func (a *Audit) Negligible() float64 { return a.chart.Negligible() }

// Determined reports whether the Hessian of f has been measured, which it never is.
func (a *Audit) Determined() bool { return false }

// Code moves the state, and returns the request in force.
func (a *Audit) Code(c *codec.Codec) descent.Request {
	c.Count("the audit's stage", (*int)(&a.stage), int(atLead))
	c.Count("the crossing axes", &a.crossing, len(a.y))
	c.Count("the audit's count", &a.count, 4)
	c.Numbers(&a.level, &a.least)
	c.Vectors(a.y, a.lowest)
	a.findings.Code(c)
	a.axes.code(c)
	a.shape.code(c)
	return descent.Request{Want: descent.Value}
}
