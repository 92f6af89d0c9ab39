package constraint_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/constraint"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/stretchr/testify/require"
)

type (
	vec  = []float64
	rows = []constraint.Row
)

var inf = math.Inf(1)

// rounding bounds the error of a few projections or reflections of numbers below 10.
const rounding = 1e-13

func between(lower, upper float64, coefficients ...float64) constraint.Row {
	return constraint.Row{Coefficients: coefficients, Lower: lower, Upper: upper}
}

// newRegion returns the region, begun in the scale of c or else in a scale of 1.
func newRegion(t *testing.T, n int, c space.Config, of ...constraint.Row) (*constraint.Linear, *space.Space) {
	t.Helper()
	l, conflict := constraint.NewLinear(n, c, of, nil)
	require.Nil(t, conflict)
	c.Radius = 1e-3
	p := space.New(n, c, nil)
	p.Begin(make(vec, n))
	l.Begin(&p)
	return l, &p
}

func normals(rng *rand.Rand, n int) vec {
	v := make(vec, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

// polytope is a region with a point that is strictly inside all but its equalities.
type polytope struct {
	config     space.Config
	rows       rows
	equalities int
	inside     vec
}

func randomPolytope(rng *rand.Rand) polytope {
	n := 2 + rng.IntN(5)
	p := polytope{config: space.Config{Lower: make(vec, n), Upper: make(vec, n), Scale: make(vec, n)}, equalities: rng.IntN(n), inside: normals(rng, n)}
	gap := func() float64 { return vec{0.1, 1, inf}[rng.IntN(3)] }
	for j, v := range p.inside {
		p.config.Lower[j], p.config.Upper[j], p.config.Scale[j] = v-gap(), v+gap(), 0.5+2*rng.Float64()
	}
	for i := range p.equalities + rng.IntN(5) {
		a := normals(rng, n)
		value := la.Dot(a, p.inside)
		row := between(value, value, a...)
		if i >= p.equalities {
			row.Lower, row.Upper = value-gap(), value+gap()
		}
		p.rows = append(p.rows, row)
	}
	return p
}

// requireContains allows no rounding at the bounds.
func (p polytope) requireContains(t *testing.T, x vec) {
	t.Helper()
	for j, v := range x {
		require.True(t, v >= p.config.Lower[j] && v <= p.config.Upper[j], "bound %d at %v", j, x)
	}
	for i, row := range p.rows {
		v := la.Dot(row.Coefficients, x)
		require.True(t, v >= row.Lower-rounding && v <= row.Upper+rounding, "row %d at %v", i, x)
	}
}

func TestAConflictNamesItsRowsAndBounds(t *testing.T) {
	for name, c := range map[string]struct {
		bounds space.Config
		rows   rows
		want   constraint.Conflict
	}{
		"parallel rows": {
			space.Config{}, rows{between(2, inf, 1, 1, 0), between(0, 1, 0, 1, 1), between(-inf, 2, 2, 2, 0)},
			constraint.Conflict{Rows: []int{0, 2}},
		},
		"a row and bounds": {
			space.Config{Upper: vec{1, 1, 1}}, rows{between(-9, 9, 1, 1, 1), between(3, inf, 1, 0, 1)},
			constraint.Conflict{Bounds: []int{0, 2}, Rows: []int{1}},
		},
		"more than rounding": {
			space.Config{}, rows{between(1, 1, 1, 1, 0), between(1+1e-11, 1+1e-11, 1, 1, 0)},
			constraint.Conflict{Rows: []int{0, 1}},
		},
		"a row of zeros": {space.Config{}, rows{between(1, 2, 0, 0, 0)}, constraint.Conflict{Rows: []int{0}}},
	} {
		l, conflict := constraint.NewLinear(3, c.bounds, c.rows, nil)
		require.Nil(t, l, name)
		require.Equal(t, &c.want, conflict, name)
	}
}

func TestRowsMayDisagreeByTheirRounding(t *testing.T) {
	const other = 1 + 50*space.Epsilon
	l, _ := newRegion(t, 2, space.Config{}, between(1, 1, 1, 1), between(other, other, 1, 1))
	require.Equal(t, 1, l.Dim())
	x := vec{2, 1}
	require.True(t, l.Project(x, nil))
	require.InDeltaSlice(t, vec{1, 0}, x, rounding)
}

func TestProjectionsWithClosedForms(t *testing.T) {
	for name, c := range map[string]struct {
		bounds         space.Config
		rows           rows
		x, scale, want vec
	}{
		"inside":           {space.Config{}, rows{between(-inf, 2, 1, 1)}, vec{1, 1}, nil, vec{1, 1}},
		"a box":            {space.Config{Lower: vec{0, 0}, Upper: vec{1, 1}}, nil, vec{-1, 3}, nil, vec{0, 1}},
		"a half-plane":     {space.Config{}, rows{between(-inf, 2, 1, 1)}, vec{3, 1}, nil, vec{2, 0}},
		"a vast row":       {space.Config{}, rows{between(-inf, 2e300, 1e300, 1e300)}, vec{3, 1}, nil, vec{2, 0}},
		"a tiny row":       {space.Config{}, rows{between(-inf, 2e-300, 1e-300, 1e-300)}, vec{3, 1}, nil, vec{2, 0}},
		"in a scale":       {space.Config{}, rows{between(5, 5, 1, 1)}, vec{0, 0}, vec{1, 2}, vec{1, 4}},
		"a corner":         {space.Config{Lower: vec{0, 0}}, rows{between(1, 1, 1, 1)}, vec{3, 0.5}, nil, vec{1, 0}},
		"from past a side": {space.Config{Lower: vec{0, 0}}, rows{between(4, inf, 1, 1)}, vec{-1, 1}, nil, vec{1, 3}},
		// The second variable's scale is 1e-4, and so its share of the way is 1e-8.
		"a small variable": {space.Config{}, rows{between(2+2e-8, inf, 1, 1)}, vec{1, 1e-8}, nil, vec{2, 2e-8}},
	} {
		l, _ := newRegion(t, 2, c.bounds, c.rows...)
		x := slices.Clone(c.x)
		require.Equal(t, !slices.Equal(c.x, c.want), l.Project(x, c.scale), name)
		require.InDeltaSlice(t, c.want, x, rounding, name)
	}
}

// The projection z of x is the point of the region with ⟨x − z, y − z⟩ ≤ 0 for every y in it.
func TestAProjectionIsTheNearestPoint(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 150 {
		p := randomPolytope(rng)
		n, scale := len(p.inside), p.config.Scale
		l, _ := newRegion(t, n, p.config, p.rows...)
		others := []vec{p.inside}
		for range 5 {
			x := normals(rng, n)
			z := slices.Clone(x)
			l.Project(z, scale)
			p.requireContains(t, z)
			for _, y := range others {
				product := 0.0
				for j, s := range scale {
					product += (x[j] - z[j]) * (y[j] - z[j]) / (s * s)
				}
				require.LessOrEqual(t, product, 10*rounding)
			}
			others = append(others, z)
		}
	}
}

func TestViolationAndMultipliersAreInTheUsersUnits(t *testing.T) {
	l, _ := newRegion(t, 3, space.Config{Lower: vec{0, -inf, -inf}}, between(0, 0, 0, 0, 1), between(-inf, 100, 100, 300, 0), between(-1, inf, 0, 0.25, 0))
	require.Zero(t, l.Violation(vec{-5, 0, 0}), "bounds do not count")
	require.Equal(t, 300.0, l.Violation(vec{1, 1, 2}))
	require.Equal(t, 2.0, l.Violation(vec{0, -12, 1}))

	// The force of the multipliers is the same in u as that of the user's in x.
	copy(l.Multipliers, vec{0, 3, -7})
	user, inU, fromX := vec{9, 9, 9}, make(vec, 2), make(vec, 2)
	l.RowMultipliers(user)
	l.Normals.MulTransVec(inU, l.Multipliers)
	l.Basis.MulTransVec(fromX, vec{100 * user[1], 300*user[1] + 0.25*user[2], 0})
	require.Zero(t, user[0])
	require.InDeltaSlice(t, inU, fromX, rounding)
}

func TestCodeRestoresTheVariablesAndMultipliers(t *testing.T) {
	of := rows{between(1, 1, 1, 2, 3), between(0, inf, 1, -1, 0)}
	saved, p := newRegion(t, 3, space.Config{Scale: vec{1, 4, 9}}, of...)
	read, _ := newRegion(t, 3, space.Config{}, of...)
	saved.Multipliers[0] = 5
	w := codec.Writer(nil)
	saved.Code(w, p)
	read.Code(codec.Reader(w.Bytes()), p)
	require.Equal(t, vec{5}, read.Multipliers)
	require.Equal(t, saved.Basis, read.Basis)
	require.Equal(t, saved.Normals, read.Normals)

	read.Begin(p)
	require.Equal(t, vec{0}, read.Multipliers)
}
