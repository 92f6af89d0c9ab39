package global

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
	"github.com/matro-go/matro/solver/internal/robust"
)

// Counts of evaluations, in units of n+1. Empirical.
const (
	shortestSearch = 500 // without a budget
	longestSearch  = 5000
	longestDescent = 100
	finalReserve   = 200 // for the final runs, unless that is over a fifth of the budget
	leastPerLane   = 20  // more lanes than leave each so many would finish no descent
)

const (
	// patience is how many times the evaluations to its last win a search without a budget makes. Empirical.
	patience = 3
	// hugeValue is the size beyond which package solver takes a value for a failure, or for divergence.
	hugeValue = 1e250
)

// search is the account of a search: what has been spent and found, and whether it ended early.
type search struct {
	ctx context.Context
	f   func(x []float64, v *solver.Values)
	opt Options
	box box
	n   int // free variables
	rng *rand.Rand

	pool  pool
	spent spending
	// nextAxis is the one that a scan takes next.
	nextAxis int
	// best is the lowest feasible point so far, or else the one with the least violation.
	best solver.Result
	// progress is what the callback sees.
	progress solver.Iteration

	// Descents end at limit evaluations, and the final runs at budget.
	evals, limit, budget int
	starts, lastWin      int
	// status is Running unless something has ended the search early, and err is a fault of f's.
	status solver.Status
	err    error
}

func newSearch(ctx context.Context, f func([]float64, *solver.Values), start solver.Result, opt Options) *search {
	s := &search{ctx: ctx, f: f, opt: opt, best: start, box: newBox(&opt.Local, start.X), rng: rand.New(rand.NewPCG(opt.Seed, 0))}
	s.n = len(s.box.axes)
	s.budget = cmp.Or(opt.MaxEvals, longestSearch*(s.n+1))
	s.limit = s.budget - min(1+s.budget/5, finalReserve*(s.n+1))
	if opt.Local.Callback != nil {
		n := len(start.X)
		s.progress = solver.Iteration{
			X: make([]float64, n), Radius: math.Sqrt(float64(n)), Metric: metric.New(n), Scale: s.box.scale(opt.Local.Upper, 1),
		}
	}
	return s
}

// explore makes descents until the search is over: the first from the start, if the user gave it.
func (s *search) explore(fromStart bool) error {
	if s.n == 0 {
		return nil
	}
	count := min(s.opt.Local.Workers, s.limit/(leastPerLane*(s.n+1)))
	lanes := make([]*lane, max(count, 1))
	for k := range lanes {
		var err error
		if lanes[k], err = newLane(s); err != nil {
			return err
		}
	}
	work := func(l *lane) {
		if fromStart && l == lanes[0] {
			l.descend(s.box.toCube(s.box.start), true)
		}
		for !s.over() && !s.stale() { // each turn evaluates f, so the limit ends this
			l.descend(l.nextStart(), false)
		}
	}
	if len(lanes) == 1 {
		work(lanes[0])
	} else {
		s.inLockstep(lanes, work)
	}
	return nil
}

// interrupted reports whether the search must end without another evaluation.
func (s *search) interrupted() bool { return s.status != solver.Running || s.err != nil }

func (s *search) over() bool { return s.evals >= s.limit || s.interrupted() }

// stale is the rule that ends a search without a budget.
func (s *search) stale() bool {
	return s.opt.MaxEvals == 0 && s.evals >= max(shortestSearch*(s.n+1), patience*s.lastWin)
}

// mayEvaluate is the one gate before the descents' evaluations.
func (s *search) mayEvaluate() bool {
	if !s.over() && s.ctx.Err() != nil {
		s.status = solver.Canceled
	}
	return !s.over()
}

// enter counts the evaluation v at u, and returns its objective, which is +Inf where f failed.
func (s *search) enter(u []float64, v *solver.Values) float64 {
	o := &s.opt.Local
	s.evals++
	if len(v.Residuals) != o.Residuals || len(v.Constraints) != len(o.Constraints) {
		s.err = fmt.Errorf("global: f left %d Residuals and %d Constraints, must leave %d and %d, as Local says",
			len(v.Residuals), len(v.Constraints), o.Residuals, len(o.Constraints))
		return math.Inf(1)
	}
	f, violation := measure(v, o)
	infeasible := violation > o.ConstraintTolerance
	if f < -hugeValue && !infeasible {
		s.status = solver.Unbounded
	}
	if !usable(f) {
		return math.Inf(1)
	}
	if s.improves(f, violation, infeasible) {
		s.keep(u, &solver.Result{F: f, Violation: violation, Infeasible: infeasible, Residuals: v.Residuals, Constraints: v.Constraints})
	}
	return f
}

// measure returns the objective, which is NaN where a constraint failed, and the largest violation.
func measure(v *solver.Values, o *solver.Options) (f, violation float64) {
	loss, ranges := robust.New(robust.Kind(o.Loss), o.LossScale), o.Constraints
	f = v.F
	for _, r := range v.Residuals {
		root := loss.Root(r)
		f += root * root
	}
	for i, c := range v.Constraints {
		if !(math.Abs(c) <= hugeValue) {
			return math.NaN(), 0
		}
		violation = max(violation, c-ranges[i].Upper, ranges[i].Lower-c)
	}
	return f, violation
}

// usable reports whether f is a value, and not a mark of failure.
func usable(f float64) bool { return finite(f) && f <= hugeValue }

// improves reports whether a point with the finite value f is better than the best.
func (s *search) improves(f, violation float64, infeasible bool) bool {
	if infeasible {
		return s.best.Infeasible && violation < s.best.Violation || !finite(s.best.F)
	}
	return s.best.Infeasible || f < s.best.F
}

// keep makes u the best point, with the values of at.
func (s *search) keep(u []float64, at *solver.Result) {
	b, target := &s.best, s.opt.Local.Target
	s.box.fromCube(b.X, u)
	b.F, b.Violation, b.Infeasible = at.F, at.Violation, at.Infeasible
	b.Residuals = append(b.Residuals[:0], at.Residuals...)
	b.Constraints = append(b.Constraints[:0], at.Constraints...)
	if target != nil && b.F <= *target && !b.Infeasible && s.status == solver.Running {
		s.status = solver.TargetReached
	}
}

// clearlyBelow reports whether a is lower than b by more than a descent's accuracy.
func (s *search) clearlyBelow(a, b float64) bool {
	o := &s.opt.Local
	return a < b-max(o.Tolerance, max(o.RelativeTolerance, 100*settledSpread)*math.Abs(a))
}

// report calls the callback, unless the search has already ended.
func (s *search) report() {
	callback, it := s.opt.Local.Callback, &s.progress
	if callback == nil || s.interrupted() {
		return
	}
	it.Index++
	it.Evals, it.F, it.Violation = s.evals, s.best.F, s.best.Violation
	copy(it.X, s.best.X)
	s.status = solver.Stopped // so that a callback that panics is not called again
	stop := callback(*it)
	if !stop {
		s.status = solver.Running
	}
}
