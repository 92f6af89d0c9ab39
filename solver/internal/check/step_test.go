package check

import (
	"testing"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/stretchr/testify/assert"
)

func TestRateStep(t *testing.T) {
	// Under both, a decrease of 1 is negligible. The steps aim at 1e-4 under the first, and at 1 under the second.
	resolved, tolerant := precision{resolution: 1}, precision{tolerance: descent.Tolerance{Absolute: 1}}
	for _, c := range []struct {
		name               string
		precision          precision
		promise, gain, off float64
		want               outcome
	}{
		{"as promised", resolved, 100, 100, 0, settled},
		{"nearly as promised", resolved, 100, 100.05, 0, settled},
		{"a miss whose square is above the aim", resolved, 100, 101, 0, unsure},
		{"the same within a tolerance", tolerant, 100, 101, 0, settled},
		{"a miss too large to go by its square", tolerant, 10, 8, 0, unsure},
		{"as promised, by a doubtful Hessian", resolved, 100, 100, 0.01, unsure},
		{"a small share of the promise", resolved, 100, 5, 0, unsure},
		{"half as much again", resolved, 100, 150.5, 0, unsure},
		{"far more", resolved, 100, 152, 0, surpassed},
		{"a negligible share of the promise", resolved, 100, 0.5, 0, failed},
		{"under half of a promise that barely matters", resolved, 1.5, 0.5, 0, failed},
		{"a rise", resolved, 100, -3, 0, failed},
		{"a rise that matters, after a promise that does not", resolved, 0.5, -3, 0, failed},
		{"f has failed", resolved, 100, -inf, 0, failed},
		{"no number", resolved, 100, nan, 0, failed},
		{"a negligible promise that is missed", resolved, 0.5, 0.1, 0, settled},
		{"a negligible promise that is nearly kept", resolved, 0.5, 0.47, 0, unsure},
		{"a promise below the aim", resolved, 4e-5, 4e-5, 10, settled},
	} {
		assert.Equal(t, c.want, rateStep(c.promise, c.gain, c.off, &c.precision), c.name)
	}
}
