package global

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/solver"
)

// openLane returns a lane of a search that has evaluated nothing.
func openLane(t *testing.T, f func([]float64) float64, opt Options) *lane {
	start, err := validate(nil, &opt)
	require.NoError(t, err)
	l, err := newLane(newSearch(t.Context(), func(x []float64, v *solver.Values) { v.F = f(x) }, start, opt))
	require.NoError(t, err)
	return l
}

func TestCornersOfTheCubeAreTheBounds(t *testing.T) {
	o := solver.Options{Lower: []float64{-1e17, 3e-4, 1e-300}, Upper: []float64{1, 7, 1e300}}
	b, x := newBox(&o, []float64{-5e16, 1, 1}), make([]float64, 3)
	b.fromCube(x, []float64{0, 0, 0})
	assert.Equal(t, o.Lower, x)
	b.fromCube(x, []float64{1, 1, 1})
	assert.Equal(t, o.Upper, x)
}

func TestBatchesLeaveTheReserve(t *testing.T) {
	opt := cube(2, 5, 0)
	opt.Local.Workers = 4
	for opt.MaxEvals = 500; opt.MaxEvals < 505; opt.MaxEvals++ {
		l := openLane(t, rastrigin, opt)
		require.NoError(t, l.explore(false))
		assert.Equal(t, l.limit, l.evals)
	}
}

func TestCallbackThatPanicsIsNotCalledAgain(t *testing.T) {
	opt, panics := cube(2, 5, 500), 0
	opt.Local.Workers = 4
	opt.Local.Callback = func(it solver.Iteration) bool {
		if it.Evals >= 399 { // where the descents are cut short, all at once
			panics++
			panic("in the callback")
		}
		return false
	}
	assert.Panics(t, func() { _, _ = Minimize(t.Context(), rastrigin, nil, opt) })
	assert.Equal(t, 1, panics)
}

func TestTargetIgnoresSmallViolationsAndFailedConstraints(t *testing.T) {
	opt, target := cube(1, 5, 0), 1.5
	opt.Local.Target, opt.Local.Constraints = &target, []solver.Range{{Lower: 1e-12, Upper: 1}}
	for _, x0 := range []float64{-4, 0} {
		res, err := Solve(t.Context(), func(x []float64, v *solver.Values) {
			v.F, v.Constraints[0] = x[0], 1e-12*x[0]
			if x[0] < -3 {
				v.Constraints[0] = math.NaN()
			}
		}, []float64{x0}, opt)
		require.NoError(t, err)
		assert.InDelta(t, 1.25, res.Best.F, 0.2500001)
	}
}

func TestWhenADescentHasLevelled(t *testing.T) {
	l := openLane(t, bowl, cube(1, 5, 0))
	l.recent = []float64{10, 10.02}
	l.best.F = 9.9
	assert.False(t, l.levelled(10), "it may yet beat the best")
	l.best.F = 0
	assert.True(t, l.levelled(10), "it is hopeless")
	l.recent[1], l.best.F = 10+1e-8, 10
	assert.True(t, l.levelled(10), "it has settled")
	l.best.Infeasible = true
	assert.False(t, l.levelled(10), "it may yet find a feasible point")
}

func TestBestSampleGetsAFinalRun(t *testing.T) {
	l := openLane(t, camel, cube(2, 3, 0))
	l.descend(l.box.toCube([]float64{1.7, -0.8}), true)
	require.Greater(t, l.best.F, -0.3)
	l.evaluate(l.box.toCube([]float64{0, 0.6}))
	res, err := l.finish()
	require.NoError(t, err)
	assert.InDelta(t, camelMinima[0], res.Best.F, 1e-9)
}

func TestChecksGoBeyondCandidatesThatMerge(t *testing.T) {
	opt := cube(2, 3, 0)
	opt.Local.Method, opt.Local.Tolerance = solver.Quick, 1e-6
	l := openLane(t, camel, opt)
	enter := func(x ...float64) { l.pool.add(l.candidateAt(&solver.Result{X: x, F: camel(x)})) }
	for k := range mostMinima {
		enter(0.07*float64(k%5)-0.2, 0.65+0.1*float64(k/5))
	}
	enter(1.7, -0.8)
	l.evaluate(l.pool[0].u)
	assert.Len(t, l.checkPool(), 2)
}

func TestHopUnderConstraintsKeepsMostVariables(t *testing.T) {
	opt := cube(8, 5, 0)
	opt.Local.Constraints = []solver.Range{{Lower: 0, Upper: 1}}
	l := openLane(t, bowl, opt)
	l.pool.add(&candidate{u: make([]float64, 8)})
	l.spent[fresh] = 1000
	kept := 0
	for _, v := range l.nextStart() {
		if v == 0 {
			kept++
		}
	}
	assert.Contains(t, []int{5, 6, 7}, kept)
	assert.Zero(t, l.evals)
}

func TestTheMoveThatHasSpentLeastIsNext(t *testing.T) {
	spent := spending{fresh: 30, hop: 20, blend: 10}
	for minima, want := range []move{fresh, hop, hop, blend} {
		assert.Equal(t, want, spent.least(minima), "%d minima", minima)
	}
	spent[fresh] = 5
	assert.Equal(t, fresh, spent.least(leastBlended))
}

func TestAHopStartsFromALowMinimumThatHasBeenTriedLittle(t *testing.T) {
	l := openLane(t, bowl, cube(2, 3, 0))
	low, high := &candidate{u: []float64{0, 0}, f: 1}, &candidate{u: []float64{1, 1}, f: 2}
	l.pool = pool{low, high}
	for range 30 {
		l.parent()
	}
	assert.InDelta(t, 20, low.tries, 1)
	assert.InDelta(t, 10, high.tries, 1)
}
