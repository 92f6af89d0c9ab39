package bfgs_test

import (
	"math"
	"testing"

	"github.com/matro-go/matro/solver/internal/gradient/bfgs"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

// The first trial is at 1. The point after the search is a probe, right beside its end.
func TestAnIterationEndsAtTheVertexOfAParabola(t *testing.T) {
	for _, workers := range []int{1, 4} {
		for _, vertex := range []float64{0.02, 0.3, 0.7, 3, 40} {
			r := tf.Setup{F: func(x vec) float64 { return tf.Square(x[0] - vertex) }, Start: vec{0}, Workers: workers}.Begin(t, bfgs.New)
			nextChange(r)
			require.True(t, r.Iterate())
			require.InEpsilon(t, vertex, r.Next()[0], bfgs.Accuracy*math.Sqrt(8), "%d workers", workers)
		}
	}
}
