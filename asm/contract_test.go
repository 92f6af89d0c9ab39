package asm_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/asm"
	"github.com/stretchr/testify/require"
)

// A call is a kernel on n×n matrices m and vectors v of length n.
type call struct {
	name              string
	matrices, vectors int
	run               func(k asm.Kernels, m []*asm.Matrix, v [][]float64)
}

var calls = []call{
	{"Dot", 0, 2, func(k asm.Kernels, _ []*asm.Matrix, v [][]float64) { v[0][0] = 0x1p-20 * k.Dot(v[0], v[1]) }},
	{"AddScaled", 0, 2, func(k asm.Kernels, _ []*asm.Matrix, v [][]float64) { k.AddScaled(v[0], 0.3, v[1]) }},
	{"Scale", 0, 2, func(k asm.Kernels, _ []*asm.Matrix, v [][]float64) { k.Scale(v[0], 0.3, v[1]) }},
	{"ClampedStep", 0, 5, func(k asm.Kernels, _ []*asm.Matrix, v [][]float64) {
		k.ClampedStep(v[0], v[1], 0.3, v[2], v[3], v[4])
	}},
	{"FiniteStep", 0, 3, func(k asm.Kernels, _ []*asm.Matrix, v [][]float64) { k.FiniteStep(v[0], v[1], 0.3, v[2]) }},
	{"MulVec", 1, 2, func(k asm.Kernels, m []*asm.Matrix, v [][]float64) { k.MulVec(m[0], v[0], v[1]) }},
	{"MulTransVec", 1, 2, func(k asm.Kernels, m []*asm.Matrix, v [][]float64) { k.MulTransVec(m[0], v[0], v[1]) }},
	{"ColDistances", 1, 2, func(k asm.Kernels, m []*asm.Matrix, v [][]float64) { k.ColDistances(m[0], v[0], v[1]) }},
	{"AddOuter", 1, 2, func(k asm.Kernels, m []*asm.Matrix, v [][]float64) { k.AddOuter(m[0], 0.3, v[0], v[1]) }},
	{"AddOuterMulTransVec", 1, 4, func(k asm.Kernels, m []*asm.Matrix, v [][]float64) {
		k.AddOuterMulTransVec(m[0], v[0], 0.3, v[1], v[2], v[3])
	}},
	{"Mul", 3, 0, func(k asm.Kernels, m []*asm.Matrix, _ [][]float64) { k.Mul(m[0], m[1], m[2]) }},
	{"MulTrans", 3, 0, func(k asm.Kernels, m []*asm.Matrix, _ [][]float64) { k.MulTrans(m[0], m[1], m[2]) }},
	{"Copy", 2, 0, func(k asm.Kernels, m []*asm.Matrix, _ [][]float64) { k.Copy(m[0], m[1]) }},
	{"Transpose", 2, 0, func(k asm.Kernels, m []*asm.Matrix, _ [][]float64) { k.Transpose(m[0], m[1]) }},
}

// operands returns the same values every time, in memory that alloc provides.
func (c call) operands(n int, alloc func(size int) []float64) (m []*asm.Matrix, v [][]float64) {
	next := 0.0
	fill := func(x []float64) []float64 {
		for i := range x {
			next = math.Mod(next+math.Phi, 1)
			x[i] = next
		}
		return x
	}
	for range c.matrices {
		m = append(m, &asm.Matrix{Rows: n, Cols: n, Stride: roundUp(n), Data: fill(alloc(n * roundUp(n)))})
	}
	for range c.vectors {
		v = append(v, fill(alloc(n)))
	}
	return m, v
}

// result runs the call, and returns all that it may have written.
func (c call) result(k asm.Kernels, n int, alloc func(size int) []float64) (all []float64) {
	m, v := c.operands(n, alloc)
	c.run(k, m, v)
	if len(m) > 0 {
		all = append(all, m[0].Data...)
	}
	if len(v) > 0 {
		all = append(all, v[0]...)
	}
	return all
}

func onHeap(size int) []float64 { return make([]float64, size) }

func eachCall(t *testing.T, sizes []int, test func(t *trial, c call, n int)) {
	eachPath(t, func(t *trial) {
		for _, c := range calls {
			for _, n := range sizes {
				test(t, c, n)
			}
		}
	})
}

func TestPaths(t *testing.T) {
	paths := asm.Paths()
	require.Equal(t, asm.Kernels{}, paths[0])
	require.Equal(t, asm.Path(), paths[len(paths)-1])
	require.Contains(t, []string{"[go]", "[go avx2]", "[go avx2 avx512]", "[go neon]"}, fmt.Sprint(paths))
	t.Log("paths:", paths)
}

func TestShapeMistakesPanic(t *testing.T) {
	spoilers := map[string]func(*asm.Matrix){
		"a row short":        func(m *asm.Matrix) { m.Rows-- },
		"a column short":     func(m *asm.Matrix) { m.Cols-- },
		"a value short":      func(m *asm.Matrix) { m.Data = m.Data[:len(m.Data)-1] },
		"no values":          func(m *asm.Matrix) { m.Data = nil },
		"stride of zero":     func(m *asm.Matrix) { m.Stride = 0 },
		"unpadded stride":    func(m *asm.Matrix) { m.Stride-- },
		"negative stride":    func(m *asm.Matrix) { m.Stride = -m.Stride },
		"overflowing stride": func(m *asm.Matrix) { m.Stride = math.MaxInt/2 + 1 },
		"negative shape":     func(m *asm.Matrix) { m.Rows, m.Cols = -m.Rows, -m.Cols },
	}
	eachCall(t, []int{2, 3, 4, 20}, func(t *trial, c call, n int) {
		for i := range c.vectors {
			for _, length := range []int{n - 1, n + 1} {
				m, v := c.operands(n, onHeap)
				v[i] = make([]float64, length)
				require.Panics(t, func() { c.run(t.Kernels, m, v) }, "%s: n=%d, vector %d of length %d", c.name, n, i, length)
			}
		}
		for i := range c.matrices {
			for fault, spoil := range spoilers {
				m, v := c.operands(n, onHeap)
				spoil(m[i])
				require.Panics(t, func() { c.run(t.Kernels, m, v) }, "%s: n=%d, matrix %d: %s", c.name, n, i, fault)
			}
		}
	})
}

func TestPanicsNameTheShapes(t *testing.T) {
	k, m := asm.Path(), &asm.Matrix{Rows: 2, Cols: 3, Stride: 8, Data: onHeap(16)}
	require.PanicsWithValue(t, "asm: Dot: lengths 1 and 2 differ", func() { k.Dot(onHeap(1), onHeap(2)) })
	require.PanicsWithValue(t, "asm: ClampedStep: lengths [1 1 1 2 1] differ",
		func() { k.ClampedStep(onHeap(1), onHeap(1), 0, onHeap(1), onHeap(2), onHeap(1)) })
	require.PanicsWithValue(t, "asm: MulVec: a 2×3 matrix does not fit vectors of lengths [2 4]",
		func() { k.MulVec(m, onHeap(2), onHeap(4)) })
	require.PanicsWithValue(t, "asm: MulTrans: a 2×3 matrix does not fit a 2×3 matrix and an invalid 2×3 matrix (stride 3, 0 values)",
		func() { k.MulTrans(m, m, &asm.Matrix{Rows: 2, Cols: 3, Stride: 3}) })
}

func TestProductsDoNotAllocate(t *testing.T) {
	eachCall(t, []int{3, 20, 200}, func(t *trial, c call, n int) {
		m, v := c.operands(n, onHeap)
		require.Zero(t, testing.AllocsPerRun(3, func() { c.run(t.Kernels, m, v) }), c.name)
	})
}

func TestAlignmentChangesNoBit(t *testing.T) {
	eachCall(t, []int{3, 7, 21, 75}, func(t *trial, c call, n int) {
		require.True(t, slices.Equal(c.result(t.Kernels, n, onHeap), c.result(t.Kernels, n, t.blank)), "%s: n=%d", c.name, n)
	})
}

// BenchmarkProducts times every product on every path. Whole lines come aligned from the heap.
func BenchmarkProducts(b *testing.B) {
	for _, c := range calls {
		for _, n := range []int{8, 45, 136} {
			for _, k := range asm.Paths() {
				b.Run(fmt.Sprintf("%s/n=%d/path=%s", c.name, n, k), func(b *testing.B) {
					m, v := c.operands(n, func(size int) []float64 { return onHeap(roundUp(size))[:size] })
					b.ReportAllocs()
					for b.Loop() {
						c.run(k, m, v)
					}
				})
			}
		}
	}
}
