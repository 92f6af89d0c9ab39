package fuzz

import (
	"errors"
	"slices"
	"testing"

	"github.com/matro-go/matro/solver"
)

// FuzzBatches runs any objective or fit by batches. The run agrees with the ledger, and to
// the last bit with one whose values come back piecemeal, between checkpoints.
func FuzzBatches(f *testing.F) {
	run(f, 150, func(s *source) {
		x0, opt, objective := s.problem(24)
		values := func(x []float64) solver.Values { return solver.Values{F: objective(x)} }
		if s.oneIn(3) {
			x0, opt, values = s.fit(12)
		}
		opt.Workers = pick(s, 2, 3, 8, len(x0), s.size(40))
		whole, err := solver.New(x0, opt)
		s.succeeds(err)
		pieces, _ := solver.New(x0, opt)
		l := s.newLedger(x0, opt)
		told := func(err error) { s.must(err == nil || errors.Is(err, solver.ErrNoFiniteValue), "the error is %v", err) }
		for points := whole.AskBatch(); len(points) > 0; points = whole.AskBatch() {
			s.must(len(points) <= opt.Workers, "a batch has %d points", len(points))
			var batch []solver.Values
			for k, x := range points {
				if s.oneIn(25) {
					s.succeeds(pieces.UnmarshalBinary(s.checkpoint(pieces)))
				}
				s.must(slices.EqualFunc(points[k:], pieces.AskBatch(), sameBits), "the runs differ after %d evaluations", l.evals)
				l.asked(x)
				batch = append(batch, values(x))
				l.told(x, s.objectiveUnder(opt, batch[k]))
				told(pieces.TellValues(batch[k]))
			}
			err = whole.TellBatch(batch)
			told(err)
		}
		l.ended(whole.Result(), err)
		l.ended(pieces.Result(), err)
	})
}
