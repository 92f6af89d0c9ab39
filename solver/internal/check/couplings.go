package check

import (
	"math"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of the couplings.
const (
	// Samples go on until a Hessian that is not positive would have left them so small with this chance.
	chance = 1e-6
	// They count as deviating by the first figure at the least, and are given up beyond the second.
	leastDeviation, mostDeviation = 1e-3, 0.4
	// So few pairs cost less than samples are likely to.
	fewPairs = 3
	// The resolution is measured before couplings that take more probes than this for each variable.
	expensiveCouplings = 4
)

// planCouplings chooses how to find the curvature off the axes.
func (c *Check) planCouplings() descent.Request {
	q := &c.model
	q.whole, q.off, q.unverified, q.samples, q.worst = false, 0, false, 0, leastDeviation
	if c.Jacobian != nil {
		c.takeGaussNewton()
	}
	switch {
	case c.Jacobian != nil && c.trustGaussNewton():
		return c.planPairs()
	case c.refinements == 0 && c.mayBeConjugate():
		return c.planSamples()
	}
	return c.measureCouplings()
}

// mayBeConjugate reports whether samples could show the axes to be conjugate already, and save anything.
func (c *Check) mayBeConjugate() bool {
	all := len(c.list((*axis).isProbed))
	convex := len(c.list(func(a *axis) bool { return a.isCurved() && a.bend > 0 }))
	return convex == all && pairsOf(all) > fewPairs
}

func pairsOf(axes int) int { return axes * (axes - 1) / 2 }

// measureCouplings measures those of the fresh axes.
func (c *Check) measureCouplings() descent.Request {
	if c.costOfCouplings(len(c.list((*axis).isProbed))) > expensiveCouplings*c.space.Dim() && c.doubtsResolution() {
		return c.planResolution()
	}
	listed := c.list((*axis).isProbed)
	if len(listed) > mostPaired {
		listed = c.list((*axis).isCurved)
	}
	if len(listed) > mostPaired {
		return c.beginLanczos()
	}
	c.beginHessian(listed)
	return c.planPairs()
}

// beginHessian starts from the curvatures along the listed axes.
func (c *Check) beginHessian(listed []int) {
	q := &c.model
	q.begin(listed)
	for a, j := range q.axes {
		q.hessian.Set(a, a, c.axes[j].bend)
		q.late[a] = !c.axes[j].isTwoSided()
	}
}

// planPairs adds the probes of two axes, for each pair with a fresh one. Along the floor of a curved
// valley a third derivative would pass for a coupling, so there it also takes the opposite point.
func (c *Check) planPairs() descent.Request {
	c.plan(pairs)
	c.round.reserve(pairsOf(min(len(c.model.axes), mostPaired)))
	for a, i := range c.model.axes {
		for _, j := range c.model.axes[:a] {
			if u, v := &c.axes[i], &c.axes[j]; u.fresh || v.fresh {
				c.addPair(axisMove(i, u.length), axisMove(j, v.length))
				if c.takesOpposite(u, v) {
					c.addPair(axisMove(i, -u.length), axisMove(j, -v.length))
				}
			}
		}
	}
	return c.ask()
}

func (c *Check) takesOpposite(u, v *axis) bool {
	return c.Jacobian == nil && (u.refined || v.refined) && u.isCurved() && v.isCurved() && u.isTwoSided() && v.isTwoSided()
}

func (c *Check) judgePairs(probes []probe) descent.Request {
	q := &c.model
	for a, i := range q.axes {
		for b, j := range q.axes[:a] {
			u, v := &c.axes[i], &c.axes[j]
			if !u.fresh && !v.fresh {
				continue
			}
			count := 1
			if c.takesOpposite(u, v) {
				count = 2
			}
			switch {
			case len(probes) < count:
				continue
			case c.Jacobian != nil:
				q.set(a, b, c.fitCoupling(i, j, probes[0]))
			default:
				q.set(a, b, coupling(u, v, probes[:count]))
			}
			probes = probes[count:]
		}
	}
	q.whole = !q.unverified
	return c.seekSaddle()
}

// coupling returns the mixed second derivative along two axes, or 0 where f has failed.
func coupling(u, v *axis, probes []probe) float64 {
	excess := probes[0].rise - u.first - v.first
	if len(probes) > 1 {
		excess = (excess + probes[1].rise - u.second - v.second) / 2
	}
	excess = excess / u.length / v.length
	if space.Finite(excess) {
		return excess
	}
	return 0
}

// planSamples probes in scattered directions, where conjugate axes would give a known rise.
func (c *Check) planSamples() descent.Request {
	q, f := &c.model, c.frame
	c.plan(samples)
	count := min(mostLines, max(1, q.samples), samplesWanted(q.worst)-q.samples)
	for l := range count {
		c.scatter(q.samples + l)
		line := c.lines.Row(l)
		f.Combine(line, c.y)
		room, _ := f.Room(line)
		c.add(lineMove(l, min(1, room)))
	}
	return c.ask()
}

// scatter sets y to the weights of the given sample.
func (c *Check) scatter(sample int) {
	clear(c.y)
	for _, j := range c.list((*axis).isCurved) {
		a := &c.axes[j]
		c.y[j] = min(a.length, c.precision.length()) * scattered((sample+2)*len(c.y)+j)
		if !a.isTwoSided() {
			c.y[j] = math.Abs(c.y[j])
		}
	}
}

// samplesWanted returns how many samples must deviate by no more than worst. At worst the Hessian is
// off by a matrix of rank one, and one sample misses that with a chance of about twice its deviation.
func samplesWanted(worst float64) int {
	if !(worst < mostDeviation) {
		return math.MaxInt32
	}
	return int(math.Ceil(math.Log(chance) / math.Log(2.5*worst+1e-300) * 0.85))
}

func (c *Check) judgeSamples(probes []probe) descent.Request {
	q := &c.model
	for _, p := range probes {
		c.scatter(q.samples)
		expected, least := 0.0, math.Inf(1)
		for _, j := range c.listed {
			t := p.first.t * c.y[j]
			expected += t * (c.frame.Slope(j) + t/2)
			least = min(least, p.first.t*min(c.axes[j].length, c.precision.length()))
		}
		if deviation := math.Abs(p.rise-expected) / (least * least); !(deviation <= q.worst) {
			q.worst = deviation
		}
		q.samples++
	}
	k := len(c.listed)
	q.off = 3 * q.worst / math.Sqrt(float64(k))
	switch left := samplesWanted(q.worst) - q.samples; {
	case left+c.repeatsNeeded()*(k+1) >= c.costOfCouplings(k):
	case left > 0:
		return c.planSamples()
	default:
		return c.beginSteps()
	}
	q.off = 0
	if q.unverified {
		c.doubt.nonlinear = true
		return c.beginAxes() // the axes have been mixed since their probes
	}
	return c.measureCouplings()
}

// costOfCouplings returns the probes that it takes to measure those of k axes, from here.
func (c *Check) costOfCouplings(k int) int {
	cost := pairsOf(k)
	if k > mostPaired {
		cost = leastLanczos * (k + 1)
	}
	if c.model.unverified {
		cost += 2 * k
	}
	return cost
}

// repeatsNeeded returns how often the step would have to be repeated, with the Hessian's present error.
func (c *Check) repeatsNeeded() (count int) {
	left, off := c.freePromise(), c.model.off
	for ; count <= mostRepeats; count++ {
		left *= off * off
		if left <= c.precision.aim() {
			break
		}
	}
	return count
}

// freePromise returns the decrease of a Newton step that meets no row.
func (c *Check) freePromise() (promise float64) {
	for j := range c.axes {
		if c.moves(j) {
			promise += c.frame.Slope(j) * c.frame.Slope(j) / 2
		}
	}
	return promise
}
