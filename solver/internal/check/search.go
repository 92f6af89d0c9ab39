package check

import (
	"math"

	"github.com/matro-go/matro/solver/internal/descent"
)

// Empirical constants of a search along line 0.
const (
	// Its step is cut by the first factor until f is lower, and then grows by the second while f falls.
	searchCut, searchGrowth = 0.1, 4
	mostCuts, mostGrowths   = 8, 48
)

// purpose says why a search is made.
type purpose int

const (
	saddle     purpose = iota // the measured Hessian has negative curvature
	ritzSaddle                // Lanczos's iteration has found some
	overshoot                 // the Newton step has failed
	downhill                  // f falls along a flat axis
	nearby                    // a probe near the centre was lower
	afar                      // a wide one was
)

// search is the state of one.
type search struct {
	purpose purpose
	// t is the step being tried, after so many others.
	t     float64
	tries int
	// promise is the decrease that the line should give at 1, if that were a short step.
	promise float64
	// lowest is the least rise so far, or 0 while none has mattered.
	lowest float64
	// failed reports that f did at the last step.
	failed bool
}

// beginSearch looks for a lower point along line 0.
func (c *Check) beginSearch(why purpose, promise float64) descent.Request {
	c.search = search{purpose: why, t: 1, promise: promise}
	if why == overshoot {
		c.search.failed = math.IsInf(c.round.probes[0].rise, 1)
		return c.cutSearch()
	}
	return c.planSearch()
}

// pursue goes on past the lowest probe, for as long as f keeps falling.
func (c *Check) pursue(far bool) descent.Request {
	if c.least == 0 {
		return c.resume() // the lower points trespass
	}
	for i, x := range c.lowest {
		c.lines.Row(0)[i] = x - c.frame.Center[i]
	}
	c.search = (search{purpose: nearby, t: 1, lowest: c.least})
	if far {
		c.search.purpose = afar
	}
	return c.growSearch()
}

func (c *Check) planSearch() descent.Request {
	c.search.tries++
	c.plan(searching)
	c.add(lineMove(0, c.search.t))
	return c.ask()
}

func (c *Check) judgeSearch(rise float64) descent.Request {
	s := &c.search
	s.failed = math.IsInf(rise, 1)
	switch {
	case rise < s.lowest-c.precision.lasting() && rise == c.least:
		s.lowest = rise
		return c.growSearch()
	case rise < -c.precision.lasting() && s.lowest == 0 && c.least < 0:
		s.lowest = rise
		return c.growSearch()
	case s.lowest < 0:
		return c.endSearch()
	}
	return c.cutSearch()
}

// growSearch lengthens the step. L says little far from constraints that it charges for.
func (c *Check) growSearch() descent.Request {
	s, f := &c.search, c.frame
	s.t *= searchGrowth
	if s.purpose == overshoot || s.tries >= mostGrowths || f.IsCharged() && s.t*f.Move(c.lines.Row(0)) > 1 {
		return c.endSearch()
	}
	return c.planSearch()
}

// cutSearch shortens it, while its promise matters.
func (c *Check) cutSearch() descent.Request {
	s := &c.search
	s.t *= searchCut
	promise := s.promise * s.t
	if s.purpose != overshoot {
		promise *= s.t
	}
	if s.tries < mostCuts && promise > c.precision.lasting() {
		return c.planSearch()
	}
	return c.endSearch()
}

// endSearch hands a lower point on, or goes back to the stage that has asked for the search.
func (c *Check) endSearch() descent.Request {
	s := &c.search
	switch {
	case s.purpose == downhill && s.lowest == 0:
		return c.resume() // the slope was measured before the steps
	case s.purpose == afar, s.purpose == downhill:
		return c.rescale()
	case s.purpose == nearby, -s.lowest > max(c.precision.quiet(), c.precision.negligible()):
		return c.resume()
	case s.purpose == overshoot && -s.lowest > c.precision.quiet() && c.newton.promise > c.precision.negligible():
		return c.resume() // a short step down a curved valley says little of what is left
	case s.purpose == saddle && c.Jacobian != nil && -s.lowest > c.precision.quiet() && !c.problem.Nonconvex:
		// The gain is within the tolerance, but the rest of a fit's descent costs little.
		next := c.resume()
		c.lessons.Nonconvex = true
		return next
	case s.purpose == saddle:
		return c.conjugate()
	case s.purpose == ritzSaddle:
		return c.adoptRitz()
	case s.failed:
		c.findings.Walled = true
		return c.conclude()
	case c.newton.promise <= c.precision.negligible():
		return c.afterSteps()
	case !c.newton.short:
		return c.planSlopes()
	}
	return c.suspect(c.roughnessOfSlopes())
}

// roughnessOfSlopes returns that which would account for the promise of a failed step. At a singular minimum
// of zero the promise may be far more than f has to give, and then comes from terms of higher order.
func (c *Check) roughnessOfSlopes() float64 {
	roughness := c.newton.promise / float64(len(c.axes))
	if c.isAllButZero() {
		return min(roughness, max(c.precision.value, c.precision.rounding()))
	}
	return roughness
}
