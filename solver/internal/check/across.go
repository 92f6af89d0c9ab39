package check

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/check/frame"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of the probes across the active rows.
const (
	// acrossMove is their length. A hard row that is more such lengths away than the second figure is not held.
	acrossMove, farthestHeld = 2e-6, 10
	// Where the slope is known to be too slight for that, they go up to this far, for this many roundings.
	longestAcross, wantedRoundings = 1e-2, 1e4
	// A row presses if L rises by this many roundings.
	pressingRoundings = 100
	// The joint probe is this share as long, and must be linear within the second share.
	jointShare, linearShare = 0.1, 0.1
)

func (c *Check) planAcross() descent.Request {
	f := c.frame
	for j, row := range f.Rows {
		c.axes[j] = axis{role: curved, other: opposite}
		if row != frame.Tangent && (f.IsSoft(row) || f.Gap(j)*f.AxisMove(j) <= farthestHeld*acrossMove) {
			c.axes[j].role = held
		}
	}
	f.Tilt(acrossMove)
	c.plan(across)
	for j := range c.axes {
		if a := &c.axes[j]; a.role == held {
			room, _ := f.AxisRoom(j)
			a.try.move = acrossMove
			if row := f.Rows[j]; f.IsSoft(row) && c.linearization.Multipliers[row] != 0 {
				needed := wantedRoundings * c.precision.rounding() * f.AxisMove(j) / math.Abs(f.Slope(j))
				a.try.move = min(max(acrossMove, needed), longestAcross)
			}
			a.length = min(a.try.move/f.AxisMove(j), room)
			if !(a.length > 0 && space.Finite(a.length)) {
				a.role = curved
				continue
			}
			c.add(axisMove(j, a.length))
		}
	}
	return c.ask()
}

// judgeAcross takes in the slopes, and plans one shorter probe across all the rows that may press.
// Each has about the same part in its rise.
func (c *Check) judgeAcross(probes []probe) descent.Request {
	f, line, least := c.frame, c.lines.Row(0), math.Inf(1)
	if c.Early && -c.least > pressingRoundings*c.precision.negligible() {
		return c.resume()
	}
	for _, p := range probes {
		j := p.first.index
		f.SetSlope(j, 0)
		if space.Finite(p.rise) {
			f.SetSlope(j, p.rise/p.first.t)
		}
		if !c.presses(j, p.rise) {
			c.axes[j].role = curved
		} else if !f.IsEquality(f.Rows[j]) {
			least = min(least, p.rise)
		}
	}
	clear(line)
	clear(c.y)
	c.expected[0] = 0
	for _, p := range probes {
		if j := p.first.index; c.axes[j].role == held {
			share := jointShare * min(1, least/math.Abs(p.rise))
			c.y[j] = share * p.first.t
			f.AddAxis(line, c.y[j], j)
			c.expected[0] += share * p.rise
		}
	}
	c.expectValues(c.y)
	c.plan(acrossJointly)
	if f.Move(line) > 0 {
		c.add(lineMove(0, 1))
	}
	return c.ask()
}

// presses reports whether the row of edge j may hold the point, given the rise along it.
func (c *Check) presses(j int, rise float64) bool {
	row := c.frame.Rows[j]
	if !space.Finite(rise) || c.frame.IsSoft(row) && c.frame.Normals(j)[row] == 0 {
		return false
	}
	return c.frame.IsEquality(row) || rise > pressingRoundings*c.precision.rounding()
}

// expectValues sets v to the change that the weights y should make in the row of each soft edge.
func (c *Check) expectValues(y []float64) {
	for j, row := range c.frame.Rows {
		c.v[j] = 0
		for other := 0; c.frame.IsSoft(row) && other < len(y); other++ {
			c.v[j] += y[other] * c.frame.Normals(other)[row]
		}
	}
}

// judgeAcrossJointly finds the multipliers, and lets go of the rows that do not press firmly.
func (c *Check) judgeAcrossJointly(probes []probe) descent.Request {
	f := c.frame
	f.Separate()
	least := c.release()
	if len(probes) > 0 {
		miss := math.Abs(probes[0].rise - c.expected[0])
		for j, row := range f.Rows {
			if f.IsSoft(row) && c.axes[j].role == held && space.Finite(miss) {
				stray := c.latest.Constraints[row] - c.center.Constraints[row] - c.v[j]
				miss += math.Abs(stray * c.axes[j].force / f.Normals(j)[row])
				c.doubt.degenerate = c.doubt.degenerate || c.losesSlope(j, stray)
			}
		}
		c.pressure = pressureOf(least, miss+c.precision.rounding()/16)
		c.precision.sounded = c.precision.sounded || miss <= c.precision.rounding()
	}
	c.precision.terms = c.termsAcross()
	c.holdRows()
	if len(c.list(func(*axis) bool { return true })) == 0 {
		if c.Jacobian != nil {
			c.takeJacobian()
		}
		if c.doubt.degenerate {
			return c.suspect(0)
		}
		return c.planStep()
	}
	return c.planNoise()
}

// losesSlope reports whether the row of soft edge j, which has strayed so far from its line at the joint
// probe, has a slope that vanishes within the probes. A squared equality does, and has no multiplier.
func (c *Check) losesSlope(j int, stray float64) bool {
	const leastPart, toleranceShare = 1e-2, 1e-3
	moved := c.y[j] >= leastPart*jointShare*c.axes[j].length && c.v[j] != 0
	return moved && math.Abs(stray) > linearShare*math.Abs(c.v[j])+toleranceShare*c.frame.Tolerance(c.frame.Rows[j])
}

// release lets go of each inequality that L does not clearly rise from. It returns the least rise
// across the others, over the length of their probes.
func (c *Check) release() (least float64) {
	f := c.frame
	least = math.Inf(1)
	for j := range c.axes {
		a := &c.axes[j]
		a.force = f.Slope(j)
		if a.role != held || f.IsEquality(f.Rows[j]) {
			continue
		}
		if rise := f.Slope(j) * a.try.move / f.AxisMove(j); rise > pressingRoundings*c.precision.rounding() {
			least = min(least, rise)
		} else {
			a.role = curved
		}
	}
	return least
}

// termsAcross returns the error that the rounding of x, and of c, makes across the rows that have been probed.
func (c *Check) termsAcross() (sum float64) {
	f := c.frame
	size := f.Move(f.Center)
	for j, row := range f.Rows {
		if c.axes[j].length == 0 || c.linearization == nil {
			continue // x lies exactly on a bound
		}
		sum += math.Abs(f.Slope(j)) / f.AxisMove(j) * size
		if f.IsSoft(row) && c.axes[j].role == held {
			sum += math.Abs(f.Slope(j) / f.Normals(j)[row] * f.Values[row])
		}
	}
	if !space.Finite(sum) {
		return 0
	}
	return space.Epsilon * sum
}

// pressureOf returns the least decrease whose step could release a row, where the probes across
// rise by least or more, and the joint one misses its line by miss. It is 0 if that is not linear.
func pressureOf(least, miss float64) float64 {
	if math.IsInf(least, 1) {
		return least
	}
	bend := miss / (jointShare * least)
	if !(bend < linearShare) {
		return 0
	}
	return least / (8 * bend)
}

// holdRows gives the held rows their multipliers. Without pressure the hard ones are probed as other
// axes are, which tells which of them press.
func (c *Check) holdRows() {
	f := c.frame
	for j, row := range f.Rows {
		if c.axes[j].role == held && f.IsSoft(row) {
			f.Hold(j)
		}
	}
	for j, row := range f.Rows {
		switch a := &c.axes[j]; {
		case a.role != held || f.IsSoft(row):
		case c.pressure == 0:
			a.role = curved
		default:
			f.Hold(j)
		}
	}
	if c.pressure == 0 {
		c.pressure = math.Inf(1)
	}
}

// takeDifferences takes in the residuals and the constraint values at a probe along an axis.
func (c *Check) takeDifferences(v *descent.Values) {
	r := &c.round
	m := r.probes[r.next].first
	second := r.stage == alongAxes && r.next%2 == 1
	normals := c.frame.Normals(m.index)
	if !second {
		for i := range normals {
			normals[i] = (v.Constraints[i] - c.center.Constraints[i]) / m.t
		}
		if c.Jacobian != nil {
			clear(c.x)
			c.shift(c.x, m)
			c.Jacobian.SetForward(m.index, c.x, v.Residuals, c.center.Residuals)
			c.takeChanges(m.index, m.t)
		}
		return
	}
	length, other := r.probes[r.next-1].first.t, c.axes[m.index].other
	ofFirst, ofSecond := slopeWeights(other)
	la.Scale(normals, ofFirst, normals)
	for i := range normals {
		normals[i] += ofSecond * (v.Constraints[i] - c.center.Constraints[i]) / length
	}
	if c.Jacobian != nil {
		c.Jacobian.Refine(m.index, other, v.Residuals, c.center.Residuals)
		c.takeChanges(m.index, length)
	}
}
