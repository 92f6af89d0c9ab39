package bench

import (
	"cmp"
	"context"

	"github.com/matro-go/matro/solver"
)

// finalRadius is small enough that no run stops short of the tightest tolerance.
const finalRadius = 1e-10

// Options returns opt with the conditions of the benchmark in its unset fields:
// p's budget and, if p has a radius, that radius and a final radius of 1e-10.
func (p Problem) Options(opt solver.Options) solver.Options {
	opt.MaxEvals = cmp.Or(opt.MaxEvals, p.Budget())
	if p.Radius > 0 {
		opt.Radius = cmp.Or(opt.Radius, p.Radius)
		opt.FinalRadius = cmp.Or(opt.FinalRadius, finalRadius)
	}
	return opt
}

// Matro returns this module's solver, with opt completed for each problem by
// [Problem.Options].
func Matro(opt solver.Options) Solver {
	return func(p Problem) error {
		_, err := solver.Minimize(context.Background(), p.F, p.X0, p.Options(opt))
		return err
	}
}
