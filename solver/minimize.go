package solver

import (
	"context"
	"errors"
	"fmt"

	"github.com/matro-go/matro/solver/internal/descent"
)

var (
	errNilFunc = errors.New("solver: f is nil, must be a function")
	errNilCtx  = errors.New("solver: ctx is nil, must be a context such as context.Background()")
)

// Minimize finds a local minimum of f, starting from x0. f may overwrite its
// argument, and marks a point where it fails by returning NaN or +Inf. With an
// error from ctx comes the best point so far. That error is ctx.Err(), or wraps both
// it and [context.Cause] where they differ. The result owns its memory.
func Minimize(ctx context.Context, f func(x []float64) float64, x0 []float64, opt Options) (Result, error) {
	return once(ctx, function{scalar: f}, x0, &opt)
}

// Solve is [Minimize] for an f that reports residuals or constraints, as many as the
// options say. It hands f a zeroed Values whose slices have their lengths.
func Solve(ctx context.Context, f func(x []float64, v *Values), x0 []float64, opt Options) (Result, error) {
	return once(ctx, function{values: f}, x0, &opt)
}

// LeastSquares is [Minimize] for the sum of the squares of the m residuals that f writes
// into r. Options.Residuals may be left out.
func LeastSquares(ctx context.Context, f func(r, x []float64), m int, x0 []float64, opt Options) (Result, error) {
	switch {
	case m < 1 || m > MaxResiduals:
		return Result{}, invalidCount("m", m, fmt.Sprintf("between 1 and %d (MaxResiduals)", MaxResiduals))
	case opt.Residuals != 0 && opt.Residuals != m:
		return Result{}, invalidCount("Residuals", opt.Residuals, fmt.Sprintf("0 or m, which is %d", m))
	}
	opt.Residuals = m
	return once(ctx, function{residuals: f}, x0, &opt)
}

// once makes a solver for a single run.
func once(ctx context.Context, f function, x0 []float64, opt *Options) (Result, error) {
	var s Solver
	if err := s.prepare(x0, opt, opt.Callback == nil); err != nil {
		return Result{}, err
	}
	return s.watched(ctx, func() error {
		s.open(x0)
		return s.evaluate(ctx, f)
	})
}

// Minimize evaluates f until the run or ctx ends. After a cancellation, or a panic
// in f, the solver keeps its state and can carry on. The result borrows memory as
// that of [Solver.Result] does.
func (s *Solver) Minimize(ctx context.Context, f func(x []float64) float64) (Result, error) {
	return s.loop(ctx, function{scalar: f})
}

// Solve is [Solver.Minimize] for the f of [Solve].
func (s *Solver) Solve(ctx context.Context, f func(x []float64, v *Values)) (Result, error) {
	return s.loop(ctx, function{values: f})
}

// LeastSquares is [Solver.Minimize] for the f of [LeastSquares], with Options.Residuals as its m.
func (s *Solver) LeastSquares(ctx context.Context, f func(r, x []float64)) (Result, error) {
	return s.loop(ctx, function{residuals: f})
}

// function is the user's f, in one of its three forms.
type function struct {
	scalar    func(x []float64) float64
	residuals func(r, x []float64)
	values    func(x []float64, v *Values)
}

// check reports an f that cannot give the values that the options ask for.
func (f *function) check(o *Options) error {
	switch {
	case (f.scalar != nil || f.residuals != nil) && len(o.Constraints) > 0:
		return invalidCount("the length of Constraints", len(o.Constraints), "0 for an f that cannot report them; call Solve")
	case f.scalar != nil && o.Residuals > 0:
		return invalidCount("Residuals", o.Residuals, "0 for Minimize; call LeastSquares or Solve")
	case f.residuals != nil && o.Residuals == 0:
		return invalidCount("Residuals", 0, "at least 1 for LeastSquares")
	case f.scalar == nil && f.residuals == nil && f.values == nil:
		return errNilFunc
	}
	return nil
}

// call sets v to the values at x, in the memory of room unless f brings its own.
func (f *function) call(x []float64, v *Values, room *descent.Values) {
	v.F, v.Residuals, v.Constraints = 0, room.Residuals, room.Constraints // a struct literal would stall on its copy
	clear(v.Residuals)
	clear(v.Constraints)
	switch {
	case f.scalar != nil:
		v.F = f.scalar(x)
	case f.residuals != nil:
		f.residuals(v.Residuals, x)
	default:
		f.values(x, v)
	}
}

// loop evaluates f until the run or ctx ends.
func (s *Solver) loop(ctx context.Context, f function) (Result, error) {
	return s.watched(ctx, func() error { return s.evaluate(ctx, f) })
}

// watched does work and makes the result, as far as ctx allows either.
func (s *Solver) watched(ctx context.Context, work func() error) (result Result, err error) {
	defer s.watch.swap(s.watch.swap(ctx))
	if !s.watch.finishes(1, func() { err = work() }) && s.ledger.status == Running {
		err = ctx.Err()
	}
	if !s.watch.finishes(resultGraces, func() { result = s.result(true) }) {
		result = s.result(false)
	}
	if err == nil {
		return result, s.outcome()
	}
	if ctx != nil && err == ctx.Err() {
		result.Status = Canceled
		err = cancellation(ctx)
	}
	return result, err
}

// cancellation returns the error for a context that has ended: ctx.Err() itself, unless
// there is a separate cause to wrap with it.
func cancellation(ctx context.Context) error {
	err, cause := ctx.Err(), context.Cause(ctx)
	if cause == nil || cause == err {
		return err
	}
	return fmt.Errorf("%w: %w", err, cause)
}

func (s *Solver) evaluate(ctx context.Context, f function) error {
	err := s.ready()
	if ctx == nil {
		err = errNilCtx
	}
	if err == nil {
		err = f.check(&s.opt)
	}
	switch {
	case err != nil:
		return err
	case s.batch != nil:
		return s.loopInParallel(ctx, f)
	}
	return s.loopInTurn(ctx, f)
}

func (s *Solver) loopInTurn(ctx context.Context, f function) error {
	l, out := &s.ledger, &s.report
	if f.scalar == nil && out.handed == nil {
		out.handed = new(Values)
	}
	for s.decide(); l.status == Running; {
		l.asked = true
		if err := ctx.Err(); err != nil {
			return err
		}
		s.driver.current.Point(out.ask)
		if f.scalar != nil {
			s.take(f.scalar(out.ask))
			continue
		}
		f.call(out.ask, out.handed, &out.values)
		if err := s.opt.checkValues(out.handed); err != nil {
			return err
		}
		s.admit(out.handed)
		s.take(l.Latest.Objective())
	}
	return nil
}
