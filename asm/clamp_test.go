package asm_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// box returns bounds that a sum near 0 meets about half the time. Some are open, and some equal.
func (t *trial) box(n int) (lower, upper []float64) {
	lower, upper = t.vector(n), t.vector(n)
	for i := range n {
		lower[i], upper[i] = -math.Abs(lower[i]), math.Abs(upper[i])
		switch t.rng.IntN(10) {
		case 0:
			lower[i] = math.Inf(-1)
		case 1:
			upper[i] = math.Inf(1)
		case 2:
			lower[i] = upper[i]
		}
	}
	return lower, upper
}

func (t *trial) checkClampedStep(n int) {
	dst, x, step := t.blank(n), t.vector(n), t.vector(n)
	lower, upper := t.box(n)
	t.ClampedStep(dst, x, -0.25, step, lower, upper) // the products are exact
	for i, got := range dst {
		if want := min(max(x[i]-0.25*step[i], lower[i]), upper[i]); got != want {
			require.FailNow(t, "wrong entry", "%d of %d is %v, want %v", i, n, got, want)
		}
	}
}

func TestClampedStep(t *testing.T) {
	eachLength(t, (*trial).checkClampedStep)
	eachPath(t, func(t *trial) {
		for i := range 400 {
			t.checkClampedStep(i % 13)
		}
		t.checkClampedStep(1<<18 + 3)
		t.intact()
	})
}

func TestClampedStepTurnsNaNIntoTheLowerBound(t *testing.T) {
	signalling, inf := math.Float64frombits(0x7ff0_0000_0000_0001), math.Inf(1)
	eachLength(t, func(t *trial, n int) {
		lower, upper := t.box(n)
		for _, c := range [][3]float64{
			{math.NaN(), 1, 1}, {signalling, 1, 0}, {1, math.NaN(), 1}, {1, 1, signalling}, {1, 0, inf}, {inf, 1, -inf}, {-inf, inf, 1},
		} {
			dst := t.blank(n)
			t.ClampedStep(dst, slices.Repeat(c[:1], n), c[1], slices.Repeat(c[2:], n), lower, upper)
			require.True(t, slices.Equal(lower, dst), "n=%d: x, t and step are %v", n, c)
		}
	})
}

func TestClampedStepKeepsXWhereStepIsZero(t *testing.T) {
	eachLength(t, func(t *trial, n int) {
		x, lower, upper := t.vector(n), slices.Repeat([]float64{-1}, n), slices.Repeat([]float64{1}, n)
		for _, length := range []float64{0.3, -math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN()} {
			dst := t.blank(n)
			t.ClampedStep(dst, x, length, make([]float64, n), lower, upper)
			require.True(t, slices.Equal(x, dst), "n=%d, t=%v", n, length)
		}
	})
}

// Each operand in turn overlaps dst, alone and with the next on dst's other side.
func TestClampedStepIntoItsOperands(t *testing.T) {
	eachPath(t, func(t *trial) {
		for _, n := range append(sharedOrders, 11, 12, 13, 600) {
			for _, gap := range []int{1 - n, -9, -1, 0, 1, 9, n - 1} {
				for c := range 8 {
					got, at := t.whole(t.blank(3*n+18)), n+9
					v := [4][]float64{t.whole(t.blank(n)), t.whole(t.blank(n)), slices.Repeat([]float64{-9}, n), slices.Repeat([]float64{9}, n)}
					if v[c%4] = got[at+gap:][:n]; c >= 4 {
						v[(c+1)%4] = got[at-gap:][:n]
					}
					want := slices.Clone(got)
					t.ClampedStep(want[at:][:n], v[0], 2, v[1], v[2], v[3])
					t.ClampedStep(got[at:][:n], v[0], 2, v[1], v[2], v[3])
					t.equalValues(want, got, n, gap, c)
				}
			}
			t.intact()
		}
	})
}

func TestFiniteStepIsAClampedStepWithinTheRangeOfFloat64(t *testing.T) {
	check := func(t *trial, n int) {
		lower, upper := slices.Repeat([]float64{-math.MaxFloat64}, n), slices.Repeat([]float64{math.MaxFloat64}, n)
		x, step := t.vector(n), t.vector(n)
		for i := 0; i < n; i += 3 {
			step[i] = [...]float64{1e308, -1e308, math.NaN(), 0}[i%4]
		}
		// The products are exact, as either sum may be fused.
		for _, length := range []float64{0.25, 1 << 30, math.Inf(1), math.NaN()} {
			want, got, inPlace := t.blank(n), t.blank(n), slices.Clone(x)
			t.ClampedStep(want, x, length, step, lower, upper)
			t.FiniteStep(got, x, length, step)
			t.FiniteStep(inPlace, inPlace, length, step)
			require.True(t, slices.Equal(want, got) && slices.Equal(want, inPlace), "n=%d, t=%v", n, length)
		}
	}
	eachLength(t, check)
	eachPath(t, func(t *trial) {
		check(t, 1<<18+3)
		v := make([]float64, 9)
		require.Panics(t, func() { t.FiniteStep(v[1:], v[:8], 1, make([]float64, 8)) })
		require.Panics(t, func() { t.FiniteStep(v, v, 1, v[:8]) })
	})
}
