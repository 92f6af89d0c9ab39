package inspect

import (
	"math"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
)

// scattered returns a fixed number of size ½ to 1 that looks unrelated to its neighbours'.
func scattered(i int) float64 {
	v := space.Scattered(i)
	return math.Copysign(0.5, v) + v/2
}

// beginGrain moves every variable by a little more than rounding, both ways.
func (in *Inspection) beginGrain() descent.Request {
	for i, x := range in.center {
		in.way[i] = scattered(i) * ending.GrainSteps * space.Epsilon * x
	}
	in.enter(atGrain)
	return in.ask(in.center, 1, in.way)
}

func (in *Inspection) takeGrain(rise float64) descent.Request {
	if space.Finite(rise) {
		in.gauge.Grain = max(in.gauge.Grain, math.Abs(rise))
	}
	if in.count < 2 {
		return in.ask(in.center, -1, in.way)
	}
	// A jump on one side is no noise, and nor is the slope.
	if a, b := math.Abs(in.rises[0]), math.Abs(in.rises[1]); max(a, b) > descent.Dwarfs*min(a, b) {
		in.gauge.Grain = min(a, b)
	}
	return in.beginWide()
}
