package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/assert"
)

// draw makes the random inputs of one kind of ending.
type draw struct{ *rand.Rand }

func (d draw) between(low, high float64) float64 { return low + (high-low)*d.Float64() }
func (d draw) decades(low, high float64) float64 { return math.Pow(10, d.between(low, high)) }

func (d draw) normal(n int) vec {
	x := make(vec, n)
	for i := range x {
		x[i] = d.NormFloat64()
	}
	return x
}

// fit returns the sum of the squares of model(x, t) − model(truth, t) − wobble·sin 17t
// over count times from 0 to last.
func fit(model func(x vec, t float64) float64, truth vec, last float64, count int, wobble float64) objective {
	return func(x vec) (sum float64) {
		for k := range count {
			t := last * float64(k) / float64(count-1)
			sum += sq(model(x, t) - model(truth, t) - wobble*math.Sin(17*t))
		}
		return sum
	}
}

// An input is a problem, and what is wanted of a run on it.
type input struct {
	f   objective
	x0  vec
	opt options
	// solved reports whether a result is the answer. A run must not converge elsewhere.
	solved func(solver.Result) bool
	// good reports whether a run went as it should; the default is solved and converged.
	good func(solver.Result) bool
}

// solveWithRow solves the input with two more variables, whose sum is 1 or free to be more.
func (in input) solveWithRow(t *testing.T, v variant, equality bool) solver.Result {
	n, opt := len(in.x0), in.opt
	extended := func(x vec, with float64) vec {
		if x == nil {
			return nil
		}
		return append(x[:n:n], with, with)
	}
	opt.Lower, opt.Upper, opt.Scale = extended(opt.Lower, -inf), extended(opt.Upper, inf), extended(opt.Scale, 1)
	if opt.Linear = (rows{row(1, 1, extended(make(vec, n), 1)...)}); !equality {
		opt.Linear[0].Lower, opt.Linear[0].Upper = -1e30, inf
	}
	res, err := solver.Minimize(t.Context(), func(x vec) float64 { return in.f(x[:n]) + sq(x[n]-x[n+1]) }, extended(in.x0, 0.5), v.apply(opt, n+2))
	assert.NoError(t, err)
	res.X = res.X[:n]
	return res
}

func atMost(level float64) func(solver.Result) bool {
	return func(res solver.Result) bool { return res.F <= level }
}

func anywhere(solver.Result) bool { return true }
func nowhere(solver.Result) bool  { return false }

// checkKind runs many inputs of one kind. No method may claim convergence wrongly, not even
// beside a constraint, and all but the given share of the runs of Practical and Quick must be good.
func checkKind(t *testing.T, misses float64, kind func(d draw) input) {
	inputs := orIfShort(60, 12)
	each(t, []variant{practical, quick, paper}, func(t *testing.T, v variant) {
		var bad []string
		for seed := range inputs {
			in := kind(draw{rand.New(rand.NewPCG(uint64(seed), 12))})
			if v == paper && (in.opt.Lower != nil || len(in.x0) > 6 || seed%3 > 0) {
				continue
			}
			if v != paper && seed%2 == 0 {
				res := kind(draw{rand.New(rand.NewPCG(uint64(seed), 12))}).solveWithRow(t, v, seed%4 == 0)
				assert.True(t, in.solved(res) || !res.Status.Converged(), "seed %d is not solved with a row, but %v", seed, res)
			}
			res := v.solve(t, in.f, in.x0, in.opt)
			assert.True(t, in.solved(res) || !res.Status.Converged(), "seed %d is not solved, but %v", seed, res)
			if good := in.solved(res) && res.Status.Converged(); in.good != nil && !in.good(res) || in.good == nil && !good {
				bad = append(bad, fmt.Sprintf("seed %d: %v, f = %.3g at %.3g after %d\n", seed, res.Status, res.F, res.X[:min(6, len(res.X))], res.Evals))
			}
		}
		if v != paper {
			assert.LessOrEqual(t, float64(len(bad)), math.Ceil(misses*float64(inputs)), "%v", bad[:min(len(bad), 5)])
		}
	})
}

func TestASteepStartIsSolved(t *testing.T) {
	checkKind(t, 0, func(d draw) input {
		last, sign := d.between(15, 120), float64(1-2*d.IntN(2))
		truth, x0 := vec{d.decades(0, 2), sign * d.between(0.5, 4) / last}, vec{d.decades(-0.5, 0.5), sign * d.between(0.5, 1.5)}
		model := func(x vec, t float64) float64 { return x[0] * math.Exp(sign*x[1]*t) }
		if d.IntN(3) == 0 {
			truth, x0 = append(truth, d.between(-5, 5)), append(x0, 1)
			model = func(x vec, t float64) float64 { return x[0]*math.Exp(sign*x[1]*t) + x[2] }
			// With an offset there is also a valley towards a straight line, which has no end.
			return input{f: fit(model, truth, last, 30, 0), x0: x0, solved: atMost(1e-6), good: anywhere}
		}
		return input{f: fit(model, truth, last, 30, 0), x0: x0, solved: atMost(1e-6)}
	})
}

func TestASaddleIsLeft(t *testing.T) {
	checkKind(t, 0.01, func(d draw) input {
		rows, cols := 2+d.IntN(3), 2+d.IntN(3)
		if d.IntN(5) == 0 {
			rows, cols = 9+d.IntN(8), 9+d.IntN(8)
		}
		truth, penalty := d.normal(1+rows+cols), d.decades(-3, -1.5)*float64(d.IntN(2))
		var opt options
		if d.IntN(4) == 0 {
			opt.Lower = repeat(len(truth), 0)
			for i, v := range truth {
				truth[i] = math.Abs(v)
			}
		}
		f := func(x vec) (sum float64) {
			for i := 1; i <= rows; i++ {
				for j := rows + 1; j < len(x); j++ {
					sum += sq(x[0] + x[i]*x[j] - truth[0] - truth[i]*truth[j])
				}
			}
			for _, v := range x[1:] {
				sum += penalty * v * v
			}
			return sum
		}
		left := func(res solver.Result) bool {
			size := 0.0
			for _, v := range res.X[1:] {
				size += v * v
			}
			return size > 1e-4 || res.F <= f(truth)
		}
		return input{f: f, x0: make(vec, len(truth)), opt: opt, solved: left, good: left}
	})
}

func TestAProductOfZerosIsSolved(t *testing.T) {
	checkKind(t, 0, func(d draw) input {
		truth, sign := vec{d.between(1, 9), d.between(0.2, 1.5)}, float64(1-2*d.IntN(2))
		model := func(x vec, t float64) float64 { return -sign * x[0] * math.Expm1(-x[1]*t) }
		in := input{x0: vec{0, 0}, opt: options{Lower: vec{0, 0}}, solved: atMost(1e-8)}
		switch d.IntN(3) {
		case 0:
			truth[0], in.opt.Lower = sign*truth[0], nil
			model = func(x vec, t float64) float64 { return x[0] * math.Tanh(x[1]*t) }
		case 1:
			truth, in.x0, in.opt.Lower = append(truth, sign), vec{0, 0, 0}, nil
			model = func(x vec, t float64) float64 { return x[0] * x[1] * x[2] * t }
		}
		in.f = fit(model, truth, 8, 17, 0)
		return in
	})
}

func solvedOrFlat(level float64) func(solver.Result) bool {
	return func(res solver.Result) bool { return res.F <= level || res.Status == solver.Flat }
}

func TestARateOnItsPlateauIsSolvedOrFlat(t *testing.T) {
	checkKind(t, 0, func(d draw) input {
		model := func(x vec, t float64) float64 { return x[2] - x[0]*math.Expm1(-x[1]*t) }
		in := input{f: fit(model, vec{d.between(1, 9), d.between(0.3, 1.5), d.between(0, 4)}, 8, 33, 0), x0: vec{0, 0, 0}}
		if in.opt.Lower = (vec{0, 0, -inf}); d.IntN(2) == 0 {
			in.x0 = vec{1, d.decades(0, 3), 1}
		}
		in.solved, in.good = atMost(1e-8), solvedOrFlat(1e-8)
		return in
	})
}

// A scale that is far off makes a variable look as if f ignored it: its steps are too short to
// matter, or so long that they carry a rate onto its plateau.
func TestAScaleThatHidesAVariableIsNoConvergence(t *testing.T) {
	checkKind(t, 0, func(d draw) input {
		model := func(x vec, t float64) float64 { return x[2] + x[0]*math.Exp(-x[1]*t) }
		f := fit(model, vec{d.between(1, 9), d.between(0.3, 1.5), d.between(1, 4)}, 8, 33, 0)
		in := input{f: f, x0: vec{1, 1, 0}, solved: atMost(1e-8), good: anywhere}
		in.opt.Scale = vec{d.decades(-25, 20), d.decades(-25, 20), d.decades(-25, 20)}
		return in
	})
}

func TestAStaircaseIsSolvedOrFlat(t *testing.T) {
	checkKind(t, 0, func(d draw) input {
		n := 1 + d.IntN(5)
		center, tread, q := d.normal(n), d.decades(-3, 0), rotated(max(n, 2), 10, d.Uint64())
		f := func(x vec) float64 {
			y := make(vec, max(n, 2))
			for i, v := range x {
				y[i] = tread * math.Round((v-3*center[i])/tread)
			}
			return q(y)
		}
		return input{f: f, x0: d.normal(n), solved: atMost(0), good: solvedOrFlat(0)}
	})
}

func TestNoiseAtACoarseFinalRadiusIsNoisy(t *testing.T) {
	checkKind(t, 0, func(d draw) input {
		n, signal, level := 1+d.IntN(5), float64(d.IntN(2)), d.between(0, 10)
		f := func(x vec) float64 { return level + signal*bowl(repeat(n, 1)...)(x) + 0.1*d.NormFloat64() }
		noisy := func(res solver.Result) bool { return res.Status == solver.Noisy }
		return input{f: f, x0: repeat(n, 1, 2, 3), opt: options{FinalRadius: d.decades(-4, -1.3)}, solved: nowhere, good: noisy}
	})
}

func TestSlightNoiseIsNoisyUnlessItIsWithinTheTolerance(t *testing.T) {
	checkKind(t, 0, func(d draw) input {
		n, size, tolerant := 2+d.IntN(4), d.decades(-7, -3), d.IntN(2) == 0
		in := input{x0: d.normal(n), solved: nowhere, good: func(res solver.Result) bool { return res.Status == solver.Noisy }}
		in.f = func(x vec) float64 { return 1 + bowl(repeat(n, 1, -2)...)(x) + size*d.Float64() }
		if tolerant {
			in.opt.Tolerance, in.solved, in.good = 10*size, atMost(1+30*size), nil
		}
		return in
	})
}

func TestNoiseThatSwampsTheFirstStepsWidensThem(t *testing.T) {
	checkKind(t, 0.05, func(d draw) input {
		n, size := 2+d.IntN(4), d.between(0.003, 0.03)
		x0, center := make(vec, n), make(vec, n)
		for i := range x0 {
			x0[i], center[i] = d.between(0.01, 0.3), d.between(2, 4)
		}
		energy := func(x vec) (sum float64) {
			for i, c := range center {
				sum += 1 - math.Cos(x[i]-c)
			}
			return sum
		}
		f := func(x vec) float64 { return energy(x) + size*d.NormFloat64() }
		return input{f: f, x0: x0, solved: nowhere, good: func(res solver.Result) bool { return energy(res.X) < 0.4 }}
	})
}

func TestASteepButFiniteFunctionIsNotBlocked(t *testing.T) {
	checkKind(t, 0.01, func(d draw) input {
		unit, truth := d.decades(3, 6), vec{d.between(1, 5), d.between(0.5, 1)}
		f := fit(func(x vec, t float64) float64 { return x[0] * math.Pow(unit*(1+t), x[1]) }, truth, 19, 20, 5)
		return input{f: f, x0: vec{1, d.between(2, 4)}, solved: atMost(f(truth))}
	})
}

func promptly(evals int, solved func(solver.Result) bool) func(solver.Result) bool {
	return func(res solver.Result) bool { return res.Evals <= evals && solved(res) }
}

func TestIgnoredAndRedundantVariablesEndPromptly(t *testing.T) {
	checkKind(t, 0, func(d draw) input {
		n, redundant := 4+d.IntN(7), d.IntN(3)
		model := func(x vec, t float64) float64 {
			return [...]float64{x[0], x[0] + x[3] - 1, x[0] * x[3]}[redundant]*math.Exp(-x[1]*t) + x[2]
		}
		truth := append(vec{d.between(2, 8), d.between(0.3, 1.2), d.between(-1, 2)}, repeat(n-3, 1)...)
		f := fit(model, truth, 8, 33, 0.1*float64(d.IntN(2)))
		solved := atMost(f(truth) + 1e-10)
		converged := func(res solver.Result) bool { return solved(res) && res.Status.Converged() }
		return input{f: f, x0: repeat(n, 1), solved: solved, good: promptly(100*(n+1), converged)}
	})
}

func TestAnExponentialWallEndsPromptly(t *testing.T) {
	checkKind(t, 0, func(d draw) input {
		last := d.between(40, 200)
		truth := vec{d.between(0.5, 3), d.between(-2, 3) / last}
		f := func(x vec) (sum float64) {
			for t := 0.0; t <= last; t += last / 25 {
				z := x[0] + x[1]*t
				sum += math.Exp(z) - math.Exp(truth[0]+truth[1]*t)*z
			}
			return sum
		}
		solved := atMost(f(truth) + 1e-6)
		return input{f: f, x0: vec{d.between(0, 2), d.between(0.3, 1.5)}, solved: solved, good: promptly(300, solved)}
	})
}

func TestAnInfimumAtInfinityEndsPromptly(t *testing.T) {
	checkKind(t, 0.01, func(d draw) input {
		n := 2 + d.IntN(3)
		plane, ridge := d.normal(n), float64(d.IntN(2))
		var points []vec
		for range 30 {
			points = append(points, append(vec{1}, d.normal(n-1)...))
		}
		f := func(x vec) float64 {
			sum := ridge
			for _, p := range points {
				z, label := 0.0, 0.0
				for i, v := range p {
					z, label = z+v*x[i], label+v*plane[i]
				}
				z *= -math.Copysign(1, label)
				sum += max(z, 0) + math.Log1p(math.Exp(-math.Abs(z)))
			}
			return sum
		}
		return input{f: f, x0: make(vec, n), solved: atMost(ridge + 1e-4), good: promptly(250*(n+1), atMost(ridge+1e-4))}
	})
}

func TestAWrongScaleOrAWideRadiusIsSolved(t *testing.T) {
	checkKind(t, 0, func(d draw) input {
		n := 2 + d.IntN(3)
		q, x0 := moved(rotated(n, 30, d.Uint64()), 1), d.normal(n)
		if d.IntN(2) == 0 {
			return input{f: q, x0: x0, opt: options{Scale: repeat(n, d.decades(3, 25))}, solved: atMost(1e-8)}
		}
		unit := d.decades(2, 12)
		return input{f: inUnits(q, repeat(n, unit)...), x0: make(vec, n), opt: options{Radius: unit}, solved: atMost(1e-10)}
	})
}

// Far out, f grows much faster than it does near its minimum.
func TestAWideRadiusOnAHighPowerIsSolved(t *testing.T) {
	checkKind(t, 0.02, func(d draw) input {
		n, power, level := 2+d.IntN(4), float64(2+d.IntN(5)), float64(d.IntN(2))
		q := moved(rotated(n, 30, d.Uint64()), 1)
		f := func(x vec) float64 { return level + q(x) + math.Pow(q(x)/30, power) }
		return input{f: f, x0: d.normal(n), opt: options{Radius: d.decades(2, 8), FinalRadius: float64(d.IntN(2)) * 1e-7}, solved: atMost(level + 1e-9)}
	})
}

// f is a difference that tends to zero, so its values near the minimum are a staircase.
func TestCancellationAtTheMinimumIsNoStall(t *testing.T) {
	checkKind(t, 0.01, func(d draw) input {
		n, level := 2+d.IntN(3), d.decades(0, 1.5)
		q := moved(rotated(n, 10, d.Uint64()), 1)
		return input{f: func(x vec) float64 { return (level + q(x)) - level }, x0: d.normal(n), solved: atMost(1e-10)}
	})
}

func kink(d draw) input {
	n, level, weight := 2+d.IntN(4), float64(d.IntN(2)), d.decades(-1, 1)
	f := func(x vec) float64 { return level + weight*math.Abs(x[1]-sq(x[0])) + bowl(repeat(n, 1)...)(x) }
	return input{f: f, x0: d.normal(n), solved: atMost(level + 1e-8), good: anywhere}
}

func TestAKinkIsNotConvergence(t *testing.T) { checkKind(t, 0, kink) }

// One variable starts so small that its first steps are lost in the noise, and axes that mix it with others hide that.
func TestToleratedNoiseDoesNotHideAVariable(t *testing.T) {
	checkKind(t, 0.05, func(d draw) input {
		n, size := 3+d.IntN(3), d.decades(-4, -3)
		in := input{x0: d.normal(n), opt: options{Tolerance: 10 * size}, solved: atMost(1 + 30*size)}
		in.f = func(x vec) float64 { return 1 + bowl(repeat(n, 1, -2)...)(x) + size*d.Float64() }
		in.x0[1] = d.between(0.003, 0.02)
		return in
	})
}
