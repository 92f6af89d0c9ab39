package gaussnewton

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

// rounding is the relative error of a model of squared distances, in a set whose points are at
// distances that differ up to 100-fold: ε times the fourth power of that, and a margin.
const rounding = 1e-6

// curved is quadratic residuals that are far from zero at their minimum.
func curved(x vec) vec { return vec{x[0] + 1, x[1] - 1, 0.4*x[0]*x[0] + x[0] - 1, 0.3*x[0]*x[1] + 2} }

// curvedDerivatives returns the gradient of their squares, 2JᵀJ, and the whole Hessian.
func curvedDerivatives(x vec) (gradient vec, gauss, whole *la.Matrix) {
	r, j := curved(x), la.NewMatrix(4, 2)
	j.SetCol(0, vec{1, 0, 0.8*x[0] + 1, 0.3 * x[1]})
	j.SetCol(1, vec{0, 1, 0, 0.3 * x[0]})
	gradient, gauss, whole = make(vec, 2), la.NewMatrix(2, 2), la.NewMatrix(2, 2)
	j.MulTransVec(gradient, tf.Times(2, r))
	gauss.MulTrans(j, j)
	gauss.Scale(2)
	whole.Copy(gauss)
	la.AddScaled(whole.Row(0), 2, vec{0.8 * r[2], 0.3 * r[3]})
	la.AddScaled(whole.Row(1), 2, vec{0.3 * r[3], 0})
	return gradient, gauss, whole
}

func valley(x vec) vec { return vec{10 * (x[1] - x[0]*x[0]), 1 - x[0]} }

// eachExactStep calls visit before each step that rests on a full set, and is long enough for
// rounding not to matter. It is given a copy of the run, whose scale is 1.
func eachExactStep(t *testing.T, s tf.Setup, visit func(r *tf.Run, d *Descent)) {
	r, count := s.Begin(t, New), 0
	for d := r.Descent.(*Descent); r.Request.Asks(); r.Evaluate(1) {
		if d.Phase == model.Stepping && d.Set.Determined() && d.Step.Length > 1e-2 {
			twin := r.Restored(true)
			visit(twin, twin.Descent.(*Descent))
			count++
		}
	}
	require.Positive(t, count, "no step had a full set")
}

// inUserUnits returns the entries of a Hessian in induced variables and the model's unit.
func inUserUnits(d *Descent, induced *la.Matrix) vec {
	h := la.NewMatrix(len(d.Z), len(d.Z))
	d.Metric.HessianFromInduced(h, induced, la.NewMatrix(len(d.Z), len(d.Z)))
	return tf.Times(1/d.Unit, tf.Entries(h))
}

func TestLinearResidualsTakeOneProbeForEachVariableAndOneStep(t *testing.T) {
	for seed, n := range []int{1, 3, 9} {
		fit := tf.NewLinearFit(2*n+3, n, uint64(seed))
		b := fit.Bowl()
		r := tf.Setup{Residuals: fit.Residuals, Start: tf.Repeat(n, 2, -1), Radius: 5, Points: min(Points(n), (n+1)*(n+2)/2)}.Begin(t, New)
		require.True(t, r.Evaluate(n+1))
		tf.RequireNear(t, b.Center, r.Last, rounding, "the first step's end")
		require.InDelta(t, 1, r.Descent.Progress().Ratio, rounding)
		require.Equal(t, descent.Ended(ending.Converged), r.Finish())
		_, hessian := r.Derivatives()
		tf.RequireNear(t, tf.Entries(b.Hessian), tf.Entries(hessian), 1e-3, "the Hessian") // a model keeps one that is so credible
	}
}

func TestTheFirstStepIsLongerThanTheFirstProbes(t *testing.T) {
	start := vec{50, -40}
	r := tf.Setup{Residuals: tf.NewLinearFit(5, 2, 1).Residuals, Start: start}.Begin(t, New)
	require.InEpsilon(t, firstProbe, la.Norm(tf.Minus(r.Next(), start)), rounding)
	r.Evaluate(2)
	require.InEpsilon(t, firstStep, la.Norm(tf.Minus(r.Next(), r.Best)), 0.01) // the accuracy of a step
}

// The objective is a quartic, which no quadratic model of its values could follow.
func TestAFullSetPredictsTheSquaresOfQuadraticResidualsExactly(t *testing.T) {
	s := tf.Setup{Residuals: curved, F: func(x vec) float64 { return x[0] * x[1] }, Start: vec{4, 3}}
	eachExactStep(t, s, func(r *tf.Run, d *Descent) {
		d.choice = gaussNewton
		z := tf.Plus(d.CenterPoint(), d.Step.Length, vec{1, -0.5})
		v := s.Values(z)
		require.InEpsilon(t, v.Objective()-r.BestF, d.Rise(d.Set.Try(z))/d.Unit, rounding)
	})
}

func TestTheQuadraticsAreGaussAndNewtonsAndNewtons(t *testing.T) {
	eachExactStep(t, tf.Setup{Residuals: curved, Start: vec{4, 3}}, func(_ *tf.Run, d *Descent) {
		want, gauss, whole := curvedDerivatives(d.CenterPoint())
		for choice, hessian := range map[choice]*la.Matrix{gaussNewton: gauss, newton: whole} {
			d.choice = choice
			q, gradient := d.Quadratic(), make(vec, 2)
			d.Metric.GradientFromInduced(gradient, q.Gradient)
			tf.RequireNear(t, want, tf.Times(1/d.Unit, gradient), rounding, "the gradient")
			tf.RequireNear(t, tf.Entries(hessian), inUserUnits(d, q.Hessian.(*la.Matrix)), rounding, "the step's Hessian")
			tf.RequireNear(t, tf.Entries(whole), inUserUnits(d, d.Hessian()), rounding, "the curvature")
		}
	})
}

// With linear residuals and a quadratic F, Newton's quadratic is exact and Gauss and Newton's is not.
func TestTheQuadraticThatPredictedAStepIsChosenForTheNext(t *testing.T) {
	fit := tf.NewLinearFit(5, 2, 2)
	eachExactStep(t, tf.Setup{Residuals: fit.Residuals, F: tf.NewBowl(2, 3, 1).Value, Start: vec{400, 300}, Radius: 5}, func(r *tf.Run, d *Descent) {
		center := d.CenterValue()
		r.Tell()
		require.InEpsilon(t, r.Latest.Objective()*d.Unit-center, d.predictions[newton], rounding)
		require.NotEqual(t, gaussNewton, d.choice)
	})
	eachExactStep(t, tf.Setup{Residuals: valley, Start: vec{-1.2, 1}}, func(_ *tf.Run, d *Descent) {
		d.predictions = [...]float64{gaussNewton: -1, newton: -2, scalar: -3}
		for want, rise := range d.predictions {
			d.choose(d.CenterValue() + rise)
			require.Equal(t, choice(want), d.choice)
		}
	})
}

// The residuals' models are exact, so a second solve at the step's end is a second iteration for free.
func TestAStepIsBentAlongACurvedValley(t *testing.T) {
	s, bent := tf.Setup{Residuals: valley, Start: vec{-1.2, 1}}, 0
	value := func(d *Descent) float64 {
		v := s.Values(tf.Plus(d.CenterPoint(), 1, d.Step.Scaled))
		return v.Objective()
	}
	eachExactStep(t, s, func(r *tf.Run, d *Descent) {
		d.choice = gaussNewton
		require.True(t, d.StepOn(d.Quadratic()))
		straight, promised := value(d), r.BestF-d.Step.Decrease/d.Unit
		require.True(t, d.FindStep())
		require.LessOrEqual(t, value(d), straight+rounding*r.BestF)
		if straight > r.BestF {
			require.Less(t, value(d)-promised, (straight-promised)/2, "at %v", r.Best)
			bent++
		}
	})
	require.Positive(t, bent, "no straight step went uphill")
}

// The set reorders and drops its points, and f fails at some.
func TestEachPointOfTheSetKeepsItsOwnResiduals(t *testing.T) {
	failures := 0
	residuals := func(x vec) vec {
		if x[1] < -0.05 {
			failures++
			return vec{math.NaN(), 0}
		}
		return valley(x)
	}
	r := tf.Setup{Residuals: residuals, Start: vec{-1.2, 1}}.Begin(t, New)
	for d := r.Descent.(*Descent); r.Request.Asks(); r.Evaluate(1) {
		if !d.Built {
			continue
		}
		d.store.match(d.Set)
		slots, kept := d.store.slots[:d.Set.Len()], make([]vec, d.Set.Len())
		require.NotContains(t, slots, d.store.spare())
		for k, slot := range slots {
			kept[k] = make(vec, 2)
			d.store.residuals.Col(kept[k], slot)
			if x := d.Set.Point(k); x[1] >= -0.05 {
				require.True(t, slices.Equal(valley(x), kept[k]), "point %d after %d values", k, r.Evals)
			}
			for j := range k {
				tf.RequireNear(t, vec{tf.Square(la.Norm(tf.Minus(kept[j], kept[k])))}, vec{d.store.gaps.At(slots[j], slot)}, 1e-14, "a squared distance")
			}
		}
	}
	require.Positive(t, failures)
	tf.RequireNear(t, vec{1, 1}, r.Best, 1e-6, "the minimiser")
}

func TestTooFewResidualsLeaveTheMetricAlone(t *testing.T) {
	r := tf.Setup{Residuals: func(x vec) vec { return vec{tf.Rosenbrock(x) - 1} }, Start: vec{-1.2, 1}}.Begin(t, New)
	r.Finish()
	require.Equal(t, vec{1, 0, 0, 1}, tf.Entries(r.Descent.(*Descent).Metric.Factor()))
}

func TestResidualsOfZeroEndTheDescent(t *testing.T) {
	r := tf.Setup{Residuals: valley, Start: vec{1, 1}}.Begin(t, New)
	require.Equal(t, descent.Ended(ending.Converged), r.Finish())
	require.Equal(t, 3, r.Evals, "the first set")
}

func TestADescentResumesFromItsCode(t *testing.T) {
	for _, s := range []tf.Setup{
		{Residuals: valley, Start: vec{-1.2, 1}},
		{Residuals: valley, Start: vec{-1.2, 1}, Upper: vec{0.5, 2}, Points: 5},
		{Residuals: curved, Start: vec{4, 3}},
	} {
		s.RequireResumes(t, New)
	}
}

func TestTheEndLeavesAxesThatAreConjugateUnderGaussAndNewtonsHessian(t *testing.T) {
	fit := tf.NewLinearFit(7, 3, 1)
	r := tf.Setup{Residuals: fit.Residuals, Start: vec{1, -1, 2}, Points: Points(3)}.Begin(t, New)
	r.Finish()
	tf.RequireNear(t, tf.Entries(tf.Inverse(fit.Bowl().Hessian)), tf.Entries(tf.InverseHessian(r.Axes)), 1e-4, "the inverse Hessian")
}
