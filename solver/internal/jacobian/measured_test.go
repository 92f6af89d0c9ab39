package jacobian

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type vec = []float64

// measure returns the Jacobian of f at x, kept after probes at each step and at other times it.
func measure(f func(vec) vec, x vec, bounds space.Config, other float64, steps ...vec) *Measured {
	p := space.New(len(x), bounds, nil)
	p.Begin(x)
	center := f(x)
	j := NewMeasured(&p, len(center), nil, nil)
	for k, step := range steps {
		at := func(t float64) vec {
			y := slices.Clone(x)
			la.AddScaled(y, t, step)
			return f(y)
		}
		j.SetForward(k, step, at(1), center)
		j.Refine(k, other, at(other), center)
		j.Lengths[k] = 1
	}
	j.Complete()
	j.Keep(x, 0, make(vec, len(steps)))
	return j
}

// bent has the slopes (1, 0), (3, 1) and (0, 2) at the origin, and curves along the first variable.
func bent(x vec) vec { return vec{x[0] + 1, 3*x[0] + x[1] + 2*x[0]*x[0], 2*x[1] - 1} }

func measureBent(other float64) *Measured {
	return measure(bent, vec{0, 0}, space.Config{}, other, vec{0.5, 0}, vec{0, 2})
}

func TestRefineKeepsTheSlopeOfTheParabola(t *testing.T) {
	for _, other := range []float64{-1, 0.5} {
		j := measureBent(other)
		assert.Equal(t, vec{0.5, 1.5, 0}, j.Differences.Row(0), "other = %v", other)
		assert.Equal(t, vec{0, 2, 4}, j.Differences.Row(1), "other = %v", other)
		assert.InDeltaSlice(t, vec{1 / math.Hypot(0.5, 1.5), 0}, j.Flaws, 1e-15, "other = %v", other)
		assert.Equal(t, j.Flaws[0], j.Flaw([]int{0, 1}))
		assert.Zero(t, j.Flaw([]int{1}))
	}
}

func TestAFlawIsFiniteWithoutASlope(t *testing.T) {
	j := measure(func(x vec) vec { return vec{x[0] * x[0]} }, vec{0, 0}, space.Config{}, -1, vec{1, 0}, vec{0, 1})
	assert.True(t, j.Flaws[0] > 1e6 && space.Finite(j.Flaws[0]), "an even residual has the flaw %v", j.Flaws[0])
	assert.Zero(t, j.Flaws[1], "a constant one")
}

func TestSlopeAndCurvatureAreThoseOfTheSumOfSquares(t *testing.T) {
	j, r := measureBent(-1), bent(vec{0, 0})
	copy(j.Lengths, vec{0.5, 2}) // so that the units are the variables'
	assert.Equal(t, vec{2, -4}, vec{j.Slope(0, r), j.Slope(1, r)})
	assert.Equal(t, vec{20, 6, 6, 10}, vec{j.Curvature(0, 0), j.Curvature(0, 1), j.Curvature(1, 0), j.Curvature(1, 1)})
}

func TestKeepBoundsTheErrorOfADifference(t *testing.T) {
	for _, c := range []struct {
		name                    string
		flaw, move, noise, want float64
	}{
		{"straight", 0, 0.1, 0, 0},
		{"a short step", 0.3, 0.01, 0, 0.001},
		{"a long step", 0.3, 1, 0, 0.03},
		{"noise", 0.3, 0, 0.15, 0.01},
		{"more noise than the flaw shows", 0.3, 0, 50, 0.1},
		{"a kink", 0.3, 0, math.Inf(1), 0.1},
	} {
		j := measure(func(x vec) vec { return vec{3 * x[0], 4 * x[0]} }, vec{0}, space.Config{}, -1, vec{1})
		j.Flaws[0] = c.flaw
		j.Keep(vec{0}, c.noise, vec{c.move})
		assert.InDelta(t, c.want, j.Errors[0], 1e-15, c.name)
	}
}

func TestCoversTheReachOfACompleteMeasurement(t *testing.T) {
	origin := vec{0, 0}
	j := measure(bent, origin, space.Config{}, -1, vec{0.5, 1}, vec{0, -2})
	assert.True(t, j.Covers(origin))
	assert.True(t, j.Covers(vec{-0.4, 2.9}))
	assert.False(t, j.Covers(vec{-0.6, 0}))
	assert.False(t, j.Covers(vec{0, 3.1}))

	j.SetForward(0, vec{1, 0}, bent(vec{1, 0}), bent(origin))
	j.Keep(origin, 0, vec{0, 0})
	assert.False(t, j.Covers(origin), "a new measurement is under way")

	j = measureBent(-1)
	j.Forget()
	assert.False(t, j.Covers(origin), "it is forgotten")
}

// line has the residuals of a straight line at the times 0 to 3. They are least at (1, 2), where
// their squares sum to 4. JᵀJ is (4, 6; 6, 14).
func line(x vec) vec {
	r := vec{-2, -2, -4, -8}
	for t := range r {
		r[t] += x[0] + x[1]*float64(t)
	}
	return r
}

// assertErrors allows for the ridge.
func assertErrors(t *testing.T, variances vec, s *Statistics) {
	t.Helper()
	require.NotNil(t, s)
	for i, variance := range variances {
		assert.InDelta(t, math.Sqrt(variance), s.Errors[i], 1e-9, "variable %d", i)
		assert.InDelta(t, variance, s.Covariance.At(i, i), 1e-9, "variable %d", i)
	}
}

func TestStatisticsDoNotDependOnTheSteps(t *testing.T) {
	x := vec{1, 2}
	for _, steps := range [][]vec{{{1, 0}, {0, 1}}, {{0, -4}, {0.5, 0}}, {{1, 1}, {-3, 2}}, {{0x1p-10, 0}, {-96, 64}}} {
		s := measure(line, x, space.Config{}, -1, steps...).Statistics(x, line(x))
		assertErrors(t, vec{1.4, 0.4}, s)
		assert.InDeltaSlice(t, vec{-0.6, -0.6}, vec{s.Covariance.At(0, 1), s.Covariance.At(1, 0)}, 1e-9, "%v", steps)
		for i := range 4 {
			assert.InDeltaSlice(t, vec{1, float64(i)}, s.Jacobian.Row(i), 1e-9, "%v", steps)
		}
		gradient, hessian := make(vec, 2), la.NewMatrix(2, 2)
		require.True(t, s.Derive(gradient, hessian, vec{0, 0, 0, 1}, nil))
		assert.InDeltaSlice(t, vec{2, 6, 8, 12, 12, 28}, slices.Concat(gradient, hessian.Row(0), hessian.Row(1)), 1e-9, "%v", steps)
		assert.False(t, s.Derive(gradient, hessian, vec{0, 0, 0, math.MaxFloat64}, nil))
	}
}

func TestStatisticsLeaveOutWhatHasNoVariance(t *testing.T) {
	nan, along := math.NaN(), []vec{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	last := func(x vec) vec { return line(x[1:]) }
	for name, c := range map[string]struct {
		f         func(vec) vec
		bounds    space.Config
		steps     []vec
		variances vec
	}{
		"fixed":             {last, space.Config{Lower: vec{0, -9, -9}, Upper: vec{0, 9, 9}}, along[1:], vec{nan, 1.4, 0.4}},
		"ignored":           {last, space.Config{}, along, vec{nan, 1.4, 0.4}},
		"on a bound":        {last, space.Config{Upper: vec{9, 9, 2}}, along, vec{nan, 1.0 / 3, nan}},
		"redundant":         {func(x vec) vec { return line(vec{x[0] + x[1], x[2]}) }, space.Config{}, along, vec{nan, nan, 0.4}},
		"too few residuals": {func(x vec) vec { return last(x)[:2] }, space.Config{}, along, vec{nan, nan, nan}},
	} {
		t.Run(name, func(t *testing.T) {
			x := vec{0, 1, 2}
			s := measure(c.f, x, c.bounds, -1, c.steps...).Statistics(x, c.f(x))
			assertErrors(t, c.variances, s)
			assert.InDeltaSlice(t, vec{1, 1}, s.Jacobian.Row(1)[1:], 1e-12)
			assert.True(t, math.IsNaN(s.Covariance.At(0, 2)))
		})
	}
}

func TestStatisticsNeedSoundDifferences(t *testing.T) {
	x, nan := vec{1, 2}, math.NaN()
	assert.Nil(t, measure(line, x, space.Config{}, -1, vec{1, 1}, vec{2, 2}).Statistics(x, line(x)), "dependent steps")

	j := measure(line, x, space.Config{}, -1, vec{1, 0}, vec{-1.5, 1})
	j.Errors[0] = 0.5
	assertErrors(t, vec{nan, 0.4}, j.Statistics(x, line(x)))

	j.HasTerm = true
	assertErrors(t, vec{nan, nan}, j.Statistics(x, line(x)))
}
