package model_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/solver/internal/interpolation/model"
)

func TestTheRadiusFollowsTheStepAndStaysAboveTheResolution(t *testing.T) {
	for _, c := range []struct{ ratio, length, want float64 }{
		{0.05, 8, 4},
		{0.05, 2.8, 1},
		{0.5, 8, 8},
		{0.5, 2, 5},
		{0.9, 8, 16},
		{0.9, 1, 5},
	} {
		trust := model.Trust{Radius: 10, Resolution: 1}
		trust.SetRadius(trust.RadiusAfter(c.ratio, c.length))
		require.Equal(t, c.want, trust.Radius, "%+v", c)
	}
}

func TestOnlyAFailureAtTheResolutionLowersIt(t *testing.T) {
	trust := model.Trust{Radius: 2, Resolution: 1}
	require.False(t, trust.IsExhausted(-1, 1))
	trust.Radius = 1
	require.False(t, trust.IsExhausted(0.05, 1))
	require.True(t, trust.IsExhausted(-1, 1))

	trust.LowerResolution(0.1, 0.25)
	require.Equal(t, model.Trust{Radius: 0.5, Resolution: 0.25}, trust)
}
