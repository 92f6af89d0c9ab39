package la

import (
	"math"
	"testing"
	"unsafe"

	"github.com/matro-go/matro/asm"
	"github.com/stretchr/testify/require"
)

// counting returns a matrix of small whole numbers, whose products are exact.
// With spare > 0 it is cut down from one that many rows and columns larger.
func counting(rows, cols, spare int) *Matrix {
	m := NewMatrix(rows+spare, cols+spare)
	for i := range m.rows {
		for j := range m.cols {
			m.Set(i, j, float64((7*i+3*j)%11-4))
		}
	}
	m.Resize(rows, cols)
	return m
}

// eachLayout runs test on shapes with and without room between their rows.
func eachLayout(test func(rows, cols, spare int)) {
	sides := []int{0, 1, 2, 3, 4, 5, 8, 11, 75}
	for _, rows := range sides {
		for _, cols := range sides {
			test(rows, cols, 0)
			test(rows, cols, 19)
		}
	}
}

// requireEntries checks m's entries, and that all its other memory is +0.
func requireEntries(t *testing.T, m *Matrix, want func(i, j int) float64) {
	t.Helper()
	for at, got := range m.data[:cap(m.data)] {
		i, j := at/m.stride, at%m.stride
		if inside := i < m.rows && j < m.cols; inside && got != want(i, j) || !inside && math.Float64bits(got) != 0 {
			require.FailNow(t, "wrong value", "%d×%d with stride %d has %v at (%d, %d)", m.rows, m.cols, m.stride, got, i, j)
		}
	}
}

func TestMatrixIsLaidOutAsKernelsExpect(t *testing.T) {
	m := counting(3, 5, 9)
	require.Equal(t, asm.Matrix{Rows: 3, Cols: 5, Stride: 16, Data: m.data}, *m.operand())
	require.Equal(t, unsafe.Sizeof(asm.Matrix{}), unsafe.Offsetof(m.maxRows))
}

func TestRowsAndVectorsAreAligned(t *testing.T) {
	for n := 1; n < 300; n++ {
		for _, x := range [][]float64{NewVector(n), NewMatrix(3, n).Row(1)} {
			require.Zero(t, uintptr(unsafe.Pointer(&x[0]))%64)
			require.Equal(t, make([]float64, n), x)
			require.Equal(t, n, cap(x), "append must not reach the padding")
		}
	}
	require.Empty(t, NewVector(0))
}

func TestResize(t *testing.T) {
	rng, whole := newRand(), counting(20, 30, 0)
	m, keptRows, keptCols := counting(20, 30, 0), 20, 30
	for step := range 300 {
		rows, cols := rng.IntN(21), rng.IntN(31)
		m.Resize(rows, cols)
		require.Equal(t, [2]int{rows, cols}, [2]int{m.Rows(), m.Cols()})
		keptRows, keptCols = min(keptRows, rows), min(keptCols, cols)
		requireEntries(t, m, func(i, j int) float64 {
			if i < keptRows && j < keptCols {
				return whole.At(i, j)
			}
			return 0
		})
		if step%3 == 0 {
			m.Copy(counting(rows, cols, 0))
			keptRows, keptCols = rows, cols
		}
	}
}

func TestWholeMatrixOperations(t *testing.T) {
	eachLayout(func(rows, cols, spare int) {
		a, m, mt := counting(rows, cols, 0), counting(rows, cols, spare), counting(cols, rows, spare)
		for _, alpha := range []float64{2, -3, 0} {
			m.Scale(alpha)
			requireEntries(t, m, func(i, j int) float64 { return alpha * a.At(i, j) })
			m.Copy(a)
			requireEntries(t, m, a.At)
		}
		mt.Transpose(m)
		requireEntries(t, mt, func(i, j int) float64 { return a.At(j, i) })
		m.Zero()
		requireEntries(t, m, func(_, _ int) float64 { return 0 })
		mt.SetIdentity()
		requireEntries(t, mt, func(i, j int) float64 { return float64(1 - min(i^j, 1)) })

		column := make([]float64, rows)
		for j := range cols {
			a.Col(column, j)
			m.SetCol(j, column)
		}
		requireEntries(t, m, a.At)
	})
}

func TestNonFiniteValuesLeaveWithTheEntries(t *testing.T) {
	eachLayout(func(rows, cols, spare int) {
		for _, bad := range []float64{math.Inf(1), math.NaN()} {
			m, a := counting(rows, cols, spare), counting(rows, 2, 0)
			u, v := make([]float64, rows), make([]float64, cols)
			a.Scale(bad)
			m.Mul(a, counting(2, cols, 0))
			m.Scale(bad)
			m.AddOuter(bad, u, v)
			m.AddOuterMulTransVec(make([]float64, cols), bad, u, v, u)
			for j := range cols {
				m.SetCol(j, u)
			}
			requireEntries(t, m, func(_, _ int) float64 { return 0 })
		}
	})
}

func TestMatrixPanicsOnShapeMistakes(t *testing.T) {
	m, two, three := counting(2, 3, 4), make([]float64, 2), make([]float64, 3)
	for name, mistake := range map[string]func(){
		"negative length":     func() { NewVector(-1) },
		"huge length":         func() { NewVector(math.MaxInt) },
		"negative rows":       func() { NewMatrix(-1, 0) },
		"negative columns":    func() { NewMatrix(0, -1) },
		"overflowing size":    func() { NewMatrix(maxSide, maxSide) },
		"Resize rows":         func() { m.Resize(7, 1) },
		"Resize columns":      func() { m.Resize(1, 8) },
		"Resize negative":     func() { m.Resize(1, -1) },
		"Row":                 func() { m.Row(2) },
		"At":                  func() { m.At(0, 3) },
		"Set":                 func() { m.Set(1, -1, 0) },
		"Col index":           func() { m.Col(two, 3) },
		"Col length":          func() { m.Col(three, 0) },
		"SetCol index":        func() { m.SetCol(-1, two) },
		"SetCol length":       func() { m.SetCol(0, three) },
		"Copy":                func() { m.Copy(NewMatrix(3, 2)) },
		"Transpose":           func() { m.Transpose(NewMatrix(2, 3)) },
		"MulVec":              func() { m.MulVec(three, two) },
		"MulTransVec":         func() { m.MulTransVec(two, three) },
		"ColDistances":        func() { m.ColDistances(two, three) },
		"AddOuter":            func() { m.AddOuter(1, three, two) },
		"AddOuterMulTransVec": func() { m.AddOuterMulTransVec(two, 1, two, three, two) },
		"Mul":                 func() { m.Mul(NewMatrix(2, 4), NewMatrix(5, 3)) },
		"MulTrans":            func() { m.MulTrans(NewMatrix(2, 4), NewMatrix(4, 3)) },
		"Dot":                 func() { Dot(two, three) },
		"AddScaled":           func() { AddScaled(three, 1, two) },
		"Scale":               func() { Scale(three, 1, two) },
	} {
		require.Panics(t, mistake, name)
		requireEntries(t, m, counting(2, 3, 0).At)
	}
}

func TestConstructionAllocatesLittle(t *testing.T) {
	require.LessOrEqual(t, testing.AllocsPerRun(10, func() { NewVector(21) }), 1.0)
	require.LessOrEqual(t, testing.AllocsPerRun(10, func() { NewMatrix(21, 21) }), 2.0)
}

func TestZeroClearsEveryPiece(t *testing.T) {
	for _, spare := range []int{0, 19} {
		m := counting(2, 2*clearPiece+3, spare)
		m.Zero()
		require.Zero(t, maxAbs(m.data))
	}
}
