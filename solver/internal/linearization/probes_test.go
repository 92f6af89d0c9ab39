package linearization_test

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/solver/internal/constraint"
	"github.com/matro-go/matro/solver/internal/linearization"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

// probe makes a round, within the region, and returns its points.
func probe(t *testing.T, s tf.Setup, c *linearization.Linearization) (points []vec, blocked bool) {
	c.BeginProbes(0, 1e-6)
	for complete := false; !complete && !blocked; {
		require.Less(t, len(points), 4*len(c.X))
		require.True(t, c.Problem.Space.Contains(c.Next))
		require.Less(t, c.Linear.Violation(c.Next), 1e-14, "a few roundings of terms near 1")
		points = append(points, slices.Clone(c.Next))
		c.Problem.Latest = s.Values(c.Next)
		complete, blocked = c.TakeProbe(c.Problem.Latest.F)
	}
	return points, blocked
}

func plain() tf.Setup { return linear(vec{1, 1}, vec{3, -2}, ranges{{Upper: 1}}, vec{-1, 4}) }

func TestProbesFindTheSlopesOfLinearValues(t *testing.T) {
	atBounds, inWedge := plain(), plain()
	atBounds.Upper = vec{1, 1}
	// Neither axis has room either way at this wedge's tip.
	inWedge.Rows = []constraint.Row{{Coefficients: vec{2, -1}, Lower: 1, Upper: inf}, {Coefficients: vec{-1, 2}, Lower: 1, Upper: inf}}
	for name, s := range map[string]tf.Setup{"in the open": general(), "at upper bounds": atBounds, "in a wedge": inWedge} {
		t.Run(name, func(t *testing.T) {
			c, ahead := opened(s), make(vec, len(s.Start))
			c.BeginProbes(0, 1e-6)
			last := len(c.Gradient) - 1
			require.False(t, c.ProbeAhead(ahead, last+1))
			require.True(t, c.ProbeAhead(ahead, last))
			points, _ := probe(t, s, c)
			require.Len(t, points, last+1)
			require.Equal(t, points[last], ahead)
			requireSlopes(t, s, c, slopeError)
		})
	}
}

func TestAProbeThatFailsIsTurnedAndThenCut(t *testing.T) {
	for _, k := range []struct {
		below, above float64 // f works so far from x₀ = 1
		points       int
		blocked      bool
	}{{1, 0, 3, false}, {1e-7, 1e-7, 4, false}, {0, 0, 3, true}} {
		s, walled := plain(), plain()
		walled.F = func(x vec) float64 {
			if x[0] < 1-k.below || x[0] > 1+k.above {
				return math.NaN()
			}
			return s.F(x)
		}
		c := opened(walled)
		points, blocked := probe(t, walled, c)
		require.Len(t, points, k.points)
		require.Equal(t, k.blocked, blocked)
		if !blocked {
			requireSlopes(t, s, c, 100*slopeError) // a cut probe is that much shorter
		}
	}
}
