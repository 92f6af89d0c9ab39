package solver_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestABadRelativeToleranceIsRefusedByName(t *testing.T) {
	for _, share := range []float64{-1e-9, 1, 2, inf, nan} {
		_, err := solver.New(vec{1, 2}, options{RelativeTolerance: share})
		require.ErrorContains(t, err, fmt.Sprintf("RelativeTolerance is %v, must be at least 0 and below 1", share))
	}
	newSolver(t, vec{1, 2}, options{RelativeTolerance: 0.999})
}

// quarticAbove has a minimum of high order, so each further digit costs evaluations.
func quarticAbove(least float64) objective {
	return func(x vec) float64 { return least + sq(sq(x[0]-1)) + sq(sq(x[0]+x[1])) + sq(sq(x[2]-x[1]-3)) }
}

func TestTheLargerToleranceHolds(t *testing.T) {
	each(t, bothMethods, func(t *testing.T, v variant) {
		for _, least := range []float64{100, -100} {
			run := func(absolute, relative float64) solver.Result {
				return v.solve(t, quarticAbove(least), vec{3, 2, 1}, options{Tolerance: absolute, RelativeTolerance: relative})
			}
			exact, absolute, relative := run(0, 0), run(1e-3, 0), run(0, 1e-5)
			for _, res := range []solver.Result{absolute, relative} {
				requireSolved(t, res, least+1e-2)
				assert.Less(t, res.Evals, exact.Evals)
			}
			assert.Equal(t, absolute, run(1e-3, 1e-9))
			assert.Equal(t, relative, run(1e-7, 1e-5))
		}
	})
}

func TestARelativeToleranceAllowsNothingAtZero(t *testing.T) {
	each(t, bothMethods, func(t *testing.T, v variant) {
		requireSolved(t, v.solve(t, rosenbrock, vec{-1.2, 1}, options{RelativeTolerance: 1e-4}), 1e-14)
	})
}

func TestARelativeToleranceSurvivesACheckpoint(t *testing.T) {
	f, x0 := quarticAbove(100), vec{3, 2, 1}
	each(t, bothMethods, func(t *testing.T, v variant) {
		s := newSolver(t, x0, v.apply(options{RelativeTolerance: 1e-5}, 3))
		want := finish(t, s, f)
		require.NotEqual(t, v.solve(t, f, x0, options{}).Evals, want.Evals)
		require.NoError(t, s.Reset(x0))
		for s.Result().Status == solver.Running {
			s = restore(t, marshal(t, s))
			advance(t, s, f, 1)
		}
		require.Equal(t, want, s.Result())
	})
}

func TestAToleranceMakesRunsCheaper(t *testing.T) {
	// Each kind has a least value of about 1.
	smooth := func(d draw, n int) objective {
		center, rates := d.normal(n), d.uniform(n, 0.3, 1.5)
		return func(x vec) float64 {
			f := 1.0
			for i, rate := range rates {
				f += math.Cosh(rate*(x[i]-center[i])) - 1 + sq(x[i]-center[i]-x[(i+1)%n]+center[(i+1)%n])
			}
			return f
		}
	}
	kinds := map[string]func(*testing.T, variant, draw, options) solver.Result{
		"plain": func(t *testing.T, v variant, d draw, opt options) solver.Result {
			n := 2 + d.IntN(6)
			return v.solve(t, smooth(d, n), d.normal(n), opt)
		},
		"box": func(t *testing.T, v variant, d draw, opt options) solver.Result {
			n := 2 + d.IntN(6)
			opt.Lower = repeat(n, -0.3)
			return v.solve(t, smooth(d, n), repeat(n, 1), opt)
		},
		"fit": func(t *testing.T, v variant, d draw, opt options) solver.Result {
			return v.fit(t, curveOf(decayAt, vec{3 + 4*d.Float64(), 0.5 + d.Float64(), 1}, 8, 33, 0.25), repeat(3, 1), opt)
		},
		"constrained": func(t *testing.T, v variant, d draw, opt options) solver.Result {
			p, _ := plantedOptimum(d)
			p.opt.Tolerance, p.opt.RelativeTolerance = opt.Tolerance, opt.RelativeTolerance
			return p.under(v).solve(t)
		},
	}
	const runs = 12
	for name, run := range kinds {
		t.Run(name, func(t *testing.T) {
			each(t, bothMethods, func(t *testing.T, v variant) {
				var exact [runs]solver.Result
				for seed := range exact {
					exact[seed] = run(t, v, drawFrom(seed), options{})
				}
				for _, opt := range []options{{Tolerance: 1e-8}, {Tolerance: 1e-4}, {RelativeTolerance: 1e-8}, {RelativeTolerance: 1e-4}} {
					with, without := 0, 0
					for seed, want := range exact {
						res := run(t, v, drawFrom(seed), opt)
						requireSolved(t, res, want.F+max(opt.Tolerance, opt.RelativeTolerance*want.F))
						with, without = with+res.Evals, without+want.Evals
					}
					assert.LessOrEqual(t, with, without, "Tolerance %v, RelativeTolerance %v", opt.Tolerance, opt.RelativeTolerance)
				}
			})
		})
	}
}
