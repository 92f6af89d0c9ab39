// Package frame keeps axes at a point, fitted to the constraints that are active there.
//
// Each active row, a bound or any other constraint, has one axis that leaves it and keeps to the
// others: its edge. The remaining axes are tangent to them all. Slopes are those of the Lagrangian
// L = f + λᵀc, where c is the constraints that f reports. Bounds and linear rows are hard: no
// point leaves them, so they need no place in L.
package frame

import (
	"math"
	"slices"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/axes"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/linearization"
	"github.com/matro-go/matro/solver/internal/space"
)

// Tangent stands for the row of an axis that is no edge.
const Tangent = -1

// glancing is the share of a step within which it runs along a row.
const glancing = 1e-10

// Frame is those axes. The rows are the soft ones, one for each value of c, and then the hard ones.
type Frame struct {
	problem *descent.Problem
	space   *space.Space
	axes    *axes.Axes
	// linearization is nil in a box, whose hard rows are the variables.
	linearization *linearization.Linearization

	// Center is the point, and Values is c there.
	Center, Values []float64
	// Units holds the length that each variable's moves are measured in: a first step, or more
	// for a variable that has grown.
	Units []float64
	// Rows holds that of each axis.
	Rows []int
	// Multipliers has one for each row.
	Multipliers []float64
	// normals has a row for each axis, with the slopes of c along it.
	normals *la.Matrix

	// lower and upper are the rows' ends, less their values at the centre. spans is the most
	// that a move of one unit changes each hard row by.
	lower, upper, spans          []float64
	rates, work, weights, offset []float64
	projection                   *projection // nil until a step needs it
	square                       *la.Matrix
}

// New returns a frame for p, which works in p.Axes. c is nil without constraints.
func New(p *descent.Problem, c *linearization.Linearization) *Frame {
	n, k, soft, rows := len(p.Best), p.Dim(), len(p.Ranges.Of), len(p.Best)
	f := &Frame{problem: p, space: &p.Space, axes: p.Axes, linearization: c, Rows: p.Memory.Indices(k)}
	p.Memory.Carve(n, &f.Center, &f.Units, &f.work, &f.offset)
	if c != nil {
		rows, f.weights = len(c.Multipliers), p.Memory.Vector(k)
		f.Values, f.normals = p.Memory.Vector(soft), p.Memory.Matrix(k, soft)
	}
	p.Memory.Carve(rows, &f.Multipliers, &f.lower, &f.upper, &f.spans, &f.rates)
	return f
}

// Reserve takes the memory that only some points need.
func (f *Frame) Reserve() {
	f.reserveProjection()
	f.reserveSquare()
}

// Dim returns the number of axes.
func (f *Frame) Dim() int { return len(f.Rows) }

// Recenter moves to the point x, where c has the given values. The axes stay.
func (f *Frame) Recenter(x, values []float64) {
	copy(f.Center, x)
	copy(f.Values, values)
	copy(f.axes.At, x)
	f.findEnds()
}

func (f *Frame) findEnds() {
	s, soft := f.space, len(f.Values)
	if f.linearization == nil {
		for i, x := range f.Center {
			f.lower[i], f.upper[i] = s.Lower[i]-x, s.Upper[i]-x
		}
		return
	}
	for i, r := range f.problem.Ranges.Of {
		f.lower[i], f.upper[i] = r.Lower-f.Values[i], r.Upper-f.Values[i]
	}
	f.problem.Linear.Limits(f.lower[soft:], f.upper[soft:], f.Center)
}

func (f *Frame) findUnits() {
	s := f.space
	for i := range f.Units {
		f.Units[i] = 1
	}
	for j, i := range s.Free {
		unit := max(s.Radius*s.Scale[j], space.DefaultRadius*math.Abs(f.Center[i]))
		f.Units[i] = max(min(unit, s.Width(j)), math.SmallestNonzeroFloat64)
	}
	if f.linearization != nil {
		f.problem.Linear.Spans(f.spans[len(f.Values):], f.Units)
	}
}

// Move returns the most that a step moves any variable, in its unit.
func (f *Frame) Move(step []float64) float64 { return largestRatio(step, f.Units) }

func largestRatio(v, units []float64) float64 {
	// Magnitudes order as their bits do, with NaN last, and integers compare without a branch.
	var most uint64
	for i, unit := range units[:len(v)] {
		most = max(most, math.Float64bits(v[i]/unit)<<1)
	}
	return math.Float64frombits(most >> 1)
}

// Room returns the multiples of a step that the hard rows allow, ahead and behind.
func (f *Frame) Room(step []float64) (ahead, behind float64) {
	ahead, behind = math.Inf(1), math.Inf(1)
	if f.linearization == nil && !f.space.Boxed {
		return ahead, behind
	}
	soft := len(f.Values)
	for i, rate := range f.hardRates(step) {
		up, down := f.upper[soft+i], -f.lower[soft+i]
		if rate < 0 {
			up, down, rate = down, up, -rate
		}
		if up < ahead*rate {
			ahead = up / rate
		}
		if down < behind*rate {
			behind = down / rate
		}
	}
	return ahead, behind
}

// hardRates returns what a step changes the hard rows by, until the next call.
func (f *Frame) hardRates(step []float64) []float64 {
	if f.linearization == nil {
		return step
	}
	soft, least := len(f.Values), glancing*f.Move(step)
	rates := f.rates[soft:]
	f.problem.Linear.Rates(rates, step)
	for i, rate := range rates {
		if math.Abs(rate) <= least*f.spans[soft+i] {
			rates[i] = 0
		}
	}
	return rates
}

// Admit brings x within the hard rows. It lands exactly on a bound that it all but reaches.
func (f *Frame) Admit(x []float64) {
	s, move := f.space, 0.0
	if f.linearization != nil && s.Boxed {
		copy(f.offset, x)
		la.AddScaled(f.offset, -1, f.Center)
		move = f.Move(f.offset)
	}
	for i, v := range x {
		near := glancing * (math.Abs(v-f.Center[i]) + move*f.Units[i])
		below, above := v-s.Lower[i], s.Upper[i]-v
		switch {
		case below > near && above > near:
		case above < below:
			x[i] = s.Upper[i]
		default:
			x[i] = s.Lower[i]
		}
	}
	if f.linearization != nil {
		f.problem.Linear.Admit(x, f.Center)
	}
}

// Charge returns what a change of c, to the given values, adds to L.
func (f *Frame) Charge(values []float64) (sum float64) {
	for i, v := range f.Values {
		sum += f.Multipliers[i] * (values[i] - v)
	}
	return sum
}

// Trespasses reports whether the values violate a constraint that L does not charge for.
func (f *Frame) Trespasses(values []float64) bool {
	for i, r := range f.problem.Ranges.Of {
		if f.Multipliers[i] == 0 && r.Violation(values[i]) > max(r.Violation(f.Values[i]), f.problem.Ranges.Tolerance(i)) {
			return true
		}
	}
	return false
}

// Slack returns what the soft rows' distances from their ends are worth in f.
func (f *Frame) Slack() (worth float64) {
	for i := range f.Values {
		if l := f.Multipliers[i]; l != 0 {
			worth += math.Abs(l * f.nearerEnd(i))
		}
	}
	return worth
}

// nearerEnd returns the change that takes a row to the nearer of its ends.
func (f *Frame) nearerEnd(row int) float64 {
	if math.Abs(f.lower[row]) <= math.Abs(f.upper[row]) {
		return f.lower[row]
	}
	return f.upper[row]
}

// Code moves what the problem's axes do not hold. Reading finds the rest again.
func (f *Frame) Code(c *codec.Codec) {
	c.Vectors(f.Center, f.Values, f.Units, f.Multipliers, f.spans)
	c.Require(f.space.Contains(f.Center), "the checked point", "within the bounds")
	for j := range f.Rows {
		c.Index("the row of an axis", &f.Rows[j], len(f.Multipliers))
	}
	if f.linearization != nil {
		c.Matrix(f.normals)
	}
	if c.Reading() {
		f.findEnds()
	}
}

// isEdge reports whether some axis is the edge of a row.
func (f *Frame) isEdge(row int) bool { return slices.Contains(f.Rows, row) }
