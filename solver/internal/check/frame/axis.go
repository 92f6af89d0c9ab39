package frame

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/space"
)

// row returns axis j, divided by the axes' common size.
func (f *Frame) row(j int) []float64 { return f.axes.Row(f.space.Free[j]) }

// Slope returns that of L along axis j.
func (f *Frame) Slope(j int) float64 { return f.axes.Slopes[f.space.Free[j]] }

// SetSlope sets it.
func (f *Frame) SetSlope(j int, slope float64) { f.axes.Slopes[f.space.Free[j]] = slope }

// Normals returns the slopes of c along axis j, to read or to set.
func (f *Frame) Normals(j int) []float64 {
	if f.linearization == nil {
		return nil
	}
	return f.normals.Row(j)
}

// AddAxis adds t times axis j to dst.
func (f *Frame) AddAxis(dst []float64, t float64, j int) { la.AddScaled(dst, t*f.axes.Size, f.row(j)) }

// Combine sets step to the sum of the axes, weighted by y.
func (f *Frame) Combine(step, y []float64) {
	f.axes.Combine(step, f.spread(y))
}

// spread returns the weights y as those of the problem's axes, in work.
func (f *Frame) spread(y []float64) []float64 {
	clear(f.work)
	for j, t := range y {
		f.work[f.space.Free[j]] = t
	}
	return f.work
}

// AxisMove is [Frame.Move] for axis j.
func (f *Frame) AxisMove(j int) float64 { return f.AxisSpan(j, f.Units) }

// AxisSpan returns the most that axis j moves any variable, in the given units.
func (f *Frame) AxisSpan(j int, units []float64) float64 {
	return f.axes.Size * largestRatio(f.row(j), units)
}

// AxisRoom is [Frame.Room] for axis j.
func (f *Frame) AxisRoom(j int) (ahead, behind float64) {
	ahead, behind = f.Room(f.row(j))
	return ahead / f.axes.Size, behind / f.axes.Size
}

// Stretch multiplies axis j by factor, unless that would leave nothing of it.
func (f *Frame) Stretch(j int, factor float64) {
	if factor == 0 || !space.Finite(factor) {
		return
	}
	f.axes.Stretch(f.space.Free[j], factor)
	if len(f.Values) > 0 {
		la.Scale(f.Normals(j), factor, f.Normals(j))
	}
}

// Shear adds t times axis from to axis j.
func (f *Frame) Shear(j int, t float64, from int) {
	if t == 0 || !space.Finite(t) {
		return
	}
	f.axes.Add(f.space.Free[j], t, f.space.Free[from])
	if len(f.Values) > 0 {
		la.AddScaled(f.Normals(j), t, f.Normals(from))
	}
}

// StretchAlong multiplies the axes by factor along the combination y of them, which has length 1.
func (f *Frame) StretchAlong(y []float64, factor float64) {
	f.axes.StretchAlong(f.spread(y), factor)
	if soft := len(f.Values); soft > 0 {
		f.normals.MulTransVec(f.rates[:soft], y)
		f.normals.AddOuter(factor-1, y, f.rates[:soft])
	}
}

// Pivot returns the free variable that axis j moves most, counted among the free ones, and its move.
func (f *Frame) Pivot(j int) (variable int, rate float64) {
	most, row := 0.0, f.row(j)
	for k, i := range f.space.Free {
		if move := math.Abs(row[i]) / f.Units[i]; move > most {
			variable, most = k, move
		}
	}
	return variable, f.Component(j, variable)
}

// Component returns how far axis j moves a free variable.
func (f *Frame) Component(j, variable int) float64 {
	return f.axes.Size * f.row(j)[f.space.Free[variable]]
}

// mostInverted is the most axes that cost less to invert than to probe. Measured.
const mostInverted = 24

// LeastRise returns the least that L rises over one of the given steps, if the listed axes are
// conjugate. In a box of few variables those are steps in one variable. Elsewhere they are steps
// along one axis, which give a lower figure.
func (f *Frame) LeastRise(listed []int, steps []float64) float64 {
	least := math.Inf(1)
	if f.linearization == nil && len(listed) <= mostInverted && f.invert(listed, steps) {
		for l := range listed {
			least = min(least, la.Dot(f.square.Row(l), f.square.Row(l))/2)
		}
		return least
	}
	for _, j := range listed {
		span := f.AxisSpan(j, steps)
		least = min(least, 0.5/span/span)
	}
	return least
}

// TotalRise returns the sum of the rises over steps in one variable, or 0 where those are not at hand.
func (f *Frame) TotalRise(listed []int, steps []float64) (sum float64) {
	if f.linearization == nil && len(listed) <= mostInverted && f.invert(listed, steps) {
		for l := range listed {
			sum += la.Dot(f.square.Row(l), f.square.Row(l)) / 2
		}
	}
	return sum
}

// invert sets the rows of square to each variable's step, as a combination of the listed axes.
func (f *Frame) invert(listed []int, steps []float64) (ok bool) {
	f.reserveSquare()
	f.square.Resize(len(listed), len(listed))
	for k, j := range listed {
		from, to := f.row(j), f.square.Row(k)
		for l, other := range listed {
			i := f.space.Free[other]
			to[l] = from[i] * f.axes.Size / steps[i]
		}
	}
	return f.square.Invert() == nil
}

func (f *Frame) reserveSquare() {
	if f.square == nil && f.linearization == nil {
		k := min(f.Dim(), mostInverted)
		f.square = f.problem.Memory.Matrix(k, k)
	}
}

// Isolate makes one of the listed axes that of a free variable alone, takes the variable out of all
// the others, and returns its place in the list. The listed axes must span that direction. It
// returns −1 if none of them moves the variable.
func (f *Frame) Isolate(variable int, listed []int) (place int) {
	place, most := -1, 0.0
	for k, j := range listed {
		if share := math.Abs(f.Component(j, variable)) / f.AxisMove(j); share > most {
			place, most = k, share
		}
	}
	if place < 0 {
		return place
	}
	own := listed[place]
	rate := f.Component(own, variable)
	for j := range f.Rows {
		if j != own {
			f.Shear(j, -f.Component(j, variable)/rate, own)
		}
	}
	f.axes.Confine(f.space.Free[own], f.space.Free[variable])
	return place
}
