package space_test

import (
	"testing"

	"github.com/matro-go/matro/solver/internal/space"
	"github.com/stretchr/testify/require"
)

func TestTheFinalRadiusAndTheLeastResolution(t *testing.T) {
	for name, c := range map[string]struct {
		config           space.Config
		x0, final, least float64
	}{
		"the default":               {space.Config{}, 1, 1e-9, 1e-9},
		"a share of a given radius": {space.Config{Radius: 10}, 1, 1e-7, 1e-7},
		"a large variable":          {space.Config{}, 1e6, 1e-9, 1e-12},
		"a vast one":                {space.Config{}, 1e30, 1e-9, 1e-17},
		"as given":                  {space.Config{FinalRadius: 1e-3}, 1e6, 1e-3, 1e-3},
	} {
		p := begin(c.config, c.x0)
		require.InEpsilon(t, c.final, p.FinalRadius(), 4*space.Epsilon, name)
		require.InEpsilon(t, c.least, p.LeastResolution(), 4*space.Epsilon, name)
	}
}

func TestFinalStep(t *testing.T) {
	guessed, given := begin(space.Config{}, 1), begin(space.Config{FinalRadius: 1e-3}, 1)
	for _, c := range []struct{ step, x, want float64 }{{1e-9, 1, 1e-9}, {5, 1, 1e-6}, {5, -0x1p52, 1}} {
		require.Equal(t, c.want, guessed.FinalStep(c.step, c.x))
		require.Equal(t, c.step, given.FinalStep(c.step, c.x))
	}
}

func TestSpanIsTheRadiusOrAHundredthOfTheWay(t *testing.T) {
	p := begin(space.Config{Scale: vec{2, 4}, Radius: 0.5}, 6, 8)
	require.Equal(t, 0.5, p.Span(vec{40, 2}))
	require.Equal(t, 3.0, p.Span(vec{103, -298}))
}

func TestTravelCountsOnlyOpenDirections(t *testing.T) {
	p := begin(space.Config{Lower: vec{-100, -inf}, Upper: vec{inf, 100}, Radius: 0.5}, 0, 4)
	for _, c := range []struct {
		x    vec
		want float64
	}{{vec{0, 4}, 0}, {vec{3, 4}, 6}, {vec{-50, 50}, 0}, {vec{1, -36}, 10}} {
		require.Equal(t, c.want, p.Travel(c.x), c.x)
	}
}

func TestOverflowed(t *testing.T) {
	p := begin(space.Config{}, huge, 1)
	require.False(t, p.Overflowed(vec{huge, 1e308}))
	require.True(t, p.Overflowed(vec{-huge, 1}))
	require.True(t, p.Overflowed(vec{1, huge}))
}

func TestReaches(t *testing.T) {
	p := begin(space.Config{Lower: vec{-1}}, 1e-10)
	for x, want := range map[float64]bool{-1: true, 1e20: true, -2: false, 1e21: false, inf: false, nan: false} {
		require.Equal(t, want, p.Reaches(vec{x}), x)
	}
}

// The bounds are five standard deviations of the means of independent uniform numbers.
func TestScatteredLooksUniformAndUncorrelated(t *testing.T) {
	const count = 10_000
	var mean, square, lagged float64
	for i := range count {
		v := space.Scattered(i)
		require.True(t, v >= -1 && v < 1, i)
		mean += v / count
		square += v * v / count
		lagged += v * space.Scattered(i+1) / count
	}
	require.InDelta(t, 0, mean, 0.029)
	require.InDelta(t, 1.0/3, square, 0.015)
	require.InDelta(t, 0, lagged, 0.017)
}
