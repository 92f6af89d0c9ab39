package levmar

import (
	"math"
	"testing"

	"github.com/matro-go/matro/solver/internal/descent"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

// guessing begins a descent whose scale is the size of the start.
func guessing(t *testing.T, why descent.Opening, residuals func(vec) vec, start vec) (*tf.Run, *Descent) {
	sizes := make(vec, len(start))
	for i, v := range start {
		sizes[i] = math.Abs(v)
	}
	r := tf.Setup{Residuals: residuals, Start: start, Scale: sizes, Radius: 0.1}.Begin(t, New)
	r.Space.Guessed = true
	r.Follow(r.Descent.Begin(why, r.Space.Radius))
	return r, r.Descent.(*Descent)
}

// peak returns the residuals of a peak's height and centre, for data with the height 1 at 1000.
func peak(x vec) (r vec) {
	for t := 995.0; t <= 1005; t += 0.5 {
		r = append(r, x[0]*math.Exp(-tf.Square(t-x[1]))-math.Exp(-tf.Square(t-1000)))
	}
	return r
}

func TestAScaleWidensOnlyWhileTheModelExplainsNothing(t *testing.T) {
	for data, want := range map[float64]float64{1.5: 1, 4: 3, 500: widestScale} {
		r, d := guessing(t, descent.First, func(x vec) vec { return vec{x[0] - data} }, vec{1})
		r.Evaluate(1)
		require.InEpsilon(t, want, d.scale[0], slopeError, "data at %v", data)
	}
}

func TestAWeakVariableKeepsItsScaleOnceTheModelExplainsTheData(t *testing.T) {
	r, d := guessing(t, descent.First, func(x vec) vec { return vec{x[0] - 1.5, 1e-3 * (x[1] - 2)} }, vec{1, 1})
	r.Evaluate(2)
	require.Equal(t, vec{1, 1}, d.scale)
}

func TestAPeakThatLeavesItsDataIsTakenBackAndLimited(t *testing.T) {
	start := vec{0.01, 1000.7}
	r, d := guessing(t, descent.First, peak, start)
	r.Evaluate(len(start) + 1)
	thrown := math.Abs(r.Last[1] - start[1])
	require.Greater(t, thrown, 5.0)
	require.Equal(t, start, d.x)
	require.Zero(t, d.limits[0])
	require.LessOrEqual(t, math.Abs(r.Next()[1]-start[1]), overshootCut*thrown*(1+slopeError))

	limit := d.limits[1]
	d.fitScale()
	require.Equal(t, limitGrowth*limit, d.scale[1])
}

// The centre's reach is √(Σ r² / Σ (∂r/∂centre)²) at the start, which is about a width.
func TestScoutingLeavesAScaleThatFollowsTheResiduals(t *testing.T) {
	r, _ := guessing(t, descent.Scouting, peak, vec{0.5, 1001.2})
	require.Equal(t, descent.Reopen, r.Finish().Want)
	require.Less(t, r.Space.Scale[1], 5.0)
	require.Greater(t, r.Space.Scale[1], 0.1)
}

func TestScoutingGoesOnWhileFullStepsGoAsPredicted(t *testing.T) {
	decay := func(x vec) (r vec) {
		for t := range 9 {
			r = append(r, x[0]*math.Exp(-x[1]*float64(t))-2*math.Exp(-0.5*float64(t))-0.1*math.Sin(2*float64(t)))
		}
		return r
	}
	r, d := guessing(t, descent.Scouting, decay, vec{2.02, 0.51})
	require.Equal(t, converged, r.Finish())
	require.Greater(t, d.rounds, 1)
}
