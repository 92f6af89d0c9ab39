package constraint_test

import (
	"math"
	"testing"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/constraint"
	"github.com/stretchr/testify/require"
)

func newRanges(tolerance float64, of ...constraint.Range) *constraint.Ranges {
	r := constraint.NewRanges(of, tolerance, nil)
	r.Reset(false)
	return &r
}

// requireTolerance checks that of a single constraint whose upper end is 0.
func requireTolerance(t *testing.T, want float64, r *constraint.Ranges) {
	t.Helper()
	require.True(t, r.Met(vec{want * (1 - 1e-9)}), "the tolerance is below %g", want)
	require.False(t, r.Met(vec{want*(1+1e-9) + 1e-300}), "the tolerance is above %g", want)
}

func TestViolationIsTheDistanceFromTheRange(t *testing.T) {
	for v, want := range map[float64]float64{-4: 3, -1: 0, 0: 0, 2: 0, 7: 5, inf: inf} {
		require.Equal(t, want, constraint.Range{Lower: -1, Upper: 2}.Violation(v))
	}
	require.Zero(t, constraint.Range{Lower: -inf, Upper: inf}.Violation(inf))
	r := newRanges(0, constraint.Range{Upper: 1}, constraint.Range{Upper: 1}, constraint.Range{Upper: 1})
	require.Equal(t, 3.0, r.Violation(vec{2, -3, 3}))
}

func TestTheDefaultTolerance(t *testing.T) {
	for _, c := range []struct{ change, terms, want float64 }{
		{100, 1, 1e-8},
		{1e-3, 1, 1e-12},
		{1, 0x1p47, 1},
		{inf, 0, 1e-8},
		{1, inf, 0},
		{math.NaN(), 1, 0},
	} {
		r := newRanges(0, constraint.Range{})
		requireTolerance(t, 0, r)
		r.Calibrate(0, c.change, c.terms)
		requireTolerance(t, c.want, r)
		require.Equal(t, c.want != 0, r.Revision != 0)
	}
}

func TestAGivenToleranceStays(t *testing.T) {
	r := newRanges(0.25, constraint.Range{})
	r.Calibrate(0, 1, 1)
	requireTolerance(t, 0.25, r)
	require.Zero(t, r.Revision)
}

func TestResetForgetsARun(t *testing.T) {
	r := newRanges(0, constraint.Range{})
	r.Multipliers[0] = 1
	r.Calibrate(0, 1, 1)
	r.Reset(false)
	requireTolerance(t, 0, r)
	r.Reset(true)
	requireTolerance(t, 1e-8, r)

	far := newRanges(0, constraint.Range{Lower: 0x1p47, Upper: inf})
	far.Reset(true)
	require.True(t, far.Met(vec{0x1p47 - 1}), "32 roundings of the end are allowed")
	require.False(t, far.Met(vec{0x1p47 - 2}))
}

func TestJudge(t *testing.T) {
	r := newRanges(0.5, constraint.Range{Upper: 1}, constraint.Range{Upper: 1})
	copy(r.Multipliers, vec{-3, 5})
	for _, c := range []struct {
		values vec
		want   constraint.Standing
	}{
		{vec{0, 1}, constraint.Standing{Value: 10}},
		{vec{-0.5, 1.25}, constraint.Standing{Violation: 0.5, Value: 10 + 3 + 2.5}},
		{vec{-2, 1.25}, constraint.Standing{Violation: 2, Excess: 2, Value: 10 + 2.5}},
		{vec{4, -1}, constraint.Standing{Violation: 3, Excess: 3, Value: 10}},
	} {
		require.Equal(t, c.want, r.Judge(10, c.values))
		require.Equal(t, c.want.Excess == 0, r.Met(c.values))
	}
}

func TestFeasibilityRanksBeforeTheValue(t *testing.T) {
	ranked := []constraint.Standing{{Violation: 0.1, Value: 1}, {Value: 2}, {Excess: 1, Value: -5}, {Excess: 1, Value: 0}, {Excess: 2, Value: -9}}
	for i, s := range ranked {
		for j, other := range ranked {
			require.Equal(t, i < j, s.Beats(other), "%d against %d", i, j)
		}
	}
}

func TestCodeRestoresTheRanges(t *testing.T) {
	saved, read, w := newRanges(0, constraint.Range{}), newRanges(0, constraint.Range{}), codec.Writer(nil)
	saved.Calibrate(0, 1, 1)
	saved.Code(w)
	read.Code(codec.Reader(w.Bytes()))
	requireTolerance(t, 1e-9, read)
}
