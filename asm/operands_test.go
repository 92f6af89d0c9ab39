package asm_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/asm"
	"github.com/stretchr/testify/require"
)

// fence is the number of sentinels on each side of an operand.
const fence = 9

// sentinel is a NaN, so that a kernel that reads one spoils its result.
var sentinel = math.Float64frombits(0x7ff8_0000_dead_beef)

func isSentinel(v float64) bool { return math.Float64bits(v) == math.Float64bits(sentinel) }

// A trial makes random operands between sentinels, and checks what a kernel did to them.
type trial struct {
	*testing.T
	asm.Kernels
	rng     *rand.Rand
	buffers [][]float64
}

// eachPath runs test on every path that this CPU has, the Go twins among them.
func eachPath(t *testing.T, test func(*trial)) {
	for _, k := range asm.Paths() {
		t.Run(k.String(), func(t *testing.T) {
			test(&trial{T: t, Kernels: k, rng: rand.New(rand.NewPCG(1, 2))})
		})
	}
}

// blank returns n sentinels at a random alignment.
func (t *trial) blank(n int) []float64 {
	buf := slices.Repeat([]float64{sentinel}, n+2*fence+8)[t.rng.IntN(8):][:n+2*fence]
	t.buffers = append(t.buffers, buf)
	return buf[fence : fence+n]
}

func (t *trial) randomize(x []float64) []float64 {
	for i := range x {
		x[i] = 2*t.rng.Float64() - 1
	}
	return x
}

func (t *trial) vector(n int) []float64 { return t.randomize(t.blank(n)) }

func roundUp(n int) int { return (n + 7) / 8 * 8 }

func rowOf(m *asm.Matrix, i int) []float64 { return m.Data[i*m.Stride:][:m.Cols] }

func entry(m *asm.Matrix, i, j int) float64 { return m.Data[i*m.Stride+j] }

// matrix returns a random matrix with sentinels in its padding and, often, beyond it.
func (t *trial) matrix(rows, cols int) *asm.Matrix {
	stride := roundUp(cols) + 8*max(t.rng.IntN(5)-2, 0)
	m := &asm.Matrix{Rows: rows, Cols: cols, Stride: stride, Data: t.blank(rows * stride)}
	for i := range rows {
		t.randomize(rowOf(m, i))
	}
	return m
}

func snapshot(m *asm.Matrix) *asm.Matrix {
	c := *m
	c.Data = slices.Clone(m.Data)
	return &c
}

// intact checks the sentinels around all operands made since its last call,
// and the padding of the matrices that were written.
func (t *trial) intact(written ...*asm.Matrix) {
	for _, buf := range t.buffers {
		for i := range fence {
			if !isSentinel(buf[i]) || !isSentinel(buf[len(buf)-1-i]) {
				require.FailNow(t, "wrote outside an operand", "length %d", len(buf)-2*fence)
			}
		}
	}
	t.buffers = t.buffers[:0]
	for _, m := range written {
		for i := range m.Rows {
			for j := m.Cols; j < m.Stride; j++ {
				if v := entry(m, i, j); !isSentinel(v) && (v != 0 || j >= roundUp(m.Cols)) {
					require.FailNow(t, "wrote outside the shape", "%d×%d: (%d, %d) is %v", m.Rows, m.Cols, i, j, v)
				}
			}
		}
	}
}

// isSum checks that got is the sum of n terms, to within (n+2)·ε·Σ|term|.
func (t *trial) isSum(got float64, n int, term func(i int) float64, shape ...int) {
	var sum, size float64
	for i := range n {
		v := term(i)
		sum, size = sum+v, size+math.Abs(v)
	}
	if !(math.Abs(got-sum) <= float64(n+2)*0x1p-52*size) {
		require.FailNow(t, "wrong sum", "shape %v: got %v, want %v", slices.Clone(shape), got, sum)
	}
}

// isPair checks that got is a+b, to within rounding.
func (t *trial) isPair(got, a, b float64, shape ...int) {
	t.isSum(got, 2, func(i int) float64 { return [2]float64{a, b}[i] }, shape...)
}

// eachTiny repeats the orders that have code of their own when no operand has
// a wider stride than it needs, so that chance gives them such operands.
func eachTiny(test func(n int)) {
	for i := range 200 {
		test(1 + i%4)
	}
}

// eachShape sweeps every width of a row that is kept in registers, with every
// remainder of rows and columns, and then rows that are streamed.
func eachShape(test func(rows, cols int)) {
	for rows := range 18 {
		for cols := range 18 {
			test(rows, cols)
		}
	}
	for n := 18; n < 140; n++ {
		test(1+n%7, n)
		test(17+n%5, n)
		test(n, 1+n%27)
	}
	eachTiny(func(n int) { test(n, n) })
	test(75, 301)
	test(35, 1030)
}
