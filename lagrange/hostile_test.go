package lagrange_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/stretchr/testify/require"
)

func TestBuildDropsExactRepeats(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		kept, worst := 0, 0.0
		for seed := range uint64(1000) {
			r.rng = rand.New(rand.NewPCG(seed, 0))
			r.fill(r.n+1, 1)
			for k := 1; k <= r.n && r.Len() < r.Cap(); k++ {
				r.put(slices.Clone(r.Point(k)))
			}
			require.NoError(t, r.Build(0, 1, nil))
			if r.Len() > r.n+1 {
				kept++
				for j := range r.Len() {
					worst = max(worst, math.Abs(r.Try(r.Point(j)).Lagrange[j]-1))
				}
			}
		}
		require.Zero(t, kept, "of 1000; ℓⱼ(xⱼ) off by %g", worst)
	})
}

func TestBuildDropsANeighbourOfTheCentreOneUlpAway(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		r.fill(r.n+1, 1)
		x := slices.Clone(r.center())
		x[0] = math.Nextafter(x[0], 100)
		r.put(x)
		require.NoError(t, r.Build(0, 1, nil))
		r.requireConsistent(1e-6)
		require.Less(t, la.Norm(r.hessian().Row(0)), 1e3)
	})
}

func TestCompactSetInterpolatesAfterAHugeValueLeaves(t *testing.T) {
	forShapes(t, compactShapes, func(t *testing.T, r *rig) {
		r.fill(r.Cap(), 1)
		x := slices.Clone(r.Point(1))
		for _, f := range []float64{1e20, r.f(x)} {
			r.Try(x)
			r.Replace(1, f)
		}
		require.NoError(t, r.Refresh(1))
		r.requireConsistent(1e-6)
	})
}

func TestShiftKeepsTheHessianOfAGrowingFullSet(t *testing.T) {
	r := newRig(t, 4, 15)
	exact := r.quadratic()
	r.fill(6, 1)
	_, h := exact()
	require.NoError(t, r.Build(0, 1, h))
	r.SetCenter(1)
	require.NoError(t, r.Refresh(0.01))
	g, h := exact()
	r.requireModel(g, h, 1e-8)
}

func TestSetCenterBetweenTryAndReplace(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		r.fill(r.Cap(), 1)
		x := r.near(1)
		r.Try(x)
		r.SetCenter(2)
		r.Replace(1, r.f(x))
		r.requireConsistent(1e-6)
	})
}

func TestAppendCacheDoesNotAllocate(t *testing.T) {
	forShapes(t, allShapes[3:5], func(t *testing.T, r *rig) {
		r.fill(r.Cap(), 1)
		cache := r.AppendCache(nil)
		require.Zero(t, testing.AllocsPerRun(3, func() { cache = r.AppendCache(cache[:0]) }))
	})
}

func TestBuildRefusesABadRadius(t *testing.T) {
	for _, radius := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		r := newRig(t, 2, 6)
		r.fill(6, 1)
		require.Error(t, r.Build(0, radius, nil), "%g", radius)
	}
}
