package fuzz

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/matro-go/matro/solver"
)

// The layout that docs/checkpoints.md gives, in words.
const (
	versionWord                 = 1
	lengthWord, stateLengthWord = 2, 3
	variablesWord               = 4
	budgetWord                  = 7
	targetFlagWord              = 22
)

// FuzzCheckpointBytes decodes any bytes, as they are and with a valid envelope.
func FuzzCheckpointBytes(f *testing.F) {
	f.Add([]byte{})
	for _, opt := range []solver.Options{
		{Method: solver.Paper},
		{Lower: []float64{-1, 0.5}, Upper: []float64{2, 3}, Points: 5, Restarts: 1},
		{Lower: []float64{1, 0}, Upper: []float64{1, 3}, Known: []solver.Evaluation{{X: []float64{1, 1}, F: 2}}},
	} {
		sol, err := solver.New([]float64{1, 2}, opt)
		if err != nil {
			f.Fatal(err)
		}
		for x, ok := sol.Ask(); ok; x, ok = sol.Ask() {
			told := sol.Tell(math.Cosh(x[0]) + math.Cosh(x[0]-x[1]))
			data, err := sol.MarshalBinary()
			if err = errors.Join(told, err); err != nil {
				f.Fatal(err)
			}
			if res := sol.Result(); res.Evals%16 == 2 || res.Status != solver.Running {
				f.Add(data)
			}
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		s := newSource(t, binary.LittleEndian.AppendUint32(nil, crc32.ChecksumIEEE(data)))
		s.decode(data)
		s.decode(seal(data[:max(len(data)-4, 0)]))
	})
}

// FuzzCheckpointFields overwrites words of any run's checkpoint, and mends the
// checksum. That reaches states which changing bytes at random seldom does.
func FuzzCheckpointFields(f *testing.F) {
	run(f, 200, func(s *source) {
		x0, opt, objective := s.problem(8)
		opt.Workers = [...]int{0, 0, 4}[s.aside.IntN(3)]
		sol, err := solver.New(x0, opt)
		s.succeeds(err)
		for range s.size(120) - 1 {
			sol.AskBatch()
			if x, ok := sol.Ask(); !ok || sol.Tell(objective(x)) != nil {
				break
			}
		}
		data := s.checkpoint(sol)
		data = data[:len(data)-4]
		stateEnd := variablesWord + int(word(data, stateLengthWord)/8)
		if s.oneIn(3) {
			data = data[:8*stateEnd] // without its cache
		}
		for range s.size(8) - 1 {
			last := min(pick(s, 100, stateEnd, 1<<16), len(data)/8) - 1
			at := s.between(stateLengthWord, last)
			old := word(data, at)
			edit := pick(s, uint64(s.between(0, 12)), old+1, old-1, old^1<<s.between(0, 63), math.MaxInt64-1,
				math.Float64bits(s.hostile()), math.Float64bits(s.hostile()), word(data, s.between(0, last)))
			s.Logf("word %d of %d: %#x (%v) becomes %#x (%v)", at, stateEnd, old, math.Float64frombits(old), edit, math.Float64frombits(edit))
			binary.LittleEndian.PutUint64(data[8*at:], edit)
		}
		s.decode(seal(data))
	})
}

func word(data []byte, i int) uint64 { return binary.LittleEndian.Uint64(data[8*i:]) }

// seal returns body with the magic, length and checksum of a checkpoint.
func seal(body []byte) []byte {
	data := append(slices.Clone(body), make([]byte, max(0, 8*variablesWord-len(body)))...)
	copy(data, "MATROCKP")
	binary.LittleEndian.PutUint64(data[8*lengthWord:], uint64(len(data)+4))
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data))
}

// promised reads the budget, the bounds and the meaning of f that an accepted checkpoint states.
func promised(data []byte) solver.Options {
	at := targetFlagWord
	next := func() uint64 {
		at++
		return word(data, at-1)
	}
	optional := func(n int) []float64 {
		if next() == 0 {
			return nil
		}
		return tabulate(n, func(int) float64 { return math.Float64frombits(next()) })
	}
	n := int(word(data, variablesWord))
	optional(1) // Target
	opt := solver.Options{MaxEvals: int(min(word(data, budgetWord), math.MaxInt)), Lower: optional(n), Upper: optional(n)}
	if word(data, versionWord) < 3 {
		return opt
	}
	optional(n)     // Scale
	optional(n * n) // Metric
	known := int(next())
	at += known*(n+1) + 4 // and the options up to ConstraintTolerance
	ranges, rows := int(next()), int(next())
	at += 2*ranges + rows*(n+2) + 1 // and RelativeTolerance
	opt.Loss, opt.LossScale, opt.Stochastic = solver.Loss(next()), math.Float64frombits(next()), next() == 1
	return opt
}

// decode checks that data takes memory in proportion to its size, and is either
// refused with a named error or gives a run that agrees with a ledger.
func (s *source) decode(data []byte) {
	var sol solver.Solver
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	err := sol.UnmarshalBinary(data)
	runtime.ReadMemStats(&after)
	s.atMost("the memory taken", float64(after.TotalAlloc-before.TotalAlloc), float64(200*len(data)+1<<17))
	if err != nil {
		named := errors.Is(err, solver.ErrCheckpointDamaged) || errors.Is(err, solver.ErrCheckpointTruncated) || errors.Is(err, solver.ErrCheckpointNewer)
		s.must(named, "the error %q is none of the ErrCheckpoint values", err)
		_, ok := sol.Ask()
		s.must(!ok, "a refused checkpoint changed the solver")
		return
	}
	sol.SetRule(nil)
	res := sol.Result().Clone()
	l := &ledger{source: s, opt: promised(data), evals: res.Evals, best: solver.Evaluation{X: res.X, F: res.F}}
	for range 2 {
		objective := s.objective(l.best.X)
		for range 80 {
			sol.AskBatch()
			x, ok := sol.Ask()
			if !ok {
				break
			}
			l.asked(x)
			v := objective(x)
			l.told(x, v)
			err := sol.Tell(v)
			if err != nil && strings.Contains(err.Error(), "the length of") {
				return // an edit has given f residuals or constraints
			}
			s.must(err == nil || errors.Is(err, solver.ErrNoFiniteValue), "Tell gives %v", err)
		}
		l.agrees(sol.Result())
		s.succeeds(sol.Reset(res.X))
		l = s.newLedger(res.X, l.opt)
	}
}
