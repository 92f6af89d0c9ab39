package block

import (
	"testing"
	"unsafe"

	"github.com/matro-go/matro/la"
	"github.com/stretchr/testify/require"
)

func TestAClearedMatrixIsANewOne(t *testing.T) {
	require.Equal(t, unsafe.Sizeof(la.Matrix{}), unsafe.Sizeof(layout{}))
	for _, shape := range [][2]int{{1, 1}, {3, 8}, {70, 93}} {
		m, polls := Uncleared(shape[0], shape[1]), 0
		data := Of(m).m.Data
		for i := range data {
			data[i] = 7
		}
		Clear(func() { polls++ }, m)
		require.Equal(t, la.NewMatrix(shape[0], shape[1]), m)
		require.Equal(t, shape[0], polls)
		require.Zero(t, uintptr(unsafe.Pointer(&data[0]))%64)
	}
}
