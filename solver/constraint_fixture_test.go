package solver_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

type (
	ranges = []solver.Range
	rows   = []solver.Linear
)

var (
	atMostZero, atLeastZero, isZero = solver.Range{Lower: -inf}, solver.Range{Upper: inf}, solver.Range{}

	withConstraints = []variant{practical, quick}
)

func row(lower, upper float64, coefficients ...float64) solver.Linear {
	return solver.Linear{Coefficients: coefficients, Lower: lower, Upper: upper}
}

// design is a problem whose f returns the objective and then each constraint value.
type design struct {
	name string
	f    func(x vec) vec
	x0   vec
	opt  options
	// least is the value at the solution.
	least float64
}

func (d design) report(x vec, v *solver.Values) {
	all := d.f(x)
	v.F = all[0]
	copy(v.Constraints, all[1:])
}

func (d design) values(x vec) solver.Values {
	all := d.f(x)
	return solver.Values{F: all[0], Constraints: all[1:]}
}

func (d design) under(v variant) design {
	d.opt = v.apply(d.opt, len(d.x0))
	return d
}

// violation returns the largest among the constraint values in all.
func (d design) violation(all vec) (most float64) {
	for i, r := range d.opt.Constraints {
		most = max(most, r.Lower-all[1+i], all[1+i]-r.Upper)
	}
	return most
}

func requireInRegion(t *testing.T, opt options, x vec) {
	t.Helper()
	for i, v := range x {
		if v-v != 0 || opt.Lower != nil && v < opt.Lower[i] || opt.Upper != nil && v > opt.Upper[i] {
			t.Fatalf("evaluated outside the bounds, at %v", x)
		}
	}
	for k, r := range opt.Linear {
		sum, size := 0.0, 0.0
		for i, a := range r.Coefficients {
			sum, size = sum+a*x[i], size+math.Abs(a)*(1+math.Abs(x[i]))
		}
		if !(max(r.Lower-sum, sum-r.Upper) <= 1e-13*size) {
			t.Fatalf("evaluated where row %d is %v, at %v", k, sum, x)
		}
	}
}

// solve runs the design, and checks the promises that hold for every constrained run.
func (d design) solve(t *testing.T) solver.Result {
	t.Helper()
	calls, lowestExact, leastViolation := 0, inf, inf
	res, err := solver.Solve(context.Background(), func(x vec, v *solver.Values) {
		requireInRegion(t, d.opt, x)
		calls++
		if all := d.f(x); !slices.ContainsFunc(all, func(v float64) bool { return !(math.Abs(v) < 1e250) }) {
			if leastViolation = min(leastViolation, d.violation(all)); d.violation(all) == 0 {
				lowestExact = min(lowestExact, all[0])
			}
		}
		d.report(x, v)
	}, d.x0, d.opt)
	require.NoError(t, err, d.name)
	all := d.f(res.X)
	require.Equal(t, calls, res.Evals, d.name)
	require.Equal(t, all, append(vec{res.F}, res.Constraints...), d.name)
	require.LessOrEqual(t, res.F, lowestExact, "%s: a feasible point was lower", d.name)
	require.GreaterOrEqual(t, res.Violation, d.violation(all), d.name)
	if res.Infeasible {
		require.False(t, res.Status.Converged(), d.name)
		require.InEpsilon(t, leastViolation, res.Violation, 1e-6, d.name)
	}
	require.True(t, res.Infeasible || res.Status != solver.Infeasible, d.name)
	return res
}

func (d design) requireSolved(t *testing.T) solver.Result {
	t.Helper()
	res := d.solve(t)
	require.Equal(t, solver.Converged, res.Status, "%s: %v", d.name, res)
	require.InDelta(t, d.least, res.F, 1e-8*(1+math.Abs(d.least)), "%s: %v", d.name, res)
	require.LessOrEqual(t, d.violation(d.f(res.X)), 1e-8, d.name)
	return res
}

// scalar makes the f of a design without constraint values.
func scalar(f objective) func(vec) vec { return func(x vec) vec { return vec{f(x)} } }

func squares(x vec) (sum float64) {
	for _, v := range x {
		sum += v * v
	}
	return sum
}

// disc minimises x + y in the unit disc, from outside it.
var disc = design{
	name: "disc", f: func(x vec) vec { return vec{x[0] + x[1], squares(x) - 1} },
	x0: vec{2, 0.5}, opt: options{Constraints: ranges{atMostZero}}, least: -math.Sqrt2,
}

// hs71 is Hock and Schittkowski's problem 71, with a linear row that it does not meet at the start.
var hs71 = design{
	name: "hs71", f: func(x vec) vec { return vec{x[0]*x[3]*(x[0]+x[1]+x[2]) + x[2], x[0] * x[1] * x[2] * x[3], squares(x)} },
	x0: vec{1, 5, 5, 1}, least: 17.0140172891,
	opt: options{
		Lower: repeat(4, 1), Upper: repeat(4, 5), Linear: rows{row(-inf, 11.5, 1, 1, 1, 1)},
		Constraints: ranges{{Lower: 25, Upper: inf}, {Lower: 40, Upper: 40}},
	},
}

// weights fits shares that sum to 1. The last is zero at the solution.
var weights = design{
	name: "weights", f: scalar(func(x vec) float64 { return sq(x[0]-0.6) + sq(x[1]-0.5) + sq(x[2]-0.2) + sq(x[3]+0.3) }),
	x0: vec{1, 1, 1, 1}, opt: options{Lower: repeat(4, 0), Linear: rows{row(1, 1, 1, 1, 1, 1)}}, least: 0.12,
}
