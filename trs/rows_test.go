package trs_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/trs"
	"github.com/stretchr/testify/require"
)

// rowsAround returns m rows that the point satisfies. Many pass through it, and many are
// zero, or multiples or sums of earlier ones.
func rowsAround(rng *rand.Rand, point []float64, m int) trs.Rows {
	r := trs.Rows{Normals: la.NewMatrix(m, len(point)), Lower: make([]float64, m), Upper: make([]float64, m)}
	for i := range m {
		a := r.Normals.Row(i)
		switch kind := rng.IntN(8); {
		case kind == 0:
		case kind <= 2 && i > 0:
			for range kind {
				if b := r.Normals.Row(rng.IntN(i)); la.Norm(b) > 0 {
					la.AddScaled(a, rng.NormFloat64()/la.Norm(b), b)
				}
			}
		default:
			la.Scale(a, decades(rng, -6, 6), draw(len(a), rng.NormFloat64))
		}
		gap := func() float64 {
			return [...]float64{0, la.Norm(a) * rng.Float64(), la.Norm(a), math.Inf(1)}[rng.IntN(4)]
		}
		r.Lower[i], r.Upper[i] = la.Dot(a, point)-gap(), la.Dot(a, point)+gap()
	}
	return r
}

func requireWithin(t *testing.T, r trs.Rows, y []float64, slack float64) {
	t.Helper()
	for i := range r.Lower {
		v, s := la.Dot(r.Normals.Row(i), y), slack*la.Norm(r.Normals.Row(i))
		require.True(t, v >= r.Lower[i]-s && v <= r.Upper[i]+s, "row %d is %g, outside [%g, %g]", i, v, r.Lower[i], r.Upper[i])
	}
}

func TestProjectionMeetsTheOptimalityConditions(t *testing.T) {
	rng := newRand(1)
	for _, n := range sizes {
		for range 150 {
			m, from := rng.IntN(4*n), draw(n, rng.NormFloat64)
			r := rowsAround(rng, draw(n, rng.NormFloat64), m)
			la.Scale(from, decades(rng, -1, 8), from)
			y, multipliers := slices.Clone(from), make([]float64, m)
			require.NoError(t, trs.NewProjector(n, m).Project(y, multipliers, r))
			slack, size := 1e-10*(1+la.Norm(y)), la.Norm(from)
			requireWithin(t, r, y, slack)
			for i, l := range multipliers {
				if a := r.Normals.Row(i); l != 0 {
					end := map[bool]float64{true: r.Upper[i], false: r.Lower[i]}[l > 0]
					require.InDelta(t, end, la.Dot(a, y), slack*la.Norm(a), "a multiplier away from its end")
					la.AddScaled(from, -l, a)
					size += math.Abs(l) * la.Norm(a)
				}
			}
			require.InDeltaSlice(t, from, y, 1e-11*size)
		}
	}
}

func TestProjectionProvesAConflict(t *testing.T) {
	rng := newRand(2)
	for _, n := range sizes {
		for range 50 {
			m, point := 2+rng.IntN(3*n), draw(n, rng.NormFloat64)
			r := rowsAround(rng, point, m)
			// The last row asks more of a sum than its terms can give.
			sum, most := r.Normals.Row(m-1), 0.0
			clear(sum)
			for i := range m - 1 {
				if length := la.Norm(r.Normals.Row(i)); length > 0 && !math.IsInf(r.Upper[i], 1) {
					la.AddScaled(sum, 1/length, r.Normals.Row(i))
					most += r.Upper[i] / length
				}
			}
			if la.Norm(sum) < 1e-9 {
				clear(sum) // what cancellation has left points anywhere
			}
			r.Lower[m-1], r.Upper[m-1] = most+1e-3, math.Inf(1)
			weights := make([]float64, m)
			require.ErrorIs(t, trs.NewProjector(n, m).Project(point, weights, r), trs.ErrEmpty)
			total, bound, size := make([]float64, n), 0.0, 0.0
			for i, w := range weights {
				if w != 0 {
					la.AddScaled(total, w, r.Normals.Row(i))
					bound += max(w*r.Lower[i], w*r.Upper[i])
					size += math.Abs(w) * la.Norm(r.Normals.Row(i))
				}
			}
			require.LessOrEqual(t, la.Norm(total), 1e-10*size)
			require.Negative(t, bound)
		}
	}
}

func TestProjectionMovesWhereTheMultiplierUnderflows(t *testing.T) {
	r := trs.Rows{Normals: la.NewMatrix(1, 2), Lower: []float64{25e200}, Upper: []float64{math.Inf(1)}}
	copy(r.Normals.Row(0), []float64{3e300, 4e300})
	y := make([]float64, 2)
	require.NoError(t, trs.NewProjector(2, 1).Project(y, make([]float64, 1), r))
	require.InEpsilonSlice(t, []float64{3e-100, 4e-100}, y, 1e-14)
}

func TestProjectionRefusesWhatIsNotFinite(t *testing.T) {
	for k := range 4 {
		r, y := trs.Rows{Normals: la.NewMatrix(1, 2), Lower: []float64{1}, Upper: []float64{2}}, []float64{0, 0}
		r.Normals.Set(0, 0, 1)
		[...][]float64{y, r.Normals.Row(0), r.Lower, r.Upper}[k][0] = math.NaN()
		err := trs.NewProjector(2, 1).Project(y, []float64{0}, r)
		require.True(t, err == la.ErrNotFinite || k == 3 && err == nil && y[0] == 1, "input %d: %v", k, err)
	}
}

// A convex q has its minimum where no step along its gradient survives projection. The
// ball's multiplier is found by bisection.
func TestPolytopeStepIsTheConvexMinimiser(t *testing.T) {
	rng := newRand(3)
	for _, n := range sizes[:5] {
		for range 100 {
			m, y, h := rng.IntN(3*n), draw(n, rng.NormFloat64), definite(rng, n, 1)
			r, g, radius := rowsAround(rng, y, m), draw(n, rng.NormFloat64), la.Norm(y)*(1+decades(rng, -1, 1))
			la.Scale(g, 10, g)
			decrease, err := trs.NewPolytope(n, m, trs.NewBall(n)).Solve(y, trs.Quadratic{Gradient: g, Hessian: h}, r, radius)
			require.NoError(t, err)
			requireWithin(t, r, y, 1e-9*radius)
			require.LessOrEqual(t, la.Norm(y), radius*(1+1e-9))
			require.InDelta(t, gain(g, h, y), decrease, 1e-9*(1+math.Abs(decrease)))
			best := penalised(t, g, h, r, 0)
			if low, high := 0.0, 1e6; la.Norm(best) > radius {
				for range 60 {
					if best = penalised(t, g, h, r, (low+high)/2); la.Norm(best) > radius {
						low = (low + high) / 2
					} else {
						high = (low + high) / 2
					}
				}
			}
			require.InDelta(t, gain(g, h, best), decrease, 1e-6*(1+math.Abs(decrease)))
		}
	}
}

// penalised returns the minimiser of the quadratic plus ½ shift‖y‖² within the rows, which is
// a projection in the variables of its Cholesky factor.
func penalised(t *testing.T, g []float64, h *la.Matrix, r trs.Rows, shift float64) []float64 {
	n, m := len(g), len(r.Lower)
	chol, inverse, normals, y := la.NewCholesky(n), la.NewMatrix(n, n), la.NewMatrix(m, n), make([]float64, n)
	require.NoError(t, chol.FactorizeShifted(h, shift))
	chol.InverseFactor(inverse)
	normals.Mul(r.Normals, inverse)
	inverse.MulTransVec(y, g)
	la.Scale(y, -1, y)
	require.NoError(t, trs.NewProjector(n, m).Project(y, make([]float64, m), trs.Rows{Normals: normals, Lower: r.Lower, Upper: r.Upper}))
	inverse.MulVec(y, y)
	return y
}

func TestPolytopeStepLowersAnyQuadratic(t *testing.T) {
	rng := newRand(4)
	for _, n := range sizes {
		for k := range 60 {
			m, y, g, h := rng.IntN(3*n), make([]float64, n), draw(n, rng.NormFloat64), indefinite(rng, n)
			r, q := rowsAround(rng, y, m), trs.Quadratic{Gradient: g, Hessian: h}
			if k%2 == 0 {
				q.Hessian = &products{a: h}
			}
			solver, downhill := trs.NewPolytope(n, m, trs.NewBall(n)), make([]float64, n)
			var decrease float64
			var err error
			require.Zero(t, testing.AllocsPerRun(1, func() {
				clear(y)
				decrease, err = solver.Solve(y, q, r, 1)
			}))
			require.NoError(t, err)
			requireWithin(t, r, y, 1e-9)
			require.LessOrEqual(t, la.Norm(y), 1+1e-9)
			la.Scale(downhill, -1e-6, g)
			require.NoError(t, trs.NewProjector(n, m).Project(downhill, make([]float64, m), r))
			require.GreaterOrEqual(t, decrease, gain(g, h, downhill)-1e-15)
		}
	}
}
