package solver_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"hash/crc32"
	"math"
	"os"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

func marshal(t *testing.T, s *solver.Solver) []byte {
	t.Helper()
	data, err := s.MarshalBinary()
	require.NoError(t, err)
	return data
}

func restore(t *testing.T, data []byte) *solver.Solver {
	t.Helper()
	s := new(solver.Solver)
	require.NoError(t, s.UnmarshalBinary(data))
	return s
}

// seal gives a checkpoint's contents their length and checksum.
func seal(contents []byte) []byte {
	data := bytes.Clone(contents)
	binary.LittleEndian.PutUint64(data[16:], uint64(len(data)+4))
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data))
}

func withoutCache(data []byte) []byte { return seal(data[:32+binary.LittleEndian.Uint64(data[24:])]) }

// eventful takes a run through every phase: f fails at the start and beside the path.
func eventful(v variant) (f objective, x0 vec, opt options) {
	f = failing(rosenbrock, nan, func(x vec) bool { return x[0] < -1.15 || x[1] < -0.001 })
	opt = options{Restarts: 1, MaxEvals: 500, Known: []solver.Evaluation{{X: vec{-1.3, 1, 1}, F: inf}}}
	if v != paper {
		opt.Lower, opt.Upper = vec{-2, -2, 1}, vec{2, 0.9, 1}
	}
	return f, vec{-1.2, 0.8, 1}, v.apply(opt, 3)
}

func TestAResumedRunIsBitIdentical(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		f, x0, opt := eventful(v)
		warm := options{Scale: vec{1, 2, 3}, Metric: solve(t, rosenbrock, x0, options{}).Metric, Rule: metric.Diagonal{}, MaxEvals: 150}
		for _, x := range []vec{{0, 0.1, 0}, {0.1, 0.1, 0}, {0, 0.3, 0}, {0, 0.1, 0.3}} {
			warm.Known = append(warm.Known, solver.Evaluation{X: x, F: f(x)})
		}
		five := v.apply(options{MaxEvals: 120}, 5)
		for _, run := range []struct {
			x0  vec
			opt options
		}{{x0, opt}, {x0, v.apply(warm, 3)}, {repeat(5, 0.2), five}} {
			var want, got []vec
			unbroken := solve(t, trace(f, &want), run.x0, run.opt)
			s := newSolver(t, run.x0, run.opt)
			for {
				s = restore(t, marshal(t, s))
				x, ok := s.Ask()
				if !ok {
					break
				}
				value := trace(f, &got)(x)
				s = restore(t, marshal(t, s))
				require.NoError(t, s.Tell(value))
			}
			require.Equal(t, want, got)
			require.Equal(t, unbroken, s.Result())
		}
	})
}

func TestTheStateAloneCarriesTheRun(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		s := newSolver(t, repeat(3, 0.2), v.apply(options{}, 3))
		// A check begins again without its cache, so the last one needs a long enough spell.
		for spell := 1; s.Result().Status == solver.Running; spell++ {
			before := s.Result()
			s = restore(t, withoutCache(marshal(t, s)))
			require.Equal(t, before.X, s.Result().X)
			advance(t, s, rosenbrock, spell)
		}
		requireSolved(t, s.Result(), 1e-12)
	})
}

func TestACallbackMayCheckpoint(t *testing.T) {
	var data []byte
	s := newSolver(t, vec{-1.2, 1}, options{})
	s.SetCallback(func(it solver.Iteration) bool {
		if it.Index == 10 {
			data = marshal(t, s)
		}
		return false
	})
	require.Equal(t, finish(t, s, rosenbrock), finish(t, restore(t, data), rosenbrock))
}

func TestCallbackAndCustomRuleAreReattached(t *testing.T) {
	rule := ruleFunc(func(dst *la.Matrix, at metric.State) { dst.Copy(at.Hessian) })
	s := newSolver(t, vec{-1.2, 1}, options{Rule: rule})
	advance(t, s, rosenbrock, 20)
	data := marshal(t, s)
	want := finish(t, s, rosenbrock)

	bare := restore(t, data)
	_, err := bare.Minimize(context.Background(), rosenbrock)
	require.ErrorContains(t, err, "SetRule")
	bare.SetRule(rule)
	require.Equal(t, want, finish(t, bare, rosenbrock))

	calls := 0
	s.SetCallback(func(solver.Iteration) bool { calls++; return false })
	require.NoError(t, s.UnmarshalBinary(data))
	require.Equal(t, want, finish(t, s, rosenbrock), "the receiver keeps its rule")
	require.Positive(t, calls, "and its callback")
}

func TestABadCheckpointIsRefusedByName(t *testing.T) {
	s := newSolver(t, vec{-1.2, 1}, options{})
	advance(t, s, rosenbrock, 20)
	good := marshal(t, s)
	for size := range len(good) {
		require.ErrorIs(t, s.UnmarshalBinary(good[:size]), solver.ErrCheckpointTruncated)
	}
	for i := range good {
		bad := bytes.Clone(good)
		bad[i] ^= 1 << (i % 8)
		if err := s.UnmarshalBinary(bad); i < 16 || i >= 24 {
			require.ErrorIs(t, err, solver.ErrCheckpointDamaged)
		} else {
			require.Error(t, err, "a wrong length may pass for truncation")
		}
	}
	require.ErrorIs(t, s.UnmarshalBinary(append(bytes.Clone(good), 0)), solver.ErrCheckpointDamaged)

	patched := func(word int, value uint64) []byte {
		contents := bytes.Clone(good[:len(good)-4])
		binary.LittleEndian.PutUint64(contents[8*word:], value)
		return seal(contents)
	}
	require.ErrorIs(t, s.UnmarshalBinary(patched(1, 4)), solver.ErrCheckpointNewer)
	require.ErrorIs(t, s.UnmarshalBinary(patched(10, math.Float64bits(-1))), solver.ErrCheckpointDamaged, "a negative Radius")
	require.Less(t, allocated(func() {
		require.ErrorIs(t, s.UnmarshalBinary(patched(4, 2000)), solver.ErrCheckpointDamaged, "2000 variables")
	}), uint64(1<<16))
	require.Equal(t, good, marshal(t, s), "the receiver is as it was")
}

// The files in testdata were written by format version 1, between an Ask and its
// Tell, and must open in every later release. Never write them again.
func TestGoldenCheckpoints(t *testing.T) {
	each(t, withModels, func(t *testing.T, v variant) {
		name := "testdata/v1-" + v.name + ".checkpoint"
		data, err := os.ReadFile(name)
		require.NoError(t, err)
		want := map[variant]struct {
			best float64
			next vec
		}{
			practical: {2.9021872840705862, vec{-0.5505300124732402, 0.31605347701135805, 0.0851962045060796}},
			compact:   {3.4760564939121, vec{-0.8241389276776414, 0.6770404729147205, 0.4454836680751583}},
			paper:     {3.1954219244735613, vec{-0.7920409858506869, 0.6545260436867988, 0.3672240069634928}},
		}[v]
		for _, data := range [][]byte{data, withoutCache(data)} {
			s := restore(t, data)
			require.Equal(t, 40, s.Result().Evals)
			require.Equal(t, want.best, s.Result().F)
			require.NoError(t, s.Tell(rosenbrock(want.next)))
			requireSolved(t, finish(t, s, rosenbrock), 1e-12)
			x, _ := restore(t, data).Ask()
			require.Equal(t, want.next, x)
		}
	})
}
