package trs

import (
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/stretchr/testify/require"
)

// Under an ill-conditioned metric the normals are all but parallel. One projection
// would leave them orthogonal only to ε/angle or worse, and steps would leave the face.
func TestFaceKeepsNearlyParallelNormalsOrthonormal(t *testing.T) {
	const epsilon = 0x1p-52
	rng := rand.New(rand.NewPCG(30, 2))
	for _, n := range []int{2, 5, 20} {
		for _, angle := range []float64{1e-2, 1e-5, 1e-8} {
			f, normal := newFace(n), make([]float64, n)
			f.clear()
			for range n {
				for i := range normal {
					normal[i] = 1 + angle*rng.NormFloat64()
				}
				f.hold(normal)
			}
			// A projection, a scaling and the product below each round by up to n·ε.
			rounding := 3 * float64(n) * epsilon
			for i := range n {
				row := f.normals.Row(i)
				require.InDelta(t, 1, la.Dot(row, row), rounding, "n %d, angle %g", n, angle)
				for j := range i {
					require.InDelta(t, 0, la.Dot(row, f.normals.Row(j)), rounding, "n %d, angle %g", n, angle)
				}
			}
		}
	}
}
