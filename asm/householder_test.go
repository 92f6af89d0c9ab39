package asm_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// subtractsPivot checks one call on some of the rows of a matrix, in a random order.
func (t *trial) subtractsPivot(rows, cols, from int) {
	m, weights, dots := t.zeros(rows+2, cols), t.vector(rows+2), t.blank(rows+2)
	for i := range m.Rows {
		t.randomize(rowOf(m, i))
	}
	old, order := snapshot(m), t.rng.Perm(m.Rows)[:rows]
	t.SubtractPivot(m, order, from, weights, dots)
	for i := range m.Rows {
		kept := m.Stride
		if slices.Index(order, i) > 0 {
			kept = from
			for j := from; j < cols; j++ {
				t.isPair(entry(m, i, j), entry(old, i, j), -weights[i]*entry(old, order[0], j), rows, cols, from)
			}
			term := func(j int) float64 { return entry(m, i, from+j) * entry(m, order[1], from+j) }
			t.isSum(dots[i], cols-from, term, rows, cols, from)
		} else {
			require.True(t, isSentinel(dots[i]), "the product of row %d is written", i)
		}
		require.True(t, slices.Equal(old.Data[i*m.Stride:][:kept], m.Data[i*m.Stride:][:kept]), "row %d has changed before entry %d", i, kept)
	}
	t.intact(m)
}

func TestSubtractPivot(t *testing.T) {
	eachPath(t, func(t *trial) {
		for cols := range 100 {
			for rows := range 11 {
				t.subtractsPivot(rows, cols, t.rng.IntN(cols+1))
			}
		}
		t.subtractsPivot(3, 180_001, 5) // more than one call of assembly may take
	})
}

func TestSubtractPivotRefusesMisfitsAndSharedMemory(t *testing.T) {
	eachPath(t, func(t *trial) {
		m, order, weights, dots := t.zeros(3, 5), []int{2, 0, 1}, t.vector(3), t.vector(3)
		short := *m
		short.Data = short.Data[1:]
		for i, misuse := range []func(){
			func() { t.SubtractPivot(&short, order, 0, weights, dots) },
			func() { t.SubtractPivot(m, []int{0, 3}, 0, weights, dots) },
			func() { t.SubtractPivot(m, []int{-1, 0}, 0, weights, dots) },
			func() { t.SubtractPivot(m, order, -1, weights, dots) },
			func() { t.SubtractPivot(m, order, 6, weights, dots) },
			func() { t.SubtractPivot(m, order, 0, weights[1:], dots) },
			func() { t.SubtractPivot(m, order, 0, weights, dots[1:]) },
			func() { t.SubtractPivot(m, order, 0, dots, dots) },
			func() { t.SubtractPivot(m, order, 0, m.Data[:3], dots) },
			func() { t.SubtractPivot(m, order, 0, weights, m.Data[5:8]) },
		} {
			require.Panics(t, misuse, "case %d", i)
		}
		t.intact()
	})
}
