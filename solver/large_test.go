package solver_test

import (
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// orIfShort returns the full count of a sweep, or a smaller one under emulation and the race detector.
func orIfShort(full, short int) int {
	if testing.Short() {
		return short
	}
	return full
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("too slow under emulation or the race detector")
	}
}

func TestRotatedQuadraticInAHundredVariables(t *testing.T) {
	skipIfShort(t)
	f, x0 := rotated(100, 1e4, 1), repeat(100, 1)
	evals := evalsTo(t, 1e-7*f(x0), f, x0, options{Radius: 1})
	t.Logf("%d evaluations, %.0f(n+1)", evals, float64(evals)/101)
	require.LessOrEqual(t, evals, 500*101)
	require.Less(t, allocated(func() { newSolver(t, x0, options{}) }), uint64(10e6))
}

func TestAThousandVariables(t *testing.T) {
	skipIfShort(t)
	f := func(x vec) (sum float64) {
		for i, v := range x {
			sum += sq(v - float64(i%3))
		}
		return sum
	}
	x0 := repeat(1000, 0.5)
	require.Less(t, solve(t, f, x0, options{MaxEvals: 1030}).F, f(x0)/10)
}

func TestTheDefaultCompactModelTakesBoundsAndFailures(t *testing.T) {
	const n = 24
	calls := 0
	f := failing(bowl(repeat(n, -1, 0.5, 2)...), nan, func(vec) bool { calls++; return calls%11 == 0 })
	res := solve(t, f, repeat(n, 0.3), options{Lower: repeat(n, 0), Upper: repeat(n, 1)})
	require.Equal(t, solver.Converged, res.Status)
	require.False(t, res.Determined)
	for i, want := range repeat(n, 0, 0.5, 1) {
		require.InDelta(t, want, res.X[i], want*(1-want)*1e-5)
	}
}
