package trs_test

import (
	"fmt"
	"testing"

	"github.com/matro-go/matro/trs"
)

func BenchmarkStep(b *testing.B) {
	for _, n := range []int{2, 8, 32} {
		rng := newRand(30)
		g, h, region := draw(n, rng.NormFloat64), indefinite(rng, n), randomRegion(b, rng, n, 1)
		ball, ellipsoid, s := trs.NewBall(n), trs.NewEllipsoid(n), make([]float64, n)
		box, q := trs.NewBox(n, ball), quadratic(g, h)
		run := func(name string, solve func() (float64, error)) {
			b.Run(fmt.Sprintf("%s/n=%d", name, n), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					ball.Multiplier = 0
					if _, err := solve(); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
		run("exact", func() (float64, error) { return ball.Solve(s, q, 1) })
		run("truncated", func() (float64, error) { return ball.Truncated(s, q, 1) })
		run("warm-ellipsoid", func() (float64, error) { return ellipsoid.Solve(s, g, h, region.Metric, 1) })
		run("box", func() (float64, error) { return box.Solve(s, q, region) })
	}
}
