package frame

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/trs"
)

// mostProjected is the most axes for which a projection is quick enough to need no poll.
const mostProjected = 300

// projection is the workspace for finding the nearest step that meets the rows.
type projection struct {
	projector *trs.Projector
	rows      trs.Rows
	forces    []float64
	y         []float64
}

func (f *Frame) reserveProjection() {
	k, rows := f.Dim(), len(f.lower)
	if f.projection != nil || k > mostProjected || f.linearization == nil && !f.space.Boxed {
		return
	}
	p := &projection{projector: trs.NewProjector(k, rows), rows: trs.Rows{Normals: f.problem.Memory.Matrix(rows, k)}, y: f.problem.Memory.Vector(k)}
	f.problem.Memory.Carve(rows, &p.rows.Lower, &p.rows.Upper, &p.forces)
	f.projection = p
}

// pose sets the rows of a projection in the axes that move. Their ends enclose 0.
func (f *Frame) pose(moves func(j int) bool) trs.Rows {
	r, soft := f.projection.rows, len(f.Values)
	r.Normals.Zero()
	for j := range f.Rows {
		if !moves(j) {
			continue
		}
		for i, rate := range f.Normals(j) {
			r.Normals.Set(i, j, rate)
		}
		for i, rate := range f.hardRates(f.row(j)) {
			r.Normals.Set(soft+i, j, rate*f.axes.Size)
		}
	}
	for i := range r.Lower {
		r.Lower[i], r.Upper[i] = f.ends(i)
	}
	return r
}

// ends returns those of a row for a step. A soft row has half its tolerance to spare, so that one
// which follows from others does not block the step by the errors of its slopes. One that has a
// multiplier is left to its edge.
func (f *Frame) ends(row int) (lower, upper float64) {
	lower, upper = f.lower[row], f.upper[row]
	if f.IsSoft(row) {
		if f.Multipliers[row] != 0 {
			return math.Inf(-1), math.Inf(1)
		}
		spare := f.problem.Ranges.Tolerance(row) / 2
		lower, upper = lower-spare, upper+spare
	}
	return min(lower, 0), max(upper, 0)
}

// allows reports whether the step with the weights y meets the rows, as far as their slopes say.
func (f *Frame) allows(y, step []float64) bool {
	if ahead, _ := f.Room(step); !(ahead >= 1) {
		return false
	}
	rates := f.rates[:len(f.Values)]
	if len(rates) > 0 {
		f.normals.MulTransVec(rates, y)
	}
	for i, rate := range rates {
		if lower, upper := f.ends(i); !(rate >= lower && rate <= upper) {
			return false
		}
	}
	return true
}

// Project moves the weights y of the axes that move, and sets step, to the nearest that meet the rows.
// It returns the rows' forces, or nil if none is in the way. The other weights must be zero.
func (f *Frame) Project(y, step []float64, moves func(j int) bool) (forces []float64) {
	f.Combine(step, y)
	if f.allows(y, step) {
		return nil
	}
	f.reserveProjection()
	if f.projection != nil {
		p := f.projection
		copy(p.y, y)
		if p.projector.Project(p.y, p.forces, f.pose(moves)) == nil {
			copy(y, p.y)
			f.Combine(step, y)
			return p.forces
		}
	}
	// Cutting the edges short is exact for conjugate ones, which no other row is near.
	for j, row := range f.Rows {
		if row != Tangent {
			y[j] = max(y[j], -max(f.Gap(j), 0))
		}
	}
	f.Combine(step, y)
	return nil
}

// findInward returns weights for the edges, or nil if there are none, whose sum leads into every hard
// row within the given move, by more than any move of one unit can lead out. It leaves that sum in work.
func (f *Frame) findInward(move float64) []float64 {
	f.reserveProjection()
	p := f.projection
	r := f.pose(func(j int) bool { return f.Rows[j] != Tangent })
	for i, span := range f.spans {
		r.Lower[i], r.Upper[i] = math.Inf(-1), math.Inf(1)
		switch near := 100 * move * span; {
		case f.IsSoft(i) || la.Norm(r.Normals.Row(i)) == 0:
		case -f.lower[i] <= min(near, f.upper[i]):
			r.Lower[i] = span
		case f.upper[i] <= near:
			r.Upper[i] = -span
		}
	}
	clear(p.y)
	if p.projector.Project(p.y, p.forces, r) != nil {
		return nil
	}
	clear(f.work)
	for j, t := range p.y {
		f.AddAxis(f.work, t, j)
	}
	return p.y
}
