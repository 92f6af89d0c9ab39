package check

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of a fit's check.
const (
	// Gauss and Newton's curvature serves along an axis if it is within the first share of the measured
	// one, and the residuals' second difference within the second share of their first.
	gaussNewtonShare, straightFlaw = 0.2, 0.05
	// Beyond this second difference a sample would show the fourth derivative of f.
	sampledFlaw = 0.3
	// So few pairs cost less than samples, with the risk that those fail.
	fewFitPairs = 6
	// The squares are being exhausted while a step promises this share of them.
	exhaustingShare = 0.9
	// Where the residuals vanish, that curvature is resolved down to this share.
	exhaustingPivot = 1e-11
	// Columns that are nearer than this sine to the others are then measured again, up to so often.
	leastColumnSine, mostSeparations = 1e-4, 2
	// A Jacobian keeps its digits for this move.
	jacobianMove = 1e-3
)

// takeJacobian completes the Jacobian, and takes the slopes from it. Unlike differences of f, those
// have no error from the residuals' curvature where the residuals are small.
func (c *Check) takeJacobian() {
	c.Jacobian.Complete()
	for _, j := range c.list((*axis).isCurved) {
		a := &c.axes[j]
		c.Jacobian.Lengths[j] = a.length
		if c.isPlainFit() {
			c.frame.SetSlope(j, c.Jacobian.Slope(j, c.center.Residuals))
		}
	}
}

// takeGaussNewton starts the Hessian with the couplings that the Jacobian gives.
func (c *Check) takeGaussNewton() {
	q, jacobian := &c.model, c.Jacobian
	c.beginHessian(c.list((*axis).isProbed))
	for a, i := range q.axes {
		jacobian.Lengths[i] = c.axes[i].length
		c.poll.Check()
		for b, j := range q.axes[:a] {
			q.set(a, b, jacobian.Curvature(i, j))
		}
	}
	c.newton.exhausting = c.isExhaustible()
}

// trustGaussNewton reports whether those couplings save anything. If so, it leaves fresh only the axes
// along which the residuals are too curved for them.
func (c *Check) trustGaussNewton() bool {
	q, jacobian := &c.model, c.Jacobian
	straight := 0
	for _, j := range q.axes {
		if c.isStraight(j) {
			straight++
		}
	}
	jacobian.Adequate = straight == len(q.axes) && !c.doubt.nonlinear
	switch {
	case c.newton.exhausting:
	case c.doubt.nonlinear, jacobian.Flaw(q.axes) > sampledFlaw:
		return false
	case pairsOf(straight) <= fewFitPairs, len(q.axes) > mostPaired && !jacobian.Adequate:
		return false
	}
	for _, j := range q.axes {
		c.axes[j].fresh = !c.newton.exhausting && !c.isStraight(j)
	}
	q.unverified = true
	return true
}

// roundingOfSquares estimates the error of their sum. A residual is rounded as its terms are, and those
// are about what it changes by if each variable moves by its own size.
func (c *Check) roundingOfSquares() float64 {
	squaredTerms := c.frame.TotalRise(c.list((*axis).isCurved), c.sizes())
	rounding := space.Epsilon * math.Sqrt(math.Abs(c.precision.value)*squaredTerms/float64(len(c.center.Residuals)))
	if !space.Finite(rounding) {
		return 0
	}
	return rounding
}

// hasSmoothResiduals reports whether f is squares whose probes show no noise.
func (c *Check) hasSmoothResiduals() bool {
	return c.Jacobian != nil && !c.Jacobian.HasTerm && !(c.Jacobian.Flaw(c.list((*axis).isProbed)) > smoothFlaw)
}

// isLinearFit reports whether the residuals respond to every axis, and in proportion.
func (c *Check) isLinearFit() bool {
	return c.isPlainFit() && len(c.list((*axis).isFlat)) == 0 && c.Jacobian.Flaw(c.list((*axis).isCurved)) <= smoothFlaw
}

func (c *Check) isStraight(j int) bool {
	a := &c.axes[j]
	return a.isCurved() && math.Abs(c.Jacobian.Curvature(j, j)-a.bend) <= gaussNewtonShare && c.Jacobian.Flaws[j] <= straightFlaw
}

// isExhaustible reports whether f is a sum of squares that is negligible, or that a step would take away.
func (c *Check) isExhaustible() bool {
	q, g := &c.model, &c.precision
	if c.Jacobian.HasTerm || c.center.F != 0 || c.doubt.inexhaustible {
		return false
	}
	if g.value > trustedLevels*max(g.level, g.resolution) && !g.isSpent() {
		return false
	}
	q.factor.factorize(q.hessian, q.late, exhaustingPivot, c.poll)
	if g.isSpent() {
		return true
	}
	slopes, promise := c.v[:len(q.axes)], 0.0
	for a, j := range q.axes {
		slopes[a] = c.frame.Slope(j)
	}
	q.factor.reduce(slopes)
	for _, a := range q.factor.order[:q.factor.rank] {
		promise += slopes[a] * slopes[a] / 2
	}
	return promise > exhaustingShare*g.value
}

// takeResiduals finds the slopes at a new centre from its residuals, with the same Jacobian.
func (c *Check) takeResiduals() {
	q := &c.model
	slopes := c.v[:len(q.axes)]
	for a, j := range q.axes {
		slopes[a] = c.Jacobian.Slope(j, c.center.Residuals)
	}
	q.factor.reduce(slopes)
	for _, a := range q.factor.order[q.factor.rank:] {
		slopes[a] = 0
	}
	for a, j := range q.axes {
		c.frame.SetSlope(j, slopes[a])
	}
}

// planExhaustion ends the steps on a sum of squares. If nothing that matters is left of it, the point is
// a minimiser whatever the curvature. One probe off the axes shows an F that is zero only along them.
func (c *Check) planExhaustion() descent.Request {
	if !c.precision.isSpent() || c.Jacobian.HasTerm {
		return c.judgeExhaustion()
	}
	c.plan(exhaustion)
	if c.newton.moved == 0 && c.Jacobian.Flaw(c.list((*axis).isCurved)) <= smoothFlaw {
		clear(c.y)
		for _, j := range c.list((*axis).isProbed) {
			c.y[j] = c.axes[j].length * math.Abs(scattered(j))
		}
		c.frame.Combine(c.lines.Row(0), c.y)
		c.add(lineMove(0, 1))
	}
	return c.ask()
}

func (c *Check) judgeExhaustion() descent.Request {
	// Under constraints the centre may be lower than any point that meets them.
	attained := c.linearization == nil || c.problem.BestF <= agreement*max(c.precision.negligible(), c.precision.resolution)
	switch {
	case !c.precision.isSpent() || !attained || c.Jacobian.HasTerm:
		c.doubt.inexhaustible = true
	case c.refinements < mostSeparations && c.hasParallelColumns():
		c.refinements++
	default:
		return c.planSnap()
	}
	return c.beginAxes()
}

// hasParallelColumns reports whether the Jacobian was measured along axes whose differences are so nearly
// dependent that its errors would hide the covariance. The axes have been made conjugate since.
func (c *Check) hasParallelColumns() bool {
	f := &c.model.factor
	return f.rank < len(f.order) || f.leastPivot() < leastColumnSine*leastColumnSine
}

// keepJacobian makes the Jacobian that of the result.
func (c *Check) keepJacobian() {
	j, noise := c.Jacobian, 0.0
	switch {
	case c.doubt.noisy:
		// f shows the part of the residuals' noise that lies along them.
		noise = math.Sqrt(float64(len(c.center.Residuals)) * c.precision.noiseFloor())
	case c.findings.Rough:
		noise = math.Inf(1)
	}
	for k := range c.axes {
		c.v[k] = c.axes[k].try.move
	}
	j.Keep(c.problem.Best, noise, c.v)
	j.Adequate = (j.Adequate || c.newton.exhausting) && c.verdict() == ending.Converged && !j.HasTerm
	if j.Kept && j.Restraints != nil {
		j.Adequate = false
		c.restrainJacobian()
	}
}

// trueBend returns the second difference of f along axis j, without the fourth-order part that the
// residuals' own second difference adds. That dominates along the floor of a curved valley. It
// returns the measured bend if little of it is left.
func (c *Check) trueBend(j int, bend float64, first, second probe) float64 {
	_, ofResiduals := parabola(first.rise-first.square, second.rise-second.square, c.axes[j].other)
	d := c.Jacobian.Differences.Row(j)
	if rest := ofResiduals + 2*la.Dot(d, d); math.Abs(rest) > max(showingErrors*c.precision.errorAt(bend), bend/bendWindow) && rest < bend {
		return rest
	}
	return bend
}

// fitCoupling returns the mixed second derivative along two axes, as Gauss and Newton's and the
// residuals' own. Unlike a difference of f, that has no part of the third derivative that a valley gives f.
func (c *Check) fitCoupling(i, j int, p probe) float64 {
	u, v := &c.axes[i], &c.axes[j]
	excess := (p.rise - p.square) - (u.first - u.square) - (v.first - v.square)
	excess = excess / u.length / v.length
	if !space.Finite(excess) {
		excess = 0
	}
	return c.Jacobian.Curvature(i, j) + excess
}
