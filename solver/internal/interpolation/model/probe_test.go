package model_test

import (
	"math"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

// asked returns the points of the first set, after the start.
func asked(t *testing.T, s tf.Setup) (points []vec) {
	for r := s.Begin(t, newBuilder); r.Request.Asks(); r.Evaluate(1) {
		points = append(points, r.Next())
	}
	return points
}

func TestTheFirstSetStepsAlongEachAxisAndBackWhereTheRiseWasGreatest(t *testing.T) {
	s := tf.Setup{F: func(x vec) float64 { return 10 + x[0] + 3*x[1] }, Start: vec{0, 0}, Scale: vec{2, 1}, Radius: 0.5}
	require.Equal(t, []vec{{1, 0}, {0, 0.5}, {0, -0.5}}, asked(t, s))
	require.Equal(t, vec{0, -0.5}, built(t, s).CenterPoint(), "the centre is the lowest point")
	s.Begin(t, newBuilder).RequireForesees(1)

	s.Lower, s.Upper = vec{-9, 0}, vec{0, 9}
	require.Equal(t, []vec{{-1, 0}, {0, 0.5}, {0, 0.25}}, asked(t, s), "in a corner")
}

// The curvature along one axis is taken for that of all.
func TestTheFirstModelIsExactOnARoundBowl(t *testing.T) {
	f := func(x vec) float64 { return 3 * tf.Square(la.Norm(tf.Minus(x, vec{1, -2, 3}))) }
	for _, lower := range []vec{nil, {4, 4, 4}} {
		built(t, tf.Setup{F: f, Start: vec{4, 4, 4}, Lower: lower, Radius: 0.5}).requireExactAt(t, vec{5, 6, 7})
	}
}

func TestTheUnitTakesAPowerOfTwoOutOfTheValues(t *testing.T) {
	b, s := bowlSetup()
	plain := built(t, s)
	require.InDelta(t, 0, math.Log2(plain.Set.Highest()-plain.CenterValue()), 4)
	for _, factor := range []float64{0x1p-300, 0x1p300} {
		s.F = func(x vec) float64 { return factor * b.Value(x) }
		m := built(t, s)
		require.Equal(t, plain.Unit, factor*m.Unit)
		require.Equal(t, plain.Set.Model().Gradient, m.Set.Model().Gradient)
	}
}

func TestAProbeThatFailsIsCutAndThenTurned(t *testing.T) {
	for wall, want := range map[float64]float64{0.5: 0.1, 0.05: 0.01, 0: -1} {
		f := func(x vec) float64 { return 1 + x[1] + 0*math.Sqrt(wall-x[0]) }
		points := asked(t, tf.Setup{F: f, Start: vec{0, 0}})
		tf.RequireNear(t, vec{want, 0}, points[len(points)-3], rounding, "the last try on the first axis")
	}
}

func TestTheFirstSetStartsAgainOffAPenalty(t *testing.T) {
	f := func(x vec) float64 {
		if x[0] < 0.5 {
			return 1e20
		}
		return 1 + x[0] + x[1]
	}
	require.Equal(t, []vec{{1, 0}, {2, 0}, {1, 1}, {0, 0}}, asked(t, tf.Setup{F: f, Start: vec{0, 0}})[:4])
}

// The guess is 1 for each, and f varies over 1, 1e-5 and 1e6.
func TestTheFirstProbesCorrectAGuessedScale(t *testing.T) {
	f := func(x vec) float64 { return 1 + x[0] + tf.Square(x[1]/1e-5) + x[2]/1e6 }
	s := tf.Setup{F: f, Start: vec{0, 0, 0}, Scale: vec{1, 1, 1}, Lower: vec{-9, -9, -1e7}, Upper: vec{9, 9, 1e7}}
	r := s.Begin(t, func(p *descent.Problem) descent.Descent {
		p.Space.Guessed = true
		return newBuilder(p)
	})
	r.Finish()
	require.Equal(t, 1.0, r.Space.Scale[0])
	require.InDelta(t, -5, math.Log10(r.Space.Scale[1]), 1.5, "a probe raises f by less than 1000 times its size")
	require.Greater(t, r.Space.Scale[2], 1e3, "a probe moves f by at least 1e-3 of what the first does")
}

func TestAnExponentialIsToldFromABowl(t *testing.T) {
	for name, c := range map[string]struct {
		f  func(vec) float64
		is bool
	}{
		"rising":  {func(x vec) float64 { return math.Exp(3 * x[0]) }, true},
		"falling": {func(x vec) float64 { return math.Exp(-4 * x[1]) }, true},
		"both":    {func(x vec) float64 { return math.Exp(-4*x[1]) * (1 + x[0]*x[0]) }, true},
		"gentle":  {func(x vec) float64 { return math.Exp(0.1 * x[0]) }, false},
		"a bowl":  {func(x vec) float64 { return 1 + 9*la.Dot(x, x) }, false},
	} {
		require.Equal(t, c.is, built(t, tf.Setup{F: c.f, Start: vec{0, 0}}).IsExponential(), name)
	}
}
