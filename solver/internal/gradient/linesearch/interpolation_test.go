package linesearch

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
)

// bracket returns a search of φ, which has the slope −6 at 0, with the best trial and one above it.
func bracket(phi func(float64) float64, best, above float64) *Search {
	return &Search{Origin: phi(0), Descent: 6, Trials: 2, Best: Trial{best, phi(best)}, above: Trial{above, phi(above)}}
}

func TestTheFormulasAreExactOnPolynomials(t *testing.T) {
	const rounding = 1e-13
	convex := func(t float64) float64 { return 7 - 6*t + 2*t*t }
	s := bracket(convex, 0.4, 3)
	require.InEpsilon(t, 1.5, s.fromSlope(s.Best), rounding)
	require.InEpsilon(t, 1.5, vertex(s.Best, Trial{1, convex(1)}, s.above), rounding)

	concave := func(t float64) float64 { return 7 - 6*t - t*t }
	s = bracket(concave, 0.4, 3)
	require.Equal(t, math.Inf(1), s.fromSlope(s.Best))
	require.Equal(t, math.Inf(1), vertex(s.Best, Trial{1, concave(1)}, s.above))

	cubic := func(t float64) float64 { return 7 - 6*t + 1.5*t*t + t*t*t } // its slope is 3(t − 1)(t + 2)
	s = bracket(cubic, 0.5, 2)
	require.InEpsilon(t, 1, s.fromCubic(s.Best, s.above), rounding)
	_, known := s.SlopeAtBest()
	require.False(t, known, "the cubic term is large")
	slope, known := bracket(cubic, 0.5, 0.6).SlopeAtBest()
	require.True(t, known)
	require.InEpsilon(t, 3*(0.5-1)*(0.5+2), slope, rounding)
}
