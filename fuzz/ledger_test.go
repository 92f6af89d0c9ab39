package fuzz

import (
	"errors"
	"math"
	"slices"

	"github.com/matro-go/matro/solver"
)

// ledger keeps its own account of a run, and holds the solver to it.
type ledger struct {
	*source
	opt   solver.Options
	evals int
	best  solver.Evaluation
	ties  [][]float64 // later points with the best value
}

// newLedger opens the account of a run that starts from x0.
func (s *source) newLedger(x0 []float64, opt solver.Options) *ledger {
	l := &ledger{source: s, opt: opt}
	l.best = solver.Evaluation{F: math.Inf(1), X: tabulate(len(x0), func(i int) float64 { return l.clamp(i, x0[i]) })}
	return l
}

func (l *ledger) clamp(i int, v float64) float64 {
	if l.opt.Lower != nil {
		v = max(v, l.opt.Lower[i])
	}
	if l.opt.Upper != nil {
		v = min(v, l.opt.Upper[i])
	}
	return v
}

// asked checks a point that the solver wants evaluated.
func (l *ledger) asked(x []float64) {
	l.must(l.evals < l.opt.MaxEvals, "a point is asked for after the budget of %d is spent", l.opt.MaxEvals)
	l.must(len(x) == len(l.best.X), "point %d has %d variables, must have %d", l.evals, len(x), len(l.best.X))
	for i, v := range x {
		l.must(finite(v) && v == l.clamp(i, v), "point %d has x[%d] = %v, must be finite and within the bounds", l.evals, i, v)
	}
}

// told enters a value.
func (l *ledger) told(x []float64, f float64) {
	l.evals++
	switch {
	case !finite(f):
	case f < l.best.F:
		l.best, l.ties = solver.Evaluation{X: slices.Clone(x), F: f}, nil
	case f == l.best.F:
		l.ties = append(l.ties, slices.Clone(x))
	}
}

// agrees checks a result, which may be that of an unfinished run.
func (l *ledger) agrees(res solver.Result) {
	l.must(res.Evals == l.evals, "Evals is %d, must be %d", res.Evals, l.evals)
	if l.opt.Stochastic {
		return // its answer is an average, and no evaluated point
	}
	isX := func(x []float64) bool { return slices.Equal(x, res.X) }
	l.must(res.F == l.best.F && (isX(l.best.X) || slices.ContainsFunc(l.ties, isX)), "the result is %v at %v, must be %v at %v", res.F, res.X, l.best.F, l.best.X)
}

// ended checks the result and the error of a finished run.
func (l *ledger) ended(res solver.Result, err error) {
	l.agrees(res)
	found := l.best.F <= 1e250 // a higher value is a failure
	reached := found && l.opt.Target != nil && l.best.F <= *l.opt.Target
	var fits bool
	switch res.Status {
	case solver.Running, solver.Canceled:
	case solver.NoFiniteValue:
		fits = !found
	case solver.TargetReached:
		fits = reached
	case solver.Unbounded:
		fits = true
	case solver.BudgetSpent:
		fits = found && !reached && l.evals == l.opt.MaxEvals
	default:
		fits = found && !reached
	}
	l.must(fits, "the status does not fit the run:\n%v", res)
	l.must(err == nil && res.Status != solver.NoFiniteValue || errors.Is(err, solver.ErrNoFiniteValue) && !found, "the error is %v after:\n%v", err, res)
	l.must(res.Restarts <= l.opt.Restarts, "Restarts is %d, must be at most %d", res.Restarts, l.opt.Restarts)
	if res.Hessian != nil {
		l.must(!slices.ContainsFunc(res.Gradient, math.IsNaN), "the gradient is %v", res.Gradient)
		for i := range res.Hessian.Rows() {
			l.must(!slices.ContainsFunc(res.Hessian.Row(i), math.IsNaN), "row %d of the Hessian is %v", i, res.Hessian.Row(i))
		}
	}
}
