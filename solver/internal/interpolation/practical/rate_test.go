package practical

import (
	"testing"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/stretchr/testify/require"
)

func TestTheRateIsLinearAfterSlowFallsNearZero(t *testing.T) {
	const n, slow, fast = 2, 7, 6
	for name, c := range map[string]struct {
		first  float64
		evals  []int
		linear bool
	}{
		"two slow falls":     {1e12, []int{slow, slow}, true},
		"one":                {1e12, []int{fast, slow}, false},
		"a fast one between": {1e12, []int{slow, fast, slow}, false},
		"far from zero":      {1, []int{slow, slow}, false},
	} {
		var r rate
		record := descent.Record{FirstF: c.first, BestF: 1, Evals: 100}
		linear := r.isLinear(record.BestF, n, &record)
		for _, evals := range c.evals {
			record.Evals += evals
			require.False(t, r.isLinear(record.BestF/2, n, &record), "%s: too small a fall", name)
			record.BestF /= 2 * fallFactor
			linear = r.isLinear(record.BestF, n, &record)
		}
		require.Equal(t, c.linear, linear, name)
	}
}
