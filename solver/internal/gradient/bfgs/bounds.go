package bfgs

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
)

// releaseShare is the share of ‖g‖ that the slope into the box must reach for a held
// variable to be released. Empirical.
const releaseShare = 0.3

func (d *Descent) onBound(i int) bool {
	return d.x[i] == d.space.Lower[i] || d.x[i] == d.space.Upper[i]
}

func (d *Descent) anyHeld() bool {
	for _, i := range d.space.Free {
		if d.held[i] {
			return true
		}
	}
	return false
}

// holdOnBounds holds just the variables that are on a bound.
func (d *Descent) holdOnBounds() {
	for i := range d.held {
		d.held[i] = d.onBound(i)
		if d.held[i] {
			d.problem.Poll.Check()
			d.axes.Isolate(i)
		}
		d.probes.slopes[i] = 0
	}
	for _, i := range d.space.Free {
		if d.held[i] {
			d.turnInwards(i)
		} else {
			d.axes.Join(i)
		}
	}
}

// holdAgain goes on after a poll has cut that or holdArrivals short. The last step then
// updates nothing.
func (d *Descent) holdAgain() descent.Request {
	if d.steps == 0 && d.calibrated {
		return d.Begin(descent.Resumed, 0)
	}
	copy(d.x, d.problem.Best) // the vertex of a grid has no value yet
	d.f = d.problem.BestF
	d.holdOnBounds()
	if !d.calibrated {
		return d.probeAll(firstProbe)
	}
	return d.probeAll(d.probes.length)
}

// turnInwards makes the axis of a held variable point into the box.
func (d *Descent) turnInwards(i int) {
	if (d.axes.Row(i)[i] > 0) != (d.x[i] == d.space.Lower[i]) {
		d.axes.Stretch(i, -1)
	}
}

// holdArrivals holds the variables that the last step took to a bound, and reports
// whether there were any.
func (d *Descent) holdArrivals() (arrived bool) {
	for _, i := range d.space.Free {
		if !d.held[i] && d.onBound(i) {
			d.held[i], arrived = true, true
			d.problem.Poll.Check()
			d.axes.Isolate(i)
			d.turnInwards(i)
		}
	}
	if !arrived {
		return false
	}
	for i, held := range d.held {
		d.g[i] = d.axes.Slopes[i]
		if held {
			d.g[i] = 0
		}
	}
	// The update goes by the part of the step that the free axes made.
	d.axes.Combine(d.move, d.g)
	la.Scale(d.move, -d.taken, d.move)
	return true
}

// release frees the held variables that have just been probed, and whose way into
// the box is steep enough. It takes ‖g‖², and returns the new one.
func (d *Descent) release(square float64) float64 {
	if !d.probes.all || !d.space.Bounded {
		return square
	}
	a, least := d.axes, releaseShare*math.Sqrt(square)
	if d.steps == 0 {
		least = 0
	}
	for _, i := range d.space.Free {
		if slope := a.Slopes[i]; d.held[i] && slope < -least {
			d.held[i], d.g[i], d.ray[i] = false, slope, slope*a.Row(i)[i]
			a.Join(i)
			square += slope * slope
		}
	}
	return square
}
