package bfgs_test

import (
	"math"
	"testing"

	"github.com/matro-go/matro/solver/internal/gradient/bfgs"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

// The first trial is at 1. The point after the search is a probe, right beside its end.
func TestASearchFindsTheVertexOfAParabola(t *testing.T) {
	for _, workers := range []int{1, 4} {
		for _, vertex := range []float64{0.02, 0.3, 0.7, 3, 40} {
			r := tf.Setup{F: func(x vec) float64 { return tf.Square(x[0] - vertex) }, Start: vec{0}, Workers: workers}.Begin(t, bfgs.New)
			nextChange(r)
			require.True(t, r.Iterate())
			require.InEpsilon(t, vertex, r.Next()[0], bfgs.SearchShare(1), "%d workers", workers)
		}
	}
}

func TestTheSearchsFormulasAreExactOnPolynomials(t *testing.T) {
	const rounding = 1e-13
	parabola := func(t float64) float64 { return 7 - 6*t + 2*t*t }
	require.InEpsilon(t, 1.5, bfgs.Interpolate(parabola, -6, 0.4, 3).FromSlope, rounding)
	require.InEpsilon(t, 1.5, bfgs.Vertex(parabola, 0.4, 1, 3), rounding)

	concave := func(t float64) float64 { return 7 - 6*t - t*t }
	require.Equal(t, math.Inf(1), bfgs.Interpolate(concave, -6, 0.4, 3).FromSlope)
	require.Equal(t, math.Inf(1), bfgs.Vertex(concave, 0.4, 1, 3))

	cubic := func(t float64) float64 { return 7 - 6*t + 1.5*t*t + t*t*t } // its slope is 3(t − 1)(t + 2)
	near, far := bfgs.Interpolate(cubic, -6, 0.5, 0.6), bfgs.Interpolate(cubic, -6, 0.5, 2)
	require.InEpsilon(t, 1, far.FromCubic, rounding)
	require.InEpsilon(t, 3*(0.5-1)*(0.5+2), near.Slope, rounding)
	require.True(t, near.Known)
	require.False(t, far.Known, "the cubic term is large")
}

// A parabola would gain a factor of about e with each trial.
func TestASearchLeapsDownAnExponential(t *testing.T) {
	r := tf.Setup{F: func(x vec) float64 { return math.Exp(-x[0]) }, Start: vec{-100}}.Begin(t, bfgs.New)
	nextChange(r)
	r.Evaluate(6)
	require.Less(t, r.BestF, math.Exp(-50)*r.FirstF)
}
