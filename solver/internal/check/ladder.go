package check

import (
	"cmp"
	"math"
	"slices"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of the ladder.
const (
	// It has a first step each way, then points ever nearer the start, as a plateau ends somewhere on
	// the way that led onto it, and then ever longer steps each way.
	firstRungs, homeRungs, wideRungs = 2, 16, 4
	mostRungs                        = firstRungs + homeRungs + wideRungs
	rungFactor, wideFactor           = 4, 16
	// A direction is a variable's if it moves no other by this share.
	strayShare = 1e-6
	// So many probes move all the variables that f ignores at once.
	jointProbes = 2 * mostLines
)

// beginLadders climbs along each direction in which f is level: the flat axes or, where f is rough,
// the variables that it has not responded to.
func (c *Check) beginLadders() descent.Request {
	clear(c.widths)
	c.climbed = 0
	if c.doubt.probed {
		return c.planLadder()
	}
	c.ignored = c.ignored[:0]
	if sloping := c.list(c.isSloping); len(sloping) > 0 {
		return c.followSlope(sloping[0])
	}
	c.listFlats()
	return c.planLadder()
}

// isSloping reports whether f falls along an axis that has no curvature to speak of.
func (c *Check) isSloping(a *axis) bool {
	return a.isFlat() && -min(a.first, a.second) > max(c.precision.quiet(), c.precision.negligible())
}

// followSlope searches down axis j. The steps may have left the probe that showed the way behind.
func (c *Check) followSlope(j int) descent.Request {
	a, line := &c.axes[j], c.lines.Row(0)
	t := a.length
	if a.second < a.first {
		t *= a.other
	}
	clear(line)
	c.frame.AddAxis(line, t, j)
	return c.beginSearch(downhill, 0)
}

// listFlats lists the variable that each flat axis moves most, and takes it out of the earlier ones.
func (c *Check) listFlats() {
	f, flats := c.frame, c.list((*axis).isFlat)
	for k, j := range flats {
		variable, rate := f.Pivot(j)
		c.ignored = append(c.ignored, variable)
		c.poll.Check()
		for _, other := range flats[:k] {
			if c.axes[j].isTwoSided() {
				f.Shear(other, -f.Component(other, variable)/rate, j)
			}
		}
	}
}

// planLadder plans the first rungs of the next direction, on line 0, which moves its variable by 1.
func (c *Check) planLadder() descent.Request {
	if c.hasLowerProbe() && !c.stoppedAtAWall() {
		return c.pursue(len(c.ignored) > 0 || c.doubt.probed)
	}
	if c.climbed == len(c.ignored) {
		return c.planJointly(0)
	}
	f, line, variable := c.frame, c.lines.Row(0), c.ignored[c.climbed]
	i := c.space.Free[variable]
	clear(line)
	if !c.doubt.probed {
		j := c.list((*axis).isFlat)[c.climbed]
		f.AddAxis(line, 1/f.Component(j, variable), j)
	}
	line[i] = 0
	if !(f.Move(line)*f.Units[i] > strayShare) {
		clear(line)
	}
	line[i] = 1
	c.plan(ladder)
	c.addRung(c.firstStep(variable))
	c.addRung(-c.firstStep(variable))
	return c.ask()
}

// addRung adds a probe along line 0, as far as there is room, unless the round has it already.
func (c *Check) addRung(t float64) {
	ahead, behind := c.frame.Room(c.lines.Row(0))
	m := lineMove(0, min(max(t, -behind), ahead))
	if m.t != 0 && space.Finite(m.t) && !slices.ContainsFunc(c.round.probes, func(p probe) bool { return p.first == m }) {
		c.add(m)
	}
}

// addFarRungs adds the rest of the ladder, on the sides where f has not risen.
func (c *Check) addFarRungs(variable int, risen [2]float64) {
	s, i, first := c.space, c.space.Free[variable], c.firstStep(variable)
	var rungs [homeRungs + wideRungs]float64
	homewards(rungs[:homeRungs], c.frame.Center[i], s.Start[i], min(first, s.Radius*min(1, cmp.Or(math.Abs(s.Start[i]), 1))))
	// A scale may be any number of times too small.
	outwards(rungs[homeRungs:], first, max(wideFactor, math.Pow(s.Magnitude()/s.Scale[variable], 2.0/wideRungs)))
	for _, t := range rungs {
		if risen[side(t)] == 0 {
			c.addRung(t)
		}
	}
}

// homewards sets the steps from x towards the start, each of which leaves a share of the way, until
// less than last is left. The way goes on to zero if it leads there, as the start may be on the plateau too.
func homewards(rungs []float64, x, start, last float64) {
	way := start - x
	if share := start / x; share > 0 && share <= 1 {
		way = -x
	}
	clear(rungs)
	left, factor := way, max(rungFactor, math.Pow(math.Abs(way)/last, 1/float64(len(rungs)-2)))
	for k := range rungs {
		if !(math.Abs(left) >= last) {
			rungs[k] = way
			return
		}
		left /= factor
		rungs[k] = way - left
	}
}

// outwards sets steps each way that grow from first by factor.
func outwards(rungs []float64, first, factor float64) {
	for k := 0; k < len(rungs); k += 2 {
		first *= factor
		rungs[k], rungs[k+1] = first, -first
	}
}

func side(t float64) int {
	if t > 0 {
		return 1
	}
	return 0
}

// responses returns the shortest step at which f has risen by more than quiet, on each side, or 0.
// A direction that mixes variables is off by its errors, so there that much is allowed for each
// squared multiple of the step first.
func responses(probes []probe, quiet, first float64, mixed bool) (shortest [2]float64) {
	for _, p := range probes {
		t, allowed := math.Abs(p.first.t), quiet
		if mixed && t > first {
			allowed *= (t / first) * (t / first)
		}
		if s := &shortest[side(p.first.t)]; p.rise > allowed && (*s == 0 || t < *s) {
			*s = t
		}
	}
	return shortest
}

// isMixed reports whether a direction moves more than one variable.
func isMixed(line []float64) bool {
	moved := 0
	for _, v := range line {
		if v != 0 {
			moved++
		}
	}
	return moved > 1
}

// judgeLadder tells a plateau, which ends on one side, from a variable whose steps are too short, and
// from one that f ignores.
func (c *Check) judgeLadder(probes []probe) descent.Request {
	variable, line := c.ignored[c.climbed], c.lines.Row(0)
	first, mixed := c.firstStep(variable), isMixed(line)
	quiet := c.precision.quiet()
	if c.doubt.excused && !c.doubt.probed {
		quiet = max(quiet, showingErrors*c.precision.rounding())
	}
	if stray := largestChange(probes[:min(len(probes), firstRungs)]); mixed && stray < c.precision.level/bendWindow {
		quiet = max(quiet, 4*stray)
	}
	risen := responses(probes, quiet, first, mixed)
	ahead, behind := c.frame.Room(line)
	// A bound within the first step closes its side.
	closed := [2]bool{risen[0] > 0 || behind < first, risen[1] > 0 || ahead < first}
	if count := len(probes); count <= firstRungs && !(closed[0] && closed[1]) && !c.hasLowerProbe() {
		c.addFarRungs(variable, risen)
		if len(c.round.probes) > count {
			return c.askNext()
		}
	}
	if slices.ContainsFunc(probes[:min(len(probes), firstRungs)], func(p probe) bool { return math.IsInf(p.rise, 1) }) {
		c.findings.Flat = true // level up to a wall
	}
	nearest := min(cmp.Or(risen[0], risen[1]), cmp.Or(risen[1], risen[0]))
	if nearest > first && (!mixed || !slices.ContainsFunc(c.axes, func(a axis) bool { return a.isCurved() })) {
		c.widths[variable] = nearest
	}
	// So does one that is nearer than the response.
	closed = [2]bool{closed[0] || behind < nearest/wideFactor, closed[1] || ahead < nearest/wideFactor}
	switch {
	case nearest > 0 && closed[0] && closed[1] && c.jumpAtFlat() > 0:
		c.doubt.stair = true
		return c.suspect(c.jumpAtFlat())
	case nearest == 0 && !mixed:
		c.climbed++
		return c.planLadder()
	case nearest == 0:
	case !closed[0] || !closed[1]:
		c.findings.Flat = true
		c.doubt.widened = c.doubt.widened || c.doubt.noisy && c.widths[variable] > 0
	default:
		c.doubt.widened = c.doubt.widened || c.widths[variable] > 0
	}
	c.dropDirection()
	return c.planLadder()
}

// jumpAtFlat returns how far f has jumped on one side of the present direction, or 0 if it has not.
func (c *Check) jumpAtFlat() float64 {
	if c.doubt.probed {
		return 0
	}
	a := &c.axes[c.list((*axis).isFlat)[c.climbed]]
	if a.try.bend < 2*c.precision.level/bendWindow {
		return 0
	}
	return a.try.bend
}

// dropDirection takes the present direction off the list of those that f ignores.
func (c *Check) dropDirection() {
	if !c.doubt.probed {
		c.axes[c.list((*axis).isFlat)[c.climbed]].role = blind
	}
	c.ignored = slices.Delete(c.ignored, c.climbed, c.climbed+1)
}

// planJointly moves the variables that f ignores together, as they may enter as a product. Its last
// two probes ask whether f ignores them also when the others have moved.
func (c *Check) planJointly(from int) descent.Request {
	if len(c.ignored) == 0 {
		return c.conclude()
	}
	c.plan(jointly)
	c.search.tries = from
	for l := range mostLines {
		c.aimJointly(c.lines.Row(l), from+l)
		c.add(lineMove(l, 1))
	}
	return c.ask()
}

// aimJointly sets line to the given one of those probes.
func (c *Check) aimJointly(line []float64, k int) {
	s := c.space
	clear(line)
	for j, i := range s.Free {
		share := math.Abs(scattered(i))
		switch ignored := slices.Contains(c.ignored, j); {
		case k == jointProbes-1, k == jointProbes-2 && !ignored:
		case k == jointProbes-2, !ignored:
			share = 0
		case k == 1, k == 2 && j == c.ignored[0]:
			share = -share // one sign turns any product of them all
		case k > 2:
			share = scattered(k*len(line)+i) * [...]float64{10, 1, 0.1}[k-3]
		}
		line[i] = share * c.firstStep(j)
		if x := c.frame.Center[i]; x == s.Lower[i] {
			line[i] = math.Abs(line[i])
		} else if x == s.Upper[i] {
			line[i] = -math.Abs(line[i])
		}
	}
}

func (c *Check) judgeJointly(probes []probe) descent.Request {
	if c.hasLowerProbe() {
		return c.pursue(true)
	}
	last, quiet := c.search.tries > 0, c.precision.quiet()
	if last {
		moved := probes[mostLines-2].rise
		probes[mostLines-1].rise -= moved
		probes[mostLines-2].rise = 0
		if space.Finite(moved) {
			quiet += c.precision.errorAt(moved) + ending.ValueNoise*math.Abs(moved)
		}
	}
	if largestChange(probes) > quiet {
		c.findings.Flat = true
	}
	if last {
		return c.conclude()
	}
	return c.planJointly(mostLines)
}
