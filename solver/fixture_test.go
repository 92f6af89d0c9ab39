package solver_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

type (
	vec       = []float64
	options   = solver.Options
	objective = func(x vec) float64
)

var inf, nan = math.Inf(1), math.NaN()

var sq, rosenbrock, rotated, repeat = testfunc.Square, testfunc.Rosenbrock, testfunc.Rotated, testfunc.Repeat

// bowl has its minimum 0 at center, and the Hessian diag(2, 4, 6, …).
func bowl(center ...float64) objective {
	return func(x vec) (f float64) {
		for i, c := range center {
			f += float64(i+1) * sq(x[i]-c)
		}
		return f
	}
}

// moved returns f with every variable's origin moved by offset.
func moved(f objective, offset float64) objective {
	return func(x vec) float64 {
		y := slices.Clone(x)
		for i := range y {
			y[i] -= offset
		}
		return f(y)
	}
}

// failing returns f with the given mark wherever bad holds.
func failing(f objective, mark float64, bad func(x vec) bool) objective {
	return func(x vec) float64 {
		if bad(x) {
			return mark
		}
		return f(x)
	}
}

// variant is a way to run the solver.
type variant struct {
	name    string
	method  solver.Method
	compact bool
}

var (
	practical = variant{name: "practical"}
	compact   = variant{name: "compact", compact: true}
	paper     = variant{name: "paper", method: solver.Paper}

	quick = variant{name: "quick", method: solver.Quick}

	everyVariant = []variant{practical, compact, paper, quick}
	withModels   = []variant{practical, compact, paper}
	withBounds   = []variant{practical, compact, quick}
)

func (v variant) apply(opt options, n int) options {
	if opt.Method = v.method; v.compact {
		opt.Points = 2*n + 1
	}
	return opt
}

func (v variant) solve(t *testing.T, f objective, x0 vec, opt options) solver.Result {
	t.Helper()
	return solve(t, f, x0, v.apply(opt, len(x0)))
}

func each(t *testing.T, variants []variant, test func(t *testing.T, v variant)) {
	for _, v := range variants {
		t.Run(v.name, func(t *testing.T) { test(t, v) })
	}
}

// solve minimises f, and checks the promises that hold for every run.
func solve(t *testing.T, f objective, x0 vec, opt options) solver.Result {
	t.Helper()
	calls, lowest, start := 0, inf, slices.Clone(x0)
	var at []vec
	res, err := solver.Minimize(context.Background(), func(x vec) float64 {
		for i, v := range x {
			if v-v != 0 || opt.Lower != nil && v < opt.Lower[i] || opt.Upper != nil && v > opt.Upper[i] {
				t.Fatalf("evaluated at %v", x)
			}
		}
		calls++
		point, value := slices.Clone(x), f(x)
		if value < lowest && value > -inf {
			lowest, at = value, nil
		}
		if value == lowest {
			at = append(at, point)
		}
		return value
	}, x0, opt)
	require.NoError(t, err)
	require.Equal(t, start, x0, "x0 was changed")
	require.Equal(t, calls, res.Evals)
	require.Equal(t, lowest, res.F)
	require.Contains(t, at, res.X)
	require.NotEqual(t, solver.Running, res.Status)
	if opt.MaxEvals > 0 {
		require.LessOrEqual(t, calls, opt.MaxEvals)
	}
	return res
}

func requireSolved(t *testing.T, res solver.Result, atMost float64) {
	t.Helper()
	require.True(t, res.F <= atMost && res.Status == solver.Converged, "want convergence to at most %g, got %v", atMost, res)
}

// evalsTo returns the evaluations that a run needs to reach target.
func evalsTo(t *testing.T, target float64, f objective, x0 vec, opt options) int {
	t.Helper()
	opt.Target = &target
	res := solve(t, f, x0, opt)
	require.Equal(t, solver.TargetReached, res.Status, "%v", res)
	return res.Evals
}

// trace returns f, recording the points that it is given.
func trace(f objective, points *[]vec) objective {
	return func(x vec) float64 {
		*points = append(*points, slices.Clone(x))
		return f(x)
	}
}

func newSolver(t *testing.T, x0 vec, opt options) *solver.Solver {
	t.Helper()
	s, err := solver.New(x0, opt)
	require.NoError(t, err)
	return s
}

// advance makes up to the given number of evaluations.
func advance(t *testing.T, s *solver.Solver, f objective, evals int) {
	t.Helper()
	for range evals {
		x, ok := s.Ask()
		if !ok {
			return
		}
		require.NoError(t, s.Tell(f(x)))
	}
}

func finish(t *testing.T, s *solver.Solver, f objective) solver.Result {
	t.Helper()
	res, err := s.Minimize(context.Background(), f)
	require.NoError(t, err)
	return res.Clone()
}
