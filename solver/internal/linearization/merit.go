package linearization

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/space"
)

// The merit of a point is its objective plus its penalty, the length of its weighted
// violations. These constants are empirical.
const (
	// A violation costs this many times what the multipliers say it gains, and at least this
	// share of what a step of its length does to the objective.
	multiplierMargin, gradientShare = 1.5, 0.3
	// A step may give up this share of the penalty's fall to a rise of the objective.
	riseShare = 0.7
	// Its penalty may exceed the expected one by this many times its expected gain.
	strayGains = 4
	// A descent circles if this many moves have not lowered it.
	lapMoves = 20
	// faintest stands in for the slope of an objective that has none.
	faintest = 1e-60
)

// Penalty returns that of the given constraint values.
func (c *Linearization) Penalty(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	weighted := c.forces[:len(values)]
	for i, v := range values {
		weighted[i] = c.Weights[i] * c.Ranges.Of[i].Violation(v)
	}
	return la.Norm(weighted)
}

// Gained returns twice what the multipliers say that the centre's violations have gained it.
func (c *Linearization) Gained() (gain float64) {
	for i, r := range c.Ranges.Of {
		gain += 2 * math.Abs(c.Multipliers[i]) * r.Violation(c.C[i])
	}
	return gain
}

// Weigh moves the weights towards what the multipliers and the slopes ask for.
func (c *Linearization) Weigh() {
	m := len(c.C)
	if m == 0 {
		return
	}
	lengths, forces := c.rates[:m], c.forces[:m]
	for i := range lengths {
		lengths[i] = la.Norm(c.Rows.Normals.Row(i))
		forces[i] = c.Multipliers[i] * lengths[i]
	}
	price := max(multiplierMargin*la.Norm(forces), gradientShare*la.Norm(c.Gradient), faintest)
	for i, length := range lengths {
		if length == 0 && c.Weights[i] > 0 {
			continue
		}
		if length == 0 {
			length = c.Ranges.Of[i].Violation(c.C[i])
		}
		if u := price / length; space.Finite(u) {
			c.Weights[i] = max(u, (c.Weights[i]+u)/2)
		}
	}
}

// Gain returns the fall of the merit for a step that raises the objective by rise, and
// leads to the given constraint values. It first raises the weights if the step lowers the
// penalty, but by too little for that rise.
func (c *Linearization) Gain(rise float64, values []float64) float64 {
	now := c.Penalty(c.C)
	fall := now - c.Penalty(values)
	if factor := rise / (riseShare * fall); factor > 1 && fall > 1e-8*now && space.Finite(factor*now) {
		la.Scale(c.Weights, factor, c.Weights)
		fall *= factor
	}
	return fall - rise
}

// Rise returns how much higher the merit of the given values is than the centre's.
func (c *Linearization) Rise(f float64, values []float64) float64 {
	return f - c.F + (c.Penalty(values) - c.Penalty(c.C))
}

// Judge is [Linearization.Rise] for a step that was to gain so much, and to end with the given penalty.
// One that passes that by far is no gain, since the merit may fall without end away from the
// constraints.
func (c *Linearization) Judge(f float64, values []float64, gain, penalty float64) (rise float64) {
	if len(values) == 0 {
		return f - c.F
	}
	actual := c.Penalty(values)
	return max(f-c.F+(actual-c.Penalty(c.C)), actual-penalty-strayGains*gain)
}

// lap is where a descent stood some moves ago.
type lap struct {
	moves  int
	f      float64
	values []float64
}

// Circles counts a move of the centre, and reports whether the last lap of them has come to
// nothing. Each lowers the merit, but the weights change.
func (c *Linearization) Circles() (circles bool) {
	l := &c.lap
	if l.moves%lapMoves == 0 {
		circles = l.moves > 0 && c.Rise(l.f, l.values) < 0
		l.f = c.F
		copy(l.values, c.C)
	}
	l.moves++
	return circles
}

// Predict sets values to the linearised constraint values after the step y.
func (c *Linearization) Predict(values, y []float64) {
	c.Rows.Normals.MulVec(c.rates, y)
	for i, v := range c.C {
		values[i] = v + c.rates[i]
	}
}
