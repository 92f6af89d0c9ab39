package memory_test

import (
	"testing"
	"unsafe"

	"github.com/matro-go/matro/solver/internal/memory"
	"github.com/stretchr/testify/require"
)

// take returns vectors and matrix rows of many sizes.
func take(a *memory.Arena) (pieces [][]float64) {
	for n := range 40 {
		var u, v []float64
		a.Carve(n, &u, &v)
		pieces = append(pieces, u, v, a.Vector(7*n))
		for m, i := a.Matrix(n%5, n), 0; i < m.Rows(); i++ {
			pieces = append(pieces, m.Row(i))
		}
	}
	return pieces
}

func TestPiecesAreZeroApartAndCannotGrowIntoEachOther(t *testing.T) {
	for _, a := range []*memory.Arena{nil, {}} {
		for _, piece := range take(a) {
			require.Equal(t, len(piece), cap(piece))
			for i, v := range piece {
				require.Zero(t, v)
				piece[i] = 1
			}
			if len(piece) >= 16 {
				require.Zero(t, uintptr(unsafe.Pointer(&piece[0]))%64)
			}
		}
		for n := 1; n < 50; n++ {
			indices, flags := a.Indices(n), a.Flags(n)
			require.Equal(t, make([]int, n), indices[:cap(indices)])
			require.Equal(t, make([]bool, n), flags[:cap(flags)])
			for i := range n {
				indices[i], flags[i] = 1, true
			}
		}
	}
}

func TestSmallPiecesShareAllocations(t *testing.T) {
	require.LessOrEqual(t, testing.AllocsPerRun(10, func() {
		var a memory.Arena
		for range 6 {
			a.Matrix(3, 3)
			a.Vector(3)
			a.Indices(3)
			a.Flags(3)
		}
	}), 4.0)
}
