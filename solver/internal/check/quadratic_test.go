package check

import (
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func matrixOf(rows ...vec) *la.Matrix {
	m := la.NewMatrix(len(rows), len(rows[0]))
	for i, row := range rows {
		copy(m.Row(i), row)
	}
	return m
}

func TestFactorizeChoosesItsPivots(t *testing.T) {
	diagonal := matrixOf(vec{1, 0, 0}, vec{0, 9, 0}, vec{0, 0, 4})
	q := newQuadratic(3, false, nil)
	q.reserveMatrices()
	f := q.factor // each case finds what the last has left
	for _, c := range []struct {
		name    string
		hessian *la.Matrix
		late    [3]bool
		least   float64
		pivots  []int
		early   int
	}{
		{"the largest first", diagonal, [3]bool{}, 0, []int{1, 2, 0}, 3},
		{"a late one last", diagonal, [3]bool{1: true}, 0, []int{2, 0, 1}, 2},
		{"all late", diagonal, [3]bool{true, true, true}, 0, []int{1, 2, 0}, 0},
		{"one too small", diagonal, [3]bool{}, 2, []int{1, 2}, 2},
		{"a late one before one too small", diagonal, [3]bool{1: true}, 2, []int{2, 1}, 1},
		{"by what elimination leaves", matrixOf(vec{4, 3, 0}, vec{3, 3, 0}, vec{0, 0, 1}), [3]bool{}, 0, []int{0, 2, 1}, 3},
		{"singular", matrixOf(vec{1, 2}, vec{2, 4}), [3]bool{}, 1e-9, []int{1}, 1},
		{"indefinite", matrixOf(vec{2, 3}, vec{3, 1}), [3]bool{}, 0, []int{0}, 1},
		{"negative", matrixOf(vec{-1}), [3]bool{}, 0, []int{}, 0},
		{"no number", matrixOf(vec{nan, 0}, vec{0, 1}), [3]bool{}, 0, []int{1}, 1},
	} {
		f.factorize(c.hessian, c.late[:], c.least, nil)
		assert.Equal(t, c.pivots, f.order[:f.rank], c.name)
		assert.Equal(t, c.early, f.early, c.name)
	}
}

// Reducing a matrix's columns and then its rows gives it in the conjugate axes.
func TestReduceMakesTheHessianTheIdentityUpToItsRank(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for k := 1; k <= 9; k++ {
		for _, rank := range []int{k, (k + 1) / 2} {
			root, hessian, late := la.NewMatrix(rank, k), la.NewMatrix(k, k), make([]bool, k)
			for a := range k {
				late[a] = rng.IntN(3) == 0
				for i := range rank {
					root.Set(i, a, rng.NormFloat64())
				}
			}
			hessian.MulTrans(root, root)
			q := newQuadratic(k, false, nil)
			q.reserveMatrices()
			f := q.factor
			f.factorize(hessian, late, 1e-9, nil)
			require.Equal(t, rank, f.rank)
			for range 2 {
				for a := range k {
					f.reduce(hessian.Row(a))
				}
				hessian.Transpose(hessian)
			}
			for s, a := range f.order {
				want := make(vec, k)
				if s < rank {
					want[a] = 1
				}
				assert.InDeltaSlice(t, want, hessian.Row(a), 1e-9, "order %d, rank %d", k, rank)
			}
		}
	}
}
