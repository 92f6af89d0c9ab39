package solver_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

// decayWithProduct also reports the first slope of the decay, which is near 3.5 in the free fit.
var decayWithProduct = decayFit.then(func(x vec, v *solver.Values) { v.Constraints[0] = x[0] * x[1] })

// through returns the fit whose parameters are a function of fewer.
func (p regression) through(expand func(z vec) vec) regression {
	return regression{p.m, func(z vec, v *solver.Values) { p.f(expand(z), v) }}
}

func TestAFitThatNoConstraintHoldsMatchesTheFreeOne(t *testing.T) {
	peaks := curveOf(func(x vec, t float64) (y float64) {
		for p := range slices.Chunk(x, 3) {
			y += p[0] * math.Exp(-sq((t-p[1])/p[2]))
		}
		return y
	}, vec{6, 5, 1.4, 2.5, 9, 1.1, 4, 12.5, 1.8}, 18, 90, 0.05)
	x0 := vec{4, 5.5, 1, 4, 9.5, 1, 4, 13.5, 1}
	ordered := options{Linear: rows{row(0.5, inf, 0, -1, 0, 0, 1, 0, 0, 0, 0), row(0.5, inf, 0, 0, 0, 0, -1, 0, 0, 1, 0)}}
	gap := peaks.then(func(x vec, v *solver.Values) { v.Constraints[0] = sq(x[7] - x[1]) })
	free := quick.fit(t, peaks, x0, options{})
	each(t, fitters, func(t *testing.T, v variant) {
		for _, res := range []solver.Result{v.fit(t, peaks, x0, ordered), v.fit(t, gap, x0, options{Constraints: ranges{solver.AtMost(100)}})} {
			require.Equal(t, solver.Converged, res.Status)
			require.InEpsilonSlice(t, free.X, res.X, 1e-6)
			require.InEpsilonSlice(t, free.StandardErrors, res.StandardErrors, 1e-4)
			require.Nil(t, res.Hessian)
			require.Less(t, res.Evals, 2*free.Evals)
		}
	})
}

// An active constraint that is solved for the last parameter leaves a free fit of the others.
func TestErrorsWithinAnActiveConstraintAreThoseOfTheFitThatEliminatesIt(t *testing.T) {
	sum := func(z vec) vec { return vec{z[0], z[1], 6.3 - z[0]} }
	ratio := func(z vec) vec { return vec{z[0], z[1], 4 / z[0] / sq(z[1]) / 2} }
	curved := decayFit.then(func(x vec, v *solver.Values) { v.Constraints[0] = 2 * x[0] * sq(x[1]) * x[2] })
	for name, c := range map[string]struct {
		p      regression
		opt    options
		expand func(vec) vec
	}{
		"linear equality":   {decayFit, options{Linear: rows{row(6.3, 6.3, 1, 0, 1)}}, sum},
		"linear inequality": {decayFit, options{Linear: rows{row(6.3, inf, 1, 0, 1)}}, sum},
		"repeated row":      {decayFit, options{Linear: rows{row(6.3, inf, 1, 0, 1), row(-inf, -18.9, -3, 0, -3)}}, sum},
		"equality":          {curved, options{Constraints: ranges{solver.EqualTo(4)}}, ratio},
		"inequality":        {curved, options{Constraints: ranges{solver.AtMost(4)}}, ratio},
	} {
		want := quick.fit(t, decayFit.through(c.expand), vec{5, 0.7}, options{})
		each(t, fitters, func(t *testing.T, v variant) {
			res := v.fit(t, c.p, vec{3, 1, 2}, c.opt)
			require.Equal(t, solver.Converged, res.Status, name)
			require.InEpsilonSlice(t, c.expand(want.X), res.X, 1e-6, name)
			require.InEpsilonSlice(t, want.StandardErrors, res.StandardErrors[:2], 1e-4, name)
			require.InEpsilon(t, want.Covariance.At(0, 1), res.Covariance.At(0, 1), 1e-3, name)
			require.Equal(t, solver.Estimated, res.Estimates[2], name)
		})
	}
}

func TestAParameterThatConstraintsFixHasNoError(t *testing.T) {
	want := quick.fit(t, decayFit, vec{1, 0.6, 1}, options{Lower: vec{-inf, 0.6, -inf}, Upper: vec{inf, 0.6, inf}})
	cubed := decayFit.then(func(x vec, v *solver.Values) { v.Constraints[0] = x[1] * x[1] * x[1] })
	idle := rows{row(-inf, 100, 1, 1, 1)}
	each(t, fitters, func(t *testing.T, v variant) {
		for k, c := range []struct {
			p    regression
			opt  options
			want solver.Estimate
		}{
			{decayFit, options{Linear: rows{row(-inf, 1.2, 0, 2, 0)}}, solver.Restrained},
			{decayFit, options{Linear: rows{row(1.2, 1.2, 0, 2, 0)}}, solver.Restrained},
			{cubed, options{Constraints: ranges{solver.AtMost(0.216)}}, solver.Restrained},
			{decayFit, options{Linear: idle, Upper: vec{inf, 0.6, inf}}, solver.OnBound},
			{decayFit, options{Linear: idle, Lower: vec{-inf, 0.6, -inf}, Upper: vec{inf, 0.6, inf}}, solver.OnBound},
		} {
			res := v.fit(t, c.p, vec{1, 0.3, 1}, c.opt)
			require.Equal(t, []solver.Estimate{solver.Estimated, c.want, solver.Estimated}, res.Estimates, "case %d", k)
			require.InEpsilon(t, want.StandardErrors[0], res.StandardErrors[0], 1e-4, "case %d", k)
			require.InEpsilon(t, want.StandardErrors[2], res.StandardErrors[2], 1e-4, "case %d", k)
		}
		for _, width := range []float64{0, inf} {
			corner := rows{row(4-width, 4, 1, 0, 0), row(0.3-width, 0.3, 0, 1, 0), row(-1-width, -1, 0, 0, 1)}
			res := v.fit(t, decayFit, vec{1, 0.2, -2}, options{Linear: corner, Lower: vec{0, 0.3, -9}, Upper: vec{9, 0.3, 9}})
			require.Equal(t, []solver.Estimate{solver.Restrained, solver.OnBound, solver.Restrained}, res.Estimates)
		}
	})
}

func TestTheJacobianHasNoPartAcrossLinearEqualities(t *testing.T) {
	a := [][]float64{{1, 2, 0, 1}, {0, 1, 3, -1}, {2, 0, 1, 1}, {1, 1, 1, 5}, {4, 0, 0, 1}}
	p := squaresOf(len(a), func(x vec, i int) float64 { return la.Dot(a[i], x) - float64(i) })
	res := quick.fit(t, p, repeat(4, 1), options{Scale: repeat(4, 1), Linear: rows{row(2, 2, 1, 1, 0, 0), row(4, 4, 1, 1, 1, 1)}})
	for i, r := range a {
		first, second := (r[0]-r[1])/2, (r[2]-r[3])/2
		require.InDeltaSlice(t, vec{first, -first, second, -second}, res.Jacobian.Row(i), 1e-7)
	}
}

// The residuals are linear, so the covariance within the active rows A is s² times the first block of the
// inverse of [JᵀJ Aᵀ; A 0].
func TestRandomConstrainedRegressionsHaveTheCovarianceOfTheirKKTMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(20, 1))
	draw := func(n int) vec {
		v := make(vec, n)
		for i := range v {
			v[i] = rng.NormFloat64()
		}
		return v
	}
	for trial := range 200 {
		n, m := 3+trial%6, 20
		design, data := la.NewMatrix(m, n), draw(m)
		for i := range m {
			copy(design.Row(i), draw(n))
		}
		normals := []vec{draw(n), draw(n)}
		ends := []solver.Range{solver.AtMost(-0.2), solver.EqualTo(0.3), solver.Between(-0.1, 0.1)}
		opt := options{Linear: rows{row(ends[trial%3].Lower, ends[trial%3].Upper, normals[0]...)}, Constraints: ranges{ends[trial/6%3]}}
		p := squaresOf(m, func(x vec, i int) float64 { return la.Dot(design.Row(i), x) - data[i] })
		res := practical.fit(t, p.then(func(x vec, v *solver.Values) { v.Constraints[0] = la.Dot(normals[1], x) }), draw(n), opt)
		require.Equal(t, solver.Converged, res.Status, "trial %d", trial)

		var active []vec
		for k, end := range []solver.End{res.LinearActive[0], res.Active[0]} {
			if end != solver.NoEnd {
				active = append(active, normals[k])
			}
		}
		gram, kkt := la.NewMatrix(n, n), la.NewMatrix(n+len(active), n+len(active))
		gram.MulTrans(design, design)
		for i := range n {
			copy(kkt.Row(i), gram.Row(i))
			for k, normal := range active {
				kkt.Set(i, n+k, normal[i])
				kkt.Set(n+k, i, normal[i])
			}
		}
		require.NoError(t, kkt.Invert())
		for i := range n {
			want := math.Sqrt(res.F / float64(m-n+len(active)) * kkt.At(i, i))
			require.InEpsilon(t, want, res.StandardErrors[i], 1e-4, "trial %d", trial)
		}
	}
}

func TestAConstrainedFitNeedsFewerEvaluationsThanItsSum(t *testing.T) {
	exact := curveOf(decayAt, vec{5, 0.7, 1}, 8, 33, 0)
	ofFits, ofSums := 0, 0
	fromStart := func(x vec) float64 { return sq(x[0]-1) + sq(x[1]-1) + sq(x[2]-1) }
	for name, c := range map[string]struct {
		p  regression
		x0 vec
		c  func(x vec) float64
		in solver.Range
	}{
		"idle":                   {decayFit, vec{1, 1, 1}, squares, solver.AtMost(100)},
		"active":                 {decayFit, vec{1, 1, 1}, squares, solver.AtMost(20)},
		"exact":                  {exact, vec{1, 1, 1}, squares, solver.AtMost(100)},
		"exact and active":       {exact, vec{1, 1, 1}, squares, solver.EqualTo(26.49)},
		"valley":                 {valleyFit(6), repeat(6, 0.2), squares, solver.AtMost(4)},
		"exact valley":           {valleyFit(6), repeat(6, 0.2), squares, solver.EqualTo(6)},
		"ball about the start":   {decayFit, vec{1, 1, 1}, fromStart, solver.AtMost(9)},
		"sphere about the start": {decayFit, vec{1, 1, 1}, fromStart, solver.EqualTo(9)},
	} {
		opt := options{Constraints: ranges{c.in}}
		sum := design{name: name, f: func(x vec) vec { return vec{c.p.sum(x), c.c(x)} }, x0: c.x0, opt: opt}.under(quick).solve(t)
		res := practical.fit(t, c.p.then(func(x vec, v *solver.Values) { v.Constraints[0] = c.c(x) }), c.x0, opt)
		ofFits, ofSums = ofFits+res.Evals, ofSums+sum.Evals
		require.Equal(t, solver.Converged, res.Status, name)
		require.InDelta(t, sum.F, res.F, 1e-9, name)
		require.Less(t, res.Evals, sum.Evals, name)
	}
	require.Less(t, ofFits, ofSums*3/5)
}

// The data leave most directions to the ball's curvature, and the start is all but at its centre, where it has no slope.
func TestARidgeFitLearnsTheCurvatureOfItsBall(t *testing.T) {
	spent := 0
	for n := 5; n <= 9; n++ {
		p := squaresOf(20, func(x vec, i int) (r float64) {
			at := float64(i) / 19
			for _, coefficient := range slices.Backward(x) {
				r = r*at + coefficient
			}
			return r - 5*math.Sin(3*at)
		}).then(func(x vec, v *solver.Values) { v.Constraints[0] = sq(sq(squares(x))) })
		res := quick.fit(t, p, repeat(n, 0), options{Constraints: ranges{solver.AtMost(sq(sq(100)))}})
		require.Equal(t, solver.Converged, res.Status)
		spent += res.Evals

		// The covariance has no part along the ball's normal, which is X.
		along := make(vec, n)
		res.Covariance.MulVec(along, res.X)
		require.Less(t, la.Norm(along), 2e-6*la.Norm(res.X)*squares(res.StandardErrors))
	}
	require.Less(t, spent, 820) // 700 with that curvature, and 950 without
}

// Every row is active and they depend on each other, but rounding leaves a little of the last beside the others.
func TestDependentActiveRowsTakeOneDegreeOfFreedomEach(t *testing.T) {
	fit := squaresOf(12, func(x vec, i int) float64 { return la.Dot(tf.Gaussian(4, uint64(i)), x) - math.Sin(float64(i)) })
	first, second := vec{0.3, 0.7, -0.1, 0.9}, vec{0.6, -0.2, 0.8, 0.1}
	third := tf.Plus(tf.Times(0.3, first), 0.7, second)
	independent := rows{row(5, inf, first...), row(5, inf, second...)}
	want := quick.fit(t, fit, repeat(4, 5), options{Linear: independent})
	res := quick.fit(t, fit, repeat(4, 5), options{Linear: append(independent, row(5, inf, third...))})
	require.Equal(t, []solver.End{solver.LowerEnd, solver.LowerEnd}, want.LinearActive)
	require.Equal(t, 10, res.DegreesOfFreedom)
	require.InEpsilonSlice(t, want.StandardErrors, res.StandardErrors, 1e-5)
}

// Smooth residuals say nothing of the constraint that presses on them.
func TestAKinkInAnActiveConstraintIsNotHiddenBySmoothResiduals(t *testing.T) {
	p := squaresOf(3, func(x vec, i int) float64 { return x[i] - [...]float64{0.1, 2, 1}[i] }).then(func(x vec, v *solver.Values) {
		v.Constraints[0] = math.Abs(x[0]) + x[1]
	})
	res := quick.fit(t, p, vec{1, -1, 0}, options{Constraints: ranges{solver.AtMost(1)}})
	require.Equal(t, solver.Noisy, res.Status, "%v", res)
}
