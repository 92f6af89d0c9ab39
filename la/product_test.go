package la

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
)

func sumOf(n int, term func(k int) float64) (sum float64) {
	for k := range n {
		sum += term(k)
	}
	return sum
}

func TestMatrixVectorProducts(t *testing.T) {
	eachLayout(func(rows, cols, spare int) {
		m, old := counting(rows, cols, spare), counting(rows, cols, 0)
		u, x, v := counting(2, rows, 0).Row(0), counting(2, rows, 0).Row(1), counting(3, cols, 0).Row(2)
		byRow, byCol := NewMatrix(1, rows), NewMatrix(1, cols)
		transProduct := func(_, j int) float64 { return sumOf(rows, func(i int) float64 { return m.At(i, j) * x[i] }) }

		m.MulVec(byRow.Row(0), v)
		requireEntries(t, byRow, func(_, i int) float64 { return sumOf(cols, func(j int) float64 { return m.At(i, j) * v[j] }) })
		m.MulTransVec(byCol.Row(0), x)
		requireEntries(t, byCol, transProduct)
		m.ColDistances(byCol.Row(0), x)
		requireEntries(t, byCol, func(_, j int) float64 {
			return sumOf(rows, func(i int) float64 { d := m.At(i, j) - x[i]; return d * d })
		})
		m.AddOuter(2, u, v)
		m.AddOuterMulTransVec(byCol.Row(0), 3, u, v, x)
		requireEntries(t, m, func(i, j int) float64 { return old.At(i, j) + 5*u[i]*v[j] })
		requireEntries(t, byCol, transProduct)
	})
}

func TestMatrixProducts(t *testing.T) {
	eachLayout(func(rows, cols, spare int) {
		for _, terms := range []int{0, 2, 3} {
			m, a, at, b := counting(rows, cols, spare), counting(rows, terms, 0), counting(terms, rows, spare), counting(terms, cols, spare)
			m.Mul(a, b)
			requireEntries(t, m, func(i, j int) float64 { return sumOf(terms, func(k int) float64 { return a.At(i, k) * b.At(k, j) }) })
			m.MulTrans(at, b)
			requireEntries(t, m, func(i, j int) float64 { return sumOf(terms, func(k int) float64 { return at.At(k, i) * b.At(k, j) }) })
		}
	})
}

func TestNormAtEveryScale(t *testing.T) {
	for _, n := range []int{2, 40} {
		x := make([]float64, n)
		for exponent := -1074; exponent <= 1021; exponent++ {
			unit := math.Ldexp(1, exponent)
			x[0], x[n-1] = 3*unit, -4*unit
			if got := Norm(x); got != 5*unit {
				require.FailNow(t, "wrong norm", "got %v, want %v", got, 5*unit)
			}
		}
	}
	require.Zero(t, Norm(nil))
	require.Zero(t, Norm(make([]float64, 3)))
	require.Equal(t, math.Inf(1), Norm([]float64{1, math.Inf(-1)}))
	require.Equal(t, math.Inf(1), Norm([]float64{math.MaxFloat64, math.MaxFloat64}))
	require.True(t, math.IsNaN(Norm([]float64{math.Inf(1), math.NaN(), 0})))
}
