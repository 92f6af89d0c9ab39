package linearization_test

import (
	"math"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/linearization"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

// violated is at the origin, where 2x₀ is 3 too low and 5x₁ is 2 too high.
func violated() *linearization.Linearization {
	return sloped(linear(vec{0, 0}, vec{3, 4}, ranges{{Lower: 3, Upper: 7}, {Lower: -inf, Upper: -2}}, vec{2, 0}, vec{0, 5}))
}

func TestTheMeritAddsTheLengthOfTheWeightedViolations(t *testing.T) {
	c := violated()
	copy(c.Weights, vec{1, 2})
	require.InEpsilon(t, 5, c.Penalty(c.C), rounding)
	require.InEpsilon(t, 1, c.Penalty(vec{8, -9}), rounding)
	require.Zero(t, c.Penalty(vec{7, -2}))
	require.InEpsilon(t, 1.5+1-5, c.Rise(1.5, vec{8, -9}), rounding)
	copy(c.Multipliers, vec{-1, 10})
	require.InEpsilon(t, 2*(3+20), c.Gained(), rounding)
}

// A unit of distance from any constraint has one price, so its own unit does not matter.
func TestWeightsPriceTheDistanceAboveWhatTheMultipliersGain(t *testing.T) {
	weights := func(price float64) vec { return vec{price / 2, price / 5} }
	c := violated()
	c.Weigh()
	low := linearization.GradientShare * 5
	tf.RequireNear(t, weights(low), c.Weights, rounding, "the weights without multipliers")

	copy(c.Multipliers, vec{-30, 16})
	c.Weigh()
	high := linearization.MultiplierMargin * math.Hypot(30*2, 16*5)
	tf.RequireNear(t, weights(high), c.Weights, rounding, "weights that rise at once")

	clear(c.Multipliers)
	c.Weigh()
	tf.RequireNear(t, weights((low+high)/2), c.Weights, rounding, "weights that fall half way")
}

// That is what makes the penalty exact: the merit falls at first along any step of SQP.
func TestNewtonsStepLowersTheMeritByAtLeastItsSquare(t *testing.T) {
	for seed := range uint64(20) {
		within := ranges{{Lower: 1, Upper: 1}, {Lower: -inf, Upper: -3}}
		c := sloped(linear(make(vec, 4), tf.Gaussian(4, seed), within, tf.Gaussian(4, seed+100), tf.Times(50, tf.Gaussian(4, seed+200))))
		y := make(vec, 4)
		require.True(t, c.Newton(y))
		c.Weigh()
		require.GreaterOrEqual(t, c.Penalty(c.C)-la.Dot(c.Gradient, y), la.Dot(y, y), "seed %d", seed)
	}
}

func TestGainRaisesWeightsThatWouldNotPayForARise(t *testing.T) {
	c, met := violated(), vec{3, -2}
	copy(c.Weights, vec{1, 2})
	require.InEpsilon(t, 5-1, c.Gain(1, met), rounding)
	require.InEpsilon(t, -20, c.Gain(20, c.C), rounding)
	require.Equal(t, vec{1, 2}, c.Weights)

	fall := 20 / linearization.RiseShare
	require.InEpsilon(t, fall-20, c.Gain(20, met), rounding)
	tf.RequireNear(t, tf.Times(fall/5, vec{1, 2}), c.Weights, rounding, "the weights")
}

func TestAFallFarFromTheConstraintsIsNoGain(t *testing.T) {
	c := violated()
	copy(c.Weights, vec{1, 2})
	require.Equal(t, c.Rise(-1, vec{8, -2}), c.Judge(-1, vec{8, -2}, 6, 0))
	require.Negative(t, c.Rise(-1e6, vec{1000, -2}))
	require.Positive(t, c.Judge(-1e6, vec{1000, -2}, 6, 0))
}

func TestOnlyALapThatEndsHigherCircles(t *testing.T) {
	for _, rise := range []float64{-1, 1} {
		c := violated()
		for move := range 2*linearization.LapMoves + 1 {
			c.Center(c.X, rise*float64(move), c.C)
			require.Equal(t, rise > 0 && move > 0 && move%linearization.LapMoves == 0, c.Circles(), "move %d", move)
		}
	}
}
