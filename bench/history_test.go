package bench

import (
	"errors"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// line is the problem f(x) = x, from 10 with f* = 0.
func line() Problem {
	return Problem{Name: "line", F: func(x []float64) float64 { return x[0] }, X0: []float64{10}}
}

// visit returns a solver that evaluates the given points in the memory of p.X0.
func visit(points ...float64) Solver {
	return func(p Problem) error {
		for _, p.X0[0] = range points {
			p.F(p.X0)
		}
		return nil
	}
}

func TestRecordKeepsTheLowestFiniteValue(t *testing.T) {
	p, inf := line(), math.Inf(1)
	h, err := Record(p, visit(math.NaN(), 10, 12, 1, -inf, 0.005, inf, 3))
	require.NoError(t, err)
	assert.Equal(t, []float64{inf, 10, 10, 1, 1, 0.005, 0.005, 0.005}, h.Lowest)
	assert.Equal(t, []float64{0.005}, h.X)
	assert.Equal(t, 0.005, h.F())
	assert.Equal(t, []float64{10}, p.X0, "the solver works on a copy")

	assert.Equal(t, 4, h.EvalsTo(p.Target(1e-1)), "a value equal to the target passes")
	assert.Equal(t, 6, h.EvalsTo(p.Target(1e-3)))
	assert.Equal(t, 0, h.EvalsTo(p.Target(1e-5)))
	assert.Equal(t, 2, h.EvalsTo(inf), "a failed evaluation solves nothing")
	assert.Equal(t, 0, h.EvalsTo(math.NaN()))
}

func TestRecordIgnoresEvaluationsPastTheBudget(t *testing.T) {
	h, err := Record(line(), visit(append(cycle(999, 5), 4, 0)...))
	require.NoError(t, err)
	assert.Equal(t, 1000, h.Evals())
	assert.Equal(t, 4.0, h.F())
}

func TestRecordNamesTheProblemOfAFailedRun(t *testing.T) {
	broken := errors.New("broken")
	h, err := Record(line(), func(p Problem) error { p.F(p.X0); return broken })
	assert.ErrorIs(t, err, broken)
	assert.EqualError(t, err, "line: broken")
	assert.Equal(t, []float64{10}, h.Lowest)
}

func TestDataProfile(t *testing.T) {
	problems := []Problem{Rosenbrock(2), Rosenbrock(4), Rosenbrock(9), Rosenbrock(2)}
	profile := DataProfile(problems, []int{30, 10, 100, 0})
	assert.Equal(t, Profile{Costs: []float64{2, 10, 10}, Problems: 4}, profile)
	for alpha, want := range map[float64]float64{1.9: 0, 2: 0.25, 9.9: 0.25, 10: 0.75, math.Inf(1): 0.75, math.NaN(): 0} {
		assert.Equal(t, want, profile.At(alpha), "alpha = %g", alpha)
	}
	assert.Zero(t, DataProfile(nil, nil).At(1))
	assert.PanicsWithValue(t, "bench: 1 evaluation counts for 4 problems", func() { DataProfile(problems, []int{1}) })
}

func TestPerformanceProfiles(t *testing.T) {
	// A win each, a tie, a problem that one solves and a problem that neither does.
	profiles := PerformanceProfiles([][]int{
		{10, 60, 7, 0, 0},
		{25, 20, 7, 90, 0},
	})
	assert.Equal(t, []Profile{
		{Costs: []float64{1, 1, 3}, Problems: 5},
		{Costs: []float64{1, 1, 1, 2.5}, Problems: 5},
	}, profiles)
	assert.Empty(t, PerformanceProfiles(nil))
	assert.PanicsWithValue(t, "bench: 2 evaluation counts for 1 problems", func() { PerformanceProfiles([][]int{{1}, {1, 2}}) })
}
