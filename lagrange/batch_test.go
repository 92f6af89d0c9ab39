package lagrange_test

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/stretchr/testify/require"
)

// forBatchShapes tests sets that are factorized by blocks, with a count of points
// that takes several batches. The last needs several panels for its simplex.
func forBatchShapes(t *testing.T, test func(t *testing.T, r *rig, count int)) {
	shapes := [][2]int{{41, 250}, {41, lagrange.FullSize(41)}, {101, 250}}
	if testing.Short() {
		shapes = shapes[:1]
	}
	forShapes(t, shapes, func(t *testing.T, r *rig) { test(t, r, 250) })
}

// requireInterpolation is a cheaper requireConsistent.
func (r *rig) requireInterpolation(tolerance float64) {
	r.t.Helper()
	worst := 0.0
	for j := range r.Len() {
		require.Equal(r.t, r.f(r.Point(j)), r.Value(j))
		c := r.Try(r.Point(j))
		worst = max(worst, math.Abs(c.Change-r.Value(j)+r.Value(r.Center())))
		for i, l := range c.Lagrange {
			worst = max(worst, math.Abs(l-kronecker(i, j)))
		}
	}
	require.True(r.t, worst <= tolerance, "ℓᵢ(xⱼ) or the model is off by %g", worst)
}

func TestBatchesGiveWhatSinglePointsDo(t *testing.T) {
	forBatchShapes(t, func(t *testing.T, r *rig, count int) {
		r.fill(count, 1)
		r.requireInterpolation(1e-9)
		x, points := r.near(1), r.points()
		want := *r.Try(x)
		want.Weights = slices.Clone(want.Weights)
		g, h := slices.Clone(r.Model().Gradient), r.hessian()

		r.Clear()
		for _, p := range points[:r.n+1] {
			r.put(p)
		}
		require.NoError(t, r.Build(0, 1, nil))
		for _, p := range points[r.n+1:] {
			r.Try(p)
			r.Add(r.f(p))
		}
		r.Refit()
		r.requireModel(g, h, 1e-8)
		require.InDelta(t, want.Novelty, r.Try(x).Novelty, 1e-8)
		for k, p := range points {
			at := slices.IndexFunc(r.points(), func(q []float64) bool { return slices.Equal(p, q) })
			require.InDelta(t, want.Weights[k], r.Try(x).Weights[at], 1e-8)
		}
	})
}

func TestBatchesFillAFullSet(t *testing.T) {
	if testing.Short() {
		t.Skip("too slow under emulation or the race detector")
	}
	r := newRig(t, 41, lagrange.FullSize(41))
	exact := r.quadratic()
	r.fill(r.Cap(), 1)
	g, h := exact()
	r.requireModel(g, h, 1e-6)
}

func TestBatchesDropPointsThatAddNothing(t *testing.T) {
	forBatchShapes(t, func(t *testing.T, r *rig, count int) {
		r.fill(count-30, 1)
		for k := range 10 {
			r.put(r.from(r.Point(17*k), r.step(1e-10)))
		}
		r.put(r.from(r.center(), r.step(1e100)))
		// Three points determine a quadratic on a line.
		y := r.induced(r.Point(1))
		for range 5 {
			la.Scale(y, -0.9, y)
			r.put(r.from(r.center(), y))
		}
		require.NoError(t, r.Build(0, 1, nil))
		require.Equal(t, count-29, r.Len())
		r.requireInterpolation(1e-7)
	})
}

func TestPanelsFindTheOnlyPointsThatSpan(t *testing.T) {
	forBatchShapes(t, func(t *testing.T, r *rig, count int) {
		r.put(r.vector())
		for r.Len() < count-1 {
			y := r.step(1)
			y[0] = 0
			r.put(r.from(r.Point(0), y))
		}
		points := r.points()
		require.ErrorIs(t, r.Build(0, 1, nil), lagrange.ErrDegenerate)
		require.ElementsMatch(t, points, r.points())
		y := make([]float64, r.n)
		y[0] = 0.01
		r.put(r.from(r.Point(0), y))
		require.NoError(t, r.Build(0, 1, nil))
		require.InEpsilon(t, 0.01, r.Spread(), 1e-6)
	})
}
