package asm_test

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/asm"
	"github.com/stretchr/testify/require"
)

// twin is the path that the others are held to.
var twin asm.Kernels

// zeros returns a zero matrix between sentinels.
func (t *trial) zeros(rows, cols int) *asm.Matrix {
	m := &asm.Matrix{Rows: rows, Cols: cols, Stride: roundUp(cols), Data: t.blank(rows * roundUp(cols))}
	clear(m.Data)
	return m
}

// dominant returns a matrix with eigenvalues between 1 and 3, and sentinels below its diagonal.
func (t *trial) dominant(n int) *asm.Matrix {
	a := t.zeros(n, n)
	for i := range n {
		row := t.randomize(rowOf(a, i))
		twin.Scale(row, 1/float64(n), row)
		row[i] += 2
		for j := range i {
			row[j] = sentinel
		}
	}
	return a
}

// agree checks values of size near 1 from a computation of order n.
func (t *trial) agree(want, got []float64, n int) {
	for i, v := range want {
		if !(math.Abs(got[i]-v) <= 1e-14*float64(n)*max(1, math.Abs(v))) {
			require.FailNow(t, "differs from the twin", "n=%d, index %d: got %v, want %v", n, i, got[i], v)
		}
	}
}

func TestLDLAndSolve(t *testing.T) {
	eachPath(t, func(t *trial) {
		for n := range 42 {
			a, f, want := t.dominant(n), t.zeros(roundUp(n)+2, n), t.zeros(roundUp(n)+2, n)
			for bad := range n {
				a.Data[bad*a.Stride+bad] -= 5
				require.Equal(t, bad, t.LDL(f, a, 0.5))
				a.Data[bad*a.Stride+bad] += 5
			}
			require.Equal(t, n, t.LDL(f, a, 0.5))
			require.Equal(t, n, twin.LDL(want, a, 0.5))
			t.agree(want.Data, f.Data, n)

			x, wantX := t.zeros(1, n).Data, t.zeros(1, n).Data
			copy(wantX, t.randomize(x[:n]))
			t.SolveLDL(f, x)
			twin.SolveLDL(want, wantX)
			t.agree(wantX, x, n)
			t.intact()
		}
	})
}

// A root and a product are both rounded correctly, so every path gives the same bits.
func TestUpperFromLDL(t *testing.T) {
	eachPath(t, func(t *trial) {
		orders := []int{255, 256, 257}
		for n := range 100 {
			orders = append(orders, n)
		}
		for _, n := range orders {
			f, u := t.zeros(roundUp(n)+2, n), t.matrix(n, n)
			require.Equal(t, n, t.LDL(f, t.dominant(n), 0.5))
			before := snapshot(f)
			t.UpperFromLDL(u, f)
			for i, pivot := range rowOf(f, roundUp(n)) {
				want := make([]float64, n)
				want[i] = math.Sqrt(pivot)
				for j := i + 1; j < n; j++ {
					want[j] = want[i] * entry(f, i, j)
				}
				require.True(t, slices.Equal(want, rowOf(u, i)), "n=%d, row %d", n, i)
			}
			require.True(t, slices.Equal(before.Data, f.Data), "n=%d", n)
			t.intact(u)
		}
	})
}

func TestMoments(t *testing.T) {
	eachPath(t, func(t *trial) {
		for n := range 42 {
			a, g := t.dominant(n), t.vector(n)
			at := func(k int) float64 { return entry(a, min(k/n, k%n), max(k/n, k%n)) }
			gg, gag, trace, squares := t.Moments(a, g)
			t.isSum(gg, n, func(i int) float64 { return g[i] * g[i] }, n)
			t.isSum(gag, n*n, func(k int) float64 { return g[k/n] * at(k) * g[k%n] }, n)
			t.isSum(trace, n, func(i int) float64 { return entry(a, i, i) }, n)
			t.isSum(squares, n*n, func(k int) float64 { return at(k) * at(k) }, n)
		}
	})
}

func TestSolveShifted(t *testing.T) {
	// The shifts are −4, −3.5, 0, 1, …, and the first two leave no matrix definite.
	grid := &[8]float64{0, 0.25, 2, 2.5, 3, 3.5, 4, 4.5}
	eachPath(t, func(t *trial) {
		for n := 1; n < 28; n++ {
			a, g, lines := t.dominant(n), t.vector(n), 3+n*(n+3)/2
			work, want := make([][8]float64, lines+1), make([][8]float64, lines)
			twin.SolveShifted(want, a, g, grid, -4, 2, 0)
			definite, inside := t.SolveShifted(work[:lines], a, g, grid, -4, 2, (want[1][4]+want[1][5])/2)
			require.Equal(t, [2]uint8{0b11111100, 0b11100000}, [2]uint8{definite, inside})
			require.Equal(t, [8]float64{-4, -3.5, 0, 1, 2, 3, 4, 5}, work[0])
			require.Zero(t, work[lines])
			for i := range 3 + n {
				t.agree(want[i][2:], work[i][2:], n)
			}
			t.intact()
		}
	})
}

// reflectable returns the workspace of Reflect for a random symmetric matrix.
func (t *trial) reflectable(n int) *asm.Matrix {
	half := roundUp(n)
	w := t.zeros(n+2, 2*half)
	for i := range n {
		t.randomize(rowOf(w, i)[half:][:n])
		for j, v := range t.randomize(rowOf(w, i)[:i+1]) {
			rowOf(w, j)[i] = v
		}
	}
	return w
}

func TestReflect(t *testing.T) {
	eachPath(t, func(t *trial) {
		for n := 2; n < 42; n++ {
			w := t.reflectable(n)
			for step := range n - 1 {
				want := snapshot(w)
				require.Zero(t, t.Reflect(w, step, math.Inf(1)))
				require.Equal(t, want.Data[:n*w.Stride], w.Data[:n*w.Stride])
				t.agree([]float64{twin.Reflect(want, step, 0)}, []float64{t.Reflect(w, step, 0)}, n)
				for i := step + 1; i < n; i++ {
					t.agree(rowOf(want, i)[step+1:], rowOf(w, i)[step+1:], n)
				}
			}
			t.intact()
		}
	})
}

func TestRotate(t *testing.T) {
	eachPath(t, func(t *trial) {
		for cols := range 100 {
			m, rotations := t.zeros(7, cols), make([][2]float64, cols%6)
			for i := range m.Rows {
				t.randomize(rowOf(m, i))
			}
			for i := range rotations {
				rotations[i][1], rotations[i][0] = math.Sincos(7 * t.rng.Float64())
			}
			want := snapshot(m)
			t.Rotate(m, cols%2, rotations)
			twin.Rotate(want, cols%2, rotations)
			t.agree(want.Data, m.Data, 1)
			t.intact()
		}
	})
}

func TestFactorKernelsRefuseMisfits(t *testing.T) {
	eachPath(t, func(t *trial) {
		a, f, w, g := t.dominant(3), t.zeros(10, 3), t.zeros(5, 16), t.vector(3)
		short := func(m *asm.Matrix) *asm.Matrix {
			c := *m
			c.Data = c.Data[1:]
			return &c
		}
		work, grid := make([][8]float64, 12), new([8]float64)
		for i, misuse := range []func(){
			func() { t.LDL(a, a, 0) },
			func() { t.LDL(short(f), a, 0) },
			func() { t.LDL(f, short(a), 0) },
			func() { t.UpperFromLDL(t.zeros(4, 4), f) },
			func() { t.UpperFromLDL(short(a), f) },
			func() { t.UpperFromLDL(a, short(f)) },
			func() { t.SolveLDL(f, g) },
			func() { t.SolveLDL(short(f), t.vector(8)) },
			func() { t.Moments(a, g[:2]) },
			func() { t.Moments(short(a), g) },
			func() { t.SolveShifted(work[1:], a, g, grid, 0, 0, 0) },
			func() { t.SolveShifted(work, short(a), g, grid, 0, 0, 0) },
			func() { t.SolveShifted(work, a, g, nil, 0, 0, 0) },
			func() { t.Reflect(w, -1, 0) },
			func() { t.Reflect(w, 2, 0) },
			func() { t.Reflect(short(w), 0, 0) },
			func() { t.Reflect(f, 0, 0) },
			func() { t.Reflect(&asm.Matrix{}, 0, 0) },
			func() { t.Rotate(a, -1, nil) },
			func() { t.Rotate(a, math.MaxInt, make([][2]float64, 1)) },
			func() { t.Rotate(a, 1, make([][2]float64, 2)) },
			func() { t.Rotate(short(a), 0, nil) },
		} {
			require.Panics(t, misuse, "case %d", i)
		}
		t.intact()
	})
}
