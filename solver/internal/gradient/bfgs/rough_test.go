package bfgs_test

import (
	"math"
	"testing"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/gradient/bfgs"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

// The test's points are at u = 1, 2, 3. For u² + au³ the third difference is 6a, and the second
// 2 + 6a, so the two are in the ratio SmoothShare at a = edge.
func TestRoughnessIsAThirdDifferenceOutOfProportionToTheSecond(t *testing.T) {
	const edge = bfgs.SmoothShare / (3 - 3*bfgs.SmoothShare)
	for name, c := range map[string]struct {
		along  func(u float64) float64
		points int
		rough  bool
	}{
		"a line":             {func(u float64) float64 { return u }, 1, false},
		"a parabola":         {func(u float64) float64 { return u * u }, 3, false},
		"a concave parabola": {func(u float64) float64 { return 5*u - 2*u*u }, 3, false},
		"a slight cubic":     {func(u float64) float64 { return u*u + 0.9*edge*u*u*u }, 3, false},
		"a stronger cubic":   {func(u float64) float64 { return u*u + 1.1*edge*u*u*u }, 3, true},
		"a kink":             {func(u float64) float64 { return math.Abs(u - 0.5) }, 3, true},
		"a jump":             {func(u float64) float64 { return u + math.Min(1, math.Floor(2*u)) }, 3, true},
		"a failure":          {func(u float64) float64 { return u*u + 0*math.Sqrt(2.5-u) }, 3, true},
	} {
		f := func(x vec) float64 { return c.along(x[0]/(bfgs.TestLength*bfgs.FirstProbe)) + x[1] }
		r := tf.Setup{F: f, Start: vec{0, 0}}.Begin(t, bfgs.New)
		r.Evaluate(1 + c.points)
		require.Equal(t, c.rough, r.Request.Want == descent.HandOver, name)
		if !c.rough {
			require.Equal(t, vec{0, bfgs.FirstProbe}, r.Next(), "%s: the next axis is to be probed", name)
		}
	}
}
