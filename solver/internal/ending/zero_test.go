package ending

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestIsZeroAndVanishes(t *testing.T) {
	for _, c := range []struct {
		f, first float64
		want     bool
	}{
		{1e-31, 1, true},
		{1e-29, 1, false},
		{1e-29, 1e20, false},
		{1e-31, 1e-10, false},
		{1e-41, 1e-10, true},
		{0, 1, false},
		{-1e-40, 1, false},
		{1e-40, -1, false},
		{math.NaN(), 1, false},
	} {
		assert.Equal(t, c.want, IsZero(c.f, c.first), "%+v", c)
		assert.Equal(t, c.want, Vanishes(c.f, c.first, 2*vanishingTravel), "%+v", c)
		assert.False(t, Vanishes(c.f, c.first, vanishingTravel), "%+v", c)
	}
}

func TestZero(t *testing.T) {
	for _, c := range []struct{ first, travel, want float64 }{
		{1e20, 0, zeroShare},
		{0.25, vanishingTravel, zeroShare / 4},
		{-0.25, 1, zeroShare / 4},
		{0, 1, 0},
		{1, 2 * vanishingTravel, 0},
	} {
		assert.Equal(t, c.want, Zero(c.first, c.travel), "%+v", c)
	}
}
