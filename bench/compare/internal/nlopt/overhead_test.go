package nlopt

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/solver"
)

func TestDescendValleyFindsTheMinimum(t *testing.T) {
	for _, a := range []Algorithm{NEWUOA, BOBYQA} {
		x := []float64{0.2, 0.3, 0.1}
		evals, err := a.DescendValley(x, 0.5, 1e-8, 2000)
		if f := bench.Rosenbrock(3).F(x); err != nil || evals < 7 || !(f < 1e-10) {
			t.Errorf("algorithm %d: f = %g after %d evaluations, error %v", a, f, evals, err)
		}
	}
}

// BenchmarkOverhead times whole solves of an objective that costs a few nanoseconds.
// Every solver sees the same starts in the same order.
func BenchmarkOverhead(b *testing.B) {
	const radius, final = 0.5, 1e-8
	for _, n := range []int{2, 4, 8, 12, 20, 40} {
		p, opt := bench.Rosenbrock(n), solver.Options{Radius: radius, FinalRadius: final}
		run := func(name string, solve func(x []float64) (evals int, err error)) {
			b.Run(fmt.Sprintf("n=%d/impl=%s", n, name), func(b *testing.B) {
				rng, x, total := rand.New(rand.NewPCG(1, 2)), make([]float64, n), 0
				for b.Loop() {
					for i := range x {
						x[i] = rng.Float64() / 2
					}
					evals, err := solve(x)
					if err != nil {
						b.Fatal(err)
					}
					total += evals
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(total), "ns/eval")
				b.ReportMetric(float64(total)/float64(b.N), "evals/op")
			})
		}
		for _, opt.Method = range []solver.Method{solver.Practical, solver.Quick} {
			run(opt.Method.String(), func(x []float64) (int, error) {
				res, err := solver.Minimize(context.Background(), p.F, x, opt)
				return res.Evals, err
			})
			s, err := solver.New(p.X0, opt)
			if err != nil {
				b.Fatal(err)
			}
			run(opt.Method.String()+"-reset", func(x []float64) (int, error) {
				if err := s.Reset(x); err != nil {
					return 0, err
				}
				res, err := s.Minimize(context.Background(), p.F)
				return res.Evals, err
			})
		}
		run("newuoa", func(x []float64) (int, error) { return NEWUOA.DescendValley(x, radius, final, p.Budget()) })
		run("bobyqa", func(x []float64) (int, error) { return BOBYQA.DescendValley(x, radius, final, p.Budget()) })
	}
}
