package nlopt

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/bench"
)

func TestRunsStopAtTheTarget(t *testing.T) {
	for _, algorithm := range []Algorithm{NEWUOA, NelderMead} {
		h, err := bench.Record(bench.Rosenbrock(2), algorithm.Until(1e-6))
		require.NoError(t, err)
		assert.InDelta(t, 24.2, h.Lowest[0], 1e-12)
		assert.Equal(t, h.Evals(), h.EvalsTo(1e-6))
		assert.InDeltaSlice(t, []float64{1, 1}, h.X, 1e-2)
	}
}

func TestZeroRadiusIsAnError(t *testing.T) {
	p := bench.Rosenbrock(2)
	p.Radius = 0
	assert.ErrorContains(t, NEWUOA.Until(0)(p), "INVALID_ARGS")
}
