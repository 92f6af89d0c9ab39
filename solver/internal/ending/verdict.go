// Package ending says how a descent or a run has ended. Its rules are plain
// functions from evidence to a verdict.
package ending

import "math"

// Verdict is how a descent ended. Package solver documents each as the status of
// the same name. Checkpoints store these numbers.
type Verdict int

// The verdicts. None is that of a descent that has not ended.
const (
	None Verdict = iota
	Converged
	Noisy
	RoundingLimit
	Flat
	Blocked
	Unbounded
)

// A point that has travelled this far has diverged; or has, if the run stalls or its
// budget ends there. Empirical.
const divergedTravel, escapedTravel = 1e25, 1e10

// ValueNoise is the share of its size by which f is uncertain, at the least. Empirical.
const ValueNoise = 1e-14

// Findings is what a check has seen of a point that it could not improve on.
type Findings struct {
	// Stop is the descent's reason for stopping: Blocked if f failed nearby,
	// RoundingLimit if x had no digits left, and otherwise Converged.
	Stop Verdict
	// Walled reports that f fails right beside the point.
	Walled bool
	// Flat reports that f responds to no variable, or is level along some direction and then changes.
	Flat bool
	// Rough reports noise, a kink or a jump at the point.
	Rough bool
	// Coarse reports that the first step in some variable is few roundings long.
	Coarse bool
	// Travel is the distance from the start, in first steps, and Overflowed reports that
	// a variable has reached the end of float64.
	Travel     float64
	Overflowed bool
}

// Judge returns the verdict on a checked point.
func Judge(f Findings) Verdict {
	doubted := f.Flat || f.Rough
	switch {
	case f.Overflowed, f.Travel > escapedTravel && !f.Walled && doubted:
		return Unbounded
	case f.Walled, f.Rough && f.Stop == Blocked:
		return Blocked
	case f.Coarse, f.Stop == RoundingLimit && doubted:
		return RoundingLimit
	case f.Rough:
		return Noisy
	case f.Flat:
		return Flat
	}
	return Converged
}

// A value is as good as zero below this share of the first one, or of 1. A run that takes more than so
// many first steps to get there is on its way to infinity. Empirical.
const zeroShare, vanishingTravel = 1e-30, 100

// Vanishes reports whether a positive f, which was first at the start and can still be
// lowered, is on its way to an infimum of zero at infinity. Rounding never ends such a run.
func Vanishes(f, first, travel float64) bool { return IsZero(f, first) && travel > vanishingTravel }

// IsZero reports whether a positive f is as good as zero.
func IsZero(f, first float64) bool { return f > 0 && f < zeroShare*min(1, first) }

// Zero returns a change in f that does not matter, however small f is. Rounding sets no such limit
// where x and f both tend to zero.
func Zero(first, travel float64) float64 {
	if travel > vanishingTravel {
		return 0
	}
	return zeroShare * min(1, math.Abs(first))
}

// MayDiverge reports whether the radius has grown enough for [Diverged] to be asked.
func MayDiverge(radius, first float64) bool { return radius > 1e3*first }

// Diverged reports whether iterates with a grown radius are running off to infinity.
// One that has grown 1e40-fold would soon overflow a model, whatever the bounds.
func Diverged(radius, first, travel float64) bool {
	return radius > 1e40*first || travel > divergedTravel
}

// Outcome is how a finished descent stands against later ones.
type Outcome struct {
	Verdict Verdict
	// Value is the best value at the time, and Gain an improvement too small to
	// outdate the verdict.
	Value, Gain float64
}

// AtBudget returns the verdict on a run that has no evaluation left, or None.
// pending is that of a descent that had only its last points to try, and last is
// the outcome of the descent before. A fleeing descent has long run downhill as fast
// as it may.
func AtBudget(pending Verdict, last Outcome, best, travel float64, fleeing bool) Verdict {
	switch {
	case pending != None:
		return pending
	case last.Verdict != None && last.Value-best <= max(ValueNoise*math.Abs(best), last.Gain):
		return last.Verdict // the restart has found nothing better
	case travel > escapedTravel, fleeing:
		return Unbounded
	}
	return None
}
