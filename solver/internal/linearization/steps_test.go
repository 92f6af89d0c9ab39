package linearization_test

import (
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/constraint"
	"github.com/matro-go/matro/solver/internal/linearization"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

// corner is at the origin, with 2x₀ ≥ 2, x₁ ≤ 1 and an idle x₂ ≤ 9 as its constraints.
func corner(g vec) *linearization.Linearization {
	within := ranges{{Lower: 2, Upper: inf}, {Lower: -inf, Upper: 1}, {Lower: -inf, Upper: 9}}
	return sloped(linear(vec{0, 0, 0}, g, within, vec{2, 0, 0}, vec{0, 1, 0}, vec{0, 0, 1}))
}

func TestNewtonsStepMeetsTheOptimalityConditions(t *testing.T) {
	c, y, gradient := corner(vec{3, -4, -2}), make(vec, 3), make(vec, 3)
	require.True(t, c.Newton(y))
	tf.RequireNear(t, vec{1, 1, 2}, y, rounding, "the step")
	tf.RequireNear(t, vec{-2, 3, 0}, c.Multipliers, rounding, "the multipliers")
	c.Lagrangian(gradient)
	tf.RequireNear(t, tf.Times(-1, y), gradient, rounding, "the Lagrangian's gradient")
	c.Publish()
	require.Equal(t, c.Multipliers, c.Ranges.Multipliers)
}

func TestMinimizeSolvesAQuadraticProgram(t *testing.T) {
	c, y, h := corner(vec{3, -4, -2}), vec{1, 0, 0}, la.NewMatrix(3, 3)
	h.SetIdentity()
	h.Scale(2)
	decrease, ok := c.Minimize(y, c.Gradient, h, c.Rows, 10, 1e-10)
	require.True(t, ok)
	tf.RequireNear(t, vec{1, 1, 1}, y, 1e-10, "the step")
	require.InDelta(t, 0, decrease, 1e-10) // 3 − 4 − 2 + 3
}

func TestFittedMultipliersHaveTheSignsOfTheirEnds(t *testing.T) {
	c, y := corner(vec{0, 0, 0}), vec{1, 1, 2}
	c.Fit(vec{4, -3, -5}, y, 1)
	tf.RequireNear(t, vec{-2, 3, 0}, c.Multipliers, rounding, "the multipliers")
	c.Fit(vec{4, 3, -5}, y, 1)
	tf.RequireNear(t, vec{-2, 0, 0}, c.Multipliers, rounding, "the multipliers, where f falls away from the second row,")
}

func TestReconsiderFindsTheMultipliersAtTheBestPoint(t *testing.T) {
	c := sloped(linear(vec{1, 0}, vec{6, 1}, ranges{{Lower: 2, Upper: inf}, {Lower: -1, Upper: 1}}, vec{2, 0}, vec{0, 1}))
	c.Reconsider()
	tf.RequireNear(t, vec{-3, 0}, c.Multipliers, rounding, "the multipliers")
}

func TestRestoreGoesTheShortestWayAsFarAsTheRadiusLets(t *testing.T) {
	c, y := sloped(linear(vec{0, 0}, vec{1, 0}, ranges{{Lower: 25, Upper: 25}}, vec{3, 4})), make(vec, 2)
	c.Weigh()
	for _, radius := range []float64{6, 2, 0.01} {
		require.Equal(t, radius > 5, c.Restore(y, radius))
		tf.RequireNear(t, tf.Times(min(1, radius/5), vec{3, 4}), y, 1e-6, "the step") // the accuracy that Restore asks of a step
	}
}

// (x₀ − 3)² + 2²(x₀ − 1)² is least at 1.4.
func TestRestoreMinimizesTheWeightedViolationsOfAConflict(t *testing.T) {
	within := ranges{{Lower: 3, Upper: inf}, {Lower: -inf, Upper: 1}}
	c, y := sloped(linear(vec{0, 0}, vec{0, 1}, within, vec{1, 0}, vec{1, 0})), make(vec, 2)
	copy(c.Weights, vec{1, 2})
	require.False(t, c.Newton(y))
	require.False(t, c.Restore(y, 10))
	tf.RequireNear(t, vec{1.4, 0}, y, 1e-6, "the step")

	c.Widen(y)
	require.True(t, c.Newton(y))
	tf.RequireNear(t, vec{1.4, -1}, y, 1e-6, "the step within the widened rows")
}

func TestCorrectIsTheShortestMoveThatKeepsActiveRows(t *testing.T) {
	s := linear(vec{0, 0, 0}, vec{0, 0, 0}, ranges{{Lower: -inf, Upper: 1}}, vec{1, 1, 0})
	s.Rows = []constraint.Row{{Coefficients: vec{0, 1, 0}, Lower: -inf, Upper: 0.5}}
	c, y, move := sloped(s), vec{0.5, 0.5, 3}, make(vec, 3)
	for _, k := range []struct {
		multipliers vec
		value       float64
		move        vec
	}{
		{vec{1, 0}, 1.2, vec{-0.1, -0.1, 0}},
		{vec{1, 1}, 1.2, vec{-0.2, 0, 0}},
		{vec{1, 0}, 0.8, vec{0.2, 0, 0}},
		{vec{0, 0}, 0.8, vec{0, 0, 0}},
	} {
		copy(c.Multipliers, k.multipliers)
		require.True(t, c.Correct(move, y, vec{k.value}, vec{1}))
		require.InDeltaSlice(t, k.move, move, rounding, "%+v", k)
	}
}

func TestRoomEndsAtTheFirstRow(t *testing.T) {
	s := linear(vec{0, 0}, vec{0, 0}, ranges{{Lower: -inf, Upper: 1}}, vec{1, 0})
	s.Lower, s.Upper = vec{-3, -inf}, vec{4, inf}
	c := sloped(s)
	require.InEpsilon(t, 0.5, c.Room(vec{2, 1}, 0), rounding)
	require.InEpsilon(t, 2, c.Room(vec{2, 1}, 1), rounding)
	require.InEpsilon(t, 1.5, c.Room(vec{-2, 1}, 0), rounding)
	require.Equal(t, inf, c.Room(vec{0, 1}, 0))
}
