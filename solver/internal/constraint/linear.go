// Package constraint holds a problem's constraints: linear ones, which with the bounds make
// a region that no point leaves, and ranges on values, which a point meets to a tolerance.
//
// Linear equalities remove variables. A descent moves in the rest, u, which are orthonormal
// in the scaled variables.
package constraint

import (
	"errors"
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/memory"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/matro-go/matro/trs"
)

const (
	// settlings is the most projections of one point. Each leaves only its own rounding errors.
	settlings = 4
	// Variables within this ratio of each other are taken to have the same unit. Empirical.
	likeSize = 1e-4
)

var errUnsettled = errors.New("constraint: rounding keeps a point out of the region")

// Row has the fields of solver.Linear.
type Row struct {
	Coefficients []float64
	Lower, Upper float64
}

// Linear is the region. Its rows are the bounds of the n variables, and then the user's.
type Linear struct {
	// Basis is dx/du, and Dual is du/dx.
	Basis, Dual *la.Matrix
	// Normals has, in u, the rows that limit a step: neither constant nor open at both ends.
	Normals *la.Matrix
	// Multipliers holds the latest estimates for those.
	Multipliers []float64
	// Scale is that of all n variables.
	Scale []float64

	// a is the user's rows, each times a power of two in factors, and sizes its magnitudes.
	// given has their ends, which lower and upper may widen by a few roundings.
	a, sizes     *la.Matrix
	factors      []float64
	given        []Range
	lower, upper []float64
	// constant marks the rows that have one value throughout. The pivots among them
	// imply the rest, and limiting lists the rows of Normals.
	constant         []bool
	pivots, limiting []int
	// inside is a point of the region, and balance a scale that evens out the coefficients.
	inside, balance []float64

	// rows is those of a projection, in variables divided by some scale.
	rows                     trs.Rows
	projector                *trs.Projector
	forces                   []float64
	values, roundings, first []float64
	v, w                     []float64
}

// Conflict lists rows that no point meets together.
type Conflict struct{ Bounds, Rows []int }

// NewLinear returns the region of the rows within the bounds, or a conflict if it is empty.
func NewLinear(n int, bounds space.Config, rows []Row, mem *memory.Arena) (*Linear, *Conflict) {
	m := len(rows)
	l := &Linear{
		a: mem.Matrix(m, n), sizes: mem.Matrix(m, n), factors: mem.Vector(m), given: make([]Range, m), constant: mem.Flags(n + m),
		rows: trs.Rows{Normals: mem.Matrix(n+m, n)},
	}
	l.pivots, l.limiting = mem.Indices(n)[:0], mem.Indices(n + m)[:0]
	if m > 0 {
		l.projector = trs.NewProjector(n, n+m)
	}
	mem.Carve(n, &l.Scale, &l.inside, &l.balance, &l.v, &l.w)
	mem.Carve(n+m, &l.lower, &l.upper, &l.rows.Lower, &l.rows.Upper, &l.forces, &l.values, &l.roundings, &l.first)
	for j := range n {
		l.lower[j], l.upper[j] = bounds.Bounds(j)
	}
	for i, row := range rows {
		l.setRow(i, row)
	}
	l.findBalance()
	err := l.settle(l.inside, l.balance)
	if err != nil && !l.reconcile() {
		return nil, l.conflict(l.settle(l.inside, l.balance))
	}
	l.findConstants()
	r := n - len(l.pivots)
	l.Basis, l.Dual, l.Normals = mem.Matrix(n, r), mem.Matrix(r, n), mem.Matrix(len(l.limiting), r)
	l.Multipliers = mem.Vector(len(l.limiting))
	return l, nil
}

// setRow enters the user's row i, with its largest coefficient near 1.
func (l *Linear) setRow(i int, row Row) {
	most := 0.0
	for _, v := range row.Coefficients {
		most = max(most, math.Abs(v))
	}
	_, exponent := math.Frexp(most)
	n, factor := len(l.v), math.Ldexp(1, -min(max(exponent, -1000), 1000))
	l.factors[i], l.lower[n+i], l.upper[n+i] = factor, row.Lower*factor, row.Upper*factor
	l.given[i] = Range{l.lower[n+i], l.upper[n+i]}
	la.Scale(l.a.Row(i), factor, row.Coefficients)
	for j, v := range l.a.Row(i) {
		l.sizes.Set(i, j, math.Abs(v))
	}
}

// conflict names the rows behind a failed projection: all of the user's, if it has no proof.
func (l *Linear) conflict(err error) *Conflict {
	c, n, proved := &Conflict{}, len(l.v), errors.Is(err, trs.ErrEmpty)
	for i, force := range l.forces {
		if i < n && force != 0 && proved {
			c.Bounds = append(c.Bounds, i)
		} else if i >= n && (force != 0 || !proved) {
			c.Rows = append(c.Rows, i-n)
		}
	}
	return c
}

// Dim returns the number of variables that the equalities leave.
func (l *Linear) Dim() int { return l.Basis.Cols() }

// measure sets the rows' values at x, and how far rounding may have put them off. It
// reports whether x is within so many such roundings of them.
func (l *Linear) measure(x []float64, roundings float64) (within bool) {
	n := len(x)
	copy(l.values, x)
	if l.a.Rows() == 0 {
		return true
	}
	share := (4 + math.Sqrt(float64(n))) * space.Epsilon
	for j, v := range x {
		l.w[j] = share * math.Abs(v)
	}
	l.a.MulVec(l.values[n:], x)
	l.sizes.MulVec(l.roundings[n:], l.w)
	for i := n; i < len(l.values); i++ {
		if v, r := l.values[i], roundings*l.roundings[i]; !(v >= l.lower[i]-r && v <= l.upper[i]+r) {
			return false
		}
	}
	return true
}

// weigh sets the normals of a projection in the variables x/scale.
func (l *Linear) weigh(scale []float64) {
	n, normals := len(scale), l.rows.Normals
	normals.Zero()
	for j, s := range scale {
		normals.Set(j, j, s)
	}
	for i := range l.a.Rows() {
		row := normals.Row(n + i)
		for j, v := range l.a.Row(i) {
			row[j] = v * scale[j]
		}
	}
}

func (l *Linear) clamp(x []float64) {
	for j, v := range x {
		if !(v >= l.lower[j]) {
			x[j] = l.lower[j]
		} else if v > l.upper[j] {
			x[j] = l.upper[j]
		}
	}
}

// settle moves x to the point of the region that is nearest in the variables x/scale.
func (l *Linear) settle(x, scale []float64) error {
	if l.projector == nil {
		l.clamp(x)
		return nil
	}
	for pass := range settlings {
		// The first projection is of x itself, since the bounds may not hold at its end.
		if l.measure(x, 1) && l.bounded(x) {
			return nil
		}
		if pass == 0 {
			l.weigh(scale)
			copy(l.first, l.roundings)
		}
		err := l.project(0)
		if err != nil {
			err = l.project(1) // rows that depend on each other may disagree by their rounding
		}
		if err != nil {
			return err
		}
		noise := 4 * space.Epsilon * la.Norm(l.v)
		for j, y := range l.v {
			x[j] += y * scale[j]
			switch {
			case l.forces[j] < 0:
				x[j] = l.lower[j]
			case l.forces[j] > 0:
				x[j] = l.upper[j]
			case math.Abs(x[j]) <= noise*scale[j] && y != 0 && pass == 0:
				x[j] = 0
			}
		}
		l.clamp(x)
	}
	// Where all the terms of a row tend to zero, so do its roundings. Those that x came with then
	// count, up to a step of the scale, and so do those of the last projection. A lopsided scale makes
	// the latter huge, so they are held to half the digits of x.
	l.measure(x, 1)
	last, most := 16*min(la.Norm(l.v), 1), la.Norm(x)/math.Sqrt(space.Epsilon)
	for i, v := range l.values {
		length := la.Norm(l.rows.Normals.Row(i))
		r := 16*l.roundings[i] + space.Epsilon*(min(l.first[i], length)+min(last*length, most))
		if !(v >= l.lower[i]-r && v <= l.upper[i]+r) {
			return errUnsettled
		}
	}
	return nil
}

func (l *Linear) bounded(x []float64) bool {
	for j, v := range x {
		if !(v >= l.lower[j] && v <= l.upper[j]) {
			return false
		}
	}
	return true
}

// project sets v to the way from the measured point to the rows, each widened by the given
// number of its roundings.
func (l *Linear) project(roundings float64) error {
	for i, v := range l.values {
		l.rows.Lower[i], l.rows.Upper[i] = l.lower[i]-v-roundings*l.roundings[i], l.upper[i]-v+roundings*l.roundings[i]
	}
	clear(l.v)
	return l.projector.Project(l.v, l.forces, l.rows)
}

// Project moves x to the nearest point of the region in the variables x/scale, and reports
// whether it was outside. A nil scale is 1, but less for variables that are far smaller than others.
func (l *Linear) Project(x, scale []float64) (moved bool) {
	if l.measure(x, 1) && l.bounded(x) {
		return false
	}
	if scale == nil {
		largest := 0.0
		for _, v := range x {
			largest = max(largest, math.Abs(v))
		}
		scale = l.Scale
		for j, v := range x {
			scale[j] = 1
			if v != 0 {
				scale[j] = min(1, max(math.Abs(v)/largest/likeSize, 1/space.FarBound))
			}
		}
	}
	if l.settle(x, scale) != nil && l.settle(x, l.balance) != nil {
		copy(x, l.inside)
	}
	return true
}

// Violation returns the largest distance of one of the user's rows from its range at x.
func (l *Linear) Violation(x []float64) (most float64) {
	for i, factor := range l.factors {
		most = max(most, l.given[i].Violation(la.Dot(l.a.Row(i), x))/factor)
	}
	return most
}

// RowMultipliers sets those of the user's rows.
func (l *Linear) RowMultipliers(dst []float64) {
	clear(dst)
	for k, i := range l.limiting {
		i -= len(l.v)
		if i >= 0 {
			dst[i] = l.Multipliers[k] * l.factors[i]
		}
	}
}

// Code moves what the run knows. It follows the code of p.
func (l *Linear) Code(c *codec.Codec, p *space.Space) {
	if c.Reading() && c.Err() == nil {
		l.Begin(p)
	}
	c.Vectors(l.Multipliers)
}
