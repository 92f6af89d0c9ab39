package check

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

// risen returns probes with the given rises.
func risen(rises ...float64) (probes []probe) {
	for _, rise := range rises {
		probes = append(probes, probe{rise: rise})
	}
	return probes
}

func TestLargestMiss(t *testing.T) {
	for _, c := range []struct {
		rises vec
		want  float64
	}{
		{nil, 0}, {vec{1, 2}, 0}, {vec{1.5}, 0.5}, {vec{1.5, -1}, 3}, {vec{5, 2.5}, 4}, {vec{inf, 2.5}, 0.5}, {vec{nan, inf}, 0},
	} {
		assert.Equal(t, c.want, largestMiss(risen(c.rises...), vec{1, 2}), "%v", c.rises)
	}
}

// secondLook returns the probes of that round, where L rises along each line as its function does.
func secondLook(other float64, lines ...func(t float64) float64) (probes []probe) {
	add := func(l int, steps ...float64) {
		for _, t := range steps {
			probes = append(probes, probe{first: lineMove(l, t), rise: lines[l](t)})
		}
	}
	for l := range lines {
		add(l, 1)
	}
	for l := range lines {
		add(l, other, 1/innerShare, other/innerShare, innerShare, other*innerShare)
	}
	return probes
}

func TestInnerBend(t *testing.T) {
	quadratic := func(t float64) float64 { return 3*t + t*t }
	quartic := func(t float64) float64 { return t * t * t * t }
	kink := func(t float64) float64 { return t + math.Abs(t) }
	jump := func(float64) float64 { return 5 }
	walled := func(t float64) float64 {
		if t == 1 {
			return inf
		}
		return 5
	}
	// The allowance is four times the wide second difference, over the square of its distance.
	const ofKink, ofJump = 2 * (1 - 4*innerShare), 10 * (1 - 4*innerShare*innerShare)
	for _, c := range []struct {
		name   string
		probes []probe
		want   float64
		kinked bool
	}{
		{"a parabola", secondLook(opposite, quadratic), 0, false},
		{"a parabola from one side", secondLook(halfway, quadratic), 0, false},
		{"a fourth power", secondLook(opposite, quartic), 0, false},
		{"a kink", secondLook(opposite, kink), ofKink, true},
		{"a kink is straight from one side", secondLook(halfway, kink), 0, false},
		{"a kink on the second line", secondLook(opposite, quadratic, kink), ofKink, true},
		{"a centre that is low by chance", secondLook(opposite, jump), ofJump, false},
		{"the same from one side", secondLook(halfway, jump), 2 * ofJump, false},
		{"the larger comes first", secondLook(opposite, jump, kink), ofJump, false},
		{"the larger comes last", secondLook(opposite, kink, jump), ofJump, false},
		{"f fails on one line", secondLook(opposite, walled, kink), ofKink, true},
	} {
		bend, kinked := innerBend(c.probes)
		assert.InDelta(t, c.want, bend, 1e-12, c.name)
		assert.Equal(t, c.kinked, kinked, c.name)
	}
}
