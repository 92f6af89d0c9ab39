package solver_test

import (
	"math"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// inUnits returns f of x/units.
func inUnits(f objective, units ...float64) objective {
	return func(x vec) float64 {
		y := make(vec, len(x))
		for i := range y {
			y[i] = x[i] / units[i]
		}
		return f(y)
	}
}

func TestVariablesInRawUnits(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		for _, u := range [][2]float64{{5e-9, 1}, {1e-9, 1e6}, {1e200, 1e-200}} {
			requireSolved(t, v.solve(t, inUnits(rosenbrock, u[0], u[1]), vec{-1.2 * u[0], u[1]}, options{}), 1e-11)
		}
		// A zero says nothing about its variable's scale.
		for _, u := range [][2]float64{{5e-9, 1}, {5e6, 1}, {1, 1e9}} {
			requireSolved(t, v.solve(t, inUnits(rosenbrock, u[0], u[1]), vec{0, u[1]}, options{}), 1e-11)
		}
	})
}

func TestTinyComponentsThatStandForZero(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		for _, tiny := range (vec{1e-4, 1e-8, 1e-14, 1e-200, 5e-324}) {
			requireSolved(t, v.solve(t, bowl(3, 4, 1), vec{tiny, 1, -tiny}, options{}), 1e-12)
			requireSolved(t, v.solve(t, bowl(3, 4), vec{tiny, tiny}, options{}), 1e-12)
			// The step that a zero would get is too wide here, and fails on one side.
			requireSolved(t, v.solve(t, bowl(-0.2), vec{tiny}, options{}), 1e-12)
			requireSolved(t, v.solve(t, failing(bowl(-3, 4), nan, func(x vec) bool { return x[0] > 2*tiny }), vec{tiny, 1}, options{}), 1e-12)
			// f is as tiny as x0, so the probes look right.
			res := v.solve(t, func(x vec) float64 { return x[0]*(x[0]-6) + x[1]*(x[1]-8) }, vec{tiny, tiny}, options{MaxEvals: 1e5})
			requireSolved(t, res, -25+1e-11)
		}
	})
}

func TestScaleOverridesTheGuess(t *testing.T) {
	var points []vec
	res := solve(t, trace(inUnits(bowl(1, 2), 1e-6, 1e3), &points), vec{0, 0}, options{Scale: vec{1e-6, 1e3}})
	requireSolved(t, res, 1e-14)
	require.InEpsilon(t, 1e-7, points[1][0], 1e-12)
	require.InEpsilon(t, 100, points[2][1], 1e-12)
	require.Equal(t, vec{1e-6, 1e3}, res.Scale)
}

func TestTheUnitOfFDoesNotMatter(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		plain := v.solve(t, rosenbrock, vec{-1.2, 1}, options{})
		for _, c := range (vec{1e-150, 1e-8, 1e150, 0x1p-400}) {
			res := v.solve(t, func(x vec) float64 { return c * rosenbrock(x) }, vec{-1.2, 1}, options{})
			requireSolved(t, res, 1e-12*c)
			require.Less(t, res.Evals, 2*plain.Evals)
			if c == 0x1p-400 && v != paper {
				require.Equal(t, plain.X, res.X, "a power of two changes no bit")
			}
		}
		require.Less(t, v.solve(t, func(x vec) float64 { return 1e9 + rosenbrock(x) }, vec{-1.2, 1}, options{}).F, 1e9+1e-4)
	})
}

func TestFarFromTheOrigin(t *testing.T) {
	bump := func(x vec) float64 { return 1 - math.Exp(-bowl(1, -0.5)(x)) }
	cone := func(x vec) float64 { return math.Sqrt(1+bowl(3, 4)(x)) - 1 }
	each(t, everyVariant, func(t *testing.T, v variant) {
		for _, radius := range (vec{0, 1}) {
			opt := options{Radius: radius}
			res := v.solve(t, moved(rosenbrock, 1e9), vec{1e9 - 1.2, 1e9 + 1}, opt)
			require.Less(t, res.F, 1e-7)
			require.True(t, res.Status.Converged() || v == compact && res.Status == solver.RoundingLimit, "%v", res)
			requireSolved(t, v.solve(t, moved(bump, 1e9), vec{1e9, 1e9}, opt), 1e-9)
			requireSolved(t, v.solve(t, bowl(3, 4), vec{1e9, -1e9}, opt), 1e-10)
			requireSolved(t, v.solve(t, bowl(1e9, 4), vec{1, 1}, opt), 1e-9)
		}
		overflows := func(x vec) float64 { return math.Cosh(x[0]-3) - 1 }
		requireSolved(t, v.solve(t, moved(overflows, 1e9), vec{1e9}, options{}), 1e-9)
		requireSolved(t, v.solve(t, cone, vec{1e9, -1e9}, options{}), 1e-10)
	})
}

// An amplitude that has to fall by ten orders leaves the scale of its start behind.
func TestAVariableThatOutgrowsItsScale(t *testing.T) {
	f := func(x vec) float64 { return sq(math.Log(x[0]/1e-10)) + sq(x[1]-3) }
	res := solve(t, f, vec{2, 1}, options{MaxEvals: 20000})
	require.True(t, res.F < 1e-8 || !res.Status.Converged(), "%v", res)
}
