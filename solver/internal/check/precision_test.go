package check

import (
	"testing"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/stretchr/testify/assert"
)

type tolerance = descent.Tolerance

func TestWhatCountsAsAChange(t *testing.T) {
	const ofValue = 100 * ending.ValueNoise
	for _, c := range []struct {
		name                                      string
		precision                                 precision
		rounding, lasting, negligible, aim, quiet float64
	}{
		{"the value", precision{value: -100}, ofValue, ofValue, ofValue, ofValue, 5 * ofValue},
		{"noise", precision{value: 100, noise: 2}, 2, 2, 2, 2, 10},
		{"terms that cancel", precision{terms: 1}, 8, 8, 8, 8, 40},
		{"as good as zero", precision{zero: 2}, 2, 2, 2, 2, 10},
		{"the resolution", precision{noise: 1, resolution: 1e6}, 1, 1e6, 1e6, aimShare * 1e6, 1e6},
		{"a fit looks past its resolution", precision{noise: 1, resolution: 1e6, fit: true}, 1, 1, 1, 1, 5},
		{"an absolute tolerance", precision{value: -100, noise: 1, tolerance: tolerance{Absolute: 30, Relative: 0.2}}, 1, 1, 30, 30, 5},
		{"a relative tolerance", precision{value: -100, noise: 1, tolerance: tolerance{Absolute: 10, Relative: 0.2}}, 1, 1, 20, 20, 5},
	} {
		g := c.precision
		got := vec{g.rounding(), g.lasting(), g.negligible(), g.aim(), g.quiet()}
		assert.InEpsilonSlice(t, vec{c.rounding, c.lasting, c.negligible, c.aim, c.quiet}, got, 1e-14, c.name)
	}
	assert.Positive(t, new(precision).rounding())
}

// From r² to (r+d)² is a change of 2rd + d², and curvature adds the d².
func TestCurvedPart(t *testing.T) {
	for _, c := range []struct{ value, change, want float64 }{{0, 9, 9}, {16, 33, 9}, {-16, 33, 9}, {1, 2e-20, 1e-40}, {1, 0, 0}, {0, 0, 0}} {
		g := precision{value: c.value, noise: c.change}
		assert.InDelta(t, c.want, g.curvedPart(c.change), 1e-14*c.want, "%+v", c)
		assert.InDelta(t, c.want, g.noiseFloor(), 1e-14*c.want, "%+v", c)
	}
}

func TestMoveTo(t *testing.T) {
	// The noise is 21 at the value 100, and its floor is 1.
	for _, c := range []struct {
		value float64
		lasts bool
		want  float64
	}{
		{25, false, 10.5}, {-25, false, 10.5}, {0, false, 1}, {25, true, 21}, {400, false, 21},
	} {
		g := precision{value: 100, noise: 21}
		g.moveTo(c.value, c.lasts)
		assert.InEpsilon(t, c.want, g.noise, 1e-14, "%+v", c)
		assert.Equal(t, c.value, g.value)
	}
}

func TestErrorAt(t *testing.T) {
	g := precision{noise: 4}
	for rise, want := range map[float64]float64{0: 4, 100: 24, -100: 24} {
		assert.Equal(t, want, g.errorAt(rise), "rise = %v", rise)
	}
}

func TestIsSpent(t *testing.T) {
	for _, c := range []struct {
		precision precision
		want      bool
	}{
		{precision{}, true},
		{precision{value: 1e-200}, false},
		{precision{value: 1, noise: 2}, true},
		{precision{value: 1, resolution: 2}, true},
		{precision{value: 1, tolerance: tolerance{Absolute: 2}}, true},
		{precision{value: 3, noise: 2, resolution: 2, tolerance: tolerance{Absolute: 2, Relative: 0.9}}, false},
	} {
		c.precision.fit = true
		assert.Equal(t, c.want, c.precision.isSpent(), "%+v", c.precision)
	}
}

func TestSetLevel(t *testing.T) {
	for _, c := range []struct {
		name      string
		precision precision
		want      float64
	}{
		{"a share of the value", precision{value: -100}, 100 * valueShare},
		{"less on a large constant", precision{value: 100, steepest: 0.1}, 0.1 * steepestShare},
		{"but well above its rounding", precision{value: 100, steepest: 1e-9}, 100 * ending.ValueNoise * levelRoundings},
		{"well above the resolution", precision{resolution: 2}, 2 * levelResolutions},
		{"just above a coarse one", precision{resolution: 2, share: 0.1}, 8},
		{"far above the floor of the noise", precision{noise: 2}, 2 * levelFloors},
		{"further in a fit", precision{noise: 2, fit: true}, 2 * fitFloors},
		{"a floor", precision{value: 100, floor: 3}, 3},
		{"never a penalty", precision{floor: inf}, descent.HugeValue},
		{"never zero", precision{}, 1e-300},
		{"whatever the tolerance", precision{value: 100, tolerance: tolerance{Absolute: 1e-9}}, 100 * valueShare},
	} {
		g := c.precision
		g.share = max(g.share, 1e-8)
		g.setLevel()
		assert.InEpsilon(t, c.want, g.level, 1e-14, c.name)
		assert.InEpsilon(t, g.level, g.length()*g.length()/2, 1e-14, c.name)
	}
}

func TestExcuses(t *testing.T) {
	for _, c := range []struct {
		name       string
		precision  precision
		rise, most float64
	}{
		{"a tolerance", precision{value: 10, tolerance: tolerance{Relative: 0.5}}, 0, 5},
		{"the rounding of the value", precision{value: -10}, 0, 10 * roundedValue},
		{"the rounding of a first step's rise", precision{}, 10, 10 * roundedRise},
		{"terms that cancel", precision{terms: 1}, 0, 64},
	} {
		assert.True(t, c.precision.excuses(0.99*c.most, c.rise), c.name)
		assert.False(t, c.precision.excuses(1.01*c.most, c.rise), c.name)
		assert.False(t, c.precision.excuses(nan, c.rise), c.name)
	}
}

func TestResolutionStepsStayWithinAFirstStep(t *testing.T) {
	assert.Equal(t, 100.0, (&precision{share: 1e-8}).resolutionSteps())
	assert.Equal(t, 4.0, (&precision{share: 0.25}).resolutionSteps())
}

func TestLeastResponseAndLargestChange(t *testing.T) {
	const quiet = 1
	for _, c := range []struct {
		rises          vec
		least, largest float64
	}{
		{nil, 0, 0}, {vec{0, 0}, 0, 0}, {vec{5, -3, 4}, 3, 5}, {vec{0, -7, 2}, 2, 7}, {vec{5, 0.5}, 0, 5}, {vec{inf, 4}, 4, 4}, {vec{inf}, 0, 0},
	} {
		assert.Equal(t, c.least, leastResponse(risen(c.rises...), quiet), "%v", c.rises)
		assert.Equal(t, c.largest, largestChange(risen(c.rises...)), "%v", c.rises)
	}
}
