package solver_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

func on(name string, x0 vec, least float64, f func(x vec) vec, constraints ...solver.Range) design {
	return design{name: name, f: f, x0: x0, opt: options{Constraints: constraints}, least: least}
}

func TestNonlinearConstraintsOfEveryKind(t *testing.T) {
	ring := func(x vec) vec { return vec{sq(x[0]-0.1) + sq(x[1]), squares(x)} }
	designs := []design{
		disc, hs71,
		on("a feasible start", vec{0.1, 0.2}, -math.Sqrt2, disc.f, atMostZero),
		on("an equality", vec{0.1, 0.2}, -math.Sqrt2, disc.f, isZero),
		on("a start where the constraint has no slope", vec{0, 0}, -math.Sqrt2, disc.f, isZero),
		on("a start at the highest point", vec{math.Sqrt2 / 2, math.Sqrt2 / 2}, -math.Sqrt2, disc.f, isZero),
		on("a far start", vec{300, -1000}, -math.Sqrt2, disc.f, atMostZero),
		on("the lower of two ends", vec{3, 3}, 0.81, ring, solver.Range{Lower: 1, Upper: 4}),
		on("inactive", vec{3, 3}, 0, ring, solver.Range{Lower: -inf, Upper: 4}),
		on("open", vec{3, 3}, 0, ring, solver.Range{Lower: -inf, Upper: inf}),
		on("one variable", vec{0}, 1, func(x vec) vec { return vec{sq(x[0]), math.Exp(x[0]-1) - 1} }, atLeastZero),
		on("a product from zeros", vec{0, 0}, 2, func(x vec) vec { return vec{squares(x), x[0]*x[1] + 1} }, isZero),
		on("a saddle of the objective", vec{0, 0}, -0.5, func(x vec) vec { return vec{x[0] * x[1], squares(x) - 1} }, atMostZero),
		on("three factors from zeros", vec{0, 0, 0}, -1, func(x vec) vec { return vec{x[0] * x[1] * x[2], squares(x) - 3} }, atMostZero),
		on("no objective", vec{3, 1, 2}, 0, func(x vec) vec { return vec{0, squares(x) - 3, x[0]*x[1] - 1} }, isZero, isZero),
		on("a constant constraint", vec{2, 0.5}, -math.Sqrt2, func(x vec) vec { return append(disc.f(x), 0) }, atMostZero, isZero),
		on("an equality twice", vec{2, 0.5}, -math.Sqrt2, func(x vec) vec { return append(disc.f(x), 3*squares(x)-3) }, isZero, isZero),
		on("more active constraints than variables", vec{3, 2}, 2, func(x vec) vec {
			return vec{x[0] + x[1], x[0]*x[1] - 1, sq(x[0]) - 1, math.Exp(x[1]-1) - 1, squares(x) - 2}
		}, atLeastZero, atLeastZero, atLeastZero, atLeastZero),
		on("a steep start", vec{20, 1}, -1, func(x vec) vec { return vec{sq(x[1]) - x[0], math.Exp(x[0]) - math.E} }, atMostZero),
		on("a large constant", vec{2, 0.5}, 1e6-math.Sqrt2, func(x vec) vec { return vec{1e6 + x[0] + x[1], squares(x) - 1} }, atMostZero),
		on("a tiny start", vec{1e-9, 1e-12}, -math.Sqrt2, disc.f, atMostZero),
		on("unlike units", vec{2e-6, 5e5}, -math.Sqrt2, func(x vec) vec { return disc.f(vec{x[0] * 1e6, x[1] / 1e6}) }, atMostZero),
		on("an ignored variable", vec{2, 0.5, 1}, -math.Sqrt2, func(x vec) vec { return disc.f(x[:2]) }, atMostZero),
	}
	for _, d := range designs {
		t.Run(d.name, func(t *testing.T) {
			each(t, withBounds, func(t *testing.T, v variant) { d.under(v).requireSolved(t) })
		})
	}
}

func TestTheUnitsOfValuesDoNotMatter(t *testing.T) {
	each(t, withConstraints, func(t *testing.T, v variant) {
		for _, d := range []design{disc.under(v), hs71.under(v)} {
			plain := d.requireSolved(t)
			for k := range len(d.opt.Constraints) + 1 {
				for _, factor := range []float64{1e-9, 1e9} {
					scaled := d
					scaled.f = func(x vec) vec {
						all := d.f(x)
						all[k] *= factor
						return all
					}
					if scaled.opt.Constraints = append(ranges{}, d.opt.Constraints...); k > 0 {
						scaled.opt.Constraints[k-1].Lower *= factor
						scaled.opt.Constraints[k-1].Upper *= factor
					}
					res := scaled.solve(t)
					require.Equal(t, solver.Converged, res.Status, "%s, value %d times %g", d.name, k, factor)
					require.InDeltaSlice(t, plain.X, res.X, 1e-6)
					require.LessOrEqual(t, d.violation(d.f(res.X)), 1e-8)
					require.Less(t, res.Evals, 2*plain.Evals)
				}
			}
		}
	})
}

func TestMultipliersAreTheRatesAtWhichTheLeastValueFalls(t *testing.T) {
	d := on("", vec{1, 1, 1}, 0, func(x vec) vec {
		return vec{x[0] + x[1] + sq(x[2]-3), squares(x[:2]), -x[0] * x[1], 10 * x[0]}
	}, solver.Range{Lower: -inf, Upper: 2}, solver.Range{Lower: -9, Upper: 9}, solver.Range{Lower: -6, Upper: inf})
	d.opt.Linear = rows{row(-inf, 20, 1, 1, 1), row(-8, inf, 0, 0, -4)}
	y := math.Sqrt(2 - 0.36)
	each(t, withConstraints, func(t *testing.T, v variant) {
		res := d.under(v).solve(t)
		require.InDeltaSlice(t, vec{-0.6, -y, 2}, res.X, 1e-8)
		require.InDeltaSlice(t, vec{1 / (2 * y), 0, -(1 - 0.6/y) / 10}, res.Multipliers, 1e-6)
		require.InDeltaSlice(t, vec{0, -0.5}, res.LinearMultipliers, 1e-6)
		requireSurvivesEncoding(t, res)

		clone := res.Clone()
		require.Equal(t, res, clone)
		clear(res.Constraints)
		clear(res.Multipliers)
		clear(res.LinearMultipliers)
		require.NotZero(t, clone.Constraints[0]*clone.Multipliers[0]*clone.LinearMultipliers[1])
	})
}

func TestAnInfeasibleProblemEndsAtItsLeastViolation(t *testing.T) {
	bounded := on("out of bounds", vec{0.5, 0.5}, 7, func(x vec) vec { return vec{x[0], squares(x) - 9} }, atLeastZero)
	bounded.opt.Lower, bounded.opt.Upper = vec{0, 0}, vec{1, 1}
	pinned := on("no variable left", vec{0, 0}, 1, disc.f, atMostZero)
	pinned.opt.Linear = rows{row(2, 2, 1, 1), row(0, 0, 1, -1)}
	designs := []design{
		bounded, pinned,
		on("a positive square", vec{2, 1}, 1, func(x vec) vec { return vec{x[0], squares(x) + 1} }, atMostZero),
		on("a constant", vec{2, 1}, 1, func(x vec) vec { return vec{squares(x), 1} }, isZero),
		on("two discs", vec{1, 3}, 3, func(x vec) vec { return vec{x[1], sq(x[0]-2) + sq(x[1]) - 1, sq(x[0]+2) + sq(x[1]) - 1} }, atMostZero, atMostZero),
		on("parallel planes", vec{1, 3}, 0.5, func(x vec) vec { return vec{squares(x), x[0] + x[1], x[0] + x[1] - 1} }, isZero, isZero),
	}
	each(t, withConstraints, func(t *testing.T, v variant) {
		for _, d := range designs {
			res := d.under(v).solve(t)
			require.Equal(t, solver.Infeasible, res.Status, "%s: %v", d.name, res)
			require.InEpsilon(t, d.least, res.Violation, 0.01, d.name)
			require.Nil(t, res.Multipliers)
			require.Less(t, res.Evals, 750, d.name)
			require.Contains(t, res.String(), "violates the constraints by")
		}
	})
	require.Equal(t, solver.NoFiniteValue+1, solver.Infeasible)
}

// These have no multipliers at the solution, or no slopes. A run may stall, but must say so.
func TestDegenerateConstraintsEndWithATrueStatus(t *testing.T) {
	through := func(wrap func(float64) float64) func(vec) vec {
		return func(x vec) vec { return vec{x[0] + x[1], wrap(squares(x) - 1)} }
	}
	rng := rand.New(rand.NewPCG(1, 14))
	for range orIfShort(8, 2) {
		x0 := vec{2 * rng.NormFloat64(), 2 * rng.NormFloat64()}
		for _, d := range []design{
			on("a squared equality", x0, -math.Sqrt2, through(sq), isZero),
			on("a clipped inequality", x0, -math.Sqrt2, through(func(c float64) float64 { return max(0, c) }), atMostZero),
			on("a magnitude", x0, -math.Sqrt2, through(math.Abs), atMostZero),
			on("a cube", x0, -math.Sqrt2, through(func(c float64) float64 { return c * c * c }), atMostZero),
			on("a single point", x0, 0, func(x vec) vec { return vec{x[0] + x[1], squares(x)} }, atMostZero),
			on("a cusp", x0, -1, func(x vec) vec { return vec{-x[0], math.Pow(1-x[0], 3) - x[1], x[1]} }, atLeastZero, atLeastZero),
			on("a kink", x0, -1, func(x vec) vec { return vec{math.Abs(x[0])*2 + x[1], squares(x) - 1} }, atMostZero),
		} {
			for _, v := range withConstraints {
				res := d.under(v).solve(t)
				if res.Status.Converged() {
					require.InDelta(t, d.least, res.F, 5e-3, "%s, %s, from %v: %v", d.name, v.name, x0, res)
				}
			}
		}
	}
}

func TestNoiseIsNotCalledConvergence(t *testing.T) {
	each(t, withConstraints, func(t *testing.T, v variant) {
		for seed := range uint64(8) {
			noise := func(x vec) float64 {
				return 1e-5 * rand.New(rand.NewPCG(math.Float64bits(x[0])+seed, math.Float64bits(x[1]))).NormFloat64()
			}
			d := disc.under(v)
			d.f = func(x vec) vec { return vec{x[0] + x[1] + noise(x), squares(x) - 1} }
			res := d.solve(t)
			require.Equal(t, solver.Noisy, res.Status)
			require.InDelta(t, d.least, res.F, 1e-3)

			d.f = func(x vec) vec { return vec{x[0] + x[1], squares(x) - 1 + noise(x)} }
			d.opt.Constraints, d.opt.ConstraintTolerance = ranges{isZero}, 1e-4
			res = d.solve(t)
			require.Equal(t, solver.Noisy, res.Status)
			require.InDelta(t, d.least, res.F, 1e-3)
		}
	})
}

func TestAFailedConstraintValueMarksAFailedPoint(t *testing.T) {
	each(t, withConstraints, func(t *testing.T, v variant) {
		for _, mark := range []float64{nan, inf, -inf, -1e300} {
			failingIf := func(bad func(vec) bool) design {
				d := disc.under(v)
				d.f = func(x vec) vec {
					if bad(x) {
						return vec{-100, mark}
					}
					return disc.f(x)
				}
				return d
			}
			failingIf(func(x vec) bool { return x[0] < -0.8 || x[0] > 1.99 }).requireSolved(t)
			res := failingIf(func(x vec) bool { return x[0] < -0.3 }).solve(t)
			require.Equal(t, solver.Blocked, res.Status, "%v", res)
			_, err := solver.Solve(context.Background(), failingIf(func(vec) bool { return true }).report, disc.x0, disc.opt)
			require.ErrorIs(t, err, solver.ErrNoFiniteValue)
		}
	})
}

func TestOnlyFeasiblePointsShowAnUnboundedObjective(t *testing.T) {
	each(t, withConstraints, func(t *testing.T, v variant) {
		open := on("", vec{1, 1}, 0, func(x vec) vec { return vec{-x[0], sq(x[1]) - 1} }, atMostZero).under(v)
		require.Equal(t, solver.Unbounded, open.solve(t).Status)
		ray := design{f: scalar(func(x vec) float64 { return -x[0] }), x0: vec{1, 1}, opt: options{Linear: rows{row(0, 0, 1, -1)}}}.under(v)
		require.Equal(t, solver.Unbounded, ray.solve(t).Status)

		pit := disc.under(v)
		pit.x0, pit.opt.Radius = vec{0, 0}, 4
		pit.f = func(x vec) vec {
			if squares(x) > 9 {
				return vec{-inf, 8}
			}
			return disc.f(x)
		}
		pit.requireSolved(t)
	})
}

func TestATargetCountsOnlyAtFeasiblePoints(t *testing.T) {
	each(t, withConstraints, func(t *testing.T, v variant) {
		d, target := disc.under(v), -1.4
		d.x0, d.opt.Target = vec{-5, -5}, &target
		res := d.solve(t)
		require.Equal(t, solver.TargetReached, res.Status)
		require.True(t, res.F <= target && res.Violation <= 1e-8, "%v", res)

		d.opt.MaxEvals = 3
		res = d.solve(t)
		require.True(t, res.Status == solver.BudgetSpent && res.Infeasible, "%v", res)
	})
}

func TestConstraintToleranceDecidesWhatIsFeasible(t *testing.T) {
	d := on("", vec{2, 1}, 0, func(x vec) vec { return vec{0, squares(x) + 1e-4} }, atMostZero)
	require.Equal(t, solver.Infeasible, d.solve(t).Status)
	d.opt.ConstraintTolerance = 1e-3
	res := d.solve(t)
	require.False(t, res.Infeasible)
	require.LessOrEqual(t, res.Violation, 1e-3)
}

func TestResidualsGoWithConstraints(t *testing.T) {
	each(t, withConstraints, func(t *testing.T, v variant) {
		res, err := solver.Solve(context.Background(), func(x vec, out *solver.Values) {
			out.F, out.Residuals[0], out.Residuals[1], out.Constraints[0] = 1, x[0]-3, x[1]-4, squares(x)-1
		}, vec{0, 0}, v.apply(options{Residuals: 2, Constraints: ranges{atMostZero}}, 2))
		require.NoError(t, err)
		require.Equal(t, solver.Converged, res.Status)
		require.InDelta(t, 17, res.F, 1e-8)
	})
}

func TestAConstrainedRunKeepsToAToleranceInF(t *testing.T) {
	curved := on("", vec{0.5, 0.5, 1}, 0, func(x vec) vec { return vec{rosenbrock(x[:2]) + sq(sq(x[2]-2)), squares(x) - 6} }, isZero)
	flat := design{f: scalar(func(x vec) float64 { return sq(sq(x[0]-1)) + sq(sq(x[1]-2)) }), x0: vec{5, -1, 0}}
	flat.opt.Linear = rows{row(3, 3, 1, 1, 1)}
	each(t, withConstraints, func(t *testing.T, v variant) {
		exact := flat.under(v).requireSolved(t)
		for _, tolerance := range []float64{1e-2, 1e-4, 1e-6} {
			var res solver.Result
			for _, d := range []design{curved.under(v), flat.under(v)} {
				d.opt.Tolerance = tolerance
				res = d.solve(t)
				require.True(t, res.Status == solver.Converged && res.F <= tolerance, "%g: %v", tolerance, res)
			}
			require.Less(t, res.Evals, exact.Evals*3/4, "both runs pay for a review")
		}
	})
}

// No parabola fits such a minimum, and f falls on until x runs out of digits.
func TestAMinimumOfHighOrderIsConvergence(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 14))
	for k := range 96 {
		power, offset, center := float64(4+k%2*2), float64(k/2%2), vec{1, 2, float64(k / 4 % 2)}
		d := design{x0: vec{3 * rng.NormFloat64(), 3 * rng.NormFloat64(), 3 * rng.NormFloat64()}, least: offset}
		d.f = scalar(func(x vec) float64 {
			return offset + math.Pow(x[0]-center[0], power) + math.Pow(x[1]-center[1], 4) + float64(k/8%2)*sq(x[2]-center[2])
		})
		d.opt.Linear = rows{row(3+center[2], 3+center[2], 1, 1, 1)}
		for _, v := range withConstraints {
			d.name = fmt.Sprint(v.name, " ", k)
			d.under(v).requireSolved(t)
		}
	}
}
