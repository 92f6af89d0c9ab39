package sqp

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/constraint"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/linearization"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

type vec = []float64

// slopeError is the relative error of what rests on probed slopes: a forward difference is off by
// its length, some 1e-6 of a step, times curvatures that vary up to 100-fold.
const slopeError = 1e-4

// staleError is that of a row's multiplier. A round that does not probe across the row leaves a slope
// that is a step old, and the next update takes its change for curvature.
const staleError = 0.1

var unitSphere = []constraint.Range{{Lower: 1, Upper: 1}}

func maker(p *descent.Problem) descent.Descent { return New(linearization.New(p)) }

func begin(t *testing.T, s tf.Setup) (r *tf.Run, c *linearization.Linearization) {
	r = s.Begin(t, func(p *descent.Problem) descent.Descent {
		c = linearization.New(p)
		return New(c)
	})
	return r, c
}

// inverseHessian returns the estimate in the user's variables.
func inverseHessian(c *linearization.Linearization) *la.Matrix {
	c.Survey()
	w := la.NewMatrix(len(c.X), len(c.X))
	for j := range c.Gradient {
		w.AddOuter(1, c.Axis(j), c.Axis(j))
	}
	return w
}

func TestADescentEndsWhereTheOptimalityConditionsHold(t *testing.T) {
	for _, p := range tf.Programs() {
		t.Run(p.Name, func(t *testing.T) {
			r, c := begin(t, p.Setup)
			require.Equal(t, descent.Ended(ending.Converged), r.Finish())
			tf.RequireNear(t, p.Solution, c.X, 1e-6, "the solution")
			require.True(t, r.Ranges.Met(c.C))
			rows := make(vec, len(p.Rows))
			r.Linear.RowMultipliers(rows)
			require.InDeltaSlice(t, p.Multipliers, r.Ranges.Multipliers, slopeError)
			require.InDeltaSlice(t, p.RowMultipliers, rows, staleError)
		})
	}
}

// The first Hessian is ‖g‖/radius times the identity.
func TestTheFirstStepProjectsTheGradientOntoTheLinearizedConstraint(t *testing.T) {
	const radius = 0.5
	start, g := vec{0.6, 0.6, 0.6}, vec{3, 1, -1}
	s := tf.Setup{Start: start, Radius: radius, F: func(x vec) float64 { return la.Dot(g, x) }, Constraints: tf.SquaredNorm, Ranges: unitSphere}
	r, _ := begin(t, s)
	r.Evaluate(len(start))
	free, normal := tf.Times(-radius/la.Norm(g), g), tf.Times(2, start)
	excess := (la.Dot(start, start) - 1 + la.Dot(normal, free)) / la.Dot(normal, normal)
	tf.RequireNear(t, tf.Plus(free, -excess, normal), tf.Minus(r.Next(), start), slopeError, "the step")
	require.InEpsilon(t, excess*la.Norm(g)/radius, r.Ranges.Multipliers[0], slopeError)
}

// A step s leaves the linearised sphere by ‖s‖². The second-order correction is the shortest
// move that makes up for that, whatever share of the step was tried.
func TestAPoorTrialIsFollowedByItsSecondOrderCorrection(t *testing.T) {
	for name, s := range map[string]tf.Setup{
		"the Maratos effect": {
			Start: vec{math.Cos(0.2), math.Sin(0.2)}, Radius: 3, F: func(x vec) float64 { return 2*(la.Dot(x, x)-1) - x[0] },
		},
		"a step that the radius cuts": {Start: vec{1.5, 0}, Radius: 0.8, F: func(x vec) float64 { return x[1]*x[1] - x[1] }},
	} {
		t.Run(name, func(t *testing.T) {
			s.Constraints, s.Ranges = tf.SquaredNorm, unitSphere
			r, c := begin(t, s)
			require.False(t, r.Evaluate(len(s.Start)+1), "the first trial was accepted")
			trial, corrected := r.Last, r.Next()
			step, normal := tf.Minus(trial, s.Start), tf.Times(2, s.Start)
			want := tf.Times(-la.Dot(step, step)/la.Dot(normal, normal), normal)
			tf.RequireNear(t, want, tf.Minus(corrected, trial), slopeError, "the correction")
			require.True(t, r.Iterate())
			require.Equal(t, corrected, c.X)
		})
	}
}

func TestAStraightConstraintGetsNoCorrection(t *testing.T) {
	f, sum := func(x vec) float64 { return tf.Square(x[0] - 0.2) }, func(x vec) vec { return vec{x[0] + x[1]} }
	r, _ := begin(t, tf.Setup{Start: vec{0, 1}, F: f, Constraints: sum, Ranges: unitSphere})
	r.Evaluate(3)
	tf.RequireNear(t, vec{0.2, 0.8}, r.Next(), slopeError, "the second trial, at the parabola's vertex,")
}

// y is the change of the Lagrangian's gradient, for the multipliers of the step. Powell's damping
// blends it with Bs until sᵀy is a share of sᵀBs, and τ = √(sᵀBs / yᵀB⁻¹y).
func TestEachUpdateIsDampedBFGSOnTheLagrangian(t *testing.T) {
	const n = 5
	var grown, damped int
	for seed := range uint64(8) {
		b := tf.NewBowl(n, 30, seed)
		ranges := []constraint.Range{{Lower: 25, Upper: 25}}
		r, c := begin(t, tf.Setup{Start: vec{3, 0, 0, 4, 0}, F: b.Value, Constraints: tf.SquaredNorm, Ranges: ranges})
		for k := range 5 {
			from := slices.Clone(c.X)
			require.True(t, r.Iterate())
			s, w := tf.Minus(c.X, from), inverseHessian(c)
			y, bs := tf.Plus(tf.Apply(b.Hessian, s), 2*c.Multipliers[0], s), tf.Apply(tf.Inverse(w), s)
			least := leastCurvature / max(1, r.Descent.(*Descent).search.Best.T)
			if sy, sbs := la.Dot(s, y), la.Dot(s, bs); sy < least*sbs {
				y = tf.Plus(bs, (1-least)*sbs/(sbs-sy), tf.Minus(y, bs))
				damped++
			}
			tau := math.Sqrt(la.Dot(s, bs) / la.Dot(y, tf.Apply(w, y)))
			if k == 0 {
				tau *= firstGrowth
			} else if tau = min(max(tau, 1), mostGrowth); tau > 1 {
				grown++
			}
			r.Evaluate(n)
			tf.RequireNear(t, tf.Entries(tf.ScaledBFGS(w, tau, s, y)), tf.Entries(inverseHessian(c)), 10*slopeError, "W")
		}
	}
	require.Positive(t, grown, "no later update had τ > 1")
	require.Positive(t, damped, "no update was damped")
}

// The slope at the start is near zero, which makes the first Hessian some 700 times too small.
func TestTheFirstTrialCorrectsAxesThatAreFarTooLong(t *testing.T) {
	f, first := func(x vec) float64 { return la.Dot(x, x) }, func(x vec) vec { return vec{x[0]} }
	r, c := begin(t, tf.Setup{Start: vec{1e-3, 1e-3}, F: f, Constraints: first, Ranges: unitSphere})
	require.False(t, r.Evaluate(3))
	tf.RequireNear(t, vec{0.5, 0, 0, 0.5}, tf.Entries(inverseHessian(c)), slopeError, "W")
}

// x₀ + x₁ is to be at least 3 and at most 1, so its least violation is between them.
func TestConflictingConstraintsEndBetweenTheirRanges(t *testing.T) {
	r, c := begin(t, tf.Setup{
		Start: vec{5, 4}, F: func(x vec) float64 { return tf.Square(x[0] - x[1]) },
		Constraints: func(x vec) vec { return vec{x[0] + x[1], x[0] + x[1]} },
		Ranges:      []constraint.Range{{Lower: 3, Upper: math.Inf(1)}, {Lower: math.Inf(-1), Upper: 1}},
	})
	require.Equal(t, descent.End, r.Finish().Want)
	tf.RequireNear(t, vec{1, 1}, c.X, slopeError, "the end")
}

func TestFailureAllRoundIsBlocked(t *testing.T) {
	f := func(x vec) float64 { return math.Sqrt(-x[1] * x[1]) }
	r, _ := begin(t, tf.Setup{Start: vec{1, 0}, F: f, Constraints: tf.SquaredNorm, Ranges: unitSphere})
	require.Equal(t, descent.Ended(ending.Blocked), r.Finish())
}

func TestAheadGivesTheRestOfARound(t *testing.T) {
	r, _ := begin(t, tf.Programs()[0].Setup)
	r.RequireForesees(2)
	r.Evaluate(1)
	r.RequireForesees(0)
}

func TestADescentResumesFromItsCode(t *testing.T) {
	for _, p := range tf.Programs() {
		t.Run(p.Name, func(t *testing.T) { p.RequireResumes(t, maker) })
	}
}

// Some of these descents stop just after a round that has not probed across a row.
func TestTheLastRoundProbesAcrossHeldRows(t *testing.T) {
	programs := tf.Programs()
	p, rows := programs[len(programs)-1], make(vec, 1)
	for k := range 100 {
		p.Radius = 1 + float64(k)/100
		r, _ := begin(t, p.Setup)
		r.Finish()
		r.Linear.RowMultipliers(rows)
		require.InDeltaSlice(t, p.RowMultipliers, rows, staleError, "radius %v", p.Radius)
	}
}

func TestAStepGrowsOnlyAsFarAsTheFirstRow(t *testing.T) {
	r, _ := begin(t, tf.Setup{
		Start: vec{0, 0}, F: func(x vec) float64 { return -3*x[0] - 4*x[1] },
		Rows: []constraint.Row{{Coefficients: vec{1, 0}, Lower: math.Inf(-1), Upper: 1.5}},
	})
	require.False(t, r.Evaluate(3))
	tf.RequireNear(t, vec{1.5, 2}, r.Next(), slopeError, "the second trial")
}
