package gonumopt

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/optimize"

	"github.com/matro-go/matro/solver"
)

// statuses is never written to. The endings that gonum has no word for keep matro's.
var statuses = map[solver.Status]optimize.Status{
	solver.Converged:     optimize.MethodConverge,
	solver.TargetReached: optimize.FunctionThreshold,
	solver.BudgetSpent:   optimize.FunctionEvaluationLimit,
	solver.Stopped:       early(solver.Stopped),
	solver.Noisy:         early(solver.Noisy),
	solver.RoundingLimit: early(solver.RoundingLimit),
	solver.Flat:          early(solver.Flat),
	solver.Blocked:       early(solver.Blocked),
	solver.Unbounded:     early(solver.Unbounded),
}

// early registers a status with gonum, which allows that only during initialization.
func early(s solver.Status) optimize.Status {
	return optimize.NewStatus(s.String(), true, endingError(s))
}

func endingError(s solver.Status) error { return fmt.Errorf("gonumopt: the run ended early: %v", s) }

// translate returns gonum's ending for the solver's status and error, given the lowest
// value seen. An ending that leaves no usable point is a failure.
func translate(s solver.Status, lowest float64, err error) (optimize.Status, error) {
	status, known := statuses[s]
	switch {
	case err != nil:
		return optimize.Failure, err
	case math.IsInf(lowest, -1):
		return optimize.FunctionNegativeInfinity, nil
	case !known:
		return optimize.Failure, endingError(s)
	}
	return status, nil
}
