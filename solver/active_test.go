package solver_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// separable is a bowl around center, with a range on each variable: a row for the even ones, and
// for the odd ones a constraint on x + x³/10.
type separable struct {
	center               vec
	opt                  options
	active, linearActive []solver.End
}

func bent(v float64) float64 { return v + v*v*v/10 }

func newSeparable(rng *rand.Rand, n int) separable {
	s := separable{center: make(vec, n)}
	for j := range n {
		end := solver.End(rng.IntN(4))
		lower := vec{0, rng.NormFloat64()}[rng.IntN(2)]
		upper := lower + 1
		s.center[j] = lower + [...]float64{solver.NoEnd: 0.5, solver.LowerEnd: -1, solver.UpperEnd: 2, solver.BothEnds: 1}[end]
		if end == solver.BothEnds {
			upper = lower
		}
		if j%2 == 1 {
			s.opt.Constraints = append(s.opt.Constraints, solver.Between(bent(lower), bent(upper)))
			s.active = append(s.active, end)
			continue
		}
		a := make(vec, n)
		a[j] = 300
		s.opt.Linear = append(s.opt.Linear, solver.LinearBetween(a, 300*lower, 300*upper))
		s.linearActive = append(s.linearActive, end)
	}
	return s
}

func (s separable) report(x vec, v *solver.Values) {
	v.F = 1 + bowl(s.center...)(x)
	for i := range v.Constraints {
		v.Constraints[i] = bent(x[2*i+1])
	}
}

func TestAResultSaysWhichEndEachConstraintIsOn(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 100 {
		n := 2 + rng.IntN(4)
		s := newSeparable(rng, n)
		s.opt.Method = []solver.Method{solver.Practical, solver.Quick}[trial%2]
		s.opt.Tolerance = vec{0, 1e-3}[rng.IntN(2)]
		res, err := solver.Solve(context.Background(), s.report, repeat(n, 1), s.opt)
		require.NoError(t, err)
		require.Equal(t, s.active, res.Active, "trial %d: %v", trial, res)
		require.Equal(t, s.linearActive, res.LinearActive, "trial %d: %v", trial, res)
		requireSurvivesEncoding(t, res)
	}
}

func TestARunThatIsCutShortNamesTheEndsAtItsPoint(t *testing.T) {
	opt := options{Linear: []solver.Linear{solver.LinearAtMost(vec{1, 1}, 2), solver.LinearAtLeast(vec{1, 0}, -9)}}
	s := newSolver(t, vec{5, 5}, opt)
	require.Nil(t, s.Result().LinearActive)
	advance(t, s, bowl(0, 0), 1)
	kept := s.Result().Clone()
	require.Equal(t, []solver.End{solver.NoEnd, solver.NoEnd}, finish(t, s, bowl(0, 0)).LinearActive)
	require.Equal(t, []solver.End{solver.UpperEnd, solver.NoEnd}, kept.LinearActive)
}

func TestAnInfeasibleResultHasNoActiveConstraints(t *testing.T) {
	negative := func(x vec, v *solver.Values) { v.Constraints[0] = -1 - x[0]*x[0] }
	res, err := solver.Solve(context.Background(), negative, vec{1}, options{Constraints: []solver.Range{solver.AtLeast(0)}})
	require.NoError(t, err)
	require.True(t, res.Infeasible)
	require.Nil(t, res.Active)
	require.NotContains(t, res.String(), "active")
}

func TestASummaryListsTheActiveConstraints(t *testing.T) {
	for want, res := range map[string]solver.Result{
		"\nactive: none": {Active: []solver.End{solver.NoEnd}},
		"\nactive: Linear[1] (lower end), Constraints[0] (equality), Constraints[1] (upper end)": {
			LinearActive: []solver.End{solver.NoEnd, solver.LowerEnd}, Active: []solver.End{solver.BothEnds, solver.UpperEnd},
		},
		", Linear[11] (upper end) and 3 more": {LinearActive: slices.Repeat([]solver.End{solver.UpperEnd}, 15)},
		"\nactive: Constraints[0] (End(4))":   {Active: []solver.End{4}},
	} {
		require.True(t, strings.HasSuffix(res.String(), want), "%v", res)
	}
}
