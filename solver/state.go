package solver

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
)

// This file is version 1 of a checkpoint's state, field by field. Any change to it
// is a new version, and must leave a reader for this one.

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

// codeOptions moves all that decides a solver's memory. capacity stands in for
// Points, whose default may change.
func codeOptions(c *codec, o *Options, variables, capacity *int) {
	c.count("the number of variables", variables, MaxVariables)
	c.count("the capacity", capacity, lagrange.MaxPoints)
	c.count("Method", (*int)(&o.Method), int(Paper))
	c.count("MaxEvals", &o.MaxEvals, math.MaxInt)
	c.count("Restarts", &o.Restarts, math.MaxInt)
	rule := ruleNumber(o.Rule)
	if c.count("Rule", &rule, customRule); c.reading {
		o.Rule = [...]metric.Rule{metric.Spectral{}, metric.Diagonal{}, metric.Identity{}, nil}[rule]
	}
	n, p := *variables, &o.Paper
	c.numbers(&o.Radius, &o.FinalRadius, &p.AcceptRatio, &p.GrowRatio, &p.Shrink, &p.Grow, &p.MaxGrowth,
		&p.Criticality, &p.Poisedness, &p.Floor, &p.Condition, &p.Change)
	if c.present("Target", o.Target != nil, 1) {
		if c.reading {
			o.Target = new(float64)
		}
		c.numbers(o.Target)
	}
	c.optional("Lower", &o.Lower, n)
	c.optional("Upper", &o.Upper, n)
	c.optional("Scale", &o.Scale, n)
	if c.present("Metric", o.Metric != nil, n*n) {
		if c.reading {
			o.Metric = metric.New(n) // only its factor is ever read
		}
		c.matrix(o.Metric.Factor())
	}
	known := len(o.Known)
	if c.count("the length of Known", &known, c.left()/(n+1)); c.reading {
		o.Known = make([]Evaluation, known)
		for i := range o.Known {
			o.Known[i].X = make([]float64, n)
		}
	}
	for i := range o.Known {
		c.vectors(o.Known[i].X)
		c.numbers(&o.Known[i].F)
	}
}

// codeState moves the run, and returns the index of the set's centre. Reading
// leaves the set unbuilt, and its model's Hessian in s.hessian.
func (s *Solver) codeState(c *codec) (center int) {
	r, e := &s.run, &s.run.evidence
	c.count("the phase", (*int)(&r.phase), int(finished))
	c.count("the status", (*int)(&r.status), int(NoFiniteValue))
	c.count("the verdict", (*int)(&r.verdict), int(Unbounded))
	c.flags(&r.asked, &r.projected, &r.modeled, &r.sliding, &e.proved, &e.failed, &e.guessed, &e.rough)
	c.counters(&r.evals, &r.iterations, &r.restarts, &r.attempt, &r.improvements, &r.misleadings,
		&r.recoveries, &r.repairs, &r.strides, &r.slips, &r.audits, &r.repair.index, &e.reviews)
	c.numbers(&r.bestF, &r.unit, &r.radius, &r.resolution, &r.length, &r.decrease, &r.ratio, &r.repair.least,
		&r.recoveredAt, &r.verdictAt, &r.verdictGain, &r.recalled, &r.largest, &e.denied, &e.variation, &e.variationAt)
	c.vectors(e.errors[:], e.misfits[:], s.start, s.best, s.x, s.space.scale, s.z, s.step, s.y)
	if s.set == nil {
		return 0
	}
	c.matrix(s.metric.Factor())
	if r.phase == probing {
		s.probes.code(c)
	}
	s.curvature.code(c)
	if s.archive != nil {
		s.codeArchive(c, s.archive)
	} else {
		s.codeArchive(c, s.wall.failures)
	}
	if r.modeled {
		center = s.codeSet(c)
	}
	return center
}

func (p *probes) code(c *codec) {
	c.count("the probes' purpose", (*int)(&p.purpose), int(firstSet))
	c.count("the probes' turn", &p.turn, 2*len(p.lengths))
	c.counters(&p.cuts)
	c.flags(&p.oblique, &p.turned)
	c.numbers(&p.length, &p.rise, &p.tooNarrow, &p.tooWide)
	c.vectors(p.lengths, p.values)
	c.matrix(p.points)
}

func (k *curvature) code(c *codec) {
	if c.flags(&k.taken); k.taken {
		c.flags(&k.graded, &k.determined)
		c.numbers(&k.doubt, &k.bend)
		c.vectors(k.at, k.gradient)
		c.matrix(k.hessian)
	}
}

func (s *Solver) codeArchive(c *codec, archive *lagrange.Archive) {
	size := archive.Len()
	c.count("the archive's length", &size, archive.Cap())
	for i := range size {
		x, f := s.v, 0.0
		if !c.reading {
			x, f = archive.At(i)
		}
		if codePoint(c, x, &f); c.reading {
			archive.Put(x, f)
		}
	}
}

func (s *Solver) codeSet(c *codec) (center int) {
	size, center := s.set.Len(), s.set.Center()
	c.count("the set's length", &size, s.set.Cap())
	c.count("the set's centre", &center, size-1)
	c.require(size > len(s.z), "the set's length", "above the number of free variables")
	for k := range size {
		x, f := s.v, 0.0
		if !c.reading {
			x, f = s.set.Point(k), s.set.Value(k)
		}
		if codePoint(c, x, &f); c.reading {
			s.set.Put(x, f)
		}
	}
	if !c.reading {
		s.set.Hessian(s.hessian)
	}
	c.matrix(s.hessian)
	return center
}

func codePoint(c *codec, x []float64, f *float64) {
	c.vectors(x)
	c.numbers(f)
	c.require(finite(*f) && !math.IsNaN(la.Norm(x)), "each stored point and value", "a number")
}

// checkState holds a state that has been read to the invariants that keep a run safe.
func (s *Solver) checkState(c *codec) {
	r, p := &s.run, &s.space
	c.require(r.phase != unmade && (r.phase == finished) == (r.status != Running), "the status", "set just when the run has ended")
	c.require(r.phase != finished || !r.asked, "the end of a run", "free of an outstanding point")
	c.require(r.evals < s.opt.MaxEvals || r.evals == s.opt.MaxEvals && r.phase == finished, "the count of evaluations", "within the budget")
	c.require(r.bestF >= -math.MaxFloat64, "the best value", "finite or +Inf")
	c.require(p.contains(s.start) && p.contains(s.best) && p.contains(s.x), "the start, the best and the next point", "within the bounds")
	for _, v := range append([]float64{r.unit, r.radius, r.resolution}, p.scale...) {
		c.require(v > 0 && finite(v), "the unit, the radii and the scale", "positive and finite")
	}
	p.rescale()
	c.require(r.largest > 0 || s.set == nil, "the largest radius", "positive")
	c.require(r.phase <= searching || r.phase == finished || usable(r.bestF), "the best value", "finite once the iteration has begun")
	switch {
	case s.set == nil:
		c.require(!r.modeled && (r.phase == starting || r.phase == finished), "a run without free variables", "at its start or end")
	case r.phase == stepping || r.phase == auditing:
		c.require(r.modeled, "a step", "from a model")
	case r.phase == repairing:
		c.require(s.canRepair(), "the point under repair", "in the set")
	case r.phase == polishing || r.phase == snapping:
		c.require(r.verdict != Running, "the verdict", "set before the last points")
	}
	c.require(!r.modeled || r.phase > probing, "the set", "absent before the probes are complete")
}

// canRepair reports whether the repair in progress names a polynomial of the set.
func (s *Solver) canRepair() bool {
	k := s.run.repair.index
	return s.run.modeled && (k < s.set.Len() || k == s.set.Len() && s.opt.Method == Paper && !s.set.Determined())
}
