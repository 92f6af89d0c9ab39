package global

import (
	"context"
	"fmt"

	"github.com/matro-go/matro/solver"
)

// Options adjusts a search.
type Options struct {
	// Local states the problem. Its Lower and Upper are the box, and must be finite. Most of
	// its fields mean what they do in a single run, but:
	//
	//   - MaxEvals limits each descent and each final run.
	//   - Scale, Radius and FinalRadius apply to the final runs, and Restarts to the first of them.
	//   - Callback is called after each descent and final run, with the best point and the
	//     evaluations of the whole search. Its trust region covers the box, and its Ratio is 0.
	//   - Workers is the most descents that go on at once.
	//   - Known, Metric, Stochastic, Paper and the method Paper are refused.
	Local solver.Options
	// MaxEvals is the most evaluations of the whole search, which goes on until only a reserve
	// for the final runs is left. Default: it ends once it has long found nothing lower.
	MaxEvals int
	// Seed selects the random starts. The same Seed and Local.Workers repeat a search.
	Seed uint64
}

// Result is the outcome of a search. It owns its memory.
type Result struct {
	// Best is the result of the final run that ended lowest, with the search's count in Evals.
	// Its status is about that point: Converged does not say that no other minimum is lower.
	// If the context, the callback or the target ends the search early, the status says so, and
	// Best may hold no more than the best point and its values.
	Best solver.Result
	// Minima holds up to ten feasible minima, lowest first, each checked by a full run. Any two
	// differ by over 1% of some variable's range. A search that ends early has no evaluations
	// for that check, and lists the points where descents levelled off, which are less accurate.
	Minima []Minimum
	// Evals counts the calls of f, and Starts the descents.
	Evals, Starts int
}

// Minimum is a local minimum, and the number of descents that led to it.
type Minimum struct {
	X      []float64
	F      float64
	Visits int
}

// Minimize is [solver.Minimize] over the whole box. It tries x0 first, unless that is nil.
// With an error from ctx come the best point and the minima so far.
func Minimize(ctx context.Context, f func(x []float64) float64, x0 []float64, opt Options) (Result, error) {
	switch {
	case f == nil:
		return Result{}, errNilFunc
	case opt.Local.Residuals != 0:
		return Result{}, invalidCount("Local.Residuals", opt.Local.Residuals, "0 for Minimize; call LeastSquares or Solve")
	case len(opt.Local.Constraints) > 0:
		return Result{}, unreportedConstraints(&opt.Local)
	}
	return Solve(ctx, func(x []float64, v *solver.Values) { v.F = f(x) }, x0, opt)
}

// LeastSquares is [Minimize] for the sum of the squares of the m residuals that f writes
// into r. Local.Residuals may be left out.
func LeastSquares(ctx context.Context, f func(r, x []float64), m int, x0 []float64, opt Options) (Result, error) {
	switch {
	case f == nil:
		return Result{}, errNilFunc
	case m < 1 || m > solver.MaxResiduals:
		return Result{}, invalidCount("m", m, fmt.Sprintf("between 1 and %d (solver.MaxResiduals)", solver.MaxResiduals))
	case opt.Local.Residuals != 0 && opt.Local.Residuals != m:
		return Result{}, invalidCount("Local.Residuals", opt.Local.Residuals, fmt.Sprintf("0 or m, which is %d", m))
	case len(opt.Local.Constraints) > 0:
		return Result{}, unreportedConstraints(&opt.Local)
	}
	opt.Local.Residuals = m
	return Solve(ctx, func(x []float64, v *solver.Values) { f(v.Residuals, x) }, x0, opt)
}

// Solve is [Minimize] for an f that reports residuals or constraints, as in [solver.Solve].
func Solve(ctx context.Context, f func(x []float64, v *solver.Values), x0 []float64, opt Options) (Result, error) {
	switch {
	case ctx == nil:
		return Result{}, errNilCtx
	case f == nil:
		return Result{}, errNilFunc
	}
	start, err := validate(x0, &opt)
	if err != nil {
		return Result{}, err
	}
	s := newSearch(ctx, f, start, opt)
	if err := s.explore(x0 != nil); err != nil {
		return Result{}, err
	}
	return s.finish()
}
