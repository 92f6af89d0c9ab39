package check

import (
	"math"
	"slices"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of what counts as a change in f.
const (
	// The level is this share of |f|, but at most the second share of the rise over a unit move.
	valueShare, steepestShare = 1e-8, 1e-6
	// It is at least this many roundings and resolutions.
	levelRoundings, levelResolutions = 1e4, 1e3
	// It is also this many noise floors, or the second figure where it has to give a Jacobian its digits.
	levelFloors, fitFloors = 1e7, 1e15
	// A row is active if probes of this share of the level's length would reach it.
	nearShare = 0.2
	// The steps aim at this share of the resolution.
	aimShare = 1e-4
	// A change is slight up to this share of 1, and of the first value or the steepest rise.
	slightShare = 1e-12
	// Roughness is rounding up to this share of |f|, or of the rise over a first step.
	roundedValue, roundedRise = 1e-11, 1e-11
)

// precision is the scale of f at one point, measured there.
type precision struct {
	value float64
	// fit reports a sum of squares, whose Jacobian places the minimiser far below the resolution.
	fit       bool
	tolerance descent.Tolerance
	// noise is how much f changes when x moves by its rounding, and terms the rounding error that
	// the slopes across the held rows imply.
	noise, terms float64
	// sounded reports that some probe has shown the noise.
	sounded bool
	// responsive reports that f has responded to every variable, in the probes of the resolution.
	responsive bool
	// zero is the least change that matters, where f has no size to go by.
	zero float64
	// resolution is the least that f rises over a step of the final radius, and share is that radius
	// over the first. measured reports that probes have shown it, and not the axes alone.
	resolution, share float64
	measured          bool
	// steepest is the most that f rises over a move of one unit along an axis, or 0 until that is known.
	steepest float64
	// level is the rise at which curvature is measured, and floor the least that it may be.
	level, floor float64
}

// rounding returns the least change that f can show.
func (g *precision) rounding() float64 {
	return max(ending.ValueNoise*math.Abs(g.value), g.noise, 8*g.terms, g.zero, 1e-320)
}

// noiseFloor returns the part of the noise that would be left if f were zero.
func (g *precision) noiseFloor() float64 { return g.curvedPart(g.noise) }

// curvedPart returns the least that curvature can have added to a change.
func (g *precision) curvedPart(change float64) float64 {
	root := g.curvedRoot(change)
	return root * root
}

// curvedRoot returns its root. If f is a square, its root has moved by so much, and the rest is slope.
func (g *precision) curvedRoot(change float64) float64 {
	if change == 0 {
		return 0
	}
	size := math.Abs(g.value)
	return change / (math.Sqrt(size+change) + math.Sqrt(size))
}

// moveTo takes the value at a new centre. Unless the noise is known to last, its part that comes
// from the slope falls as that of a square does.
func (g *precision) moveTo(value float64, lasts bool) {
	if share := math.Sqrt(math.Abs(value / g.value)); share < 1 && !lasts {
		g.noise = max(g.noiseFloor(), share*g.noise)
	}
	g.value = value
}

// errorAt returns that of a value which has risen so much.
func (g *precision) errorAt(rise float64) float64 {
	return g.rounding() + math.Sqrt(math.Abs(rise))*g.curvedRoot(g.noise)
}

// lasting returns a decrease that is lost in rounding, or less than a step of the final radius makes.
func (g *precision) lasting() float64 { return max(g.rounding(), g.unresolved()) }

// unresolved returns the resolution, where it counts.
func (g *precision) unresolved() float64 {
	if g.fit {
		return 0
	}
	return g.resolution
}

// isSpent reports whether a sum of squares has nothing left that matters.
func (g *precision) isSpent() bool { return g.value <= max(g.negligible(), g.resolution) }

// negligible returns a decrease that does not matter.
func (g *precision) negligible() float64 { return max(g.lasting(), g.tolerance.At(g.value)) }

// aim returns the lower decrease that the steps go on to, where that is cheap.
func (g *precision) aim() float64 {
	return max(g.rounding(), aimShare*g.unresolved(), g.tolerance.At(g.value))
}

// quiet returns the most that f may change without having responded.
func (g *precision) quiet() float64 { return max(5*g.rounding(), g.unresolved()) }

// setLevel makes the level as low as leaves the differences their digits.
func (g *precision) setLevel() {
	ofValue := valueShare * math.Abs(g.value)
	if g.steepest > 0 {
		ofValue = min(ofValue, steepestShare*g.steepest)
	}
	ofResolution := g.unresolved() * max(4, min(levelResolutions, valueShare/g.share/g.share))
	g.level = min(max(ofValue, ofResolution, levelRoundings*g.rounding(), g.levelOfNoise(), g.floor, 1e-300), descent.HugeValue)
}

// levelOfNoise returns the level that the noise floor asks for. A Jacobian's is no higher than where a
// central difference errs as much by the third derivative as by the noise.
func (g *precision) levelOfNoise() float64 {
	floor := g.noiseFloor()
	if !g.fit || floor == 0 {
		return levelFloors * floor
	}
	balanced := g.steepest * math.Cbrt(floor/g.steepest)
	if balanced < fitFloors*floor {
		return max(balanced, levelFloors*floor)
	}
	return fitFloors * floor
}

// length returns that at which an axis of unit curvature rises to the level.
func (g *precision) length() float64 { return math.Sqrt(2 * g.level) }

// excuses reports whether roughness of the given size is within the tolerance, or mere rounding.
func (g *precision) excuses(roughness, rise float64) bool {
	return roughness <= g.tolerance.At(g.value) || g.isRounding(roughness, rise)
}

// isRounding reports whether it is that, in a function that rises so much over a first step.
func (g *precision) isRounding(roughness, rise float64) bool {
	return roughness <= max(roundedValue*math.Abs(g.value), roundedRise*rise, 64*g.terms)
}

// estimateResolution returns it by the curvatures that the axes stand for, or +Inf if they have none.
func (c *Check) estimateResolution() float64 {
	steps := c.x
	copy(steps, c.frame.Units)
	for j, i := range c.space.Free {
		steps[i] = c.finalStep(j)
	}
	return c.frame.LeastRise(c.list((*axis).isCurved), steps)
}

// estimateSteepest does the same for the steepest rise, or returns 0.
func (c *Check) estimateSteepest() (most float64) {
	for _, j := range c.list((*axis).isCurved) {
		if move := c.frame.AxisMove(j); space.Finite(0.5 / move / move) {
			most = max(most, 0.5/move/move)
		}
	}
	return most
}

// coarsest returns the most that the resolution is taken for. A final radius that nobody has asked for
// is a share of the scale, which may be far too large.
func (c *Check) coarsest() float64 {
	if c.space.HasFinalRadius() {
		return math.Inf(1)
	}
	return c.slight()
}

// slight returns a change in f that is small in any problem.
func (c *Check) slight() float64 {
	return slightShare * min(1, max(math.Abs(c.problem.FirstF), c.precision.steepest, c.Steepest))
}

// isAllButZero reports whether f is no more than that, and not negative.
func (c *Check) isAllButZero() bool { return c.precision.value >= 0 && c.precision.value <= c.slight() }

// finalStep returns a step of the final radius in free variable j.
func (c *Check) finalStep(j int) float64 {
	return c.space.FinalStep(c.precision.share*c.firstStep(j), c.frame.Center[c.space.Free[j]])
}

// doubtsResolution reports whether it matters, and rests on axes that have proved wrong.
func (c *Check) doubtsResolution() bool {
	g := &c.precision
	if g.measured || g.fit {
		return false
	}
	estimate := c.estimateResolution()
	if math.Abs(g.value) > g.rounding() && math.Abs(g.value) <= c.slight() && c.refinements > 0 {
		return true
	}
	return g.resolution > g.rounding() || space.Finite(estimate) && estimate > g.rounding()
}

// resolutionSteps returns the length of the probes that measure it, in final steps.
func (g *precision) resolutionSteps() float64 { return min(100, 1/g.share) }

func (c *Check) planResolution() descent.Request {
	c.plan(resolution)
	for j := range c.space.Free {
		c.add(variableMove(j, math.Copysign(c.precision.resolutionSteps()*c.finalStep(j), c.firstSide(j))))
	}
	return c.ask()
}

// judgeResolution takes the least response, and measures the axes again at the level that follows from it.
func (c *Check) judgeResolution(probes []probe) descent.Request {
	g, old := &c.precision, c.precision.level
	g.resolution, g.measured = g.curvedPart(leastResponse(probes, 5*g.rounding()))/g.resolutionSteps()/g.resolutionSteps(), true
	g.resolution = min(g.resolution, c.coarsest())
	g.responsive = !slices.ContainsFunc(probes, func(p probe) bool { return math.Abs(p.rise) <= g.quiet() })
	return c.relevel(old)
}

// leastResponse returns the least change among the probes, or 0 if one that is not exactly zero is
// within quiet, or if there is none.
func leastResponse(probes []probe, quiet float64) float64 {
	least := math.Inf(1)
	for _, p := range probes {
		if p.rise != 0 {
			least = min(least, math.Abs(p.rise))
		}
	}
	if !(least > quiet && space.Finite(least)) {
		return 0
	}
	return least
}

// firstStep returns that of free variable j.
func (c *Check) firstStep(j int) float64 { return c.space.Radius * c.space.Scale[j] }
