package stochastic

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/axes"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type vec = []float64

// bowl has its minimum 0 where every variable is 1.
func bowl(x vec) (f float64) {
	for i, v := range x {
		f += float64(i+1) * square(v-1)
	}
	return f
}

// trial is a mean under Gaussian noise.
type trial struct {
	mean      func(vec) float64
	noise     float64
	x0        vec
	config    space.Config
	tolerance float64
	budget    int
}

type outcome struct {
	x       vec
	f       Estimate
	verdict ending.Verdict
}

func (c trial) run(t *testing.T, seed int) outcome {
	n, rng := len(c.x0), rand.New(rand.NewPCG(uint64(seed), 7))
	p := &descent.Problem{Space: space.New(n, c.config, nil), Tolerance: descent.Tolerance{Absolute: c.tolerance}}
	p.Space.Begin(c.x0)
	p.Axes = axes.New(&p.Space, la.NewMatrix(n, n), nil, nil)
	p.Record = descent.Record{Evals: 1, Best: c.x0, BestF: c.mean(c.x0)}
	d, x := New(p, c.budget, nil), make(vec, n)
	d.Reset()
	request := d.Begin(descent.First, p.Space.Radius)
	for request.Asks() {
		d.Point(x)
		p.Evals++
		if p.Evals > c.budget || !p.Space.Contains(x) {
			t.Fatalf("draw %d of %d is at %v", p.Evals, c.budget, x)
		}
		request = d.Tell(c.mean(x) + c.noise*rng.NormFloat64())
	}
	return outcome{x, d.Recommend(x), request.Verdict}
}

// means returns the exact means at the answers of so many runs, in ascending order.
func (c trial) means(t *testing.T, runs int) (sorted vec) {
	for seed := range runs {
		sorted = append(sorted, c.mean(c.run(t, seed).x))
	}
	slices.Sort(sorted)
	return sorted
}

func TestGapFallsWithTheBudget(t *testing.T) {
	c := trial{mean: testfunc.Rosenbrock, noise: 0.1, x0: vec{-1.2, 1}}
	last := c.mean(c.x0)
	for _, c.budget = range []int{300, 3000, 30000} {
		median := c.means(t, 9)[4]
		assert.Less(t, median, last/3, "budget %d", c.budget)
		last = median
	}
	assert.Less(t, last, c.noise/100)
}

func TestStandardErrorIsCalibrated(t *testing.T) {
	c, covered := trial{mean: bowl, noise: 1, x0: vec{3, 3}, budget: 400}, 0
	for seed := range 400 {
		got := c.run(t, seed)
		if math.Abs(got.f.Mean-bowl(got.x)) <= 2*got.f.Error {
			covered++
		}
	}
	assert.InDelta(t, 0.94, float64(covered)/400, 0.035)
}

func TestEveryBudgetIsKept(t *testing.T) {
	for budget := 1; budget < 150; budget++ {
		got := trial{mean: bowl, noise: 0.1, x0: vec{3, 3}, budget: budget}.run(t, budget)
		require.LessOrEqual(t, math.Abs(got.f.Mean-bowl(got.x)), 20*got.f.Error, "budget %d", budget)
	}
}

func TestWrongScalesAreMended(t *testing.T) {
	unequal := func(x vec) float64 { return bowl(vec{x[0], x[1] * 1e6, x[2] / 1e4}) }
	for name, c := range map[string]trial{
		"tiny starts":    {mean: bowl, x0: vec{1e-3, 3, 1e-14, 2}},
		"a tiny radius":  {mean: bowl, x0: vec{3, 3, 3, 3}, config: space.Config{Radius: 1e-5}},
		"one too small":  {mean: bowl, x0: vec{3, 3, 3, 3}, config: space.Config{Scale: vec{1, 1e-3, 1, 1}}},
		"one too large":  {mean: bowl, x0: vec{3, 3, 3, 3}, config: space.Config{Scale: vec{1, 1e5, 1, 1}}},
		"unequal, zeros": {mean: unequal, x0: vec{0, 0, 0}},
	} {
		c.noise, c.budget = 0.1, 2000
		assert.Less(t, c.means(t, 10)[9], 1e-3, name)
	}
}

func TestStepThatMakesFSoarIsCut(t *testing.T) {
	steep := func(x vec) float64 { return bowl(x) + square(square(x[1]-1)) }
	c := trial{mean: steep, noise: 0.1, x0: vec{3, 3, 3, 3}, budget: 500, config: space.Config{Scale: vec{1, 1e6, 1, 1}}}
	assert.Less(t, c.means(t, 10)[9], 0.1)
}

// In each, a draw is the bowl's value or says little of it. The start is 24 above the minimum.
func TestDrawsThatFailSoarOrTieStillLeadDown(t *testing.T) {
	var rng *rand.Rand
	unless := func(value float64, spoilt func(x vec) bool) func(vec) float64 {
		return func(x vec) float64 {
			if spoilt(x) {
				return value
			}
			return bowl(x) + 0.1*rng.NormFloat64()
		}
	}
	loss := func(x vec) float64 { return math.Floor(rng.Float64() + 1 - 0.9*math.Exp(-bowl(x)/10)) }
	for name, c := range map[string]struct {
		draw func(vec) float64
		// So many of 100 runs may end over 2 above the minimum.
		misses int
	}{
		"a cliff beside the minimum": {unless(1e6, func(x vec) bool { return x[0] < 0.9 }), 0},
		"walls at the start":         {unless(math.NaN(), func(x vec) bool { return slices.Max(x) > 3 }), 20},
		"failures at random":         {unless(math.NaN(), func(vec) bool { return rng.Float64() < 0.4 }), 2},
		"wins and losses":            {loss, 5},
	} {
		misses := 0
		for seed := range 100 {
			rng = rand.New(rand.NewPCG(uint64(seed), 1))
			if bowl(trial{mean: c.draw, x0: vec{3, 3, 3}, budget: 3000}.run(t, seed).x) > 2 {
				misses++
			}
		}
		assert.LessOrEqual(t, misses, c.misses, name)
	}
}

func TestMinimumOnABoundComesBackOnIt(t *testing.T) {
	c := trial{mean: bowl, noise: 0.1, x0: vec{3, -3, 3}, budget: 2000}
	c.config = space.Config{Lower: vec{2, -9, -9}, Upper: vec{9, 0, 9}}
	for seed := range 10 {
		x := c.run(t, seed).x
		assert.Equal(t, vec{2, 0}, x[:2])
		assert.InDelta(t, 1, x[2], 0.05)
	}
}

func TestMinimumNearABoundStaysOffIt(t *testing.T) {
	c := trial{mean: bowl, noise: 0.1, x0: vec{3, 3, 3}, budget: 2000, config: space.Config{Lower: vec{0.7, -9, -9}}}
	assert.Less(t, c.means(t, 11)[5], 0.01, "the bound has 0.09")
}

func TestFaintSignalDoesNotEndOnThePlateau(t *testing.T) {
	well := func(x vec) float64 { return -math.Exp(-bowl(x)) }
	c := trial{mean: well, noise: 3, x0: vec{1.2, 1.2, 1.2}, budget: 2000}
	assert.LessOrEqual(t, c.means(t, 40)[31], well(c.x0))
}

func TestFaintBowlIsNotGivenUp(t *testing.T) {
	c := trial{mean: bowl, noise: 100, x0: vec{1.5, 1.5, 1.5}, budget: 2000}
	assert.Less(t, c.means(t, 20)[17], bowl(c.x0)/10)
}

func TestExactValuesConverge(t *testing.T) {
	got := trial{mean: testfunc.Rosenbrock, x0: vec{-1.2, 1}, budget: 1500}.run(t, 0)
	assert.Equal(t, ending.Converged, got.verdict)
	assert.InDeltaSlice(t, vec{1, 1}, got.x, 1e-7)
	assert.Zero(t, got.f.Error)
}

func TestVariableThatStartsSmallIsNotOutgrown(t *testing.T) {
	got := trial{mean: bowl, x0: vec{3, 0.003, 3, 3, 3}, budget: 3000}.run(t, 0)
	assert.Equal(t, ending.Converged, got.verdict)
	assert.Less(t, bowl(got.x), 1e-18)
}

// docs/stochastic.md quotes the counts that this logs.
func TestClaimsOfConvergenceAreTrue(t *testing.T) {
	quartic := func(x vec) float64 { return square(bowl(x)) }
	cone := func(x vec) float64 { return math.Sqrt(bowl(x)) }
	for name, c := range map[string]trial{
		"bowl":       {mean: bowl, x0: vec{3, 3, 3, 3}, noise: 0.1, tolerance: 1e-3},
		"Rosenbrock": {mean: testfunc.Rosenbrock, x0: vec{-1.2, 1}, noise: 0.01, tolerance: 0.01},
		"quartic":    {mean: quartic, x0: vec{2, 2, 2, 2}, noise: 0.1, tolerance: 0.1},
		"cone":       {mean: cone, x0: vec{3, 3, 3}, noise: 0.1, tolerance: 0.1},
	} {
		claims, met := 0, 0
		c.budget = 20000
		for seed := range 100 {
			got := c.run(t, seed)
			if got.verdict != ending.Converged {
				continue
			}
			claims++
			if c.mean(got.x) <= c.tolerance {
				met++
			}
		}
		t.Logf("%s: %d of %d claims are true", name, met, claims)
		assert.GreaterOrEqual(t, claims, 90, name)
		assert.GreaterOrEqual(t, float64(met), 0.95*float64(claims), name)
	}
}

func TestNoiseAloneNeverConverges(t *testing.T) {
	c := trial{mean: func(vec) float64 { return 0 }, noise: 1, x0: vec{1, 1}, tolerance: 1e-3, budget: 5000}
	assert.Equal(t, ending.None, c.run(t, 0).verdict)
}

func TestFoldIsContinuousAndMirrored(t *testing.T) {
	const lower, upper, w, step = 1, 3, 0.25, 0.01
	for z := -10.0; z < 10; z += step {
		x := folded(z, lower, upper, w)
		require.True(t, x >= lower && x <= upper, "%v goes to %v", z, x)
		require.InDelta(t, x, folded(z+step, lower, upper, w), 1.001*step)
		require.InDelta(t, x, folded(2*(lower-w)-z, lower, upper, w), 1e-12)
	}
}
