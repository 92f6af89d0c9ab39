package audit

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/chart"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of the verdict.
const (
	// A run makes at most this many measurements of feasible points before each restart.
	mostAudits = 40
	// One whose descent finds less than this share of the predicted decrease counts as so many.
	letdownShare, letdownAudits = 0.25, 8
	// Where the axes hide a curvature, a point is measured again at most this often.
	mostRefinements = 3
	// A level that the slopes prove this many times too high is measured again.
	inflated = 30
	// A descent bears out the predicted decrease if it finds one within this factor.
	agreement = 4
	// The probes' own errors predict up to the first share of their rise, and their rounding
	// errors the second.
	truncation, unseen = 1e-8, 1e-24
)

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
	p, c, t := a.problem, a.chart, &a.chart.Trail
	c.Ask(a.lowest)
	terms, degenerate := a.curvedTerms(), a.degenerate() || a.cubic()
	trusted, resolved := a.adoptShape()
	decrease := a.stationarity()
	c.Calibrate()
	c.Publish()
	negligible, excusable := c.Negligible(), c.Excusable()
	degenerate = degenerate || a.degenerate()
	saddle := !a.fine && a.least < -agreement*decrease-excusable
	// within reports a decrease that is no more than the probes have spanned.
	within := decrease <= max(excusable, trusted/agreement) || a.fine && decrease <= overshoot*a.level
	final := c.Reach(a.y) <= p.Space.LeastResolution()
	t.Plain = resolved && a.plain(decrease)
	switch t.Audits++; {
	case degenerate && a.refinements == 0:
		// All the axes may merely run along the constraint.
		return a.measureAfresh()
	case a.findings.Rough && a.fine && !degenerate:
		return a.end(t.Verdict) // probes as fine as these find the rounding errors of a smooth f
	case a.findings.Rough || degenerate:
		return a.end(a.verdict(false))
	case t.Audits >= mostAudits:
		return a.end(a.verdict(final && !saddle))
	case a.level > inflated*a.levelFor(c.Noise+space.Epsilon*terms):
		// Noise or long probes make the first slopes steep, which sets a level that hides much.
		switch a.refinements {
		case 0:
			return a.measureAfresh()
		case mostRefinements:
			return a.end(a.verdict(final && !saddle))
		}
		a.refinements++
		return a.measure()
	case saddle:
		c.Lead = chart.Nudged
	case within && !resolved && a.refinements < mostRefinements:
		a.refinements++
		return a.measure()
	case decrease > negligible && decrease < unseen*trusted && !a.fine:
		a.fine, t.Verdict = true, a.verdict(true)
		return a.measure()
	case decrease > negligible:
		c.Lead = chart.Measured
	case !c.Ranges.Met(p.AtBest.Constraints):
		return a.escape()
	case math.Abs(c.F-p.BestF) > excusable || !c.Ranges.Met(c.C):
		return a.measure() // another point has become the best
	default:
		return a.end(a.verdict(true))
	}

	t.Value, t.Least, t.Most, t.Promised = c.F, decrease/agreement, excusable, decrease
	t.Verdict, t.Short = a.verdict(within), a.verdict(within)
	if !saddle && (within || final) {
		t.Most, t.Verdict = max(t.Most, agreement*decrease), a.verdict(true)
	}
	switch {
	case decrease <= excusable, !saddle && final && decrease <= truncation*trusted:
	case a.fine && (final || decrease <= termsShare*terms):
		t.Short = a.verdict(true)
	case !a.fine:
		t.Short = ending.None // finer probes must decide
	}
	return descent.Request{Want: descent.Resume}
}

// measureAfresh measures again, along the scaled variables.
func (a *Audit) measureAfresh() descent.Request {
	a.refinements++
	a.chart.Metric.SetIdentity()
	a.chart.Noise = math.Inf(1)
	return a.measure()
}

// end gives the verdict, which stands until the best value changes.
func (a *Audit) end(v ending.Verdict) descent.Request {
	t := &a.chart.Trail
	t.Value, t.Least, t.Most, t.Promised = a.problem.BestF, 0, a.chart.Negligible(), 0
	t.Verdict, t.Short = v, v
	return descent.Ended(v)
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
