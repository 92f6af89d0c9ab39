package trs_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/trs"
	"github.com/stretchr/testify/require"
)

// randomRegion returns a region whose sides are open, at the start, or within the
// ellipsoid's reach. One in five starts in a corner.
func randomRegion(t testing.TB, rng *rand.Rand, n int, spread float64) trs.Region {
	r := trs.Region{Metric: metricOf(t, definite(rng, n, spread)), Radius: decades(rng, -1, 1)}
	corner := rng.IntN(5) == 0
	for i := range n {
		reach := r.Radius * la.Norm(r.Metric.InverseFactor().Row(i))
		sides := draw(2, func() float64 {
			return []float64{0, math.Inf(1), reach * rng.Float64(), reach * rng.Float64(), reach * decades(rng, -3, 0)}[rng.IntN(5)]
		})
		if corner {
			sides[rng.IntN(2)] = 0
		}
		r.Lower, r.Upper = append(r.Lower, -sides[0]), append(r.Upper, sides[1])
	}
	return r
}

// solveBox takes g and h in the original variables. It checks what holds for any
// step: it is feasible, and the decrease is its own.
func solveBox(t *testing.T, box *trs.Box, g []float64, h *la.Matrix, r trs.Region, dense bool, name string) ([]float64, float64) {
	t.Helper()
	gy, b := induce(r.Metric, g, h)
	q, s := quadratic(gy, b), slices.Repeat([]float64{math.NaN()}, len(g))
	if !dense {
		q.Hessian = &products{a: b}
	}
	decrease, err := box.Solve(s, q, r)
	require.NoError(t, err, name)
	atMost(t, 0, decrease, name)
	atMost(t, r.Metric.Norm(s), r.Radius*(1+1e-8), name)
	for i, v := range s {
		atMost(t, r.Lower[i], v, name)
		atMost(t, v, r.Upper[i], name)
		for _, bound := range []float64{r.Lower[i], r.Upper[i]} {
			require.False(t, v != bound && math.Abs(v-bound) < 1e-13*math.Abs(v), "%s: %v is not snapped to %v", name, v, bound)
		}
	}
	require.InDelta(t, gain(g, h, s), decrease, 1e-7*decrease+1e-11*la.Norm(gy)*r.Radius, name)
	return s, decrease
}

// bestOverFaces returns the largest feasible decrease among the minimisers on all
// 3ⁿ faces, which for a strictly convex quadratic is the optimum.
func bestOverFaces(t testing.TB, g []float64, h *la.Matrix, r trs.Region) (best float64) {
	n := len(g)
	m := la.NewMatrix(n, n)
	r.Metric.Matrix(m)
	for code := range int(math.Pow(3, float64(n))) {
		s, free := make([]float64, n), []int(nil)
		for i := range n {
			if s[i] = []float64{0, r.Lower[i], r.Upper[i]}[code%3]; code%3 == 0 {
				free = append(free, i)
			}
			code /= 3
		}
		if math.IsInf(la.Norm(s), 0) {
			continue
		}
		if len(free) > 0 {
			minimizeFree(t, s, free, g, h, m, r)
		}
		feasible := r.Metric.Norm(s) <= r.Radius*(1+1e-9)
		for i, v := range s {
			feasible = feasible && r.Lower[i] <= v && v <= r.Upper[i]
		}
		if feasible {
			best = max(best, gain(g, h, s))
		}
	}
	return best
}

// minimizeFree minimises over the free entries of s, which are zero on entry. The
// face cuts a smaller ellipsoid, with another centre, out of the region's.
func minimizeFree(t testing.TB, s []float64, free []int, g []float64, h, m *la.Matrix, r trs.Region) {
	k := len(free)
	hf, mf, v := la.NewMatrix(k, k), la.NewMatrix(k, k), make([]float64, k)
	for a, i := range free {
		for b, j := range free {
			hf.Set(a, b, h.At(i, j))
			mf.Set(a, b, m.At(i, j))
		}
		v[a] = -la.Dot(m.Row(i), s)
	}
	chol := la.NewCholesky(k)
	require.NoError(t, chol.Factorize(mf))
	chol.Solve(v, v)
	for a, i := range free {
		s[i] = v[a]
	}
	room := r.Radius*r.Radius - math.Pow(r.Metric.Norm(s), 2)
	if room <= 0 {
		return
	}
	for a, i := range free {
		v[a] = g[i] + la.Dot(h.Row(i), s)
	}
	root, gy, b := whiten(t, mf, v, hf)
	root.MulVec(v, reference(t, gy, b, math.Sqrt(room)))
	for a, i := range free {
		s[i] += v[a]
	}
}

func TestBoxFindsTheConvexMinimiser(t *testing.T) {
	rng := newRand(20)
	for n := 1; n <= 5; n++ {
		box := trs.NewBox(n, trs.NewBall(n))
		for trial := range 1000 / n {
			name := fmt.Sprintf("n %d, trial %d", n, trial)
			r, g, h := randomRegion(t, rng, n, float64(trial%4)), draw(n, rng.NormFloat64), definite(rng, n, 1.5)
			best := bestOverFaces(t, g, h, r)
			_, decrease := solveBox(t, box, g, h, r, true, name)
			require.InDelta(t, best, decrease, 1e-6*best+1e-14, name)
			_, decrease = solveBox(t, box, g, h, r, false, name)
			atMost(t, decrease, best*(1+1e-6)+1e-14, name)
		}
	}
}

// Past the reach of enumeration, a minimiser is planted: any point with
// multipliers of the right signs is one, for the gradient that they balance.
func TestBoxFindsAPlantedMinimiser(t *testing.T) {
	rng := newRand(21)
	for _, n := range []int{8, 20, 40} {
		box := trs.NewBox(n, trs.NewBall(n))
		for trial := range 240 / n {
			a, h, want := definite(rng, n, float64(trial%3)), definite(rng, n, 2), draw(n, rng.NormFloat64)
			r := trs.Region{Metric: metricOf(t, a), Lower: make([]float64, n), Upper: make([]float64, n)}
			lambda, g := float64(trial%2), make([]float64, n)
			for i := range want {
				push := rng.Float64()
				switch side := math.Copysign(1, want[i]); min(i, rng.IntN(3)) { // one stays free, or a vertex could lie on the ellipsoid
				case 0:
					r.Lower[i], r.Upper[i] = min(0, 2*want[i]), max(0, 2*want[i])
				case 1:
					r.Lower[i], r.Upper[i], g[i] = min(0, want[i]), max(0, want[i]), -side*push
				default:
					r.Lower[i], r.Upper[i], g[i], want[i] = min(0, side), max(0, side), side*push, 0
				}
			}
			for i := range g {
				g[i] -= la.Dot(h.Row(i), want) + lambda*la.Dot(a.Row(i), want)
			}
			r.Radius = r.Metric.Norm(want) * (2 - lambda)

			name := fmt.Sprintf("n %d, trial %d", n, trial)
			s, decrease := solveBox(t, box, g, h, r, true, name)
			require.InEpsilon(t, gain(g, h, want), decrease, 1e-9, name)
			for i, v := range want {
				if v == r.Lower[i] || v == r.Upper[i] {
					require.True(t, s[i] == v, "%s: variable %d is %v, not %v", name, i, s[i], v)
				}
			}
		}
	}
}

// alongProjectedGradient samples the ray of the gradient, scaled by the diagonal
// of M⁻¹ and less the variables that it presses on their bounds.
func alongProjectedGradient(g []float64, h *la.Matrix, r trs.Region) (best float64) {
	d, s, limit := make([]float64, len(g)), make([]float64, len(g)), math.Inf(1)
	for i, v := range g {
		if room := max(-r.Lower[i]/v, -r.Upper[i]/v); room > 0 {
			scale := math.Pow(la.Norm(r.Metric.InverseFactor().Row(i)), 2)
			d[i], limit = -v*scale, min(limit, room/scale)
		}
	}
	if la.Norm(d) == 0 {
		return 0
	}
	for step := min(limit, r.Radius/r.Metric.Norm(d)); step > 1e-20; step /= 2 {
		la.Scale(s, step, d)
		best = max(best, gain(g, h, s))
	}
	return best
}

func TestBoxDescendsOnIndefiniteProblems(t *testing.T) {
	rng := newRand(22)
	for _, n := range sizes {
		ball := trs.NewBall(n)
		box := trs.NewBox(n, ball)
		for trial := range 600 / n {
			r, g, h := randomRegion(t, rng, n, float64(trial%6)), draw(n, rng.NormFloat64), indefinite(rng, n)
			if trial%7 == 0 {
				h.Zero()
			}
			least := alongProjectedGradient(g, h, r)
			for _, dense := range []bool{true, false} {
				ball.Tolerance = []float64{0, 0.01}[rng.IntN(2)]
				name := fmt.Sprintf("n %d, trial %d, dense %t", n, trial, dense)
				_, decrease := solveBox(t, box, g, h, r, dense, name)
				atMost(t, least*(1-1e-6), decrease, name)
			}
		}
	}
}

func TestBoxWithoutBoundsIsTheEllipsoid(t *testing.T) {
	rng := newRand(23)
	for _, n := range sizes {
		r, g, h := randomRegion(t, rng, n, 2), draw(n, rng.NormFloat64), indefinite(rng, n)
		r.Lower, r.Upper = slices.Repeat([]float64{math.Inf(-1)}, n), slices.Repeat([]float64{math.Inf(1)}, n)
		want, err := trs.NewEllipsoid(n).Solve(make([]float64, n), g, h, r.Metric, r.Radius)
		require.NoError(t, err)
		_, got := solveBox(t, trs.NewBox(n, trs.NewBall(n)), g, h, r, true, "open")
		require.InEpsilon(t, want, got, 1e-9)
	}
}

// Ties are the rule in a symmetric problem: here all bounds are met at once.
func TestBoxSnapsBoundsThatAreMetTogether(t *testing.T) {
	rng := newRand(24)
	for _, n := range []int{2, 5, 20, 150} {
		box, h := trs.NewBox(n, trs.NewBall(n)), la.NewMatrix(n, n)
		for trial := range 200 / n {
			r := trs.Region{Metric: metric.New(n), Radius: 100, Lower: make([]float64, n), Upper: draw(n, rng.Float64)}
			g := make([]float64, n)
			la.Scale(g, -3, r.Upper)
			s, _ := solveBox(t, box, g, h, r, trial%2 == 1, "tie")
			require.Equal(t, r.Upper, s)
		}
	}
}

func TestBoxStaysInAPressedCornerAndForgetsTheLastStep(t *testing.T) {
	ball, h := trs.NewBall(2), definite(newRand(25), 2, 0)
	box, r := trs.NewBox(2, ball), trs.Region{Metric: metric.New(2), Radius: 1, Lower: []float64{0, -1}, Upper: []float64{1, 0}}
	solveBox(t, box, []float64{-0.1, 0.1}, h, r, true, "inside")
	require.True(t, ball.CurvatureExceeds(0.5))

	s, decrease := solveBox(t, box, []float64{1, -1}, la.NewMatrix(2, 2), r, true, "corner")
	require.Zero(t, la.Norm(s)+decrease)
	require.False(t, ball.CurvatureExceeds(0.5))
}

// With the last variable at rest, a point whose others are all held lies at the
// centre of its face. The ellipsoid has no multiplier there, however near it is.
func TestBoxReleasesBoundsAtTheCentreOfAFace(t *testing.T) {
	const n = 6
	rng, box := newRand(11), trs.NewBox(n, trs.NewBall(n))
	decoupled := func() *la.Matrix {
		a := definite(rng, n, 1)
		for i := range n - 1 {
			a.Set(i, n-1, 0)
			a.Set(n-1, i, 0)
		}
		return a
	}
	for trial := range 500 {
		g, h, name := append(draw(n-1, rng.NormFloat64), 0), decoupled(), fmt.Sprint("trial ", trial)
		r := trs.Region{Metric: metricOf(t, decoupled()), Radius: 1e3}
		r.Lower, r.Upper = draw(n, func() float64 { return -rng.Float64() }), draw(n, rng.Float64)
		s, want := solveBox(t, box, g, h, r, true, name)
		r.Radius = 1.001 * r.Metric.Norm(s)
		_, got := solveBox(t, box, g, h, r, true, name)
		require.InEpsilon(t, want, got, 1e-9, name)
	}
}

// After an inexact step a multiplier can have the wrong sign although the next step
// leads straight back to its bound. To release that bound again and again until
// the faces run out would take about three times the products.
func TestBoxDoesNotCycleOnInexactSteps(t *testing.T) {
	const (
		n, trials    = 20, 200
		meanProducts = 7 * n // empirical: a step takes between 4n and 5n
	)
	rng, ball, count := newRand(26), trs.NewBall(n), 0
	ball.Tolerance = 0.01
	box := trs.NewBox(n, ball)
	for range trials {
		r := randomRegion(t, rng, n, 2)
		g, b := induce(r.Metric, draw(n, rng.NormFloat64), definite(rng, n, 2))
		h := &products{a: b}
		_, err := box.Solve(make([]float64, n), quadratic(g, h), r)
		require.NoError(t, err)
		count += h.count
	}
	require.LessOrEqual(t, count/trials, meanProducts)
}

func TestBoxMustContainTheStart(t *testing.T) {
	box, q := trs.NewBox(2, trs.NewBall(2)), quadratic([]float64{1, 1}, la.NewMatrix(2, 2))
	for want, sides := range map[string][2]float64{
		"0.5 and 1": {0.5, 1}, "-2 and -1": {-2, -1}, "NaN and 1": {math.NaN(), 1}, "-1 and NaN": {-1, math.NaN()},
	} {
		_, err := box.Solve(make([]float64, 2), q, trs.Region{
			Metric: metric.New(2), Radius: 1, Lower: []float64{-1, sides[0]}, Upper: []float64{1, sides[1]},
		})
		require.ErrorContains(t, err, "Lower[1] and Upper[1] are "+want)
	}
}
