package model

import "math"

// directions are n that span the space, and that the box leaves room along.
type directions struct {
	trust *Trust
	// oblique reports that they are the metric's axes, not the variables'.
	oblique   bool
	direction []float64
}

// newDirections returns those of the region t.
func newDirections(t *Trust) directions {
	return directions{trust: t, direction: make([]float64, t.Space.Dim())}
}

// choose takes the metric's axes if the box has room for a step of the given length
// along each from base, and else the variables'.
func (d *directions) choose(base []float64, length float64) {
	d.oblique = true
	for j := 0; j < len(base) && d.trust.Space.Bounded && d.oblique; j++ {
		ahead, behind := d.room(base, j)
		d.oblique = max(ahead, behind) >= length
	}
}

// unit returns the unit step along axis j, until the next call.
func (d *directions) unit(j int) []float64 {
	if d.oblique {
		d.trust.Metric.InverseFactor().Col(d.direction, j)
	} else {
		clear(d.direction)
		d.direction[j] = 1 / d.trust.columnLength(j)
	}
	return d.direction
}

// room returns how far the bounds let a step from base go each way along axis j.
func (d *directions) room(base []float64, j int) (ahead, behind float64) {
	p := d.trust.Space
	ahead, behind = math.Inf(1), math.Inf(1)
	if !p.Bounded {
		return ahead, behind
	}
	for i, rate := range d.unit(j) {
		if rate != 0 {
			up, down := (p.High[i]-base[i])/rate, (p.Low[i]-base[i])/rate
			ahead, behind = min(ahead, max(up, down)), min(behind, -min(up, down))
		}
	}
	return ahead, behind
}

// fit returns a signed length along axis j near length that fits the box: length
// itself, its opposite, or the most that the roomier side has.
func (d *directions) fit(base []float64, j int, length float64) float64 {
	ahead, behind := d.room(base, j)
	if length < 0 {
		ahead, behind = behind, ahead
	}
	if size := math.Abs(length); ahead < size && behind > ahead {
		return math.Copysign(min(size, behind), -length)
	}
	return math.Copysign(min(math.Abs(length), ahead), length)
}
