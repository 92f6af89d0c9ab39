package check

import (
	"math"

	"github.com/matro-go/matro/solver/internal/check/frame"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// mostRaises is how often a check may find that it has underrated the rounding of f. Empirical.
const mostRaises = 2

// doubt is what a check has seen that a plain minimum does not show.
type doubt struct {
	// roughness is how far L has strayed from any smooth function, and stair reports that it is
	// level up to that jump.
	roughness float64
	stair     bool
	// kinked reports that it shrinks with the distance, as rounding does not.
	kinked bool
	// degenerate reports a constraint whose slope vanishes where it is active.
	degenerate bool
	// singular reports that f may be so on a hard row, as x log x is, and that probes keep to their side of the gap.
	singular bool
	// dependent reports that the descent's axes were, and have been given up.
	dependent bool
	// probed reports that f has been probed along the variables. It rises by steepest at the most,
	// over a first step.
	probed   bool
	steepest float64
	// raises counts the times that roughness has been excused, and excused reports that the noise has.
	raises  int
	excused bool
	// noisy reports noise beyond that, and widened that some variable needs longer first steps.
	noisy, widened bool
	// nonlinear reports that Gauss and Newton's couplings have misled, and inexhaustible that their steps
	// have left a sum of squares that matters.
	nonlinear, inexhaustible bool
}

// suspect follows the finding that L is rough by so much. That may be rounding, in an f that is a
// difference of larger terms. Steps in the variables tell how large those are.
func (c *Check) suspect(roughness float64) descent.Request {
	d := &c.doubt
	if !d.singular && c.releaseGaps() {
		d.singular, d.roughness, d.kinked = true, 0, false
		return c.beginAxes()
	}
	d.roughness = roughness
	if c.isExcusable() {
		return c.raise()
	}
	d.probed = true
	c.plan(wide)
	for j := range c.space.Free {
		c.add(variableMove(j, c.firstSide(j)))
	}
	for l := range mostLines {
		c.addNoiseProbe(l, 1+l)
	}
	return c.ask()
}

// releaseGaps reports whether some edge has been probed for further than the centre is from its hard row. It
// lets go of those that are held, unless nothing is at stake in the gap.
func (c *Check) releaseGaps() (found bool) {
	f := c.frame
	for j, row := range f.Rows {
		if row == frame.Tangent || f.IsSoft(row) {
			continue
		}
		a, gap := &c.axes[j], f.Gap(j)
		if a.role == held && gap*f.Slope(j) > excusedShare*c.precision.rounding() {
			a.role, found = curved, true
		}
		found = found || a.role != held && !a.isTwoSided() && gap > 0
	}
	return found
}

func (c *Check) isExcusable() bool {
	d := &c.doubt
	if d.kinked && d.roughness > c.precision.tolerance.At(c.precision.value) {
		return false
	}
	return d.raises < mostRaises && !d.degenerate && c.precision.excuses(d.roughness, max(d.steepest, min(1, c.Steepest)))
}

// isRoundingAtZero reports whether f is itself as small as roughness that would be excused, had that not been
// tried often enough. At a singular minimum of zero no level makes the quadratic fit.
func (c *Check) isRoundingAtZero() bool {
	d, g := &c.doubt, &c.precision
	return !d.kinked && !d.degenerate && c.isAllButZero() && g.isRounding(d.roughness, d.steepest) && d.roughness <= c.slight()
}

// raise measures again, at a level that the roughness cannot spoil.
func (c *Check) raise() descent.Request {
	d, g := &c.doubt, &c.precision
	if tolerance := g.tolerance.At(g.value); d.roughness <= tolerance {
		g.floor = 4 * tolerance
	} else {
		g.noise = max(g.noise, 4*d.roughness)
	}
	d.raises++
	d.roughness, d.excused = 0, true
	d.stair, d.kinked, d.probed = false, false, false
	g.setLevel()
	return c.beginAxes()
}

// firstSide returns a first step in free variable j: towards the start, unless that side has too little room.
func (c *Check) firstSide(j int) float64 {
	s, i, first := c.space, c.space.Free[j], c.firstStep(j)
	x := c.frame.Center[i]
	below, above := x-s.Lower[i], s.Upper[i]-x
	if homewards := s.Start[i] > x; homewards && above >= min(first, below) || !homewards && below < min(first, above) {
		return first
	}
	return -first
}

func (c *Check) judgeWide(probes []probe) descent.Request {
	d, g, n := &c.doubt, &c.precision, c.space.Dim()
	noise := max(g.noise, largestChange(probes[n:]))
	c.ignored = c.ignored[:0]
	for j, p := range probes[:n] {
		if !space.Finite(p.rise) {
			continue
		}
		// A scale may be far too large.
		share := min(1, max(1, math.Abs(c.frame.Center[c.space.Free[j]]))/math.Abs(p.first.t))
		d.steepest = max(d.steepest, math.Abs(p.rise)*share*share)
	}
	d.roughness = max(d.roughness, noise)
	if c.isExcusable() {
		return c.raise()
	}
	if c.isRoundingAtZero() {
		return c.planSnap()
	}
	g.noise, d.noisy = noise, !g.excuses(noise, d.steepest)
	c.findings.Rough = d.noisy || !d.stair
	if !c.findings.Rough {
		c.findings.Flat = true
	}
	for j, p := range probes[:n] {
		if math.Abs(p.rise) <= g.quiet() {
			c.ignored = append(c.ignored, j)
		}
	}
	return c.beginLadders()
}
