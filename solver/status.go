package solver

import (
	"fmt"

	"github.com/matro-go/matro/solver/internal/ending"
)

// Status says why a run ended. Checkpoints store these numbers.
type Status int

const (
	// Running means that the run has not ended.
	Running Status = iota
	// Converged means that f, measured afresh, is smooth at the point and has no decrease
	// left beyond Options.Tolerance, the final radius and rounding.
	Converged
	// TargetReached means that a value was at or below Options.Target, at a feasible point.
	TargetReached
	// BudgetSpent means that the run made Options.MaxEvals evaluations.
	BudgetSpent
	// Canceled means that the context ended. Only Minimize reports it; a Solver
	// can carry on afterwards.
	Canceled
	// Stopped means that Options.Callback asked to stop.
	Stopped
	// Noisy means that f is not smooth at the point, because of noise, a kink or a jump.
	// The point may be a minimiser; Options.Restarts looks further. If each call of f is a
	// new random draw, set Options.Stochastic.
	Noisy
	// RoundingLimit means that rounding left no room for steps long before the
	// final radius. Shift or rescale the variables.
	RoundingLimit
	// Flat means that f is constant, to rounding, across a wide region or along some way from
	// the best point. That is a plateau, a stair, a flat minimum or an infimum at infinity.
	Flat
	// Blocked means that the way down leads into a region where f fails.
	Blocked
	// Unbounded means that f looks unbounded below, or x diverges.
	Unbounded
	// NoFiniteValue means that every evaluation failed.
	NoFiniteValue
	// Infeasible means that the run found no point that meets Options.Constraints, and no way
	// to lower their violation. There may be such points elsewhere.
	Infeasible
)

// statusOf returns the status of a run that ends with the verdict v. Only the budget
// ends one without any.
func statusOf(v ending.Verdict) Status {
	return [...]Status{
		ending.None: BudgetSpent, ending.Converged: Converged, ending.Noisy: Noisy, ending.RoundingLimit: RoundingLimit,
		ending.Flat: Flat, ending.Blocked: Blocked, ending.Unbounded: Unbounded,
	}[v]
}

// Converged reports whether the run met a goal: it is true for [Converged] and
// [TargetReached] alone.
func (s Status) Converged() bool { return s == Converged || s == TargetReached }

// String describes the status in a few words.
func (s Status) String() string {
	switch s {
	case Running:
		return "running"
	case Converged:
		return "converged"
	case TargetReached:
		return "target reached"
	case BudgetSpent:
		return "budget spent"
	case Canceled:
		return "canceled"
	case Stopped:
		return "stopped by the callback"
	case Noisy:
		return "stalled on noise or a kink"
	case RoundingLimit:
		return "stalled on rounding"
	case Flat:
		return "f is flat here"
	case Blocked:
		return "stuck against a region where f fails"
	case Unbounded:
		return "f looks unbounded below"
	case NoFiniteValue:
		return "no finite value"
	case Infeasible:
		return "no feasible point found"
	}
	return fmt.Sprintf("Status(%d)", int(s))
}
