package solver_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// opensWithProbes reports whether a run's first step is far shorter than a model's.
func opensWithProbes(t *testing.T, n int, opt options) bool {
	var points []vec
	opt.Radius, opt.MaxEvals = 1, 2
	solve(t, trace(rosenbrock, &points), repeat(n, 0), opt)
	return la.Norm(points[1]) < 1e-3
}

func TestTheDefaultOpensWithQuickAboveSixteenVariables(t *testing.T) {
	require.False(t, opensWithProbes(t, 16, options{}))
	require.True(t, opensWithProbes(t, 17, options{}))
	require.False(t, opensWithProbes(t, 17, options{Points: 40}))
	require.False(t, opensWithProbes(t, 17, options{Rule: metric.Spectral{}}))
	require.False(t, opensWithProbes(t, 17, options{Lower: repeat(17, 0), Upper: append(repeat(16, 2), 0)}), "one is fixed")
	require.True(t, opensWithProbes(t, 2, options{Method: solver.Quick, Points: 5}))
}

func TestQuickNeedsAboutNGradientsOnAQuadratic(t *testing.T) {
	for seed := range uint64(12) {
		n := 2 + 3*int(seed)
		f, x0 := rotated(n, 1e3, seed), repeat(n, 1, -2)
		require.Less(t, evalsTo(t, 1e-9*f(x0), f, x0, options{Method: solver.Quick, Radius: 1}), 3*(n+3)*(n+3)/2, "n = %d", n)
	}
}

func TestQuickHandsARoughFunctionOver(t *testing.T) {
	for seed := range uint64(10) {
		rng, smooth, x0 := rand.New(rand.NewPCG(seed, 1)), rotated(5, 10, seed), repeat(5, 1, -2)
		var points []vec
		rough := func(x vec) float64 { return smooth(x) * (1 + 1e-3*rng.NormFloat64()) }
		require.Less(t, evalsTo(t, 1e-4*smooth(x0), trace(rough, &points), x0, options{Method: solver.Quick, Radius: 1}), 150)
		la.AddScaled(points[6], -1, x0)
		require.Greater(t, la.Norm(points[6]), 0.5, "after one probe and its test come a model's steps")
	}
}

func TestAOneShotSolveTakesAModelsMemoryOnlyIfItHandsOver(t *testing.T) {
	const n = 60
	x0, opt := repeat(n, 1), options{Method: solver.Quick, MaxEvals: 3 * n}
	bytes := func(f objective) uint64 {
		return allocated(func() { _, _ = solver.Minimize(context.Background(), f, x0, opt) })
	}
	const matrix = 8 * n * n
	require.Less(t, bytes(bowl(repeat(n, 3)...)), uint64(5*matrix))
	require.Greater(t, bytes(func(vec) float64 { return rand.Float64() }), uint64(20*matrix))
}

func TestAHandOverAllocatesNothingInASolverThatIsReused(t *testing.T) {
	for _, n := range []int{3, 20} {
		rng, x0 := rand.New(rand.NewPCG(1, 2)), repeat(n, 1)
		s := newSolver(t, x0, options{Method: solver.Quick, MaxEvals: 20 * n, Callback: func(solver.Iteration) bool { return false }})
		rough := func(x vec) float64 { return la.Dot(x, x) + 1e-3*rng.Float64() }
		require.Less(t, allocated(func() { _, _ = s.Minimize(context.Background(), rough) }), uint64(1000), "but for the runtime's caches of types, not even in its first run")
	}
}

// requireInverses checks that a metric's factors belong together, and that its determinant is 1.
func requireInverses(t *testing.T, m *metric.Metric) {
	t.Helper()
	n := m.Dim()
	product := la.NewMatrix(n, n)
	product.Mul(m.Factor(), m.InverseFactor())
	for i := range n {
		product.Row(i)[i]--
		require.Less(t, la.Norm(product.Row(i)), 1e-9)
	}
	m.Matrix(product)
	chol, logDet := la.NewCholesky(n), 0.0
	require.NoError(t, chol.Factorize(product))
	chol.Factor(product)
	for i := range n {
		logDet += math.Log(product.At(i, i))
	}
	require.InDelta(t, 0, logDet, 1e-8)
}

// The sizes take the inverse from an inversion, from a few updates, and from both in turn.
func TestQuickReportsItsEstimates(t *testing.T) {
	for _, c := range []struct{ n, gradients int }{{3, 6}, {20, 10}, {50, 5}, {50, 30}} {
		n := c.n
		scale, lower, upper := repeat(n, 1, 3, 0.5), repeat(n, -inf), repeat(n, inf)
		lower[1] = 0.8 // which the run comes to rest on
		f, x0 := bowl(repeat(n, 0.5)...), repeat(n, 1, 2)
		opt := options{Method: solver.Quick, Scale: scale, Radius: 1, Lower: lower, Upper: upper, MaxEvals: c.gradients * (n + 2)}
		res := solve(t, f, x0, opt)
		requireInverses(t, res.Metric)
		require.False(t, res.Determined)

		// The metric is the Hessian's shape in scaled variables.
		shape := la.NewMatrix(n, n)
		res.Metric.Matrix(shape)
		size := res.Hessian.At(0, 0) * sq(scale[0]) / shape.At(0, 0)
		for i := range n {
			for j := range n {
				require.InDelta(t, res.Hessian.At(i, j)*scale[i]*scale[j]/size, shape.At(i, j), 1e-9*math.Sqrt(shape.At(i, i)*shape.At(j, j)))
			}
		}

		opt.Callback = func(it solver.Iteration) bool { requireInverses(t, it.Metric); return false }
		require.Equal(t, res.X, solve(t, f, x0, opt).X, "a callback changes no point")
	}
}

func TestQuickEndsWithTheGradientAndAFairHessian(t *testing.T) {
	for _, n := range []int{2, 6, 30} {
		lower := repeat(n, -inf)
		lower[0] = 1
		res := solve(t, bowl(repeat(n, 0.5)...), repeat(n, 2, 3), options{Method: solver.Quick, Lower: lower})
		require.Equal(t, solver.Converged, res.Status)
		require.False(t, res.Determined)
		for i := range n {
			require.InDelta(t, 2*float64(i+1)*(res.X[i]-0.5), res.Gradient[i], 1e-4)
			require.InDelta(t, 0, math.Log(res.Hessian.At(i, i)/float64(2*i+2)), math.Log(3), "n = %d, variable %d", n, i)
		}
	}
}

func TestQuickHoldsAndReleasesBounds(t *testing.T) {
	for seed := range uint64(30) {
		rng, n := rand.New(rand.NewPCG(seed, 3)), 2+int(seed)
		lower, upper, x0 := make(vec, n), make(vec, n), make(vec, n)
		for i := range x0 {
			lower[i] = rng.NormFloat64() - 0.5
			upper[i] = lower[i] + 2*rng.Float64()
			x0[i] = [...]float64{lower[i], upper[i], (lower[i] + upper[i]) / 2}[rng.IntN(3)]
		}
		f := rotated(n, 100, seed)
		res := solve(t, f, x0, options{Method: solver.Quick, Lower: lower, Upper: upper})
		require.Equal(t, solver.Converged, res.Status)
		require.Less(t, res.Evals, 50*(n+1))
		for i, v := range res.X {
			for _, h := range []float64{-1e-4, 1e-4} {
				res.X[i] = min(max(v+h, lower[i]), upper[i])
				require.GreaterOrEqual(t, f(res.X), res.F*(1-1e-12), "seed %d, variable %d", seed, i)
			}
			res.X[i] = v
		}
	}
}

// A single run keeps its axes in the memory of the result's metric.
func TestAOneShotSolveHasTheResultOfASolver(t *testing.T) {
	for _, method := range []solver.Method{solver.Practical, solver.Quick} {
		for _, n := range []int{2, 5, 20, 50} {
			for _, budget := range []int{1, 4 * n, 0} {
				f, x0, opt := rotated(n, 100, 1), repeat(n, 1, -2), options{Method: method, MaxEvals: budget}
				require.Equal(t, finish(t, newSolver(t, x0, opt), f), solve(t, f, x0, opt))
			}
		}
	}
}

// Near its minimum Watson's function is lost in its own rounding, which is no roughness.
func TestRoundingAfterACheckIsNotHandedToAModel(t *testing.T) {
	watson := func(x vec) float64 {
		f := sq(x[0]) + sq(x[1]-x[0]*x[0]-1)
		for i := 1.0; i < 30; i++ {
			value, slope := 0.0, 0.0
			for _, c := range slices.Backward(x) {
				value, slope = value*i/29+c, slope*i/29+value
			}
			f += sq(slope - value*value - 1)
		}
		return f
	}
	const runs = 24
	logs := 0.0
	for k := range runs {
		logs += math.Log(float64(quick.solve(t, watson, repeat(12, 0.5+float64(k)/20), options{}).Evals))
	}
	require.Less(t, math.Exp(logs/runs), 1550.0, "through a model it takes about 1900 evaluations")
}

// No level makes a quadratic fit Powell's singular function at its minimum. About one check in a hundred runs out of levels to try.
func TestASingularMinimumOfZeroIsConvergence(t *testing.T) {
	powell := func(x vec) (f float64) {
		for q := range slices.Chunk(x, 4) {
			f += sq(q[0]+10*q[1]) + 5*sq(q[2]-q[3]) + sq(sq(q[1]-2*q[2])) + 10*sq(sq(q[0]-q[3]))
		}
		return f
	}
	for k := range orIfShort(400, 3) {
		requireSolved(t, quick.solve(t, powell, repeat(20, 3+float64(k)/80, -1, 0, 1), options{}), 1e-12)
	}
}
