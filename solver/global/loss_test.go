package global

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/solver"
)

// Under Cauchy's loss each cluster of data is a minimum of their location. Squares have one, at the mean.
func TestASearchMinimisesTheLoss(t *testing.T) {
	const scale = 0.1
	data := []float64{-4, -4, -4, 1, 1, 4.5}
	location := func(r, x []float64) {
		for i, y := range data {
			r[i] = x[0] - y
		}
	}
	objective := func(x []float64) (f float64) {
		for _, y := range data {
			f += scale * scale * math.Log1p((x[0]-y)*(x[0]-y)/(scale*scale))
		}
		return f
	}
	inEachMode(t, cube(1, 5, 1000), func(t *testing.T, opt Options) {
		opt.Local.Loss, opt.Local.LossScale = solver.Cauchy, scale
		opt.Local.Callback = func(it solver.Iteration) bool {
			require.InEpsilon(t, objective(it.X), it.F, 1e-12)
			return false
		}
		res, err := LeastSquares(t.Context(), location, len(data), []float64{4}, opt)
		require.NoError(t, err)
		require.Len(t, res.Minima, 3)
		for k, cluster := range []float64{-4, 1, 4.5} {
			require.InDelta(t, cluster, res.Minima[k].X[0], 0.02)
			require.InEpsilon(t, objective(res.Minima[k].X), res.Minima[k].F, 1e-12)
		}
		require.Equal(t, res.Best.X[0]-4.5, res.Best.Residuals[5])
	})
}
