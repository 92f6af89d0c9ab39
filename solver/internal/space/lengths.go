package space

import (
	"cmp"
	"math"
)

const (
	// defaultFinalShare is the final radius over the first, unless one is given.
	defaultFinalShare = 1e-8
	// The default final radius gives way while steps are longer than this in the
	// user's units: 1e-8 of a first step from 1e9 would resolve nothing. Empirical.
	coarseStep = 1e-6
)

// FinalRadius returns the final radius as given, or its default.
func (p *Space) FinalRadius() float64 { return cmp.Or(p.givenFinal, defaultFinalShare*p.Radius) }

// LeastResolution returns the resolution at which a descent ends, rounding permitting.
func (p *Space) LeastResolution() float64 {
	final := p.FinalRadius()
	if p.givenFinal != 0 {
		return final
	}
	for _, scale := range p.Scale {
		final = min(final, coarseStep/scale)
	}
	// Relative to a variable's size, no more than rounding can be asked.
	return max(final, defaultFinalShare*p.FinalRadius())
}

// FinalStep returns a step of the least resolution, for a variable at x, as it counts in a verdict.
// Unless the final radius is the user's, a scale that is far too large does not make it coarse.
func (p *Space) FinalStep(step, x float64) float64 {
	if p.givenFinal != 0 {
		return step
	}
	return min(step, max(coarseStep, Epsilon*math.Abs(x)))
}

// Span returns the scale of a run that has come to the scaled point z: the first
// radius, unless the way from the start has shown that to be far too short.
func (p *Space) Span(z []float64) float64 {
	span := p.Radius
	for j, i := range p.Free {
		span = max(span, math.Abs(z[j]-(p.Start[i]-p.offset[j])/p.Scale[j])/100)
	}
	return span
}

// Travel returns how far x is from the start in a direction without a bound, in
// units of the first step or of the start itself if that is larger.
func (p *Space) Travel(x []float64) (most float64) {
	for j := range p.Free {
		most = max(most, p.travelIn(j, x, p.Scale[j]))
	}
	return most
}

// Excursion returns that in free variable j, but by a scale that has not grown with the variable.
func (p *Space) Excursion(j int, x []float64) float64 {
	if p.Guessed {
		return p.travelIn(j, x, min(p.Scale[j], p.Magnitude()))
	}
	return p.travelIn(j, x, p.Scale[j])
}

func (p *Space) travelIn(j int, x []float64, scale float64) float64 {
	i := p.Free[j]
	moved := x[i]/2 - p.Start[i]/2
	if moved > 0 && p.High[j] > FarBound || moved < 0 && p.Low[j] < -FarBound {
		return 2 * (math.Abs(moved) / max(scale*p.Radius, math.Abs(p.Start[i])))
	}
	return 0
}

// Overflowed reports whether x has gone from the start to the end of float64.
func (p *Space) Overflowed(x []float64) bool {
	for i, v := range x {
		if math.Abs(v) == math.MaxFloat64 && v != p.Start[i] {
			return true
		}
	}
	return false
}

// Reaches reports whether x is feasible, at a distance from the start that scaled
// variables can express.
func (p *Space) Reaches(x []float64) bool {
	for j, i := range p.Free {
		if !(math.Abs(x[i]/2-p.Start[i]/2)/p.Scale[j] <= LargestRadius) {
			return false
		}
	}
	return p.Contains(x)
}

// Scattered returns a fixed number in [−1, 1) that looks unrelated to its neighbours'.
func Scattered(i int) float64 {
	const golden = 0x9e3779b97f4a7c15
	h := uint64(i+1) * golden
	h = (h ^ h>>29) * golden
	return float64(h>>11)/(1<<52) - 1
}

// HasFinalRadius reports whether one has been given.
func (p *Space) HasFinalRadius() bool { return p.givenFinal != 0 }
