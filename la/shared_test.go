package la

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestMatrixAsItsOwnOperand(t *testing.T) {
	for _, n := range []int{1, 2, 3, 4, 11, 75} {
		for _, spare := range []int{0, 19} {
			old := counting(n, n, 0)
			for _, op := range []func(dst, m *Matrix){
				(*Matrix).Transpose,
				func(dst, m *Matrix) { dst.Mul(m, old) },
				func(dst, m *Matrix) { dst.Mul(old, m) },
				func(dst, m *Matrix) { dst.MulTrans(m, old) },
				func(dst, m *Matrix) { dst.AddOuter(2, m.Row(0), m.Row(n/2)) },
				func(dst, m *Matrix) { m.MulVec(dst.Row(n/2), m.Row(n/2)) },
			} {
				m, want := counting(n, n, spare), counting(n, n, 0)
				op(want, old)
				op(m, m)
				requireEntries(t, m, want.At)
			}
			require.PanicsWithValue(t, "asm: Mul: the destination shares memory with both factors, and may with only one",
				func() { old.Mul(old, old) })
		}
	}
}

func TestColumnsThatCrossARow(t *testing.T) {
	const rows, cols = 6, 9
	old := counting(rows, cols, 0)
	for i := range rows {
		for j := range cols {
			for start := range cols - rows + 1 {
				for _, op := range []func(dst, m *Matrix){
					func(dst, m *Matrix) { m.Col(dst.Row(i)[start:][:rows], j) },
					func(dst, m *Matrix) { dst.SetCol(j, m.Row(i)[start:][:rows]) },
				} {
					m, want := counting(rows, cols, 19), counting(rows, cols, 0)
					op(want, old)
					op(m, m)
					requireEntries(t, m, want.At)
				}
			}
		}
	}
}

func TestSolvesIntoTheirOperands(t *testing.T) {
	rng := newRand()
	for _, n := range []int{1, 2, 3, 9, 30} {
		a, c, lu, ms := identity(n), NewCholesky(n), NewLU(n), NewMoreSorensen(n)
		v := randomVector(rng, n)
		a.AddOuter(1, v, v)
		require.NoError(t, c.Factorize(a))
		require.NoError(t, lu.Factorize(a))
		solvers := []func(dst, b []float64){c.Solve, lu.Solve}
		// The extreme radii go through the eigenvectors, and the least to steepest descent.
		for _, radius := range []float64{0.01, 100, 1e-40, 1e40, 1e-290} {
			step := func(y []float64, b *Matrix, g []float64) {
				_, err := ms.Solve(y, b, g, radius, 0)
				require.NoError(t, err)
			}
			solvers = append(solvers, func(y, g []float64) { step(y, a, g) })
			b, want := NewMatrix(n, n), make([]float64, n)
			b.Copy(a)
			step(want, a, v)
			step(b.Row(0), b, v)
			require.Equal(t, want, b.Row(0))
		}
		for i, solve := range solvers {
			for at := range 3 {
				memory, want := randomVector(rng, n+2), make([]float64, n)
				if i == len(solvers)-1 {
					Scale(memory, 1e18, memory)
				}
				solve(want, slices.Clone(memory[1:][:n]))
				solve(memory[at:][:n], memory[1:][:n])
				require.Equal(t, want, memory[at:][:n], "n=%d, solver %d", n, i)
			}
		}
	}
}

func TestEigensolversOfTheirOwnVectors(t *testing.T) {
	type eigensolver interface {
		Factorize(*Matrix) error
		Values() []float64
		Vectors() *Matrix
	}
	for _, n := range []int{1, 2, 3, 11} {
		for _, e := range []eigensolver{NewEigen(n), NewJacobi(n)} {
			a := counting(n, n, 0)
			require.NoError(t, e.Factorize(a))
			want := slices.Concat(e.Values(), e.Vectors().data)
			e.Vectors().Copy(a)
			require.NoError(t, e.Factorize(e.Vectors()))
			require.Equal(t, want, slices.Concat(e.Values(), e.Vectors().data))
		}
	}
}
