package check

import (
	"math"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// noiseRoundings is how many roundings a probe for noise moves each variable by.
const noiseRoundings = 4

// assumedShare is the most of a sum of squares that is put down to rounding without a probe. Empirical.
const assumedShare = 1e-13

// addNoiseProbe adds one on line l.
func (c *Check) addNoiseProbe(l, pattern int) {
	line := c.lines.Row(l)
	for i, x := range c.frame.Center {
		line[i] = noiseRoundings * space.Epsilon * scattered(pattern*len(line)+i) * x
		if moved := x + line[i]; moved < c.space.Lower[i] || moved > c.space.Upper[i] {
			line[i] = -line[i]
		}
	}
	c.add(lineMove(l, 1))
}

// planNoise asks for the probe, unless the noise is known, or the residuals of a fit will show any that matters.
func (c *Check) planNoise() descent.Request {
	g := &c.precision
	g.steepest = c.estimateSteepest()
	if estimate := c.estimateResolution(); space.Finite(estimate) && !g.measured {
		g.resolution = min(estimate, c.coarsest())
	}
	foreseen := g.fit && valueShare*g.value > levelResolutions*g.resolution
	if foreseen && !g.sounded {
		rounding := c.roundingOfSquares()
		foreseen = rounding <= assumedShare*g.value
		if foreseen {
			g.terms = max(g.terms, rounding)
		}
	}
	g.setLevel()
	if g.sounded || foreseen {
		return c.beginAxes()
	}
	return c.sound()
}

// sound asks for it in any case.
func (c *Check) sound() descent.Request {
	c.plan(noise)
	c.addNoiseProbe(0, 0)
	return c.ask()
}

func (c *Check) judgeNoise(probes []probe) descent.Request {
	g, old := &c.precision, c.precision.level
	g.noise, g.sounded = max(g.noise, largestChange(probes), probes[0].square), true
	rise := min(g.steepest, math.Abs(c.problem.FirstF)) // axes learnt under noise overstate it
	tolerated := g.excuses(g.noise, rise) && !g.isRounding(g.noise, rise)
	switch {
	case !tolerated:
		return c.relevel(old)
	case len(probes) == 1:
		// One draw may understate the noise many times over, and no other stage will look again.
		for l := 1; l < mostLines; l++ {
			c.addNoiseProbe(l, mostLines+l)
		}
		return c.askNext()
	}
	return c.reopenRound() // axes learnt under noise may miss a direction, which noisy curvatures would not show
}

// relevel sets the level anew. The axes keep what has been measured at the old one, if that is near enough.
func (c *Check) relevel(old float64) descent.Request {
	g := &c.precision
	g.setLevel()
	if !c.begun || g.level > bendWindow*old || g.level < old/bendWindow {
		return c.beginAxes()
	}
	g.level = old
	return c.planAxes()
}

// largestChange returns that among the probes where f has not failed.
func largestChange(probes []probe) (most float64) {
	for _, p := range probes {
		if space.Finite(p.rise) {
			most = max(most, math.Abs(p.rise))
		}
	}
	return most
}
