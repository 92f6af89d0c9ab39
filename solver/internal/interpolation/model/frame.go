package model

import "math"

// frame is n directions that span the space, and that the box leaves room along.
type frame struct {
	trust *Trust
	// oblique reports that they are the metric's axes, not the variables'.
	oblique   bool
	direction []float64
}

// newFrame returns a frame for the region t.
func newFrame(t *Trust) frame { return frame{trust: t, direction: make([]float64, t.Space.Dim())} }

// choose takes the metric's axes if the box has room for a step of the given length
// along each from base, and else the variables'.
func (f *frame) choose(base []float64, length float64) {
	f.oblique = true
	for j := 0; j < len(base) && f.trust.Space.Bounded && f.oblique; j++ {
		ahead, behind := f.room(base, j)
		f.oblique = max(ahead, behind) >= length
	}
}

// unit returns the unit step along axis j, until the next call.
func (f *frame) unit(j int) []float64 {
	if f.oblique {
		f.trust.Metric.InverseFactor().Col(f.direction, j)
	} else {
		clear(f.direction)
		f.direction[j] = 1 / f.trust.columnLength(j)
	}
	return f.direction
}

// room returns how far the bounds let a step from base go each way along axis j.
func (f *frame) room(base []float64, j int) (ahead, behind float64) {
	p := f.trust.Space
	ahead, behind = math.Inf(1), math.Inf(1)
	if !p.Bounded {
		return ahead, behind
	}
	for i, d := range f.unit(j) {
		if d != 0 {
			up, down := (p.High[i]-base[i])/d, (p.Low[i]-base[i])/d
			ahead, behind = min(ahead, max(up, down)), min(behind, -min(up, down))
		}
	}
	return ahead, behind
}

// fit returns a signed length along axis j near length that fits the box: length
// itself, its opposite, or the most that the roomier side has.
func (f *frame) fit(base []float64, j int, length float64) float64 {
	ahead, behind := f.room(base, j)
	if length < 0 {
		ahead, behind = behind, ahead
	}
	if size := math.Abs(length); ahead < size && behind > ahead {
		return math.Copysign(min(size, behind), -length)
	}
	return math.Copysign(min(math.Abs(length), ahead), length)
}
