package model_test

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

type vec = []float64

const (
	// rounding is the relative error of a model on points whose distances are alike.
	rounding = 1e-10
	// stepError is the accuracy that a step is solved to.
	stepError = 0.01
)

// builder is the least descent on a model: it builds the first set, and ends.
type builder struct{ *model.Model }

func newBuilder(p *descent.Problem) descent.Descent {
	return builder{model.New(p, model.Config{Limits: metric.Limits{Condition: 1e10, Change: 1, Fraction: 1, Power: 1}})}
}

func (b builder) Tell(f float64) descent.Request {
	b.Answered()
	next, _ := b.EnterProbe(f)
	return next
}

func (b builder) Decide() descent.Request {
	if b.Built {
		return descent.Ended(ending.None)
	}
	return b.Complete()
}

func (builder) Center(_ vec, f float64) float64 { return f }

// fixture is a model that has been built.
type fixture struct {
	*model.Model
	run *tf.Run
	f   func(vec) float64
}

func built(t *testing.T, s tf.Setup) fixture {
	r := s.Begin(t, newBuilder)
	require.Equal(t, descent.Ended(ending.None), r.Finish())
	return fixture{r.Descent.(builder).Model, r, s.F}
}

// filled also gives the set all the points that it has room for.
func filled(t *testing.T, s tf.Setup) fixture {
	m := built(t, s)
	for m.Set.Len() < m.Set.Cap() {
		k := m.Set.Len()
		m.Space.Move(m.Z, m.CenterPoint(), m.Radius/2, tf.Gaussian(len(m.Z), uint64(k)))
		require.Equal(t, k, m.Admit(m.value(m.Z), false))
	}
	return m
}

func (m fixture) user(z vec) vec {
	x := slices.Clone(m.Space.Start)
	m.Space.ToUser(x, z)
	return x
}

// value returns f at a scaled point, in the model's unit.
func (m fixture) value(z vec) float64 { return m.Unit * m.f(m.user(z)) }

func (m fixture) end() vec { return tf.Plus(m.CenterPoint(), 1, m.Step.Scaled) }

func (m fixture) requireExactAt(t *testing.T, z vec) {
	t.Helper()
	require.InEpsilon(t, m.value(z), m.CenterValue()+m.Rise(m.Set.Try(z)), rounding)
}

func bowlSetup() (tf.Bowl, tf.Setup) {
	b := tf.NewBowl(3, 10, 1)
	return b, tf.Setup{F: b.Value, Start: vec{3, -2, 4}, Scale: vec{1, 2, 0.5}}
}

func TestAFullSetReportsAQuadraticsDerivativesInTheUsersUnits(t *testing.T) {
	b, s := bowlSetup()
	m := filled(t, s)
	m.Reshape(m.Hessian())
	m.requireExactAt(t, vec{1, 2, 3})
	copy(m.Problem.Best, vec{2, -1, 3})
	gradient, hessian := m.run.Derivatives()
	tf.RequireNear(t, b.Gradient(vec{2, -1, 3}), gradient, rounding, "the gradient at the best point")
	tf.RequireNear(t, tf.Entries(b.Hessian), tf.Entries(hessian), rounding, "the Hessian")
}

func TestAStepOnAnExactModelSolvesTheTrustRegionProblem(t *testing.T) {
	b, s := bowlSetup()
	m := filled(t, s)
	m.Reshape(m.Hessian())
	require.True(t, m.SolveStep())
	require.InEpsilon(t, m.Radius, m.Metric.Norm(m.Step.Scaled), stepError)
	require.InDelta(t, 1, m.Rate(m.value(m.end()), false), rounding)
	require.InDelta(t, 0.25, m.Rate(m.CenterValue()-m.Step.Decrease/4, false), rounding)
	require.InEpsilon(t, 0.75*m.Step.Decrease, m.Evidence.Errors[0], rounding)
	require.Less(t, m.Evidence.Errors[1], rounding*m.Step.Decrease)

	m.Radius = 100
	require.True(t, m.SolveStep())
	tf.RequireNear(t, b.Center, m.user(m.end()), rounding, "Newton's step's end")
}

func TestAStepInABoxEndsOnTheBoundThatHoldsIt(t *testing.T) {
	b, s := bowlSetup()
	s.F, s.Lower = b.Tilted(vec{5, 0, 0}), tf.Plus(b.Center, -50, vec{0, 1, 1})
	m := filled(t, s)
	m.Radius = 100
	require.True(t, m.SolveStep())
	m.AskStep(model.Stepping, 1)
	require.Equal(t, b.Center[0], m.X[0])
	tf.RequireNear(t, b.Center, m.X, rounding, "the step's end")
}

// roundness returns the Hessian in induced variables over its first entry.
func (m fixture) roundness() vec {
	h := tf.Entries(m.Hessian())
	return tf.Times(1/h[0], h)
}

func TestReshapingMakesTheModelRoundAndTheLastAxesConjugate(t *testing.T) {
	b, s := bowlSetup()
	m := filled(t, s)
	for range 10 {
		m.Reshape(m.Hessian())
	}
	tf.RequireNear(t, vec{1, 0, 0, 0, 1, 0, 0, 0, 1}, m.roundness(), rounding, "the Hessian's shape")
	m.Close()
	require.Equal(t, descent.Ended(ending.Converged), m.Stop(ending.Converged))
	tf.RequireNear(t, tf.Entries(tf.Inverse(b.Hessian)), tf.Entries(tf.InverseHessian(m.Problem.Axes)), rounding, "the axes' inverse Hessian")
}

// Replacing point k multiplies the volume of a full set by |ℓₖ|.
func TestAFullSetSwapsAPointOnlyToItsAdvantage(t *testing.T) {
	_, s := bowlSetup()
	m := filled(t, s)
	m.Resolution, m.Radius = 100, 100 // no point is far
	m.Space.Move(m.Z, m.CenterPoint(), 1, vec{2, 1, -2})
	sizes := slices.Clone(m.Set.Try(m.Z).Weights)
	sizes[m.Set.Center()] = 0
	require.Equal(t, slices.Index(sizes, slices.Max(sizes)), m.Admit(m.value(m.Z), false))

	m.Space.Move(m.Z, m.CenterPoint(), 1e-3, vec{2, 1, -2})
	require.Equal(t, -1, m.Admit(m.value(m.Z), false), "a point beside the centre shrinks the volume")
	require.NotContains(t, []int{-1, m.Set.Center()}, m.Admit(m.value(m.Z), true))
}

func TestAFarPointIsTheFirstToGo(t *testing.T) {
	_, s := bowlSetup()
	m := filled(t, s)
	m.Space.Move(m.Z, m.CenterPoint(), 10, vec{2, 1, -2})
	far := m.Admit(m.value(m.Z), true)
	m.Space.Move(m.Z, m.CenterPoint(), 0.3, vec{1, -2, 1})
	require.Equal(t, far, m.Admit(m.value(m.Z), false))
}

// The centre is in a corner of the box, if there is one.
func TestAGeometryStepMakesItsPolynomialLarge(t *testing.T) {
	for _, lower := range []vec{nil, {0, 0}} {
		m := built(t, tf.Setup{F: func(x vec) float64 { return la.Dot(x, x) }, Start: vec{0, 0}, Lower: lower, Points: 4})
		for k := 1; k < m.Set.Len(); k++ {
			require.Equal(t, descent.Value, m.AskImprovement(k, 0.5).Want)
			require.LessOrEqual(t, la.Norm(m.X), 0.5*(1+stepError))
			size, most := math.Abs(m.Set.Try(m.Z).Lagrange[k]), 0.0
			for seed := range uint64(200) {
				z := tf.Gaussian(2, seed)
				m.Space.Move(z, m.CenterPoint(), 0.5/la.Norm(z), z)
				most = max(most, math.Abs(m.Set.Try(z).Lagrange[k]))
			}
			require.Greater(t, size, most/2, "point %d, lower bounds %v", k, lower)
		}
		last := m.Set.Len() - 1
		require.Equal(t, last, m.EnterRepair(m.value(m.Z)))
		require.Equal(t, m.Z, m.Set.Point(last))
	}
}

func TestAFailedGeometryPointHasAFewSubstitutes(t *testing.T) {
	_, s := bowlSetup()
	m := filled(t, s)
	k, _ := m.Set.Farthest()
	m.AskImprovement(k, 0.5)
	tried := []vec{slices.Clone(m.Z)}
	for m.Substitute() {
		m.Problem.Evals++
		require.NotContains(t, tried, m.Z)
		require.LessOrEqual(t, la.Norm(tf.Minus(m.Z, m.CenterPoint())), 0.5*(1+rounding))
		tried = append(tried, slices.Clone(m.Z))
		require.Less(t, len(tried), 10)
	}
	require.Greater(t, len(tried), 1)
	require.Equal(t, descent.Ended(ending.Blocked), m.Stop(ending.Converged))
}

func TestAValueThatDwarfsTheSetIsAFailure(t *testing.T) {
	_, s := bowlSetup()
	m := built(t, s)
	penalty := descent.Dwarfs * (m.Set.Highest() - m.CenterValue())
	for rise, fails := range map[float64]bool{-2 * penalty: false, penalty / 2: false, 2 * penalty: true, math.Inf(1): true, math.NaN(): true} {
		require.Equal(t, fails, m.Fails(m.CenterValue()+rise), "a rise of %g", rise)
	}
}

// f falls towards (1, 0.5), and has failed along x₀ = 0.4.
func TestAStepSlidesAlongAWall(t *testing.T) {
	m := built(t, tf.Setup{F: func(x vec) float64 { return -x[0] - 0.5*x[1] }, Start: vec{0, 0}})
	m.Set.Clear()
	for _, z := range []vec{{0, 0}, {0, 1}, {0, -1}, {-1, 0}} {
		m.Set.Put(z, m.value(z))
	}
	require.NoError(t, m.Set.Build(0, 1, nil))
	require.True(t, m.SolveStep())
	wall := model.NewWall(2)
	require.False(t, wall.Slide(m.Model), "nothing has failed")

	for _, z := range []vec{{0.4, -1}, {0.4, 0}, {0.4, 1}} {
		wall.Failures.Put(z, 0)
	}
	require.True(t, wall.Slide(m.Model))
	require.InDelta(t, 0.2, m.end()[0], 0.19, "the plane lies between the two kinds of point")
	require.InEpsilon(t, 1, la.Norm(m.Step.Scaled), rounding)
	require.Positive(t, m.end()[1])
	require.InEpsilon(t, m.CenterValue()-m.value(m.end()), m.Step.Decrease, rounding)

	la.Scale(m.Step.Induced, -1, m.Step.Induced)
	require.False(t, wall.Slide(m.Model), "the step leads away")
}

func TestAReviewEndsTheDescentAtTheLeastResolution(t *testing.T) {
	_, s := bowlSetup()
	m := filled(t, s)
	next, least := m.Review()
	require.Equal(t, descent.Time, next.Want)
	require.Equal(t, m.Space.FinalRadius(), least)
	m.Resolution = least
	next, _ = m.Review()
	require.Equal(t, descent.Ended(ending.Converged), next)
}

func TestAReviewAtAHighFloorBlamesRounding(t *testing.T) {
	start := vec{1e12, 1e12}
	m := built(t, tf.Setup{F: func(x vec) float64 { return la.Norm(tf.Minus(x, start)) }, Start: start})
	m.Resolution = m.LeastResolution()
	next, _ := m.Review()
	require.Equal(t, descent.Ended(ending.RoundingLimit), next)
}

func TestANegligibleDecreaseFollowsTheValueUnlessThatDwarfsTheVariation(t *testing.T) {
	_, s := bowlSetup()
	space, e := &s.Problem().Space, model.Evidence{Variation: 1}
	require.InEpsilon(t, 2e-10, e.Negligible(-2, space), rounding)
	require.InEpsilon(t, 1e-8, e.Negligible(1e9, space), rounding)
	require.InEpsilon(t, tf.Square(space.LeastResolution()), e.Negligible(0, space), rounding)
}

func TestARestartKeepsTheDerivativesUntilItHasItsOwn(t *testing.T) {
	b, s := bowlSetup()
	m := filled(t, s)
	m.Review()
	m.Begin(descent.Restart, 1)
	gradient, _ := m.run.Derivatives()
	tf.RequireNear(t, b.Gradient(m.Problem.Best), gradient, rounding, "the gradient")
}

func TestStepsAtTheFloorKeepTheirShape(t *testing.T) {
	_, s := bowlSetup()
	m, z := built(t, s), vec{1e9, 1, -3e9}
	step := tf.Times(m.Floor(z), vec{0.6, 0, 0.8})
	tf.RequireNear(t, step, tf.Minus(tf.Plus(z, 1, step), z), 0.05, "the step after rounding")
	require.Less(t, m.Floor(z), 1e-13*la.Norm(z))
}

func TestRecoveryGivesUpUnlessTheValueFalls(t *testing.T) {
	_, s := bowlSetup()
	m := built(t, s)
	for range 10 {
		m.Problem.BestF--
		require.Equal(t, descent.Value, m.Recover().Want)
	}
	var next descent.Request
	for range 10 {
		next = m.Recover()
	}
	require.Equal(t, descent.Ended(ending.RoundingLimit), next)
}

func TestAModelIsReadBackWithOrWithoutItsCache(t *testing.T) {
	for _, points := range []int{7, 10} {
		_, s := bowlSetup()
		s.Points = points
		s.RequireResumes(t, newBuilder)
		m := filled(t, s)
		m.Reshape(m.Hessian())
		for cached, share := range map[bool]float64{true: 0, false: rounding} {
			read, z := m.run.Restored(cached).Descent.(builder), vec{1, 2, 3}
			tf.RequireNear(t, vec{m.Rise(m.Set.Try(z))}, vec{read.Rise(read.Set.Try(z))}, share, "the model's value")
			tf.RequireNear(t, tf.Entries(m.Metric.InverseFactor()), tf.Entries(read.Metric.InverseFactor()), share, "the metric")
		}
	}
}
