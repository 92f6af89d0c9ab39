package check

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestCoupling(t *testing.T) {
	quadratic := func(s, t float64) float64 { return s - 2*t + s*s + 4*t*t + 3*s*t }
	cubic := func(s, t float64) float64 { return quadratic(s, t) + s*s*t }
	const a, b = 0.5, 4
	for _, c := range []struct {
		name  string
		f     func(s, t float64) float64
		rises vec
		want  float64
	}{
		{"one probe on a quadratic", quadratic, vec{quadratic(a, b)}, 3},
		{"two on a quadratic", quadratic, vec{quadratic(a, b), quadratic(-a, -b)}, 3},
		{"one is misled by a third derivative", cubic, vec{cubic(a, b)}, 3 + a},
		{"two are not", cubic, vec{cubic(a, b), cubic(-a, -b)}, 3},
		{"f fails at the first", quadratic, vec{inf}, 0},
		{"f fails at the second", quadratic, vec{quadratic(a, b), inf}, 0},
	} {
		u := axis{length: a, first: c.f(a, 0), second: c.f(-a, 0)}
		v := axis{length: b, first: c.f(0, b), second: c.f(0, -b)}
		assert.Equal(t, c.want, coupling(&u, &v, risen(c.rises...)), c.name)
	}
}

func TestSamplesWanted(t *testing.T) {
	for _, c := range []struct {
		worst float64
		want  int
	}{
		{0, 1}, {leastDeviation, 2}, {0.01, 4}, {0.1, 9}, {0.3, 41},
		{mostDeviation, math.MaxInt32}, {7, math.MaxInt32}, {inf, math.MaxInt32}, {nan, math.MaxInt32},
	} {
		assert.Equal(t, c.want, samplesWanted(c.worst), "worst = %v", c.worst)
	}
}
