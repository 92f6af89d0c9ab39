package check

import (
	"math"

	"github.com/matro-go/matro/solver/internal/check/frame"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// role says what is known of L along an axis.
type role int

const (
	held   role = iota // it is the edge of a row that presses
	curved             // it has a curvature of ±1, or will once it has been measured
	flat               // L is level for as far as the probes may go, on one side at least
	blind              // the hard rows leave no room to measure its curvature
)

// Empirical constants of the probes along the axes.
const (
	// A bend shows if it is this many times its error.
	showingErrors = 100
	// An axis that shows none is flat if its probes have moved this far.
	flatMove = 1e-3
	// A probe moves some variable by this many roundings, at the least.
	leastRoundings = 16
	// Where f may be singular on a row, probes go this share of the way to it.
	gapShare = 0.25
	// An edge presses after all if its slope is this many times its bend.
	pressingSlope = 10
	// A promise of this many levels is too far off for the quadratic to be trusted.
	trustedLevels = 1e6
	// A tangent axis is measured again if the slopes of the constraints turn it by this share.
	mostTurn = 1e-2
)

// axis is what has been measured along one.
type axis struct {
	role role
	// The probes are at length and at other times that, where L rises by first and second.
	length, other, first, second float64
	// square is that of the first probe.
	square float64
	// bend is the curvature, and force the slope of f across a row.
	bend, force float64
	// pending reports that the axis has yet to be probed, fresh that its couplings have, and
	// refined that an earlier measurement did not resolve it.
	pending, fresh, refined bool

	// try is the latest of so many. limit bounds the move after so many failures of f.
	try             try
	bracket         bracket
	limit           float64
	tries, failures int
}

func (a *axis) isCurved() bool   { return a.role == curved }
func (a *axis) isFlat() bool     { return a.role == flat }
func (a *axis) isProbed() bool   { return a.role == curved || a.role == flat }
func (a *axis) isTwoSided() bool { return a.other == opposite }

// renew makes the axis wait for a new measurement.
func (a *axis) renew() {
	*a = axis{role: curved, other: opposite, pending: true, fresh: true, refined: a.refined, limit: 1}
}

// beginAxes measures every axis that is not held, in a new frame if this one has lost its edges.
func (c *Check) beginAxes() descent.Request {
	if c.cornered && c.mayReopen() {
		return c.open()
	}
	for j := range c.axes {
		if a := &c.axes[j]; a.role != held {
			a.renew()
		}
	}
	c.begun, c.smooth, c.newton, c.volume = true, false, newton{}, math.Inf(-1)
	return c.planAxes()
}

func (c *Check) planAxes() descent.Request {
	c.plan(alongAxes)
	for j := range c.axes {
		a := &c.axes[j]
		if !a.pending {
			continue
		}
		c.chooseLength(j)
		if !(a.length > 0 && space.Finite(a.length)) {
			a.role, a.pending, a.length = blind, false, 0
			continue
		}
		c.add(axisMove(j, a.length))
		c.add(axisMove(j, a.other*a.length))
	}
	return c.ask()
}

// chooseLength sets the probes of axis j, within half the room so that any two can be added.
func (c *Check) chooseLength(j int) {
	a, f, nominal := &c.axes[j], c.frame, c.precision.length()
	move := f.AxisMove(j)
	if wanted := nominal * move; wanted > 1 {
		f.Stretch(j, 1/wanted)
		move = 1 / nominal
	}
	ahead, behind := f.AxisRoom(j)
	a.length, a.other = min(nominal, a.limit/move, ahead/2), opposite
	switch {
	case c.doubt.singular && behind > 0:
		a.length = min(a.length, gapShare*behind, gapShare*ahead)
	case behind/2 >= a.length:
	case f.Rows[j] == frame.Tangent:
		a.length = behind / 2
	default:
		a.other = halfway
	}
	a.try.move = a.length * move
	a.tries++
}

func (c *Check) judgeAxes(probes []probe) descent.Request {
	for i := 0; i < len(probes); i += 2 {
		c.takeAxis(probes[i], probes[i+1])
	}
	if c.findings.Walled {
		return c.conclude()
	}
	pending, plain := false, c.refinements == 0
	for j := range c.axes {
		a := &c.axes[j]
		pending = pending || a.pending
		plain = plain && (a.role == held || !a.pending && a.try.bend >= c.precision.level/bendWindow)
	}
	switch {
	case !c.precision.sounded && !(plain && c.hasSmoothResiduals()):
		return c.sound()
	case !plain && c.doubtsResolution():
		return c.planResolution()
	case pending:
		return c.planAxes()
	}
	return c.afterAxes()
}

// takeAxis takes in the probes of a try, and accepts it or stretches their axis for another.
func (c *Check) takeAxis(ahead, other probe) {
	j, first, second := ahead.first.index, ahead.rise, other.rise
	a, f, g := &c.axes[j], c.frame, &c.precision
	if !space.Finite(first + second) {
		c.evade(j)
		return
	}
	slope, bend := parabola(first, second, a.other)
	size, wanted := math.Abs(bend), 2*g.level
	if short := a.bracket.short; short.move > 0 && a.try.move > 10*short.move && size < 10*short.bend && short.bend > g.quiet() {
		c.doubt.roughness = max(c.doubt.roughness, short.bend) // it has not grown with the length
	}
	a.first, a.second, a.square, a.try.bend = first, second, ahead.square, size
	f.SetSlope(j, slope/a.length)
	shows := size > showingErrors*g.errorAt(size)
	window := float64(bendWindow)
	if c.doubt.excused {
		window = narrowWindow // a kink has to stand out from the rounding
	}
	longest := a.try.move > 0.99 || a.length < 0.99*g.length()
	switch {
	case !a.isTwoSided() && !f.IsSoft(f.Rows[j]) && f.Gap(j) <= a.length && slope > pressingSlope*max(size, showingErrors*g.errorAt(slope)):
		a.role, a.pending = held, false
		c.pressure = min(c.pressure, slope*(slope/size)/8)
		f.Hold(j)
	case size > bendWindow*wanted || size < wanted/window && !longest:
		c.retry(j, wanted)
	case !shows && size < wanted/bendWindow && a.try.move >= flatMove:
		c.accept(j, flat, bend, g.length())
	case a.failures > 0 && size < wanted/wallWindow:
		c.accept(j, flat, bend, g.length())
	case shows || size >= wanted/bendWindow:
		if c.Jacobian != nil {
			bend = c.trueBend(j, bend, ahead, other)
		}
		c.accept(j, curved, bend, math.Sqrt(math.Abs(bend)))
		if a.isTwoSided() && min(math.Abs(first), math.Abs(second)) <= g.rounding()/16 {
			a.role = flat // the centre is at the edge of a plateau
		}
	case a.failures > 0:
		c.findings.Walled = true
	default:
		a.role, a.pending = blind, false
		if c.doubt.singular {
			f.SetSlope(j, 0) // what the gap could gain is lost in rounding
		}
	}
}

// accept ends the tries along axis j, and stretches it so that its probe has the given length.
func (c *Check) accept(j int, as role, bend, length float64) {
	a := &c.axes[j]
	if as == flat {
		length *= a.try.move
	}
	c.frame.Stretch(j, a.length/length)
	a.role, a.pending, a.length, a.bend = as, false, length, bend/length/length
}

// retry stretches axis j for the next try, or notes that L jumps along it.
func (c *Check) retry(j int, wanted float64) {
	a, g := &c.axes[j], &c.precision
	move := a.bracket.next(a.try, wanted)
	least := leastRoundings * space.Epsilon * c.frame.AxisMove(j) / c.frame.AxisSpan(j, c.sizes())
	if move > 0 && a.tries < mostTries && (move > a.try.move || a.try.move > 2*least) {
		c.frame.Stretch(j, max(move, least)/a.try.move*a.length/g.length())
		return
	}
	b, gentle := &a.bracket, min(math.Abs(a.first), math.Abs(a.second))
	c.findings.Walled = c.findings.Walled || gentle > 0 && b.long.bend > descent.Dwarfs*max(math.Abs(g.value), gentle, wanted)
	c.doubt.roughness = max(c.doubt.roughness, b.long.bend, g.rounding())
	c.doubt.stair = c.doubt.stair || b.short.move > 0 && b.short.bend <= g.rounding()
	c.accept(j, curved, g.level, math.Sqrt(g.level))
}

// sizes returns the magnitude of each variable, until x is next used.
func (c *Check) sizes() []float64 {
	for i, v := range c.frame.Center {
		c.x[i] = math.Abs(v) + math.SmallestNonzeroFloat64
	}
	return c.x
}

// evade shortens the probes of axis j after a failure, or notes a wall.
func (c *Check) evade(j int) {
	a := &c.axes[j]
	a.failures++
	switch {
	case a.failures <= chanceTries:
		a.limit = chanceCut * a.try.move
	case a.failures <= wallTries && !c.stoppedAtAWall():
		a.limit = wallCut * a.try.move
	default:
		c.findings.Walled = true
	}
}

// afterAxes goes on once every axis has been measured.
func (c *Check) afterAxes() descent.Request {
	g := &c.precision
	g.steepest = c.estimateSteepest()
	c.Steepest = max(c.Steepest, g.steepest)
	if c.Jacobian != nil {
		c.takeJacobian()
	}
	switch {
	case c.doubt.roughness > 0 || c.doubt.degenerate:
		return c.suspect(c.doubt.roughness)
	case !c.doubt.excused && !g.excuses(g.noise, g.steepest):
		return c.suspect(g.noise)
	}
	if misfits := c.straighten(); misfits || c.isCramped() {
		if c.mayReopen() {
			return c.reopen()
		}
		c.findings.Rough = c.findings.Rough || c.isCramped()
	}
	switch {
	case -c.least > trustedLevels*g.level:
		return c.pursue(false)
	case c.refinements < mostRefinements && c.separateFlats():
		c.refinements++
		return c.planAxes()
	case c.smooth:
		return c.planCouplings()
	}
	return c.planSmoothness()
}

// leastLeft is the share of an axis that has to be its own. Empirical.
const leastLeft = 0.01

// separateFlats gives each flat axis a variable that no later one moves. It reports whether that has
// left little of some axis: it was nearly the same as others, and has to be measured again.
func (c *Check) separateFlats() (renewed bool) {
	f, flats := c.frame, c.list(func(a *axis) bool { return a.isFlat() && a.isTwoSided() })
	for k, j := range flats {
		a := &c.axes[j]
		if left := a.length * f.AxisMove(j) / a.try.move; !(left > leastLeft) {
			f.Stretch(j, 1/left)
			a.renew()
			renewed = true
			continue
		}
		c.poll.Check()
		variable, rate := f.Pivot(j)
		for _, other := range flats[k+1:] {
			f.Shear(other, -f.Component(other, variable)/rate, j)
		}
	}
	return renewed
}

// isCramped reports whether a row that is not active has left a tangent axis no room.
func (c *Check) isCramped() bool {
	for j, row := range c.frame.Rows {
		if row == frame.Tangent && c.axes[j].role == blind {
			return true
		}
	}
	return false
}

// straighten turns the axes to follow the constraints as they have been measured. It reports whether
// the frame misfits them: an axis has turned far, or a row that is not held bears a force.
func (c *Check) straighten() (misfits bool) {
	f := c.frame
	if c.linearization == nil {
		return false
	}
	clear(c.y)
	promise := 0.0
	for _, j := range c.list(func(*axis) bool { return true }) {
		if turn := f.Straighten(j); !(turn <= mostTurn) {
			misfits = true
		}
		c.y[j] = -f.Slope(j)
		promise += c.y[j] * c.y[j] / 2
	}
	if misfits || !(promise > bendWindow*c.precision.level) {
		return misfits
	}
	for row, force := range f.Project(c.y, c.x, c.moves) {
		if force != 0 && (f.IsSoft(row) || f.Touches(row)) && c.linearization.Multipliers[row] == 0 {
			return true
		}
	}
	return false
}

// moves reports whether a step may move along axis j.
func (c *Check) moves(j int) bool { return c.axes[j].role != held }
