package testset

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver"
)

func TestSizesOfTheSets(t *testing.T) {
	sizes := []int{len(Linear()), len(Nonlinear()), len(Boxed()), len(Curves()), len(Additive(1)), len(Multiplicative(1)), len(Simulations())}
	assert.Equal(t, []int{22, 44, 53, 310, 20, 20, 8}, sizes)
}

// A mistake in a constraint would let a run pass f*, or keep every run from it.
func TestConstrainedProblemsHaveTheirMinima(t *testing.T) {
	for _, p := range append(Linear(), Nonlinear()...) {
		f := func(x []float64, v *solver.Values) {
			values := make(vector, p.Width())
			p.Evaluate(values, x)
			v.F = values[0]
			copy(v.Constraints, values[1:])
		}
		lowest := inf
		for _, opt := range []solver.Options{{Method: solver.Quick}, {Method: solver.Quick, Radius: p.Radius}, {}} {
			res, err := solver.Solve(context.Background(), f, p.X0, p.Constrain(opt))
			require.NoError(t, err, p.Name)
			if p.Violation(res.X) <= 1e-6 {
				lowest = min(lowest, res.F)
			}
		}
		tolerance := 1e-6
		if p.Name == "hs13" { // at a cusp, f falls as the cube root of the violation
			tolerance = 1e-2
		}
		assert.InDelta(t, p.Best, lowest, tolerance*max(1, math.Abs(p.Best)), p.Name)
	}
}

func TestViolationAndTolerances(t *testing.T) {
	p := Named(Nonlinear(), "hs32")[0]
	assert.InDelta(t, 0, p.Violation(p.X0), 1e-15)
	assert.Equal(t, 2.0, p.Violation(vector{0, 1, 2}), "a row")
	assert.Equal(t, 4.0, p.Violation(vector{1, 0, 0}), "a constraint")
	assert.Equal(t, inf, p.Violation(vector{-1, 1, 1}), "a bound")

	p = Named(Nonlinear(), "hs10")[0] // from f = −20 and a violation of 599, to f* = −1
	assert.InEpsilon(t, 0.9, p.Target(0.1), 1e-12)
	assert.InDeltaSlice(t, vector{1e-2, 599e-7, 1e-6}, vector{p.AllowedViolation(0.1), p.AllowedViolation(1e-7), p.AllowedViolation(1e-10)}, 1e-15)
}

func TestBoxesHoldTheirStarts(t *testing.T) {
	free := bench.MoreWild()
	for i, p := range Boxed() {
		require.Contains(t, lowestInBox, free[i].Name)
		assert.Zero(t, p.Violation(p.X0), p.Name)
		assert.Less(t, p.Best, p.F(p.X0), p.Name)
		assert.False(t, p.IsFit() || p.IsConstrained(), p.Name)
	}
	helical := Named(Boxed(), "helical-boxed")[0]
	assert.InDeltaSlice(t, vector{-1.77, -0.07, 0}, helical.Lower, 1e-15)
	assert.InDeltaSlice(t, vector{0.65, 0.15, 0.15}, helical.Upper, 1e-15)
}

func TestRegressionsStartAboveTheTruthAndSumTheirResiduals(t *testing.T) {
	for _, p := range append(Curves(), Spectrum(9, 100, 0)) {
		r := make(vector, p.Width())
		p.Evaluate(r, p.X0)
		assert.InEpsilon(t, p.F(p.X0), la.Dot(r, r), 1e-12, p.Name)
		assert.Less(t, p.Best, p.F(p.X0), p.Name)
	}
}

func TestDrawsHaveTheStatedMean(t *testing.T) {
	const draws = 10000
	rng := rand.New(rand.NewPCG(1, 2))
	for _, p := range append(Simulations(), Additive(0.1)[0], Multiplicative(0.1)[0]) {
		mean := p.F(p.X0)
		var sum, squares float64
		for range draws {
			miss := p.Draw(p.X0, rng) - mean
			sum, squares = sum+miss, squares+miss*miss
		}
		assert.Less(t, math.Abs(sum), 4*math.Sqrt(squares), p.Name)
	}
}

func TestSimulationsHaveTheirMinima(t *testing.T) {
	for _, p := range Simulations() {
		res, err := solver.Minimize(context.Background(), p.F, p.X0, p.Constrain(solver.Options{Radius: p.Radius}))
		require.NoError(t, err, p.Name)
		assert.InEpsilon(t, p.Best, res.F, 1e-8, p.Name)
		assert.Equal(t, 1.0, p.Gap(p.X0), p.Name)
	}
	assert.Equal(t, 1.0, queues().Gap(cycle(4, 0)), "where f fails")
}
