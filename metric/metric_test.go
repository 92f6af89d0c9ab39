package metric_test

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/stretchr/testify/require"
)

func TestNormsMatchTheirDefinitions(t *testing.T) {
	r := seeded(1)
	for _, n := range sizes {
		a := r.definite(n, 1e4)
		m, s, v := metricOf(t, a), r.vector(n), make([]float64, n)
		require.Equal(t, n, m.Dim())
		requireNear(t, a, matrixOf(m), 1e-14)

		a.MulVec(v, s)
		norm := math.Sqrt(la.Dot(s, v))
		require.InEpsilon(t, norm, m.Norm(s), 1e-11)
		require.InEpsilon(t, norm, m.DualNorm(v), 1e-11, "the dual norm of Ms")
		g := r.vector(n)
		require.True(t, la.Dot(g, s) <= m.DualNorm(g)*norm*(1+1e-11))

		for _, scale := range []float64{1e-200, 1e200} {
			la.Scale(v, scale, s)
			require.InEpsilon(t, scale*norm, m.Norm(v), 1e-11)
			require.InEpsilon(t, scale*m.DualNorm(s), m.DualNorm(v), 1e-11)
		}
	}
}

func TestInducedVariablesPreserveTheModel(t *testing.T) {
	r := seeded(2)
	value := func(g []float64, h *la.Matrix, s []float64) float64 {
		hs := make([]float64, len(s))
		h.MulVec(hs, s)
		return la.Dot(g, s) + la.Dot(hs, s)/2
	}
	for _, n := range sizes {
		m := metric.New(n) // Adopt gives a factor that is not triangular
		require.True(t, selector(t, n, undamped).Adopt(m, r.definite(n, 1e4)))
		s, g, h := r.vector(n), r.vector(n), r.indefinite(n, 10)
		y, gy, back, b := make([]float64, n), make([]float64, n), make([]float64, n), induced(m, h)
		m.ToInduced(y, s)
		m.GradientToInduced(gy, g)
		require.InEpsilon(t, m.Norm(s), la.Norm(y), 1e-13)
		require.InEpsilon(t, m.DualNorm(g), la.Norm(gy), 1e-13)
		require.InDelta(t, value(g, h, s), value(gy, b, y), 1e-10)

		m.FromInduced(back, y)
		require.InDeltaSlice(t, s, back, 1e-12)
		m.GradientFromInduced(back, gy)
		require.InDeltaSlice(t, g, back, 1e-12)
		work := la.NewMatrix(n, n)
		m.HessianFromInduced(b, b, work)
		requireNear(t, h, b, 1e-11)
		m.HessianToInduced(b, b, work)
		requireNear(t, induced(m, h), b, 1e-11)
	}
}

func TestAxesAndVolume(t *testing.T) {
	r := seeded(3)
	const radius = 0.7
	for _, n := range sizes {
		q, mu := r.rotation(n), graded(n, 1e6)
		m := metricOf(t, compose(q, mu))
		lengths, directions, err := m.Axes(radius)
		require.NoError(t, err)
		for i := range n {
			require.InEpsilon(t, radius/math.Sqrt(mu[i]), lengths[i], 1e-8)
			require.InDelta(t, 1, math.Abs(la.Dot(q.Row(i), directions.Row(i))), 1e-9)
		}

		// The Euclidean ball has Vₙ = 2πΔ²/n Vₙ₋₂, and det M = 1 keeps that volume.
		want := []float64{1, 2 * radius}[n%2]
		for k := n; k > 1; k -= 2 {
			want *= 2 * math.Pi * radius * radius / float64(k)
		}
		volume, err := m.Volume(radius)
		require.NoError(t, err)
		require.InEpsilon(t, want, volume, 1e-8)

		la.Scale(mu, 4, mu)
		volume, err = metricOf(t, compose(q, mu)).Volume(radius)
		require.NoError(t, err)
		require.InEpsilon(t, math.Ldexp(want, -n), volume, 1e-8)
	}
}

func TestAxesOfEqualLengthStayInOrder(t *testing.T) {
	r := seeded(4)
	for _, n := range sizes {
		lengths, _, err := metricOf(t, r.definite(n, 1)).Axes(1)
		require.NoError(t, err)
		slices.Reverse(lengths)
		require.True(t, slices.IsSorted(lengths), "%v", lengths)
	}
}

func TestCopiesShareNoMemory(t *testing.T) {
	m := metricOf(t, diagonal(4, 0.25))
	clone, other := m.Clone(), metric.New(2)
	other.Copy(m)
	m.SetIdentity()
	require.Equal(t, metric.New(2), m)
	for _, c := range []*metric.Metric{clone, other} {
		require.Equal(t, 2.0, c.Norm([]float64{1, 0}))
		require.Equal(t, 0.5, c.DualNorm([]float64{1, 0}))
	}
}

func TestBadMatricesAndRadiiAreRefused(t *testing.T) {
	for v, want := range map[float64]error{
		0: la.ErrNotPositiveDefinite, -1: la.ErrNotPositiveDefinite,
		math.NaN(): la.ErrNotFinite, math.Inf(1): la.ErrNotFinite,
	} {
		_, err := metric.FromMatrix(diagonal(1, v))
		require.ErrorIs(t, err, want)
	}

	m := metric.New(2)
	for _, radius := range []float64{-1, math.NaN(), math.Inf(1)} {
		_, err := m.Volume(radius)
		require.ErrorContains(t, err, "radius is")
	}
	volume, err := m.Volume(0)
	require.NoError(t, err)
	require.Zero(t, volume)

	require.Panics(t, func() { m.Norm(make([]float64, 3)) })
	require.Panics(t, func() { m.DualNorm(make([]float64, 1)) })
	m.Factor().Set(0, 0, math.NaN())
	_, err = m.Volume(1)
	require.ErrorIs(t, err, la.ErrNotFinite)
}

func TestNothingAllocates(t *testing.T) {
	r := seeded(5)
	for _, n := range sizes {
		m, other, s := metric.New(n), metric.New(n), selector(t, n, undamped)
		hessians := []*la.Matrix{r.definite(n, 10), r.indefinite(n, 10), la.NewMatrix(n, n)}
		x, y, out, work := r.vector(n), make([]float64, n), la.NewMatrix(n, n), la.NewMatrix(n, n)
		require.Zero(t, testing.AllocsPerRun(4, func() {
			for _, h := range hessians {
				for _, rule := range []metric.Rule{metric.Spectral{}, metric.Diagonal{}, metric.Identity{}, copying} {
					s.Update(m, rule, h, m.Norm(x)+m.DualNorm(x))
				}
				s.Adopt(m, h)
				m.HessianToInduced(out, h, work)
			}
			m.ToInduced(y, x)
			m.FromInduced(x, y)
			m.GradientToInduced(y, x)
			m.GradientFromInduced(x, y)
			m.Matrix(out)
			other.Copy(m)
			m.SetIdentity()
		}))
	}
}

func TestDestinationsMayBeArguments(t *testing.T) {
	r := seeded(7)
	for _, n := range []int{1, 2, 3, 4, 5, 20, 80} {
		m := metricOf(t, r.definite(n, 10))
		for _, convert := range []func(dst, x []float64){m.ToInduced, m.FromInduced, m.GradientToInduced, m.GradientFromInduced} {
			x, want := r.vector(n), make([]float64, n)
			convert(want, x)
			convert(x, x)
			require.InDeltaSlice(t, want, x, 1e-12)
		}
		for _, convert := range []func(dst, h, work *la.Matrix){m.HessianToInduced, m.HessianFromInduced} {
			h, want := r.definite(n, 10), la.NewMatrix(n, n)
			convert(want, h, la.NewMatrix(n, n))
			convert(h, h, h)
			requireNear(t, want, h, 1e-12)
			require.Panics(t, func() { convert(h, h, m.Factor()) })
			require.Panics(t, func() { convert(h, h, m.InverseFactor()) })
		}
	}
}
