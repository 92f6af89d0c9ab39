package descent

import "math"

// MostModelledFit is the most free variables for which a model interpolates each residual. A
// step then costs O(n³), so beyond this it interpolates their sum.
const MostModelledFit = 100

// MayLeap reports whether a fit's residuals r, with the value f, may be all but an exponential
// in one variable: it could cancel most of them, and by a small part of its size. A step of the
// given share of that size changes them by d, with product = rᵀd and square = ‖d‖².
func MayLeap(f, product, square, share float64) bool {
	const leastCancelled, mostShare = 0.9, 0.1 // empirical
	steps := product / square
	return steps*product > leastCancelled*f && math.Abs(steps*share) < mostShare
}
