package constraint_test

import (
	"testing"

	"github.com/matro-go/matro/solver/internal/constraint"
	"github.com/stretchr/testify/require"
)

func TestAnEndIsActiveWithinTheToleranceOrUnderAMultiplier(t *testing.T) {
	r := constraint.NewRanges([]constraint.Range{{Lower: 0, Upper: 1}, {Lower: -inf, Upper: inf}}, 0.01, nil)
	r.Reset(false)
	for _, c := range []struct {
		i                 int
		value, multiplier float64
		lower, upper      bool
	}{
		{0, -0.005, 0, true, false},
		{0, 0.995, 0, false, true},
		{0, 0.02, 0, false, false},
		{0, 0.02, -1, true, false},
		{0, 0.98, 1, false, true},
		{0, 0.98, -1, false, false},
		{1, 0, 0, false, false},
	} {
		lower, upper := r.Active(c.i, c.value, c.multiplier)
		require.Equal(t, []bool{c.lower, c.upper}, []bool{lower, upper}, "%+v", c)
	}
}
