package check

import (
	"math"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of the test for roughness.
const (
	// innerShare is where, between the centre and its probes, a smooth L has to be flat.
	innerShare = 0.01
	// It may stray from its parabola there by this share of the level.
	allowedShare = 1e-3
	// Residuals are smooth without that test if their second differences are within this share of the first.
	smoothFlaw = 1e-3
)

// planSmoothness probes far inside the axes' probes, on a line that mixes them all. As one line may
// run along a kink, a second has every other axis reversed or, at an edge, left out.
func (c *Check) planSmoothness() descent.Request {
	listed := c.list((*axis).isCurved)
	c.plan(smoothness)
	if c.isPlainFit() && c.Jacobian.Flaw(listed) <= smoothFlaw {
		return c.ask()
	}
	share := innerShare / math.Sqrt(float64(len(listed)))
	for l := range min(2, len(listed)) {
		clear(c.y)
		c.expected[l] = 0
		for k, j := range listed {
			a := &c.axes[j]
			t := share * scattered(len(c.y)+j) * a.length
			switch reversed := l == 1 && k%2 == 0; {
			case a.isTwoSided() && reversed:
				t = -t
			case a.isTwoSided():
			case reversed:
				t = 0
			default:
				t = math.Abs(t)
			}
			c.y[j] = t
			c.expected[l] += t * (c.frame.Slope(j) + t*a.bend/2)
		}
		c.frame.Combine(c.lines.Row(l), c.y)
		c.add(lineMove(l, 1))
	}
	return c.ask()
}

// judgeSmoothness has a second look after a miss, since an error of the slopes makes one too. The
// second differences on those lines tell the two apart.
func (c *Check) judgeSmoothness(probes []probe) descent.Request {
	g, lines := &c.precision, min(2, len(c.list((*axis).isCurved)))
	allowance := c.allowance()
	if len(probes) <= lines {
		miss := largestMiss(probes, c.expected[:])
		// Couplings account for about the inner rise. Beyond that each slope may be off, which a decrease would show.
		inner := innerShare * innerShare * g.level
		slip := max(0, miss-g.errorAt(inner)-inner) / (innerShare * g.length())
		c.newton.bias = float64(len(c.listed)) * slip * slip / 2
		if miss > allowance {
			return c.planSecondLook(lines)
		}
	} else if bend, kinked := innerBend(probes); bend > allowance {
		c.doubt.kinked = kinked && innerShare*bend > g.rounding()
		return c.suspect(bend)
	}
	c.smooth = true
	return c.planCouplings()
}

// allowance returns how far a smooth L may stray from its parabola near the centre.
func (c *Check) allowance() float64 {
	g, rise := &c.precision, 0.0
	for j := range c.axes {
		rise = max(rise, c.axes[j].try.bend/2)
	}
	allowance := allowedShare*min(rise, g.level) + 4*g.rounding()
	if tolerance := g.tolerance.At(g.value); g.level >= tolerance {
		allowance += tolerance
	}
	return allowance
}

// planSecondLook adds probes to each line, for its second difference there, at the level, and as much
// further in. Without room behind, those are one-sided.
func (c *Check) planSecondLook(lines int) descent.Request {
	for l := range lines {
		ahead, behind := c.frame.Room(c.lines.Row(l))
		outer, other := min(1/innerShare, ahead), float64(opposite)
		if behind < outer {
			other = halfway
		}
		c.add(lineMove(l, other))
		c.add(lineMove(l, outer))
		c.add(lineMove(l, other*outer))
		c.add(lineMove(l, innerShare))
		c.add(lineMove(l, other*innerShare))
	}
	return c.askNext()
}

// largestMiss returns that of the expected rises, among the probes where f has not failed.
func largestMiss(probes []probe, expected []float64) (most float64) {
	for l, p := range probes {
		if space.Finite(p.rise) {
			most = max(most, math.Abs(p.rise-expected[l]))
		}
	}
	return most
}

// innerBend returns the largest second difference near the centre, beyond what a smooth function
// has there. That falls as the square of the distance or faster, that of a kink as the distance, and
// that of noise not at all. The probes of each line's second look follow all the first.
func innerBend(probes []probe) (most float64, kinked bool) {
	const margin, lookProbes = 4, 5
	lines := len(probes) / (1 + lookProbes)
	for l, first := range probes[:lines] {
		look := probes[lines+lookProbes*l:]
		other, outer := look[0].first.t, look[1].first.t
		_, inner := parabola(first.rise, look[0].rise, other)
		_, wide := parabola(look[1].rise, look[2].rise, other)
		_, innermost := parabola(look[3].rise, look[4].rise, other)
		excess := math.Abs(inner) - margin*math.Abs(wide)/(outer*outer)
		if space.Finite(excess) && excess > most {
			ratio := innermost / (innerShare * inner)
			most, kinked = excess, ratio > 0.5 && ratio < 1.2
		}
	}
	return most, kinked
}
