package bench

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/solver"
)

// scalable returns problems in any even number of variables, each with minimum 0.
func scalable(b *testing.B, n int) []Problem {
	pairs := func(x []float64) (sum float64) {
		for i := 0; i < len(x); i += 2 {
			sum += rosenbrockChain(x[i : i+2])
		}
		return sum
	}
	powell := func(x []float64) (sum float64) {
		for ; len(x) >= 4; x = x[2:] {
			sum += square(x[0]+10*x[1]) + 5*square(x[2]-x[3]) + square(square(x[1]-2*x[2])) + 10*square(square(x[0]-x[3]))
		}
		return sum
	}
	broyden := func(x []float64) (sum float64) {
		before := 0.0
		for i, v := range x {
			r := (3-2*v)*v + 1 - before
			if before = v; i+1 < len(x) {
				r -= 2 * x[i+1]
			}
			sum += r * r
		}
		return sum
	}
	quartic := func(x []float64) (sum float64) {
		for _, v := range x {
			sum += v*v + square(v*v)
		}
		return sum
	}
	skewed, err := Problem{F: quartic, X0: cycle(n, 1)}.Skew(30, 1)
	require.NoError(b, err)
	return []Problem{
		{F: rosenbrockChain, X0: cycle(n, 0.3, 0.2)},
		{F: pairs, X0: cycle(n, -1.2, 1, -1.1, 0.9)},
		{F: powell, X0: cycle(n, 3, -1, 0, 1)},
		{F: broyden, X0: cycle(n, -1)},
		skewed,
	}
}

// BenchmarkModels compares the full and the compact model around the size at which
// the solver switches. Its cost is the geometric mean of evaluations/(n+1) to
// τ = 1e-7, with a miss counted as 1000.
func BenchmarkModels(b *testing.B) {
	for _, n := range []int{8, 12, 16, 20, 24, 32} {
		for _, model := range []struct {
			name   string
			points int
		}{{"full", (n + 1) * (n + 2) / 2}, {"compact", 4*n + 1}} {
			b.Run(fmt.Sprintf("n=%d/model=%s", n, model.name), func(b *testing.B) {
				problems, logCost := scalable(b, n), 0.0
				timeSolves(b, func() (all solver.Result, err error) {
					logCost = 0
					for _, p := range problems {
						target := p.Target(1e-7)
						res, err := solver.Minimize(context.Background(), p.F, p.X0, solver.Options{Radius: 0.5, Points: model.points, Target: &target})
						if err != nil {
							return res, err
						}
						if all.Evals += res.Evals; res.F > target {
							res.Evals = 1000 * (n + 1)
						}
						logCost += math.Log(float64(res.Evals) / float64(n+1))
					}
					return all, nil
				})
				b.ReportMetric(math.Exp(logCost/float64(len(problems))), "cost")
			})
		}
	}
}
