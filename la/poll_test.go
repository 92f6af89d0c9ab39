package la

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestPolledProductsInBands(t *testing.T) {
	rng := newRand()
	for _, shape := range [][3]int{{5, 1, 3}, {9, 128, 17}, {7, 300, 11}} {
		rows, terms, cols := shape[0], shape[1], shape[2]
		a, flipped, b, got := NewMatrix(rows, terms), NewMatrix(terms, rows), NewMatrix(terms, cols), NewMatrix(rows, cols)
		for i := range terms {
			copy(flipped.Row(i), randomVector(rng, rows))
			copy(b.Row(i), randomVector(rng, cols))
		}
		a.Transpose(flipped)
		want := NewMatrix(rows, cols)
		want.Mul(a, b)
		for transposed, factor := range map[bool]*Matrix{false: a, true: flipped} {
			polls := 0
			Poll(func() { polls++ }).mulInBands(got, factor, b, transposed)
			atMost(t, distance(got.data, want.data), roundoff(terms, Norm(a.data)*Norm(b.data)), "ab", "random")
			require.Equal(t, rows+(terms+127)/128, polls)
		}
		require.Panics(t, func() { Poll(func() {}).mulInBands(got, flipped, b, false) })
	}
}

func TestFactorizationsCanBeAbandoned(t *testing.T) {
	const n = middleOrder + 4
	a, lu, eigen, out := NewMatrix(n, n), NewLU(n), NewEigen(n), NewMatrix(n, n)
	rng := newRand()
	for i := range n {
		copy(a.Row(i), randomVector(rng, n))
	}
	for name, factorize := range map[string]func(Poll) error{
		"LU": func(p Poll) error {
			lu.Poll = p
			err := lu.Factorize(a)
			lu.Inverse(out)
			return err
		},
		"Eigen": func(p Poll) error {
			eigen.Poll = p
			err := eigen.Factorize(a)
			out.Copy(eigen.Vectors())
			return err
		},
		"Invert": func(p Poll) error {
			out.Copy(a)
			return p.Invert(out)
		},
	} {
		if name == "Eigen" && testing.Short() {
			continue
		}
		polls, want := 0, NewMatrix(n, n)
		require.NoError(t, factorize(func() { polls++ }))
		require.Greater(t, polls, 4, name)
		want.Copy(out)
		left := polls * 3 / 4
		require.PanicsWithValue(t, "enough", func() {
			_ = factorize(func() {
				if left--; left == 0 {
					panic("enough")
				}
			})
		})
		require.NoError(t, factorize(nil))
		require.Zero(t, distance(want.data, out.data), name)
	}
}
