package asm_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func eachLength(t *testing.T, test func(t *trial, n int)) {
	eachPath(t, func(t *trial) {
		for n := range 200 {
			test(t, n)
			t.intact()
		}
	})
}

func TestDot(t *testing.T) {
	eachLength(t, func(t *trial, n int) {
		x, y := t.vector(n), t.vector(n)
		t.isSum(t.Dot(x, y), n, func(i int) float64 { return x[i] * y[i] }, n)
		t.isSum(t.Dot(x, x), n, func(i int) float64 { return x[i] * x[i] }, n)
		if n > 0 {
			x[t.rng.IntN(n)] = math.Inf(-1)
			require.Equal(t, math.Inf(1), t.Dot(x, x))
		}
	})
}

func TestAddScaled(t *testing.T) {
	eachLength(t, func(t *trial, n int) {
		dst, x := t.vector(n), t.vector(n)
		oldDst, oldX := slices.Clone(dst), slices.Clone(x)
		t.AddScaled(dst, -0.3, x)
		t.AddScaled(x, 0.7, x)
		for i, v := range oldX {
			t.isPair(dst[i], oldDst[i], -0.3*v, n)
			t.isPair(x[i], v, 0.7*v, n)
		}
	})
}

func TestScale(t *testing.T) {
	eachLength(t, func(t *trial, n int) {
		dst, x, want := t.blank(n), t.vector(n), make([]float64, n)
		for i, v := range x {
			want[i] = -0.3 * v
		}
		t.Scale(dst, -0.3, x)
		t.Scale(x, -0.3, x)
		require.Equal(t, want, dst)
		require.Equal(t, want, x)
	})
}
