package check

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type vec = []float64

var inf, nan = math.Inf(1), math.NaN()

func TestSlopeWeights(t *testing.T) {
	for other, want := range map[float64]vec{opposite: {0.5, -0.5}, halfway: {-1, 4}, 2: {2, -0.5}} {
		ofFirst, ofSecond := slopeWeights(other)
		assert.Equal(t, want, vec{ofFirst, ofSecond}, "other = %v", other)
	}
}

func TestParabolaIsExactOnAQuadratic(t *testing.T) {
	for _, other := range []float64{opposite, halfway} {
		for _, want := range []vec{{0, 0}, {3, 0}, {0, 2}, {-5, 7}, {0.25, -6}} {
			rise := func(t float64) float64 { return want[0]*t + want[1]*t*t/2 }
			slope, bend := parabola(rise(1), rise(other), other)
			assert.Equal(t, want, vec{slope, bend}, "other = %v", other)
		}
	}
}

func TestBracketNext(t *testing.T) {
	for _, c := range []struct {
		name   string
		before bracket
		try    try
		want   float64
	}{
		{"a short try grows as on a parabola", bracket{}, try{2, 1e-4}, 200},
		{"a long try shrinks as on a parabola", bracket{}, try{2, 1e4}, 0.02},
		{"no bend at all", bracket{}, try{2, 0}, 2 * longestChange},
		{"an enormous bend", bracket{}, try{2, 1e30}, 2 / longestChange},
		{"a second short try replaces the first", bracket{short: try{1, 1e-9}}, try{2, 1e-4}, 200},
		{"a fourth power, from above", bracket{short: try{1, 1e-4}}, try{1000, 1e8}, 10},
		{"a fourth power, from below", bracket{long: try{1000, 1e8}}, try{1, 1e-4}, 10},
		{"no power fits a bend of zero", bracket{short: try{1, 0}}, try{100, 1e8}, 10},
		{"it keeps away from the short end", bracket{short: try{1, 1e-3}}, try{1e5, 1e90}, 10},
		{"it keeps away from the long end", bracket{short: try{1, 1e-90}}, try{1e5, 1e3}, 1e4},
		{"a jump between two lengths", bracket{short: try{1, 1e-4}}, try{2, 1e4}, 0},
		{"a shorter try that bends more", bracket{short: try{1, 1e-4}}, try{0.1, 1e4}, 0},
	} {
		assert.InDelta(t, c.want, c.before.next(c.try, 1), 1e-12*c.want, c.name)
	}
}

func TestBracketClosesInOnAJump(t *testing.T) {
	var b bracket
	move := 1.0
	for tries := 0; move > 0; tries++ {
		require.Less(t, tries, mostTries)
		bend := 0.0
		if move > 1e-5 {
			bend = 1e6
		}
		move = b.next(try{move, bend}, 1)
	}
	assert.InEpsilon(t, 1e-5, b.short.move, 2.0/3)
	assert.InEpsilon(t, 1e-5, b.long.move, 2)
}
