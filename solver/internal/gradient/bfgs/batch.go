package bfgs

import "github.com/matro-go/matro/solver/internal/descent"

// acceptVertex is accept for the vertex, which has no value yet. That comes in the same batch
// as the probes around it, unless it would cost a round of its own.
func (d *Descent) acceptVertex() descent.Request {
	_, known := d.search.SlopeAtBest()
	moved := (known || !d.wantsFreeSlope) && d.search.Interpolate()
	next := d.accept()
	if moved && d.phase == probing {
		d.phase, d.t = confirming, 0
	}
	return next
}

// confirm takes in that value. If the parabola has misled, the descent goes on from the best point.
func (d *Descent) confirm(f float64) descent.Request {
	if !(f-d.f < (d.search.Origin-d.f)/2) {
		copy(d.x, d.problem.Best)
		d.f = d.problem.BestF
		d.holdOnBounds()
		return d.probeAll(d.probes.length)
	}
	d.f, d.phase, d.t = f, probing, d.probes.length*d.axes.Size
	return descent.Request{Want: descent.Value}
}

// Ahead is that of a [descent.Asker]: the rest of a round of probes, or of a grid of trials.
func (d *Descent) Ahead(x []float64, k int) bool {
	t, along := d.probes.length*d.axes.Size, d.along
	switch {
	case d.phase == searching:
		step, ok := d.search.Ahead(k)
		if !ok {
			return false
		}
		t = -step * d.axes.Size
	case d.phase == sounding && d.test.count+k < len(d.test.rises):
		t = float64(d.test.count+k+1) * d.test.unit
	case d.phase != probing && d.phase != confirming:
		return false
	case d.untested && k == 1:
		t *= testLength
	default:
		if d.untested || d.phase == confirming {
			k--
		}
		j := d.probes.axis
		for ; k > 0 && j < len(d.x); k-- {
			j = d.axisAfter(j)
		}
		if j == len(d.x) {
			return false
		}
		along = d.axes.Row(j)
	}
	t, d.t, along, d.along = d.t, t, d.along, along
	d.Point(x)
	d.t, d.along = t, along
	return true
}

// Foresee is that of a [descent.Foreseer].
func (d *Descent) Foresee(x []float64, k int) bool {
	if k > 1 {
		return d.Ahead(x, k-1)
	}
	d.Begin(descent.First, d.space.Radius)
	d.Point(x)
	return true
}
