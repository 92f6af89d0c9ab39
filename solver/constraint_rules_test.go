package solver_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

func TestTheDefaultToleranceFollowsAConstraintsUnit(t *testing.T) {
	each(t, withConstraints, func(t *testing.T, v variant) {
		faint := on("faint", vec{2, 1}, 0, func(x vec) vec { return vec{x[0], 1e-12 * (squares(x) + 1)} }, atMostZero)
		require.Equal(t, solver.Infeasible, faint.under(v).solve(t).Status)

		// No sum of these terms comes within 1e-8 of the range.
		huge := on("huge", vec{2, 1}, 0, func(x vec) vec { return vec{x[0] + x[1], 1e12*squares(x) - 1e12 + 3e-5} }, isZero)
		res := huge.under(v).solve(t)
		require.Equal(t, solver.Converged, res.Status)
		require.InDelta(t, -math.Sqrt2, res.F, 1e-9)
	})
}

func TestAnAnswerDoesNotLeanOnTheConstraintTolerance(t *testing.T) {
	each(t, withConstraints, func(t *testing.T, v variant) {
		d := disc.under(v)
		d.opt.ConstraintTolerance = 0.01
		d.requireSolved(t)
	})
}

func TestRowsThatDisagreeByRoundingDoNotConflict(t *testing.T) {
	d := design{f: scalar(squares), x0: vec{1, 2}, least: 0.5}
	d.opt.Linear = rows{row(1, 1, 1, 1), row(3+1e-13, 3+1e-13, 3, 3)}
	d.requireSolved(t)
}

func TestAFeasiblePointIsSoughtOffAPlateauOfTheViolation(t *testing.T) {
	each(t, withConstraints, func(t *testing.T, v variant) {
		on("product", vec{0, 0, 0}, 3, func(x vec) vec { return vec{squares(x), x[0]*x[1]*x[2] - 1} }, isZero).under(v).requireSolved(t)
		on("dead zone", vec{0, 0, 0}, 1, func(x vec) vec { return vec{squares(x), max(0.04, squares(x)) - 1} }, isZero).under(v).requireSolved(t)
	})
}

func TestAConstrainedRunFindsTheWayBackFromAPlateau(t *testing.T) {
	decay := design{x0: vec{2, 200, 1}, opt: options{Linear: rows{row(-inf, 10, 1, 0, 1)}}}
	decay.f = scalar(func(x vec) (sum float64) {
		for t := range 8 {
			sum += sq(x[0]*math.Exp(-x[1]*float64(t)) + x[2] - 3*math.Exp(-0.5*float64(t)) - 1)
		}
		return sum
	})
	stairs := design{f: scalar(func(x vec) float64 { return 1 + sq(math.Round(30*x[0])) + sq(math.Round(30*x[1])) }), x0: vec{0, 0}}
	stairs.opt.Linear = rows{row(-inf, 10, 1, 1)}
	each(t, withConstraints, func(t *testing.T, v variant) {
		decay.under(v).requireSolved(t)
		require.Equal(t, solver.Flat, stairs.under(v).solve(t).Status)
	})
}

// Away from the constraint, the objective falls faster than any penalty rises.
func TestAMeritWithoutAFloorDoesNotDrawAConstrainedRunAway(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 14))
	each(t, withConstraints, func(t *testing.T, v variant) {
		for range 40 {
			d := on("", vec{rng.Float64(), rng.Float64(), rng.Float64()}, -math.E, func(x vec) vec {
				return vec{-math.Exp(x[0] * x[1] * x[2]), squares(x) - 3}
			}, atMostZero).under(v)
			d.opt.Radius = 2
			d.requireSolved(t)
		}
	})
}

// From the apex of a narrow cone no axis has room, and the slopes must still be right.
func TestProbesInANarrowRegionFindTheSlopes(t *testing.T) {
	d := design{f: scalar(func(x vec) float64 { return sq(x[0]-1) + sq(x[1]-1.02) + sq(x[2]-0.99) }), x0: vec{0, 0, 0}}
	d.opt.Linear = rows{row(0, inf, 1, -0.9, 0), row(0, inf, 0, 1, -0.9), row(0, inf, -0.9, 0, 1)}
	target := 1e-9
	d.opt.Target, d.opt.Method = &target, solver.Quick
	require.LessOrEqual(t, d.solve(t).Evals, 8)
}

func TestAProjectionLeavesATinyVariableThatNoRowInvolves(t *testing.T) {
	s, err := solver.New(vec{1e-30, 5, 5}, options{Linear: rows{row(1, 1, 0, 1, 1)}, Scale: vec{1, 1, 1}})
	require.NoError(t, err)
	x, _ := s.Ask()
	require.Equal(t, 1e-30, x[0])
}

// Among many axes, only one pair leads down.
func TestASaddleOnBoundsIsLeftBesideAnEquality(t *testing.T) {
	const n = 22
	in := input{x0: make(vec, n), opt: options{Lower: make(vec, n)}}
	in.f = func(x vec) float64 { return 1 + squares(x) + sq(squares(x)) - 3*x[n-2]*x[n-1] }
	each(t, withConstraints, func(t *testing.T, v variant) {
		require.InDelta(t, 1-1.0/16, in.solveWithRow(t, v, true).F, 1e-9)
	})
}

// One line of probes can run along the kink.
func TestAKinkBesideAnEqualityIsNotConvergence(t *testing.T) {
	each(t, withConstraints, func(t *testing.T, v variant) {
		for seed := range uint64(orIfShort(400, 20)) {
			in := kink(draw{rand.New(rand.NewPCG(seed, 12))})
			res := in.solveWithRow(t, v, true)
			require.True(t, res.F < 1+1e-6 || !res.Status.Converged(), "seed %d: %v", seed, res)
		}
	})
}
