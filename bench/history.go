package bench

import (
	"fmt"
	"math"
	"slices"
)

// A Solver minimises p.F from p.X0 within p.Budget() evaluations. It returns no
// answer, since [Record] sees every call to p.F or p.Residuals, those of p.Target included. It
// makes one call at a time.
type Solver func(p Problem) error

// History is the record of one run.
type History struct {
	// Lowest[k] is the lowest finite value among the first k+1 evaluations, or
	// +Inf if there is none.
	Lowest []float64

	// X is the point with the lowest finite value, or nil.
	X []float64
}

// Record runs a solver on p. Evaluations past the budget are answered but not
// recorded. If the solver fails, the history up to then comes with the error.
func Record(p Problem, solve Solver) (History, error) {
	var h History
	watched := p
	watched.X0 = slices.Clone(p.X0)
	watched.F = func(x []float64) float64 {
		f := p.F(x)
		if h.Evals() < p.Budget() {
			h.add(x, f)
		}
		return f
	}
	if p.Residuals != nil {
		watched.Residuals = func(r, x []float64) {
			p.Residuals(r, x)
			watched.F(x)
		}
	}
	if err := solve(watched); err != nil {
		return h, fmt.Errorf("%s: %w", p.Name, err)
	}
	return h, nil
}

func (h *History) add(x []float64, f float64) {
	lowest := h.F()
	if f < lowest && !math.IsInf(f, -1) {
		lowest, h.X = f, append(h.X[:0], x...)
	}
	h.Lowest = append(h.Lowest, lowest)
}

// Evals returns the number of recorded evaluations.
func (h History) Evals() int { return len(h.Lowest) }

// F returns the lowest finite value of the run, or +Inf if there is none.
func (h History) F() float64 {
	if len(h.Lowest) == 0 {
		return math.Inf(1)
	}
	return h.Lowest[len(h.Lowest)-1]
}

// EvalsTo returns the evaluations that the run needed to reach a finite value at
// or below the target, or 0 if it never did. With [Problem.Target] this is the
// Moré–Wild convergence test.
func (h History) EvalsTo(target float64) int {
	return 1 + slices.IndexFunc(h.Lowest, func(f float64) bool { return f <= target && !math.IsInf(f, 1) })
}
