package inspect

import (
	"math"
	"slices"

	"github.com/matro-go/matro/solver/internal/descent"
)

// A descent that has stopped too soon may have done so because its axes all but miss some
// direction. Probes along them would miss it too.

const (
	// A variable is starved if the probes move it less than this share of what f allows. Empirical.
	starvedShare = 1e-2
	// The axes may be dependent if the measured Hessian has an eigenvalue below this, in levels.
	dependentBend = 1e-4
)

// alone returns how far variable i can move alone before f rises to the level.
func (in *Inspection) alone(i int) float64 {
	return in.wide.reach[i] * math.Sqrt(min(1, in.level/in.wide.response[i]))
}

// sweep sets way to the most that the given lengths along the axes move each variable.
func (in *Inspection) sweep(length func(j int) float64) {
	clear(in.way)
	for _, j := range in.space.Free {
		t := length(j) * in.axes.Size
		for i, v := range in.axes.Row(j) {
			in.way[i] += t * math.Abs(v)
		}
	}
}

// isolateStarved gives an axis of its own to each starved variable, and reports whether
// there was any. Some steeper variable has held back every axis that they share.
func (in *Inspection) isolateStarved() (found bool) {
	in.sweep(func(j int) float64 { return in.lengths.length[j] })
	for _, i := range in.space.Free {
		if !in.axes.Alone[i] && !(in.way[i] >= starvedShare*min(in.alone(i), in.room(i))) {
			in.problem.Poll.Check()
			in.axes.Isolate(i)
			found = true
		}
	}
	return found
}

// axesMayMislead reports whether the measured Hessian is so nearly singular that the
// axes themselves may be, unless they are the variables'.
func (in *Inspection) axesMayMislead() bool {
	return !in.lengths.plain && slices.Contains(in.axes.Alone, false) && in.shape.chol.FactorizeShifted(in.shape.hessian, -dependentBend) != nil
}

// beginAlongVariables measures again, with an axis along each variable.
func (in *Inspection) beginAlongVariables() descent.Request {
	a := in.axes
	in.lengths.plain = true
	a.Reset(nil, 1/in.nominal())
	for j, i := range in.space.Free {
		if factor := in.alone(i) / in.space.Scale[j]; factor > 0 {
			a.Stretch(i, factor)
		}
	}
	return in.beginLengths()
}
