package practical_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
	"github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

type (
	vec     = []float64
	options = solver.Options
)

var sq, rosenbrock, rotated, repeat = testfunc.Square, testfunc.Rosenbrock, testfunc.Rotated, testfunc.Repeat

func solve(t *testing.T, f func(vec) float64, x0 vec, opt options) solver.Result {
	res, err := solver.Minimize(context.Background(), f, x0, opt)
	require.NoError(t, err)
	return res
}

// On a face of the box, a model of few points predicts a quadratic exactly, whatever
// it takes the slope across the face to be. Without the check about one of these
// runs in twenty claims convergence where f still falls towards the inside.
func TestTheCheckFindsDescentAcrossAFace(t *testing.T) {
	var wrong []uint64
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 1))
		x0, center, q := make(vec, 2), make(vec, 2), rotated(2, 10, seed)
		for i := range x0 {
			center[i], x0[i] = 2*rng.Float64()-0.5, float64(rng.IntN(3))/2
		}
		f := func(x vec) float64 { return q(vec{x[0] - center[0], x[1] - center[1]}) }
		res := solve(t, f, x0, options{Points: 4, Lower: vec{0, 0}, Upper: vec{1, 1}})
		lowest := res.F
		for _, step := range []vec{{1e-4, 0}, {-1e-4, 0}, {0, 1e-4}, {0, -1e-4}} {
			lowest = min(lowest, f(vec{min(max(res.X[0]+step[0], 0), 1), min(max(res.X[1]+step[1], 0), 1)}))
		}
		if lowest < res.F-1e-8 {
			wrong = append(wrong, seed)
		}
	}
	require.Empty(t, wrong, "these seeds end short of the minimum")
}

// The run starts under a penalty with a million times the curvature of the bowl that
// it ends in. It takes about 200 evaluations, and 2,700 if the model must unlearn that
// curvature one point at a time.
func TestACompactModelForgetsCurvatureThatNoLongerHolds(t *testing.T) {
	const n = 12
	f := func(x vec) (f float64) {
		sum := 0.0
		for _, v := range x {
			f, sum = f+v*v, sum+v
		}
		return f + 1e6*sq(max(0, sum-n))
	}
	var evals []int
	for seed := range uint64(7) {
		rng, x0 := rand.New(rand.NewPCG(seed, 1)), make(vec, n)
		for i := range x0 {
			x0[i] = 2 + rng.Float64()
		}
		target := 1e-8
		evals = append(evals, solve(t, f, x0, options{Points: 2*n + 1, Radius: 1, Target: &target}).Evals)
	}
	slices.Sort(evals)
	require.Less(t, evals[len(evals)/2], 700, "the median of %v", evals)
}

// fixedShape is a rule that always proposes the same diagonal matrix.
type fixedShape vec

func (d fixedShape) Shape(dst *la.Matrix, _ metric.State) {
	for i, v := range d {
		dst.Set(i, i, v)
	}
}

// Under a constant proposal H with det H = 1, the metric tends to a power of H.
func TestACompactModelAimsTheMetricAtALowerPower(t *testing.T) {
	shape := fixedShape{16, 1, 1.0 / 16}
	target := 1e-6 // before the check, which may begin a descent with a new metric
	for points, power := range map[int]float64{7: 0.75, 9: 0.75, 10: 1} {
		res := solve(t, rosenbrock, vec{-1.2, 1, 1}, options{Points: points, Radius: 0.1, Rule: shape, Target: &target})
		m := la.NewMatrix(3, 3)
		res.Metric.Matrix(m)
		for i, h := range shape {
			require.InEpsilon(t, math.Pow(h, power), m.At(i, i), 0.01, "%d points, variable %d", points, i)
		}
	}
}

// Where the gradient vanishes on a bound, the model's minimiser is as likely to fall
// just inside. Without snapping most of these runs end a little off the corner.
func TestAMinimiserWithNoSlopeIsSnappedToItsBounds(t *testing.T) {
	const n = 5
	corner := repeat(n, 0, 1)
	f := func(x vec) (f float64) {
		for i, c := range corner {
			d := math.Abs(x[i] - c)
			f += float64(i+1) * d * d * (1 + d)
		}
		return f
	}
	for _, points := range []int{2*n + 1, (n + 1) * (n + 2) / 2} {
		for seed := range uint64(10) {
			rng, x0 := rand.New(rand.NewPCG(seed, 1)), make(vec, n)
			for i := range x0 {
				x0[i] = 0.2 + 0.6*rng.Float64()
			}
			res := solve(t, f, x0, options{Points: points, Lower: repeat(n, 0), Upper: repeat(n, 1)})
			require.Equal(t, solver.Converged, res.Status)
			require.Equal(t, corner, res.X, "%d points, seed %d", points, seed)
		}
	}
}
