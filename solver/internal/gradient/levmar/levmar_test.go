package levmar

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

type vec = []float64

// slopeError is the relative error of what rests on a probed Jacobian: √ε, times a condition number.
const slopeError = 1e-5

var converged = descent.Ended(ending.Converged)

func valley(x vec) vec { return vec{10 * (x[1] - x[0]*x[0]), 1 - x[0]} }

// largeResiduals has its minimum where they are far from zero, and curved.
func largeResiduals(x vec) vec {
	return vec{x[0] + 1, x[1] - 1, 0.4*x[0]*x[0] + x[0] - 1, 0.3*x[0]*x[1] + 2}
}

func largeJacobian(x vec) *la.Matrix {
	j := la.NewMatrix(4, 2)
	j.SetCol(0, vec{1, 0, 0.8*x[0] + 1, 0.3 * x[1]})
	j.SetCol(1, vec{0, 1, 0, 0.3 * x[0]})
	return j
}

func TestLinearResidualsTakeOneStep(t *testing.T) {
	for seed, n := range []int{1, 3, 9} {
		fit := tf.NewLinearFit(2*n+3, n, uint64(seed))
		r := tf.Setup{Residuals: fit.Residuals, Start: tf.Repeat(n, 2, -1), Radius: 10}.Begin(t, New)
		require.True(t, r.Evaluate(n+1))
		tf.RequireNear(t, fit.Bowl().Center, r.Last, slopeError, "the first step's end")
		require.InDelta(t, 1, r.Descent.Progress().Ratio, slopeError)
		require.Equal(t, converged, r.Finish())
		require.Equal(t, n+2, r.Evals)
	}
}

// It solves (H + λD⁻²)s = −g for some λ > 0, where D is the scale.
func TestAStepThatTheRadiusCutsIsLevenbergAndMarquardts(t *testing.T) {
	fit, start, scale := tf.NewLinearFit(7, 3, 1), vec{5, -4, 3}, vec{1, 4, 0.5}
	r := tf.Setup{Residuals: fit.Residuals, Start: start, Scale: scale, Radius: 0.2}.Begin(t, New)
	r.Evaluate(3)
	step, gradient := tf.Minus(r.Next(), start), fit.Bowl().Gradient(r.Next())
	for i := range scale {
		step[i], gradient[i] = step[i]/scale[i], gradient[i]*scale[i]
	}
	require.InEpsilon(t, firstRadius*0.2, la.Norm(step), stepTolerance)
	tf.RequireNear(t, tf.Times(-la.Norm(gradient)/la.Norm(step), step), gradient, stepTolerance, "the gradient at the step's end")
}

// The whole radius of 30 would go to x₁, for less than a thousandth of the decrease.
func TestAStepIsTrimmedAlongALevelDirection(t *testing.T) {
	residuals := func(x vec) vec { return vec{x[0] - 1, 1e-4 * (x[1] - 1000)} }
	r := tf.Setup{Residuals: residuals, Start: vec{0, 0}, Radius: 10}.Begin(t, New)
	r.Evaluate(2)
	require.InDelta(t, 1, r.Next()[0], math.Sqrt(idleShare), "the step keeps all but that share of its decrease")
	require.Less(t, la.Norm(r.Next()), 1/trimFactor)
}

func TestTheRadiusGrowsWithoutNewProbesWhileStepsGoAsPredicted(t *testing.T) {
	fit := tf.NewLinearFit(7, 3, 1)
	r := tf.Setup{Residuals: fit.Residuals, Start: vec{50, -40, 30}}.Begin(t, New)
	require.True(t, r.Evaluate(4))
	for from, k := (vec{50, -40, 30}), 0; k < 2; k++ {
		last := la.Norm(tf.Minus(r.Last, from))
		from = r.Last
		require.True(t, r.Evaluate(1))
		require.InEpsilon(t, grow*last, la.Norm(tf.Minus(r.Last, from)), stepTolerance)
	}
}

func TestTheEndLeavesGaussAndNewtonsHessian(t *testing.T) {
	fit := tf.NewLinearFit(9, 4, 2)
	b := fit.Bowl()
	r := tf.Setup{Residuals: fit.Residuals, Start: tf.Repeat(4, 2, -1), Scale: vec{1, 4, 0.5, 2}, Radius: 10}.Begin(t, New)
	r.Evaluate(4)
	gradient, _ := r.Derivatives()
	tf.RequireNear(t, b.Gradient(r.Space.Start), gradient, slopeError, "the gradient")
	require.Equal(t, converged, r.Finish())
	_, hessian := r.Derivatives()
	tf.RequireNear(t, tf.Entries(b.Hessian), tf.Entries(hessian), slopeError, "the Hessian")
	tf.RequireNear(t, tf.Entries(tf.Inverse(b.Hessian)), tf.Entries(tf.InverseHessian(r.Axes)), slopeError, "the axes' inverse Hessian")
}

// J⁺ = J + (Δr − Js)sᵀD⁻²/‖D⁻¹s‖², where D is the scale.
func TestAGoodStepUpdatesTheJacobianByBroydensFormula(t *testing.T) {
	start, scale := vec{4, 3}, vec{1, 2}
	r := tf.Setup{Residuals: largeResiduals, Start: start, Scale: scale, Radius: 0.3}.Begin(t, New)
	require.True(t, r.Evaluate(3))
	s, j := tf.Minus(r.Last, start), largeJacobian(start)
	miss := tf.Minus(tf.Minus(largeResiduals(r.Last), largeResiduals(start)), tf.Apply(j, s))
	weighted := vec{s[0] / tf.Square(scale[0]), s[1] / tf.Square(scale[1])}
	j.AddOuter(1/la.Dot(s, weighted), miss, weighted)

	want := make(vec, 2)
	j.MulTransVec(want, tf.Times(2, largeResiduals(r.Last)))
	gradient, _ := r.Derivatives()
	tf.RequireNear(t, want, gradient, slopeError, "2J⁺ᵀr")
}

// Gauss and Newton's step goes to x₀ = 1, and misses the valley by the square of its move in x₀. That
// miss is the same for the corrected step, which is therefore exact.
func TestAFailedStepIsCorrectedByItsOwnResiduals(t *testing.T) {
	r := tf.Setup{Residuals: valley, Start: vec{0.5, 0.25}, Radius: 10}.Begin(t, New)
	require.False(t, r.Evaluate(3))
	tf.RequireNear(t, vec{1, 0.75}, r.Last, slopeError, "the step's end")
	tf.RequireNear(t, vec{1, 1}, r.Next(), slopeError, "the corrected step's end")
}

// Dennis, Gay and Welsch's condition is S⁺s = (J⁺ − J)ᵀr⁺.
func TestTheResidualsCurvatureMeetsItsSecantCondition(t *testing.T) {
	r := tf.Setup{Residuals: largeResiduals, Start: vec{4, 3}}.Begin(t, New)
	d, updates := r.Descent.(*Descent), 0
	for r.Request.Asks() {
		pending, s, to := d.curvature.pending, slices.Clone(d.curvature.move), slices.Clone(d.x)
		r.Evaluate(1)
		if !pending || d.curvature.pending || la.Norm(s) < 1e-3 {
			continue
		}
		before, after, matrix := make(vec, 2), make(vec, 2), d.curvature.matrix
		largeJacobian(tf.Minus(to, s)).MulTransVec(before, largeResiduals(to))
		largeJacobian(to).MulTransVec(after, largeResiduals(to))
		tf.RequireNear(t, tf.Minus(after, before), tf.Apply(matrix, s), slopeError/la.Norm(s), "Ss")
		require.InEpsilon(t, matrix.At(0, 1), matrix.At(1, 0), 1e-12)
		updates++
	}
	require.Greater(t, updates, 1)
}

// F curves as much as the squares do, so Gauss and Newton's step is twice too long.
func TestTheCurvatureOfAPlainTermIsLearnt(t *testing.T) {
	fit := tf.NewLinearFit(7, 3, 3)
	b := fit.Bowl()
	r := tf.Setup{Residuals: fit.Residuals, F: b.Value, Start: vec{2, -1, 3}}.Begin(t, New)
	require.Equal(t, converged, r.Finish())
	tf.RequireNear(t, b.Center, r.Best, 1e-4, "the minimiser") // the root of settledShare, and a margin
	require.Less(t, r.Evals, 15*4, "that is 15 Jacobians and their steps")
}

func TestTheMinimumInABoxIsExactlyOnItsBound(t *testing.T) {
	fit := tf.NewLinearFit(7, 3, 4)
	b, inf := fit.Bowl(), math.Inf(1)
	upper := b.Center[0] - 0.7
	r := tf.Setup{Residuals: fit.Residuals, Start: vec{upper - 2, 1, 1}, Upper: vec{upper, inf, inf}}.Begin(t, New)
	require.Equal(t, converged, r.Finish())
	require.Equal(t, upper, r.Best[0])
	gradient := b.Gradient(r.Best)
	tf.RequireNear(t, vec{-math.Abs(gradient[0]), 0, 0}, gradient, slopeError, "the gradient")
}

func TestAProbeTurnsRoundAtABoundOrAFailure(t *testing.T) {
	fit, start := tf.NewLinearFit(5, 2, 5), vec{2, 3}
	residuals := func(x vec) vec { return tf.Times(1+0*math.Sqrt(3-x[1]), fit.Residuals(x)) }
	r := tf.Setup{Residuals: residuals, Start: start, Upper: vec{2, 10}}.Begin(t, New)
	r.Evaluate(3)
	gradient, _ := r.Derivatives()
	tf.RequireNear(t, fit.Bowl().Gradient(start), gradient, slopeError, "the gradient")
}

// The linear model of a·exp(b) vanishes one unit down in b.
func TestAnExponentialIsDescendedByLeapsInItsRate(t *testing.T) {
	residuals := func(x vec) vec { return vec{x[0]*math.Exp(x[1]) - 1, x[0] - 1} }
	r := tf.Setup{Residuals: residuals, Start: vec{2, 40}}.Begin(t, New)
	r.Evaluate(2)
	for k := 1.0; k <= 5; k++ {
		tf.RequireNear(t, vec{2, 40 - k*leapLength}, r.Next(), slopeError, "the leap's end")
		r.Evaluate(1)
	}
}

func TestWhatProbesCannotMeasureIsHandedOver(t *testing.T) {
	for name, residuals := range map[string]func(vec) vec{
		"a constant":            func(vec) vec { return vec{1, 2} },
		"failure on both sides": func(x vec) vec { return vec{x[0], math.Sqrt(-tf.Square(x[1] - 1))} },
		"noise":                 func(x vec) vec { return vec{x[0] + 1e-3*math.Sin(1e12*x[1]), x[1] + 1e-3*math.Sin(1e12*x[0])} },
	} {
		r := tf.Setup{Residuals: residuals, Start: vec{1, 1}}.Begin(t, New)
		require.Equal(t, descent.HandOver, r.Finish().Want, name)
	}
}

func TestAheadGivesTheRestOfARound(t *testing.T) {
	r := tf.Setup{Residuals: tf.NewLinearFit(7, 4, 6).Residuals, Start: tf.Repeat(4, 1), Upper: vec{2, 1, 2, 2}}.Begin(t, New)
	r.RequireForesees(3)
	r.Evaluate(1)
	r.RequireForesees(0)
}

func TestADescentResumesFromItsCode(t *testing.T) {
	for _, s := range []tf.Setup{
		{Residuals: valley, Start: vec{-1.2, 1}},
		{Residuals: valley, Start: vec{-1.2, 1}, Upper: vec{0.5, 2}},
		{Residuals: largeResiduals, Start: vec{4, 3}},
	} {
		s.RequireResumes(t, New)
	}
}
