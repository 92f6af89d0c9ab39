package frame

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/axes"
	"github.com/matro-go/matro/solver/internal/constraint"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/linearization"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type vec = []float64

var inf = math.Inf(1)

// place is a point within hard rows, where a first step is 1 in each variable. Each soft row is
// c ≤ 0, where c has the given value.
type place struct {
	x, lower, upper vec
	rows            []constraint.Row
	values          vec
}

func (at place) open(t *testing.T) *Frame {
	t.Helper()
	n, config := len(at.x), space.Config{Lower: at.lower, Upper: at.upper, Radius: 1}
	p := &descent.Problem{Space: space.New(n, config, nil), Workers: 1}
	p.Best, p.AtBest.Constraints = at.x, at.values
	p.Space.Begin(at.x)
	p.Axes = axes.New(&p.Space, la.NewMatrix(n, n), nil, nil)
	p.Axes.Reset(nil, 1)
	var c *linearization.Linearization
	if len(at.rows)+len(at.values) > 0 {
		linear, conflict := constraint.NewLinear(n, config, at.rows, nil)
		require.Nil(t, conflict)
		p.Linear, p.Ranges = linear, constraint.NewRanges(slices.Repeat([]constraint.Range{{Lower: -inf}}, len(at.values)), 1e-8, nil)
		p.Linear.Begin(&p.Space)
		p.Ranges.Reset(false)
		c = linearization.New(p)
		c.Reserve()
		c.Reset()
	}
	f := New(p, c)
	f.Open(1e-3)
	return f
}

func atMost(upper float64, coefficients ...float64) constraint.Row {
	return constraint.Row{Coefficients: coefficients, Lower: -inf, Upper: upper}
}

func axisOf(f *Frame, j int) vec {
	step := make(vec, len(f.Center))
	f.AddAxis(step, 1, j)
	return step
}

// directionOf returns axis j at length 1.
func directionOf(f *Frame, j int) vec {
	step := axisOf(f, j)
	la.Scale(step, 1/la.Norm(step), step)
	return step
}

func all(int) bool { return true }

var (
	inBox      = place{x: vec{1, 2}, lower: vec{0, -inf}, upper: vec{4, 8}}
	inTriangle = place{x: vec{1, 2}, lower: vec{0, 0}, rows: []constraint.Row{atMost(6, 1, 1)}}
	onSlope    = place{x: vec{1, 2}, lower: vec{0, 0}, rows: []constraint.Row{atMost(3, 1, 1)}}
)

func TestRoom(t *testing.T) {
	for _, c := range []struct {
		name       string
		at         place
		step, want vec
	}{
		{"no rows", place{x: vec{1, 2}}, vec{1, 1}, vec{inf, inf}},
		{"no step", inBox, vec{0, 0}, vec{inf, inf}},
		{"up a variable", inBox, vec{2, 0}, vec{1.5, 0.5}},
		{"down a variable", inBox, vec{-2, 0}, vec{0.5, 1.5}},
		{"the nearest bound each way", inBox, vec{1, 4}, vec{1.5, 1}},
		{"towards a row", inTriangle, vec{1, 1}, vec{1.5, 1}},
		{"off a row", onSlope, vec{-1, 0}, vec{1, 0}},
		{"along a row but for rounding", onSlope, vec{1, -1 + 1e-13}, vec{2, 1}},
		{"into a row at a slight angle", onSlope, vec{1, -1 + 1e-7}, vec{0, 1}},
		{"a soft row is no limit", place{x: vec{1, 2}, lower: vec{0, 0}, values: vec{0}}, vec{1, -1}, vec{2, 1}},
	} {
		ahead, behind := c.at.open(t).Room(c.step)
		assert.InDeltaSlice(t, c.want, vec{ahead, behind}, 1e-12, c.name)
	}
}

func TestAdmit(t *testing.T) {
	for _, c := range []struct {
		name    string
		at      place
		x, want vec
	}{
		{"inside", inBox, vec{3, -50}, vec{3, -50}},
		{"outside", inBox, vec{-1, 9}, vec{0, 8}},
		{"all but on the bounds", inBox, vec{1e-12, 8 - 1e-12}, vec{0, 8}},
		{"near them", inBox, vec{1e-8, 8 - 1e-8}, vec{1e-8, 8 - 1e-8}},
		{"a centre that is all but on one", place{x: vec{1e-12, 2}, lower: vec{0, 0}}, vec{1e-12, 3}, vec{1e-12, 3}},
		{"off one by the rounding of mixed axes", place{x: vec{0, 2}, lower: vec{0, 0}, rows: inTriangle.rows}, vec{1e-15, 3}, vec{0, 3}},
	} {
		c.at.open(t).Admit(c.x)
		assert.Equal(t, c.want, c.x, c.name)
	}

	x := vec{2, 4 + 1e-6}
	inTriangle.open(t).Admit(x)
	assert.LessOrEqual(t, x[0]+x[1], 6+1e-14)
	assert.InDeltaSlice(t, vec{2, 4}, x, 1e-5)
}

func TestProject(t *testing.T) {
	for _, c := range []struct {
		name       string
		at         place
		step, want vec
		// force is the length of the rows' forces.
		force float64
	}{
		{"within a box", inBox, vec{1, -9}, vec{1, -9}, 0},
		{"past a bound", inBox, vec{5, 1}, vec{3, 1}, 2},
		{"past a corner", inBox, vec{-4, 10}, vec{-1, 6}, 5},
		{"within a row", inTriangle, vec{1, 1}, vec{1, 1}, 0},
		{"past a row", inTriangle, vec{3, 2}, vec{2, 1}, -1},
		{"along an active row", onSlope, vec{1, 0}, vec{0.5, -0.5}, -1},
		{"along it to a bound", onSlope, vec{9, 0}, vec{2, -2}, -1},
	} {
		f, y, step := c.at.open(t), make(vec, 2), make(vec, 2)
		for j := range y {
			y[j] = la.Dot(axisOf(f, j), c.step) // the axes are orthonormal
		}
		forces := f.Project(y, step, all)
		assert.InDeltaSlice(t, c.want, step, 1e-12, c.name)
		assert.Equal(t, c.force == 0, forces == nil, c.name)
		if c.force > 0 {
			assert.InDelta(t, c.force, la.Norm(forces), 1e-12, c.name)
		}
		f.Combine(step, y)
		assert.InDeltaSlice(t, c.want, step, 1e-12, "%s: the weights", c.name)
	}
}

func TestProjectLeavesAnAxisThatDoesNotMove(t *testing.T) {
	f, y, step := inTriangle.open(t), vec{5, 0}, make(vec, 2)
	f.Project(y, step, func(j int) bool { return j == 0 })
	assert.InDeltaSlice(t, vec{3, 0}, step, 1e-12)
}

func TestProjectMeetsASoftRowUnlessItIsCharged(t *testing.T) {
	f, step := place{x: vec{1, 2}, values: vec{-1}}.open(t), make(vec, 2)
	f.Normals(0)[0], f.Normals(1)[0] = 1, 1
	f.Project(vec{3, 2}, step, all)
	assert.InDeltaSlice(t, vec{1, 0}, step, f.Tolerance(0))

	f.Multipliers[0] = 1
	assert.Nil(t, f.Project(vec{3, 2}, step, all))
	assert.InDeltaSlice(t, vec{3, 2}, step, 1e-12)
}

func TestOpenGivesEachActiveBoundAnEdgeThatLeadsInside(t *testing.T) {
	f := place{x: vec{0, 1, 2 - 1e-5}, lower: vec{0, 0, 0}, upper: vec{2, 2, 2}}.open(t)
	require.Equal(t, []int{0, Tangent, 2}, f.Rows)
	assert.InDeltaSlice(t, vec{1, 0, 0}, directionOf(f, 0), 1e-15)
	assert.InDeltaSlice(t, vec{0, 0, -1}, directionOf(f, 2), 1e-15)
	assert.InDeltaSlice(t, vec{0, 1e-5}, vec{f.Gap(0), f.Gap(2) * la.Norm(axisOf(f, 2))}, 1e-15)
}

func TestSeparateMakesEachEdgeLeaveItsOwnRowAlone(t *testing.T) {
	rows := []constraint.Row{atMost(0, 1, 2, 0), atMost(0, 1, 1, 1)}
	f := place{x: vec{0, 0, 0}, rows: rows}.open(t)
	require.Equal(t, []int{0, 1, Tangent}, f.Rows)
	f.Shear(0, 3, 1)
	f.Shear(1, -2, 0)
	f.Separate()
	for j := range f.Rows {
		for i, row := range rows {
			if rate := la.Dot(row.Coefficients, directionOf(f, j)); i == j {
				assert.Less(t, rate, -0.1, "edge %d", j)
			} else {
				assert.InDelta(t, 0, rate, 1e-14, "row %d along axis %d", i, j)
			}
		}
	}
}

func TestIsolate(t *testing.T) {
	// The slopes are those of the linear function with this gradient.
	gradient := vec{2, -3, 5}
	f := place{x: vec{0, 0, 0}}.open(t)
	for j, slope := range gradient {
		f.SetSlope(j, slope)
	}
	assert.Equal(t, -1, f.Isolate(0, []int{1, 2}), "no listed axis moves it")

	f.Shear(0, 0.5, 1)
	f.Shear(2, 0.25, 1)
	require.Equal(t, 1, f.Isolate(1, []int{0, 1}), "the axis that is most its own")
	for j, want := range []vec{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}} {
		assert.InDeltaSlice(t, want, axisOf(f, j), 1e-15, "axis %d", j)
		assert.InDelta(t, gradient[j], f.Slope(j), 1e-15, "axis %d", j)
	}

	f.Shear(1, 0.5, 0)
	f.Shear(0, -0.5, 1)
	own := f.Isolate(1, []int{0, 1, 2})
	require.Equal(t, 1, own)
	assert.Equal(t, vec{0, 1, 0}, directionOf(f, own))
	assert.Zero(t, f.Component(0, 1))
}

func TestHoldBalancesTheSlopeAcrossABound(t *testing.T) {
	f := place{x: vec{0, 2}, lower: vec{0, 0}, upper: vec{2, 2}}.open(t)
	for j := range f.Rows {
		f.Stretch(j, 4)
		f.SetSlope(j, la.Dot(vec{3, -5}, axisOf(f, j)))
		f.Hold(j)
	}
	assert.InDeltaSlice(t, vec{-3, 5}, f.Multipliers, 1e-14)
	assert.False(t, f.IsCharged())
}

func TestHoldChargesForASoftRow(t *testing.T) {
	f := place{x: vec{1, 2}, values: vec{-0.5}}.open(t)
	f.Rows[0] = 0
	f.SetSlope(0, 6)
	f.SetSlope(1, 1)
	f.Hold(0)
	require.False(t, f.IsCharged(), "a row without a slope has no multiplier")
	assert.True(t, f.Trespasses(vec{1e-3}))
	assert.False(t, f.Trespasses(vec{1e-9}))

	f.Normals(0)[0], f.Normals(1)[0] = -2, 0.5
	f.Hold(0)
	assert.Equal(t, 3.0, f.Multipliers[0])
	assert.Equal(t, vec{0, 2.5}, vec{f.Slope(0), f.Slope(1)}, "the slopes are those of L")
	assert.True(t, f.IsCharged())
	assert.Equal(t, 4.5, f.Charge(vec{1}))
	assert.Equal(t, 1.5, f.Slack())
	assert.False(t, f.Trespasses(vec{1e-3}))
}
