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
//   - leads: steps along negative curvature, along all the level axes at once, and back from a plateau.
//   - review: unless all that was plain, an inspection on the face of the linear constraints.
package audit

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/chart"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/matro-go/matro/trs"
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

// A run is given this many descents from other points while it has no feasible one, and this
// many from where one has gone astray. Empirical.
const mostEscapes, mostReturns = 4, 2

// outgrown is how many times its guessed scale a variable must be for that to be raised. Empirical.
const outgrown = 1e3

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
	// refinements counts the measurements that have been repeated along better axes.
	refinements int
	// fine reports that the probes are as short as the level allows, since longer ones have misled.
	fine bool
}

func newAudit(c *chart.Chart) *Audit {
	r := len(c.Gradient)
	a := &Audit{problem: c.Problem, chart: c, axes: newAxes(r, len(c.C)), shape: newShape(r)}
	space.Carve(r, &a.y, &a.lowest, &a.work)
	return a
}

// Begin starts at the best point. stop is the descent's reason for stopping.
func (a *Audit) Begin(stop ending.Verdict) descent.Request {
	p, c := a.problem, a.chart
	p.Inspected, a.stage, c.Patient = p.BestF, atSlopes, false
	if p.Space.Raise(p.Best, outgrown) {
		c.Linear.Begin(&p.Space)
		c.Metric.SetIdentity()
	}
	if !c.Ranges.Met(p.AtBest.Constraints) {
		return a.escape()
	}
	// A descent that has stopped well below the best point, but short of the constraints, is astray.
	t, astray := &c.Trail, !c.Ranges.Met(c.C) && c.F+c.Gained() < p.BestF-c.Excusable()
	switch gain := t.Value - p.BestF; {
	case astray && t.Returns < mostReturns:
		t.Returns++
		copy(c.Next, c.X)
		c.Lead = chart.Afresh
		return descent.Request{Want: descent.Resume}
	case !(math.Abs(gain) <= t.Most):
		if a.fine = false; gain < letdownShare*t.Promised {
			t.Audits += letdownAudits
		}
	case astray:
		return a.end(ending.Noisy)
	case gain >= t.Least:
		return a.end(t.Verdict)
	case t.Short != ending.None:
		return a.end(t.Short)
	default:
		a.fine = true
	}
	a.findings.Stop, a.refinements = stop, 0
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
	a.stage, a.least, a.findings = atSlopes, 0, ending.Findings{Stop: a.findings.Stop}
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
	a.askWithin(c.Hard())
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
	case atLine:
		return a.lineAhead(x, k)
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

// trespasses reports whether the step being told leaves the constraints in a way that L does not
// pay for: to first order, or past an inequality without a multiplier.
func (a *Audit) trespasses() bool {
	const leaving = 0.01 // the sine of the angle
	c := a.chart
	for i, r := range c.Ranges.Of {
		normal := c.Rows.Normals.Row(i)
		if r.Violation(c.C[i]+la.Dot(normal, a.y)) > r.Violation(c.C[i])+leaving*la.Norm(normal)*la.Norm(a.y) {
			return true
		}
		if c.Multipliers[i] == 0 && r.Lower < r.Upper && r.Violation(a.problem.Latest.Constraints[i]) > r.Violation(c.C[i]) {
			return true
		}
	}
	return false
}

// enter starts a stage, or a new purpose within one.
func (a *Audit) enter(s stage) { a.stage, a.count = s, 0 }

// askWithin asks for the step nearest to y that meets the rows.
func (a *Audit) askWithin(r trs.Rows) descent.Request {
	c := a.chart
	if !c.Project(a.y, r) {
		clear(a.y)
	}
	return c.Ask(a.y)
}

// Negligible returns a decrease that does not matter at the audited point.
func (a *Audit) Negligible() float64 { return a.chart.Negligible() }

// Determined reports whether the Hessian of f has been measured, which it never is.
func (a *Audit) Determined() bool { return false }

// Code moves the state, and returns the request in force.
func (a *Audit) Code(c *codec.Codec) descent.Request {
	c.Count("the audit's stage", (*int)(&a.stage), int(atLead))
	c.Count("the crossing axes", &a.crossing, len(a.y))
	c.Count("the audit's count", &a.count, 4)
	c.Count("the refinements", &a.refinements, mostRefinements)
	c.Flags(&a.fine)
	c.Numbers(&a.level, &a.least)
	c.Vectors(a.y, a.lowest)
	a.findings.Code(c)
	a.axes.code(c)
	a.shape.code(c)
	return descent.Request{Want: descent.Value}
}
