package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var bothMethods = []variant{practical, quick}

func drawFrom(seed int) draw { return draw{rand.New(rand.NewPCG(uint64(seed), 18))} }

// uniform returns n numbers that are uniform from low to high.
func (d draw) uniform(n int, low, high float64) vec {
	v := make(vec, n)
	for i := range v {
		v[i] = d.between(low, high)
	}
	return v
}

// The wrong way from this start is a valley along which the decay becomes a straight line. It falls for ever.
func TestAValleyWithoutAMinimumIsNotConvergence(t *testing.T) {
	each(t, bothMethods, func(t *testing.T, v variant) {
		for seed := range 12 {
			d := drawFrom(seed)
			truth := vec{float64(16*(seed%2) - 8), 1.5 + 3.5*d.Float64(), 200 + 600*d.Float64()}
			p := curveOf(decayAt, truth, 5, 41, 0.1)
			res := v.fit(t, p, repeat(3, 1), options{})
			assert.True(t, res.F <= p.sum(truth) || !res.Status.Converged(), "data from %v: %v", truth, res)
		}
	})
}

// The floor of the valley x = y is level to rounding, except for a well around the origin.
func TestAPlateauAlongADiagonalIsNotConvergence(t *testing.T) {
	each(t, bothMethods, func(t *testing.T, v variant) {
		for _, floor := range []float64{0, 1} {
			f := func(x vec) float64 { return floor + sq(x[0]-x[1]) - math.Exp(-10*sq(x[1])) }
			for _, x0 := range []vec{{3, 3}, {3, 2}, {-4, -2.5}} {
				res := v.solve(t, f, x0, options{})
				assert.True(t, res.F < floor-1+1e-10 || res.Status == solver.Flat, "floor %v, from %v: %v", floor, x0, res)
			}
		}
	})
}

// The last variable bounds two paraboloids from above. They cross at height 0, where their terms cancel.
func TestAMinimaxOfZeroIsConvergence(t *testing.T) {
	heights := func(x vec) vec {
		return vec{x[2], sq(x[0]) + sq(x[1]-1) - 1 - x[2], sq(x[0]) + sq(x[1]+1) - 1 - x[2]}
	}
	each(t, bothMethods, func(t *testing.T, v variant) {
		for _, x0 := range []vec{{1, 2, 9}, {-2, 0.5, 7}} {
			res := on("minimax", x0, 0, heights, atMostZero, atMostZero).under(v).requireSolved(t)
			assert.InDeltaSlice(t, vec{0.5, 0.5}, res.Multipliers, 1e-4)
			assert.LessOrEqual(t, res.Evals, 150)
		}
	})
}

// The free energy Σ pᵢ(eᵢ + log pᵢ) is least at pᵢ = exp(−eᵢ)/Z, where it is −log Z. Some shares are near 1e-10.
func TestTinySharesOfAMixtureAreConvergence(t *testing.T) {
	each(t, bothMethods, func(t *testing.T, v variant) {
		for seed := range orIfShort(60, 10) {
			n := 5 + 3*(seed%2)
			energies, z := drawFrom(seed).uniform(n, 0, 7), 0.0
			for i, angle := range energies {
				energies[i] = 12.5 * (1 + math.Sin(angle)) // often near either end
				z += math.Exp(-energies[i])
			}
			free := func(p vec) (sum float64) {
				for i, e := range energies {
					if p[i] > 0 {
						sum += p[i] * (e + math.Log(p[i]))
					}
				}
				return sum
			}
			opt := options{Lower: repeat(n, 0), Upper: repeat(n, 1), Linear: rows{row(1, 1, repeat(n, 1)...)}}
			res := design{f: scalar(free), x0: repeat(n, 1/float64(n)), opt: opt}.under(v).solve(t)
			assert.Equal(t, solver.Converged, res.Status, "energies %v: %v", energies, res)
			assert.InDelta(t, -math.Log(z), res.F, 1e-6, "energies %v: %v", energies, res)
		}
	})
}

// At the start f is 0, as a sum of terms that cancel, and only a pair of variables together leads down.
func TestASaddleWhereTermsCancelIsLeft(t *testing.T) {
	each(t, bothMethods, func(t *testing.T, v variant) {
		for n := 4; n <= 9; n++ {
			for _, coupling := range []float64{1.2, 1.5, 2} {
				res := v.solve(t, func(x vec) float64 {
					f := 0.0
					for _, u := range x {
						f += (1 + sq(u)/2 + sq(sq(u))/4) - 1
					}
					return f + coupling*x[0]*x[n-2]
				}, make(vec, n), options{})
				requireSolved(t, res, -sq(coupling-1)/2+1e-10)
			}
		}
	})
}

func TestAMinimumOfZeroEndsPromptly(t *testing.T) {
	ended := []solver.Status{solver.Converged, solver.Flat}
	each(t, bothMethods, func(t *testing.T, v variant) {
		line := v.solve(t, func(x vec) float64 { return sq(x[0]) * (1 + sq(x[1])) }, vec{1, 1}, options{})
		assert.Contains(t, ended, line.Status)
		assert.Less(t, line.F, 1e-16)
		assert.LessOrEqual(t, line.Evals, 250)

		double := v.fit(t, squaresOf(2, func(x vec, i int) float64 { return vec{x[0] - sq(x[1]), sq(x[0])}[i] }), vec{1, 2}, options{})
		assert.Contains(t, ended, double.Status)
		assert.Less(t, double.F, 1e-16)
		assert.LessOrEqual(t, double.Evals, 250)
	})
}

// The amplitude is the product of the first parameter and the exponential of the last.
func TestARedundantParameterCostsLittle(t *testing.T) {
	plain := curveOf(decayAt, vec{3.6, 1.3, 1}, 5, 30, 0.05)
	redundant := regression{plain.m, func(x vec, v *solver.Values) { plain.f(vec{x[0] * math.Exp(x[3]), x[1], x[2]}, v) }}
	each(t, bothMethods, func(t *testing.T, v variant) {
		want, res := v.fit(t, plain, repeat(3, 1), options{}), v.fit(t, redundant, repeat(4, 1), options{})
		requireSolved(t, res, want.F*(1+1e-10))
		assert.LessOrEqual(t, res.Evals, 100)
		require.NotNil(t, res.StandardErrors)
		assert.InEpsilonSlice(t, want.StandardErrors[1:], res.StandardErrors[1:3], 1e-3)
		assert.True(t, math.IsNaN(res.StandardErrors[0]) && math.IsNaN(res.StandardErrors[3]), "%v", res)
	})
}

// In a balanced transportation problem, any one total follows from the others. A route costs the prices
// at its ends, and more unless the plan below uses it. By duality that plan is the cheapest.
func TestRedundantEqualitiesCostLittle(t *testing.T) {
	const sources, sinks = 3, 4
	plan := vec{18, 17, 0, 0, 0, 10, 12, 0, 0, 0, 19, 24}
	each(t, bothMethods, func(t *testing.T, v variant) {
		for seed := range 3 {
			d := drawFrom(seed)
			prices, costs := d.uniform(sources+sinks, 0.5, 2), d.uniform(len(plan), 0.5, 5)
			for k, amount := range plan {
				if amount > 0 {
					costs[k] = 0
				}
				costs[k] += prices[k/sinks] + prices[sources+k%sinks]
			}
			f := func(x vec) vec {
				totals := make(vec, sources+sinks)
				for k, amount := range x {
					totals[k/sinks] += amount
					totals[sources+k%sinks] += amount
				}
				return append(vec{la.Dot(costs, x)}, totals...)
			}
			p := design{name: fmt.Sprint("seed ", seed), f: f, x0: make(vec, len(plan)), least: f(plan)[0]}
			p.opt.Lower = make(vec, len(plan))
			for _, total := range f(plan)[1:] {
				p.opt.Constraints = append(p.opt.Constraints, solver.Range{Lower: total, Upper: total})
			}
			res := p.under(v).requireSolved(t)
			assert.InDeltaSlice(t, plan, res.X, 1e-6)
			assert.LessOrEqual(t, res.Evals, 200)
		}
	})
}

// A pendulum is swung through two radians with the least squared torque. Its motion is imposed by the
// trapezoidal rule, as two equalities for each interval. The least value is that which SLSQP finds.
func TestATrajectoryEndsPromptly(t *testing.T) {
	const intervals, dt, inner = 15, 2.5 / 15, 14
	swing := func(x vec) vec {
		torques := x[2*inner:]
		all := vec{dt * squares(torques)}
		var angle, speed float64
		for k := range intervals {
			nextAngle, nextSpeed := 2.0, 0.0
			if k < inner {
				nextAngle, nextSpeed = x[k], x[inner+k]
			}
			push := (torques[k]+torques[k+1])/2 - math.Sin(angle) - math.Sin(nextAngle)
			all = append(all, nextAngle-angle-dt*(speed+nextSpeed)/2, nextSpeed-speed-dt*push)
			angle, speed = nextAngle, nextSpeed
		}
		return all
	}
	p := on("pendulum", make(vec, 2*inner+intervals+1), 4.788553024, swing, make(ranges, 2*intervals)...)
	each(t, bothMethods, func(t *testing.T, v variant) {
		res := p.under(v).requireSolved(t)
		assert.LessOrEqual(t, res.Evals, 1350)
	})
}

// Ten joints and two coordinates leave a curved set of minimisers with eight dimensions.
func TestAnArmReachesItsGoal(t *testing.T) {
	each(t, bothMethods, func(t *testing.T, v variant) {
		for _, goal := range []vec{{4, 5}, {6, 3}, {-2, 6}, {3, 2}} {
			res := v.solve(t, func(joints vec) float64 {
				var heading, x, y float64
				for _, turn := range joints {
					heading += turn
					x, y = x+math.Cos(heading), y+math.Sin(heading)
				}
				return sq(x-goal[0]) + sq(y-goal[1])
			}, repeat(10, 0.1), options{})
			assert.Contains(t, []solver.Status{solver.Converged, solver.Flat}, res.Status)
			assert.Less(t, res.F, 1e-14)
			assert.LessOrEqual(t, res.Evals, 500)
		}
	})
}

// hiddenSaddle is even in its last variables, so a descent that starts with those at zero sees no slope
// in them. There f curves up along each of them, but down along the direction way, which has length 1.
type hiddenSaddle struct {
	x0, way vec
	// depth is that negative curvature, as a share of the others.
	depth float64
}

func newHiddenSaddle(d draw, n int, depth float64) hiddenSaddle {
	way := d.uniform(n/2, 0.5, 1)
	la.Scale(way, 1/la.Norm(way), way)
	return hiddenSaddle{append(d.uniform(n-n/2, 1, 2), make(vec, n/2)...), way, depth}
}

// withMixedSigns returns a saddle whose way down leaves the positive orthant on both sides.
func (s hiddenSaddle) withMixedSigns() hiddenSaddle {
	s.way = slices.Clone(s.way)
	for i := 0; i < len(s.way); i += 2 {
		s.way[i] = -s.way[i]
	}
	return s
}

func (s hiddenSaddle) split(x vec) (seen, hidden vec) {
	return x[:len(x)-len(s.way)], x[len(x)-len(s.way):]
}

// value is 1 at the saddle, and 1 − depth²/4 at the minimum.
func (s hiddenSaddle) value(x vec) float64 {
	seen, hidden := s.split(x)
	f := 1 + squares(hidden) - (1+s.depth)*sq(la.Dot(s.way, hidden)) + sq(squares(hidden))
	for i, u := range seen {
		f += float64(1+i) * (math.Cosh(u-0.5) - 1)
	}
	return f
}

// residuals have the sum of squares 1 at the saddle, and 1 − (depth/(1+depth))² at the minimum.
func (s hiddenSaddle) residuals() regression {
	return squaresOf(len(s.x0)+1, func(x vec, i int) float64 {
		seen, hidden := s.split(x)
		switch {
		case i < len(seen):
			return math.Sinh(x[i] - 0.5)
		case i < len(x):
			return x[i]
		}
		return 1 - (1+s.depth)*sq(la.Dot(s.way, hidden))/2
	})
}

func TestASaddleThatNoDescentCanSeeIsLeft(t *testing.T) {
	// Each kind returns the result of a run and the least value.
	kinds := map[string]func(*testing.T, variant, hiddenSaddle) (solver.Result, float64){
		"plain": func(t *testing.T, v variant, s hiddenSaddle) (solver.Result, float64) {
			return v.solve(t, s.withMixedSigns().value, s.x0, options{}), 1 - sq(s.depth)/4
		},
		"box": func(t *testing.T, v variant, s hiddenSaddle) (solver.Result, float64) {
			return v.solve(t, s.value, s.x0, options{Lower: make(vec, len(s.x0))}), 1 - sq(s.depth)/4
		},
		"fit": func(t *testing.T, v variant, s hiddenSaddle) (solver.Result, float64) {
			return v.fit(t, s.withMixedSigns().residuals(), s.x0, options{}), 1 - sq(s.depth/(1+s.depth))
		},
		"constrained": func(t *testing.T, v variant, s hiddenSaddle) (solver.Result, float64) {
			s = s.withMixedSigns()
			f := func(x vec) vec { return vec{s.value(x), math.Exp(x[0]-0.8) - 1} }
			return on("saddle", s.x0, 0, f, atLeastZero).under(v).solve(t), math.Cosh(0.3) - sq(s.depth)/4
		},
	}
	for name, run := range kinds {
		t.Run(name, func(t *testing.T) {
			each(t, bothMethods, func(t *testing.T, v variant) {
				for _, n := range []int{4, 8, 14, 22}[:orIfShort(4, 2)] {
					for k, depth := range []float64{0.5, 0.1, 0.01} {
						res, least := run(t, v, newHiddenSaddle(drawFrom(n+k), n, depth))
						assert.Equal(t, solver.Converged, res.Status, "n = %d, depth %v", n, depth)
						assert.InDelta(t, least, res.F, 1e-8, "n = %d, depth %v: %v", n, depth, res)
					}
				}
			})
		})
	}
}

// withinTheRim returns two problems in three variables. One keeps the first two in the unit disc, and
// the other below a tangent of that.
func withinTheRim(f objective) []design {
	x0 := vec{0.1, 0.2, 1}
	return []design{
		on("disc", x0, 1, func(x vec) vec { return vec{f(x), squares(x[:2]) - 1} }, atMostZero),
		{name: "tangent", f: scalar(f), x0: x0, opt: options{Linear: rows{row(-inf, 1, 0.6, 0.8, 0)}}},
	}
}

// roughened returns f with noise that is the same whenever the point is.
func roughened(f objective, amplitude float64, seed uint64) objective {
	return func(x vec) float64 {
		return f(x) + amplitude*rand.New(rand.NewPCG(math.Float64bits(x[0]+x[2]), math.Float64bits(x[1])+seed)).Float64()
	}
}

// towardsTheRim is least at (0.6, 0.8), where it is 1, under either constraint.
func towardsTheRim(x vec) float64 { return sq(x[0]-1.2) + sq(x[1]-1.6) }

func TestAConstrainedRunIsBlockedAtAWall(t *testing.T) {
	each(t, bothMethods, func(t *testing.T, v variant) {
		for _, mark := range []float64{nan, inf} {
			f := failing(func(x vec) float64 { return towardsTheRim(x) + sq(x[2]-3) }, mark, func(x vec) bool { return x[2] > 2 })
			for _, p := range withinTheRim(f) {
				res := p.under(v).solve(t)
				assert.Equal(t, solver.Blocked, res.Status, "%s: %v", p.name, res)
				assert.InDelta(t, 2, res.X[2], 1e-4, "%s: %v", p.name, res)
			}
		}
	})
}

func TestAConstrainedRunSeldomCreepsAlongAWall(t *testing.T) {
	f := failing(func(x vec) float64 { return towardsTheRim(x) + sq(x[2]-3) }, nan, func(x vec) bool { return x[2] > 2 })
	p, crept := withinTheRim(f)[0].under(quick), 0
	for k := range orIfShort(300, 5) {
		s, turns := newSolver(t, vec{0.1 + float64(k)/2000, 0.2, 1}, p.opt), 0
		for x, ok := s.Ask(); ok; x, ok = s.Ask() {
			before := solver.Modelling(s)
			require.NoError(t, s.TellValues(p.values(x)))
			if solver.Modelling(s) && !before {
				turns++
			}
		}
		require.LessOrEqual(t, turns, 1, "a model cannot slide along the wall, so one try is enough")
		if s.Result().Status != solver.Blocked {
			crept++
		}
	}
	require.LessOrEqual(t, crept, 10, "about 3 are expected, and 27 if a failed search passes for convergence")
}

// The first probes for slopes are so short that they see only the noise.
func TestAConstrainedRunGetsDownToItsNoise(t *testing.T) {
	smooth := func(x vec) float64 { return towardsTheRim(x) + sq(x[2]-3) }
	each(t, bothMethods, func(t *testing.T, v variant) {
		for _, amplitude := range []float64{1e-7, 1e-5, 1e-3} {
			for seed := range uint64(3) {
				for _, p := range withinTheRim(roughened(smooth, amplitude, seed)) {
					res := p.under(v).solve(t)
					assert.Equal(t, solver.Noisy, res.Status, "%s, noise %v, seed %d: %v", p.name, amplitude, seed, res)
					assert.InDelta(t, 1, smooth(res.X), 10*amplitude, "%s, noise %v, seed %d: %v", p.name, amplitude, seed, res)
				}
			}
		}
	})
}

// A first step in the last variable changes f by less than the noise does.
func TestAConstrainedRunGoesOnWhereNoiseSwampsItsFirstSteps(t *testing.T) {
	const amplitude = 1e-3
	smooth := func(x vec) float64 { return towardsTheRim(x) + sq(x[2]/3000-1) }
	each(t, bothMethods, func(t *testing.T, v variant) {
		for seed := range uint64(4) {
			for _, p := range withinTheRim(roughened(smooth, amplitude, seed)) {
				res := p.under(v).solve(t)
				assert.Equal(t, solver.Noisy, res.Status, "%s, seed %d: %v", p.name, seed, res)
				assert.InDelta(t, 1, smooth(res.X), 10*amplitude, "%s, seed %d: %v", p.name, seed, res)
			}
		}
	})
}

func TestAConstrainedInfimumAtInfinityEndsPromptly(t *testing.T) {
	each(t, bothMethods, func(t *testing.T, v variant) {
		for name, tail := range map[string]func(float64) float64{
			"exponential": func(u float64) float64 { return math.Exp(-u) },
			"logistic":    func(u float64) float64 { return math.Log1p(math.Exp(-u)) },
			"rational":    func(u float64) float64 { return 1 / (1 + u*u) },
		} {
			f := func(x vec) float64 { return towardsTheRim(x) + tail(x[2]) }
			for _, p := range withinTheRim(f) {
				res := p.under(v).solve(t)
				assert.Contains(t, []solver.Status{solver.Flat, solver.Converged}, res.Status, "%s, %s: %v", p.name, name, res)
				assert.InDelta(t, 1, res.F, 1e-8, "%s, %s: %v", p.name, name, res)
				assert.LessOrEqual(t, res.Evals, 1300, "%s, %s", p.name, name)
			}
		}
	})
}
