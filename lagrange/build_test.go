package lagrange_test

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/stretchr/testify/require"
)

func (r *rig) points() (points [][]float64) {
	for k := range r.Len() {
		points = append(points, slices.Clone(r.Point(k)))
	}
	return points
}

func TestBuildTakesTheHessianNearestToThePrior(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		for _, count := range []int{r.n + 1, r.n + 2, (r.n + 2 + r.Cap()) / 2, r.Cap()} {
			r.fill(count, 0.5)
			r.requireLeastChange(la.NewMatrix(r.n, r.n), 0)

			prior, points := r.symmetric(), r.points()
			require.NoError(t, r.Build(count-1, 0.7, prior))
			require.Zero(t, r.Center())
			require.Equal(t, points[count-1], r.center())
			require.ElementsMatch(t, points, r.points())
			r.requireConsistent(1e-7)
			r.requireLeastChange(prior, 0)
		}
	})
}

func TestTheTrueHessianAsPriorRecoversAQuadratic(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		exact := r.quadratic()
		r.fill(r.n+2, 1)
		g, h := exact()
		require.NoError(t, r.Build(0, 1, h))
		r.requireModel(g, h, 1e-9)
	})
}

func TestBuildWorksAtAnyScale(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		r.fill(r.Cap(), 1)
		points := r.points()
		for _, scale := range [][2]float64{{1e-50, 1}, {1e50, 1}, {1, 1e-150}, {1, 1e150}, {1e-100, 1e-100}, {1e100, 1e100}} {
			x, unscaled := make([]float64, r.n), make([]float64, r.n)
			r.f = func(x []float64) float64 {
				la.Scale(unscaled, 1/scale[0], x)
				return scale[1] * wavy(unscaled)
			}
			r.Clear()
			for _, p := range points {
				la.Scale(x, scale[0], p)
				r.put(x)
			}
			require.NoError(t, r.Build(0, scale[0], nil))
			require.Equal(t, r.Cap(), r.Len())
			r.wander(10, scale[0])
			r.requireConsistent(1e-7)
		}
	})
}

func TestPointsInAHyperplaneAreRefusedAndKept(t *testing.T) {
	forShapes(t, allShapes[1:], func(t *testing.T, r *rig) {
		normal := r.step(1)
		require.ErrorIs(t, r.Build(0, 1, nil), lagrange.ErrDegenerate)
		for r.Len() < r.Cap()-1 {
			x := r.vector()
			la.AddScaled(x, 1-la.Dot(x, normal), normal)
			r.put(x)
			points := r.points()
			require.ErrorIs(t, r.Build(r.Len()-1, 1, nil), lagrange.ErrDegenerate)
			require.ElementsMatch(t, points, r.points())
		}
		r.put(make([]float64, r.n))
		require.NoError(t, r.Build(0, 1, nil))
		r.requireConsistent(1e-7)
	})
}

func TestBuildDropsPointsThatAddNothing(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		r.put(r.vector())
		for i := range r.n {
			y := make([]float64, r.n)
			y[i] = 1
			r.put(r.from(r.Point(0), y))
		}
		simplex := r.points()
		for k := 0; r.Len() < r.Cap(); k++ {
			r.put(simplex[(k+1)%len(simplex)])
		}
		require.NoError(t, r.Build(0, 1, nil))
		require.ElementsMatch(t, simplex, r.points())

		// Three points determine a quadratic on a line.
		for along := -1.0; r.Len() < r.Cap(); along -= 0.05 {
			y := r.induced(simplex[1])
			la.Scale(y, along, y)
			r.put(r.from(simplex[0], y))
		}
		require.NoError(t, r.Build(0, 1, nil))
		require.Equal(t, r.n+2, r.Len())
		r.requireConsistent(1e-6)
	})
}

func TestSixPointsOnACircleDoNotDetermineAQuadratic(t *testing.T) {
	r := newRig(t, 2, 6)
	for k := range 6 {
		r.put([]float64{math.Cos(float64(k)), math.Sin(float64(k))})
	}
	require.NoError(t, r.Build(0, 1, nil))
	require.Equal(t, 5, r.Len())
	r.requireConsistent(1e-10)
}

func TestSpreadMeasuresTheSimplex(t *testing.T) {
	r := newRig(t, 2, 6)
	for _, angle := range []float64{math.Pi / 2, 0.1, 1e-6} {
		origin := []float64{0, 0}
		r.Clear()
		for _, y := range [][]float64{origin, {3, 0}, {3 * math.Cos(angle), 3 * math.Sin(angle)}} {
			r.put(r.from(origin, y))
		}
		require.NoError(t, r.Build(0, 3, nil))
		require.InEpsilon(t, math.Sin(angle), r.Spread(), 1e-6)
	}
}

// A point that all but repeats another fills the factorization with rounding
// error, which stays when the point has gone.
func TestRefreshRecoversFromDrift(t *testing.T) {
	forShapes(t, fullShapes, func(t *testing.T, r *rig) {
		r.fill(r.Cap(), 1)
		old := slices.Clone(r.Point(1))
		for _, x := range [][]float64{r.from(r.Point(2), r.step(1e-14)), old} {
			r.Try(x)
			r.Replace(1, r.f(x))
		}
		drift := 0.0
		for j := range r.Len() {
			drift = max(drift, math.Abs(r.Try(r.Point(j)).Lagrange[j]-1))
		}
		require.Greater(t, drift, 1e-7)
		r.wander(3*r.n, 1)
		r.requireConsistent(1e-9)
	})
	forShapes(t, compactShapes, func(t *testing.T, r *rig) {
		r.fill(r.Cap(), 1)
		old := slices.Clone(r.Point(1))
		for _, x := range [][]float64{r.from(r.Point(2), r.step(1e-5)), old} {
			require.True(t, r.Enter(1, r.Try(x), r.f(x)))
		}
		r.wander(3*r.n, 1)
		r.requireConsistent(1e-9)
	})
}

func TestRebuildForgetsAHessianThatIsNotFinite(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		r.fill(r.n+2, 1)
		prior := r.symmetric()
		prior.Set(0, 0, math.NaN())
		require.NoError(t, r.Build(0, 1, prior))
		require.NoError(t, r.Rebuild(1))
		r.requireConsistent(1e-9)
	})
}
