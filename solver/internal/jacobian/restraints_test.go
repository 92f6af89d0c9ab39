package jacobian

import (
	"math"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/space"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

func TestTheStepsAcrossEqualitiesAreOrthogonalToAllOthers(t *testing.T) {
	const n = 4
	s := space.New(n, space.Config{Radius: 1}, nil)
	j, basis := NewMeasured(&s, 6, nil, nil), la.NewMatrix(n, 1)
	j.Restrain(0, nil)
	along := tf.Times(1/math.Sqrt(20), []float64{-1, 3, -3, 1})
	basis.SetCol(0, along)
	copy(j.Steps.Row(0), along)
	j.CrossEqualities(basis, tf.Repeat(n, 1))
	require.Equal(t, []bool{false, true, true, true}, j.Restraints.Held)
	for k := range n {
		for l := range k {
			u, v := j.Steps.Row(k), j.Steps.Row(l)
			require.InDelta(t, 0, la.Dot(u, v)/la.Norm(u)/la.Norm(v), 1e-12)
		}
	}
}
