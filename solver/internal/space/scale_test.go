package space_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/stretchr/testify/require"
)

func TestTheFirstScale(t *testing.T) {
	for name, c := range map[string]struct {
		config   space.Config
		x0, want vec
	}{
		"each variable's size":         {space.Config{}, vec{-3, 1e-9}, vec{3, 1e-9}},
		"the largest size for a zero":  {space.Config{}, vec{0, 1e-300, -50}, vec{50, 50, 50}},
		"at least 1 for a zero":        {space.Config{}, vec{0, 0.25}, vec{1, 0.25}},
		"a fixed variable has no say":  {space.Config{Lower: vec{-inf, 50}, Upper: vec{inf, 50}}, vec{0, 50}, vec{1}},
		"a guess is at most the width": {space.Config{Lower: vec{9, 0}, Upper: vec{11, 3}}, vec{10, 0}, vec{2, 3}},
		"1 beside a given radius":      {space.Config{Radius: 2}, vec{30}, vec{1}},
		"as given":                     {space.Config{Lower: vec{1, -inf}, Upper: vec{1, inf}, Scale: vec{5, 7}}, vec{1, 30}, vec{7}},
		"a step is at most half a box": {space.Config{Lower: vec{0}, Upper: vec{1}, Radius: 4}, vec{0}, vec{0.125}},
		"a step is above rounding":     {space.Config{Radius: 0.5}, vec{1e20}, vec{2e8}},
	} {
		got := begin(c.config, c.x0...).Scale
		require.Len(t, got, len(c.want), name)
		require.InEpsilonSlice(t, c.want, got, 2*space.Epsilon, name)
	}
}

func TestRescaleKeepsTheScalePositiveAndFinite(t *testing.T) {
	for scale, want := range map[float64]float64{4: 4, inf: huge, 0: math.SmallestNonzeroFloat64, nan: math.SmallestNonzeroFloat64} {
		p := begin(space.Config{Lower: vec{-8}, Upper: vec{16}}, 1)
		p.Scale[0] = scale
		p.Rescale()
		require.Equal(t, vec{want, -8 / want, 16 / want}, vec{p.Scale[0], p.Low[0], p.High[0]})
	}
}

func TestStretchLeavesPointsWhereTheyAre(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		p := randomSpace(rng)
		if p.Dim() == 0 {
			continue
		}
		points := la.NewMatrix(3, p.Dim())
		copy(points.Row(0), p.Low)
		copy(points.Row(1), p.High)
		p.ToScaled(points.Row(2), p.Start)
		j, factor := rng.IntN(p.Dim()), math.Exp(5*rng.NormFloat64())
		want := slices.Clone(p.Scale)
		want[j] *= factor

		p.Stretch(j, factor, points)
		require.Equal(t, want, p.Scale)
		require.Equal(t, p.Low, points.Row(0))
		require.Equal(t, p.High, points.Row(1))
		x := slices.Clone(p.Start)
		p.ToUser(x, points.Row(2))
		for i, v := range p.Start {
			require.InDelta(t, v, x[i], 4*space.Epsilon*math.Abs(v))
		}
	}
}

func TestAGuessedScaleCatchesUp(t *testing.T) {
	for name, c := range map[string]struct {
		config             space.Config
		best, radius, want float64
	}{
		"to the variable's size":        {space.Config{}, -0.5, 2e4, 0.5},
		"to the start's magnitude":      {space.Config{}, 100, 2e4, 3},
		"not while the radius is small": {space.Config{}, 0.5, 5e3, 1e-9},
		"not for a small move":          {space.Config{}, 5e-6, 2e4, 1e-9},
		"not if it was given":           {space.Config{Scale: vec{3, 1e-9}}, 0.5, 2e4, 1e-9},
	} {
		p := begin(c.config, 3, 1e-9)
		first := p.Scale[0]
		require.Equal(t, c.want != 1e-9, p.CatchUp(vec{3, c.best}, c.radius), name)
		require.Equal(t, vec{first, c.want}, p.Scale, name)
	}
}

func TestRaiseMovesTheScaledBounds(t *testing.T) {
	p := begin(space.Config{Upper: vec{2}}, 1.0/64)
	require.False(t, p.Raise(vec{0.5}, 32))
	require.True(t, p.Raise(vec{0.5}, 31))
	require.Equal(t, vec{4}, p.High)
}

func TestRefit(t *testing.T) {
	const small, large = 0x1p-20, 0x1p20
	for name, c := range map[string]struct {
		config space.Config
		// These are of the second variable. The first stays at 1, with a curvature of 1.
		start, best, curvature, matters, want float64
	}{
		"small and steep":           {space.Config{}, 1, small, 1e8, 0, small},
		"small and steep, given":    {space.Config{Scale: vec{1, 1}}, 1, -small, 1e8, 0, small},
		"small, not steep":          {space.Config{}, 1, small, 1e6, 0, 1},
		"steep, not small":          {space.Config{}, 1, 1e-3, 1e8, 0, 1},
		"on its way to zero":        {space.Config{}, 1, small, 1e8, 1e-3, 1},
		"a given final radius":      {space.Config{FinalRadius: 1e-9}, 1, small, 1e8, 0, 1},
		"large and flat":            {space.Config{}, 1, large, 1e-8, 0, large},
		"large, not flat":           {space.Config{}, 1, large, 1e-6, 0, 1},
		"large and flat, given":     {space.Config{Scale: vec{1, 1}}, 1, large, 1e-8, 0, 1},
		"a coarse guess":            {space.Config{}, large, 4, 1, 0, 4},
		"a coarse guess, near zero": {space.Config{}, large, small, 1, 0, 1},
	} {
		c.config.Lower = vec{-inf, -8}
		p, hessian := begin(c.config, 1, c.start), la.NewMatrix(2, 2)
		hessian.Set(0, 0, 1)
		hessian.Set(1, 1, c.curvature)
		require.Equal(t, c.want != c.start, p.Refit(vec{1, c.best}, hessian, c.matters), name)
		require.Equal(t, vec{1, c.want}, p.Scale, name)
		require.Equal(t, -8/c.want, p.Low[1], name)
	}
}
