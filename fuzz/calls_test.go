package fuzz

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/solver"
)

// FuzzCalls calls a solver's methods in any order. A second solver is only asked and
// told, and is made anew where the first is reset. They must agree to the last bit.
func FuzzCalls(f *testing.F) {
	run(f, 200, func(s *source) {
		x0, opt, objective := s.problem(12)
		subject, err := solver.New(x0, opt)
		s.succeeds(err)
		p := &pair{source: s, subject: subject, objective: objective}
		p.begin(x0, opt)
		calls := []func(){p.ask, p.tell, p.ask, p.tell, p.minimize, p.minimize, p.result, p.restore, p.refuse, p.reset}
		for range s.size(120) {
			pick(s, calls...)()
		}
		p.result()
	})
}

// pair is the solver under test and its undisturbed twin.
type pair struct {
	*source
	subject, twin *solver.Solver
	ledger        *ledger
	objective     func([]float64) float64
	pending       []float64 // the point asked for and not yet told
}

func (p *pair) begin(x0 []float64, opt solver.Options) {
	twin, err := solver.New(x0, opt)
	p.succeeds(err)
	p.twin, p.ledger, p.pending = twin, p.newLedger(x0, opt), nil
}

// follow checks that the twin asks for the same point, which is nil at the end.
func (p *pair) follow(x []float64) {
	want, _ := p.twin.Ask()
	p.must(sameBits(x, want), "point %d is %v, and the twin's %v", p.ledger.evals, x, want)
	if p.pending = slices.Clone(x); x != nil {
		p.ledger.asked(x)
		x[0] = math.NaN()
	}
}

// evaluate returns the value at the pending point, and gives it to the twin.
func (p *pair) evaluate() (f float64, twinErr error) {
	f = p.objective(p.pending)
	p.ledger.told(p.pending, f)
	p.pending = nil
	return f, p.twin.Tell(f)
}

func (p *pair) ask() {
	x, ok := p.subject.Ask()
	p.must(ok == (x != nil) && ok == (p.subject.Result().Status == solver.Running), "Ask gives %v, %v", x, ok)
	p.follow(x)
}

func (p *pair) tell() {
	if p.pending == nil {
		p.must(p.subject.Tell(p.hostile()) != nil, "Tell takes a value that was not asked for")
		return
	}
	f, want := p.evaluate()
	err := p.subject.Tell(f)
	p.must(errors.Is(err, want), "Tell gives %v, and the twin's %v", err, want)
}

// minimize runs until a cancellation, and may take a checkpoint in the callback.
func (p *pair) minimize() {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	var saved []byte
	savedAt, left := -1, p.size(60)
	p.subject.SetCallback(func(it solver.Iteration) bool {
		p.ledger.agrees(p.subject.Result())
		if left == 0 {
			saved, savedAt = p.checkpoint(p.subject), it.Evals
		}
		return false
	})
	res, err := p.subject.Minimize(ctx, func(x []float64) float64 {
		if left--; left == 0 {
			cancel()
		}
		p.follow(x)
		f, _ := p.evaluate()
		return f
	})
	p.subject.SetCallback(nil)
	if res.Status != solver.Canceled {
		p.ledger.ended(res, err)
		return
	}
	p.must(errors.Is(err, context.Canceled), "a canceled run gives the error %v", err)
	if savedAt == res.Evals {
		p.succeeds(p.subject.UnmarshalBinary(saved))
	}
	p.ask()
}

func (p *pair) result() {
	got, want := p.subject.Result(), p.twin.Result()
	p.ledger.agrees(got)
	same := got.String() == want.String() && sameBits(got.Gradient, want.Gradient) && sameBits(got.Scale, want.Scale)
	for i := range want.Gradient {
		same = same && sameBits(got.Hessian.Row(i), want.Hessian.Row(i))
	}
	p.must(same, "the result is\n%v\n%v\nand the twin's\n%v\n%v", got, got.Gradient, want, want.Gradient)
}

func (s *source) checkpoint(sol *solver.Solver) []byte {
	data, err := sol.MarshalBinary()
	s.succeeds(err)
	return data
}

// restore passes the run through a checkpoint, into the same solver or a zero one.
func (p *pair) restore() {
	data := p.checkpoint(p.subject)
	if p.oneIn(2) {
		p.subject = new(solver.Solver)
	}
	p.succeeds(p.subject.UnmarshalBinary(data))
	p.subject.SetRule(p.ledger.opt.Rule)
	clear(data) // the solver must have kept none of it
}

// refuse makes calls that must fail and change nothing.
func (p *pair) refuse() {
	before := p.checkpoint(p.subject)
	damaged, at := slices.Clone(before), p.rng.IntN(len(before))
	damaged[at] ^= byte(p.between(1, 255))
	p.must(p.subject.UnmarshalBinary(pick(p.source, damaged, before[:at])) != nil, "a checkpoint that is bad at byte %d is accepted", at)
	x0 := slices.Clone(p.ledger.best.X)
	x0[len(x0)-1] = math.NaN()
	p.must(p.subject.Reset(pick(p.source, x0, x0[:len(x0)-1])) != nil, "Reset accepts a bad start")
	p.must(bytes.Equal(before, p.checkpoint(p.subject)), "a refused call changed the solver")
}

func (p *pair) reset() {
	if !p.oneIn(3) {
		return
	}
	x0, opt := pick(p.source, p.subject.Result().X, p.start(len(p.ledger.best.X))), p.ledger.opt
	opt.Known = nil
	p.begin(x0, opt)
	p.succeeds(p.subject.Reset(x0))
}
