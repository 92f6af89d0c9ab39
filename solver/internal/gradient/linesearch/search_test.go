package linesearch

import (
	"math"
	"testing"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/stretchr/testify/require"
)

const accuracy = 0.05

// run searches φ, whose slope at 0 is given, from the step 1. It returns the steps tried.
func run(s *Search, phi func(float64) float64, slope, negligible float64) (steps []float64) {
	s.Begin(phi(0), -slope, 1)
	for more := true; more; {
		steps = append(steps, s.Next)
		more = s.Take(phi(s.Next), negligible)
	}
	return steps
}

func parabola(vertex float64) func(float64) float64 {
	return func(t float64) float64 { return t * (t - 2*vertex) }
}

func TestASearchFindsTheVertexOfAParabola(t *testing.T) {
	for _, workers := range []int{1, 4} {
		for _, vertex := range []float64{0.002, 0.3, 0.7, 3, 400} {
			s := New(nominalVariables, workers, accuracy)
			run(&s, parabola(vertex), -2*vertex, 0)
			if s.IsParallel() {
				s.Interpolate()
			}
			require.InEpsilon(t, vertex, s.Best.T, accuracy, "%d workers", workers)
			require.InEpsilon(t, -parabola(vertex)(s.Best.T), s.Decrease(), 1e-9)
		}
	}
}

func TestStepsAreSafeguarded(t *testing.T) {
	s := New(nominalVariables, 1, accuracy)
	require.InDeltaSlice(t, []float64{1, 0.1, 0.02}, run(&s, parabola(0.02), -0.04, 0), 1e-12)
	require.InDeltaSlice(t, []float64{1, 6, 36, 50}, run(&s, parabola(50), -100, 0), 1e-9)
	require.Equal(t, []float64{1}, run(&s, parabola(1.04), -2.08, 0), "the first step is accurate enough")
}

func TestBacktrackingEndsWhereThePromiseIsNegligible(t *testing.T) {
	s := New(2, 1, accuracy)
	wall := func(t float64) float64 {
		if t == 0 {
			return 0
		}
		return math.Inf(1)
	}
	require.Len(t, run(&s, wall, -1, 2e-4), 4)
	require.Zero(t, s.Best.T)
	require.LessOrEqual(t, len(run(&s, wall, -1, 0)), 11, "no step is below 1e-10 of the first")
}

func TestASearchWithoutEndIsBounded(t *testing.T) {
	line := func(t float64) float64 { return -t }
	serial, parallel := New(2, 1, accuracy), New(2, 4, accuracy)
	require.Len(t, run(&serial, line, -1, 0), mostTrials)
	require.Len(t, run(&parallel, line, -1, 0), 4*mostGrids)
}

// A parabola would gain a factor of about e with each trial.
func TestStepsGrowGeometricallyDownAnExponential(t *testing.T) {
	s := New(1, 1, accuracy)
	steps := run(&s, func(t float64) float64 { return math.Exp(-t) }, -1, 0)
	require.Greater(t, steps[5], 50.0)
}

func TestALimitShortensTheNextStep(t *testing.T) {
	s := New(nominalVariables, 1, accuracy)
	s.Begin(0, 10, 1)
	require.True(t, s.Take(parabola(5)(1), 0))
	require.True(t, s.Limit(2))
	require.Equal(t, 2.0, s.Next)
	require.False(t, s.Limit(1.01))
}

func TestARepeatedStepKeepsTheLowerValue(t *testing.T) {
	s := New(2, 1, accuracy)
	s.Begin(0, 1, 1)
	s.Repeat(-0.1)
	require.Equal(t, 1.0, s.Next)
	s.Take(0.3, 0)
	require.Equal(t, Trial{1, -0.1}, s.Best)
	require.InEpsilon(t, 0.2, s.Ratio(), 1e-12)
}

func TestAheadGivesTheRestOfAGrid(t *testing.T) {
	s := New(2, 4, accuracy)
	s.Begin(0, 2, 1)
	last, ok := s.Ahead(3)
	require.True(t, ok)
	require.InEpsilon(t, gridSpan, last/s.Next, 1e-12)
	_, ok = s.Ahead(4)
	require.False(t, ok)
	for range 3 {
		s.Take(parabola(1)(s.Next), 0)
	}
	require.Equal(t, last, s.Next)
}

func TestASearchResumesFromItsCode(t *testing.T) {
	for _, workers := range []int{1, 4} {
		s, twin := New(2, workers, accuracy), New(2, workers, accuracy)
		run(&s, func(t float64) float64 { return math.Cosh(t/9 - 3) }, math.Sinh(-3)/9, 0)
		words := codec.Writer(nil)
		s.Code(words)
		twin.Code(codec.Reader(words.Bytes()))
		require.Equal(t, s, twin)
	}
}

func TestASearchIsBlockedWhileItsNearestLongerTrialHasFailed(t *testing.T) {
	s := New(2, 1, accuracy)
	s.Begin(0, 1, 1)
	require.False(t, s.IsBlocked())
	s.Take(math.Inf(1), 0)
	require.True(t, s.IsBlocked())
	s.Take(1, 0)
	require.False(t, s.IsBlocked())
}
