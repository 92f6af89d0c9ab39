package asm

import (
	"math"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
)

// requireCover checks that the tiles cover the matrix once, start on lines, and
// each hold at most limit values, padding included.
func requireCover(t *testing.T, tiles tiling, rows, cols, limit int) {
	t.Helper()
	top, left := 0, 0
	for tiles.next() {
		if tiles.top != top || tiles.left != left || left%line != 0 || tiles.rows*paddedOrder(tiles.cols) > limit {
			require.FailNow(t, "bad tile", "%d×%d: %+v", rows, cols, tiles.tile)
		}
		if left += tiles.cols; left == cols {
			top, left = top+tiles.rows, 0
		}
	}
	if cols > 0 {
		require.Equal(t, [2]int{rows, 0}, [2]int{top, left}, "%d×%d", rows, cols)
	}
}

func TestTilesBoundTheWork(t *testing.T) {
	const values, multiplyAdds = 1 << 19, 1 << 22
	sides := []int{0, 1, 7, 8, 129, 725, side - 1, side, side + 1, 11585, 100_003}
	for _, rows := range sides {
		for _, cols := range sides {
			requireCover(t, passTiling(rows, cols), rows, cols, values)
		}
		requireCover(t, panelTiling(rows/2, rows), 1, rows-rows/2, max(values/(rows/2+1), line))
	}
	requireCover(t, passTiling(1<<27, 1), 1<<27, 1, values)
	requireCover(t, passTiling(1, 1<<27), 1, 1<<27, values)
	requireCover(t, vectorTiling(math.MaxInt32), 1, math.MaxInt32, values/2)
	require.LessOrEqual(t, squareSide*squareSide, values)
	require.LessOrEqual(t, mulRows*mulCols*depth, multiplyAdds)
	require.LessOrEqual(t, wholeLDL*wholeLDL*wholeLDL/6, multiplyAdds)
}

// One tile sums in the order of one call.
func TestAFewHundredIsOneTile(t *testing.T) {
	for _, shape := range [][2]int{{720, 720}, {300, 1201}, {1201, 300}} {
		tiles := passTiling(shape[0], shape[1])
		require.True(t, tiles.next())
		require.False(t, tiles.next())
	}
}

// movesStack recurses, and reports whether the stack ever grew inside preemptionPoint.
//
//go:noinline
func movesStack(depth int) bool {
	var local byte
	before := uintptr(unsafe.Pointer(&local))
	preemptionPoint()
	return before != uintptr(unsafe.Pointer(&local)) || depth > 0 && movesStack(depth-1)
}

// The check that grows a stack is the one at which the runtime preempts.
func TestPreemptionPointChecksTheStack(t *testing.T) {
	require.True(t, movesStack(1<<16))
}
