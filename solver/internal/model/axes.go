package model

import "math"

// Axes are n directions that span the space, and that the box leaves room along.
type Axes struct {
	trust *Trust
	// oblique reports that they are the metric's axes, not the variables'.
	oblique   bool
	direction []float64
}

// NewAxes returns axes for the region t.
func NewAxes(t *Trust) Axes { return Axes{trust: t, direction: make([]float64, t.Space.Dim())} }

// Choose takes the metric's axes if the box has room for a step of the given length
// along each from base, and else the variables'.
func (a *Axes) Choose(base []float64, length float64) {
	a.oblique = true
	for j := 0; j < len(base) && a.trust.Space.Bounded && a.oblique; j++ {
		ahead, behind := a.room(base, j)
		a.oblique = max(ahead, behind) >= length
	}
}

// Direction returns the unit step along axis j, until the next call.
func (a *Axes) Direction(j int) []float64 {
	if a.oblique {
		a.trust.Metric.InverseFactor().Col(a.direction, j)
	} else {
		clear(a.direction)
		a.direction[j] = 1 / a.trust.columnLength(j)
	}
	return a.direction
}

// room returns how far the bounds let a step from base go each way along axis j.
func (a *Axes) room(base []float64, j int) (ahead, behind float64) {
	p := a.trust.Space
	ahead, behind = math.Inf(1), math.Inf(1)
	if !p.Bounded {
		return ahead, behind
	}
	for i, d := range a.Direction(j) {
		if d != 0 {
			up, down := (p.High[i]-base[i])/d, (p.Low[i]-base[i])/d
			ahead, behind = min(ahead, max(up, down)), min(behind, -min(up, down))
		}
	}
	return ahead, behind
}

// Fit returns a signed length along axis j near length that fits the box: length
// itself, its opposite, or the most that the roomier side has.
func (a *Axes) Fit(base []float64, j int, length float64) float64 {
	ahead, behind := a.room(base, j)
	if length < 0 {
		ahead, behind = behind, ahead
	}
	if size := math.Abs(length); ahead < size && behind > ahead {
		return math.Copysign(min(size, behind), -length)
	}
	return math.Copysign(min(math.Abs(length), ahead), length)
}
