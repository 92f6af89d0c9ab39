package gonumopt

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/optimize"
)

func TestStandInsAreAsFewAsTheDefaultConvergerAllows(t *testing.T) {
	const failures, rounds = 5, 20
	for _, best := range []float64{0, 1e-300, defaultGain, 2 * defaultGain, -1, 1 << 19, 1 << 20, -(1 << 21), 1e250} {
		converger := &optimize.FunctionConverge{Absolute: defaultGain, Iterations: defaultPatience}
		converger.Init(1)
		p, evals := newPace(1), 0
		send := func(f float64) float64 {
			evals += p.period
			value := p.next(evals, f)
			require.Equal(t, optimize.NotTerminated, converger.Converged(&optimize.Location{F: value}), best)
			require.Equal(t, value == f, p.current(evals))
			return value
		}
		for range failures {
			require.Greater(t, send(math.Inf(1)), 1e300)
		}
		for k := range rounds * defaultPatience {
			value := send(best)
			require.Equal(t, k > 0 && k%defaultPatience == 0, value != best, "%g at %d", best, k)
			require.InDelta(t, best, value, rounds*(2*defaultGain+0x1p-52*math.Abs(best)))
		}
	}
}

func TestAGainNeedsNoStandIn(t *testing.T) {
	p := newPace(1)
	for evals := range defaultPatience {
		p.next(evals, 1)
	}
	require.Equal(t, 0.5, p.next(defaultPatience, 0.5))
}

func TestTheFirstValueIsDueAtOnce(t *testing.T) {
	p, none := newPace(9), math.Inf(1)
	require.False(t, p.due(9, none))
	require.True(t, p.due(10, none))
	p.next(10, none)
	require.False(t, p.due(11, none))
	require.True(t, p.due(11, 5))
	p.next(11, 5)
	require.False(t, p.due(20, 4))
	require.True(t, p.due(21, 4))
}
