package nlopt

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/bench"
)

func TestRunsStopAtTheTarget(t *testing.T) {
	for _, algorithm := range []Algorithm{NEWUOA, NelderMead} {
		h, err := bench.Record(bench.Rosenbrock(2), func(p bench.Problem) error {
			spent, err := algorithm.Minimize(p, 1e-6)
			assert.False(t, spent)
			return err
		})
		require.NoError(t, err)
		assert.InDelta(t, 24.2, h.Lowest[0], 1e-12)
		assert.Equal(t, h.Evals(), h.EvalsTo(1e-6))
		assert.InDeltaSlice(t, []float64{1, 1}, h.X, 1e-2)
	}
}

func TestRunsStopAtTheBudget(t *testing.T) {
	p, evals := bench.Rosenbrock(2), 0
	p.F = func(x []float64) float64 { evals++; return x[0] * 1e-100 }
	spent, err := NelderMead.Minimize(p, math.Inf(-1))
	require.NoError(t, err)
	assert.True(t, spent)
	assert.Equal(t, p.Budget(), evals)
}

func TestZeroRadiusIsAnError(t *testing.T) {
	p := bench.Rosenbrock(2)
	p.Radius = 0
	_, err := NEWUOA.Minimize(p, 0)
	assert.ErrorContains(t, err, "INVALID_ARGS")
}
