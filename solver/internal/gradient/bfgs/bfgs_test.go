package bfgs_test

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/gradient/bfgs"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

type vec = []float64

// slopeError is the relative error of what rests on probed slopes. A forward difference is off by
// its length, some 1e-6 of a step, times the curvature, which varies 100-fold in these bowls.
const slopeError = 1e-3

var converged = descent.Ended(ending.Converged)

// change is an update of the inverse Hessian, for the step from one point to another.
type change struct {
	from, to      vec
	before, after *la.Matrix
}

// nextChange goes on to the end of the next round of probes, and returns the update.
func nextChange(r *tf.Run) (c change) {
	c.from = slices.Clone(r.Axes.At)
	for sloped := r.Axes.Sloped; r.Axes.Sloped == sloped && slices.Equal(c.from, r.Axes.At); {
		c.before = tf.InverseHessian(r.Axes)
		r.Evaluate(1)
	}
	c.to, c.after = slices.Clone(r.Axes.At), tf.InverseHessian(r.Axes)
	return c
}

func TestTheFirstStepIsOneRadiusDownTheScaledGradient(t *testing.T) {
	b, start, scale := tf.NewBowl(3, 10, 1), vec{3, -2, 1}, vec{1, 2, 0.5}
	r := tf.Setup{F: b.Value, Start: start, Scale: scale, Radius: 0.25}.Begin(t, bfgs.New)
	nextChange(r)
	step, gradient := tf.Minus(r.Next(), start), b.Gradient(start)
	for i := range scale {
		step[i], gradient[i] = step[i]/scale[i], gradient[i]*scale[i]
	}
	tf.RequireNear(t, tf.Times(-0.25/la.Norm(gradient), gradient), step, slopeError, "the step")
}

// The factor is τ = √(sᵀW⁻¹s / yᵀWy). In many variables every axis is probed, and in few one
// slope comes from the search.
func TestEachUpdateIsBFGSOnAScaledInverseHessian(t *testing.T) {
	var grown, kept int
	for seed, n := range []int{5, 6, 7, 12, bfgs.MostForFreeSlope + 1} {
		b := tf.NewBowl(n, 100, uint64(seed))
		r := tf.Setup{F: b.Value, Start: tf.Repeat(n, 3, -2)}.Begin(t, bfgs.New)
		nextChange(r)
		for k := range 4 {
			c := nextChange(r)
			s := tf.Minus(c.to, c.from)
			y := tf.Apply(b.Hessian, s)
			tau := math.Sqrt(la.Dot(s, tf.Apply(tf.Inverse(c.before), s)) / la.Dot(y, tf.Apply(c.before, y)))
			switch {
			case k == 0:
				tau *= bfgs.FirstGrowth
			case tau > 1:
				grown++
			default:
				tau = 1
				kept++
			}
			tf.RequireNear(t, s, tf.Apply(c.after, y), slopeError, "Wy, by the secant condition,")
			tf.RequireNear(t, tf.Entries(tf.ScaledBFGS(c.before, tau, s, y)), tf.Entries(c.after), slopeError, "W")
		}
	}
	require.Positive(t, grown, "no later update had τ > 1")
	require.Positive(t, kept, "no later update had τ < 1")
}

func TestASearchStartsAlongTheQuasiNewtonDirection(t *testing.T) {
	b := tf.NewBowl(6, 100, 2)
	r := tf.Setup{F: b.Value, Start: tf.Repeat(6, 3, -2)}.Begin(t, bfgs.New)
	for range 4 {
		c := nextChange(r)
		newton, step := tf.Times(-1, tf.Apply(c.after, b.Gradient(c.to))), tf.Minus(r.Next(), c.to)
		share := la.Norm(step) / la.Norm(newton)
		require.LessOrEqual(t, share, 1+slopeError)
		tf.RequireNear(t, tf.Times(share, newton), step, slopeError, "the first trial")
	}
}

// f is concave up to a wall, so sᵀy < 0, and an undamped update would not be positive definite.
// y gains the multiple of Bs that makes sᵀy a share of sᵀBs.
func TestAnUpdateOnNegativeCurvatureIsDamped(t *testing.T) {
	f := func(x vec) float64 {
		if x[0] > 10 {
			return math.NaN()
		}
		return -x[0] - x[1] - 0.1*x[0]*x[0]
	}
	r := tf.Setup{F: f, Start: vec{0, 0}}.Begin(t, bfgs.New)
	nextChange(r)
	c := nextChange(r)
	s := tf.Minus(c.to, c.from)
	radii := la.Norm(s)
	require.Greater(t, radii, 1.0)
	y, bs := vec{-0.2 * s[0], 0}, tf.Apply(tf.Inverse(c.before), s)
	y = tf.Plus(y, bfgs.LeastCurvature/radii-la.Dot(s, y)/la.Dot(s, bs), bs)
	tau := bfgs.FirstGrowth * math.Sqrt(la.Dot(s, bs)/la.Dot(y, tf.Apply(c.before, y)))
	tf.RequireNear(t, tf.Entries(tf.ScaledBFGS(c.before, tau, s, y)), tf.Entries(c.after), slopeError, "W")
}

func TestTheReportedMetricKeepsADeterminantOfOne(t *testing.T) {
	r, m := tf.Setup{F: tf.Rosenbrock, Start: vec{-1.2, 1}}.Begin(t, bfgs.New), metric.New(2)
	for range 10 {
		nextChange(r)
		r.Descent.Report(m, nil, nil)
		e := tf.Entries(m.Factor())
		require.InDelta(t, 1, math.Abs(e[0]*e[3]-e[1]*e[2]), 1e-6) // a step is rounded to x's digits
	}
}

func TestAResumedDescentTakesNewtonsStepOnExactAxes(t *testing.T) {
	const n = 4
	b := tf.NewBowl(n, 100, 3)
	r := tf.Setup{F: b.Value, Start: tf.Repeat(n, 3, -2)}.Begin(t, bfgs.New)
	factor, inverse := la.NewCholesky(n), la.NewMatrix(n, n)
	require.NoError(t, factor.Factorize(b.Hessian))
	factor.InverseFactor(inverse)
	r.Axes.Conjugate(r.Space.Free, inverse)
	r.Follow(r.Descent.Begin(descent.Resumed, 1))
	r.Evaluate(n)
	tf.RequireNear(t, b.Center, r.Next(), slopeError, "the first trial")
	require.True(t, r.Iterate())
	require.InDelta(t, 1, r.Descent.Progress().Ratio, slopeError)
}

// With exact searches BFGS ends on a quadratic after n of them. These are inexact, and get 3n.
func TestABowlTakesFewIterations(t *testing.T) {
	for _, workers := range []int{1, 4} {
		for _, n := range []int{2, 5, 12} {
			b := tf.NewBowl(n, 100, 4)
			r := tf.Setup{F: b.Value, Start: tf.Repeat(n, 3, -2), Workers: workers}.Begin(t, bfgs.New)
			for k := 0; k < 3*n && r.Request.Asks(); k++ {
				r.Iterate()
			}
			require.Less(t, r.BestF, 1e-10*r.FirstF, "n = %d, %d workers", n, workers)
			require.Equal(t, converged, r.Finish())
		}
	}
}

// The tilt presses x₀ on its lower bound and x₁ on its upper one. x₂ starts on a bound that it
// has to leave, and x₄ is fixed.
func TestTheMinimumInABoxIsExactlyOnItsBounds(t *testing.T) {
	for seed := range uint64(10) {
		b := tf.NewBowl(5, 10, seed)
		s := tf.Setup{
			F: b.Tilted(vec{3, -2, 0, 0, 1}), Start: tf.Plus(b.Center, 1, vec{1, -1, 2, 1, 0}),
			Lower: tf.Plus(b.Center, -2, vec{0, 1, 1, 1, 0}), Upper: tf.Plus(b.Center, 2, vec{1, 0, 1, 1, 0}),
		}
		r := s.Begin(t, bfgs.New)
		require.Equal(t, converged, r.Finish(), "seed %d", seed)
		require.Equal(t, b.Center[:2], r.Best[:2], "seed %d", seed)
		tf.RequireNear(t, b.Center, r.Best, 1e-6, "the minimiser")
	}
}

func TestAProbeThatFailsIsTurnedRound(t *testing.T) {
	b := tf.NewBowl(2, 10, 5)
	start := tf.Plus(b.Center, 1, vec{2, 2})
	f := func(x vec) float64 {
		if x[1] > start[1] {
			return math.NaN()
		}
		return b.Value(x)
	}
	r := tf.Setup{F: f, Start: start}.Begin(t, bfgs.New)
	nextChange(r)
	gradient := b.Gradient(start)
	tf.RequireNear(t, tf.Times(-1/la.Norm(gradient), gradient), tf.Minus(r.Next(), start), slopeError, "the first step")
}

func TestWhatProbesCannotMeasureIsHandedOver(t *testing.T) {
	for name, s := range map[string]tf.Setup{
		"a constant":            {Start: vec{1, 1}, F: func(vec) float64 { return 1 }},
		"too few digits in x":   {Start: vec{1e10, 1}, F: func(x vec) float64 { return x[1] * x[1] }},
		"failure on both sides": {Start: vec{1, 0}, F: func(x vec) float64 { return x[0] + math.Sqrt(-x[1]*x[1]) }},
	} {
		require.Equal(t, descent.HandOver, s.Begin(t, bfgs.New).Finish().Want, name)
	}
}

func TestAheadGivesTheRestOfARoundOrALadder(t *testing.T) {
	const n, workers = 5, 4
	r := tf.Setup{F: tf.NewBowl(n, 10, 6).Value, Start: tf.Repeat(n, 3, -2), Workers: workers}.Begin(t, bfgs.New)
	r.RequireForesees(n) // the test for roughness, and the other axes
	r.Evaluate(1)
	r.RequireForesees(workers - 1)
}

func TestADescentResumesFromItsCode(t *testing.T) {
	for _, s := range []tf.Setup{{}, {Workers: 4}, {Upper: vec{0.5, 2, 1}}} {
		s.F, s.Start = tf.Rosenbrock, vec{-1.2, 1, 1}
		s.RequireResumes(t, bfgs.New)
	}
}
