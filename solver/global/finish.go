package global

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/matro-go/matro/solver"
)

const (
	mostMinima = 10
	// finalScale is the length in the cube that a final run takes as its variables' scale. Empirical.
	finalScale = 0.1
	// longestFinalRun is that from the best point, in evaluations over n+1.
	longestFinalRun = 500
)

// isMinimum reports whether a run with that status ended where no way leads down.
func isMinimum(status solver.Status) bool {
	return status == solver.Converged || status == solver.Noisy || status == solver.RoundingLimit
}

// finish checks the lowest candidates, and makes the result.
func (s *search) finish() (Result, error) {
	projected := s.best.Projected
	minima := s.checkPool()
	res := Result{Best: s.best, Evals: s.evals, Starts: s.starts}
	res.Best.Status = cmp.Or(s.status, s.best.Status)
	res.Best.Evals, res.Best.Projected = s.evals, projected
	for _, p := range minima {
		res.Minima = append(res.Minima, Minimum{X: p.x, F: p.f, Visits: p.visits})
	}
	switch {
	case s.err != nil:
		return res, s.err
	case s.status == solver.Canceled:
		return res, cancellation(s.ctx)
	case !finite(s.best.F) && s.status != solver.Unbounded:
		res.Best.Status = solver.NoFiniteValue
		return res, solver.ErrNoFiniteValue
	}
	return res, nil
}

// checkPool returns the minima that the candidates lead to, or what is known of them after an
// interruption. Several may lead to one, so it goes beyond the tenth while the reserve lasts.
func (s *search) checkPool() (minima pool) {
	s.pool.add(s.candidateAt(&s.best)) // it may be a sample that no descent has started from
	reserveEnds := s.evals + finalReserve*(s.n+1)
	for k, p := range s.pool {
		if len(minima) == mostMinima || k >= mostMinima && s.evals >= reserveEnds {
			break
		}
		var minimum *candidate
		if !s.interrupted() && s.evals < s.budget && (k == 0 || p.violation == 0) {
			minimum = s.check(p, k == 0)
		}
		if minimum == nil && s.interrupted() && p.levelled {
			minimum = p
		}
		if minimum != nil && minimum.violation == 0 {
			minima.add(minimum)
		}
	}
	return minima
}

func (s *search) candidateAt(at *solver.Result) *candidate {
	p := &candidate{x: slices.Clone(at.X), u: s.box.toCube(at.X), f: at.F}
	if at.Infeasible {
		p.violation = at.Violation
	}
	return p
}

// check makes a full run from p, and returns the minimum that it ends at, or nil.
func (s *search) check(p *candidate, first bool) *candidate {
	run, err := solver.Solve(s.ctx, s.f, p.x, s.finalOptions(p, first))
	s.evals += run.Evals
	switch {
	case run.Status == solver.Canceled || run.Status == solver.TargetReached || run.Status == solver.Unbounded:
		s.status = run.Status
	case err != nil && !errors.Is(err, solver.ErrNoFiniteValue):
		s.err = err
		return nil
	}
	ended := run.Status != solver.BudgetSpent && !s.interrupted()
	eligible := usable(run.F) && (!run.Infeasible || s.best.Infeasible)
	confirms := first && (ended || run.F == s.best.F) // even if a noisy f has risen there
	isBest := eligible && (confirms || s.improves(run.F, run.Violation, run.Infeasible))
	switch {
	case isBest:
		s.best = run
	case first && ended:
		s.best.Status = solver.Noisy // f did not repeat its values there
	case first:
		s.best.Status = solver.BudgetSpent
	}
	s.report()
	listed := eligible && isMinimum(run.Status) || isBest && ended // a plateau or a wall counts only as the best
	if !listed {
		return nil
	}
	minimum := s.candidateAt(&run)
	minimum.visits = max(p.visits, 1)
	return minimum
}

// finalOptions returns the user's options, for a run from p within what is left of the budget.
func (s *search) finalOptions(p *candidate, first bool) solver.Options {
	o, longest := s.opt.Local, longestFinalRun
	if !first {
		o.Restarts, longest = 0, longestDescent
	}
	o.MaxEvals = min(cmp.Or(o.MaxEvals, longest*(s.n+1)), s.budget-s.evals)
	o.Callback = nil
	if o.Scale == nil && o.Radius == 0 {
		o.Scale = s.box.scale(p.x, finalScale)
	}
	return o
}

// cancellation returns the error that package solver gives for a context that has ended.
func cancellation(ctx context.Context) error {
	err, cause := ctx.Err(), context.Cause(ctx)
	if cause == nil || cause == err {
		return err
	}
	return fmt.Errorf("%w: %w", err, cause)
}
