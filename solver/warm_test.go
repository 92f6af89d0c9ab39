package solver_test

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// basin is smooth, stretched and not quadratic, with its minimum 0 where every
// variable is offset.
func basin(n int, offset float64) objective {
	q := rotated(n, 1e3, 7)
	return moved(func(x vec) float64 { return q(x) + sq(sq(x[0]+x[1])) }, offset)
}

func TestAnEarlierMetricSavesEvaluations(t *testing.T) {
	// A curved valley, turned and stretched a hundredfold, that ends at (end, end²).
	valley := func(end float64) objective {
		return func(z vec) float64 {
			x, y := z[0]+z[1], (z[0]-z[1])/100
			return 100*sq(y-x*x) + sq(end-x)
		}
	}
	each(t, everyVariant, func(t *testing.T, v variant) {
		first := v.solve(t, valley(1), vec{0, 0}, options{Radius: 1, MaxEvals: 1e4})
		cold, warm := 0, 0
		for _, end := range (vec{0.9, 0.95, 1.05, 1.1}) {
			opt := v.apply(options{Radius: 0.1, Scale: first.Scale, MaxEvals: 1e4}, 2)
			cold += evalsTo(t, 1e-9, valley(end), first.X, opt)
			opt.Metric = first.Metric
			warm += evalsTo(t, 1e-9, valley(end), first.X, opt)
		}
		t.Logf("%d evaluations cold, %d warm", cold, warm)
		require.Less(t, warm, cold)
		require.True(t, v == paper || warm < cold*3/4, "Paper pays for a whole set at each step, whatever the metric")
	})
}

// One run's count moves by a third with rounding alone, so several are summed.
func TestKnownEvaluationsSaveEvaluations(t *testing.T) {
	each(t, withModels, func(t *testing.T, v variant) {
		cold, current, stale := 0, 0, 0
		for _, start := range (vec{1.2, 0.8, 1.3, 0.75, 1.15, 0.9}) {
			var points []vec
			old, changed := basin(6, 1), basin(6, 1.0005)
			first := solve(t, trace(old, &points), repeat(6, start), options{Radius: 0.1})
			known := func(f objective) (all []solver.Evaluation) {
				for _, x := range points {
					all = append(all, solver.Evaluation{X: x, F: f(x)})
				}
				return all
			}
			cost := func(known []solver.Evaluation) int {
				opt := v.apply(options{Radius: 0.1, Known: known}, 6)
				requireSolved(t, solve(t, changed, first.X, opt), 1e-12)
				return evalsTo(t, 1e-6, changed, first.X, opt)
			}
			cold, current, stale = cold+cost(nil), current+cost(known(changed)), stale+cost(known(old))
		}
		t.Logf("%d evaluations cold, %d with current values, %d with stale ones", cold, current, stale)
		require.Less(t, current, cold)
		if v == practical {
			require.Less(t, stale, cold)
		}
	})
}

func TestKnownEvaluationsCannotMislead(t *testing.T) {
	known := []solver.Evaluation{
		{X: vec{4, 4}, F: -100}, {X: vec{4.1, 4}, F: -99}, {X: vec{4, 4.1}, F: -99}, {X: vec{4, 4.1}, F: 5},
		{X: vec{3.9, 4}, F: nan}, {X: vec{4, 3.9}, F: 1e300}, {X: vec{-50, 0}, F: -1e9}, {X: vec{1e300, 0}, F: -1e9},
	}
	each(t, withBounds, func(t *testing.T, v variant) {
		opt := v.apply(options{Known: known, Lower: vec{-10, -10}}, 2)
		requireSolved(t, solve(t, bowl(1, 2), vec{5, 5}, opt), 1e-14)

		s := newSolver(t, vec{5, 5}, opt)
		require.NoError(t, s.Reset(vec{5, 5}))
		opt.Known = nil
		require.Equal(t, solve(t, bowl(1, 2), vec{5, 5}, opt), finish(t, s, bowl(1, 2)), "Reset forgets them")
	})
}

func TestDerivativesAreInTheUsersVariables(t *testing.T) {
	each(t, []variant{practical, paper}, func(t *testing.T, v variant) {
		for _, level := range (vec{0, 1, 1e4}) {
			units := vec{1e-3, 50}
			f := inUnits(func(x vec) float64 { return 1e-20 * (level + rosenbrock(x)) }, units...)
			res := v.solve(t, f, vec{-1.2e-3, 50}, options{})
			require.True(t, res.Determined)
			for i, row := range []vec{{802, -400}, {-400, 200}} {
				require.InDelta(t, 0, res.Gradient[i]*units[i]*1e20, 1e-2)
				for j, want := range row {
					require.InEpsilon(t, want, res.Hessian.At(i, j)*units[i]*units[j]*1e20, 0.05+level*1e-5, "level %g", level) // a large f hides digits
				}
			}
		}
	})
}

func TestDerivativesWithBoundsAndFixedVariables(t *testing.T) {
	f := func(x vec) float64 { return bowl(0, 0, 0)(x) + x[0]*x[2] }
	res := solve(t, f, vec{3, 2, 1}, options{Lower: vec{1, 2, -5}, Upper: vec{5, 2, 5}})
	require.InDeltaSlice(t, vec{1, 2, -1.0 / 6}, res.X, 1e-6)
	require.InDeltaSlice(t, vec{2 - 1.0/6, 0, 0}, res.Gradient, 1e-4)
	require.True(t, res.Determined)
	for i, want := range []vec{{2, 0, 1}, {0, 0, 0}, {1, 0, 6}} {
		require.InDeltaSlice(t, want, res.Hessian.Row(i), 1e-3)
	}
	require.InDelta(t, 1, res.Metric.Norm(vec{0, 1, 0}), 1e-15)
}

func TestDeterminedIsHonest(t *testing.T) {
	require.False(t, compact.solve(t, rosenbrock, repeat(4, 0.5), options{}).Determined)
	require.False(t, quick.solve(t, rosenbrock, repeat(4, 0.5), options{}).Determined)
	require.False(t, solve(t, rosenbrock, repeat(4, 0.5), options{MaxEvals: 9}).Determined)
	require.Nil(t, solve(t, rosenbrock, repeat(4, 0.5), options{MaxEvals: 3}).Hessian)
	determined := 0
	for run := range 70 {
		n, level := 2+run%7, math.Pow10(run/7-6)
		center := repeat(n, 1, -2, 3)
		res := solve(t, func(x vec) float64 { return level + bowl(center...)(x) }, repeat(n, 0.5+float64(run)/50), options{})
		if res.Determined {
			determined++
		}
		for i := 0; i < n && res.Determined; i++ {
			want := make(vec, n)
			want[i] = 2 * float64(i+1)
			require.InDeltaSlice(t, want, res.Hessian.Row(i), 0.05*want[i], "run %d", run)
		}
	}
	require.Greater(t, determined, 50)
}

func TestCloneOutlivesTheRun(t *testing.T) {
	s := newSolver(t, vec{-1.2, 1}, options{})
	kept := finish(t, s, rosenbrock)
	x, h := slices.Clone(kept.X), kept.Hessian.At(0, 0)
	require.NoError(t, s.Reset(vec{9, 9}))
	finish(t, s, bowl(-3, math.Pi))
	require.Equal(t, x, kept.X)
	require.Equal(t, h, kept.Hessian.At(0, 0))
}
