package asm_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/asm"
	"github.com/stretchr/testify/require"
)

// shortBlock returns a block of small integers whose Data ends as early as it may.
func shortBlock(rng *rand.Rand, rows, cols int) *asm.Matrix {
	width := (cols + 7) &^ 7
	m := &asm.Matrix{Rows: rows, Cols: cols, Stride: width + 8, Data: make([]float64, max(0, rows*(width+8)-8))}
	for i := range m.Data {
		if at := i % m.Stride; at < cols || at >= width {
			m.Data[i] = float64(rng.IntN(19) - 9)
		}
	}
	return m
}

func TestAddMulOnBlocks(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, k := range asm.Paths() {
		for _, shape := range [][3]int{{0, 1, 1}, {1, 0, 1}, {1, 1, 0}, {2, 2, 2}, {7, 5, 33}, {131, 3, 197}, {9, 260, 11}} {
			rows, terms, cols := shape[0], shape[1], shape[2]
			m, a, at, b := shortBlock(rng, rows, cols), shortBlock(rng, rows, terms), shortBlock(rng, terms, rows), shortBlock(rng, terms, cols)
			want := slices.Clone(m.Data)
			for i := range rows {
				for j := range cols {
					for l := range terms {
						want[i*m.Stride+j] += (a.Data[i*a.Stride+l] + at.Data[l*at.Stride+i]) * b.Data[l*b.Stride+j]
					}
				}
			}
			k.AddMul(m, a, b)
			k.AddMulTrans(m, at, b)
			require.Equal(t, want, m.Data, "%v, shape %v", k, shape)
		}
	}
}

func TestAddMulRefusesBadOperands(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, k := range asm.Paths() {
		m, a, short := shortBlock(rng, 8, 8), shortBlock(rng, 8, 8), shortBlock(rng, 8, 8)
		short.Data = short.Data[:len(short.Data)-1]
		for _, o := range [][3]*asm.Matrix{{short, a, a}, {m, short, a}, {m, a, short}, {m, m, a}, {m, a, m}, {m, a, shortBlock(rng, 9, 8)}} {
			require.Panics(t, func() { k.AddMul(o[0], o[1], o[2]) })
		}
	}
}
