package bench

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver"
)

// BenchmarkStochastic reports the time for each draw of a noisy bowl. The noise is
// drawn beforehand, so f adds only a dot product to the solver's own time.
func BenchmarkStochastic(b *testing.B) {
	for _, n := range []int{2, 8, 20} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			rng, noise := rand.New(rand.NewPCG(1, 2)), make([]float64, 10000*(n+1))
			for i := range noise {
				noise[i] = 0.1 * rng.NormFloat64()
			}
			x0, opt := cycle(n, 1), solver.Options{Stochastic: true, MaxEvals: len(noise)}
			draws := 0
			for b.Loop() {
				unused := noise
				f := func(x []float64) float64 {
					draw := la.Dot(x, x) + unused[0]
					unused = unused[1:]
					return draw
				}
				res, err := solver.Minimize(context.Background(), f, x0, opt)
				if err != nil {
					b.Fatal(err)
				}
				draws += res.Evals
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(draws), "ns/draw")
		})
	}
}
