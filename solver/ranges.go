package solver

import "math"

// Range is the interval that a value must lie in. ±Inf leaves a side open, and equal ends
// make an equality. An end that a literal leaves out is 0, so prefer [AtMost], [AtLeast],
// [Between] and [EqualTo].
type Range struct{ Lower, Upper float64 }

// AtMost returns the range value ≤ upper.
func AtMost(upper float64) Range { return Range{math.Inf(-1), upper} }

// AtLeast returns the range value ≥ lower.
func AtLeast(lower float64) Range { return Range{lower, math.Inf(1)} }

// Between returns the range lower ≤ value ≤ upper.
func Between(lower, upper float64) Range { return Range{lower, upper} }

// EqualTo returns the range that holds only the given value.
func EqualTo(value float64) Range { return Range{value, value} }

// Linear is the constraint Lower ≤ Coefficients·x ≤ Upper, whose ends are as in a [Range].
// An end that a literal leaves out is 0, so prefer [LinearAtMost], [LinearAtLeast],
// [LinearBetween] and [LinearEqualTo]. They do not copy the coefficients.
type Linear struct {
	Coefficients []float64
	Lower, Upper float64
}

// LinearAtMost returns the constraint coefficients·x ≤ upper.
func LinearAtMost(coefficients []float64, upper float64) Linear {
	return Linear{coefficients, math.Inf(-1), upper}
}

// LinearAtLeast returns the constraint coefficients·x ≥ lower.
func LinearAtLeast(coefficients []float64, lower float64) Linear {
	return Linear{coefficients, lower, math.Inf(1)}
}

// LinearBetween returns the constraint lower ≤ coefficients·x ≤ upper.
func LinearBetween(coefficients []float64, lower, upper float64) Linear {
	return Linear{coefficients, lower, upper}
}

// LinearEqualTo returns the constraint coefficients·x = value.
func LinearEqualTo(coefficients []float64, value float64) Linear {
	return Linear{coefficients, value, value}
}
