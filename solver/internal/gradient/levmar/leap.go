package levmar

import (
	"math"

	"github.com/matro-go/matro/solver/internal/descent"
)

// Where the residuals are all but an exponential in one variable, a step would cancel them by
// some other, such as an amplitude, and end far up a curved valley. Leaps in that variable
// come down directly.

// Empirical constants of the leaps.
const (
	// The residuals may be such an exponential if their linear model in one variable cancels the first share
	// of their squares, by a move within the second share of the variable.
	leastCancelled, mostMove = 0.9, 0.03
	// A leap is this many times that move, and another follows if it divides f by the second figure.
	leapLength, leapFall = 3, 50
)

// beginLeaps asks for the first, if there is a variable to leap in. It takes the steepest.
func (d *Descent) beginLeaps() (ok bool) {
	m, pick, least := &d.model, -1, mostMove
	for k, i := range d.space.Free {
		probes := -m.Slopes[k] / m.Gram.At(k, k)
		move, gain := probes*m.Steps[k], -probes*m.Slopes[k]
		if share := math.Abs(move / d.x[i]); share < least && gain > leastCancelled*d.f {
			pick, least, d.step.length = k, share, leapLength*move
		}
	}
	if pick < 0 || m.HasTerm() {
		return false
	}
	d.phase, d.probes.variable = leaping, pick
	d.aimLeap()
	return true
}

func (d *Descent) aimLeap() {
	i := d.space.Free[d.probes.variable]
	if v := d.x[i] + d.step.length; v >= d.space.Lower[i] {
		d.point[i] = min(v, d.space.Upper[i])
	} else {
		d.point[i] = d.space.Lower[i]
	}
}

// takeLeap takes in the value f at a leap.
func (d *Descent) takeLeap(f float64) descent.Request {
	steep := f < d.f/leapFall
	if f < d.f {
		copy(d.x, d.point)
		d.model.Center(&d.problem.Latest)
		d.f, d.derived = f, false
	}
	switch {
	case steep && f > 0:
		d.aimLeap()
		return descent.Request{Want: descent.Value}
	case d.derived:
		return d.iterate()
	}
	return d.beginProbes()
}
