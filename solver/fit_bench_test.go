package solver_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/matro-go/matro/solver"
)

// BenchmarkResiduals times whole fits of more and more residuals, which cost about a nanosecond each.
func BenchmarkResiduals(b *testing.B) {
	for _, v := range fitters {
		for m := 1000; m <= 1e6; m *= 10 {
			b.Run(fmt.Sprintf("method=%s/m=%d", v.name, m), func(b *testing.B) {
				data, per := make(vec, m), 1/float64(m)
				for i := range data {
					t := float64(i) * per
					data[i] = (2+t)/(1+3*t+t*t) + 0.01*math.Sin(float64(i*i))
				}
				f := func(r, x vec) {
					for i, y := range data {
						t := float64(i) * per
						r[i] = (x[0]+t)/(1+x[1]*t+x[2]*t*t) + x[3] - y
					}
				}
				evals, x0 := 0, vec{1, 2, 2, 0.1}
				var s *solver.Solver
				bytes := allocated(func() { s, _ = solver.New(x0, v.apply(options{Residuals: m}, 4)) })
				_, _ = s.LeastSquares(context.Background(), f) // the first touch of memory is slow
				for b.Loop() {
					_ = s.Reset(x0)
					res, err := s.LeastSquares(context.Background(), f)
					if err != nil || res.Status != solver.Converged {
						b.Fatal(res, err)
					}
					evals += res.Evals
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(evals)/float64(m), "ns/eval/residual")
				b.ReportMetric(float64(evals)/float64(b.N), "evals/op")
				b.ReportMetric(float64(bytes)/float64(m), "B/residual")
			})
		}
	}
}
