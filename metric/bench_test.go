package metric_test

import (
	"fmt"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
)

func BenchmarkUpdate(b *testing.B) {
	for _, n := range []int{2, 8, 32} {
		r := seeded(30)
		start, m := metricOf(b, r.definite(n, 100)), metric.New(n)
		s := selector(b, n, metric.Limits{Condition: 1e10, Change: 1, Fraction: 0.7, Power: 1})
		convex, concave := r.definite(n, 10), r.definite(n, 10)
		concave.Scale(-1)
		for i, h := range []*la.Matrix{convex, concave} {
			b.Run(fmt.Sprintf("%s/n=%d", []string{"convex", "general"}[i], n), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					m.Copy(start)
					s.Update(m, metric.Spectral{}, h, 1)
				}
			})
		}
	}
}

func BenchmarkNorm(b *testing.B) {
	for _, n := range []int{2, 8, 32} {
		r := seeded(31)
		m, s := metricOf(b, r.definite(n, 100)), r.vector(n)
		b.Run(fmt.Sprintf("n=%d", n), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				m.Norm(s)
			}
		})
	}
}
