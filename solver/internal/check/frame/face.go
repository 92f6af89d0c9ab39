package frame

import (
	"math"
	"slices"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of the choice of active rows.
const (
	// A row is active within the first move, or the second if it has a multiplier.
	touchingMove, pressedMove = 1e-9, 1e-4
	// It is also active within the probes' reach, up to this move.
	nearMove = 0.2
)

// Open centres the frame on the best point, with the axes that a descent has left. A hard row is
// active if a step of the given length, in those axes, can reach it.
func (f *Frame) Open(reach float64) {
	p := f.problem
	f.Recenter(p.Best, p.AtBest.Constraints)
	f.findUnits()
	for j := range f.Rows {
		f.Rows[j] = Tangent
	}
	clear(f.Multipliers)
	if f.linearization == nil {
		f.openBox(reach)
	} else {
		f.openLinearization(reach)
	}
	f.Separate()
}

// orient turns each edge away from the nearer end of its row.
func (f *Frame) orient() {
	for j, row := range f.Rows {
		if row != Tangent && (f.rate(j, row) > 0) != (f.nearerEnd(row) == f.lower[row]) {
			f.Stretch(j, -1)
		}
	}
}

func (f *Frame) openBox(reach float64) {
	if !f.space.Boxed {
		return
	}
	a, squares := f.axes, f.work
	clear(squares)
	for j := range f.Rows {
		for i, v := range f.row(j) {
			v *= a.Size * reach / f.Units[i]
			squares[i] += v * v
		}
	}
	for j, i := range f.space.Free {
		if gap := math.Abs(f.nearerEnd(i)) / f.Units[i]; !(gap > max(touchingMove, min(math.Sqrt(squares[i]), nearMove))) {
			f.problem.Poll.Check()
			a.Isolate(i)
			f.Rows[j] = i
		}
	}
}

// openLinearization takes the rows with multipliers first, since those are known to balance the gradient.
func (f *Frame) openLinearization(reach float64) {
	c, soft, count := f.linearization, len(f.Values), 0
	take := func(row int, within float64) {
		if count < f.Dim() && math.Abs(f.nearerEnd(row)) <= within && c.AlignRow(count, row, soft > 0) {
			f.Rows[count] = row
			count++
		}
	}
	c.Center(f.Center, f.problem.BestF, f.Values)
	c.Induce()
	for row := len(c.Multipliers) - 1; row >= 0; row-- {
		if c.Multipliers[row] != 0 || f.IsEquality(row) {
			within := pressedMove * c.Change(row)
			if f.IsSoft(row) {
				within = max(within, f.Tolerance(row))
			}
			take(row, within)
		}
	}
	for row := soft; row < len(c.Multipliers); row++ {
		if !f.isEdge(row) {
			change := c.Change(row)
			take(row, max(touchingMove*change, min(reach*la.Norm(c.Rows.Normals.Row(row)), nearMove*change)))
		}
	}
	c.Survey()
	f.axes.Reset(nil, 1)
	for j, row := range f.Rows {
		if row != Tangent {
			f.setNormal(j, row)
			continue
		}
		f.axes.Set(f.space.Free[j], c.Axis(j))
		f.SetSlope(j, c.Gradient[j])
		for i := range f.Values {
			f.normals.Set(j, i, c.Rows.Normals.At(i, j))
		}
	}
}

// setNormal makes axis j the normal of a row. The descent's own axis across it may all but run
// along it, and the slope that is left there would pass for a multiplier.
func (f *Frame) setNormal(j, row int) {
	c, y := f.linearization, f.weights
	c.Normal(y, row)
	clear(f.work)
	for l, weight := range y {
		la.AddScaled(f.work, weight, c.Axis(l))
	}
	f.axes.Set(f.space.Free[j], f.work)
	f.SetSlope(j, la.Dot(c.Gradient, y))
	for i := range f.Values {
		f.normals.Set(j, i, la.Dot(c.Rows.Normals.Row(i), y))
	}
}

// IsEquality reports whether a row is a soft one with equal ends.
func (f *Frame) IsEquality(row int) bool {
	return f.IsSoft(row) && f.problem.Ranges.Of[row].Lower == f.problem.Ranges.Of[row].Upper
}

// IsSoft reports whether a row is one of c.
func (f *Frame) IsSoft(row int) bool { return row >= 0 && row < len(f.Values) }

// rate returns a row's slope along axis j.
func (f *Frame) rate(j, row int) float64 {
	switch soft := len(f.Values); {
	case row < soft:
		return f.normals.At(j, row)
	case f.linearization == nil:
		return f.axes.Size * f.row(j)[row]
	default:
		return f.axes.Size * f.problem.Linear.Rate(row-soft, f.row(j))
	}
}

// Gap returns the multiple of edge j that lies between its row's end and the centre.
func (f *Frame) Gap(j int) float64 {
	row := f.Rows[j]
	if gap := -f.nearerEnd(row) / f.rate(j, row); space.Finite(gap) {
		return gap
	}
	return 0
}

// Separate mixes the edges so that each changes its own row alone, by the slopes as they now are.
func (f *Frame) Separate() {
	for j, row := range f.Rows {
		if f.linearization == nil || row == Tangent {
			break // the edges come first, and those of a box are separate
		}
		own := f.rate(j, row)
		for other, its := range f.Rows {
			if other != j && its != Tangent {
				f.Shear(other, -f.rate(other, row)/own, j)
			}
		}
	}
	f.orient()
}

// Straighten makes axis j tangent to the rows that have multipliers, by its measured slopes. It
// returns the move that this adds, as a share of the axis's own.
func (f *Frame) Straighten(j int) (share float64) {
	for edge, row := range f.Rows {
		if f.IsSoft(row) && f.Multipliers[row] != 0 && edge != j {
			t := -f.normals.At(j, row) / f.normals.At(edge, row)
			share += math.Abs(t) * f.AxisMove(edge)
			f.Shear(j, t, edge)
		}
	}
	if share == 0 {
		return 0
	}
	return share / f.AxisMove(j)
}

// Hold gives the row of edge j the multiplier that balances the slope along it.
func (f *Frame) Hold(j int) {
	row := f.Rows[j]
	multiplier := -f.Slope(j) / f.rate(j, row)
	if !space.Finite(multiplier) {
		return
	}
	f.Multipliers[row] = multiplier
	if f.IsSoft(row) {
		for other := range f.Rows {
			f.SetSlope(other, f.Slope(other)+multiplier*f.normals.At(other, row))
		}
	}
}

// Bear gives the hard rows that are not held the forces of a projection, which may be nil.
func (f *Frame) Bear(forces []float64, moves func(j int) bool) {
	for row := len(f.Values); row < len(f.Multipliers) && f.linearization != nil; row++ {
		if j := slices.Index(f.Rows, row); j >= 0 && !moves(j) {
			continue
		}
		f.Multipliers[row] = 0
		if forces != nil {
			f.Multipliers[row] = forces[row]
		}
	}
}

// Touches reports whether the centre is on a hard row, or all but.
func (f *Frame) Touches(row int) bool { return math.Abs(f.nearerEnd(row)) <= pressedMove*f.spans[row] }

// IsActive reports whether a row bears a force, or the centre is on it.
func (f *Frame) IsActive(row int) bool {
	within := touchingMove * f.spans[row]
	if f.IsSoft(row) {
		within = f.Tolerance(row)
	}
	return f.Multipliers[row] != 0 || f.IsEquality(row) || math.Abs(f.nearerEnd(row)) <= within
}

// Tolerance returns that of a soft row.
func (f *Frame) Tolerance(row int) float64 { return f.problem.Ranges.Tolerance(row) }

// IsCharged reports whether L differs from f.
func (f *Frame) IsCharged() bool { return la.Norm(f.Multipliers[:len(f.Values)]) != 0 }

// Tilt turns each edge that has less room than the given move towards the inside of the hard rows.
// That happens where more rows meet than have edges.
func (f *Frame) Tilt(move float64) {
	var inward []float64
	for j, row := range f.Rows {
		if f.linearization == nil || row == Tangent {
			return
		}
		if room, _ := f.AxisRoom(j); room*f.AxisMove(j) >= move {
			continue
		}
		if inward == nil {
			inward = f.findInward(move)
			if inward == nil {
				return
			}
		}
		// With inward's sign, the edges stay independent.
		f.Stretch(j, math.Copysign(0.5/f.AxisMove(j), inward[j]))
		f.axes.AddTo(f.space.Free[j], f.work)
	}
}

// Leave gives the linearization the axes and their slopes, for a descent to go on with.
func (f *Frame) Leave() {
	c := f.linearization
	if c == nil {
		return
	}
	for j := range f.Rows {
		c.SetAxis(j, f.row(j))
		c.Gradient[j] = f.Slope(j)
		for i, slope := range f.Normals(j) {
			c.Rows.Normals.Set(i, j, slope)
			c.Gradient[j] -= f.Multipliers[i] * slope
		}
	}
	copy(c.Multipliers, f.Multipliers)
	c.AdoptAxes()
}

// Publish makes the multipliers the run's.
func (f *Frame) Publish() {
	if f.linearization != nil {
		copy(f.linearization.Multipliers, f.Multipliers)
		f.linearization.Publish()
	}
}
