package bench

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLargeProblems(t *testing.T) {
	// The values at the start, worked from the formulas.
	starts := map[string]float64{
		"linear-full-40": 40*4 + 40, "rosenbrock-20": 10*24.2 + 9*484, "powell-singular-300": 75 * 215, "bdqrtic-100": 96 * (1 + 15*15),
	}
	problems := Large()
	require.Len(t, problems, 25)
	assert.True(t, slices.IsSortedFunc(problems, func(a, b Problem) int { return len(a.X0) - len(b.X0) }))
	for _, p := range problems {
		assert.Greater(t, p.F(p.X0), p.Best, p.Name)
		assert.Zero(t, testing.AllocsPerRun(1, func() { p.F(p.X0) }), p.Name)
		if want, ok := starts[p.Name]; ok {
			assert.InEpsilon(t, want, p.F(p.X0), 1e-12, p.Name)
			delete(starts, p.Name)
		}
	}
	assert.Empty(t, starts)
}
