package solver

import (
	"math"

	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
)

// A checkpoint's state is the options and then the run, whose parts each list their
// own fields. A change to any list is a new version, and needs an upgrade from this one.

// The numbers of the rules.
const (
	spectralRule = iota
	diagonalRule
	identityRule
	customRule
)

func ruleNumber(rule metric.Rule) int {
	switch rule.(type) {
	case metric.Spectral:
		return spectralRule
	case metric.Diagonal:
		return diagonalRule
	case metric.Identity:
		return identityRule
	}
	return customRule
}

// sizes decides a solver's memory. capacity stands in for Points, whose default may change.
type sizes struct{ variables, capacity int }

// leastWords is the size that the state is padded to, so that a small input cannot
// claim a large solver.
func (z sizes) leastWords(o *Options) int {
	return z.variables*z.variables + z.capacity*z.capacity/64 + (z.variables+o.Residuals+len(o.Constraints)+8)*o.Workers/8 +
		o.Residuals*(1+z.variables/8+z.capacity/32) + len(o.Constraints)*(z.variables+z.capacity)/16
}

// codeOptions moves all that a solver is made from.
func codeOptions(c *codec.Codec, o *Options, z *sizes, known *[]descent.Evaluation) {
	c.Count("the number of variables", &z.variables, MaxVariables)
	c.Count("the capacity", &z.capacity, lagrange.MaxPoints)
	c.Count("Method", (*int)(&o.Method), len(methods)-1)
	c.Count("MaxEvals", &o.MaxEvals, math.MaxInt)
	c.Count("Restarts", &o.Restarts, math.MaxInt)
	rule := ruleNumber(o.Rule)
	c.Count("Rule", &rule, customRule)
	if c.Reading() {
		o.Rule = [...]metric.Rule{metric.Spectral{}, metric.Diagonal{}, metric.Identity{}, nil}[rule]
	}
	n, p := z.variables, &o.Paper
	c.Numbers(&o.Radius, &o.FinalRadius, &p.AcceptRatio, &p.GrowRatio, &p.Shrink, &p.Grow, &p.MaxGrowth,
		&p.Criticality, &p.Poisedness, &p.Floor, &p.Condition, &p.Change)
	if c.Present("Target", o.Target != nil, 1) {
		if c.Reading() {
			o.Target = new(float64)
		}
		c.Numbers(o.Target)
	}
	c.Optional("Lower", &o.Lower, n)
	c.Optional("Upper", &o.Upper, n)
	c.Optional("Scale", &o.Scale, n)
	if c.Present("Metric", o.Metric != nil, n*n) {
		if c.Reading() {
			o.Metric = metric.New(n) // only its factor is ever read
		}
		c.Matrix(o.Metric.Factor())
	}
	count := len(*known)
	c.Count("the length of Known", &count, c.Left()/(n+1))
	if c.Reading() {
		*known = make([]descent.Evaluation, count)
	}
	for i := range *known {
		e := &(*known)[i]
		if c.Reading() {
			e.X = make([]float64, n)
		}
		c.Vectors(e.X)
		c.Numbers(&e.F)
	}
}

// codeLaterOptions moves the options that version 1 did not have.
func codeLaterOptions(c *codec.Codec, o *Options, n int) {
	c.Numbers(&o.Tolerance)
	c.Count("Residuals", &o.Residuals, MaxResiduals)
	c.Count("Workers", &o.Workers, MaxWorkers)
	codeConstraints(c, o, n)
	if !c.Before3 {
		c.Numbers(&o.RelativeTolerance)
		c.Count("Loss", (*int)(&o.Loss), int(Cauchy))
		c.Numbers(&o.LossScale)
		c.Flags(&o.Stochastic)
	}
}

// codeRun moves the run.
func (s *Solver) codeRun(state, cache *codec.Codec) {
	p := s.problem
	p.Space.Code(state)
	if p.Linear != nil {
		p.Linear.Code(state, &p.Space)
	}
	state.Numbers(&p.Known.Shift)
	b := s.batch
	if b != nil {
		b.code(state, &p.Space)
	}
	s.ledger.code(state, &p.Space, s.opt.MaxEvals, b != nil && b.size > 0 && b.waiting == 0)
	state.Require(b == nil || b.waiting <= s.opt.MaxEvals-p.Evals, "the batch", "within the budget")
	s.driver.code(state, cache, s.ledger.status == Running)
}

// restore returns the solver that a checkpoint's two sections describe.
func restore(version uint64, state, cache *codec.Codec) (*Solver, error) {
	var opt Options
	var z sizes
	var known []descent.Evaluation
	words := state.Left()
	state.Before3 = version < 3
	codeOptions(state, &opt, &z, &known)
	if version > 1 {
		codeLaterOptions(state, &opt, z.variables)
	}
	state.Require(words >= z.leastWords(&opt), "the state", "as long as its sizes imply")
	state.Require(opt.MaxEvals > 0 && opt.Paper == opt.Paper.withDefaults(), "the budget and the Paper constants", "set")
	if state.Err() != nil {
		return nil, state.Err()
	}
	if err := opt.validate(z.variables); err != nil {
		return nil, err
	}
	free := opt.freeCount(z.variables)
	state.Require(!methods[opt.Method].fullModel || z.capacity == opt.points(free), "the capacity", "a full set's under this method")
	state.Require(free == 0 && z.capacity == 0 || free > 0 && z.capacity >= free+2 && z.capacity <= lagrange.FullSize(free),
		"the capacity", "from n+2 to (n+1)(n+2)/2 for n free variables, or 0 for none")
	if version == 1 {
		state = upgradeVersion1(state, opt.Method, z.variables, free)
		state.Before3 = true
	}
	if state.Err() != nil {
		return nil, state.Err()
	}
	opt.Points = z.capacity
	s := &Solver{run: run{opt: opt}}
	s.allocate(z.variables, known, false)
	if err := s.constrain(); err != nil {
		return nil, err
	}
	s.driver.reserve()
	s.codeRun(state, cache)
	return s, state.Err()
}

// code moves the driver and its parts in use, which reading needs to have been reserved.
func (c *driver) code(state, cache *codec.Codec, running bool) {
	if c.sampler != nil {
		c.codeSampler(state)
		return
	}
	p, checking := c.problem, c.checking()
	state.Count("the stage", (*int)(&c.stage), int(fitStage))
	state.Count("the opening", (*int)(&c.opening), int(scoutThenModel))
	state.Flags(&checking, &p.Rough)
	state.Counters(&c.restarts)
	state.Count("the last verdict", (*int)(&c.last.Verdict), int(ending.Unbounded))
	state.Numbers(&c.last.Value, &c.last.Gain, &p.Negligible)
	state.Retired(1)
	state.Numbers(&p.Noise)
	begun := c.stage != searching
	state.Require(!begun || p.Dim() > 0, "a run without free variables", "at its start or end")
	hasFitStage := c.fit && methods[c.method].polished
	state.Require(c.stage != fitStage || hasFitStage, "the stage", "one that this run has")
	state.Require(c.opening != scoutThenModel || hasFitStage, "the opening", "one that this run has")
	state.Require(begun || !checking, "a check", "after a descent")
	state.Require(!begun || !running || descent.Usable(p.BestF), "the best value", "finite once the iteration has begun")
	if state.Err() != nil {
		return
	}
	if state.Reading() && p.Dim() > 0 {
		c.descent().Reset()
	}
	if !begun {
		c.current, c.request = c.search, c.search.Code(state)
		return
	}
	if (checking || c.stage == quickStage || c.fit) && p.Linear == nil {
		p.Axes.Code(state)
	}
	if !state.Before3 {
		c.codeCheck(state, cache, checking && running)
	}
	c.current, c.request = c.descents[c.stage].part, c.descent().Code(state, cache)
	switch {
	case state.Before3:
		c.readVersion2Ending(state, checking)
	case checking:
		c.current, c.request = c.check, c.check.Request()
	}
}

// codeCheck moves the check. Its part of the cache has a length, so that a reader can pass over it.
func (c *driver) codeCheck(state, cache *codec.Codec, underWay bool) {
	state.Counters(&c.problem.Refuted)
	state.Flags(&c.problem.Nonconvex)
	c.check.CodeHistory(state)
	if !underWay {
		return
	}
	c.check.CodePoint(state)
	section := cache.Open()
	c.check.CodeInsides(cache)
	cache.Close(section)
}
