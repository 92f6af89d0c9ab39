package block_test

import (
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange/internal/block"
	"github.com/stretchr/testify/require"
)

// integers returns a matrix whose products are exact.
func integers(rng *rand.Rand, rows, cols int) *la.Matrix {
	m := la.NewMatrix(rows, cols)
	for i := range rows {
		for j := range cols {
			m.Set(i, j, float64(rng.IntN(19)-9))
		}
	}
	return m
}

// embed returns a as the last rows and columns of a larger matrix, or of its transpose.
func embed(rng *rand.Rand, a *la.Matrix, transposed bool) block.Block {
	const top, left = 3, 5
	whole := integers(rng, top+a.Rows(), left+a.Cols())
	for i := range a.Rows() {
		copy(whole.Row(top + i)[left:], a.Row(i))
	}
	b := block.Of(whole)
	if transposed {
		flipped := la.NewMatrix(whole.Cols(), whole.Rows())
		flipped.Transpose(whole)
		b = block.Of(flipped).T()
	}
	return b.Rows(top, whole.Rows()).Cols(left, whole.Cols())
}

func TestProductsOfBlocksAcrossEveryTile(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, shape := range [][3]int{{515, 9, 99}, {5, 1160, 195}, {3, 0, 3}, {0, 2, 2}, {2, 2, 0}} {
		rows, terms, cols := shape[0], shape[1], shape[2]
		a, b, product := integers(rng, rows, terms), integers(rng, terms, cols), la.NewMatrix(rows, cols)
		product.Mul(a, b)
		for variant := range 8 {
			m, want, multiply := integers(rng, rows, block.Line+cols), la.NewMatrix(rows, block.Line+cols), block.Add
			want.Copy(m)
			for i := range rows {
				if variant&4 != 0 {
					multiply = block.Set
					clear(want.Row(i)[block.Line:])
				}
				la.AddScaled(want.Row(i)[block.Line:], 1, product.Row(i))
			}
			left, right := embed(rng, a, variant&1 != 0), embed(rng, b, variant&2 != 0)
			multiply(nil, block.Of(m).Cols(block.Line, m.Cols()), left, right)
			for i := range rows {
				require.Equal(t, want.Row(i), m.Row(i), "shape %v, variant %d", shape, variant)
			}
		}
	}
}
