package check

import (
	"math"
	"slices"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/linearization"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of the end of a check.
const (
	// A run is given up after so many checks in a row that find it no lower.
	mostStalls = 3
	// Where f is rough, a lower probe counts from this many levels.
	roughLevels = 30
	// The best point may differ from the checked one by this many negligible decreases.
	agreement = 100
	// A first step of fewer roundings leaves too little room below it.
	coarseRoundings = 3e4
	// A run has gone off along a valley if it has come so many first steps, and an axis that must move so far to rise.
	runawayTravel, runawayMove = 1e4, 1e-3
)

func (c *Check) stoppedAtAWall() bool { return c.Stop == ending.Blocked }

// hasLowerProbe reports whether some probe refutes the point.
func (c *Check) hasLowerProbe() bool {
	g := &c.precision
	least := max(g.quiet(), g.negligible())
	if c.findings.Rough && !c.doubt.noisy && len(c.list(func(a *axis) bool { return !a.isTwoSided() })) == 0 {
		least = max(least, roughLevels*g.level)
	}
	return -c.least > least
}

// conclude ends a check that has found no way on by its own steps. Noise stalls a descent by chance, so
// under noise it asks for another if the last has gained more than the noise.
func (c *Check) conclude() descent.Request {
	d := &c.doubt
	switch {
	case c.findings.Walled && (c.stoppedAtAWall() || !c.hasLowerProbe()):
	case d.noisy && (d.widened || c.gained > c.precision.quiet()) && c.verdict() == ending.Noisy:
		return c.rescale()
	case c.hasLowerProbe():
		return c.pursue(false)
	case c.isLevel() || c.hasRunAway():
		c.findings.Flat = true
	case c.hidesAnAxis():
		c.findings.Rough = true
	case d.widened:
		return c.rescale()
	}
	if c.linearization != nil && c.verdict() == ending.Converged {
		switch excess := c.problem.BestF - c.precision.value; {
		case math.Abs(excess) <= agreement*c.precision.negligible()+2*c.frame.Slack():
		case excess < 0 && c.mayReopen():
			return c.reopen()
		case excess > 0 && c.moveToBest() <= c.precision.share:
			// The steps have only used up the constraints' tolerance.
		default:
			return c.resume()
		}
	}
	return c.planSnap()
}

// moveToBest returns the move from the centre to the best point.
func (c *Check) moveToBest() float64 {
	copy(c.x, c.problem.Best)
	la.AddScaled(c.x, -1, c.frame.Center)
	return c.frame.Move(c.x)
}

// isLevel reports whether f has responded to nothing, where there is more to the problem than its constraints.
func (c *Check) isLevel() bool {
	p := c.problem
	if len(p.Ranges.Of) > 0 && p.BestF == p.FirstF {
		return false
	}
	for j := range c.axes {
		if a := &c.axes[j]; a.role == held || a.isCurved() || a.try.move < flatMove || max(math.Abs(a.first), math.Abs(a.second)) > c.precision.quiet() {
			return false
		}
	}
	return true
}

// hidesAnAxis reports whether the rounding, though small beside the steepest rise, has drowned some other.
func (c *Check) hidesAnAxis() bool {
	g := &c.precision
	if g.excuses(g.noise, 0) || g.noise <= c.slight() {
		return false
	}
	for j := range c.axes {
		if a := &c.axes[j]; a.role != held && a.try.move >= flatMove && a.try.bend < g.level/bendWindow {
			return true
		}
	}
	return false
}

// hasRunAway reports whether the point lies far out along a valley that is level to within the probes.
// Its floor may well fall on, by less than they can show.
func (c *Check) hasRunAway() bool {
	f := c.frame
	if c.isLinearFit() {
		return false // its minimum is where it is, however far
	}
	for variable, i := range c.space.Free {
		if !(c.space.Excursion(variable, f.Center) > runawayTravel) {
			continue
		}
		for _, j := range c.list((*axis).isProbed) {
			move := c.precision.length() * math.Abs(f.Component(j, variable)) / f.Units[i]
			if singular, rounded := c.refinements > 0, c.doubt.excused; singular && rounded || move >= runawayMove && (singular || rounded || c.axes[j].isFlat()) {
				return true
			}
		}
	}
	return false
}

// planSnap tries each variable that all but touches a bound on it, as no quadratic can place a minimiser
// there if the slope vanishes too.
func (c *Check) planSnap() descent.Request {
	s, best, x := c.space, c.problem.Best, c.round.point
	copy(x, best)
	for j := 0; j < s.Dim() && s.Bounded && c.linearization == nil; j++ {
		near := s.LeastResolution()
		if a := &c.axes[j]; !a.isTwoSided() {
			// f is level, to what matters, within this share of the probe.
			share := min(1, 2*math.Sqrt(c.precision.negligible()/c.precision.level))
			near = max(near, share*a.try.move*c.frame.Units[s.Free[j]]/s.Scale[j])
		}
		s.Snap(x, j, near)
	}
	if slices.Equal(x, best) {
		return c.end()
	}
	c.plan(snap)
	c.add(move{})
	c.round.next = 0
	return c.request()
}

func (c *Check) verdict() ending.Verdict {
	s, best, findings := c.space, c.problem.Best, c.findings
	findings.Travel, findings.Overflowed = s.Travel(best), s.Overflowed(best)
	for j, i := range s.Free {
		first := c.firstStep(j)
		findings.Coarse = findings.Coarse || first < coarseRoundings*space.Epsilon*math.Abs(best[i]) && 4*first < s.Width(j) && !slices.Contains(c.ignored, j)
	}
	return ending.Judge(findings)
}

// end gives the verdict.
func (c *Check) end() descent.Request {
	verdict := c.verdict()
	if !c.findings.Rough && !c.findings.Walled {
		c.frame.Publish()
	}
	if c.Jacobian != nil {
		c.keepJacobian()
	}
	c.leave()
	c.Determined = c.Determined && verdict == ending.Converged
	c.Negligible = c.precision.negligible()
	return descent.Ended(verdict)
}

// leave gives the linearization what has been measured, and the lowest point.
func (c *Check) leave() {
	if c.linearization == nil {
		return
	}
	if !c.doubt.noisy {
		c.frame.Leave() // noise spoils the short probes across the rows
	}
	copy(c.linearization.Next, c.frame.Center)
	if c.least < 0 {
		copy(c.linearization.Next, c.lowest)
	}
	c.linearization.Resumption = linearization.WithAxes
}

// resume asks for a descent along the measured axes.
func (c *Check) resume() descent.Request {
	return c.goOn(descent.Request{Want: descent.Resume, Verdict: c.Stop})
}

// rescale asks for a new descent, with first steps as long as f needs them to respond.
func (c *Check) rescale() descent.Request {
	if c.stoppedAtAWall() {
		return c.resume()
	}
	s, most := c.space, 1.0
	for j := range s.Free {
		most = max(most, c.widths[j]/c.firstStep(j))
	}
	changed := false
	for j, old := range s.Scale {
		if c.doubt.noisy && slices.Contains(c.ignored[:c.climbed], j) {
			s.Scale[j] = min(old*most, s.Width(j)/s.Radius/2) // noise may hide it
		} else if c.widths[j] > 0 {
			s.Scale[j] = c.widths[j] / s.Radius
		}
		changed = changed || s.Scale[j] != old
	}
	s.Rescale()
	next := c.goOn(descent.Request{Want: descent.Rescale})
	if c.linearization != nil && changed {
		c.problem.Linear.Begin(s)
		c.linearization.Reset()
	}
	return next
}

// goOn returns the request for another descent, unless the run is getting nowhere.
func (c *Check) goOn(next descent.Request) descent.Request {
	p := c.problem
	switch {
	case ending.Vanishes(p.BestF, p.FirstF, c.space.Travel(p.Best)):
		c.findings.Flat = true
		return c.end()
	case c.Stalls >= mostStalls:
		c.findings.Rough = true
		return c.end()
	}
	c.lessons = descent.Lessons{Rough: p.Rough, Nonconvex: p.Nonconvex, Refuted: p.Refuted, Negligible: c.precision.lasting()}
	if c.Early {
		c.lessons.Refuted++
	}
	if c.doubt.noisy {
		c.lessons.Noise, c.lessons.Rough = c.precision.noise, true
	}
	c.Negligible, c.Determined = c.precision.negligible(), false
	c.leave()
	return next
}

// Lessons returns the problem's, and what the check adds to them. It follows a request for another descent.
func (c *Check) Lessons() descent.Lessons { return c.lessons }
