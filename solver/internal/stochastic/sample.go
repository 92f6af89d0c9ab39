package stochastic

import "math"

// sample gathers the draws at one point, by Welford's recurrence.
type sample struct {
	wanted               int // draws still to be made
	count, mean, squares float64
}

func (s *sample) add(f float64) {
	s.count++
	delta := f - s.mean
	s.mean += delta / s.count
	s.squares += delta * (f - s.mean)
}

// variance returns that of one draw, or +Inf if there are too few to tell.
func (s *sample) variance() float64 {
	if s.count < 2 {
		return math.Inf(1)
	}
	return s.squares / (s.count - 1)
}

// estimate returns the mean, given the variance of one draw.
func (s *sample) estimate(variance float64) Estimate {
	return Estimate{Mean: s.mean, Error: math.Sqrt(variance / s.count), draws: s.count}
}

// measured returns the mean, with the error that its own draws show.
func (s *sample) measured() Estimate { return s.estimate(s.variance()) }

// Estimate is the mean of the draws at a point, and its standard error.
type Estimate struct {
	Mean, Error float64
	draws       float64
}

// below reports whether e is lower than other by more than so many standard errors.
func (e Estimate) below(other Estimate, errors float64) bool {
	return other.Mean-e.Mean > errors*math.Hypot(e.Error, other.Error)
}

func square(v float64) float64 { return v * v }

func clamp(v, low, high float64) float64 { return min(max(v, low), high) }
