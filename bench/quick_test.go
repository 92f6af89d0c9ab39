package bench

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/solver"
)

// BenchmarkQuick replays the values of a run of at most 50(n+1) evaluations, so its time is
// the solver's alone.
func BenchmarkQuick(b *testing.B) {
	for _, n := range []int{2, 4, 8, 20, 40, 200, 2000} {
		p, opt := Rosenbrock(n), solver.Options{Method: solver.Quick, Radius: 0.5, MaxEvals: 50 * (n + 1)}
		var tape []float64
		replay := func(b *testing.B) Problem {
			if tape == nil {
				_, err := solver.Minimize(context.Background(), func(x []float64) float64 {
					tape = append(tape, p.F(x))
					return tape[len(tape)-1]
				}, p.X0, opt)
				require.NoError(b, err)
			}
			k := 0
			return Problem{X0: p.X0, F: func([]float64) float64 {
				if k == len(tape) {
					k = 0
				}
				k++
				return tape[k-1]
			}}
		}
		b.Run(fmt.Sprintf("n=%d/solver=fresh", n), func(b *testing.B) { timeFresh(b, replay(b), opt) })
		b.Run(fmt.Sprintf("n=%d/solver=reset", n), func(b *testing.B) { timeReused(b, replay(b), opt) })
	}
}

// BenchmarkWorkers solves to the end an objective that sleeps for a millisecond.
func BenchmarkWorkers(b *testing.B) {
	p := Rosenbrock(20)
	slow := Problem{X0: p.X0, F: func(x []float64) float64 {
		time.Sleep(time.Millisecond)
		return p.F(x)
	}}
	for _, workers := range []int{1, 2, 4, 8, 21} {
		b.Run(fmt.Sprintf("workers=%d", workers), func(b *testing.B) {
			timeFresh(b, slow, solver.Options{Method: solver.Quick, Workers: workers})
		})
	}
}
