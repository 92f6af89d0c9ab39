package la_test

import (
	"fmt"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/stretchr/testify/require"
)

func ExampleArena() {
	memory := la.NewArena(3, 2) // a 2×2 matrix and a vector
	m, x := memory.Matrix(2, 2), memory.Vector(2)
	m.SetIdentity()
	x[1] = 5
	m.MulVec(x, x)
	fmt.Println(x, memory.Fits(1, 2))
	// Output: [0 5] false
}

func TestAnArenaTakesOneAllocationUntilItIsFull(t *testing.T) {
	take := func(rows int) func() {
		return func() {
			memory := la.NewArena(rows, 9)
			memory.Matrix(3, 9)
			memory.Vector(8)
			memory.Vector(1)
		}
	}
	require.Equal(t, 1.0, testing.AllocsPerRun(10, take(4)))
	require.Equal(t, 3.0, testing.AllocsPerRun(10, take(3)))
}

func TestAnArenasPiecesAreApart(t *testing.T) {
	memory := la.NewArena(5, 3)
	a, x, b := memory.Matrix(2, 3), memory.Vector(3), memory.Matrix(2, 3)
	a.AddOuter(1, []float64{1, 1}, []float64{1, 1, 1})
	_ = append(x, 1)
	require.Equal(t, make([]float64, 3), x)
	require.Zero(t, la.Norm(b.Row(0))+la.Norm(b.Row(1)))
	require.Panics(t, func() { memory.Matrix(-1, 2) })
	require.Panics(t, func() { memory.Vector(-1) })
}
