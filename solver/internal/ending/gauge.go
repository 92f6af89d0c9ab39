package ending

import (
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
)

// Empirical constants of what counts as a change in f.
const (
	// ValueNoise is the share of its size by which f is uncertain, at the least.
	ValueNoise = 1e-14
	// GrainSteps is the length, in roundings of x, of the steps that give the grain.
	GrainSteps = 1024
	// A response is told from noise if it is this many times the grain.
	quietGrains = 5
	// The level is this share of |f|, or up to the second where its terms cancel.
	levelShare, highestLevel = 1e-8, 1e-4
	// It is this many times the rounding errors, and at most this share of f's steepest rise.
	levelRoundings, steepestShare = 1e4, 1e-6
	// It is also this many times the grain, so that even the inner points move by many roundings.
	levelGrains = 10
	// More granularity than this share of the steepest rise is noise.
	smoothGranularity = 1e-26
	// A smooth f may stray from a parabola by this share of the level.
	allowedShare = 1e-3
	// InnerShare is where, between a point and its probes, a smooth f has to be flat.
	InnerShare = 0.01
)

// Gauge is the scale of f at one point, measured there.
type Gauge struct {
	// Value is f, and Tolerance the user's accuracy in f.
	Value, Tolerance float64
	// Grain is how much f changes when every variable moves by GrainSteps roundings. It
	// is about the noise, if there is any.
	Grain float64
	// Variation is the least that f rises over a first step in a variable that it depends
	// on, and Resolution what a step of the final radius does to it, at the least.
	Variation, Resolution float64
	// Steepest is the most that it rises so.
	Steepest float64
	// Raised reports that f has proved too coarse to be measured at the lowest level.
	Raised bool
}

// Rounding returns the least change that the digits of f can show.
func (g *Gauge) Rounding() float64 { return ValueNoise*math.Abs(g.Value) + 1e-320 }

// Quiet returns the most that f may change without having responded.
func (g *Gauge) Quiet() float64 { return 4*g.Rounding() + quietGrains*g.Grain }

// IsNoisy reports whether the grain is far more than the rounding of f.
func (g *Gauge) IsNoisy() bool { return g.Grain > 1e5*g.Rounding() }

// granularity returns what one rounding of x does to a smooth f at its minimum.
func (g *Gauge) granularity() float64 {
	return max(0, g.Grain-g.Rounding()) / (GrainSteps * GrainSteps)
}

// Lasting is [Gauge.Negligible] without the parts that any descent knows.
func (g *Gauge) Lasting() float64 { return max(g.Resolution, 4*g.granularity(), 1e-320) }

// Negligible returns a decrease that does not matter: it is within the tolerance, or
// lost in the rounding of f or of x, or less than a step of the final radius makes.
func (g *Gauge) Negligible() float64 { return max(g.Tolerance, g.Rounding(), g.Lasting()) }

// ResolutionMatters reports whether the resolution decides what is negligible.
func (g *Gauge) ResolutionMatters() bool { return g.Resolution >= g.Negligible() }

// Level returns the rise of f at which its shape is measured: as low as leaves the
// differences their digits. Terms that cancel in f, such as the data and the model of a
// fit, leave errors of about √(|f|·granularity); a large constant in f leaves few digits.
func (g *Gauge) Level() float64 {
	size, granularity := math.Abs(g.Value), g.granularity()
	cancelled := min(levelRoundings*math.Sqrt(size)*math.Sqrt(min(granularity, smoothGranularity*g.Steepest)), highestLevel*size)
	relative := min(max(levelShare*size, cancelled), steepestShare*g.Steepest)
	if g.Raised {
		relative = max(relative, levelShare*g.Variation)
	}
	return max(relative, 100*g.Rounding(), 4*g.Negligible(), levelGrains*(g.Grain-g.Rounding()))
}

// Raise reports whether there is a higher level to measure at, and takes it. Where f is
// a difference that tends to zero, its digits run out long before its size shows it: it
// then stays the same over the grain's steps, or changes by much of its size.
func (g *Gauge) Raise() bool {
	size, higher := math.Abs(g.Value), levelShare*g.Variation
	if g.Raised || !(higher > 4*g.Level() && size < 100*higher) || g.Grain > g.Rounding() && g.Grain < size/100 {
		return false
	}
	g.Raised = true
	return true
}

// Allowance returns how far a smooth f may stray from a parabola.
func (g *Gauge) Allowance() float64 { return allowedShare*g.Level() + 4*g.Rounding() + g.Tolerance }

// IsRough reports whether f, which rises by r at 1, −1, InnerShare and −InnerShare along
// a line, fails to flatten towards the middle as a smooth function does. Its second
// difference falls as the square of the distance or faster, that of a kink as the
// distance, and that of noise not at all. Failed points prove nothing.
func IsRough(r [4]float64, allowance float64) bool {
	const margin = 4
	even, odd := math.Abs(r[0]+r[1]), math.Abs(r[0]-r[1])
	if math.IsInf(r[2]+r[3], 1) {
		return false
	}
	return math.Abs(r[2]+r[3]) > margin*InnerShare*InnerShare*even+allowance || math.Abs(r[2]-r[3]) > 2*InnerShare*(even+odd)+allowance
}

// Code moves the gauge.
func (g *Gauge) Code(c *codec.Codec) {
	c.Flags(&g.Raised)
	c.Numbers(&g.Value, &g.Tolerance, &g.Grain, &g.Variation, &g.Resolution, &g.Steepest)
}
