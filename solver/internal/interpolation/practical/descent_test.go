package practical

import (
	"math"
	"testing"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

type vec = []float64

func TestAFailedStepIsHalvedBeforeAWallIsSuspected(t *testing.T) {
	f := func(x vec) float64 { return -x[0] - x[1] + 0*math.Sqrt(1.01-x[0]-x[1]) }
	r := tf.Setup{F: f, Start: vec{0, 0}}.Begin(t, New)
	r.Evaluate(3)
	d, step := r.Descent.(*Descent), tf.Minus(r.Next(), r.Best)
	for _, share := range []float64{0.5, 0.25} {
		r.Evaluate(1)
		tf.RequireNear(t, tf.Plus(r.Best, share, step), r.Next(), 1e-12, "the step")
		require.False(t, d.sliding)
	}
	r.Evaluate(1)
	require.True(t, d.sliding)
}

func TestADescentStopsEarlyAtAVertex(t *testing.T) {
	f := func(x vec) float64 { return math.Exp(x[0]/2) + x[1] }
	r := tf.Setup{F: f, Start: vec{0, 0}, Lower: vec{0, 0}}.Begin(t, New)
	r.Refuted = 0
	require.Equal(t, descent.EndedEarly(), r.Finish())
	require.Equal(t, 4, r.Evals, "the first set")
}

func TestBatchRepairsThatDidNotHelpAreLeftOutOnce(t *testing.T) {
	r := tf.Setup{F: tf.Rosenbrock, Start: vec{-1.2, 1}, Workers: 4}.Begin(t, New)
	d := r.Descent.(*Descent)
	for d.Phase != model.Stepping || d.batch.count == 0 {
		r.Evaluate(1)
	}
	d.planBatchRepairs()
	require.Zero(t, d.batch.count)
	d.planBatchRepairs()
	require.Positive(t, d.batch.count)
}

func TestADescentResumesFromItsCode(t *testing.T) {
	for _, s := range []tf.Setup{
		{F: tf.Rosenbrock, Start: vec{-1.2, 1}, Workers: 4},
		{F: tf.Rosenbrock, Start: vec{-1.2, 1}, Upper: vec{0.5, 2}, Points: 5},
	} {
		s.RequireResumes(t, New)
		require.Equal(t, descent.Ended(ending.Converged), s.Begin(t, New).Finish())
	}
}
