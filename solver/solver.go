package solver

import (
	"context"
	"errors"
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/trs"
)

// ErrNoFiniteValue is the error of a run in which every evaluation failed.
var ErrNoFiniteValue = errors.New("solver: f returned no finite value, at x0 or near it")

var (
	errUnmade   = errors.New("solver: the Solver is zero, must come from New or UnmarshalBinary")
	errNotAsked = errors.New("solver: Tell was called with no point outstanding, must follow an Ask that returned true")
	errNilFunc  = errors.New("solver: f is nil, must be a function")
	errNilCtx   = errors.New("solver: ctx is nil, must be a context such as context.Background()")
	errNoRule   = errors.New("solver: Rule is missing: the checkpointed run had a custom one, which SetRule must give back")
)

// Solver is one run at a time, as a state machine: [Solver.Ask] gives a point and
// [Solver.Tell] takes its value. It is not safe for concurrent use, but solvers
// share nothing.
type Solver struct {
	opt   Options
	space space
	run   run

	// The start, the best point and the point asked for, in the user's variables.
	start, best, x []float64
	// The point asked for in scaled variables, and the step that leads there from
	// the centre, in scaled and in induced variables.
	z, step, y []float64

	probes    probes
	curvature curvature
	wall      wall // Practical only
	report    report

	metric, firstMetric *metric.Metric
	selector            *metric.Selector
	set                 *lagrange.Set
	ball                *trs.Ball
	box                 *trs.Box           // made on need, for bounds
	repairer            *lagrange.Repairer // Paper only
	archive             *lagrange.Archive  // Paper only
	known               []rankedEvaluation

	lower, upper, v, w []float64
	hessian, work      *la.Matrix
}

// Minimize finds a local minimum of f, starting from x0. f may overwrite its
// argument, and marks a point where it fails by returning NaN or +Inf. With an
// error from ctx comes the best point so far. The result owns its memory.
func Minimize(ctx context.Context, f func(x []float64) float64, x0 []float64, opt Options) (Result, error) {
	s, err := New(x0, opt)
	if err != nil {
		return Result{}, err
	}
	return s.Minimize(ctx, f)
}

// Minimize evaluates f until the run or ctx ends. After a cancellation, or a panic
// in f, the solver keeps its state and can carry on. The result borrows memory as
// that of [Solver.Result] does.
func (s *Solver) Minimize(ctx context.Context, f func(x []float64) float64) (Result, error) {
	switch {
	case ctx == nil:
		return s.Result(), errNilCtx
	case f == nil:
		return s.Result(), errNilFunc
	}
	if err := s.ready(); err != nil {
		return s.Result(), err
	}
	for x, ok := s.Ask(); ok; x, ok = s.Ask() {
		if err := ctx.Err(); err != nil {
			result := s.Result()
			result.Status = Canceled
			return result, err
		}
		if err := s.Tell(f(x)); err != nil {
			return s.Result(), err
		}
	}
	return s.Result(), s.outcome()
}

// Ask returns the point to evaluate, which stays the same until Tell, or false
// once the run has ended. Each call refills the same slice, which the caller may
// overwrite.
func (s *Solver) Ask() (x []float64, ok bool) {
	if s.run.phase == deciding {
		s.settle()
	}
	if s.run.phase == unmade || s.run.phase == finished {
		return nil, false
	}
	s.run.asked = true
	copy(s.report.ask, s.x)
	return s.report.ask, true
}

// Tell gives the value at the point last asked for. NaN, +Inf and values above
// 1e250 mark a point where f failed. It returns [ErrNoFiniteValue] if the run ends
// without any finite value; after another error nothing has changed.
func (s *Solver) Tell(f float64) error {
	if err := s.ready(); err != nil {
		return err
	}
	r := &s.run
	if !r.asked {
		return errNotAsked
	}
	r.asked = false
	r.evals++
	if f < r.bestF && f >= -math.MaxFloat64 {
		r.bestF = f
		copy(s.best, s.x)
	}
	iterations := r.iterations
	s.advance(f)
	if s.opt.Callback != nil && r.iterations > iterations && s.opt.Callback(s.iteration()) && r.phase != finished {
		s.finish(Stopped)
	}
	return s.outcome()
}

// Reset starts a new run from x0 with the same options, less Known, and allocates
// nothing. x0 may be the X of this solver's result. After an error nothing has changed.
func (s *Solver) Reset(x0 []float64) error {
	if s.run.phase == unmade {
		return errUnmade
	}
	if err := checkPoint("x0", x0, len(s.start)); err != nil {
		return err
	}
	s.opt.Known = nil
	s.begin(x0)
	return nil
}

// SetCallback replaces [Options.Callback], which a checkpoint cannot hold.
func (s *Solver) SetCallback(callback func(Iteration) (stop bool)) { s.opt.Callback = callback }

// SetRule replaces [Options.Rule]; nil means the default. A checkpoint cannot hold
// a custom rule, so a restored run that had one refuses to go on without this.
func (s *Solver) SetRule(rule metric.Rule) {
	if s.opt.Rule = rule; rule == nil {
		s.opt.Rule = metric.Spectral{}
	}
}

func (s *Solver) ready() error {
	switch {
	case s.run.phase == unmade:
		return errUnmade
	case s.opt.Rule == nil:
		return errNoRule
	}
	return nil
}

func (s *Solver) outcome() error {
	if s.run.status == NoFiniteValue {
		return ErrNoFiniteValue
	}
	return nil
}
