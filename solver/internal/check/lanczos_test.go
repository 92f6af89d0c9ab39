package check

import (
	"math"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// iterate takes the given steps on a diagonal Hessian, from the direction start.
func iterate(spectrum, start vec, steps int) krylov {
	k := newKrylov(len(spectrum))
	la.Scale(k.basis.Row(0), 1/la.Norm(start), start)
	for step := range steps {
		for j, value := range spectrum {
			k.basis.Set(step+1, j, value*k.basis.At(step, j))
		}
		k.extend()
	}
	return k
}

// One eigenvalue stands far out, which costs the three-term recurrence its orthogonality.
func TestExtendMakesTheHessianTridiagonalInAnOrthonormalBasis(t *testing.T) {
	const n, largest = mostPaired + 6, 1e3
	spectrum, start := make(vec, n), make(vec, n)
	for j := range n {
		spectrum[j], start[j] = float64(j-3), scattered(j)
	}
	spectrum[n-1] = largest
	k := iterate(spectrum, start, mostLanczos)
	require.Equal(t, mostLanczos, k.count)
	for a := range k.count {
		for b := range a + 1 {
			var got, want, overlap float64
			for j, value := range spectrum {
				got += k.basis.At(a, j) * value * k.basis.At(b, j)
			}
			switch a - b {
			case 0:
				want, overlap = k.diagonal[a], 1
			case 1:
				want = k.beside[b]
			}
			assert.InDelta(t, overlap, la.Dot(k.basis.Row(a), k.basis.Row(b)), 1e-12, "directions %d and %d", a, b)
			assert.InDelta(t, want, got, 1e-12*largest, "directions %d and %d", a, b)
		}
	}
}

func TestExtendLeavesNothingOfAnInvariantSubspace(t *testing.T) {
	spectrum, start := make(vec, mostPaired+1), make(vec, mostPaired+1)
	spectrum[0], spectrum[1], start[0], start[1] = -1, 5, math.Sqrt2, math.Sqrt2
	k := iterate(spectrum, start, 2)
	assert.InDeltaSlice(t, vec{2, 2}, k.diagonal[:2], 1e-14)
	assert.InDeltaSlice(t, vec{3, 0}, k.beside[:2], 1e-14)
}
