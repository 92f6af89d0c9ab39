package lagrange_test

import (
	"testing"

	"github.com/matro-go/matro/lagrange"
	"github.com/stretchr/testify/require"
)

func TestArchiveKeepsCopiesOfTheLatestPointsInOrder(t *testing.T) {
	for _, capacity := range []int{0, 1, 4} {
		a, x := lagrange.NewArchive(2, capacity), make([]float64, 2)
		for range 2 {
			for count := 1; count <= 11; count++ {
				x[0], x[1] = float64(count), -float64(count)
				a.Put(x, float64(10*count))
				require.Equal(t, min(count, capacity), a.Len())
				for i := range a.Len() {
					want := float64(count - a.Len() + 1 + i)
					point, f := a.At(i)
					require.Equal(t, []float64{want, -want}, point)
					require.Equal(t, 10*want, f)
				}
			}
			require.Zero(t, testing.AllocsPerRun(2, func() { a.Put(x, 0) }))
			a.Clear()
			require.Zero(t, a.Len())
			require.Equal(t, capacity, a.Cap())
		}
	}
}
