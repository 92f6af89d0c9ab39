package audit

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of the probes along the axes.
const (
	// The level is this many roundings of L, or this many times the user's tolerance.
	levelRoundings, levelTolerances = 4e6, 10
	// A first probe moves some variable by the first share of its value, or the second if it is
	// a fine one. The most that it moves any is between the other two shares of its size.
	leastMove, finestMove, leastStep, mostMove = 1e-5, 1e-13, 1e-6, 1e-3
	// Terms that cancel leave errors of this share of their size.
	termsShare = 8 * space.Epsilon
	// L was level if its rise grows faster than this power of the length.
	highestOrder = 10
	// One that the region holds to this share of the value measures only rounding.
	thinnest = 1e-14
	// A rise shows from this share of the level, and overshoots from this multiple.
	showsShare, overshoot = 0.1, 100
	// A probe that shows nothing grows by between these factors, and one that fails is cut by the third.
	leastGrowth, mostGrowth, failedCut = 3, 300, 0.03
	mostTries                          = 12
)

// axes is the measurement along each axis: a probe of some length, and a second one
// opposite it or, where there is no room, close to the centre.
type axes struct {
	// axis is being measured, for the given number of times.
	axis, tries int
	// lengths is signed, and others has the second probe's multiple of it.
	lengths, others []float64
	// bends is the second derivative of L, times the squared length, and rises the larger response.
	bends, rises []float64
	// firsts is the rise of L at each first probe.
	firsts []float64
	// first holds the rises at the first probe: of L, of the objective and of each constraint.
	first []float64
	// slopes and curves hold the most that each constraint changes by over the first probes along
	// the axes that cross: where that is mostly by its slope, and where by its curvature.
	slopes, curves []float64
	// kept and keptOther are those of the last probes that served, or 0, and tooLong a length that did not.
	kept, keptOther, tooLong float64
	// responds reports that the objective has done so, along any axis.
	responds bool
}

func newAxes(r, m int) axes {
	x := axes{first: make([]float64, 2+m)}
	space.Carve(r, &x.lengths, &x.others, &x.bends, &x.rises, &x.firsts)
	space.Carve(m, &x.slopes, &x.curves)
	return x
}

func (x *axes) code(c *codec.Codec) {
	c.Count("the axis being measured", &x.axis, len(x.lengths)-1)
	c.Counters(&x.tries)
	c.Numbers(&x.kept, &x.keptOther, &x.tooLong)
	c.Flags(&x.responds)
	c.Vectors(x.lengths, x.others, x.bends, x.rises, x.firsts, x.first, x.slopes, x.curves)
}

// beginAxes turns the axes by the slopes, and chooses the first lengths.
func (a *Audit) beginAxes() descent.Request {
	c, x := a.chart, &a.axes
	// So short a step holds just the constraints that are active, whatever the axes' size.
	_, size := c.Spans(0)
	for j := range a.y {
		_, s := c.Spans(j)
		size = min(size, s)
	}
	shrink := min(1, mostMove*size/la.Norm(c.Gradient))
	if shrink > 0 {
		la.Scale(c.Gradient, shrink, c.Gradient)
		a.stationarity()
		la.Scale(c.Gradient, 1/shrink, c.Gradient)
		la.Scale(c.Multipliers, 1/shrink, c.Multipliers)
	}
	c.Calibrate()
	a.level = a.levelFor(c.Noise)
	a.crossing = c.Align(c.Align(0, len(c.C), len(c.Multipliers)), 0, len(c.C))
	c.Survey()
	for j := range x.lengths {
		value, size := c.Spans(j)
		least := max(leastMove*value, leastStep*size)
		if a.fine {
			least = finestMove * value
		}
		c.Probes.Lengths[j] = min(max(math.Sqrt(2*a.level), least), mostMove*size)
	}
	c.FitProbes(0)
	c.Untilt()
	for j, length := range c.Probes.Lengths {
		value, _ := c.Spans(j)
		a.findings.Coarse = a.findings.Coarse || !(math.Abs(length) > thinnest*value)
		x.lengths[j], x.others[j] = length, ending.InnerShare
		if a.room(j, -length) >= math.Abs(length) {
			x.others[j] = -1
		}
	}
	clear(c.Ranges.Bends)
	clear(x.slopes)
	clear(x.curves)
	x.responds = false
	return a.beginAxis(0)
}

// levelFor returns the level for the given rounding error of L.
func (a *Audit) levelFor(noise float64) float64 {
	level := max(levelRoundings*noise, 1e-300)
	if a.fine {
		return level
	}
	return max(level, levelTolerances*a.problem.Tolerance)
}

// room returns that along axis j, on the side that has the given sign.
func (a *Audit) room(j int, side float64) float64 {
	if side < 0 {
		return a.chart.Probes.Behind[j]
	}
	return a.chart.Probes.Ahead[j]
}

func (a *Audit) beginAxis(j int) descent.Request {
	x := &a.axes
	for ; j < len(x.lengths) && x.lengths[j] == 0; j++ {
		x.bends[j], x.rises[j], x.firsts[j] = 0, 0, 0 // the region is too thin to have a side
	}
	if j == len(x.lengths) {
		a.findings.Level = !x.responds
		return a.beginLine()
	}
	x.axis, x.tries, x.kept, x.tooLong = j, 0, 0, math.Inf(1)
	a.enter(atAxis)
	return a.askAxis(1)
}

// askAxis asks for the given multiple of the present axis's length.
func (a *Audit) askAxis(multiple float64) descent.Request {
	j := a.axes.axis
	clear(a.y)
	a.y[j] = multiple * a.axes.lengths[j]
	a.chart.AxisPoint(a.chart.Next, j, a.y[j])
	return descent.Request{Want: descent.Value}
}

// axisAhead gives the first two probes of the axes that remain.
func (a *Audit) axisAhead(point []float64, k int) bool {
	x := &a.axes
	k += a.count
	j, multiple := x.axis+k/2, 1.0
	if j >= len(x.lengths) {
		return false
	}
	if k%2 == 1 {
		multiple = x.others[j]
	}
	a.chart.AxisPoint(point, j, multiple*x.lengths[j])
	return true
}

// takeAxis takes in the objective f at a probe, and the rise of L there.
func (a *Audit) takeAxis(f, rise float64) descent.Request {
	c, x, values := a.chart, &a.axes, a.problem.Latest.Constraints
	j := x.axis
	switch {
	case !space.Finite(rise):
		return a.evade()
	case a.count == 1:
		x.first[0], x.first[1] = rise, f-c.F
		for i, v := range c.C {
			x.first[2+i] = values[i] - v
		}
		return a.askAxis(x.others[j])
	}
	length, other, quiet := x.lengths[j], x.others[j], 4*c.Noise
	// parabola returns the first and second derivative, in lengths, from the two rises.
	parabola := func(first, second float64) (slope, bend float64) {
		bend = 2 * (first - second/other) / (1 - other)
		return first - bend/2, bend
	}
	response, ofObjective := max(math.Abs(x.first[0]), math.Abs(rise)), max(math.Abs(x.first[1]), math.Abs(f-c.F))
	if x.responds = x.responds || ofObjective > quiet; j < a.crossing {
		response = max(response, ofObjective)
	}
	lengthened, lowest := x.kept != 0, min(x.first[0], rise)
	if lengthened && x.rises[j] <= quiet && lowest >= -quiet && response >= showsShare*a.level &&
		(lowest <= quiet && other < 0 || response > quiet*math.Pow(math.Abs(length/x.kept), highestOrder)) {
		a.findings.Plateau = true
		return a.giveUpLength(false)
	}
	if lengthened && response > overshoot*a.level {
		return a.giveUpLength(lowest >= -quiet)
	}
	_, x.bends[j] = parabola(x.first[0], rise)
	x.rises[j], x.firsts[j], x.kept, x.keptOther = response, x.first[0], length, other
	slope, _ := parabola(x.first[1], f-c.F)
	c.Gradient[j] = slope / length
	share := a.firstStep(j) / math.Abs(length)
	for i, v := range c.C {
		slope, bend := parabola(x.first[2+i], values[i]-v)
		if c.Rows.Normals.Set(i, j, slope/length); j < a.crossing && !lengthened {
			if math.Abs(slope) > 2*math.Abs(bend) {
				x.slopes[i] = max(x.slopes[i], math.Abs(slope))
			} else {
				x.curves[i] = max(x.curves[i], math.Abs(bend))
			}
		}
		c.Ranges.Bends[i] = max(c.Ranges.Bends[i], min(math.Abs(bend)/2*share*share, math.MaxFloat64))
	}
	if lengthened && a.shows(j) && c.Outgrows(j, length) {
		return descent.Request{Want: descent.Rescale}
	}
	if !a.shows(j) && a.lengthen() {
		return a.askAxis(1)
	}
	return a.beginAxis(j + 1)
}

// giveUpLength goes back from probes that have grown much too long to say anything of the
// centre. It may try a length between the two.
func (a *Audit) giveUpLength(between bool) descent.Request {
	x := &a.axes
	j := x.axis
	x.tooLong, x.lengths[j], x.others[j] = math.Abs(x.lengths[j]), x.kept, x.keptOther
	if between && a.lengthen() {
		return a.askAxis(1)
	}
	return a.beginAxis(j + 1)
}

// degenerate reports whether L rests on a constraint whose slope vanishes within the probes,
// as that of a squared equality does. Its multiplier then means nothing.
func (a *Audit) degenerate() bool {
	x := &a.axes
	for i, curve := range x.curves {
		if l := math.Abs(a.chart.Multipliers[i]); l*curve > showsShare*a.level && l*x.slopes[i] < showsShare*a.level {
			return true
		}
	}
	return false
}

// firstStep returns the length along axis j of a step of the first radius.
func (a *Audit) firstStep(j int) float64 {
	clear(a.y)
	a.y[j] = 1
	return a.problem.Space.Radius / a.chart.Reach(a.y)
}

// lengthen makes the present axis's probes longer, and reports whether there is room.
func (a *Audit) lengthen() bool {
	x := &a.axes
	j := x.axis
	length := math.Abs(x.lengths[j])
	growth := float64(mostGrowth)
	if x.rises[j] > 4*a.chart.Noise {
		growth = min(max(math.Sqrt(a.level/x.rises[j]), leastGrowth), growth)
	}
	wanted := min(length*min(growth, math.Sqrt(x.tooLong/length)), a.chart.Widest(j))
	ahead, behind := a.room(j, x.lengths[j]), a.room(j, -x.lengths[j])
	side, other := x.lengths[j], x.others[j]
	switch {
	case other < 0 && min(ahead, behind) >= leastGrowth*length:
		wanted = min(wanted, ahead, behind)
	case other < 0 && behind > ahead:
		wanted, side, other = min(wanted, behind), -side, ending.InnerShare
	default:
		wanted, other = min(wanted, ahead), ending.InnerShare
	}
	if x.tries++; x.tries > mostTries || !(wanted > 1.5*length) {
		return false
	}
	x.lengths[j], x.others[j] = math.Copysign(wanted, side), other
	a.enter(atAxis)
	return true
}

// evade follows a probe where f failed: it keeps to the other side, or comes closer.
func (a *Audit) evade() descent.Request {
	x := &a.axes
	j := x.axis
	if x.kept != 0 {
		return a.giveUpLength(true)
	}
	a.findings.Walled = true
	switch x.tries++; {
	case x.tries > 4:
		return descent.Ended(ending.Blocked)
	case x.others[j] < 0 && a.count == 2:
		x.others[j], a.count = ending.InnerShare, 1
		return a.askAxis(ending.InnerShare)
	case x.others[j] < 0:
		x.lengths[j], x.others[j] = -x.lengths[j], ending.InnerShare
	default:
		x.lengths[j] *= failedCut
	}
	a.enter(atAxis)
	return a.askAxis(1)
}

// shows reports whether L responded along axis j.
func (a *Audit) shows(j int) bool { return a.axes.rises[j] >= showsShare*a.level }
