package solver_test

import (
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

func TestConstructorsSetBothEnds(t *testing.T) {
	a := vec{1, 2}
	for _, c := range []struct {
		r            solver.Range
		row          solver.Linear
		lower, upper float64
	}{
		{solver.AtMost(5), solver.LinearAtMost(a, 5), -inf, 5},
		{solver.AtLeast(-5), solver.LinearAtLeast(a, -5), -5, inf},
		{solver.Between(3, 4), solver.LinearBetween(a, 3, 4), 3, 4},
		{solver.EqualTo(7), solver.LinearEqualTo(a, 7), 7, 7},
	} {
		require.Equal(t, solver.Range{Lower: c.lower, Upper: c.upper}, c.r)
		require.Equal(t, solver.Linear{Coefficients: a, Lower: c.lower, Upper: c.upper}, c.row)
	}
}
