package solver

import (
	"context"
	"errors"

	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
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
// share nothing. A Solver must not be copied, which go vet reports; a checkpoint
// makes an independent one.
type Solver struct {
	_ noCopy
	run
}

// noCopy is a lock as far as go vet's check of copies can tell.
type noCopy struct{}

func (*noCopy) Lock()   {}
func (*noCopy) Unlock() {}

// run is all of a Solver's fields, which UnmarshalBinary replaces together.
type run struct {
	opt     Options
	problem *descent.Problem // nil in a zero Solver
	ledger  ledger
	course  course
	report  report
	codecs  [2]codec.Codec // those of AppendBinary, which would otherwise be allocated
}

// Minimize finds a local minimum of f, starting from x0. f may overwrite its
// argument, and marks a point where it fails by returning NaN or +Inf. With an
// error from ctx comes the best point so far. The result owns its memory.
func Minimize(ctx context.Context, f func(x []float64) float64, x0 []float64, opt Options) (Result, error) {
	s, err := newLazy(x0, &opt)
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
	if s.problem == nil || !s.settle() {
		return nil, false
	}
	s.ledger.asked = true
	s.course.asker.Point(s.report.ask)
	return s.report.ask, true
}

// Tell gives the value at the point last asked for. NaN, +Inf and values above
// 1e250 mark a point where f failed. It returns [ErrNoFiniteValue] if the run ends
// without any finite value; after another error nothing has changed.
func (s *Solver) Tell(f float64) error {
	if err := s.ready(); err != nil {
		return err
	}
	l := &s.ledger
	if !l.asked {
		return errNotAsked
	}
	if l.enter(f, s.course.request.Want == descent.Rival) {
		s.course.asker.Point(l.Best)
	}
	if f < -descent.HugeValue {
		s.finish(Unbounded)
		return nil
	}
	next := s.course.tell(f)
	if next.Stepped {
		l.iterations++
	}
	if !next.Stepped || s.opt.Callback == nil {
		s.advance()
		return s.outcome()
	}
	ratio := s.course.descent.Progress().Ratio // before another descent takes over
	if s.advance(); s.opt.Callback(s.iteration(ratio)) && l.status == Running {
		s.finish(Stopped)
	}
	return s.outcome()
}

// settle finishes any decision that a panic in a custom rule cut short, and reports
// whether the run goes on.
func (s *Solver) settle() (running bool) {
	if !s.course.request.Asks() && s.ledger.status == Running {
		s.advance()
	}
	return s.ledger.status == Running
}

// advance follows the course to its next point, and applies the limits that end a
// run from outside.
func (s *Solver) advance() {
	l := &s.ledger
	spent := l.Evals >= s.opt.MaxEvals
	switch verdict := s.course.follow(s.opt.Restarts, spent); {
	case l.reached(s.opt.Target):
		s.finish(TargetReached)
	case verdict != ending.None:
		s.finish(statusOf(verdict))
	case spent:
		s.finish(statusOf(s.course.verdictAtBudget()))
	}
}

// finish ends the run.
func (s *Solver) finish(status Status) {
	s.course.close()
	s.ledger.close(status)
}

// Reset starts a new run from x0 with the same options, less Known, and allocates
// nothing. x0 may be the X of this solver's result. After an error nothing has changed.
func (s *Solver) Reset(x0 []float64) error {
	if s.problem == nil {
		return errUnmade
	}
	if err := checkPoint("x0", x0, len(s.ledger.Best)); err != nil {
		return err
	}
	s.problem.Known.Points = nil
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
	if s.problem != nil {
		s.problem.Rule = s.opt.Rule
	}
}

func (s *Solver) ready() error {
	switch {
	case s.problem == nil:
		return errUnmade
	case s.opt.Rule == nil:
		return errNoRule
	}
	return nil
}

func (s *Solver) outcome() error {
	if s.ledger.status == NoFiniteValue {
		return ErrNoFiniteValue
	}
	return nil
}
