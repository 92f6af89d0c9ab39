package inspect

import (
	"math"

	"github.com/matro-go/matro/solver/internal/descent"
)

// What f does over a first step says little about f near the point, if it grows as an
// exponential or a high power does. Two shorter probes along the softest variable check that.

// The first is this share of a first step, and the second this many final radii. Empirical.
const growthShare, finalRadii = 0.01, 100

// finalShare returns the final radius over the first.
func (in *Inspection) finalShare() float64 { return in.space.LeastResolution() / in.space.Radius }

func (in *Inspection) beginGrowth() descent.Request {
	in.enter(atGrowth)
	return in.askAlong(in.wide.softest, growthShare*in.wide.softOffset)
}

// takeGrowth holds the variation to what a fourth power would give, and then the
// resolution to what a square would.
func (in *Inspection) takeGrowth(rise float64) descent.Request {
	g, share := &in.gauge, in.finalShare()
	if in.count > 1 {
		g.Resolution = min(g.Resolution, math.Abs(rise)/(finalRadii*finalRadii))
		return in.beginLengths()
	}
	g.Variation = min(g.Variation, math.Abs(rise)/(growthShare*growthShare*growthShare*growthShare))
	if g.Resolution = g.Variation * share * share; finalRadii*share >= growthShare || !g.ResolutionMatters() {
		return in.beginLengths()
	}
	j, offset := in.wide.softest, in.wide.softOffset
	step := in.space.FinalStep(share*math.Abs(offset), in.center[in.space.Free[j]])
	return in.askAlong(j, math.Copysign(finalRadii*step, offset))
}
