package lagrange_test

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
	"github.com/stretchr/testify/require"
)

func TestGrowthKeepsTheLeastHessian(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		r.fill(r.n+2, 1)
		for r.Len() < r.Cap() {
			require.False(t, r.Determined())
			x, next := r.near(1), r.Len()
			c := r.Try(x)
			require.True(t, c.Novelty > 0, "novelty %g", c.Novelty)
			require.Equal(t, next, r.Add(r.f(x)))
			require.Equal(t, x, r.Point(next))
			r.requireConsistent(1e-8)
			r.requireLeastChange(la.NewMatrix(r.n, r.n), updateDrift)
		}
		require.Equal(t, r.isFull(), r.Determined())
		require.Zero(t, r.Try(r.near(1)).Novelty)
	})
}

func TestFullAndCompactSetsAgreeWhileTheyGrow(t *testing.T) {
	full, compact := newRig(t, 4, 15), newRig(t, 4, 14)
	compact.metric.Copy(full.metric)
	full.fill(6, 1)
	for k := range full.Len() {
		compact.put(full.Point(k))
	}
	require.NoError(t, compact.Build(0, 1, nil))
	for compact.Len() < compact.Cap() {
		x := full.near(1)
		a, b := full.Try(x), compact.Try(x)
		require.InEpsilon(t, a.Novelty, b.Novelty, 1e-7)
		require.InDelta(t, a.Change, b.Change, 1e-8)
		require.InDeltaSlice(t, a.Lagrange, b.Lagrange, 1e-8)
		require.Equal(t, full.Add(wavy(x)), compact.Add(wavy(x)))
	}
}

func TestLongRunsKeepThePolynomialsAndTheModel(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		r.fill(r.n+2, 1)
		radius := 1.0
		for range 12 {
			r.wander(100, radius)
			r.requireConsistent(1e-6)
			radius /= 2
		}
		require.Equal(t, r.Cap(), r.Len())
	})
}

func TestTheSetFollowsACentreThatTravelsFar(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		r.fill(r.Cap(), 1)
		start, heading := slices.Clone(r.center()), r.step(0.3)
		for range 1000 {
			r.SetCenter(r.enter(r.from(r.near(1), heading), 1))
			require.NoError(t, r.Refresh(1))
		}
		require.Greater(t, la.Norm(r.induced(start)), 200.0)
		r.requireConsistent(1e-6)
	})
}

func TestFullSetRecoversAQuadratic(t *testing.T) {
	forShapes(t, fullShapes, func(t *testing.T, r *rig) {
		exact := r.quadratic()
		r.fill(r.n+2, 1)
		for range 5 {
			r.wander(60, 1)
			require.True(t, r.Determined())
			g, h := exact()
			r.requireModel(g, h, 1e-7)
		}
	})
}

// On a quadratic each update is a projection towards its Hessian.
func TestCompactSetConvergesToAQuadratic(t *testing.T) {
	forShapes(t, compactShapes[:4], func(t *testing.T, r *rig) {
		exact := r.quadratic()
		r.fill(r.n+2, 1)
		last := math.Inf(1)
		for range 600 {
			r.SetCenter(r.enter(r.near(1), 1))
			require.NoError(t, r.Refresh(1))
			_, h := exact()
			got, gap := r.hessian(), 0.0
			for i := range r.n {
				la.AddScaled(got.Row(i), -1, h.Row(i))
				gap = math.Hypot(gap, la.Norm(got.Row(i)))
			}
			require.True(t, gap <= last+1e-7, "the error rose from %g to %g", last, gap)
			last = gap
		}
		g, h := exact()
		r.requireModel(g, h, 1e-5)
	})
}

func TestCompactUpdateIsTheLeastFrobeniusChange(t *testing.T) {
	forShapes(t, compactShapes, func(t *testing.T, r *rig) {
		r.fill(r.n+2, 1)
		for i := range 60 {
			if i%15 == 14 { // the norm is that of the metric at the last factorization
				r.reshape()
				require.NoError(t, r.Rebuild(1))
			}
			prior := r.hessian()
			if k := r.enter(r.near(1), 1); i%3 == 0 {
				r.SetCenter(k)
			}
			r.requireLeastChange(prior, updateDrift)
		}
		r.Refit()
		r.requireLeastChange(la.NewMatrix(r.n, r.n), updateDrift)
	})
}

// Undoing a replacement must undo its change of volume.
func TestWeightsAreRatiosOfVolumes(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		r.fill(r.Cap(), 1)
		for k := 1; k < r.Len(); k++ {
			old, x := slices.Clone(r.Point(k)), r.near(1)
			weight := r.Try(x).Weights[k]
			r.Replace(k, r.f(x))
			require.InEpsilon(t, 1/weight, r.Try(old).Weights[k], 1e-5)
			r.Replace(k, r.f(old))
		}
	})
}

func TestAChangeOfMetricOrCentreKeepsTheModel(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		r.fill(r.n+2, 1)
		r.wander(r.n, 1)
		x, work := r.near(1), make([]float64, r.n)
		want := r.Value(r.Center()) + r.Try(x).Change
		for k := range r.Len() {
			r.reshape()
			r.SetCenter(k)
			require.InDelta(t, want, r.Value(k)+r.Model().Value(r.induced(x), work), 1e-9)
		}
		require.NoError(t, r.Rebuild(0.5))
		require.InDelta(t, want, r.Value(r.Center())+r.Try(x).Change, 1e-9)
	})
}

func TestReadingTheSetDoesNotDisturbATrial(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		r.fill(r.n+2, 1)
		for range r.Cap() {
			x, k := r.near(1), r.Len()
			c := r.Try(x)
			if k == r.Cap() {
				k = 1 + slices.Index(c.Weights[1:], slices.Max(c.Weights[1:]))
			}
			r.Improve(make([]float64, r.n), 1, 1)
			r.Model().Value(r.vector(), make([]float64, r.n))
			r.hessian()
			r.Misled()
			require.True(t, r.Enter(k, c, r.f(x)))
		}
		r.requireConsistent(1e-8)
	})
}

func TestSparePolynomialsVanishOnTheSet(t *testing.T) {
	r := newRig(t, 4, 15)
	r.fill(6, 1)
	r.wander(3, 1)
	for k := r.Len(); k < r.Cap(); k++ {
		require.Greater(t, math.Abs(r.lagrangeAt(k, r.step(1))), 1e-6)
		for j := range r.Len() {
			require.InDelta(t, 0, r.lagrangeAt(k, r.induced(r.Point(j))), 1e-10)
		}
	}
}

func TestAHugeValueLeavesNoErrorInAFullSet(t *testing.T) {
	forShapes(t, fullShapes, func(t *testing.T, r *rig) {
		exact := r.quadratic()
		r.fill(r.Cap(), 1)
		x := slices.Clone(r.Point(1))
		for _, f := range []float64{1e30, r.f(x)} {
			r.Try(x)
			r.Replace(1, f)
		}
		g, h := exact()
		r.requireModel(g, h, 1e-7)
	})
}

func TestMisledSeesCurvatureThatTheValuesDoNotSupport(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		r.fill(r.n+2, 1)
		require.False(t, r.Misled())
		prior := r.symmetric()
		prior.Scale(1e6)
		require.NoError(t, r.Build(0, 1, prior))
		require.Equal(t, !r.isFull(), r.Misled())
		r.Refit()
		require.False(t, r.Misled())
	})
}

func TestEnterRefusesWhatWouldMakeTheSetSingular(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		r.fill(r.n+2, 1)
		before, nan := slices.Clone(r.Model().Gradient), slices.Repeat([]float64{math.NaN()}, r.n)
		require.False(t, r.Enter(r.Center(), r.Try(r.near(1)), 0))
		require.False(t, r.Enter(r.Len(), r.Try(r.center()), 0))
		require.False(t, r.Enter(1, r.Try(r.center()), 0))
		require.False(t, r.Enter(r.Len(), r.Try(nan), 0))
		require.False(t, r.Enter(1, r.Try(nan), 0))
		require.Panics(t, func() { r.Replace(r.Center(), 0) })
		require.Equal(t, before, r.Model().Gradient)
		r.requireConsistent(1e-9)
	})
}

func TestNewChecksTheCapacity(t *testing.T) {
	for _, bad := range [][2]int{{0, 2}, {3, -1}, {3, 4}, {3, 11}, {200, lagrange.MaxPoints + 1}} {
		_, err := lagrange.New(metric.New(bad[0]), bad[1])
		require.ErrorContains(t, err, "must be between")
	}
}

func TestUpdatesDoNotAllocate(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		r.fill(r.n+2, 1)
		points, y, h := make([][]float64, 3*r.Cap()), make([]float64, r.n), la.NewMatrix(r.n, r.n)
		for i := range points {
			points[i] = r.near(1)
		}
		var err error
		require.Zero(t, testing.AllocsPerRun(4, func() {
			r.Clear()
			for _, x := range points[:r.n+2] {
				r.put(x)
			}
			err = r.Build(1, 1, h)
			for _, x := range points[r.n+2:] {
				r.SetCenter(r.enter(x, 1))
				r.Remeasure()
				k, distance := r.Farthest()
				r.Improve(y, k, distance)
				r.Model().Value(x, y)
				r.Hessian(h)
				r.Misled()
				_ = r.Refresh(0.05)
			}
			r.Refit()
			_ = r.Rebuild(1)
		}))
		require.NoError(t, err)
	})
}
