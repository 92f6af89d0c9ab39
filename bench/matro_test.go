package bench

import (
	"context"
	"fmt"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
)

func TestOptionsFillOnlyUnsetFields(t *testing.T) {
	p := Rosenbrock(2)
	assert.Equal(t, solver.Options{Radius: 1, FinalRadius: 1e-10, MaxEvals: 1500}, p.Options(solver.Options{}))
	set := solver.Options{Radius: 2, FinalRadius: 1e-3, MaxEvals: 7, Method: solver.Paper}
	assert.Equal(t, set, p.Options(set))
	p.Radius = 0
	assert.Equal(t, solver.Options{MaxEvals: 1500}, p.Options(solver.Options{}))
}

// Reaching the published minimum checks a formula and its data away from the start.
func TestMatroReachesPublishedMinima(t *testing.T) {
	for name, minimum := range map[string]float64{ // from Moré, Garbow and Hillstrom
		"bard": 8.21487e-3, "kowalik": 3.07505e-4, "watson-6": 2.28767e-3, "jennrich": 124.362,
		"brown-dennis": 85822.2, "chebyquad-8": 3.51687e-3, "osborne2": 4.01377e-2,
	} {
		p := named(t, name)
		p.Radius = 0
		h, err := Record(p, Matro(solver.Options{}))
		require.NoError(t, err)
		assert.InEpsilon(t, minimum, h.F(), 1e-5, name)
		assert.InEpsilon(t, minimum, p.Best, 1e-5, name)
	}
}

// timeSolves times whole solves, and reports their evaluations and the time of
// each. That time includes the objective's.
func timeSolves(b *testing.B, solve func() (solver.Result, error)) {
	b.ReportAllocs()
	evals := 0
	for b.Loop() {
		res, err := solve()
		if err != nil {
			b.Fatal(err)
		}
		evals += res.Evals
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(evals), "ns/eval")
	b.ReportMetric(float64(evals)/float64(b.N), "evals/op")
}

// timeFresh times solves that each construct their solver.
func timeFresh(b *testing.B, p Problem, opt solver.Options) {
	timeSolves(b, func() (solver.Result, error) { return solver.Minimize(context.Background(), p.F, p.X0, opt) })
}

// timeReused times solves in the memory of one solver.
func timeReused(b *testing.B, p Problem, opt solver.Options) {
	s, err := solver.New(p.X0, opt)
	require.NoError(b, err)
	timeSolves(b, func() (solver.Result, error) {
		if err := s.Reset(p.X0); err != nil {
			return solver.Result{}, err
		}
		return s.Minimize(context.Background(), p.F)
	})
}

func BenchmarkRosenbrock(b *testing.B) {
	opt := solver.Options{Radius: 0.5, FinalRadius: 1e-8}
	for _, n := range []int{2, 4, 8, 12, 20, 40} {
		b.Run(fmt.Sprintf("n=%d/solver=fresh", n), func(b *testing.B) { timeFresh(b, Rosenbrock(n), opt) })
		b.Run(fmt.Sprintf("n=%d/solver=reset", n), func(b *testing.B) { timeReused(b, Rosenbrock(n), opt) })
	}
}

func BenchmarkOsborne2(b *testing.B) {
	timeFresh(b, named(b, "osborne2"), solver.Options{})
}

func BenchmarkPaper(b *testing.B) {
	opt := solver.Options{Method: solver.Paper, Radius: 0.5, FinalRadius: 1e-8}
	for _, n := range []int{2, 4} {
		b.Run(fmt.Sprintf("n=%d", n), func(b *testing.B) { timeFresh(b, Rosenbrock(n), opt) })
	}
}

// BenchmarkScaling gives a model of the default size 20(n+1) evaluations, which is well past the
// first model and short of convergence, and reports the bytes that New takes.
func BenchmarkScaling(b *testing.B) {
	for _, n := range []int{10, 20, 50, 100, 200} {
		b.Run(fmt.Sprintf("n=%d", n), func(b *testing.B) {
			p, opt := Rosenbrock(n), solver.Options{Radius: 0.5, MaxEvals: 20 * (n + 1), Rule: metric.Spectral{}}
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := solver.New(p.X0, opt)
			runtime.ReadMemStats(&after)
			require.NoError(b, err)
			timeReused(b, p, opt)
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc), "B/solver")
		})
	}
}
