package solver

import (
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
	driver  driver
	batch   *batch // nil for one worker
	watch   *watch // nil for a small run
	report  report
	intake  *intake        // nil under Squares
	codecs  [2]codec.Codec // those of AppendBinary, which would otherwise be allocated
}

// Ask returns the point to evaluate, which stays the same until Tell, or false
// once the run has ended. Each call refills the same slice, which the caller may
// overwrite. While a batch is out, the point is its first without a value.
func (s *Solver) Ask() (x []float64, ok bool) {
	if s.problem == nil || !s.settle() {
		return nil, false
	}
	if b := s.batch; b != nil && b.waiting > 0 {
		copy(s.report.ask, b.firstWaiting().x)
	} else {
		s.ledger.asked = true
		s.driver.current.Point(s.report.ask)
	}
	return s.report.ask, true
}

// Tell gives the value at the point last asked for. NaN, +Inf and values above
// 1e250 mark a point where f failed. It returns [ErrNoFiniteValue] if the run ends
// without any finite value; after another error nothing has changed.
func (s *Solver) Tell(f float64) error { return s.TellValues(Values{F: f}) }

// TellValues is [Solver.Tell] for an f that reports residuals or constraints. It keeps
// none of v's memory.
func (s *Solver) TellValues(v Values) error {
	if err := s.ready(); err != nil {
		return err
	}
	b := s.batch
	inBatch := b != nil && b.waiting > 0
	if !s.ledger.asked && !inBatch {
		return errNotAsked
	}
	if err := s.opt.checkValues(&v); err != nil {
		return err
	}
	if inBatch {
		s.fill(b.firstWaiting(), &v)
		s.settle()
	} else {
		s.admit(&v)
		s.take(s.problem.Latest.Objective())
	}
	return s.outcome()
}

// take enters the value f at the point that the driver wants, and goes on to the next.
func (s *Solver) take(f float64) {
	if s.ledger.count(f) {
		if place := s.ledger.consider(f, s.driver.request.Want == descent.Rival); place != nil {
			s.driver.current.Point(place)
		}
	}
	s.feed(f)
}

// feed tells the driver a value that the ledger has entered.
func (s *Solver) feed(f float64) {
	if f < -descent.HugeValue {
		s.finish(Unbounded)
		return
	}
	l, next := &s.ledger, s.driver.tell(f)
	if next.Stepped {
		l.iterations++
	}
	switch {
	case next.Stepped && s.opt.Callback != nil:
		ratio := s.driver.descent().Progress().Ratio // before another descent takes over
		s.advance()
		if s.opt.Callback(s.iteration(ratio)) && l.status == Running {
			s.finish(Stopped)
		}
	case next.Want != descent.Value || l.Evals >= s.opt.MaxEvals || s.opt.Target != nil:
		s.advance()
	}
}

// decide finishes any decision that was cut short, by the watch or by a panic in a custom rule.
func (s *Solver) decide() {
	if !s.driver.request.Asks() && s.ledger.status == Running {
		s.advance()
	}
}

// settle also uses up the values in hand, and reports whether the run goes on.
func (s *Solver) settle() (running bool) {
	s.decide()
	if s.batch != nil && s.batch.waiting == 0 {
		s.drain()
	}
	return s.ledger.status == Running
}

// advance follows the driver to its next point, and applies the limits that end a
// run from outside.
func (s *Solver) advance() {
	l := &s.ledger
	spent := l.Evals >= s.opt.MaxEvals
	restarts := s.opt.Restarts
	if spent {
		restarts = 0
	}
	verdict := s.driver.follow(restarts)
	switch {
	case s.reachedTarget():
		s.finish(TargetReached)
	case verdict != ending.None:
		s.finish(statusOf(verdict))
	case spent && (s.batch == nil || s.batch.size == 0):
		s.finish(statusOf(s.driver.verdictAtBudget()))
	}
}

// finish ends the run.
func (s *Solver) finish(status Status) {
	s.ledger.close(status)
	if s.batch != nil {
		s.batch.clear()
	}
	s.driver.close() // last, since the watch may cut it short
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
	s.opt.Rule = rule
	if rule == nil {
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
