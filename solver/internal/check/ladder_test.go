package check

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestHomewards(t *testing.T) {
	for _, c := range []struct {
		name           string
		x, start, last float64
		// want has the points that the rungs lead to.
		want vec
	}{
		{"back across zero", 60, -4, 2, vec{12, 0, -3, -4, 60, 60}},
		{"back to a start further out", 36, 100, 2, vec{84, 96, 99, 100, 36, 36}},
		{"on past the start to zero", 64, 10, 2, vec{16, 4, 1, 0, 64, 64}},
		{"to zero from the start itself", -64, -64, 2, vec{-16, -4, -1, 0, -64, -64}},
		{"a long way in longer strides", 1e4, 0, 1.5, vec{1e4 / 9.036020036, 1e4 / 81.64965809, 1e4 / 737.7879464, 1.5}},
		{"nearly there", 1, -0.5, 2, vec{-0.5, 1, 1, 1, 1, 1}},
		{"at zero", 0, 0, 2, vec{0, 0, 0, 0, 0, 0}},
	} {
		rungs := slices.Repeat(vec{nan}, 6)
		homewards(rungs, c.x, c.start, c.last)
		for k, want := range c.want {
			assert.InDelta(t, want, c.x+rungs[k], 1e-6, "%s, rung %d", c.name, k)
		}
	}
}

func TestOutwards(t *testing.T) {
	rungs := make(vec, 6)
	outwards(rungs, 0.5, 4)
	assert.Equal(t, vec{2, -2, 8, -8, 32, -32}, rungs)
}

func TestResponses(t *testing.T) {
	const quiet, first = 1, 2
	for _, c := range []struct {
		name string
		// rungs has a step and its rise for each probe.
		rungs [][2]float64
		mixed bool
		want  [2]float64
	}{
		{"no probes", nil, false, [2]float64{}},
		{"all quiet", [][2]float64{{2, 1}, {-2, 0.5}}, false, [2]float64{}},
		{"a fall is none", [][2]float64{{2, -9}}, false, [2]float64{}},
		{"a failure is one", [][2]float64{{-2, inf}}, false, [2]float64{2, 0}},
		{"the shortest on each side", [][2]float64{{2, 0}, {32, 5}, {8, 5}, {16, 5}, {-4, 5}, {-64, 5}}, false, [2]float64{4, 8}},
		{"a mixed direction may stray", [][2]float64{{8, 15}, {-8, 17}}, true, [2]float64{8, 0}},
		{"but is allowed no less within the first step", [][2]float64{{1, 0.5}, {-1, 2}}, true, [2]float64{1, 0}},
	} {
		var probes []probe
		for _, rung := range c.rungs {
			probes = append(probes, probe{first: lineMove(0, rung[0]), rise: rung[1]})
		}
		assert.Equal(t, c.want, responses(probes, quiet, first, c.mixed), c.name)
	}
}

func TestIsMixed(t *testing.T) {
	assert.False(t, isMixed(vec{0, 0}))
	assert.False(t, isMixed(vec{0, -3, 0}))
	assert.True(t, isMixed(vec{1, 0, -1e-9}))
}
