package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/assert"
)

// checkFits is [checkKind] for fits. An input's own f is not used.
func checkFits(t *testing.T, misses float64, kind func(d draw) (regression, input)) {
	inputs := orIfShort(40, 6)
	each(t, fitters, func(t *testing.T, v variant) {
		var bad []string
		evals := 0
		for seed := range inputs {
			p, in := kind(draw{rand.New(rand.NewPCG(uint64(seed), 13))})
			res := v.fit(t, p, in.x0, in.opt)
			report, solved := fmt.Sprintf("seed %d: %v", seed, res), in.solved(res)
			assert.False(t, res.Status.Converged() && !solved, "a false claim at %s", report)
			if evals += res.Evals; in.good == nil && !(solved && res.Status.Converged()) || in.good != nil && !in.good(res) {
				bad = append(bad, report)
			}
		}
		t.Logf("%d of %d runs missed; %d evaluations a run", len(bad), inputs, evals/inputs)
		assert.LessOrEqual(t, float64(len(bad)), math.Ceil(misses*float64(inputs)), "%s", bad)
	})
}

func TestAFitFromASteepStart(t *testing.T) {
	checkFits(t, 0, func(d draw) (regression, input) {
		growth := func(x vec, t float64) float64 { return x[0] * math.Exp(x[1]*t) }
		return curveOf(growth, vec{d.between(5, 100), d.between(0.02, 0.08)}, d.between(20, 80), 31, 0), input{x0: vec{1, 1}, solved: atMost(1e-6)}
	})
}

// The rate has no size to leap by, so the amplitude collapses, and takes the rate's effect with it.
func TestAFitWhoseAmplitudeCollapses(t *testing.T) {
	checkFits(t, 0, func(d draw) (regression, input) {
		growth := func(x vec, t float64) float64 { return x[0] * math.Exp((1+x[1])*t) }
		in := input{x0: vec{1, 0}, opt: options{MaxEvals: 100}, solved: atMost(1e-6), good: anywhere}
		return curveOf(growth, vec{d.between(5, 100), -0.95}, d.between(20, 80), 31, 0), in
	})
}

// A central difference across much of an odd function looks straight, and is far too steep.
func TestAFitOfAnOddFunctionInTinyUnits(t *testing.T) {
	checkFits(t, 0, func(d draw) (regression, input) {
		unit, level := d.decades(-25, -15), d.between(1, 2)
		p := squaresOf(3, func(x vec, i int) float64 {
			u := x[0] / unit
			return [...]float64{u + u*u*u - 2, x[1], level - x[1]*x[1]}[i] // with a saddle where x[1] is 0
		})
		solved := func(res solver.Result) bool { return math.Abs(res.X[1]) > 0.1 }
		return p, input{x0: vec{2 * unit, 0}, opt: options{Scale: vec{1, 1}, MaxEvals: 200}, solved: solved, good: anywhere}
	})
}

// The penalty gives the Jacobian full rank at zero, so only the curvature shows the saddle.
func TestAFitFromASaddle(t *testing.T) {
	checkFits(t, 0, func(d draw) (regression, input) {
		rows, cols := 1+d.IntN(3), 1+d.IntN(4)
		n := rows + cols + 1
		truth := d.normal(n)
		for i := range truth {
			truth[i] += math.Copysign(0.5, truth[i])
		}
		p := squaresOf(rows*cols+n, func(x vec, k int) float64 {
			switch i, j := 1+k%rows, 1+rows+k/rows; {
			case k < rows*cols:
				return x[0] + x[i]*x[j] - truth[0] - truth[i]*truth[j]
			case k == rows*cols:
				return 3 * (x[0] - truth[0])
			}
			return 0.1 * x[k-rows*cols]
		})
		return p, input{x0: make(vec, n), solved: atMost(p.sum(truth))}
	})
}

// Along one direction among many, the residuals' curvature just outweighs the Jacobian's.
func TestAFitFromAFaintSaddle(t *testing.T) {
	checkFits(t, 0, func(d draw) (regression, input) {
		n := 2 + d.IntN(9)
		way, strength := d.normal(n), d.between(1.2, 2)
		p := squaresOf(n+1, func(x vec, k int) float64 {
			if k < n {
				return x[k]
			}
			var along, square float64
			for i, w := range way {
				along, square = along+w*x[i], square+w*w
			}
			return 1 - strength/2*along*along/square
		})
		return p, input{x0: make(vec, n), solved: atMost(0.99)}
	})
}

// The residuals vanish at the start, and so does F along every axis.
func TestAFitFromASaddleOfItsPlainTerm(t *testing.T) {
	checkFits(t, 0, func(d draw) (regression, input) {
		strength := d.between(3, 5)
		p := regression{2, func(x vec, v *solver.Values) { copy(v.Residuals, x); v.F = strength * math.Sin(x[0]*x[1]) }}
		return p, input{x0: vec{0, 0}, solved: atMost(-0.1)}
	})
}

func risingAt(x vec, t float64) float64 { return -x[0] * math.Expm1(-x[1]*t) }

func TestAFitOfAProductFromZero(t *testing.T) {
	checkFits(t, 0.05, func(d draw) (regression, input) {
		in := input{x0: vec{0, 0}, solved: atMost(1e-8)}
		if d.IntN(2) == 0 {
			in.opt.Lower = vec{0, 0}
		}
		return curveOf(risingAt, vec{d.between(1, 10), d.between(0.2, 1.5)}, 8, 17, 0), in
	})
}

func TestAFitWhoseRateMayRunOff(t *testing.T) {
	checkFits(t, 0, func(d draw) (regression, input) {
		model := func(x vec, t float64) float64 { return x[2] + risingAt(x, t) }
		in := input{x0: vec{0, d.between(0, 60) * float64(d.IntN(2)), 0}, solved: atMost(1e-8), good: solvedOrFlat(1e-8)}
		in.opt.Lower = vec{0, 0, -inf}
		return curveOf(model, vec{d.between(2, 8), d.between(0.4, 1.2), 2}, 8, 33, 0), in
	})
}

func TestAFitOnAStaircase(t *testing.T) {
	checkFits(t, 0, func(d draw) (regression, input) {
		peak := func(x vec, t float64) float64 { return math.Exp(-sq(math.Round(x[0]*t+x[1])-30) / 100) }
		truth := vec{d.between(0.9, 1.1), d.between(-5, 5)}
		return curveOf(peak, truth, 60, 61, 0), input{x0: vec{1, 0}, solved: atMost(1e-8), good: anywhere}
	})
}

func TestAFitOfPureNoise(t *testing.T) {
	checkFits(t, 0, func(d draw) (regression, input) {
		in := input{x0: d.normal(1 + d.IntN(5)), solved: nowhere, good: anywhere}
		in.opt.FinalRadius, in.opt.MaxEvals = d.decades(-6, -1.1), 400
		return squaresOf(1+d.IntN(20), func(vec, int) float64 { return d.NormFloat64() }), in
	})
}

func TestAFitUnderNoise(t *testing.T) {
	checkFits(t, 0, func(d draw) (regression, input) {
		noise, best := d.decades(-8, -2), practical.fit(t, decayFit, vec{5, 0.7, 1}, options{})
		p := decayFit.then(func(_ vec, v *solver.Values) {
			for i := range v.Residuals {
				v.Residuals[i] += noise * d.NormFloat64()
			}
		})
		return p, input{x0: vec{1, 1, 0.1}, solved: nowhere, good: func(res solver.Result) bool {
			return res.Status == solver.Noisy && decayFit.sum(res.X) < best.F+10*noise &&
				res.StandardErrors != nil && math.Abs(res.StandardErrors[1]/best.StandardErrors[1]-1) < 0.1+30*noise
		}}
	})
}

func TestASteepFitIsNotBlocked(t *testing.T) {
	checkFits(t, 0.05, func(d draw) (regression, input) {
		power := func(x vec, t float64) float64 { return x[0] * math.Pow(1e5*(t+1), x[1]) }
		truth := vec{d.between(1, 5), d.between(0.5, 1)}
		p := curveOf(power, truth, 19, 20, 5)
		return p, input{x0: vec{1, 3}, solved: atMost(p.sum(truth))}
	})
}

func TestAFitWithIgnoredOrRedundantVariables(t *testing.T) {
	checkFits(t, 0, func(d draw) (regression, input) {
		n, redundant := 4+d.IntN(7), d.IntN(2) == 0
		model := func(x vec, t float64) float64 {
			if redundant {
				return x[3] * decayAt(x, t)
			}
			return decayAt(x, t)
		}
		truth := vec{d.between(2, 8), d.between(0.4, 1.2), 1, 1}
		p := curveOf(model, truth, 8, 33, 0.1)
		return p, input{x0: repeat(n, 1), solved: atMost(p.sum(truth)), good: promptly(100*(n+1), atMost(p.sum(truth)))}
	})
}

func TestAFitWithItsInfimumAtInfinity(t *testing.T) {
	checkFits(t, 0, func(d draw) (regression, input) {
		edge := d.between(-1, 2)
		p := squaresOf(21, func(x vec, i int) float64 {
			u := float64(i)/4 - 2
			return 1 / (1 + math.Exp(math.Copysign(1, u-edge)*(x[0]+x[1]*u)))
		})
		return p, input{x0: vec{0, 0}, solved: atMost(1e-8), good: func(res solver.Result) bool { return res.F < 1e-8 && res.Evals < 750 }}
	})
}

func TestAFitInTheWrongScale(t *testing.T) {
	checkFits(t, 0, func(d draw) (regression, input) {
		truth, wave := d.normal(3), func(x vec, t float64) float64 { return x[0] + x[1]*t + (x[2]+x[2]*x[2]*x[2])*math.Cos(t) }
		p := curveOf(wave, truth, 8, 33, 0.1*float64(d.IntN(2)))
		in := input{x0: vec{1, 1, 0}, solved: atMost(p.sum(truth) + 1e-8), good: anywhere}
		in.opt.Scale = vec{d.decades(-20, 20), d.decades(-20, 20), d.decades(-20, 20)}
		return p, in
	})
}

func TestAFitInRawUnits(t *testing.T) {
	checkFits(t, 0.05, func(d draw) (regression, input) {
		units, size := vec{d.decades(-12, 12), d.decades(-12, 12), d.decades(-12, 12)}, d.decades(-30, 30)
		p := regression{decayFit.m, func(x vec, v *solver.Values) {
			decayFit.f(vec{x[0] / units[0], x[1] / units[1], x[2] / units[2]}, v)
			for i := range v.Residuals {
				v.Residuals[i] *= size
			}
		}}
		x0 := vec{units[0] * d.decades(-1, 1), units[1] * d.decades(-1, 0.5), units[2] * d.decades(-3, 1)}
		return p, input{x0: x0, solved: atMost(size * size * decayFit.sum(vec{5, 0.7, 1}))}
	})
}

func TestAFitFromATinyStart(t *testing.T) {
	checkFits(t, 0.05, func(d draw) (regression, input) {
		x0 := vec{1, 1, 1}
		x0[d.IntN(3)] = d.decades(-30, -3)
		return decayFit, input{x0: x0, solved: atMost(decayFit.sum(vec{5, 0.7, 1}))}
	})
}

// A peak's position is a time stamp, far larger than its width.
func TestAFitFarFromTheOrigin(t *testing.T) {
	checkFits(t, 0.05, func(d draw) (regression, input) {
		origin := d.decades(2, 7)
		peak := func(x vec, t float64) float64 { return x[0] * math.Exp(-sq((t-(x[1]-origin))/x[2])) }
		truth := vec{d.between(1, 5), origin + d.between(4, 6), d.between(1, 2)}
		p := curveOf(peak, truth, 10, 41, 0.05)
		return p, input{x0: vec{1, origin + 5, 1.5}, solved: atMost(p.sum(truth))}
	})
}

func TestAFitAtAKink(t *testing.T) {
	checkFits(t, 0, func(d draw) (regression, input) {
		at := d.normal(2)
		p := squaresOf(3, func(x vec, i int) float64 { return [...]float64{1 + math.Abs(x[0]-at[0]), x[1] - at[1], x[0] / 10}[i] })
		return p, input{x0: d.normal(2), solved: atMost(p.sum(at) + 1e-8), good: anywhere}
	})
}
