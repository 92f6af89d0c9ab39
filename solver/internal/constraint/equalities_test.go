package constraint_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/stretchr/testify/require"
)

func TestEqualitiesRemoveVariables(t *testing.T) {
	orthant := space.Config{Lower: vec{0, 0, 0}}
	for name, c := range map[string]struct {
		bounds        space.Config
		rows          rows
		dim, limiting int
	}{
		"none":                      {orthant, nil, 3, 3},
		"an open row":               {space.Config{}, rows{between(-inf, inf, 1, 1, 1)}, 3, 0},
		"a row of zeros":            {space.Config{}, rows{between(-1, 1, 0, 0, 0)}, 3, 0},
		"a fixed variable":          {space.Config{Lower: vec{0, 2, 0}, Upper: vec{1, 2, 1}}, nil, 2, 2},
		"a simplex":                 {orthant, rows{between(1, 1, 1, 1, 1)}, 2, 3},
		"a dependent equality":      {space.Config{}, rows{between(1, 1, 1, 1, 0), between(2, 2, 0, 1, 1), between(3, 3, 1, 2, 1)}, 1, 0},
		"nearly parallel ones":      {space.Config{}, rows{between(0, 0, 1, 1, 0), between(0, 0, 1, 1+1e-7, 0)}, 1, 0},
		"parallel but for units":    {space.Config{}, rows{between(0, 0, 1, 1e-15, 0), between(0, 0, 1, -1e-15, 0)}, 1, 0},
		"an implied inequality":     {space.Config{}, rows{between(1, 1, 1, 1, 0), between(0, 9, 2, 2, 0)}, 2, 0},
		"opposed inequalities":      {space.Config{}, rows{between(1, inf, 1, 1, 0), between(-inf, 1, 1, 1, 0)}, 2, 0},
		"a cycle of inequalities":   {space.Config{}, rows{between(0, inf, 1, -1, 0), between(0, inf, 0, 1, -1), between(0, inf, -1, 0, 1)}, 1, 0},
		"bounds that a row pinches": {orthant, rows{between(-inf, 0, 1, 1, 0)}, 1, 1},
		"a corner with room":        {orthant, rows{between(0, inf, 1, -1, 0)}, 3, 4},
		"a point":                   {orthant, rows{between(0, 0, 1, 1, 1)}, 0, 0},
	} {
		l, _ := newRegion(t, 3, c.bounds, c.rows...)
		require.Equal(t, []int{c.dim, c.limiting}, []int{l.Dim(), l.Normals.Rows()}, name)
	}
}

func TestTheBasisIsOrthonormalInTheScaleAndKeepsTheEqualities(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 150 {
		p := randomPolytope(rng)
		n := len(p.inside)
		l, _ := newRegion(t, n, p.config, p.rows...)
		require.Equal(t, n-p.equalities, l.Dim())
		require.Equal(t, p.config.Scale, l.Scale)

		u, dx, back := normals(rng, l.Dim()), make(vec, n), make(vec, l.Dim())
		l.Basis.MulVec(dx, u)
		l.Dual.MulVec(back, dx)
		require.InDeltaSlice(t, u, back, rounding)
		for _, row := range p.rows[:p.equalities] {
			require.InDelta(t, 0, la.Dot(row.Coefficients, dx), rounding)
		}
		for j, s := range l.Scale {
			dx[j] /= s
		}
		require.InDelta(t, la.Norm(u), la.Norm(dx), rounding)
	}
}

func TestAStepWithinTheLimitsIsTakenAsItIs(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 150 {
		p := randomPolytope(rng)
		n := len(p.inside)
		l, _ := newRegion(t, n, p.config, p.rows...)
		m, step := l.Normals.Rows(), normals(rng, l.Dim())
		lower, upper, rates := make(vec, m), make(vec, m), make(vec, m)
		l.Limits(lower, upper, p.inside)
		l.Normals.MulVec(rates, step)
		length := 1.0
		for k, rate := range rates {
			length = min(length, max(lower[k]/rate, upper[k]/rate))
		}
		la.Scale(step, length, step)

		x, want := make(vec, n), make(vec, n)
		l.Basis.MulVec(want, step)
		la.AddScaled(want, 1, p.inside)
		l.Move(x, p.inside, step)
		require.InDeltaSlice(t, want, x, rounding)
		p.requireContains(t, x)
		if length < 1 {
			l.Limits(lower, upper, x)
			nearest := min(-slices.Max(lower), slices.Min(upper))
			require.True(t, nearest >= 0 && nearest <= rounding, "the step must end on a limit, and is %g short", nearest)
		}
	}
}

func TestLimitsAreInfiniteOnOpenSidesAndZeroWithinRounding(t *testing.T) {
	l, _ := newRegion(t, 2, space.Config{Lower: vec{-1, -inf}, Upper: vec{inf, 2}}, between(0, 1, 0.5, 0.5))
	for _, c := range []struct{ x, lower, upper vec }{
		{vec{0, 1}, vec{-1, -inf, -0.5}, vec{inf, 1, 0.5}},
		{vec{1, 1 - space.Epsilon}, vec{-2, -inf, -1 + space.Epsilon/2}, vec{inf, 1 + space.Epsilon, 0}},
		{vec{-1, 1 + space.Epsilon}, vec{0, -inf, 0}, vec{inf, 1 - space.Epsilon, 1 - space.Epsilon/2}},
	} {
		lower, upper := make(vec, 3), make(vec, 3)
		l.Limits(lower, upper, c.x)
		require.Equal(t, c.lower, lower)
		require.Equal(t, c.upper, upper)
	}
}

func TestMoveEndsExactlyOnABoundThatItAllButReaches(t *testing.T) {
	l, _ := newRegion(t, 1, space.Config{Lower: vec{-1}, Upper: vec{1}})
	for step, want := range map[float64]float64{1 - 1e-13: 1, -1 + 1e-13: -1, 1 - 1e-11: 1 - 1e-11, 2: 1, math.NaN(): 0} {
		x := make(vec, 1)
		l.Move(x, vec{0}, vec{step})
		require.Equal(t, vec{want}, x)
	}
}

func TestAdmit(t *testing.T) {
	l, _ := newRegion(t, 2, space.Config{Scale: vec{1, 2}}, between(-inf, 2, 1, 1))
	from := vec{0.5, 0.25}
	for _, c := range []struct {
		x, want vec
		delta   float64
	}{
		{vec{-3, 1}, vec{-3, 1}, 0},
		{vec{1, 1 + 32*space.Epsilon}, vec{1, 1 + 32*space.Epsilon}, 0},
		{vec{3, 4}, vec{2, 0}, rounding},
		{vec{math.NaN(), 1}, from, 0},
	} {
		l.Admit(c.x, from)
		require.InDeltaSlice(t, c.want, c.x, c.delta)
	}
}
