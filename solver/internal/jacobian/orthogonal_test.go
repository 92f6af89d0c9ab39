package jacobian

import (
	"math"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

// nearlyParallel returns a model of m residuals whose columns differ by the given share, and their weights.
func nearlyParallel(n, m int, share float64) (j Model, weights []float64) {
	j = New(n, m, nil)
	j.Center(&descent.Values{Residuals: make([]float64, m)})
	for k := range n {
		copy(j.Column(k), tf.Plus(tf.Gaussian(m, 0), share, tf.Gaussian(m, uint64(k+1))))
		j.Enter(k, 1, 0)
		weights = append(weights, 1/math.Sqrt(j.Gram.At(k, k)))
	}
	return j, weights
}

// combination returns column place of DPR⁻¹.
func combination(j *Model, weights []float64, order []int, inverse *la.Matrix, place int) []float64 {
	sum := make([]float64, len(j.Miss))
	for row, k := range order {
		la.AddScaled(sum, inverse.At(row, place)*weights[k], j.Column(k))
	}
	return sum
}

// At a share of 1e-5 the normal equations would be off by about 1e-6, and QR is off by its floor, (1e-7/share)².
func TestTheCombinedColumnsAreOrthonormal(t *testing.T) {
	for _, m := range []int{9, blockRows, 3*blockRows + 1} {
		for share, slack := range map[float64]float64{1: 1e-12, 1e-2: 1e-9, 1e-5: 1e-2} {
			j, weights := nearlyParallel(4, m, share)
			o, inverse := NewOrthogonalizer(4, nil, nil), la.NewMatrix(4, 4)
			order := o.Inverse(inverse, &j, weights)
			require.Equal(t, share < 1e-4, o.qr != nil, "QR is for ill-conditioned columns")
			for a := range 4 {
				u := combination(&j, weights, order, inverse, a)
				require.InDelta(t, 1, la.Norm(u), slack)
				for b := range a {
					require.InDelta(t, 0, la.Dot(u, combination(&j, weights, order, inverse, b)), slack)
				}
			}
		}
	}
}

func TestDependentColumnsGiveBoundedStepsAndAnUnweightedOneStaysApart(t *testing.T) {
	j, weights := nearlyParallel(3, 20, 0)
	weights[1] = 0
	o, inverse := NewOrthogonalizer(3, nil, nil), la.NewMatrix(3, 3)
	order := o.Inverse(inverse, &j, weights)
	require.Len(t, order, 3)
	require.Less(t, la.Norm(tf.Entries(inverse)), 2e7)
	for place, k := range order {
		if k == 1 {
			require.InDelta(t, 1, la.Norm(inverse.Row(place)), 1e-9)
			require.InDelta(t, 1, math.Abs(inverse.At(place, place)), 1e-9)
		}
	}
}
