package descent

import (
	"math"
)

// A descent need not find its last digits: the check measures a Hessian anyway, and its Newton step
// gives them for one more value. These are the thresholds of such an early stop, all empirical.
const (
	// A step is next to nothing if it gains this share of |f|,
	earlyShare = 3e-9
	// or if it moves by the first share of a first step. One that has yet to be made must be
	// within the second, or within the third if it is judged by its gain.
	lastMove, nextMove, farthestMove = 1e-4, 1e-5, 3e-2
)

// IsLastStep reports whether a descent may stop after a step that has gained so much of f, and has
// moved the scaled variables so far.
func (p *Problem) IsLastStep(gain, f, move float64) bool {
	haste := p.Haste()
	return haste > 0 && (gain <= haste*earlyShare*math.Abs(f) || move <= math.Sqrt(haste)*lastMove*p.Space.Radius)
}

// IsNeedlessStep is the same for a step that has yet to be made.
func (p *Problem) IsNeedlessStep(promise, f, move float64) bool {
	haste, move := p.Haste(), move/p.Space.Radius
	return haste > 0 && (promise <= haste*earlyShare*math.Abs(f) && move <= farthestMove || move <= math.Sqrt(haste)*nextMove)
}
