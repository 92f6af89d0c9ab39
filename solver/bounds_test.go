package solver_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

func TestMinimiserOnABoundIsExact(t *testing.T) {
	const huge = math.MaxFloat64
	slope := func(x vec) float64 { return x[0] - 3*x[1] + x[2]/7 }
	for name, c := range map[string]struct {
		f                      objective
		x0, lower, upper, want vec
		radius                 float64
	}{
		"vertex":         {f: slope, x0: vec{0.3, 0.3, 0.3}, lower: vec{1e-5, -1, 0.1}, upper: vec{1, 0.7, 2}, want: vec{1e-5, 0.7, 0.1}},
		"far corner":     {f: slope, x0: vec{1, -1, 2}, lower: vec{0.1, -1, 0.1}, upper: vec{1, 0.7, 2}, want: vec{0.1, 0.7, 0.1}},
		"wide radius":    {f: slope, x0: vec{0, 0, 0}, lower: vec{-0.01, -1, -3}, upper: vec{1, 0.03, 2}, want: vec{-0.01, 0.03, -3}, radius: 50},
		"one-sided":      {f: bowl(-1, -2), x0: vec{4, 4}, lower: vec{0.3, 0.1}, want: vec{0.3, 0.1}},
		"largest floats": {f: bowl(5, -2), x0: vec{0, 4}, lower: vec{-huge, 0.1}, upper: vec{0.3, huge}, want: vec{0.3, 0.1}},
		"zero gradient":  {f: bowl(0.1, 0.7), x0: vec{3, -4}, lower: vec{0.1, -inf}, upper: vec{inf, 0.7}, want: vec{0.1, 0.7}},
		"concave":        {f: func(x vec) float64 { return -bowl(0, 0)(x) }, x0: vec{0.2, 0.3}, lower: vec{-0.1, -0.1}, upper: vec{1.1, 1.3}, want: vec{1.1, 1.3}},
		"fixed":          {f: bowl(9, 9, 9), x0: vec{1, 2, 3}, lower: vec{0, 2, 0}, upper: vec{4.1, 2, 5.3}, want: vec{4.1, 2, 5.3}},
		"all fixed":      {f: bowl(9, 9), x0: vec{1, 2}, lower: vec{1, 2}, upper: vec{1, 2}, want: vec{1, 2}},
	} {
		t.Run(name, func(t *testing.T) {
			each(t, withBounds, func(t *testing.T, v variant) {
				res := v.solve(t, c.f, c.x0, options{Lower: c.lower, Upper: c.upper, Radius: c.radius})
				require.Equal(t, c.want, res.X)
				require.Equal(t, solver.Converged, res.Status)
				require.False(t, res.Projected)
			})
		})
	}
}

func TestSliversDoNotHoldBackOtherVariables(t *testing.T) {
	each(t, withBounds, func(t *testing.T, v variant) {
		for _, sliver := range [][2]float64{{0, 5e-324}, {-1e-300, 1e-300}, {1, math.Nextafter(1, 2)}, {1, 1 + 1e-13}} {
			for _, radius := range (vec{0, 1}) {
				opt := options{Lower: vec{-4, sliver[0], -9}, Upper: vec{4, sliver[1], 9}, Radius: radius}
				res := v.solve(t, bowl(1, sliver[0], 2), vec{0, sliver[0], 0}, opt)
				requireSolved(t, res, 1e-12)
			}
		}
		// Here the sliver is the variable's whole range of interest.
		f := func(x vec) float64 { return rosenbrock(vec{x[0], (x[1] - 1) * 1e9}) }
		for _, start := range (vec{0, -0.5, 0.1, 0.3, 0.5, 2}) {
			require.Less(t, v.solve(t, f, vec{start, 1}, options{Lower: vec{-4, 1}, Upper: vec{4, 1 + 2e-9}}).F, 1e-8)
		}
	})
}

func TestStartIsEvaluatedAsGivenOrProjected(t *testing.T) {
	opt := options{Lower: vec{0.1, 0.1}, Upper: vec{0.7, 0.7}}
	for _, c := range [][2]vec{{{0.1 + 1e-16, 1.0 / 3}, {0.1 + 1e-16, 1.0 / 3}}, {{-5, 0.3}, {0.1, 0.3}}, {{1e300, -1e300}, {0.7, 0.1}}} {
		var points []vec
		res := solve(t, trace(bowl(0.4, 0.5), &points), c[0], opt)
		require.Equal(t, c[1], points[0])
		require.Equal(t, c[0][0] != c[1][0], res.Projected)
		requireSolved(t, res, 1e-14)
	}
}

func TestPaperTakesBoundsThatAreAllOpen(t *testing.T) {
	opt := options{Lower: vec{-inf, -math.MaxFloat64}, Upper: vec{math.MaxFloat64, inf}}
	requireSolved(t, paper.solve(t, rosenbrock, vec{-1.2, 1}, opt), 1e-12)
}

// Steps that keep to a face say nothing about the slope across it.
func TestConvergenceInABoxMeetsTheOptimalityConditions(t *testing.T) {
	each(t, withBounds, func(t *testing.T, v variant) {
		// The first four meet a step that rounding makes longer than the radius, a
		// pivot that is mere rounding, or a geometry step of no length.
		seeds := []uint64{2347, 2411, 3772, 180}
		for seed := range uint64(150) {
			seeds = append(seeds, seed)
		}
		stalls := 0
		for _, seed := range seeds {
			rng := rand.New(rand.NewPCG(seed, 1))
			n := 2 + rng.IntN(5)
			f, x0, opt := rotated(n, 30, seed), make(vec, n), options{Lower: make(vec, n), Upper: make(vec, n)}
			for i := range x0 {
				opt.Lower[i] = 0.3*rng.NormFloat64() - 0.1
				opt.Upper[i] = opt.Lower[i] + 0.1 + rng.Float64()
				x0[i] = [...]float64{opt.Lower[i], opt.Upper[i], (opt.Lower[i] + opt.Upper[i]) / 2}[rng.IntN(3)]
			}
			res := v.solve(t, f, x0, opt)
			if res.Status != solver.Converged {
				stalls++
				require.Equal(t, solver.Noisy, res.Status, "seed %d", seed)
			}
			for i, x := range res.X {
				for _, step := range (vec{-1e-5, 1e-5}) {
					res.X[i] = min(max(x+step, opt.Lower[i]), opt.Upper[i])
					require.GreaterOrEqual(t, f(res.X), res.F-1e-12, "seed %d, variable %d", seed, i)
				}
				res.X[i] = x
			}
		}
		require.LessOrEqual(t, stalls, 1, "rounding passes for noise in about one run of 4000")
	})
}

// Bounds that touch the minimiser, or nearly, hold the valley's floor back without pressing on it.
// The check's step has to slide along them.
func TestBoundsWithoutForceDoNotHideAValley(t *testing.T) {
	short := 0
	for seed := range uint64(orIfShort(3000, 100)) {
		d, q := draw{rand.New(rand.NewPCG(seed, 5))}, rotated(6, 1e7, seed)
		opt := options{Method: solver.Quick}
		for range 6 {
			opt.Lower, opt.Upper = append(opt.Lower, 1-d.decades(-3, 1)*float64(d.IntN(2))), append(opt.Upper, 1+d.decades(-3, 0))
		}
		if res := solve(t, moved(func(x vec) float64 { return 1e8 + q(x) }, 1), d.normal(6), opt); res.Status.Converged() && res.F > 1e8+1e-4 {
			short++
		}
	}
	require.LessOrEqual(t, short, 12, "about 5 are expected; trusting an unresolved curvature leaves 31, and a clipped step 6%")
}
