package check

import (
	"math"
	"slices"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/check/frame"
	"github.com/matro-go/matro/solver/internal/descent"
)

// Empirical constants of the making of conjugate axes.
const (
	// A curvature is resolved down to this share of its axis's own, and to this many times their errors.
	resolvedShare, resolvedErrors = 1e-4, 2
	// The noise is known from one probe, and so counts this many times.
	resolvedNoises = 100
	// A third derivative is taken to spoil no more than this share.
	mostThird = 0.01
	// Axes that are left unresolved are measured again this often, while their volume grows by the factor.
	mostRefinements, leastGrowth = 8, 3
	// So is one that mixing has given this move.
	outgrownMove = 4
	// A way down within the rows is improved this often.
	coneSteps = 12
)

// leastCurvature returns the least that the measured Hessian can show. A pair of probes on one side
// takes some of the third derivative for a coupling.
func (c *Check) leastCurvature() float64 {
	least := max(resolvedShare, c.roundedPivot())
	for _, j := range c.list(func(a *axis) bool { return a.isCurved() && !a.refined }) {
		least = max(least, min(c.axes[j].try.move, mostThird))
	}
	return least
}

// leastPivot returns the least that counts as resolved. In the wrong scale a move says nothing of
// that derivative, so the first pairs are not trusted far.
func (c *Check) leastPivot() float64 {
	switch {
	case c.newton.exhausting:
		return exhaustingPivot
	case c.refinements == 0 && !c.model.unverified:
		return max(c.leastCurvature(), mostThird)
	}
	return c.leastCurvature()
}

// roundedPivot returns the least that rounding leaves.
func (c *Check) roundedPivot() (least float64) {
	for _, j := range c.list((*axis).isCurved) {
		bend := c.axes[j].length * c.axes[j].length
		least = max(least, resolvedErrors*c.precision.errorAt(bend)/bend, resolvedNoises*c.precision.noise/bend)
	}
	return min(max(least, 1e-7), 0.1)
}

func (c *Check) factorize() {
	q := &c.model
	q.factor.factorize(q.hessian, q.late, c.leastPivot(), c.poll)
}

// seekSaddle searches along negative curvature, if the Hessian has any that the rows allow.
func (c *Check) seekSaddle() descent.Request {
	q := &c.model
	c.factorize()
	if q.factor.rank == len(q.axes) || c.newton.exhausting || !q.decompose() || !(q.eigen.Values()[0] < -2*c.leastCurvature()) {
		return c.conjugate()
	}
	// Where both ways are alike, the one that the pairs have probed goes first.
	lowest, forward := 0.0, 0.0
	for _, v := range q.eigen.Vectors().Row(0) {
		forward += v
	}
	for _, sign := range [...]float64{math.Copysign(1, forward), math.Copysign(1, -forward)} {
		if rise := c.descendInCone(sign); rise < lowest {
			lowest = rise
			copy(c.lines.Row(0), c.x)
		}
	}
	if lowest == 0 {
		return c.conjugate()
	}
	return c.beginSearch(saddle, -lowest)
}

// descendInCone sets x to a step of the level's length along the least eigenvector with the given
// sign, and returns the rise that the quadratic gives it. Where rows are in the way, steps of the
// projected power method turn it towards the least curvature within them.
func (c *Check) descendInCone(sign float64) (rise float64) {
	q, f := &c.model, c.frame
	k := len(q.axes)
	u, hu := c.v[:k], c.x[:k]
	la.Scale(u, sign, q.eigen.Vectors().Row(0)[:k])
	spread := max(q.eigen.Values()[k-1], -q.eigen.Values()[0])
	for try := range coneSteps {
		clear(c.y)
		length := c.precision.length() / la.Norm(u)
		for a, j := range q.axes {
			c.y[j] = length * u[a]
		}
		forces := f.Project(c.y, c.x, c.isProbed)
		for a, j := range q.axes {
			u[a] = c.y[j]
		}
		q.hessian.MulVec(hu, u)
		rise = la.Dot(u, hu) / 2
		if try == 0 && forces == nil || try == coneSteps-1 || !(la.Norm(u) > 0) {
			break
		}
		la.AddScaled(u, -1/spread, hu)
	}
	if !(rise < -c.leastCurvature()*la.Dot(u, u)) {
		return 0
	}
	for j, t := range c.y {
		rise += t * f.Slope(j)
	}
	f.Combine(c.x, c.y)
	return rise
}

func (c *Check) isProbed(j int) bool { return c.axes[j].isProbed() }

// conjugate mixes the curved axes so that the Hessian is the identity. Those that this leaves with too
// little curvature are directions in which L may be level, or which the axes all but missed. They are
// stretched, and measured again.
func (c *Check) conjugate() descent.Request {
	q, f := &c.model, &c.model.factor
	if c.uncoupleFlats() {
		c.factorize()
	}
	least, whole := c.leastPivot(), f.rank == len(q.axes)
	if c.hasUnresolved() && c.mayRefine() {
		c.mixAxes(f.early, least)
		return c.refine(f.order[f.early:])
	}
	if !whole && !c.newton.exhausting {
		// No better measurement will come, and a step that is too long can be cut.
		least = c.roundedPivot()
		f.factorize(q.hessian, q.late, least, c.poll)
	}
	c.mixAxes(f.rank, least)
	if last := len(q.axes) - 1; last >= 0 && c.hasOutgrown(q.axes[f.order[last]]) && c.mayRefine() {
		return c.refine(f.order[last:])
	}
	for _, j := range c.list((*axis).isCurved) {
		c.axes[j].bend = 1
	}
	q.whole = q.whole && whole
	if f.rank < len(q.axes) && !c.isAllButZero() {
		q.off = 1 // a curvature that is not resolved may be any amount lower
	}
	if q.unverified && !c.newton.exhausting {
		return c.planSamples()
	}
	return c.beginSteps()
}

// mixAxes follows the factorization for so many pivots, and stretches the axes that have none.
func (c *Check) mixAxes(pivots int, least float64) {
	q, f := &c.model, &c.model.factor
	for s, p := range f.order[:pivots] {
		c.poll.Check()
		pivot := f.matrix.Row(p)
		c.frame.Stretch(q.axes[p], 1/pivot[p])
		for _, a := range f.order[s+1:] {
			c.frame.Shear(q.axes[a], -pivot[a], q.axes[p])
			c.cornered = c.cornered || q.late[p]
		}
	}
	for _, a := range f.order[f.rank:] {
		c.frame.Stretch(q.axes[a], 1/math.Sqrt(max(math.Abs(f.matrix.At(a, a)), least)))
	}
}

// hasOutgrown reports whether mixing has made axis j far longer than any probe has been. L may be level along it.
func (c *Check) hasOutgrown(j int) bool {
	a := &c.axes[j]
	return a.isCurved() && a.isTwoSided() && a.length*c.frame.AxisMove(j) > outgrownMove
}

// mayRefine reports whether another refinement is worth making. Axes that probe one stiff direction
// grow until they part, and those along which L is of higher order do not. If
// they are still growing at the limit, some direction has gone unseen.
func (c *Check) mayRefine() bool {
	volume := 0.0
	for _, j := range c.list((*axis).isCurved) {
		volume += math.Log(c.axes[j].try.move)
	}
	switch {
	case c.newton.exhausting, volume < c.volume+math.Log(leastGrowth):
		return false
	case c.hasReachedZero():
		return false // f has no likelier minimum than zero
	case c.refinements >= mostRefinements:
		c.findings.Flat = true
		return false
	}
	c.volume = volume
	return true
}

// hasReachedZero reports whether f has come down to all but zero. That excuses the first refinement only
// if it is expensive, and no variable can be on a plateau.
func (c *Check) hasReachedZero() bool {
	g := &c.precision
	if c.refinements > 0 && math.Abs(g.value) <= g.negligible() {
		return true
	}
	fallen := c.isAllButZero() && c.problem.FirstF > trustedLevels*g.level
	return fallen && g.responsive && pairsOf(len(c.model.axes)) > fewFitPairs
}

// uncoupleFlats keeps the flat axes out of the mixing, and reports whether there are any.
func (c *Check) uncoupleFlats() (found bool) {
	q := &c.model
	for a, j := range q.axes {
		if c.axes[j].isFlat() {
			found = true
			for b := range q.axes {
				q.set(a, b, 0)
			}
			q.set(a, a, 1)
		}
	}
	return found
}

// hasUnresolved reports whether an axis with room both ways has been left without a pivot.
func (c *Check) hasUnresolved() bool {
	q := &c.model
	for _, a := range q.factor.order[q.factor.rank:] {
		if !q.late[a] {
			return true
		}
	}
	return false
}

// hasVanished reports whether mixing has left next to nothing of one of the Hessian's axes. It was then a
// combination of the others, and some direction has no axis.
func (c *Check) hasVanished(a int) bool {
	const leastShare = 1e-2 // empirical
	j := c.model.axes[a]
	return c.axes[j].length*c.frame.AxisMove(j) < leastShare*c.axes[j].try.move
}

// refine measures the axes again, with the couplings of the given ones among the Hessian's.
func (c *Check) refine(unresolved []int) descent.Request {
	if !c.doubt.dependent && slices.ContainsFunc(unresolved, c.hasVanished) {
		c.doubt.dependent = true
		return c.reopenRound()
	}
	c.refinements++
	verified := !c.model.unverified && pairsOf(len(c.model.axes)) > fewPairs
	for j := range c.axes {
		if a := &c.axes[j]; a.role != held {
			a.renew()
			a.fresh = !verified
		}
	}
	for _, a := range unresolved {
		j := c.model.axes[a]
		c.axes[j].fresh, c.axes[j].refined = true, true
	}
	if c.refinements == 1 && len(unresolved) > 1 && c.linearization == nil {
		return c.planVariables()
	}
	return c.planAxes()
}

// planVariables looks for variables that f ignores, by a first step in each. Mixed with another soft
// direction they would make many axes of it, which no measurement could tell apart.
func (c *Check) planVariables() descent.Request {
	c.plan(variables)
	for j := range c.space.Free {
		c.add(variableMove(j, c.firstSide(j)))
	}
	return c.ask()
}

func (c *Check) judgeVariables(probes []probe) descent.Request {
	soft := slices.DeleteFunc(c.list(func(a *axis) bool { return a.refined }), func(j int) bool { return c.frame.Rows[j] != frame.Tangent })
	for variable, p := range probes {
		if p.rise != 0 {
			continue
		}
		if place := c.frame.Isolate(variable, soft); place >= 0 {
			c.frame.Stretch(soft[place], 1/c.frame.AxisMove(soft[place])/c.precision.length())
			soft = slices.Delete(soft, place, place+1)
		}
	}
	return c.planAxes()
}
