package asm_test

import (
	"math"
	"testing"

	"github.com/matro-go/matro/asm"
	"github.com/stretchr/testify/require"
)

func eachPathAndShape(t *testing.T, test func(t *trial, rows, cols int)) {
	eachPath(t, func(t *trial) {
		eachShape(func(rows, cols int) {
			test(t, rows, cols)
			t.intact()
		})
	})
}

func TestMulVec(t *testing.T) {
	eachPathAndShape(t, func(t *trial, rows, cols int) {
		m, dst, x := t.matrix(rows, cols), t.blank(rows), t.vector(cols)
		t.MulVec(m, dst, x)
		for i, got := range dst {
			t.isSum(got, cols, func(j int) float64 { return entry(m, i, j) * x[j] }, rows, cols)
		}
	})
}

func (t *trial) isTransProduct(dst []float64, m *asm.Matrix, x []float64) {
	for j, got := range dst {
		t.isSum(got, m.Rows, func(i int) float64 { return entry(m, i, j) * x[i] }, m.Rows, m.Cols)
	}
}

func (t *trial) isUpdate(m, old *asm.Matrix, alpha float64, u, v []float64) {
	for i := range u {
		for j := range v {
			t.isPair(entry(m, i, j), entry(old, i, j), alpha*u[i]*v[j], m.Rows, m.Cols)
		}
	}
	t.intact(m)
}

func TestMulTransVec(t *testing.T) {
	eachPathAndShape(t, func(t *trial, rows, cols int) {
		m, dst, x := t.matrix(rows, cols), t.blank(cols), t.vector(rows)
		t.MulTransVec(m, dst, x)
		t.isTransProduct(dst, m, x)
	})
}

func TestAddOuter(t *testing.T) {
	eachPathAndShape(t, func(t *trial, rows, cols int) {
		m, u, v := t.matrix(rows, cols), t.vector(rows), t.vector(cols)
		old := snapshot(m)
		t.AddOuter(m, -0.3, u, v)
		t.isUpdate(m, old, -0.3, u, v)
	})
}

func TestAddOuterMulTransVec(t *testing.T) {
	eachPathAndShape(t, func(t *trial, rows, cols int) {
		m, dst, u, v, x := t.matrix(rows, cols), t.blank(cols), t.vector(rows), t.vector(cols), t.vector(rows)
		old := snapshot(m)
		t.AddOuterMulTransVec(m, dst, -0.3, u, v, x)
		t.isUpdate(m, old, -0.3, u, v)
		t.isTransProduct(dst, m, x)
	})
}

func TestColDistances(t *testing.T) {
	eachPathAndShape(t, func(t *trial, rows, cols int) {
		m, dst, x := t.matrix(rows, cols), t.blank(cols), t.vector(rows)
		t.ColDistances(m, dst, x)
		for j, got := range dst {
			t.isSum(got, rows, func(i int) float64 { d := entry(m, i, j) - x[i]; return d * d }, rows, cols)
		}
	})
}

func TestCopyAndTranspose(t *testing.T) {
	eachPathAndShape(t, func(t *trial, rows, cols int) {
		m, a, c := t.matrix(rows, cols), t.matrix(cols, rows), t.matrix(rows, cols)
		t.Transpose(m, a)
		t.Copy(c, m)
		for i := range rows {
			for j, got := range rowOf(m, i) {
				if got != entry(a, j, i) || got != entry(c, i, j) {
					require.FailNow(t, "wrong entry", "%d×%d: (%d, %d)", rows, cols, i, j)
				}
			}
		}
		t.intact(m, c)
	})
}

func (t *trial) checkProducts(rows, terms, cols int) {
	m, mt := t.matrix(rows, cols), t.matrix(rows, cols)
	a, at, b := t.matrix(rows, terms), t.matrix(terms, rows), t.matrix(terms, cols)
	t.Mul(m, a, b)
	t.MulTrans(mt, at, b)
	for i := range rows {
		for j := range cols {
			t.isSum(entry(m, i, j), terms, func(k int) float64 { return entry(a, i, k) * entry(b, k, j) }, rows, terms, cols)
			t.isSum(entry(mt, i, j), terms, func(k int) float64 { return entry(at, k, i) * entry(b, k, j) }, rows, terms, cols)
		}
	}
	t.intact(m, mt)
}

func TestMulAndMulTrans(t *testing.T) {
	eachPath(t, func(t *trial) {
		check := t.checkProducts
		eachShape(func(rows, cols int) { check(rows, t.rng.IntN(6), cols) })
		for n := range 35 {
			check(n, n, n)
		}
		eachTiny(func(n int) { check(n, n, n) })
		for _, cols := range []int{3, 11, 21, 45} {
			check(15, 128, cols)
			check(15, 129, cols)
			check(7, 300, cols)
		}
	})
}

// ∞·0 is NaN, which must not settle in the padding.
func TestInfinityStaysOutOfPadding(t *testing.T) {
	eachPathAndShape(t, func(t *trial, rows, cols int) {
		m, a, b := t.matrix(rows, cols), t.matrix(rows, 1), t.matrix(1, cols)
		u, v := t.vector(rows), t.vector(cols)
		clear(m.Data)
		clear(b.Data[cols:])
		for i := range rows {
			rowOf(a, i)[0] = math.Inf(1)
		}
		t.Mul(m, a, b)
		t.AddOuter(m, math.Inf(1), u, v)
		t.AddOuterMulTransVec(m, t.blank(cols), math.NaN(), u, v, u)
		for i := range rows {
			clear(rowOf(m, i))
		}
		for i, v := range m.Data {
			if v != 0 {
				require.FailNow(t, "padding changed", "%d×%d: value %d is %v", rows, cols, i, v)
			}
		}
	})
}
