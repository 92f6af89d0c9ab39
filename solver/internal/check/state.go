package check

import (
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
)

// A checkpoint's state has only what outlasts a check, and the point that is out. Its insides are in
// the cache, whose layout may change in any release. Without those, it begins again after that point.
const cacheLayout = 1

// CodeHistory moves what lasts from one check to the next.
func (c *Check) CodeHistory(state *codec.Codec) {
	state.Count("the descent's verdict", (*int)(&c.Stop), int(ending.Unbounded))
	state.Index("the stalls", &c.Stalls, mostStalls+1)
	state.Count("the escapes", &c.Escapes, len(escapes))
	state.Flags(&c.Early, &c.Determined)
	state.Numbers(&c.Checked, &c.Negligible, &c.Steepest)
	if c.Jacobian != nil {
		c.Jacobian.Code(state)
	}
}

// CodePoint moves the point that is out. Reading leaves a check that will begin again.
func (c *Check) CodePoint(state *codec.Codec) {
	state.Vectors(c.round.point)
	state.Require(c.space.Contains(c.round.point), "the next point", "within the bounds")
	if state.Reading() {
		c.forgetRound()
	}
}

func (c *Check) forgetRound() {
	c.plan(lost)
	c.round.next = 0
}

// Request returns the one in force.
func (c *Check) Request() descent.Request { return c.request() }

// CodeInsides moves the rest of a check that is under way. Reading makes do without words that it cannot use.
func (c *Check) CodeInsides(cache *codec.Codec) {
	layout := cacheLayout
	cache.Counters(&layout)
	if layout == cacheLayout && cache.Err() == nil {
		c.codeInsides(cache)
	}
	if cache.Reading() && (layout != cacheLayout || cache.Err() != nil) {
		c.forgetRound()
	}
}

func (c *Check) codeInsides(k *codec.Codec) {
	c.round.code(k, len(c.axes), c.space.Dim())
	if c.round.stage == lost {
		return
	}
	c.frame.Code(k)
	if c.linearization != nil {
		c.problem.Axes.Code(k)
	}
	if c.Jacobian != nil {
		c.Jacobian.CodeUnderWay(k)
	}
	c.progress.code(k)
	c.precision.code(k)
	c.precision.fit, c.precision.tolerance = c.Jacobian != nil, c.problem.Tolerance
	c.center.Code(k)
	c.latest.Code(k)
	for j := range c.axes {
		c.axes[j].code(k)
	}
	c.model.code(k, len(c.axes))
	k.List("a variable that f ignores", &c.ignored, c.space.Dim())
	k.Vectors(c.lowest, c.widths, c.y, c.v)
	k.Matrix(c.lines)
}

func (r *round) code(c *codec.Codec, axes, variables int) {
	count := len(r.probes)
	c.Count("the check's stage", (*int)(&r.stage), int(snap))
	c.Count("the number of probes", &count, r.most)
	r.reserve(count)
	c.Count("the next probe", &r.next, count)
	r.probes = r.probes[:count]
	for i := range r.probes {
		p := &r.probes[i]
		for _, m := range [...]*move{&p.first, &p.second} {
			c.Count("the kind of a move", (*int)(&m.kind), int(onVariable))
			c.Count("its direction", &m.index, [...]int{onAxis: axes, onLine: mostLines, onVariable: variables}[m.kind]-1)
			c.Numbers(&m.t)
		}
		c.Numbers(&p.rise, &p.square)
	}
}

func (p *progress) code(c *codec.Codec) {
	f, d, n, s := &p.findings, &p.doubt, &p.newton, &p.search
	c.Count("the descent's verdict", (*int)(&f.Stop), int(ending.Unbounded))
	c.Count("the search's purpose", (*int)(&s.purpose), int(afar))
	c.Counters(&p.openings, &p.refinements, &p.climbed, &d.raises, &n.repeats, &n.landings, &s.tries)
	c.Flags(&p.begun, &p.smooth, &p.cornered, &f.Walled, &f.Flat, &f.Rough, &n.short, &n.exhausting, &s.failed,
		&d.stair, &d.kinked, &d.degenerate, &d.singular, &d.dependent, &d.probed, &d.excused, &d.noisy, &d.widened, &d.nonlinear, &d.inexhaustible)
	c.Numbers(&p.gained, &p.least, &p.pressure, &p.volume, &p.expected[0], &p.expected[1], &d.roughness, &d.steepest,
		&n.promise, &n.total, &n.moved, &n.bias, &s.t, &s.promise, &s.lowest)
}

func (g *precision) code(c *codec.Codec) {
	c.Flags(&g.measured, &g.sounded, &g.responsive)
	c.Numbers(&g.value, &g.noise, &g.terms, &g.zero, &g.resolution, &g.share, &g.steepest, &g.level, &g.floor)
}

func (a *axis) code(c *codec.Codec) {
	c.Count("the role of an axis", (*int)(&a.role), int(blind))
	c.Counters(&a.tries, &a.failures)
	c.Flags(&a.pending, &a.fresh, &a.refined)
	c.Numbers(&a.length, &a.other, &a.first, &a.second, &a.square, &a.bend, &a.force, &a.limit)
	for _, t := range [...]*try{&a.try, &a.bracket.short, &a.bracket.long} {
		c.Numbers(&t.move, &t.bend)
	}
}

func (q *quadratic) code(c *codec.Codec, axes int) {
	q.reserveMatrices()
	c.List("an axis of the Hessian", &q.axes, axes)
	c.Square(q.hessian, cap(q.axes))
	c.Square(q.factor.matrix, cap(q.axes))
	c.List("a pivot", &q.factor.order, cap(q.axes))
	c.Count("the rank", &q.factor.rank, len(q.factor.order))
	c.Count("the early pivots", &q.factor.early, q.factor.rank)
	for a := range q.late {
		c.Flags(&q.late[a])
	}
	c.Flags(&q.whole, &q.unverified)
	c.Counters(&q.samples)
	c.Numbers(&q.off, &q.worst)
	if k := &q.krylov; k.basis != nil {
		c.Count("the Lanczos steps", &k.count, mostLanczos)
		c.Numbers(&k.length)
		c.Vectors(k.diagonal, k.beside)
		c.Matrix(k.basis)
	}
}
