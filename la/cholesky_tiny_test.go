package la

import (
	"math"
	"testing"

	"github.com/matro-go/matro/asm"
	"github.com/stretchr/testify/require"
)

// A destination with room for more columns has longer rows, and goes to the kernel.
func TestFactorIsTheSameWithAndWithoutTheKernel(t *testing.T) {
	eachPath(t, func(t *testing.T, k asm.Kernels) {
		rng := newRand()
		for n := range tinyFactor + 3 {
			root, snug, roomy := NewMatrix(n, n), NewMatrix(n, n), NewMatrix(n, 2*line)
			roomy.Resize(n, n)
			for i := range n {
				copy(root.Row(i), randomVector(rng, n))
				for j := range n {
					snug.Set(i, j, math.NaN())
					roomy.Set(i, j, math.NaN())
				}
			}
			c := choleskyOn(k, n)
			require.NoError(t, c.FactorizeShifted(gram(root), 1))
			c.Factor(snug)
			c.Factor(roomy)
			for i := range n {
				require.Equal(t, 2*line, roomy.stride)
				require.Equal(t, roomy.data[i*roomy.stride:][:line], snug.data[i*line:][:line], "n=%d, row %d", n, i)
				require.Zero(t, maxAbs(snug.data[i*line:][n:line]), "the padding")
			}
		}
	})
}
