package asm_test

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/asm"
	"github.com/stretchr/testify/require"
)

// largeShapes are cut into tiles by rows, by columns and by both, with remainders.
func largeShapes() [][2]int {
	if testing.Short() {
		return [][2]int{{131, 4107}}
	}
	return [][2]int{{131, 4107}, {66001, 3}, {2, 270001}, {750, 741}}
}

func TestLongVectors(t *testing.T) {
	eachPath(t, func(t *trial) {
		for _, n := range []int{1025, 1 << 18, 1<<18 + 3} {
			x, y, dst := t.vector(n), t.vector(n), t.blank(n)
			t.isSum(t.Dot(x, y), n, func(i int) float64 { return x[i] * y[i] }, n)
			t.Scale(dst, -0.3, x)
			t.AddScaled(dst, 0.7, y)
			for i, got := range dst {
				t.isPair(got, -0.3*x[i], 0.7*y[i], n)
			}
			t.intact()
		}
	})
}

func TestLargePasses(t *testing.T) {
	eachPath(t, func(t *trial) {
		for _, shape := range largeShapes() {
			rows, cols := shape[0], shape[1]
			m, u, x, v := t.matrix(rows, cols), t.vector(rows), t.vector(rows), t.vector(cols)
			byRow, byCol := t.blank(rows), t.blank(cols)
			t.MulVec(m, byRow, v)
			for i, got := range byRow {
				t.isSum(got, cols, func(j int) float64 { return entry(m, i, j) * v[j] }, rows, cols)
			}
			t.MulTransVec(m, byCol, x)
			t.isTransProduct(byCol, m, x)
			t.ColDistances(m, byCol, x)
			for j, got := range byCol {
				t.isSum(got, rows, func(i int) float64 { d := entry(m, i, j) - x[i]; return d * d }, rows, cols)
			}

			turned, old := t.matrix(cols, rows), t.matrix(rows, cols)
			t.Transpose(turned, m)
			t.Copy(old, m)
			t.equalEntries(turned, func(i, j int) float64 { return entry(m, j, i) })
			t.equalEntries(old, func(i, j int) float64 { return entry(m, i, j) })
			t.AddOuter(m, -0.3, u, v)
			t.isUpdate(m, old, -0.3, u, v)
			before := snapshot(old)
			t.AddOuterMulTransVec(old, byCol, -0.3, u, v, x)
			t.isUpdate(old, before, -0.3, u, v)
			t.isTransProduct(byCol, old, x)
			t.intact(turned, old)
		}
	})
}

func (t *trial) equalEntries(m *asm.Matrix, want func(i, j int) float64) {
	t.Helper()
	for i := range m.Rows {
		for j, got := range rowOf(m, i) {
			if got != want(i, j) {
				require.FailNow(t, "wrong entry", "%d×%d: (%d, %d) is %v, want %v", m.Rows, m.Cols, i, j, got, want(i, j))
			}
		}
	}
}

func TestLargeProducts(t *testing.T) {
	eachPath(t, func(t *trial) {
		for _, shape := range [][3]int{{259, 3, 389}, {130, 0, 200}, {131, 130, 5}, {5, 259, 197}} {
			t.checkProducts(shape[0], shape[1], shape[2])
		}
	})
}

func TestLargeLDL(t *testing.T) {
	const n, small = 731, 256
	eachPath(t, func(t *trial) {
		a, f := t.dominant(n), t.zeros(roundUp(n)+2, n)
		for _, bad := range []int{0, 5, 299} {
			a.Data[bad*a.Stride+bad] -= 5
			require.Equal(t, bad, t.LDL(f, a, 0.5))
			a.Data[bad*a.Stride+bad] += 5
		}
		require.Equal(t, n, t.LDL(f, a, 0.5))

		// The leading block has the bits that one call gives it.
		lead := t.zeros(small+2, small)
		t.LDL(lead, &asm.Matrix{Rows: small, Cols: small, Stride: a.Stride, Data: a.Data}, 0.5)
		lead.Rows = small
		t.equalEntries(lead, func(i, j int) float64 { return entry(f, i, j) })

		x, b := t.zeros(1, n).Data, t.vector(n)
		copy(x, b)
		t.SolveLDL(f, x)
		got := make([]float64, n)
		for i := range got {
			got[i] = 0.5 * x[i]
			for j := range n {
				got[i] += entry(a, min(i, j), max(i, j)) * x[j]
			}
		}
		t.agree(b, got, n)

		gg, gag, trace, squares := t.Moments(a, b)
		wantGG, wantGAG, wantTrace, wantSquares := twin.Moments(a, b)
		t.agree([]float64{wantGG, wantGAG, wantTrace, wantSquares}, []float64{gg, gag, trace, squares}, n)
		t.intact()
	})
}

// The first steps are too large for one call, and the later ones are not.
func TestLargeReflect(t *testing.T) {
	const n = 515
	eachPath(t, func(t *trial) {
		w := t.reflectable(n)
		want := snapshot(w)
		for step := range 14 {
			t.agree([]float64{twin.Reflect(want, step, 0)}, []float64{t.Reflect(w, step, 0)}, n)
		}
		for i := 14; i < n; i++ {
			t.agree(rowOf(want, i)[14:], rowOf(w, i)[14:], n)
		}
		t.intact()
	})
}

func TestLargeRotate(t *testing.T) {
	eachPath(t, func(t *trial) {
		m, rotations := t.zeros(300, 267), make([][2]float64, 297)
		for i := range m.Rows {
			t.randomize(rowOf(m, i))
		}
		for i := range rotations {
			rotations[i][1], rotations[i][0] = math.Sincos(7 * t.rng.Float64())
		}
		want := slices.Clone(m.Data)
		twin.Rotate(&asm.Matrix{Rows: m.Rows, Cols: m.Cols, Stride: m.Stride, Data: want}, 2, rotations)
		t.Rotate(m, 2, rotations)
		t.agree(want, m.Data, 10)
		t.intact()
	})
}
