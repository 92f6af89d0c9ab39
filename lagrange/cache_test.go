package lagrange_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/lagrange"
	"github.com/stretchr/testify/require"
)

// load gives r the metric and the points of src, unfactorized.
func (r *rig) load(src *rig) {
	r.metric.Copy(src.metric)
	r.Clear()
	for k := range src.Len() {
		r.Put(src.Point(k), src.Value(k))
	}
}

// fingerprint returns the bits of all that a caller can read from the set.
func (r *rig) fingerprint() (bits []uint64) {
	c := r.Try(r.near(1))
	all := slices.Concat(c.Lagrange, c.Weights, []float64{c.Change, c.Novelty, r.Highest(), r.Spread()},
		r.Model().Gradient, r.Polynomial(1, 1).Gradient, r.hessian().Row(0), r.SquaredDistances(),
		slices.Concat(r.points()...), r.AppendCache(nil))
	for _, v := range all {
		bits = append(bits, math.Float64bits(v))
	}
	return bits
}

func TestARestoredSetContinuesToTheLastBit(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		used := newRig(t, r.n, r.Cap())
		used.fill(r.Cap(), 3)
		r.fill(r.n+2, 1)
		for round := range 12 {
			twin := newRig(t, r.n, r.Cap())
			if round%2 == 0 {
				twin = used
				twin.wander(5, 2)
			}
			twin.load(r)
			require.NoError(t, twin.RestoreCache(r.Center(), r.AppendCache([]float64{7})[1:]))

			r.rng, twin.rng = rand.New(rand.NewPCG(uint64(round), 3)), rand.New(rand.NewPCG(uint64(round), 3))
			require.Equal(t, r.fingerprint(), twin.fingerprint())
			r.wander(2*round, 1)
			twin.wander(2*round, 1)
			require.Equal(t, r.fingerprint(), twin.fingerprint())
			r.wander(1, 1) // the next cache is written straight after an update
		}
	})
}

func TestACacheThatDoesNotFitIsRefusedAndBuildStillWorks(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		r.fill(r.n+1, 1)
		r.wander(3, 1)
		cache, twin := r.AppendCache(nil), newRig(t, r.n, r.Cap())
		refuse := func(center int, cache []float64) {
			twin.load(r)
			require.ErrorIs(t, twin.RestoreCache(center, cache), lagrange.ErrCache)
			require.NoError(t, twin.Build(r.Center(), 1, nil))
			twin.requireConsistent(1e-8)
		}
		for _, length := range []int{0, 1, 3, len(cache) / 2, len(cache) - 1} {
			refuse(r.Center(), cache[:length])
		}
		refuse(r.Center(), append(slices.Clone(cache), 0))
		refuse(r.Center(), append([]float64{-1}, cache[1:]...))
		refuse(r.Center(), append(cache[:1:1], slices.Repeat([]float64{math.NaN()}, len(cache)-2)...))
		refuse(-1, cache)
		refuse(r.Len(), cache)
	})
}
