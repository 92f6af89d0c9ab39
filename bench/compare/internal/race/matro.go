package race

import (
	"cmp"
	"context"
	"math"

	"github.com/matro-go/matro/solver"
)

// Matro returns this module's solver. Every run is a call of [solver.Minimize],
// [solver.LeastSquares] or [solver.Solve], whichever a user would make.
func Matro(opt solver.Options) Solver {
	return func(j *job) (ending string, err error) {
		ctx, opt := context.Background(), j.options(opt)
		for range j.runs {
			f := j.source()
			switch {
			case j.IsFit():
				j.result, err = solver.LeastSquares(ctx, f.residuals, j.Terms, j.X0, opt)
			case len(j.Ranges) > 0:
				j.result, err = solver.Solve(ctx, f.constrained, j.X0, opt)
			default:
				j.result, err = solver.Minimize(ctx, f.objective, j.X0, opt)
			}
			if err != nil {
				return "", err
			}
		}
		return j.result.Status.String(), nil
	}
}

// Reused is [Matro] with one [solver.Solver], which the first run makes and each replay resets.
func Reused(opt solver.Options) Solver {
	return func(j *job) (ending string, err error) {
		if j.reused == nil {
			opt := j.options(opt)
			opt.Residuals = j.Terms
			if j.reused, err = solver.New(j.X0, opt); err != nil {
				return "", err
			}
		}
		for range j.runs {
			if j.result, err = j.solveAgain(); err != nil {
				return "", err
			}
		}
		return j.result.Status.String(), nil
	}
}

func (j *job) solveAgain() (solver.Result, error) {
	if err := j.reused.Reset(j.X0); err != nil {
		return solver.Result{}, err
	}
	ctx, f := context.Background(), j.source()
	switch {
	case j.IsFit():
		return j.reused.LeastSquares(ctx, f.residuals)
	case len(j.Ranges) > 0:
		return j.reused.Solve(ctx, f.constrained)
	default:
		return j.reused.Minimize(ctx, f.objective)
	}
}

// options returns opt with the job's problem and conditions.
func (j *job) options(opt solver.Options) solver.Options {
	opt = j.Constrain(opt)
	opt.MaxEvals = j.limit
	if !math.IsInf(j.target, -1) {
		opt.Target = &j.target
	}
	if j.defaults {
		return opt
	}
	opt.FinalRadius = cmp.Or(opt.FinalRadius, j.finalRadius)
	return j.Options(opt)
}
