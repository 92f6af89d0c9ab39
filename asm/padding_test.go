package asm_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/asm"
	"github.com/stretchr/testify/require"
)

func pad(m *asm.Matrix, v float64) *asm.Matrix {
	for i := range m.Rows {
		for j := m.Cols; j < m.Stride; j++ {
			m.Data[i*m.Stride+j] = v
		}
	}
	return m
}

func entries(m *asm.Matrix) (all []float64) {
	for i := range m.Rows {
		all = append(all, rowOf(m, i)...)
	}
	return all
}

// SolveLDL is the documented exception, and the workspace of Reflect has no padding.
func TestNoResultDependsOnPadding(t *testing.T) {
	kernels := map[string]func(t *trial, n int, v float64) []float64{
		"Moments": func(t *trial, n int, v float64) []float64 {
			gg, gag, trace, squares := t.Moments(pad(t.dominant(n), v), t.vector(n))
			return []float64{gg, gag, trace, squares}
		},
		"LDL": func(t *trial, n int, v float64) []float64 {
			f := pad(t.zeros(roundUp(n)+2, n), v)
			done := t.LDL(f, pad(t.dominant(n), v), 0.5)
			return append(entries(f), float64(done))
		},
		"UpperFromLDL": func(t *trial, n int, v float64) []float64 {
			f, u := t.zeros(roundUp(n)+2, n), t.matrix(n, n)
			t.LDL(f, t.dominant(n), 0.5)
			t.UpperFromLDL(pad(u, v), pad(f, v))
			return entries(u)
		},
		"SolveShifted": func(t *trial, n int, v float64) (all []float64) {
			work := make([][8]float64, 3+n*(n+3)/2)
			definite, inside := t.SolveShifted(work, pad(t.dominant(n), v), t.vector(n), &[8]float64{0, 1, 2, 3, 4, 5, 6, 7}, 0, 1, 1)
			for _, lanes := range work[:3+n] {
				all = append(all, lanes[:]...)
			}
			return append(all, float64(definite), float64(inside))
		},
		"Rotate": func(t *trial, n int, v float64) []float64 {
			m := pad(t.matrix(3, n), v)
			t.Rotate(m, 0, [][2]float64{{0.6, 0.8}, {0.8, -0.6}})
			return entries(m)
		},
		"Transpose in place": func(t *trial, n int, v float64) []float64 {
			m := pad(t.matrix(n, n), v)
			t.Transpose(m, m)
			return entries(m)
		},
	}
	for _, c := range calls {
		kernels[c.name] = func(t *trial, n int, v float64) (all []float64) {
			matrices, vectors := c.operands(n, onHeap)
			for _, m := range matrices {
				pad(m, v)
			}
			c.run(t.Kernels, matrices, vectors)
			for _, m := range matrices {
				all = append(all, entries(m)...)
			}
			return append(all, slices.Concat(vectors...)...)
		}
	}
	eachPath(t, func(t *trial) {
		for name, kernel := range kernels {
			for _, n := range []int{1, 2, 3, 4, 5, 6, 7, 9, 10, 11, 12, 15, 21, 35, 75} {
				run := func(v float64) []float64 {
					t.rng = rand.New(rand.NewPCG(1, 2))
					defer t.intact()
					return kernel(t, n, v)
				}
				want := run(0)
				for _, v := range []float64{3, math.Inf(-1), math.NaN()} {
					require.True(t, slices.Equal(want, run(v)), "%s: n=%d, padding %v", name, n, v)
				}
			}
		}
	})
}
