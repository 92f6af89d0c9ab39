package composite

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/constraint"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
	"github.com/matro-go/matro/solver/internal/linearization"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

type vec = []float64

// rounding is the relative error of a model that interpolates a quadratic, in a set whose points
// are at distances that differ up to 1000-fold: ε times the square of that, and a margin.
const rounding = 1e-7

func maker(p *descent.Problem) descent.Descent { return New(linearization.New(p)) }

// eachExactStep calls visit before each step that rests on a full set, and is long enough for
// rounding not to matter. If f and the constraints are quadratic, their models are exact by then.
func eachExactStep(t *testing.T, s tf.Setup, visit func(r *tf.Run, d *Descent)) {
	r, count := s.Begin(t, maker), 0
	for d := r.Descent.(*Descent); r.Request.Asks(); r.Evaluate(1) {
		if d.model.Phase == model.Stepping && d.model.Set.Determined() && d.model.Step.Length > 1e-2 {
			visit(r, d)
			count++
		}
	}
	require.Positive(t, count, "no step had a full set")
}

// roundACircle goes most of the way round the circle of radius 10, to (−10, 0).
func roundACircle() tf.Setup {
	f := func(x vec) float64 { return x[0] + 0.01*x[1]*x[1] }
	return tf.Setup{Start: vec{8, 6}, F: f, Constraints: tf.SquaredNorm, Ranges: []constraint.Range{{Lower: 100, Upper: 100}}}
}

// A descent settles for 1e-10 of f, and so for about the root of that in x. The multipliers are
// off by that times the curvature.
func TestADescentEndsWhereTheOptimalityConditionsHold(t *testing.T) {
	for _, p := range tf.Programs() {
		t.Run(p.Name, func(t *testing.T) {
			r := p.Begin(t, maker)
			require.Equal(t, descent.Ended(ending.Converged), r.Finish())
			c := r.Descent.(*Descent).linearization
			tf.RequireNear(t, p.Solution, c.X, 1e-5, "the solution")
			require.True(t, r.Ranges.Met(c.C))
			rows := make(vec, len(p.Rows))
			r.Linear.RowMultipliers(rows)
			require.InDeltaSlice(t, slices.Concat(p.Multipliers, p.RowMultipliers), slices.Concat(r.Ranges.Multipliers, rows), 1e-3)
		})
	}
}

func TestAFullSetModelsQuadraticsExactly(t *testing.T) {
	s := roundACircle()
	eachExactStep(t, s, func(r *tf.Run, d *Descent) {
		c, v := d.linearization, s.Values(r.Next())
		require.InEpsilon(t, v.F-c.F, d.change, rounding)
		tf.RequireNear(t, v.Constraints, d.predicted, rounding, "the constraint at the step")

		inU, inX := make(vec, 2), make(vec, 2)
		c.Metric.GradientFromInduced(inU, c.Rows.Normals.Row(0))
		c.Linear.Dual.MulTransVec(inX, inU)
		tf.RequireNear(t, tf.Times(2, c.X), inX, rounding, "the constraint's gradient")
	})
}

func TestTheHessianIsThatOfTheLagrangian(t *testing.T) {
	eachExactStep(t, roundACircle(), func(r *tf.Run, d *Descent) {
		c, y := d.linearization, d.model.Step.Induced
		s := tf.Minus(r.Next(), c.X)
		twin := r.Restored(true).Descent.(*Descent)
		twin.linearize()
		twin.formHessian()
		want := 0.02*s[1]*s[1] + 2*c.Multipliers[0]*la.Dot(s, s)
		require.InDelta(t, want, la.Dot(y, tf.Apply(twin.hessian, y)), rounding*la.Dot(s, s))
	})
}

// A step s that meets the linearised circle misses the circle by ‖s‖². Each correction divides
// the miss by about the circle's radius over the step's length.
func TestAStepIsCorrectedForTheConstraintsCurvature(t *testing.T) {
	needed := 0
	eachExactStep(t, roundACircle(), func(r *tf.Run, d *Descent) {
		c, x := d.linearization, r.Next()
		s := tf.Minus(x, c.X)
		straight, miss := la.Dot(s, s), math.Abs(la.Dot(x, x)-100)
		reaches := math.Abs(d.aims[0]-100) < 100*rounding // the radius let it meet the linearised circle
		if reaches && c.Weights[0]*straight > 2*correctedShare*d.model.Step.Decrease {
			require.Less(t, miss, straight/4, "the step %v from %v", s, c.X)
			needed++
		}
	})
	require.Positive(t, needed, "no step was long enough to need a correction")
}

func TestAStepOnExactModelsGainsWhatItPromised(t *testing.T) {
	eachExactStep(t, roundACircle(), func(r *tf.Run, _ *Descent) {
		twin := r.Restored(true)
		require.True(t, twin.Tell().Stepped)
		require.InDelta(t, 1, twin.Descent.Progress().Ratio, rounding)
	})
}

func TestAPoorStepHalvesTheRadius(t *testing.T) {
	s := tf.Setup{Start: vec{-1.2, 1}, F: tf.Rosenbrock, Constraints: tf.SquaredNorm, Ranges: []constraint.Range{{Upper: 9}}}
	r, poor := s.Begin(t, maker), 0
	for m := r.Descent.(*Descent).model; r.Request.Asks(); {
		length, resolution := m.Step.Length, m.Resolution
		next := r.Tell()
		if next.Stepped && r.Descent.Progress().Ratio <= model.PoorRatio && length > 4*resolution {
			require.Equal(t, length/2, m.Radius)
			poor++
		}
		r.Follow(next)
	}
	require.Positive(t, poor)
}

// The plane x₀ = 50 is far off, and f falls along it.
func TestTheWayToAFarConstraintTakesItsShareOfTheRadius(t *testing.T) {
	r := tf.Setup{
		Start: vec{0, 0}, F: func(x vec) float64 { return x[1] },
		Constraints: func(x vec) vec { return vec{x[0]} }, Ranges: []constraint.Range{{Lower: 50, Upper: 50}},
	}.Begin(t, maker)
	r.Evaluate(2)
	step := tf.Minus(r.Next(), r.Descent.(*Descent).linearization.X)
	tf.RequireNear(t, vec{normalShare, -math.Sqrt(1 - normalShare*normalShare)}, step, accuracy, "the step")
}

// No axis has room at the tip of the wedge |x₁ − x₀| ≤ (x₀ + x₁)/10.
func TestTheFirstProbesSpanANarrowWedge(t *testing.T) {
	inf := math.Inf(1)
	r := tf.Setup{
		Start: vec{0, 0}, F: func(x vec) float64 { return -x[0] },
		Rows: []constraint.Row{{Coefficients: vec{1.1, -0.9}, Upper: inf}, {Coefficients: vec{-0.9, 1.1}, Upper: inf}},
	}.Begin(t, maker)
	a := r.Next()
	r.Evaluate(1)
	b := r.Next()
	require.Greater(t, math.Abs(a[0]*b[1]-a[1]*b[0]), 0.05, "the edges' own unit steps span 0.198")
}

// underRows is a curved valley whose minimum is on a row.
func underRows() tf.Setup {
	rows := []constraint.Row{{Coefficients: vec{1, 1}, Lower: -9, Upper: 1}}
	return tf.Setup{Start: vec{-1.2, 1}, F: tf.Rosenbrock, Rows: rows}
}

// At the tip of the wedge, most steps and their opposites project to next to nothing.
func TestAGeometryStepInANarrowWedgeMakesItsPolynomialLarge(t *testing.T) {
	inf := math.Inf(1)
	r := tf.Setup{
		Start: vec{0, 0}, F: func(x vec) float64 { return x[0] + x[1] },
		Rows: []constraint.Row{{Coefficients: vec{1.01, -0.99}, Upper: inf}, {Coefficients: vec{-0.99, 1.01}, Upper: inf}},
	}.Begin(t, maker)
	d := r.Descent.(*Descent)
	r.Evaluate(1)
	r.Tell()
	for k := 1; k <= 2; k++ {
		require.Equal(t, descent.Value, d.askRepair(k, 0.5).Want)
		require.LessOrEqual(t, r.Linear.Violation(d.linearization.Next), 1e-12)
		require.Greater(t, math.Abs(d.model.Set.Try(d.model.Z).Lagrange[k]), 0.4, "point %d is at twice the radius", k)
	}
}

func TestAFailedGeometryPointGivesWayToItsOpposite(t *testing.T) {
	r := underRows().Begin(t, maker)
	d := r.Descent.(*Descent)
	for d.model.Phase != model.Repairing {
		r.Evaluate(1)
	}
	step, resolution := tf.Minus(r.Next(), d.linearization.X), d.model.Resolution
	r.Follow(d.Tell(math.NaN()))
	tf.RequireNear(t, tf.Plus(d.linearization.X, -1, step), r.Next(), rounding, "the second point")
	d.Tell(math.NaN())
	require.Less(t, d.model.Resolution, resolution)
}

func TestARepairFindsItsPointAgainWithoutTheCache(t *testing.T) {
	r, repairs := underRows().Begin(t, maker), 0
	for m := r.Descent.(*Descent).model; r.Request.Asks(); r.Evaluate(1) {
		if m.Phase == model.Repairing {
			twin := r.Restored(false).Descent.(*Descent).model
			require.Equal(t, m.Set.Point(m.Repair.Index), twin.Set.Point(twin.Repair.Index))
			repairs++
		}
	}
	require.Positive(t, repairs)
}

func TestAShortStepLeavesTheRadiusAlone(t *testing.T) {
	r, short := roundACircle().Begin(t, maker), 0
	for m := r.Descent.(*Descent).model; r.Request.Asks(); r.Evaluate(1) {
		if m.Phase == model.Stepping && m.IsStepShort() {
			twin := r.Restored(true)
			other := twin.Descent.(*Descent).model
			other.Radius = 100 * other.Resolution
			twin.Tell()
			require.Equal(t, 100*m.Resolution, other.Radius)
			short++
		}
	}
	require.Positive(t, short)
}

func TestOnlyAFeasiblePointIsSettled(t *testing.T) {
	r := roundACircle().Begin(t, maker)
	r.Finish()
	d := r.Descent.(*Descent)
	d.model.Step.Decrease, d.model.Evidence.Errors = 0, [3]float64{}
	require.True(t, d.isSettled())
	d.linearization.C[0]++
	require.False(t, d.isSettled())
}

func TestRecoveryGivesUpThoughTheValueFalls(t *testing.T) {
	r := roundACircle().Begin(t, maker)
	for range 4 {
		require.True(t, r.Request.Asks())
		r.BestF--
		r.Follow(r.Descent.(*Descent).recover())
	}
	require.Equal(t, descent.Ended(ending.RoundingLimit), r.Request)
}

func TestFailureAllRoundIsBlocked(t *testing.T) {
	s := roundACircle()
	s.F = func(x vec) float64 { return math.Sqrt(-tf.Square(x[1] - 6)) }
	require.Equal(t, descent.Ended(ending.Blocked), s.Begin(t, maker).Finish())
}

func TestAheadGivesTheRestOfTheFirstProbes(t *testing.T) {
	r := tf.Programs()[0].Begin(t, maker)
	r.RequireForesees(2)
	r.Evaluate(1)
	r.RequireForesees(0)
}

func TestADescentResumesFromItsCode(t *testing.T) {
	for _, p := range tf.Programs() {
		t.Run(p.Name, func(t *testing.T) { p.RequireResumes(t, maker) })
	}
}

// Without its cache the set is built anew, in another order, which the constraints' values must follow.
func TestTheConstraintsModelsSurviveTheLossOfTheCache(t *testing.T) {
	s := roundACircle()
	eachExactStep(t, s, func(r *tf.Run, _ *Descent) {
		twin := r.Restored(false)
		d := twin.Descent.(*Descent)
		twin.Follow(d.Decide())
		tf.RequireNear(t, s.Constraints(twin.Next()), d.predicted, rounding, "the constraint at the step")
	})
}
