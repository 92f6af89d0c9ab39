package paper

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

type vec = []float64

// rounding is the relative error of a model on a poised set.
const rounding = 1e-9

// constants are not the defaults, and no two are equal, so that none can stand in for another.
var constants = descent.PaperConstants{
	AcceptRatio: 0.2, GrowRatio: 0.6, Shrink: 0.4, Grow: 3, MaxGrowth: 20, Criticality: 2, Poisedness: 10, Floor: 1e-8, Condition: 1e6, Change: 0.5,
}

var valley = tf.Setup{F: tf.Rosenbrock, Start: vec{-1.2, 1}}

func maker(p *descent.Problem) descent.Descent {
	p.Paper = &constants
	return New(p)
}

// eachStep calls visit before each trust-region step, which it must evaluate. It stops at
// radii where rounding matters.
func eachStep(t *testing.T, s tf.Setup, visit func(r *tf.Run, d *Descent)) {
	r, count := s.Begin(t, maker), 0
	for d := r.Descent.(*Descent); r.Request.Asks() && d.Radius > 1e-4; {
		if d.Phase == model.Stepping {
			visit(r, d)
			count++
		} else {
			r.Evaluate(1)
		}
	}
	require.Positive(t, count)
}

func TestAStepRestsOnAPoisedSetWithinACriticalRadius(t *testing.T) {
	critical := 0
	eachStep(t, valley, func(r *tf.Run, d *Descent) {
		require.True(t, d.Set.Determined())
		most, step := 0.0, make(vec, 2)
		for k := range 24 {
			sin, cos := math.Sincos(float64(k) * math.Pi / 12)
			d.Metric.FromInduced(step, vec{cos, sin})
			for _, l := range d.Set.Try(tf.Plus(d.CenterPoint(), d.Radius, step)).Lagrange {
				most = max(most, math.Abs(l))
			}
		}
		require.LessOrEqual(t, most, constants.Poisedness)
		if slope := la.Norm(d.Set.Model().Gradient); slope <= 1 {
			require.LessOrEqual(t, d.Radius, constants.Criticality*slope)
			critical++
		}
		r.Evaluate(1)
	})
	require.Positive(t, critical)
}

func TestTheRatioDecidesTheCentreAndTheRadius(t *testing.T) {
	var rejected, accepted, grown int
	eachStep(t, valley, func(r *tf.Run, d *Descent) {
		center, radius, x := slices.Clone(d.CenterPoint()), d.Radius, r.Next()
		ratio := (valley.F(center) - valley.F(x)) * d.Unit / d.Step.Decrease
		next := r.Tell()
		switch {
		case ratio >= constants.GrowRatio:
			center, radius = x, min(constants.Grow*radius, constants.MaxGrowth)
			grown++
		case ratio >= constants.AcceptRatio:
			center = x
			accepted++
		default:
			radius *= constants.Shrink
			rejected++
		}
		require.True(t, next.Stepped)
		require.InEpsilon(t, ratio, d.Progress().Ratio, rounding)
		require.Equal(t, center, d.CenterPoint())
		require.Equal(t, radius, d.Radius)

		x = slices.Clone(r.Best)
		f := d.Center(x, r.BestF)
		require.Equal(t, max(valley.F(center), r.BestF), f)
		require.Equal(t, valley.F(x), f)
		r.Follow(next)
	})
	require.NotContains(t, []int{rejected, accepted, grown}, 0)
}

// The metric's eigenvalues, relative to the last one's, stay within exp(±δ).
func TestOnAQuadraticTheMetricTendsToTheHessianByBoundedChanges(t *testing.T) {
	b := tf.NewBowl(2, 100, 1)
	var last *Descent
	eachStep(t, tf.Setup{F: b.Value, Start: vec{300, -200}}, func(r *tf.Run, d *Descent) {
		before := d.Metric.Clone()
		r.Evaluate(1)
		require.InDelta(t, 1, d.Progress().Ratio, 1e3*rounding) // f is up to 1000 times a step's gain
		for seed := range uint64(20) {
			s := tf.Gaussian(2, seed)
			require.LessOrEqual(t, math.Abs(2*math.Log(d.Metric.Norm(s)/before.Norm(s))), constants.Change+rounding)
		}
		last = d
	})
	m := la.NewMatrix(2, 2)
	last.Metric.Matrix(m)
	tf.RequireNear(t, tf.Times(1.0/20, tf.Entries(b.Hessian)), tf.Entries(m), 1e3*rounding, "the metric") // det H is 2·200
	tf.RequireNear(t, b.Center, last.Problem.Best, 1e3*rounding, "the minimiser")
}

func TestALongRunDownhillLiftsTheLargestRadius(t *testing.T) {
	r := tf.Setup{F: func(x vec) float64 { return -2 * x[0] }, Start: vec{0}}.Begin(t, maker)
	d, atLargest := r.Descent.(*Descent), 0
	for d.Radius <= constants.MaxGrowth {
		require.True(t, r.Iterate())
		if d.Radius == constants.MaxGrowth {
			atLargest++
		}
	}
	require.Equal(t, maxStrides, atLargest)
}

func TestADescentEndsAtTheMinimum(t *testing.T) {
	r := valley.Begin(t, maker)
	require.Equal(t, descent.Ended(ending.Converged), r.Finish())
	tf.RequireNear(t, vec{1, 1}, r.Best, 1e-6, "the minimiser")
}

// The algorithm's thresholds are absolute.
func TestTheUsersUnitIsKeptUnlessItIsExtreme(t *testing.T) {
	for factor, kept := range map[float64]bool{1e-30: false, 1: true, 1e6: true, 1e60: false} {
		r := tf.Setup{F: func(x vec) float64 { return factor * tf.Rosenbrock(x) }, Start: valley.Start}.Begin(t, maker)
		require.True(t, r.Iterate())
		unit := r.Descent.(*Descent).Unit
		require.Equal(t, kept, unit == 1, "a factor of %g", factor)
		require.InDelta(t, 20, math.Log2(unit*factor), 20)
	}
}

func TestADescentResumesFromItsCode(t *testing.T) {
	valley.RequireResumes(t, maker)
}
