package asm_test

import (
	"runtime/debug"
	"syscall"
	"testing"
	"unsafe"

	"github.com/matro-go/matro/asm"
	"github.com/stretchr/testify/require"
)

// forbidden returns values that take no memory, and fault on any access.
func forbidden(t *testing.T, size int) []float64 {
	mem, err := syscall.Mmap(-1, 0, 8*size, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, syscall.Munmap(mem)) })
	return unsafe.Slice((*float64)(unsafe.Pointer(&mem[0])), size)
}

// stackAtFault returns the calls that were under way when run faulted.
func stackAtFault(run func()) (stack string) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil {
			stack = string(debug.Stack())
		}
	}()
	run()
	return ""
}

// The stack at a kernel's first access shows whether it takes its operands whole.
func TestLargeOperandsAreCut(t *testing.T) {
	const n, long = 1024, 1 << 20
	eachPath(t, func(t *trial) {
		if t.Kernels == twin {
			t.Skip("Go code can be preempted anywhere")
		}
		matrix := func(rows, cols int) *asm.Matrix {
			return &asm.Matrix{Rows: rows, Cols: cols, Stride: roundUp(cols), Data: forbidden(t.T, rows*roundUp(cols))}
		}
		for _, c := range calls {
			m, v := []*asm.Matrix{matrix(n, n), matrix(n, n), matrix(n, n)}, make([][]float64, c.vectors)
			for i := range v {
				if v[i] = forbidden(t.T, long); c.matrices > 0 {
					v[i] = v[i][:n]
				}
			}
			require.Contains(t, stackAtFault(func() { c.run(t.Kernels, m, v) }), "InPieces", c.name)
		}
		for _, shape := range [][3]int{{n, 8, 8}, {8, n, 8}, {8, 8, n}} {
			m, a, b := matrix(shape[0], shape[2]), matrix(shape[0], shape[1]), matrix(shape[1], shape[2])
			require.Contains(t, stackAtFault(func() { t.Mul(m, a, b) }), "InPieces", shape)
		}
		if t.String() == "neon" {
			return // its factorizations are Go
		}
		require.Contains(t, stackAtFault(func() { t.LDL(matrix(n+2, n), matrix(n, n), 0) }), "InPieces")
		require.Contains(t, stackAtFault(func() { t.Rotate(matrix(2, n), 0, make([][2]float64, 1)) }), "InPieces")
		require.Contains(t, stackAtFault(func() { t.Rotate(matrix(n, 2), 0, make([][2]float64, n-1)) }), "InPieces")
		// These go a row at a time.
		for whole, run := range map[string]func(){
			"upperFromLDLSIMD": func() { t.UpperFromLDL(matrix(n, n), matrix(n+2, n)) },
			"solveLDLSIMD":     func() { t.SolveLDL(matrix(n+2, n), onHeap(n)) },
			"momentsSIMD":      func() { t.Moments(matrix(n, n), onHeap(n)) },
			"reflectSIMD":      func() { t.Reflect(matrix(n+2, 2*n), 0, 0) },
		} {
			stack := stackAtFault(run)
			require.NotEmpty(t, stack)
			require.NotContains(t, stack, whole)
		}
	})
}
