package solver_test

import (
	"context"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/matro-go/matro/solver"
)

// chain is a cheap function whose neighbouring variables are coupled.
func chain(x vec) (f float64) {
	for i, v := range x {
		f += (1+float64(i%7))*sq(v-math.Sin(float64(i))) + sq(v-x[max(i-1, 0)])
	}
	return f
}

// forLargeRuns benchmarks each kind of run at large sizes.
func forLargeRuns(b *testing.B, run func(b *testing.B, x0 vec, opt options)) {
	compact := func(n int) options { return options{Points: 4*n + 1} }
	for _, c := range []struct {
		name    string
		sizes   []int
		options func(n int) options
	}{
		{"default", []int{1000, 2000}, func(int) options { return options{} }},
		{"bounds", []int{1000, 2000}, func(n int) options { return options{Lower: repeat(n, 0.4)} }},
		{"metric", []int{1000, 2000}, func(n int) options { return options{Metric: skewed(n), Scale: repeat(n, 1)} }},
		{"workers", []int{1000, 2000}, func(int) options { return options{Workers: solver.MaxWorkers} }},
		{"compact", []int{1000, 2000}, compact},
		{"compact-bounds", []int{1000, 2000}, func(n int) options { return options{Points: 4*n + 1, Lower: repeat(n, 0.5)} }},
		{"known", []int{1000, 2000}, func(n int) options {
			return options{Points: 4*n + 1, Radius: 0.1 * math.Sqrt(float64(n)), Scale: repeat(n, 1), Known: knownAround(chain, repeat(n, 0.5), 4*n)}
		}},
		{"paper", []int{150}, func(int) options { return options{Method: solver.Paper} }},
	} {
		for _, n := range c.sizes {
			b.Run(fmt.Sprintf("%s/n=%d", c.name, n), func(b *testing.B) { run(b, repeat(n, 0.5), c.options(n)) })
		}
	}
}

// BenchmarkLongestTell times the slowest Tell among the first n+10.
func BenchmarkLongestTell(b *testing.B) {
	forLargeRuns(b, func(b *testing.B, x0 vec, opt options) {
		var longest time.Duration
		for b.Loop() {
			s, err := solver.New(x0, opt)
			if err != nil {
				b.Fatal(err)
			}
			for range len(x0) + 10 {
				x, _ := s.Ask()
				f, start := chain(x), time.Now()
				if err := s.Tell(f); err != nil {
					b.Fatal(err)
				}
				longest = max(longest, time.Since(start))
			}
		}
		b.ReportMetric(longest.Seconds(), "s/longest")
	})
}

// BenchmarkDeadline times the latest return of Minimize after one of several deadlines.
func BenchmarkDeadline(b *testing.B) {
	forLargeRuns(b, func(b *testing.B, x0 vec, opt options) {
		var latest time.Duration
		for b.Loop() {
			for _, limit := range []time.Duration{0, 100 * time.Millisecond, 400 * time.Millisecond, time.Second} {
				start := time.Now()
				ctx, cancel := context.WithTimeout(context.Background(), limit)
				_, _ = solver.Minimize(ctx, chain, x0, opt)
				latest = max(latest, time.Since(start)-limit)
				cancel()
			}
		}
		b.ReportMetric(latest.Seconds(), "s/late")
	})
}
