package trs_test

import (
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/trs"
	"github.com/stretchr/testify/require"
)

func TestALargeExactStepPolls(t *testing.T) {
	const n = 201
	h, g, y := la.NewMatrix(n, n), make([]float64, n), make([]float64, n)
	for i := range n {
		h.Set(i, i, float64(i+1))
		g[i] = 1
	}
	ball, q := trs.NewBall(n), trs.Quadratic{Gradient: g, Hessian: h}
	ball.Poll = func() { panic("cut") }
	require.PanicsWithValue(t, "cut", func() { _, _ = ball.Solve(y, q, 0.5) })
	ball.Poll = nil
	_, err := ball.Solve(y, q, 0.5)
	require.NoError(t, err)
	require.InDelta(t, 0.5, la.Norm(y), 1e-9)
}
