package lagrange_test

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/stretchr/testify/require"
)

// sampled returns the largest |ℓₖ| that a random local search finds in the ball.
func (r *rig) sampled(k int, radius float64) (size float64) {
	p, work := r.Polynomial(k, 1), make([]float64, r.n)
	for range 4 {
		best, at := -1.0, make([]float64, r.n)
		for i := range 200 {
			y := r.step(2 * radius * math.Pow(0.98, float64(i)))
			la.AddScaled(y, 1, at)
			la.Scale(y, min(1, radius/la.Norm(y)), y)
			if value := math.Abs(p.Value(y, work) + kronecker(k, r.Center())); value > best {
				best, at = value, y
			}
		}
		size = max(size, best)
	}
	return size
}

func TestImproveFindsMuchOfThePolynomialsMaximum(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		r.fill(r.n+2, 1)
		r.wander(2*r.Cap(), 1)
		y := make([]float64, r.n)
		for k := range r.Len() {
			if k == r.Center() {
				continue
			}
			radius := math.Pow(10, -2*r.rng.Float64())
			size := r.Improve(y, k, radius)
			require.InEpsilon(t, radius, la.Norm(y), 1e-12)
			require.InEpsilon(t, math.Abs(r.Try(r.from(r.center(), y)).Lagrange[k]), size, 1e-7)
			require.Greater(t, size, 0.5*r.sampled(k, radius))
		}
	})
}

// Far beyond the points ℓₖ is all curvature, whose dominant direction neither the
// gradient nor the old point need lie along.
func TestImproveFindsTheDominantCurvature(t *testing.T) {
	const (
		radius    = 100
		meanShare = 0.7 // empirical: without power iterations it falls below 0.5
	)
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		r.fill(r.n+2, 1)
		r.wander(2*r.Cap(), 1)
		y, shares := make([]float64, r.n), 0.0
		for k := range r.Len() {
			if k != r.Center() {
				r.Improve(y, k, radius)
				shares += math.Abs(r.lagrangeAt(k, y)) / r.sampled(k, radius)
			}
		}
		require.Greater(t, shares/float64(r.Len()-1), meanShare)
	})
}

func TestPoisednessMatchesSampling(t *testing.T) {
	forShapes(t, fullShapes, func(t *testing.T, r *rig) {
		repairer := lagrange.NewRepairer(r.Set)
		r.fill(r.Cap()-1, 1)
		require.True(t, math.IsInf(repairer.Poisedness(1), 1))
		r.wander(20, 1)
		for _, radius := range []float64{0.01, 1, 5} {
			want := 0.0
			for k := range r.Len() {
				want = max(want, r.sampled(k, radius))
			}
			got := repairer.Poisedness(radius)
			require.True(t, want <= got*1.002 && got <= want*1.02, "Λ is %g, sampling found %g", got, want)
		}
	})
}

// The points −1, 0, 1 have the polynomials x(x ± 1)/2 and 1 − x².
func TestPoisednessOnALine(t *testing.T) {
	r := newRig(t, 1, 3)
	for _, x := range []float64{0, -1, 1} {
		r.put([]float64{x})
	}
	require.NoError(t, r.Build(0, 1, nil))
	for radius, want := range map[float64]float64{0.5: 1, 1: 1, 1.5: 1.875, 3: 8} {
		require.InEpsilon(t, want, lagrange.NewRepairer(r.Set).Poisedness(radius), 2e-3)
	}
}

// repair meets every request, and returns their number.
func (r *rig) repair(archive *lagrange.Archive, radius, poisedness float64) (evaluations int) {
	repairer, center := lagrange.NewRepairer(r.Set), slices.Clone(r.center())
	for ; ; evaluations++ {
		require.Less(r.t, evaluations, 10*r.Cap())
		request, done := repairer.Repair(archive, radius, poisedness)
		if done {
			break
		}
		require.True(r.t, la.Norm(request.Step) <= radius*(1+1e-12))
		require.True(r.t, math.Abs(r.lagrangeAt(request.Index, request.Step)) >= request.Least)
		x := r.from(center, request.Step)
		archive.Put(x, r.f(x))
		require.True(r.t, r.Enter(request.Index, r.Try(x), r.f(x)))
	}
	require.Equal(r.t, center, r.center())
	require.True(r.t, r.Determined())
	_, farthest := r.Farthest()
	require.True(r.t, farthest <= radius*(1+1e-5))
	return evaluations
}

func TestRepairReachesTheGivenPoisedness(t *testing.T) {
	forShapes(t, fullShapes, func(t *testing.T, r *rig) {
		q, repairer := float64(r.Cap()), lagrange.NewRepairer(r.Set)
		for _, poisedness := range []float64{1.5, 4, 100} {
			archive := lagrange.NewArchive(r.n, 3*r.Cap())
			r.fill(r.n+2, 1)
			for _, radius := range []float64{1, 0.3, 10, 0.1} {
				r.repair(archive, radius, poisedness)
				r.requireConsistent(1e-6)
				got := repairer.Poisedness(radius)
				require.True(t, got <= 1.002*max(poisedness, 1+1.1*(q-1)), "Λ is %g", got)
				require.Zero(t, r.repair(archive, radius, poisedness))
				if got > 1.002*poisedness {
					require.InEpsilon(t, got, r.sampled(r.Center(), radius), 0.02, "only the centre's may be higher")
				}
			}
		}
	})
}

func TestRepairReusesArchivedPointsBeforeAskingForNewOnes(t *testing.T) {
	forShapes(t, fullShapes, func(t *testing.T, r *rig) {
		const poisedness = 50
		archive, none := lagrange.NewArchive(r.n, 4*r.Cap()), lagrange.NewArchive(r.n, 0)
		r.fill(r.n+2, 1)
		start := r.points()
		restart := func() {
			r.Clear()
			for _, x := range start {
				r.put(x)
			}
			require.NoError(t, r.Build(0, 1, nil))
		}
		fresh := r.repair(none, 0.2, poisedness)
		require.GreaterOrEqual(t, fresh, r.Cap()-1)
		good := r.points()

		// Repeats of the centre and points outside the ball are of no use.
		for range r.Cap() {
			for _, x := range [][]float64{start[0], r.near(0.5)} {
				archive.Put(x, r.f(x))
			}
		}
		restart()
		_, done := lagrange.NewRepairer(r.Set).Repair(archive, 0.2, poisedness)
		require.False(t, done)
		require.ElementsMatch(t, start, r.points())

		for _, x := range good {
			archive.Put(x, r.f(x))
		}
		require.Zero(t, r.repair(archive, 0.2, poisedness))
		require.ElementsMatch(t, good, r.points())
		r.requireConsistent(1e-8)
	})
}

func TestRepairDoesNotAllocate(t *testing.T) {
	forShapes(t, fullShapes, func(t *testing.T, r *rig) {
		r.fill(r.Cap(), 1)
		repairer, archive := lagrange.NewRepairer(r.Set), lagrange.NewArchive(r.n, 2*r.Cap())
		for range archive.Cap() {
			x := r.near(0.2)
			archive.Put(x, r.f(x))
		}
		radius := 2.0 // the measured run, which is the second, has points to replace
		require.Zero(t, testing.AllocsPerRun(4, func() {
			repairer.Repair(archive, radius, 1e6)
			repairer.Poisedness(radius)
			radius /= 10
		}))
	})
}

func TestOnlyAFullSetCanBeRepaired(t *testing.T) {
	require.Panics(t, func() { lagrange.NewRepairer(newRig(t, 3, 9).Set) })
}

// In a Λ-poised set the errors in value, gradient and Hessian fall as Δ³, Δ² and Δ.
func TestModelsAreFullyQuadratic(t *testing.T) {
	forShapes(t, fullShapes, func(t *testing.T, r *rig) {
		// f = exp(aᵀy) + exp(bᵀy) in the induced variables around the first centre.
		r.fill(r.n+2, 1)
		origin, rates := slices.Clone(r.center()), [][]float64{r.step(1), r.step(0.5)}
		toOrigin, s := make([]float64, r.n), make([]float64, r.n)
		r.metric.ToInduced(toOrigin, origin)
		r.f = func(x []float64) (f float64) {
			r.metric.ToInduced(s, x)
			la.AddScaled(s, -1, toOrigin)
			return math.Exp(la.Dot(rates[0], s)) + math.Exp(la.Dot(rates[1], s))
		}
		for _, radius := range []float64{1e-1, 1e-2, 1e-3} {
			r.Clear()
			r.put(origin)
			for r.Len() < r.n+2 {
				r.put(r.from(origin, r.step(radius*(1+r.rng.Float64())/2)))
			}
			require.NoError(t, r.Build(0, radius, nil))
			r.repair(lagrange.NewArchive(r.n, 0), radius, 3)

			var worst [3]float64
			for range 30 {
				y := r.step(radius * math.Sqrt(r.rng.Float64()))
				x, h, g := r.from(origin, y), r.hessian(), make([]float64, r.n)
				worst[0] = max(worst[0], math.Abs(r.Value(0)+r.Model().Value(y, g)-r.f(x)))
				la.AddScaled(g, 1, r.Model().Gradient)
				for _, a := range rates {
					la.AddScaled(g, -math.Exp(la.Dot(a, y)), a)
					h.AddOuter(-math.Exp(la.Dot(a, y)), a, a)
				}
				worst[1], worst[2] = max(worst[1], la.Norm(g)), max(worst[2], la.Norm(h.Row(0)))
			}
			for order, e := range worst {
				constant := e / math.Pow(radius, float64(3-order))
				require.True(t, constant > 1e-3 && constant < 5, "derivative %d, radius %g: constant %g", order, radius, constant)
			}
		}
	})
}
