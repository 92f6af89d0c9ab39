package solver_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"hash/crc32"
	"slices"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// withCheckCache returns a checkpoint after change has had the check's part of its cache. That comes
// first, as its number of words, its checksum, and those words. The first of them names their layout.
func withCheckCache(data []byte, change func(checksum, words []byte)) []byte {
	contents := bytes.Clone(data[:len(data)-4])
	cache := contents[32+binary.LittleEndian.Uint64(contents[24:]):]
	change(cache[8:16], cache[16:][:8*binary.LittleEndian.Uint64(cache)])
	return seal(contents)
}

// cacheLosses returns a checkpoint from within a check, in each of the ways that it can lose the check's insides.
func cacheLosses(data []byte, d draw) map[string][]byte {
	return map[string][]byte{
		"dropped": withoutCache(data),
		"damaged": withCheckCache(data, func(_, words []byte) { words[d.IntN(len(words))] ^= 1 << d.IntN(8) }),
		"of another layout": withCheckCache(data, func(checksum, words []byte) {
			words[0] = 0xff
			binary.LittleEndian.PutUint64(checksum, uint64(crc32.ChecksumIEEE(words)))
		}),
	}
}

func TestACheckSurvivesACheckpointAtEveryEvaluation(t *testing.T) {
	saddle := newHiddenSaddle(drawFrom(0), 4, 0.5)
	plain := func(x vec, v *solver.Values) { v.F = saddle.value(x) }
	for name, p := range map[string]struct {
		f   func(vec, *solver.Values)
		x0  vec
		opt options
	}{
		"plain":       {plain, saddle.x0, options{}},
		"box":         {plain, saddle.x0, options{Lower: vec{0.7, 0, 0, 0}}},
		"fit":         {decayFit.f, repeat(3, 1), options{Residuals: decayFit.m}},
		"linear":      {weights.report, weights.x0, weights.opt},
		"constrained": {hs71.report, hs71.x0, hs71.opt},
	} {
		t.Run(name, func(t *testing.T) {
			each(t, bothMethods, func(t *testing.T, v variant) {
				opt, d := v.apply(p.opt, len(p.x0)), drawFrom(0)
				end := func(s *solver.Solver) solver.Result {
					res, err := s.Solve(context.Background(), p.f)
					require.NoError(t, err)
					return res
				}
				want, s, checked := end(newSolver(t, p.x0, opt)), newSolver(t, p.x0, opt), 0
				require.Equal(t, solver.Converged, want.Status)
				for x, ok := s.Ask(); ok; x, ok = s.Ask() {
					x = slices.Clone(x)
					if solver.Checking(s) {
						checked++
						data, evals := marshal(t, s), s.Result().Evals
						require.Equal(t, printed(want), printed(end(restore(t, data))), "after %d evaluations", evals)
						for loss, data := range cacheLosses(data, d) {
							resumed := restore(t, data)
							next, _ := resumed.Ask()
							require.Equal(t, x, next, "cache %s after %d evaluations", loss, evals)
							requireSameAnswer(t, want, end(resumed), "cache %s after %d evaluations", loss, evals)
						}
					}
					values := solver.Values{Residuals: make(vec, opt.Residuals), Constraints: make(vec, len(opt.Constraints))}
					p.f(x, &values)
					require.NoError(t, s.TellValues(values))
				}
				require.Greater(t, checked, len(p.x0))
			})
		})
	}
}

// requireSameAnswer compares two runs that have taken different ways to one minimum.
func requireSameAnswer(t *testing.T, want, got solver.Result, message ...any) {
	t.Helper()
	require.Equal(t, want.Status, got.Status, message...)
	require.InEpsilon(t, want.F, got.F, 1e-9, message...)
	require.LessOrEqual(t, got.Evals, 2*want.Evals, message...)
	estimates := func(r solver.Result) vec { return slices.Concat(r.Multipliers, r.LinearMultipliers, r.StandardErrors) }
	require.Len(t, estimates(got), len(estimates(want)), message...)
	require.InDeltaSlice(t, estimates(want), estimates(got), 1e-4, message...)
}
