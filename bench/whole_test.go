package bench

import (
	"context"
	"fmt"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver"
)

// timeMethods times whole runs of both methods, one-shot and in the memory of one solver. Each must converge.
func timeMethods(b *testing.B, name string, f func([]float64, *solver.Values), x0 []float64, opt solver.Options) {
	ctx := context.Background()
	converged := func(res solver.Result, err error) (solver.Result, error) {
		if err == nil && !res.Status.Converged() {
			err = fmt.Errorf("the run ended as %v", res.Status)
		}
		return res, err
	}
	for _, opt.Method = range []solver.Method{solver.Practical, solver.Quick} {
		prefix := fmt.Sprintf("problem=%s/method=%v/solver=", name, opt.Method)
		b.Run(prefix+"fresh", func(b *testing.B) {
			timeSolves(b, func() (solver.Result, error) { return converged(solver.Solve(ctx, f, x0, opt)) })
		})
		b.Run(prefix+"reset", func(b *testing.B) {
			s, err := solver.New(x0, opt)
			if err != nil {
				b.Fatal(err)
			}
			timeSolves(b, func() (solver.Result, error) {
				if err := s.Reset(x0); err != nil {
					return solver.Result{}, err
				}
				return converged(s.Solve(ctx, f))
			})
		})
	}
}

// BenchmarkFit has fits of 2, 3, 6 and 11 parameters.
func BenchmarkFit(b *testing.B) {
	for _, name := range []string{"rosenbrock", "bard", "watson-6", "osborne2"} {
		p := named(b, name)
		f := func(x []float64, v *solver.Values) { p.Residuals(v.Residuals, x) }
		timeMethods(b, name, f, p.X0, solver.Options{Residuals: p.Terms})
	}
}

// BenchmarkConstrained cuts Rosenbrock's chain off from its minimum, by a plane and by a ball.
func BenchmarkConstrained(b *testing.B) {
	for _, n := range []int{2, 8, 20} {
		p, x0, limit := Rosenbrock(n), make([]float64, n), float64(n)/2

		plane := solver.Options{Linear: []solver.Linear{solver.LinearAtMost(cycle(n, 1), limit)}}
		timeMethods(b, fmt.Sprint("plane-", n), func(x []float64, v *solver.Values) { v.F = p.F(x) }, x0, plane)

		ball := solver.Options{Constraints: []solver.Range{solver.AtMost(limit)}}
		timeMethods(b, fmt.Sprint("ball-", n), func(x []float64, v *solver.Values) {
			v.F = p.F(x)
			v.Constraints[0] = la.Dot(x, x)
		}, x0, ball)
	}
}
