package lagrange_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
	"github.com/stretchr/testify/require"
)

// abandon gives r a set with a poll, and returns a function that cuts work short at its
// k-th poll, and reports whether it had one.
func abandon(t *testing.T, r *rig) func(k int, work func()) bool {
	left := -1
	var err error
	r.Set, err = lagrange.NewPolled(r.metric, r.Cap(), func() {
		if left--; left == 0 {
			panic("enough")
		}
	})
	require.NoError(t, err)
	return func(k int, work func()) (cut bool) {
		defer func() {
			if cut, left = left == 0, -1; cut {
				_ = recover()
			}
		}()
		left = k
		work()
		return false
	}
}

func TestRefreshMakesUpForAbandonedWork(t *testing.T) {
	shapes := slices.Concat(allShapes, [][2]int{{41, 150}})
	forShapes(t, shapes, func(t *testing.T, r *rig) {
		cutAt, stride := abandon(t, r), 1+r.Cap()/4
		r.fill(r.Cap(), 1)
		r.wander(r.n, 1)
		require.NoError(t, r.Rebuild(1))
		points, cuts := r.points(), 0
		for k := 1; ; k += stride {
			g, h := slices.Clone(r.Model().Gradient), r.hessian()
			if !cutAt(k, func() { _ = r.Rebuild(1) }) {
				break
			}
			cuts++
			require.NoError(t, r.Refresh(1))
			require.Equal(t, len(points), r.Len())
			r.requireModel(g, h, 1e-6)
		}
		require.Positive(t, cuts)
		require.ElementsMatch(t, points, r.points())

		require.True(t, r.selector.Update(r.metric, metric.Spectral{}, r.symmetric(), 1))
		cutAt(2, r.Remeasure)
		require.NoError(t, r.Refresh(1))
		distances := slices.Clone(r.SquaredDistances())
		r.Remeasure()
		require.Equal(t, r.SquaredDistances(), distances)
	})
}

// litter leaves freed blocks of the given number of values, none of them zero, for the allocator to reuse.
func litter(values int) {
	blocks := make([][]float64, 32)
	for i := range blocks {
		blocks[i] = slices.Repeat([]float64{7}, values)
	}
	runtime.KeepAlive(blocks)
	runtime.GC()
}

func TestANewPolledSetShowsNoFreedMemory(t *testing.T) {
	for _, shape := range [][2]int{{8, 45}, {48, 200}, {120, 481}} {
		n, capacity := shape[0], shape[1]
		m := metric.New(n)
		litter(n * capacity)
		set, err := lagrange.NewPolled(m, capacity, func() {})
		require.NoError(t, err)
		for k := range capacity {
			require.Equal(t, make([]float64, n), set.Point(k), "n = %d, point %d", n, k)
		}
	}
}

// BenchmarkLargeBuild times the factorization of the largest compact and full sets.
func BenchmarkLargeBuild(b *testing.B) {
	for _, shape := range [][2]int{{1000, 4001}, {2000, 8001}, {100, lagrange.FullSize(100)}, {150, lagrange.FullSize(150)}} {
		b.Run(fmt.Sprintf("n=%d", shape[0]), func(b *testing.B) {
			r := newRig(b, 2, 6)
			r.n, r.metric = shape[0], metric.New(shape[0])
			r.Set, _ = lagrange.New(r.metric, shape[1])
			for range r.Cap() {
				r.put(r.vector())
			}
			for b.Loop() {
				require.NoError(b, r.Build(0, math.Sqrt(float64(r.n)), nil))
			}
			require.Equal(b, r.Cap(), r.Len())
		})
	}
}
