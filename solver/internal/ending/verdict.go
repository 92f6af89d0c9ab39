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

const epsilon = 0x1p-52

// Slack lets a radius that rounding left just above a limit count as at it.
const Slack = 1 + 1e-9

// Empirical constants that tell convergence from a stall.
const (
	// ValueNoise is the share of its size by which f is uncertain, at the least.
	ValueNoise = 1e-13
	// A set is flat if its values differ by no more than this share of their size.
	flatValues = 8 * epsilon
	// A model explains f if its errors are below this share of its own curvature term.
	explainedShare = 1e-3
	// Rounding that ends a run before the radius has shrunk this much is a stall;
	// and so it is up to the second figure, unless the model explains f.
	leastProgress, fullProgress = 1e-3, 1e-6
	// A point that has travelled this far has diverged; or has, if the run stalls or
	// its budget ends there.
	divergedTravel, escapedTravel = 1e25, 1e10
)

// IsFlat reports whether values that rise this far above the lowest are equal but for rounding.
func IsFlat(lowest, rise float64) bool { return rise <= flatValues*math.Abs(lowest) }

// Scene is where a descent stands when it can refine no further. Lengths are in
// the metric, and values in the model's unit.
type Scene struct {
	// Resolution is ρ, Floor the least that rounding allows, Final the final radius,
	// and Span the scale of the whole run.
	Resolution, Floor, Final, Span float64
	// Step is the length of the last step, and Bend the norm of the model's Hessian.
	Step, Bend float64
	// Value is f at the centre, and Rise the most that a point of the set is above it.
	Value, Rise float64
	// Travel is the distance from the start, in first steps.
	Travel float64
}

// Judge says how a descent has ended.
func Judge(e *Evidence, s Scene) Verdict {
	rho, flat := s.Resolution, IsFlat(s.Value, s.Rise)
	noise, shrunk := ValueNoise*math.Abs(s.Value), min(1, rho/e.VariationAt)
	// An ill-poised set magnifies the errors, but not the values.
	roughness := s.Rise
	if err := e.Misfit() * rho * rho; err < roughness {
		roughness = err
	}
	negligible := roughness <= max(noise, e.smoothBound(rho))
	// A jump in f would show as a curvature that grows without bound.
	explained := e.Misfit() <= (explainedShare+s.Floor/rho/4)*s.Bend && s.Step < rho/2 &&
		s.Bend*rho*rho <= e.Variation*math.Sqrt(shrunk)
	early := rho > max(leastProgress*s.Span, s.Final*Slack)
	switch {
	case e.Denied > max(noise, 10*roughness), e.Guessed && (early || !flat), e.Failed && !explained && !negligible:
		return Blocked
	case s.Travel > escapedTravel && (flat || !explained):
		return Unbounded
	case flat && early && (rho > 10*leastProgress*s.Span || e.Variation <= 10*noise):
		return Flat
	case !flat && (early || !explained && rho > max(fullProgress*s.Span, s.Final)*Slack):
		return RoundingLimit
	case explained || negligible:
		return Converged
	}
	return Noisy
}

// Explain gives a verdict its deeper cause, if it has one: x has overflowed, or a
// stall on rounding comes after a long travel or beside failures of f.
func Explain(v Verdict, travel float64, overflowed, failed bool) Verdict {
	switch {
	case overflowed, v == RoundingLimit && travel > escapedTravel:
		return Unbounded
	case v == RoundingLimit && failed:
		return Blocked
	}
	return v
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
