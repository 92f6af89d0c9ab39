package constrained

import (
	"fmt"
	"math"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

var entrants = []struct {
	name string
	Solver
}{
	{"quick", Matro(solver.Quick, false)}, {"quick-reset", Matro(solver.Quick, true)}, {"slsqp", SLSQP},
	{"practical", Matro(solver.Practical, false)}, {"practical-reset", Matro(solver.Practical, true)}, {"cobyla", COBYLA},
}

func TestEverySolverFindsTheMinimumAndReplaysItsRun(t *testing.T) {
	for _, p := range Problems() {
		for _, e := range entrants {
			x, tape, err := e.Record(p)
			require.NoError(t, err)
			require.InDelta(t, p.Best, p.F(x)[0], 1e-5*(1+math.Abs(p.Best)), "%s on %s", e.name, p.Name)
			again, err := e.Solver(p, tape, 2)
			require.NoError(t, err)
			require.Equal(t, x, again, "%s on %s", e.name, p.Name)
		}
	}
}

// BenchmarkConstrained times whole solves on replayed values.
func BenchmarkConstrained(b *testing.B) {
	for _, p := range Problems() {
		for _, e := range entrants {
			b.Run(fmt.Sprintf("hs=%s/n=%d/impl=%s", p.Name, len(p.X0), e.name), func(b *testing.B) {
				_, tape, err := e.Record(p)
				require.NoError(b, err)
				b.ResetTimer()
				_, err = e.Solver(p, tape, b.N)
				require.NoError(b, err)
				b.ReportMetric(float64(len(tape)/(1+len(p.Constraints))), "evals/op")
			})
		}
	}
}
