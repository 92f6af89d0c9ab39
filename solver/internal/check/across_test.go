package check

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestPressureOf(t *testing.T) {
	for _, c := range []struct {
		name              string
		least, miss, want float64
	}{
		{"no inequality is held", inf, 1, inf},
		{"nor then does a failure matter", inf, inf, inf},
		{"exactly linear", 2, 0, inf},
		{"a bend of a thousandth", 2, 2e-3 * jointShare, 250},
		{"ten times the bend", 2, 2e-2 * jointShare, 25},
		{"not linear", 2, 2.1 * linearShare * jointShare, 0},
		{"f has failed", 2, inf, 0},
		{"no number", 2, nan, 0},
	} {
		if got := pressureOf(c.least, c.miss); got != c.want {
			assert.InEpsilon(t, c.want, got, 1e-14, c.name)
		}
	}
}
