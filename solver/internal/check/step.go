package check

import (
	"math"
	"slices"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of Newton's steps.
const (
	// A step is repeated this often from new slopes, and followed by this many onto the constraints.
	mostRepeats, mostLandings = 4, 3
	// The quadratic is trusted for this move.
	trustedMove = 0.1
	// A step is made if it promises this share of the aim, or the second share in a fit, whose slopes
	// are better than its values.
	worthShare, fitWorthShare = 0.25, 0.02
	// A step that goes as predicted is trusted at any length, up to this many tolerances.
	toleratedShare = 1e3
	// A step that fails is excused up to this many negligible decreases.
	excusedShare = 10.0
)

// newton is the state of the steps.
type newton struct {
	// promise is the decrease that the present step should give, and total that of all so far.
	// moved is the sum of their moves.
	promise, total, moved float64
	// bias is a decrease that errors of the slopes may hide.
	bias float64
	// repeats counts the rounds of slopes, and landings the steps that only mend the constraints.
	repeats, landings int
	// short reports that the slopes come from short probes at the centre, and exhausting that f is a
	// sum of squares on its way to zero.
	short, exhausting bool
}

// beginSteps follows the measurement of the Hessian.
func (c *Check) beginSteps() descent.Request {
	c.lowerResolution()
	c.problem.Axes.Sloped = true
	c.Determined = c.model.whole && len(c.list((*axis).isCurved)) == len(c.axes) && c.linearization == nil
	return c.planStep()
}

// lowerResolution holds an estimate of it to what the conjugate axes say.
func (c *Check) lowerResolution() {
	if g := &c.precision; !g.measured && g.resolution > g.rounding() {
		g.resolution = min(g.resolution, c.estimateResolution())
	}
}

// planStep plans the Newton step within the rows, with a move onto the held ones, unless neither matters.
func (c *Check) planStep() descent.Request {
	n, g := &c.newton, &c.precision
	landing := c.aimStep()
	worth := worthShare * g.aim()
	if c.Jacobian != nil {
		worth = fitWorthShare * max(g.rounding(), g.tolerance.At(g.value))
		if c.frame.Move(c.lines.Row(0)) > jacobianMove {
			worth = max(worth, g.tolerance.At(g.value)) // it would cost another Jacobian
		}
	}
	met := c.problem.Ranges.Met(c.center.Constraints)
	landed := met && c.frame.Slack() <= g.negligible()
	switch {
	case !space.Finite(n.promise):
		return c.suspect(math.Inf(1))
	case n.promise > worth:
	case !landed && n.landings < mostLandings:
		n.landings++
	case !landed && !(met && g.excuses(c.frame.Slack(), g.steepest)):
		return c.resume()
	case n.bias > g.aim() && !n.exhausting:
		return c.planSlopes()
	default:
		return c.afterSteps()
	}
	// What a landing does to the slopes along the rows is not known.
	n.bias = max(n.bias, landing*landing*g.steepest)
	c.plan(step)
	c.add(lineMove(0, 1))
	return c.ask()
}

// aimStep sets line 0 to the step, y to its weights, and the promise. It returns the move onto the held rows.
func (c *Check) aimStep() (landing float64) {
	f, line := c.frame, c.lines.Row(0)
	for j := range c.y {
		c.y[j] = 0
		if c.moves(j) {
			c.y[j] = -f.Slope(j)
		}
	}
	f.Bear(f.Project(c.y, line, c.moves), c.moves)
	c.newton.promise = 0
	for j, t := range c.y {
		if c.moves(j) {
			c.newton.promise -= t * (f.Slope(j) + t/2)
		} else if gap := f.Gap(j); gap != 0 {
			c.newton.promise += gap * f.Slope(j)
			landing = max(landing, math.Abs(gap)*f.AxisMove(j))
			f.AddAxis(line, -gap, j)
		}
	}
	return landing
}

// outcome is how a step has gone.
type outcome int

const (
	failed    outcome = iota // it has gained nothing that matters
	settled                  // it has left nothing that does
	unsure                   // it may have
	surpassed                // it has gained much more than its promise, so L is softer than measured
)

// rateStep judges a step by its gain. off is the Hessian's likely error, as a share.
func rateStep(promise, gain, off float64, g *precision) outcome {
	miss, negligible := math.Abs(gain-promise), g.negligible()
	switch {
	case gain > 1.5*promise+negligible:
		return surpassed
	case !(gain > negligible) && (!(miss < promise/2+negligible) || promise > negligible && gain < promise/2):
		return failed
	case promise <= g.aim()/2, promise <= negligible && miss > promise/8:
		return settled
	case max(miss*(miss/promise), off*off*promise) <= g.aim() && miss < promise/8+g.rounding():
		return settled
	}
	return unsure
}

func (c *Check) judgeStep(rise float64) descent.Request {
	n, g := &c.newton, &c.precision
	if n.exhausting {
		return c.exhaust(rise)
	}
	there := *g
	there.moveTo(g.value+min(rise, 0), c.doubt.excused)
	rating := rateStep(n.promise, -rise, max(c.model.off, g.rounding()/g.level), &there)
	switch rating {
	case surpassed:
		return c.pursue(false)
	case failed:
		return c.afterFailedStep(rise)
	}
	c.takeStep(rise)
	tolerated := rating == settled && n.promise <= toleratedShare*g.tolerance.At(g.value)
	switch {
	case n.promise > g.negligible() && !tolerated && (n.moved > trustedMove || n.total > min(trustedLevels*g.level, c.pressure)):
		return c.resume()
	case rating == settled:
		return c.planStep()
	}
	return c.planSlopes()
}

// takeStep moves to the step's end, where the quadratic gives the slopes.
func (c *Check) takeStep(rise float64) {
	n := &c.newton
	n.total, n.moved, n.short = n.total+n.promise, n.moved+c.frame.Move(c.lines.Row(0)), false
	c.recenter(rise)
	for j, t := range c.y {
		c.frame.SetSlope(j, c.frame.Slope(j)+t)
	}
}

// exhaust goes on while the steps take most of a sum of squares away.
func (c *Check) exhaust(rise float64) descent.Request {
	n, g := &c.newton, &c.precision
	if !(rise < 0) {
		return c.planExhaustion()
	}
	steep := -rise > (1-exhaustingShare)*g.value
	c.takeStep(rise)
	n.repeats++
	if n.moved > trustedMove {
		return c.resume()
	}
	if !steep || n.repeats > mostRepeats {
		return c.planExhaustion()
	}
	c.takeResiduals()
	return c.planStep()
}

// afterFailedStep blames the slopes if they come from long probes, and else the step's length.
func (c *Check) afterFailedStep(rise float64) descent.Request {
	n, g := &c.newton, &c.precision
	switch {
	case !space.Finite(rise):
		if n.promise <= excusedShare*g.lasting() && n.bias <= g.negligible() {
			return c.afterSteps()
		}
	case n.total > g.level && !c.problem.Ranges.Met(c.center.Constraints):
		return c.resume() // earlier steps have left the rows, and what was measured on them
	case c.beliesTheQuadratic(rise), c.beliesTheMultipliers(rise):
		return c.suspect(rise)
	case n.promise <= excusedShare*g.lasting() && n.bias <= g.negligible():
		return c.afterSteps()
	case !n.short && n.promise <= g.level:
		return c.planSlopes()
	case n.short && g.excuses(n.promise, 0):
		g.noise = max(g.noise, min(n.promise, roundedValue*math.Abs(g.value)))
		return c.afterSteps()
	}
	return c.beginSearch(overshoot, 2*n.promise)
}

// beliesTheQuadratic reports whether a step that is no longer than some probe has risen as no smooth f could.
func (c *Check) beliesTheQuadratic(rise float64) bool {
	if c.frame.IsCharged() || !c.model.whole || !(rise > max(c.allowance(), 4*c.newton.promise) && rise < 10*c.precision.level) {
		return false
	}
	move := c.frame.Move(c.lines.Row(0))
	return slices.ContainsFunc(c.axes, func(a axis) bool { return a.isCurved() && a.try.move >= move })
}

// beliesTheMultipliers reports whether a step that only lands on the rows has raised L by many levels.
// The rows are then not linear even on that scale, as where their slopes vanish.
func (c *Check) beliesTheMultipliers(rise float64) bool {
	const levels = 100 // empirical
	g := &c.precision
	return c.linearization != nil && c.newton.promise <= g.lasting() && rise > levels*g.level
}

// planSlopes takes forward differences, as short as rounding allows.
func (c *Check) planSlopes() descent.Request {
	n, g := &c.newton, &c.precision
	n.repeats++
	if n.repeats > mostRepeats {
		return c.resume()
	}
	length := min(g.length(), math.Sqrt(2*max(4*g.rounding(), min(g.aim(), g.lasting()), g.aim()/16)))
	c.plan(slopes)
	for _, j := range c.list((*axis).isProbed) {
		switch ahead, behind := c.frame.AxisRoom(j); {
		case ahead >= length:
			c.add(axisMove(j, length))
		case behind >= length:
			c.add(axisMove(j, -length))
		case n.total > g.negligible():
			return c.resume() // the steps have come onto rows that the axes do not follow
		}
	}
	return c.ask()
}

func (c *Check) judgeSlopes(probes []probe) descent.Request {
	for _, p := range probes {
		if j, t := p.first.index, p.first.t; space.Finite(p.rise) {
			c.frame.SetSlope(j, p.rise/t-c.axes[j].bend*t/2)
		}
	}
	c.newton.short, c.newton.bias = true, 0
	return c.planStep()
}

// afterSteps goes on from a point where the quadratic has nothing more to give.
func (c *Check) afterSteps() descent.Request {
	switch {
	case c.newton.exhausting:
		return c.planExhaustion()
	case c.Jacobian != nil && c.newton.moved > jacobianMove && c.mayReopen():
		return c.reopen()
	}
	return c.beginLadders()
}
