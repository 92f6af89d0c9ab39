package bfgs

// The empirical constants that the tests' expectations follow.
const (
	FirstProbe, TestLength, SmoothShare = firstProbe, testLength, smoothShare
	FirstGrowth, LeastBend              = firstGrowth, leastBend
	MostForFreeSlope                    = mostForFreeSlope
)

// Vertex returns the minimiser of the parabola through f at a < b < c.
func Vertex(f func(float64) float64, a, b, c float64) float64 {
	return vertex(trial{a, f(a)}, trial{b, f(b)}, trial{c, f(c)})
}

// Interpolated is what a search makes of two trials.
type Interpolated struct {
	FromSlope, FromCubic, Slope float64
	Known                       bool
}

// Interpolate returns that for f, which has the given slope at 0, with the best trial and one above it.
func Interpolate(f func(float64) float64, slope, best, above float64) (i Interpolated) {
	s := search{origin: f(0), square: -slope, trials: 2, best: trial{best, f(best)}, above: trial{above, f(above)}}
	i.FromSlope, i.FromCubic = s.fromSlope(s.best), s.fromCubic(s.best, s.above)
	i.Slope, i.Known = s.slopeAtBest()
	return i
}

// SearchShare returns the accuracy of a search in n variables.
func SearchShare(n int) float64 { return newSearch(n, 1).share }
