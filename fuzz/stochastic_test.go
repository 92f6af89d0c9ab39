package fuzz

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/solver"
)

// FuzzStochastic holds a stochastic run on any objective to its budget and bounds, and to a twin
// that gets the same draws one at a time, between checkpoints.
func FuzzStochastic(f *testing.F) {
	run(f, 150, func(s *source) {
		x0 := s.start(s.size(6))
		opt, objective := s.stochasticOptions(x0), s.objective(x0)
		noise := pick(s, 0, 1, s.magnitude(300))
		s.Logf("x0 = %v\noptions = %+v", x0, opt)
		batched, err := solver.New(x0, opt)
		s.succeeds(err)
		opt.Workers = 0
		single, err := solver.New(x0, opt)
		s.succeeds(err)

		draws := 0
		for batch := batched.AskBatch(); len(batch) > 0; batch = batched.AskBatch() {
			var values []solver.Values
			for _, x := range batch {
				s.must(insideBounds(x, &opt), "%v is not finite and within the bounds", x)
				twin, running := single.Ask()
				s.must(!running || slices.Equal(x, twin), "the batch has %v, and the twin asks for %v", x, twin)
				v := solver.Values{F: objective(x) + noise*s.rng.NormFloat64()}
				values = append(values, v)
				if running {
					s.takes(single.TellValues(v))
				}
			}
			s.takes(batched.TellBatch(values))
			draws += len(values)
			if s.rng.IntN(20) == 0 {
				data, err := single.MarshalBinary()
				s.succeeds(err)
				s.succeeds(single.UnmarshalBinary(data))
			}
		}
		got, want := batched.Result(), single.Result()
		s.must(got.Evals == draws && draws <= opt.MaxEvals, "%d draws, and Evals is %d", draws, got.Evals)
		s.must(got.Status != solver.Running && got.Status == want.Status, "the status is %v, and the twin's %v", got.Status, want.Status)
		s.must(insideBounds(got.X, &opt) && got.FError >= 0 && !math.IsNaN(got.F), "the result is %v", got)
		s.must(got.Status == solver.Unbounded || got.F == want.F && slices.Equal(got.X, want.X), "the result is %v, and the twin's %v", got, want)
		s.must(got.Status != solver.TargetReached || got.F+got.FError <= *opt.Target, "the target is missed by %v", got)
	})
}

// stochasticOptions returns valid options, with the boxes of a search or with open sides.
func (s *source) stochasticOptions(x0 []float64) solver.Options {
	o := s.searchOptions(x0).Local
	o.Stochastic, o.Restarts, o.Constraints = true, 0, nil
	o.MaxEvals, o.Workers, o.Radius = s.size(1500), pick(s, 0, 3, 64), pick(s, 0, 0, s.decades(-20, 20))
	o.Lower, o.Upper = pick(s, nil, o.Lower), pick(s, nil, o.Upper)
	return o
}

// takes checks the error of telling a value.
func (s *source) takes(err error) {
	s.must(err == nil || errors.Is(err, solver.ErrNoFiniteValue), "the error is %v", err)
}

func insideBounds(x []float64, o *solver.Options) bool {
	for i, v := range x {
		if !finite(v) || o.Lower != nil && v < o.Lower[i] || o.Upper != nil && v > o.Upper[i] {
			return false
		}
	}
	return true
}
