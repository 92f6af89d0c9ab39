package solver_test

import (
	"context"
	"math"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

func TestLinearConstraintsOfEveryShape(t *testing.T) {
	near := scalar(func(x vec) float64 { return sq(x[0]-1) + sq(x[1]-2) + sq(x[2]-3) })
	within := func(name string, least float64, linear ...solver.Linear) design {
		return design{name: name, f: near, x0: vec{5, -1, 0}, opt: options{Linear: linear}, least: least}
	}
	fixed := within("a fixed variable", 9+2, row(1, 1, 1, 1, 1))
	fixed.opt.Lower, fixed.opt.Upper = vec{-inf, -inf, 0}, vec{inf, inf, 0}
	corner := within("bounds that leave a face", 1+4+1, row(-inf, 0, 1, 1, 0), row(-inf, 2, 0, 0, 1))
	corner.opt.Lower = vec{0, 0, -inf}
	faint := weights
	faint.name, faint.x0 = "weights from all but zero", vec{1e-17, 1e-13, 1e-30, 1 - 1e-13}
	designs := []design{
		weights, faint, fixed, corner,
		within("inactive", 0, row(-inf, 10, 1, 1, 1)),
		within("open", 0, row(-inf, inf, 1, 1, 1)),
		within("one-sided", 3, row(-inf, 3, 1, 1, 1)),
		within("two-sided", 3, row(9, 20, 1, 1, 1)),
		within("an equality", 3, row(3, 3, 1, 1, 1)),
		within("duplicates", 3, row(3, 3, 1, 1, 1), row(0.3, 0.3, 0.1, 0.1, 0.1), row(-inf, 3, 1, 1, 1)),
		within("dependent", 2+4, row(1, 1, 1, 1, 0), row(1, 1, 0, 0, 1), row(2, 2, 1, 1, 1)),
		within("zero rows", 3, row(0, 0, 0, 0, 0), row(-1, 1, 0, 0, 0), row(-inf, 3, 1, 1, 1)),
		within("opposite inequalities", 3, row(-inf, 3, 1, 1, 1), row(-inf, -6, -2, -2, -2)),
		within("a line between three planes", 5, row(0, inf, 1, 0, 0), row(0, inf, -1, 1, 0), row(0, inf, -1, -1, 0)),
		within("a point", 14, row(0, inf, 1, 0, 0), row(0, inf, 0, 1, 0), row(0, inf, 0, 0, 1), row(-inf, 0, 1, 1, 1)),
		within("a thin slab", 3, row(3-1e-9, 3, 1, 1, 1)),
		within("a thin slab of two rows", 3, row(3-1e-7, inf, 1, 1, 1), row(-inf, 3, 1, 1, 1)),
		within("huge and tiny rows", 2+4, row(-inf, 1e-200, 1e-200, 1e-200, 0), row(-inf, 1e200, 0, 0, 1e200)),
		within("the apex of a pyramid", 14, row(-inf, 0, 1, 0, 2), row(-inf, 0, -1, 0, 1), row(-inf, 0, 0, 1, 1), row(-inf, 0, 0, -1, 1), row(-inf, 0, 1, 2, 3)),
	}
	each(t, withBounds, func(t *testing.T, v variant) {
		for _, d := range designs {
			d.under(v).requireSolved(t)
		}
	})
}

func TestAStartOutsideTheRowsIsProjected(t *testing.T) {
	s := newSolver(t, vec{2, 1, -4}, options{Lower: repeat(3, 0), Linear: rows{row(2, 2, 1, 1, 1)}})
	x, _ := s.Ask()
	require.InDeltaSlice(t, vec{1.5, 0.5, 0}, x, 1e-15)
	require.True(t, s.Result().Projected)

	require.NoError(t, s.Reset(vec{0.1, 0.2, 1.7}))
	x, _ = s.Ask()
	require.Equal(t, vec{0.1, 0.2, 1.7}, x)
	require.False(t, s.Result().Projected)

	require.NoError(t, s.Reset(vec{1e15, -3e14, 1e15}))
	x, _ = s.Ask()
	require.InDelta(t, 2, x[0]+x[1]+x[2], 1e-14)
}

func TestAnEmptyRegionIsAnErrorThatNamesItsRows(t *testing.T) {
	for want, opt := range map[string]options{
		"within Linear[1]":                 {Linear: rows{row(0, 1, 1, 1), row(1, 2, 0, 0)}},
		"within Linear[0] and Linear[2]":   {Linear: rows{row(1, 1, 1, 1), row(0, 9, 1, 0), row(3, 3, 2, 2)}},
		"within Linear[0] and Linear[1]":   {Linear: rows{row(1+1e-9, inf, 1, 1), row(-inf, 1, 1, 1)}},
		"Linear[0] and the bounds of x[1]": {Linear: rows{row(2, 3, 0, 1)}, Upper: vec{1, 1}},
	} {
		_, err := solver.Minimize(context.Background(), func(vec) float64 { panic("evaluated") }, vec{0, 0}, opt)
		require.ErrorContains(t, err, want)
		require.Equal(t, want, err.Error()[len(err.Error())-len(want):])
	}
}

func TestMinimizeAndLeastSquaresTakeLinearConstraints(t *testing.T) {
	each(t, withConstraints, func(t *testing.T, v variant) {
		opt := weights.under(v).opt
		sum, err := solver.Minimize(context.Background(), func(x vec) float64 { return weights.f(x)[0] }, weights.x0, opt)
		require.NoError(t, err)
		fit, err := solver.LeastSquares(context.Background(), func(r, x vec) {
			requireInRegion(t, opt, x)
			r[0], r[1], r[2], r[3] = x[0]-0.6, x[1]-0.5, x[2]-0.2, x[3]+0.3
		}, 4, weights.x0, opt)
		require.NoError(t, err)
		for _, res := range []solver.Result{sum, fit} {
			require.Equal(t, solver.Converged, res.Status)
			require.InDeltaSlice(t, vec{0.5, 0.4, 0.1, 0}, res.X, 1e-7)
			require.Zero(t, res.X[3])
		}
	})
}

func TestManyVariablesOnASimplex(t *testing.T) {
	const n = 60
	d := design{x0: repeat(n, 1), opt: options{Lower: repeat(n, 0), Linear: rows{row(1, 1, repeat(n, 1)...)}}}
	// The even variables share the total, and the odd ones are pressed to zero.
	d.f = scalar(func(x vec) (f float64) {
		for i, v := range x {
			f += float64(1+i)*(math.Cosh(v-float64(1-i%2)*2/n)-1) + float64(i%2)*v
		}
		return f
	})
	d.requireSolved(t)
}
