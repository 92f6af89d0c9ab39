package asm_test

import (
	"fmt"
	"slices"
	"testing"
	"unsafe"

	"github.com/matro-go/matro/asm"
	"github.com/stretchr/testify/require"
)

// sharedOrders reach the straight-line code, each remainder of a block, and several strips.
var sharedOrders = []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 17, 32, 33, 70, 131}

// whole fills x with small whole numbers, whose products are exact in any order.
func (t *trial) whole(x []float64) []float64 {
	for i := range x {
		x[i] = float64(t.rng.IntN(15) - 7)
	}
	return x
}

func (t *trial) wholeMatrix(rows, cols int) *asm.Matrix {
	m := t.zeros(rows, cols)
	for i := range rows {
		t.whole(rowOf(m, i))
	}
	return m
}

func (t *trial) equalValues(want, got []float64, what ...any) {
	t.Helper()
	if !slices.Equal(want, got) {
		require.FailNow(t, "sharing memory changed the result", "%v", what)
	}
}

func TestStaggeredVectors(t *testing.T) {
	eachPath(t, func(t *trial) {
		for _, n := range append(sharedOrders, 600) {
			for _, gap := range []int{-n, 1 - n, -9, -1, 0, 1, 9, n - 1, n} {
				for _, kernel := range []func([]float64, float64, []float64){t.AddScaled, t.Scale} {
					got := t.whole(t.blank(3*n + 18))
					want, at := slices.Clone(got), n+9
					kernel(want[at+gap:][:n], 3, got[at:][:n])
					kernel(got[at+gap:][:n], 3, got[at:][:n])
					t.equalValues(want, got, n, gap)
				}
			}
			t.intact()
		}
	})
}

func TestReductionsIntoTheirOperands(t *testing.T) {
	shapes := [][2]int{{520, 520}, {3, 600}, {600, 3}, {731, 731}}
	for _, n := range sharedOrders {
		shapes = append(shapes, [2]int{n, n})
	}
	eachPath(t, func(t *trial) {
		for _, shape := range shapes {
			m := t.wholeMatrix(shape[0], shape[1])
			for i, kernel := range []func(*asm.Matrix, []float64, []float64){t.MulVec, t.MulTransVec, t.ColDistances} {
				out, in := m.Cols, m.Rows
				if i == 0 {
					out, in = in, out
				}
				want := make([]float64, out)
				for _, gap := range []int{1 - out, -1, 0, 1, in - 1} {
					memory := t.whole(t.blank(2*out + in))
					dst, x := memory[out+gap:][:out], memory[out:][:in]
					kernel(m, want, x)
					kernel(m, dst, x)
					t.equalValues(want, dst, i, shape, gap)
				}
				x, last := t.whole(t.blank(in)), len(m.Data)-out
				kernel(m, want, x)
				for _, at := range []int{0, 1, m.Rows / 2 * m.Stride, m.Rows/2*m.Stride + 1, last} {
					c := snapshot(m)
					dst := c.Data[min(at, last):][:out]
					kernel(c, dst, x)
					t.equalValues(want, dst, i, shape, "in the matrix at", at)
				}
			}
			t.intact()
		}
	})
}

func TestUpdatesFromRows(t *testing.T) {
	eachPath(t, func(t *trial) {
		for _, n := range sharedOrders {
			rows := []int{-1, 0, n / 2, n - 1} // −1 is a vector of its own
			for _, i := range rows {
				for _, j := range rows {
					m, x := t.wholeMatrix(n, n), t.whole(t.blank(n))
					own := t.whole(t.blank(n))
					in := func(m *asm.Matrix, i int) []float64 {
						if i < 0 {
							return own
						}
						return rowOf(m, i)
					}
					want, fused, wantSums, sums := snapshot(m), snapshot(m), t.blank(n), t.blank(n)
					t.AddOuterMulTransVec(want, wantSums, 2, in(m, i), in(m, j), x)
					t.AddOuter(m, 2, in(m, i), in(m, j))
					t.AddOuterMulTransVec(fused, sums, 2, in(fused, i), in(fused, j), x)
					t.equalValues(want.Data, m.Data, n, i, j)
					t.equalValues(want.Data, fused.Data, n, i, j)
					t.equalValues(wantSums, sums, n, i, j)
				}
			}
			for into := range 4 {
				m, u, v, x := t.wholeMatrix(n, n), t.whole(t.blank(n)), t.whole(t.blank(n)), t.whole(t.blank(n))
				want, dst := t.blank(n), [][]float64{u, v, x, rowOf(m, 0)}[into]
				t.AddOuterMulTransVec(snapshot(m), want, 2, u, v, x)
				t.AddOuterMulTransVec(m, dst, 2, u, v, x)
				t.equalValues(want, dst, n, into)
			}
			t.intact()
		}
	})
}

// Up to some width the pass lets dst lie anywhere, and beyond it there are two passes.
func TestFusedPassIntoItsOperands(t *testing.T) {
	eachPath(t, func(t *trial) {
		for cols := 1; cols < 70; cols++ {
			for _, rows := range []int{cols, 9} {
				for c := range 12 {
					m, size := t.wholeMatrix(rows, cols), max(rows, cols)+2
					v := [][]float64{t.whole(t.blank(size)), t.whole(t.blank(size)), t.whole(t.blank(size)), m.Data}
					updated, want, dst := snapshot(m), t.blank(cols), v[c%4][min(c/4, len(v[c%4])-cols):][:cols]
					t.AddOuterMulTransVec(updated, want, 2, v[0][1:][:rows], v[1][1:][:cols], v[2][1:][:rows])
					t.AddOuterMulTransVec(m, dst, 2, v[0][1:][:rows], v[1][1:][:cols], v[2][1:][:rows])
					t.equalValues(want, dst, rows, cols, c)
					if c%4 < 3 {
						t.equalValues(updated.Data, m.Data, rows, cols, c)
					}
				}
				t.intact()
			}
		}
	})
}

func TestProductsInPlace(t *testing.T) {
	eachPath(t, func(t *trial) {
		for _, n := range sharedOrders {
			for _, other := range []int{n, 3, 37} {
				square, tall, wide := t.wholeMatrix(n, n), t.wholeMatrix(other, n), t.wholeMatrix(n, other)
				check := func(name string, m *asm.Matrix, product func(dst, m *asm.Matrix)) {
					want, got := snapshot(m), snapshot(m)
					product(want, m)
					twice := *got // another description of the same memory
					product(got, &twice)
					t.equalValues(want.Data, got.Data, name, n, other)
				}
				check("m = m b", tall, func(dst, m *asm.Matrix) { t.Mul(dst, m, square) })
				check("m = a m", wide, func(dst, m *asm.Matrix) { t.Mul(dst, square, m) })
				check("m = aᵀm", wide, func(dst, m *asm.Matrix) { t.MulTrans(dst, square, m) })
				if other == n {
					check("m = mᵀb", wide, func(dst, m *asm.Matrix) { t.MulTrans(dst, m, square) })
				}
			}
			t.intact()
		}
	})
}

func TestTransposeInPlace(t *testing.T) {
	eachPath(t, func(t *trial) {
		check := func(n int) {
			m := t.matrix(n, n)
			old := snapshot(m)
			t.Transpose(m, m)
			t.Copy(m, m)
			t.equalEntries(m, func(i, j int) float64 { return entry(old, j, i) })
			t.intact(m)
		}
		eachTiny(check)
		for n := range 42 {
			check(n)
		}
		for _, n := range []int{256, 257, 258, 259, 300, 520} {
			check(n)
		}
	})
}

func TestSharingDoesNotAllocate(t *testing.T) {
	eachPath(t, func(t *trial) {
		for _, n := range []int{3, 70} {
			m, a, x := t.zeros(n, n), t.zeros(n, n), make([]float64, n+1)
			require.Zero(t, testing.AllocsPerRun(3, func() {
				t.AddScaled(x[1:], 2, x[:n])
				t.ClampedStep(x[1:], x[:n], 2, x[:n], x[:n], x[:n])
				t.MulVec(m, x[1:], x[:n])
				t.AddOuterMulTransVec(m, x[:n], 2, rowOf(m, 0), rowOf(m, 1), x[:n])
				t.Mul(m, a, m)
				t.MulTrans(m, m, a)
			}))
		}
	})
}

// The halves of one array interleave, but share nothing.
func TestInterleavedOperands(t *testing.T) {
	eachPath(t, func(t *trial) {
		for _, n := range sharedOrders {
			half := roundUp(n)
			w := t.wholeMatrix(n+1, 2*half)
			left := &asm.Matrix{Rows: n, Cols: n, Stride: w.Stride, Data: w.Data}
			right := &asm.Matrix{Rows: n, Cols: n, Stride: w.Stride, Data: w.Data[half:]}
			a := snapshot(right)
			for i, run := range []func(m, a *asm.Matrix){
				t.Copy, t.Transpose,
				func(m, a *asm.Matrix) { t.Mul(m, a, a) },
				func(m, a *asm.Matrix) { t.AddOuterMulTransVec(m, t.blank(n), 2, rowOf(a, 0), rowOf(a, 0), rowOf(a, 0)) },
			} {
				want := snapshot(left)
				run(want, a)
				run(left, right)
				t.equalEntries(left, func(i, j int) float64 { return entry(want, i, j) })
				t.equalValues(rowOf(a, 0), rowOf(right, 0), n, i)
			}
		}
	})
}

func TestOtherOverlapsPanic(t *testing.T) {
	const both, partial, source, astride = "shares memory with both factors", "overlaps a factor", "overlaps the source", "within one row"
	eachPath(t, func(t *trial) {
		for _, n := range append(sharedOrders[1:], 731) {
			w, a, x := t.wholeMatrix(roundUp(n)+3, n), t.wholeMatrix(n, n), t.vector(n)
			from := func(row, rows int) *asm.Matrix {
				return &asm.Matrix{Rows: rows, Cols: n, Stride: w.Stride, Data: w.Data[row*w.Stride:][:rows*w.Stride]}
			}
			m, f := from(0, n), from(1, roundUp(n)+2)
			lower, old := from(1, n), slices.Clone(w.Data)
			work, grid := make([][8]float64, 3+n*(n+3)/2), new([8]float64)
			for i, c := range []struct {
				rule   string
				misuse func()
			}{
				{both, func() { t.Mul(m, m, m) }},
				{both, func() { t.MulTrans(m, m, m) }},
				{partial, func() { t.Mul(m, lower, a) }},
				{partial, func() { t.MulTrans(lower, a, m) }},
				{source, func() { t.Copy(m, lower) }},
				{source, func() { t.Transpose(lower, m) }},
				{astride, func() { t.AddOuter(m, 1, w.Data[1:][:n], x) }},
				{astride, func() { t.AddOuter(m, 1, x, w.Data[1:][:n]) }},
				{"x shares memory", func() { t.AddOuterMulTransVec(m, t.blank(n), 1, x, x, rowOf(m, 1)) }},
				{astride, func() { t.AddOuterMulTransVec(m, t.blank(n), 1, w.Data[1:][:n], x, x) }},
				{astride, func() { t.AddOuterMulTransVec(m, t.blank(n), 1, x, w.Data[1:][:n], x) }},
				{"the factor shares", func() { t.LDL(f, m, 0) }},
				{"the destination shares", func() { t.UpperFromLDL(m, f) }},
				{"the vector shares", func() { t.SolveLDL(f, f.Data[:roundUp(n)]) }},
				{"the workspace shares", func() { t.SolveShifted(work, a, x, &work[2], 0, 1, 1) }},
				{"the workspace shares", func() { t.SolveShifted(work, a, unsafe.Slice(&work[0][0], n), grid, 0, 1, 1) }},
				{"the workspace shares", func() {
					inside := &asm.Matrix{Rows: n, Cols: n, Stride: a.Stride, Data: unsafe.Slice(&work[0][0], len(a.Data))}
					t.SolveShifted(work, inside, x, grid, 0, 1, 1)
				}},
				{"the rotations share", func() { t.Rotate(m, 0, unsafe.Slice((*[2]float64)(m.Data), 1)) }},
			} {
				require.Contains(t, panicOf(c.misuse), c.rule, "n=%d, case %d", n, i)
			}
			t.equalValues(old, w.Data, n)
		}
	})
}

func panicOf(run func()) (message string) {
	defer func() { message = fmt.Sprint(recover()) }()
	run()
	return ""
}
