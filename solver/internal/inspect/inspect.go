// Package inspect checks a point where a descent has stopped, by measuring f around it
// afresh. It either finds a way further down, or gathers the findings that package
// ending judges. Nothing that the run saw earlier counts, but for the axes to look along.
//
// The stages, each in the file of its name:
//
//   - grain: how f responds to steps near rounding, which shows noise.
//   - wide: a first step along each variable, and longer ones where f ignores that.
//   - growth: shorter steps, in case f grows faster than a square.
//     These three say what decrease is negligible, and so at what level to measure.
//   - lengths: slope and curvature along each axis, at that level.
//   - line: whether f is smooth between those probes.
//   - couplings: the curvature off the axes.
//   - step: the minimiser of the measured quadratic, and the way on from a lower point.
package inspect

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/axes"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
)

// stage says what the point asked for is for. Checkpoints store these numbers.
type stage int

const (
	atGrain stage = iota
	atVariable
	atJoint
	atGrowth
	atAxis
	atLine
	atSecondLine
	atCoupling
	atStep
	atPursuit
	atSnap
)

// Inspection is the state of one.
type Inspection struct {
	problem *descent.Problem
	space   *space.Space
	axes    *axes.Axes

	// center is the point under inspection, and f its value.
	center []float64
	f      float64
	stage  stage
	// count is the number of values that the stage has had for its present purpose,
	// and rises holds the first of them, less f.
	count int
	rises [4]float64
	// point is the one asked for, and way the direction that some stages follow.
	point, way []float64

	gauge    ending.Gauge
	level    float64 // the gauge's, once that has been measured
	findings ending.Findings
	wide     wide
	lengths  lengths
	shape    shape
}

// New returns an inspection for p, which looks along p.Axes.
func New(p *descent.Problem) *Inspection {
	in := &Inspection{problem: p, space: &p.Space, axes: p.Axes, shape: newShape(len(p.Best), p.Space.Dim())}
	l := &in.lengths
	space.Carve(len(p.Best), &in.center, &in.point, &in.way, &in.wide.reach, &in.wide.response, &l.length, &l.rise, &l.slope, &l.bend, &l.behind)
	in.wide.ignored, l.modelled = make([]bool, len(p.Best)), make([]int, 0, p.Space.Dim())
	return in
}

// Reserve takes the memory that only some inspections need.
func (in *Inspection) Reserve() { in.shape.reserve() }

// Begin starts at the best point. stop is the descent's reason for stopping there.
func (in *Inspection) Begin(stop ending.Verdict) descent.Request {
	p := in.problem
	copy(in.center, p.Best)
	p.Noise = 0
	in.space.Raise(p.Best, 1e2)
	in.shape.determined, in.shape.decrease, in.lengths.plain = false, 0, false
	in.wide.gained, p.Inspected = min(p.Inspected, p.FirstF)-p.BestF, p.BestF
	in.f, in.findings = p.BestF, ending.Findings{Stop: stop}
	in.gauge = ending.Gauge{Value: p.BestF, Tolerance: p.Tolerance, Variation: math.Inf(1)}
	return in.beginGrain()
}

// Point sets x to the point whose value is wanted.
func (in *Inspection) Point(x []float64) { copy(x, in.point) }

// Tell takes that value.
func (in *Inspection) Tell(f float64) descent.Request {
	rise := f - in.f
	if !descent.Usable(f) {
		rise = math.Inf(1)
	}
	if in.count < len(in.rises) {
		in.rises[in.count] = rise
	}
	in.count++
	switch in.stage {
	case atGrain:
		return in.takeGrain(rise)
	case atVariable:
		return in.takeVariable(rise)
	case atJoint:
		return in.takeJoint(rise)
	case atGrowth:
		return in.takeGrowth(rise)
	case atAxis:
		return in.takeAxis()
	case atLine, atSecondLine:
		return in.takeLine()
	case atCoupling:
		return in.takeCoupling(rise)
	case atStep:
		return in.takeStep(rise)
	case atPursuit:
		return in.takePursuit(f)
	}
	return descent.Ended(in.verdict())
}

// Decide goes on after a poll has cut short the isolation of variables, which is all that polls.
func (in *Inspection) Decide() descent.Request { return in.beginLengths() }

// Negligible returns a decrease that does not matter at the inspected point.
func (in *Inspection) Negligible() float64 { return in.gauge.Negligible() }

// Quiet returns a change that may be mere noise or rounding.
func (in *Inspection) Quiet() float64 { return in.gauge.Quiet() }

// OutweighsGrain reports whether f has been measured at a level where its grain cannot pass for roughness.
func (in *Inspection) OutweighsGrain() bool { return in.gauge.Allowance() > in.gauge.Quiet() }

// IsLevel reports whether f has responded to no variable.
func (in *Inspection) IsLevel() bool { return in.findings.Level }

// enter starts a stage, or a new purpose within one.
func (in *Inspection) enter(s stage) { in.stage, in.count = s, 0 }

// ask asks for the value at from + t·way, held within the bounds.
func (in *Inspection) ask(from []float64, t float64, way []float64) descent.Request {
	la.ClampedStep(in.point, from, t, way, in.space.Lower, in.space.Upper)
	return descent.Request{Want: descent.Value}
}

// gain returns how far the best value has fallen.
func (in *Inspection) gain() float64 { return in.f - in.problem.BestF }

func (in *Inspection) verdict() ending.Verdict {
	best, findings := in.problem.Best, in.findings
	findings.Travel, findings.Overflowed = in.space.Travel(best), in.space.Overflowed(best)
	return ending.Judge(findings, &in.gauge)
}

// Code moves the state, and returns the request in force.
func (in *Inspection) Code(c *codec.Codec) descent.Request {
	c.Count("the inspection's stage", (*int)(&in.stage), int(atSnap))
	c.Counters(&in.count)
	c.Numbers(&in.f)
	c.Vectors(in.rises[:], in.center, in.point, in.way)
	c.Require(in.space.Contains(in.center) && in.space.Contains(in.point), "the inspected and the next point", "within the bounds")
	in.gauge.Code(c)
	in.level = in.gauge.Level()
	in.findings.Code(c)
	in.wide.code(c, in.space.Dim())
	in.lengths.code(c, in.space.Dim())
	in.shape.code(c, len(in.lengths.modelled), in.stage == atCoupling)
	if in.stage == atSnap {
		return descent.Request{Want: descent.Rival, Verdict: in.verdict()}
	}
	return descent.Request{Want: descent.Value}
}
