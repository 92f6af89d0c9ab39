package solver_test

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// roundEach leaves the values six digits, as a program would print them, and returns them.
func roundEach(values vec) vec {
	for i, v := range values {
		values[i], _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 6, 64), 64)
	}
	return values
}

// rounded returns the design whose outputs have six digits.
func (d design) rounded() design {
	exact := d.f
	d.f = func(x vec) vec { return roundEach(exact(x)) }
	return d
}

// Quick's probes are too short to change such outputs.
func TestQuickAllocatesAmongRoundedReturns(t *testing.T) {
	const n = 6
	rng := rand.New(rand.NewPCG(6, 20))
	for trial := range 12 {
		returns, exposures := make(vec, n), make(vec, n)
		for i := range n {
			returns[i], exposures[i] = 0.02+0.12*rng.Float64(), 0.3+rng.Float64()
		}
		risk := func(w vec) float64 { return math.Sqrt(sq(la.Dot(exposures, w))+squares(w)) / 7 }
		d := design{f: func(w vec) vec { return vec{-la.Dot(returns, w), risk(w)} }, x0: repeat(n, 1.0/n)}
		d.opt = options{Lower: repeat(n, 0), Linear: rows{row(1, 1, repeat(n, 1)...)}, Constraints: ranges{solver.AtMost(1.05 * risk(d.x0))}}
		d = d.under(quick)
		res := d.rounded().solve(t)
		require.False(t, res.Infeasible, "trial %d", trial)
		require.InEpsilon(t, d.solve(t).F, res.F, 1e-3, "trial %d", trial)
	}
}

func TestAConstrainedFitOfRoundedResidualsGoesStraightToTheModel(t *testing.T) {
	spent, ofModel := 0, 0
	for n := 3; n <= 7; n++ {
		p, opt := valleyFit(n), options{Linear: rows{row(-inf, 0.8*float64(n), repeat(n, 1)...)}}
		rounded := p.then(func(_ vec, v *solver.Values) { roundEach(v.Residuals) })
		want, res := quick.fit(t, p, repeat(n, 0.2), opt), practical.fit(t, rounded, repeat(n, 0.2), opt)
		require.InEpsilon(t, want.F, res.F, 1e-3, "%d variables", n)
		opt.Points = (n + 1) * (n + 2) / 2 // opens with the model
		spent, ofModel = spent+res.Evals, ofModel+practical.fit(t, rounded, repeat(n, 0.2), opt).Evals
	}
	require.Less(t, spent, ofModel*7/5)
}

// Some of the terms change at each probe, so the slopes are wrong and not zero.
func TestQuickHandsOverASumOfRoundedTerms(t *testing.T) {
	for n := 3; n <= 7; n++ {
		p := valleyFit(n)
		d := design{f: scalar(p.sum), x0: repeat(n, 0.2), opt: options{Linear: rows{row(-inf, 0.8*float64(n), repeat(n, 1)...)}}}.under(quick)
		want := d.solve(t)
		d.f = func(x vec) vec { return vec{squares(roundEach(p.at(x).Residuals))} }
		res := d.solve(t)
		require.InEpsilon(t, want.F, res.F, 1e-3, "%d variables", n)
	}
}

// A search fails in this smooth but very steep valley, and to take it for rough would spend the budget.
func TestPracticalDoesNotTakeASteepConstraintForRough(t *testing.T) {
	d := design{name: "steep", x0: make(vec, 4), opt: options{Constraints: ranges{atMostZero}}, least: 1}
	d.f = func(x vec) vec {
		a := x[0] - math.Pow(x[2]+1, 4)
		return vec{x[3], sq(a-1) + sq(x[1]-math.Pow(a, 4)-1) + sq(x[2]-1) + 1 - x[3]}
	}
	require.InDelta(t, 1, d.solve(t).F, 1e-6)
}
