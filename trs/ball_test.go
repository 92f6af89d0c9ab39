package trs_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/trs"
	"github.com/stretchr/testify/require"
)

// subproblem is a quadratic and a radius.
type subproblem struct {
	name   string
	g      []float64
	b      *la.Matrix
	radius float64
}

// subproblems returns each kind of spectrum with each kind of gradient. The hard
// case has nothing of the gradient along the least eigenvalue's eigenvectors.
func subproblems(rng *rand.Rand, n int) (all []subproblem) {
	for kind, value := range []func() float64{
		func() float64 { return decades(rng, -1, 1) },
		func() float64 { return decades(rng, -8, 2) },
		func() float64 { return -decades(rng, -1, 1) },
		rng.NormFloat64,
		func() float64 { return float64(rng.IntN(3)) },
		func() float64 { return float64(rng.IntN(3) - 1) },
		func() float64 { return 0 },
	} {
		for _, along := range []float64{1, 1e-4, 1e-8, 1e-13, 0} {
			values, c, g := draw(n, value), draw(n, rng.NormFloat64), make([]float64, n)
			for i, v := range values {
				if v == slices.Min(values) {
					c[i] *= along
				}
			}
			b, vectors := withSpectrum(rng, values)
			vectors.MulTransVec(g, c)
			for _, radius := range []float64{1e-3, 1, 100} {
				all = append(all, subproblem{fmt.Sprintf("n %d, spectrum %d, along %g, radius %g", n, kind, along, radius), g, b, radius})
			}
		}
	}
	return append(all, subproblem{"saddle", make([]float64, n), indefinite(rng, n), 2})
}

func TestExactStepIsOptimal(t *testing.T) {
	rng := newRand(1)
	for _, n := range sizes {
		ball, y, residual := trs.NewBall(n), make([]float64, n), make([]float64, n)
		for _, p := range subproblems(rng, n) {
			decrease, err := ball.Solve(y, quadratic(p.g, p.b), p.radius)
			require.NoError(t, err, p.name)
			least, norm := spectrum(t, p.b)
			lambda, force := ball.Multiplier, la.Norm(p.g)+norm*p.radius

			atMost(t, la.Norm(y), p.radius, p.name)
			atMost(t, max(0, -least-1e-12*norm), lambda, p.name)
			atMost(t, lambda*(p.radius-la.Norm(y)), 1e-10*force, p.name)
			p.b.MulVec(residual, y)
			la.AddScaled(residual, lambda, y)
			la.AddScaled(residual, 1, p.g)
			atMost(t, la.Norm(residual), 2e-6*force, p.name) // the square root of the decrease's accuracy

			require.InDelta(t, gain(p.g, p.b, y), decrease, 1e-11*force*p.radius, p.name)
			require.InDelta(t, gain(p.g, p.b, reference(t, p.g, p.b, p.radius)), decrease, 1e-11*force*p.radius, p.name)
		}
	}
}

func TestToleranceBoundsTheLossWhateverTheGuess(t *testing.T) {
	rng := newRand(2)
	for _, n := range sizes[:5] {
		ball, y := trs.NewBall(n), make([]float64, n)
		ball.Tolerance = 0.01
		for _, p := range subproblems(rng, n) {
			best := gain(p.g, p.b, reference(t, p.g, p.b, p.radius))
			for _, ball.Multiplier = range []float64{0, -1, 1, 1e300, math.NaN()} {
				_, err := ball.Solve(y, quadratic(p.g, p.b), p.radius)
				require.NoError(t, err)
				atMost(t, 0.99*best-1e-13*p.radius*p.radius, gain(p.g, p.b, y), p.name)
			}
		}
	}
}

func TestTruncatedStepLiesBetweenCauchyAndExact(t *testing.T) {
	rng := newRand(3)
	for _, n := range sizes {
		ball, y, work := trs.NewBall(n), make([]float64, n), make([]float64, n)
		for _, p := range subproblems(rng, n) {
			_, norm := spectrum(t, p.b)
			slack := 1e-11 * (la.Norm(p.g) + norm*p.radius) * p.radius
			cauchy := trs.CauchyPoint(y, quadratic(p.g, p.b), p.radius, work)
			best := gain(p.g, p.b, reference(t, p.g, p.b, p.radius))
			for _, ball.Tolerance = range []float64{0, 0.01} {
				h := &products{a: p.b}
				decrease, err := ball.Solve(y, quadratic(p.g, h), p.radius)
				require.NoError(t, err, p.name)
				atMost(t, la.Norm(y), p.radius*(1+1e-15), p.name)
				require.InDelta(t, gain(p.g, p.b, y), decrease, slack, p.name)
				atMost(t, cauchy-slack, decrease, p.name)
				atMost(t, decrease, best+slack, p.name)
				require.LessOrEqual(t, h.count, 4*n)
			}
		}
	}
}

func TestTruncatedStepNearlySolvesWellConditionedProblems(t *testing.T) {
	rng := newRand(4)
	for _, n := range []int{2, 5, 20, 50} {
		g, b, y := draw(n, rng.NormFloat64), definite(rng, n, 0.5), make([]float64, n)
		newton := la.Norm(reference(t, g, b, 1e6))
		for _, radius := range []float64{0.1 * newton, 0.7 * newton, 2 * newton} {
			decrease, err := trs.NewBall(n).Truncated(y, quadratic(g, b), radius)
			require.NoError(t, err)
			require.InEpsilon(t, gain(g, b, reference(t, g, b, radius)), decrease, 1e-5)
		}
	}
}

func TestTruncatedStepTakesABoundedNumberOfProducts(t *testing.T) {
	const n = 300
	rng, h := newRand(5), &products{a: la.NewMatrix(n, n)}
	for i := range n {
		h.a.Set(i, i, decades(rng, -8, 0))
	}
	for _, radius := range []float64{1e4, 1e12} {
		h.count = 0
		decrease, err := trs.NewBall(n).Solve(make([]float64, n), quadratic(draw(n, rng.NormFloat64), h), radius)
		require.NoError(t, err)
		require.Positive(t, decrease)
		require.LessOrEqual(t, h.count, 400)
	}
}

func TestStepsFollowAChangeOfUnits(t *testing.T) {
	rng := newRand(6)
	for _, n := range sizes[:5] {
		g, b, ball, y := draw(n, rng.NormFloat64), indefinite(rng, n), trs.NewBall(n), make([]float64, n)
		for _, solve := range []func([]float64, trs.Quadratic, float64) (float64, error){ball.Solve, ball.Truncated} {
			want, err := solve(y, quadratic(g, b), 1)
			require.NoError(t, err)
			for _, unit := range []struct{ f, x float64 }{{1e150, 1}, {1e-150, 1}, {1, 1e75}, {1, 1e-75}, {1e150, 1e150}, {1e-150, 1e-150}} {
				gs, bs := slices.Clone(g), la.NewMatrix(n, n)
				la.Scale(gs, unit.f/unit.x, g)
				bs.Copy(b)
				bs.Scale(unit.f / unit.x / unit.x)
				got, err := solve(y, quadratic(gs, bs), unit.x)
				require.NoError(t, err)
				require.InEpsilon(t, want*unit.f, got, 1e-9)
			}
		}
	}
}

// Near a saddle point the gradient can be far smaller than the curvature.
func TestAVanishingGradientStillGivesAStep(t *testing.T) {
	b, y, work := la.NewMatrix(2, 2), make([]float64, 2), make([]float64, 2)
	for _, slope := range []float64{1e-150, 1e-300, 1e-320} {
		for _, curvature := range []float64{0, -1, -1e150} {
			b.Set(0, 0, curvature)
			q, want := quadratic([]float64{slope, 0}, b), 2*slope-2*curvature
			decrease, err := trs.NewBall(2).Truncated(y, q, 2)
			require.NoError(t, err)
			require.InEpsilon(t, want, decrease, 1e-12)
			require.InDeltaSlice(t, []float64{-2, 0}, y, 1e-12)
			require.InEpsilon(t, want, trs.CauchyPoint(y, q, 2, work), 1e-12)
			require.InDeltaSlice(t, []float64{-2, 0}, y, 1e-12)
		}
	}
}

func TestCurvatureExceeds(t *testing.T) {
	rng := newRand(7)
	b, _ := withSpectrum(rng, []float64{2, 3, 5})
	g, ball, y := draw(3, rng.NormFloat64), trs.NewBall(3), make([]float64, 3)
	for h, above := range map[trs.Operator]float64{b: 2.001, &products{a: b}: 5} {
		_, err := ball.Solve(y, quadratic(g, h), 100)
		require.NoError(t, err)
		require.True(t, ball.CurvatureExceeds(1.999))
		require.False(t, ball.CurvatureExceeds(above))
		require.False(t, ball.CurvatureExceeds(math.NaN()))
	}
}

// Two variables have a rule of their own, which must see past the diagonal.
func TestCurvatureExceedsIsSharpAfterAnExactStep(t *testing.T) {
	rng := newRand(10)
	for _, n := range sizes[:4] {
		ball, y := trs.NewBall(n), make([]float64, n)
		for range 20 {
			values := draw(n, rng.NormFloat64)
			b, _ := withSpectrum(rng, values)
			_, err := ball.Solve(y, quadratic(draw(n, rng.NormFloat64), b), 1)
			require.NoError(t, err)
			for _, v := range values {
				for _, c := range []float64{v - 1e-9, v + 1e-9} {
					require.Equal(t, slices.Min(values) > c, ball.CurvatureExceeds(c), "%v against the spectrum %v", c, values)
				}
			}
		}
	}
}

// In a plane conjugate gradients search along the gradient, and then along its
// conjugate. For diag(1, 9) those are (3, 1) and (3, −1), (1, 1) and (9, −1), or
// (9, 1) and (1, −1), so the flatter one may be either.
func TestCurvatureExceedsAnswersForEverySearchedDirection(t *testing.T) {
	b, ball, y := la.NewMatrix(2, 2), trs.NewBall(2), make([]float64, 2)
	b.Set(0, 0, 1)
	b.Set(1, 1, 9)
	for slope, least := range map[float64]float64{3: 18.0 / 10, 1: 90.0 / 82, 9: 90.0 / 82} {
		_, err := ball.Truncated(y, quadratic([]float64{slope, 1}, b), 100)
		require.NoError(t, err)
		require.True(t, ball.CurvatureExceeds(least-1e-9), "gradient (%g, 1)", slope)
		require.False(t, ball.CurvatureExceeds(least+1e-9), "gradient (%g, 1)", slope)
	}
}

func TestNonFiniteInputGivesAnErrorAndNoStep(t *testing.T) {
	const n = 3
	rng := newRand(8)
	ball, ellipsoid := trs.NewBall(n), trs.NewEllipsoid(n)
	box, m := trs.NewBox(n, ball), metricOf(t, definite(rng, n, 0))
	inBox := func(lower float64) func([]float64, subproblem) (float64, error) {
		return func(s []float64, p subproblem) (float64, error) {
			return box.Solve(s, quadratic(p.g, p.b), trs.Region{
				Metric: m, Radius: p.radius, Lower: []float64{lower, lower, lower}, Upper: []float64{1, 1, 1},
			})
		}
	}
	for name, solve := range map[string]func([]float64, subproblem) (float64, error){
		"exact": func(s []float64, p subproblem) (float64, error) { return ball.Solve(s, quadratic(p.g, p.b), p.radius) },
		"truncated": func(s []float64, p subproblem) (float64, error) {
			return ball.Truncated(s, quadratic(p.g, p.b), p.radius)
		},
		"ellipsoid": func(s []float64, p subproblem) (float64, error) { return ellipsoid.Solve(s, p.g, p.b, m, p.radius) },
		"box":       inBox(-1),
		"corner":    inBox(0),
	} {
		for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
			for field := range 3 {
				p, s := subproblem{g: []float64{1, 2, 3}, b: definite(rng, n, 1), radius: 1}, []float64{7, 7, 7}
				*[]*float64{&p.g[1], &p.b.Row(1)[1], &p.radius}[field] = bad
				decrease, err := solve(s, p)
				require.ErrorIs(t, err, la.ErrNotFinite, "%s: %g in field %d", name, bad, field)
				require.Zero(t, decrease)
				require.Zero(t, la.Norm(s), name)
			}
		}
		s, p := make([]float64, n), subproblem{g: []float64{1, 2, 3}, b: indefinite(rng, n), radius: -1}
		_, err := solve(s, p)
		require.Error(t, err, name)
		p.radius = 0
		decrease, err := solve(s, p)
		require.NoError(t, err, name)
		require.Zero(t, decrease+la.Norm(s), name)
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	rng := newRand(9)
	for _, n := range sizes {
		ball, ellipsoid, chol := trs.NewBall(n), trs.NewEllipsoid(n), la.NewCholesky(n)
		box, region := trs.NewBox(n, ball), randomRegion(t, rng, n, 1)
		g, h, s, work := draw(n, rng.NormFloat64), indefinite(rng, n), make([]float64, n), make([]float64, n)
		require.NoError(t, chol.Factorize(definite(rng, n, 1)))
		hessians := []trs.Operator{h, &products{a: h}}
		require.Zero(t, testing.AllocsPerRun(4, func() {
			for _, b := range hessians {
				_, _ = ball.Solve(s, quadratic(g, b), 1)
				_, _ = box.Solve(s, quadratic(g, b), region)
				ball.CurvatureExceeds(trs.CauchyPoint(s, quadratic(g, b), 1, work))
			}
			_, _ = ellipsoid.Solve(s, g, h, region.Metric, 1)
			trs.NewtonRay(s, g, chol, region.Metric, 1)
		}))
	}
}
