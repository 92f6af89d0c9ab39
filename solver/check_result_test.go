package solver_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A multiplier is measured before the last steps. It is off by what they change the gradient.
const multiplierError = 2e-3

// With the returns Σ aᵢ log(1+xᵢ) and every xᵢ above 0, each aᵢ/(1+xᵢ) is the multiplier, so that is Σa/(n + budget).
func TestABudgetHasItsShadowPrice(t *testing.T) {
	const n, budget = 4, 100
	each(t, bothMethods, func(t *testing.T, v variant) {
		for seed := range 10 {
			yields := drawFrom(seed).uniform(n, 1, 5)
			loss := func(x vec) (f float64) {
				for i, a := range yields {
					f -= a * math.Log1p(x[i])
				}
				return f
			}
			opt := options{Lower: make(vec, n), Linear: rows{row(-inf, budget, repeat(n, 1)...)}}
			res := design{f: scalar(loss), x0: repeat(n, 10), opt: opt}.under(v).solve(t)
			assert.Equal(t, solver.Converged, res.Status, "seed %d", seed)
			assert.InEpsilonSlice(t, vec{la.Dot(yields, repeat(n, 1)) / (n + budget)}, res.LinearMultipliers, multiplierError, "seed %d", seed)
		}
	})
}

// plantedOptimum returns a convex problem that is built around its solution, and the multipliers of its
// linear rows and then of its other constraints. Each is at its upper end, at its lower end, or inactive.
func plantedOptimum(d draw) (p design, multipliers vec) {
	n := 3 + d.IntN(5)
	linear := d.IntN(n - 1)
	count := max(1, linear+d.IntN(n-linear))
	solution, curvatures, gradient := d.normal(n), d.uniform(n, 0.5, 5), make(vec, n)
	var normals []vec
	var sides vec
	for k := range count {
		normal, side := d.normal(n), float64(1-2*d.IntN(2))
		multiplier, end := side*(0.2+2*d.Float64()), 0.0
		if d.IntN(4) == 0 {
			multiplier, end = 0, side
		}
		if k < linear {
			end += la.Dot(normal, solution)
		}
		r := solver.Range{Lower: min(end, -side*inf), Upper: max(end, -side*inf)}
		if k < linear {
			p.opt.Linear = append(p.opt.Linear, row(r.Lower, r.Upper, normal...))
		} else {
			p.opt.Constraints = append(p.opt.Constraints, r)
		}
		la.AddScaled(gradient, -multiplier, normal)
		normals, sides, multipliers = append(normals, normal), append(sides, side), append(multipliers, multiplier)
	}
	p.x0, p.least = d.normal(n), 1
	p.f = func(x vec) vec {
		offset, all := make(vec, n), vec{1}
		for i := range x {
			offset[i] = x[i] - solution[i]
			all[0] += offset[i] * (gradient[i] + curvatures[i]*offset[i])
		}
		for k := linear; k < count; k++ {
			all = append(all, la.Dot(normals[k], offset)+0.1*sides[k]*squares(offset))
		}
		return all
	}
	return p, multipliers
}

func TestMultipliersAreThoseOfTheOptimalityConditions(t *testing.T) {
	each(t, bothMethods, func(t *testing.T, v variant) {
		for seed := range orIfShort(150, 30) {
			p, want := plantedOptimum(drawFrom(seed))
			p.name = fmt.Sprint("seed ", seed)
			res := p.under(v).requireSolved(t)
			got := append(append(vec{}, res.LinearMultipliers...), res.Multipliers...)
			require.Len(t, got, len(want), p.name)
			assert.InDeltaSlice(t, want, got, multiplierError, p.name)
		}
	})
}

// pulseAt has the parameters height, centre, width and background.
func pulseAt(x vec, t float64) float64 { return x[0]*math.Exp(-sq((t-x[1])/x[2])/2) + x[3] }

func pulseSlopes(x vec, t float64) vec {
	z := (t - x[1]) / x[2]
	bell := math.Exp(-z * z / 2)
	return vec{bell, x[0] * bell * z / x[2], x[0] * bell * z * z / x[2], 1}
}

func decaySlopes(x vec, t float64) vec {
	return vec{math.Exp(-x[1] * t), -t * x[0] * math.Exp(-x[1]*t), 1}
}

// differentiable is a curve whose slopes are known, with data at the given times.
type differentiable struct {
	at          func(x vec, t float64) float64
	slopes      func(x vec, t float64) vec
	times, data vec
}

// sampled gives c data from the parameters truth, at m times around the middle one, with normal noise.
func (c differentiable) sampled(d draw, truth vec, m int, middle, spacing, noise float64) differentiable {
	for i, e := range d.normal(m) {
		time := middle + spacing*float64(i-m/2)
		c.times, c.data = append(c.times, time), append(c.data, c.at(truth, time)+noise*e)
	}
	return c
}

// assertFit fits c, and compares each column of the Jacobian and each standard error with the exact one.
func (c differentiable) assertFit(t *testing.T, v variant, x0 vec, share float64, name string) {
	t.Helper()
	m, n := len(c.times), len(x0)
	res := v.fit(t, squaresOf(m, func(x vec, i int) float64 { return c.at(x, c.times[i]) - c.data[i] }), x0, options{})
	require.Equal(t, solver.Converged, res.Status, name)
	require.NotNil(t, res.Jacobian, name)
	exact, inverse := la.NewMatrix(m, n), la.NewMatrix(n, n)
	for i, time := range c.times {
		copy(exact.Row(i), c.slopes(res.X, time))
	}
	inverse.MulTrans(exact, exact)
	require.NoError(t, inverse.Invert())
	want, got := make(vec, m), make(vec, m)
	for j := range n {
		exact.Col(want, j)
		res.Jacobian.Col(got, j)
		assert.InDeltaSlice(t, want, got, share*la.Norm(want), "%s, column %d", name, j)
		standardError := math.Sqrt(inverse.At(j, j) * res.F / float64(m-n))
		assert.InEpsilon(t, standardError, res.StandardErrors[j], share, "%s, parameter %d", name, j)
		assert.InDelta(t, 0, la.Dot(want, res.Residuals), share*la.Norm(want)*math.Sqrt(res.F), "%s, slope %d", name, j)
	}
}

func TestJacobiansAndErrorsAreThoseOfTheExactSlopes(t *testing.T) {
	each(t, bothMethods, func(t *testing.T, v variant) {
		for seed := range 30 {
			d, name := drawFrom(seed), fmt.Sprint("seed ", seed)
			height, width := math.Pow(10, 8*d.Float64()-4), math.Pow(10, 6*d.Float64()-3)
			noise := height * math.Pow(10, -2-3*d.Float64())
			near := func(truth vec) vec {
				x0 := d.uniform(len(truth), 0.8, 1.2)
				for i := range x0 {
					x0[i] *= truth[i]
				}
				return x0
			}
			truth := vec{height, 1 / width, height / 3}
			differentiable{at: decayAt, slopes: decaySlopes}.sampled(d, truth, 31, 3*width, width/5, noise).assertFit(t, v, near(truth), 1e-5, name)
			truth = vec{height, 2 * width, width, height / 3}
			differentiable{at: pulseAt, slopes: pulseSlopes}.sampled(d, truth, 41, 2*width, width/5, noise).assertFit(t, v, near(truth), 1e-5, name)
		}
	})
}

// A step in proportion to the centre would pass over the whole pulse.
func TestANarrowPulseFarFromTheOriginHasItsErrors(t *testing.T) {
	each(t, bothMethods, func(t *testing.T, v variant) {
		for seed, origin := range []float64{1e5, 1e7, 1.7e9} {
			c := differentiable{at: pulseAt, slopes: pulseSlopes}.sampled(drawFrom(seed), vec{100, origin + 130, 450, 10}, 61, origin, 100, 1.5)
			c.assertFit(t, v, vec{90, origin, 500, 8}, 1e-3, fmt.Sprint("origin ", origin))
		}
	})
}
