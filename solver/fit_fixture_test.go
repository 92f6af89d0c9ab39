package solver_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// regression is a problem with m residuals.
type regression struct {
	m int
	f func(x vec, v *solver.Values)
}

var fitters = []variant{practical, quick}

// squaresOf returns the problem whose residual i is r(x, i).
func squaresOf(m int, r func(x vec, i int) float64) regression {
	return regression{m, func(x vec, v *solver.Values) {
		for i := range m {
			v.Residuals[i] = r(x, i)
		}
	}}
}

// curveOf has the residuals of [fit].
func curveOf(model func(x vec, t float64) float64, truth vec, last float64, m int, wobble float64) regression {
	times, data := make(vec, m), make(vec, m)
	for i := range m {
		times[i] = last * float64(i) / float64(m-1)
		data[i] = model(truth, times[i]) + wobble*math.Sin(17*times[i])
	}
	return squaresOf(m, func(x vec, i int) float64 { return model(x, times[i]) - data[i] })
}

func decayAt(x vec, t float64) float64 { return x[0]*math.Exp(-x[1]*t) + x[2] }

// decayFit is a plain fit, whose minimiser is near (5, 0.7, 1).
var decayFit = curveOf(decayAt, vec{5, 0.7, 1}, 8, 33, 0.1)

// valleyFit is the chained Rosenbrock function.
func valleyFit(n int) regression {
	return squaresOf(2*(n-1), func(x vec, i int) float64 {
		if j := i / 2; i%2 == 0 {
			return 10 * (x[j+1] - x[j]*x[j])
		}
		return 1 - x[i/2]
	})
}

// then returns p with change applied to its values.
func (p regression) then(change func(x vec, v *solver.Values)) regression {
	return regression{p.m, func(x vec, v *solver.Values) {
		p.f(x, v)
		change(x, v)
	}}
}

func (p regression) at(x vec) solver.Values {
	v := solver.Values{Residuals: make(vec, p.m)}
	p.f(x, &v)
	return v
}

// sum is the objective.
func (p regression) sum(x vec) float64 {
	v := p.at(x)
	for _, r := range v.Residuals {
		v.F += r * r
	}
	return v.F
}

// fit solves p, and checks the promises that hold for every fit.
func (v variant) fit(t *testing.T, p regression, x0 vec, opt options) solver.Result {
	t.Helper()
	opt = v.apply(opt, len(x0))
	opt.Residuals = p.m
	var points, residuals []vec
	res, err := solver.Solve(context.Background(), func(x vec, v *solver.Values) {
		for i, v := range x {
			if v-v != 0 || opt.Lower != nil && v < opt.Lower[i] || opt.Upper != nil && v > opt.Upper[i] {
				t.Fatalf("evaluated at %v", x)
			}
		}
		p.f(x, v)
		points, residuals = append(points, slices.Clone(x)), append(residuals, slices.Clone(v.Residuals))
	}, x0, opt)
	require.NoError(t, err)
	require.Len(t, points, res.Evals)
	require.NotEqual(t, solver.Running, res.Status)
	if opt.MaxEvals > 0 {
		require.LessOrEqual(t, res.Evals, opt.MaxEvals)
	}
	evaluated := false
	for k, x := range points {
		evaluated = evaluated || slices.Equal(x, res.X) && slices.Equal(residuals[k], res.Residuals)
	}
	require.True(t, evaluated, "X and Residuals are not those of an evaluation")
	for i, e := range res.Estimates {
		require.Equal(t, e == solver.Estimated, res.StandardErrors != nil && res.StandardErrors[i] >= 0, "%v in %v", res.Estimates, res)
	}
	return res
}
