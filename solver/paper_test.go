package solver_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// TestPaperIsAlgorithm1 holds every iteration of whole runs to the paper's statement.
// Of the solver's inside it sees only the set's points, and fits its own polynomials.
func TestPaperIsAlgorithm1(t *testing.T) {
	valley := rotated(3, 1e4, 1)
	functions := []struct {
		name string
		f    objective
		x0   vec
	}{
		{"rosenbrock2", rosenbrock, vec{-1.2, 1}},
		{"rosenbrock3", rosenbrock, vec{-1.2, 1, -1}},
		{"valley", func(x vec) float64 { return 30 * math.Log1p(valley(x)) }, vec{1, -1, 2}},
		{"saddle", func(x vec) float64 { return 10*sq(sq(x[0])-4) + 5*sq(x[1]-math.Sin(2*x[0])) }, vec{0.1, 3}},
		{"far", func(x vec) float64 { return 4 * (math.Hypot(1, math.Hypot(x[0]-100, 3*x[1])) - 1) }, vec{0, 5}},
		{"quartic", func(x vec) float64 { return sq(sq(x[0]-x[1])) + sq(x[2]*x[3]+2) + bowl(1, 1, -1, 2)(x) }, vec{3, -1, 0, 2}},
	}
	constants := []struct {
		name string
		solver.PaperOptions
		// branches are those that the runs with these constants must meet between them.
		branches []branch
	}{
		{"default", solver.PaperOptions{}, []branch{rejected, accepted, widened, critical, damped}},
		{"strict", solver.PaperOptions{
			AcceptRatio: 0.6, GrowRatio: 0.9, Shrink: 0.3, Grow: 1.7, Criticality: 0.5, Poisedness: 4, Condition: 20, Change: 0.3,
		}, []branch{rejected, rejectedLower, accepted, widened, critical, criticalTenfold, steep, nearlyUnpoised, damped, capped}},
		{"loose", solver.PaperOptions{
			AcceptRatio: 0.02, GrowRatio: 0.25, Shrink: 0.8, Grow: 4, MaxGrowth: 5, Criticality: 3, Poisedness: 30, Condition: 100, Change: 2,
		}, []branch{rejected, widened, atLargest, largestRaised, critical, nearlyUnpoised, damped, capped}},
	}
	for _, c := range constants {
		t.Run(c.name, func(t *testing.T) {
			met := map[branch]int{}
			for _, p := range functions {
				t.Run(p.name, func(t *testing.T) { followPaper(t, p.f, p.x0, c.PaperOptions, true, met) })
			}
			t.Run("default rule", func(t *testing.T) { followPaper(t, rosenbrock, vec{-1.2, 1}, c.PaperOptions, false, met) })
			for _, b := range c.branches {
				require.Positive(t, met[b], "no run met the branch %q", b)
			}
		})
	}
}

// branch is a case of the algorithm, or a limit of it that binds.
type branch string

const (
	rejected        branch = "r < η₁"
	rejectedLower   branch = "0 < r < η₁"
	accepted        branch = "η₁ ≤ r < η₂"
	widened         branch = "r ≥ η₂"
	atLargest       branch = "γ_inc Δ > Δ_max"
	largestRaised   branch = "a new Δ_max"
	critical        branch = "Δ ← μ‖g‖"
	criticalTenfold branch = "Δ ← Δ/10 > μ‖g‖"
	steep           branch = "Δ > μ‖g‖ with ‖g‖ > 1"
	nearlyUnpoised  branch = "|ℓₖ| > Λ/2"
	damped          branch = "M changes by e^δ"
	capped          branch = "cond M near κ"
)

const (
	paperFirstRadius, paperFinalRadius = 0.5, 1e-5
	// The solver finds a polynomial's maximum, and tells inside from outside, to three digits.
	paperSlack = 1 + 3e-3
	// modelDrift bounds the rounding that updates leave in the solver's model, as a
	// share of its largest coefficient.
	modelDrift = 1e-4
	// paperStrides is the run of wide, very successful steps that raises Δ_max.
	paperStrides = 8
)

// paperFollower is Algorithm 1's own account of a run.
type paperFollower struct {
	solver.PaperOptions
	t   *testing.T
	f   objective
	met map[branch]int

	x       vec // xₖ, from the first trial on
	metric  *metric.Metric
	largest float64 // Δ_max
	strides int
}

// followPaper runs Paper on f and checks each iteration. An explicit Radius makes
// the scaled variables the user's, and f must be of a size that keeps its unit.
//
// The criticality step may lower the radius before a callback sees it. A spying rule
// sees it sooner; without one, the radius rule is checked only as an upper bound.
func followPaper(t *testing.T, f objective, x0 vec, p solver.PaperOptions, spy bool, met map[branch]int) {
	opt := options{Method: solver.Paper, Paper: p, Radius: paperFirstRadius, FinalRadius: paperFinalRadius, MaxEvals: 20000}
	var judged *solver.Iteration
	opt.Callback = func(it solver.Iteration) bool {
		it.X, it.Metric = slices.Clone(it.X), it.Metric.Clone()
		judged = &it
		return false
	}
	var shown *metric.State
	if spy {
		opt.Rule = ruleFunc(func(dst *la.Matrix, at metric.State) {
			metric.Spectral{}.Shape(dst, at)
			shown = &metric.State{Hessian: la.NewMatrix(len(x0), len(x0)), Radius: at.Radius}
			shown.Hessian.Copy(at.Hessian)
		})
	}
	a := paperFollower{t: t, f: f, met: met, metric: metric.New(len(x0)), PaperOptions: solver.PaperOptions{
		AcceptRatio: cmp.Or(p.AcceptRatio, 0.1), GrowRatio: cmp.Or(p.GrowRatio, 0.5),
		Shrink: cmp.Or(p.Shrink, 0.5), Grow: cmp.Or(p.Grow, 2.5), MaxGrowth: cmp.Or(p.MaxGrowth, 1000),
		Criticality: cmp.Or(p.Criticality, 100), Poisedness: cmp.Or(p.Poisedness, 1000),
		Condition: cmp.Or(p.Condition, 1e6), Change: cmp.Or(p.Change, 1),
	}}
	a.largest = a.MaxGrowth * paperFirstRadius

	s := newSolver(t, x0, opt)
	for x, ok := s.Ask(); ok; x, ok = s.Ask() {
		x, points, radius := slices.Clone(x), solver.InterpolationSet(s), s.Result().Radius
		judged, shown = nil, nil
		require.NoError(t, s.Tell(f(x)))
		if judged != nil {
			set := fitSet(t, points, a.metric, radius)
			model := set.model(f)
			a.checkSet(set)
			a.checkCriticality(set, model)
			ratio := a.checkStep(set, model, x, judged)
			radius = a.nextRadius(radius, ratio)
			if spy && radius > paperFinalRadius {
				a.checkShown(shown, set, model, radius)
			}
			a.checkMetric(judged.Metric)
		}
		if radius > paperFinalRadius {
			a.checkShrinking(radius, s)
		}
	}
	require.NotNil(t, a.x, "there was no iteration")
	require.Less(t, s.Result().F, 1e-6)
}

// checkSet requires a set around xₖ that is Λ-poised in the region.
func (a *paperFollower) checkSet(set fittedSet) {
	if a.x != nil {
		require.Equal(a.t, a.x, set.points[0], "the centre")
	}
	for k, x := range set.points {
		require.LessOrEqual(a.t, la.Norm(set.induced(x)), paperSlack, "a point's distance over Δ")
		size, limit := set.lagrange[k].largest(a.t), a.Poisedness
		if k == 0 {
			limit = max(limit, 1+1.1*float64(len(set.points)-1)) // the centre cannot be moved
		} else if size > limit/2 {
			a.met[nearlyUnpoised]++
		}
		require.LessOrEqual(a.t, size, limit*paperSlack, "the largest |ℓₖ| in the region, for k = %d", k)
	}
}

// checkCriticality requires the condition that ends the criticality loop.
func (a *paperFollower) checkCriticality(set fittedSet, model ballQuadratic) {
	if slope := (la.Norm(model.g) + model.drift()) / set.radius; set.radius > a.Criticality*slope {
		require.Greater(a.t, slope, 1.0, "‖g‖ at a trial with Δ = %g > μ‖g‖", set.radius)
		a.met[steep]++
	}
}

// checkStep checks the trial point x, its ratio and its acceptance, and returns the ratio.
func (a *paperFollower) checkStep(set fittedSet, model ballQuadratic, x vec, it *solver.Iteration) (ratio float64) {
	t, center, u := a.t, set.points[0], set.induced(x)
	require.LessOrEqual(t, la.Norm(u), 1+1e-6, "the step's length over Δ")

	bends, slope := eigenOf(t, model.h).Values(), la.Norm(model.g)
	cauchy := slope / 2 * min(1, slope/max(-bends[0], bends[len(u)-1]))
	predicted, actual := -model.change(u), a.f(center)-a.f(x)
	doubt := model.drift() * la.Norm(u)
	require.GreaterOrEqual(t, predicted, cauchy-doubt, "the predicted decrease against Cauchy's")
	require.InDelta(t, actual, it.Ratio*predicted, math.Abs(it.Ratio)*doubt, "ared against r·pred")

	if a.x = center; it.Ratio >= a.AcceptRatio {
		a.x = x
	}
	require.Equal(t, a.x, it.X, "the iterate after r = %g", it.Ratio)
	require.Equal(t, a.f(a.x), it.F)
	return it.Ratio
}

// nextRadius is the radius rule.
func (a *paperFollower) nextRadius(radius, ratio float64) float64 {
	if a.strides++; ratio < a.GrowRatio || radius < min(a.largest, 10*paperFirstRadius) {
		a.strides = 0
	}
	switch {
	case ratio < a.AcceptRatio:
		if a.met[rejected]++; ratio > 0 {
			a.met[rejectedLower]++
		}
		return a.Shrink * radius
	case ratio < a.GrowRatio:
		a.met[accepted]++
		return radius
	case a.strides >= paperStrides && radius == a.largest:
		a.met[largestRaised]++
		a.largest *= a.MaxGrowth
	case a.Grow*radius > a.largest:
		a.met[atLargest]++
	default:
		a.met[widened]++
	}
	return min(a.Grow*radius, a.largest)
}

// checkShown requires that the rule was shown the new radius, and the Hessian of the
// model that gave the step.
func (a *paperFollower) checkShown(shown *metric.State, set fittedSet, model ballQuadratic, radius float64) {
	require.NotNil(a.t, shown, "the rule was not consulted")
	require.Equal(a.t, radius, shown.Radius, "the radius that follows %g", set.radius)
	n := len(model.g)
	h := la.NewMatrix(n, n)
	set.metric.HessianToInduced(h, shown.Hessian, la.NewMatrix(n, n))
	h.Scale(sq(set.radius))
	for i := range n {
		require.InDeltaSlice(a.t, model.h.Row(i), h.Row(i), model.drift(), "the Hessian")
	}
}

// checkMetric holds the next metric to the contract, and adopts it.
func (a *paperFollower) checkMetric(next *metric.Metric) {
	n := next.Dim()
	m, relative := la.NewMatrix(n, n), la.NewMatrix(n, n)
	next.Matrix(m)
	a.metric.HessianToInduced(relative, m, la.NewMatrix(n, n))
	a.metric = next

	values, determinant := eigenOf(a.t, m).Values(), 1.0
	for _, v := range values {
		determinant *= v
	}
	condition := values[n-1] / values[0]
	require.InDelta(a.t, 1, determinant, 1e-7, "det M")
	require.LessOrEqual(a.t, condition, a.Condition*paperSlack, "cond M")
	if condition > 0.99*a.Condition {
		a.met[capped]++
	}

	values = eigenOf(a.t, relative).Values()
	change := max(-math.Log(values[0]), math.Log(values[n-1]))
	require.LessOrEqual(a.t, change, a.Change+1e-7, "the log of the metric's change")
	if change > a.Change-1e-7 {
		a.met[damped]++
	}
}

// checkShrinking requires that nothing but the radius rule has widened the region
// or changed its shape. It counts the criticality steps that the present set explains;
// after the others, archived points have already replaced some of the set's.
func (a *paperFollower) checkShrinking(radius float64, s *solver.Solver) {
	res := s.Result()
	require.LessOrEqual(a.t, res.Radius, radius, "the radius")
	for i := range res.X {
		require.Equal(a.t, a.metric.Factor().Row(i), res.Metric.Factor().Row(i), "the metric")
	}
	if res.Radius == radius || res.Radius <= paperFinalRadius {
		return
	}
	set := fitSet(a.t, solver.InterpolationSet(s), a.metric, radius)
	switch goal := a.Criticality * la.Norm(set.model(a.f).g) / radius; {
	case math.Abs(goal/res.Radius-1) < 1e-6:
		a.met[critical]++
	case goal < res.Radius && res.Radius == 0.1*radius:
		a.met[criticalTenfold]++
	}
}
