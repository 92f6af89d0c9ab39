package fuzz

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/matro-go/matro/solver/global"
)

// FuzzGlobal searches any finite box for any objective, and holds the result to the calls that were made.
func FuzzGlobal(f *testing.F) {
	run(f, 200, func(s *source) {
		x0 := s.start(s.size(6))
		opt, objective := s.searchOptions(x0), s.objective(x0)
		o := &opt.Local
		if s.oneIn(4) {
			x0 = nil
		}
		s.Logf("x0 = %v\noptions = %+v", x0, opt)

		var calls []solver.Evaluation
		var turn sync.Mutex
		res, err := global.Solve(context.Background(), func(x []float64, v *solver.Values) {
			turn.Lock()
			defer turn.Unlock()
			v.F = objective(x)
			earlier := slices.IndexFunc(calls, func(c solver.Evaluation) bool { return slices.Equal(c.X, x) })
			if earlier >= 0 {
				v.F = calls[earlier].F // a final run's value counts, so the lowest is kept only if f repeats it
			}
			for i := range v.Constraints {
				v.Constraints[i] = shareOfRange(x, o)
			}
			calls = append(calls, solver.Evaluation{X: slices.Clone(x), F: v.F})
			clear(x) // the objective may overwrite its argument
		}, x0, opt)

		s.must(res.Evals == len(calls) && res.Evals <= opt.MaxEvals, "%d calls, and Evals is %d", len(calls), res.Evals)
		s.must(err == nil || errors.Is(err, solver.ErrNoFiniteValue), "the error is %v", err)
		s.must((err != nil) == (res.Best.Status == solver.NoFiniteValue), "the error is %v, and the status %v", err, res.Best.Status)
		s.must(res.Best.Status != solver.Running, "the search has no status")
		for i := range x0 {
			s.must(o.Workers > 1 || calls[0].X[i] == max(o.Lower[i], min(x0[i], o.Upper[i])), "the first point is %v", calls[0].X)
		}
		s.checkSearch(&res, calls, o)
	})
}

// searchOptions returns valid options, with a box near x0 that may be logarithmic, a few roundings wide or flat.
func (s *source) searchOptions(x0 []float64) global.Options {
	o := solver.Options{
		Method: pick(s, solver.Practical, solver.Quick), Workers: pick(s, 0, 0, 3), MaxEvals: pick(s, 0, 0, s.size(40)),
		Restarts: pick(s, 0, 0, math.MaxInt), Tolerance: pick(s, 0, 0, s.magnitude(300)),
	}
	for _, x := range x0 {
		side := func() float64 {
			v := pick(s, x, x+s.sign()*s.magnitude(300), x+s.sign()*x*s.decades(-17, 1), x*s.decades(-9, 9), s.hostileFinite())
			return max(-math.MaxFloat64/2, min(v, math.MaxFloat64/2))
		}
		a, b := side(), side()
		o.Lower, o.Upper = append(o.Lower, min(a, b)), append(o.Upper, max(a, b))
	}
	if s.oneIn(6) {
		target := s.rng.NormFloat64()
		o.Target = &target
	}
	if s.oneIn(4) {
		o.Constraints = []solver.Range{{Lower: pick(s, 0.5, 0.9, 2), Upper: math.Inf(1)}}
	}
	return global.Options{Local: o, MaxEvals: s.size(1500), Seed: s.rng.Uint64()}
}

// shareOfRange is the constrained value: how far the first variable is along its range, from 0 to 1.
func shareOfRange(x []float64, o *solver.Options) float64 {
	if o.Lower[0] == o.Upper[0] {
		return 1
	}
	return (x[0] - o.Lower[0]) / (o.Upper[0] - o.Lower[0])
}

// roundingOfShare bounds the part of the default tolerance that excuses the rounding of that variable.
func roundingOfShare(o *solver.Options) float64 {
	if o.Lower[0] == o.Upper[0] {
		return 0
	}
	return 64 * epsilon * max(-o.Lower[0], o.Upper[0]) / (o.Upper[0] - o.Lower[0])
}

// checkSearch compares the best point and the minima with the calls.
func (s *source) checkSearch(res *global.Result, calls []solver.Evaluation, o *solver.Options) {
	meets := func(x []float64, slack float64) bool {
		return o.Constraints == nil || shareOfRange(x, o) >= o.Constraints[0].Lower-slack
	}
	evaluated := func(x []float64, f float64) bool {
		return slices.ContainsFunc(calls, func(c solver.Evaluation) bool { return c.F == f && slices.Equal(c.X, x) })
	}
	best := &res.Best
	for _, c := range calls {
		for i, v := range c.X {
			s.must(v >= o.Lower[i] && v <= o.Upper[i], "%v is outside the box", c.X)
		}
		if math.Abs(c.F) <= 1e250 && meets(c.X, 0) {
			s.must(!best.Infeasible && finite(best.F), "%v is feasible, but the best is %v", c, best)
			s.must(best.F <= c.F || o.Constraints != nil, "%v is lower than the best, %v", c, best)
		}
	}
	s.must(!finite(best.F) || evaluated(best.X, best.F), "the best, %v, was never evaluated", best)
	if best.Status == solver.TargetReached {
		s.must(best.F <= *o.Target && !best.Infeasible, "the target is missed by %v", best)
	}
	for k, m := range res.Minima {
		s.must(evaluated(m.X, m.F) && meets(m.X, 1e-6+roundingOfShare(o)), "minimum %d, %v, was never evaluated or is infeasible", k, m)
		s.must(m.Visits > 0 && (k == 0 || res.Minima[k-1].F <= m.F), "minimum %d, %v, is unvisited or out of order", k, m)
	}
}
