package inspect

import (
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of the search for the length at which f has risen to the level.
const (
	// A probe serves if f changes by between these shares of the level.
	lowestShare, highestShare = 1.0 / 16, 1e3
	// A try is at most this many times longer or shorter than the last.
	longestChange = 1e3
	lengthTries   = 16
	// Where f fails, a probe is tried again a little shorter, in case that was chance,
	// and then much shorter.
	chanceTries, wallTries = 3, 5
	// A probe moves some variable by this many roundings, at the least.
	leastRoundings = 16
)

// lengths is the state of the probes along the axes, and what they have found.
type lengths struct {
	// axis is the free variable whose axis is being probed, by the length try. f stayed too
	// low at tooShort, and rose too high at tooLong. The axis allows from least to most.
	axis                                int
	try, tooShort, tooLong, least, most float64
	// level reports that f had not changed at all at tooShort, and cliff that it rose on one side
	// at tooLong as a penalty does.
	level, cliff    bool
	tries, failures int

	// For each axis: the length of its probe, and at that length f's rise, first and second
	// derivative, in levels. behind is the room the other way, in lengths, up to 1.
	length, rise, slope, bend, behind []float64
	// plain reports that the axes have been replaced by the variables'.
	plain bool
	// modelled lists the axes that no bound holds back.
	modelled []int
}

func (l *lengths) code(c *codec.Codec, n int) {
	c.Count("the axis being probed", &l.axis, n-1)
	c.Flags(&l.level, &l.cliff, &l.plain)
	c.Counters(&l.tries, &l.failures)
	c.Numbers(&l.try, &l.tooShort, &l.tooLong, &l.least, &l.most)
	c.Vectors(l.length, l.rise, l.slope, l.bend, l.behind)
	count := len(l.modelled)
	c.Count("the number of modelled axes", &count, n)
	l.modelled = l.modelled[:count]
	for k := range l.modelled {
		c.Count("a modelled axis", &l.modelled[k], len(l.length)-1)
	}
}

// room returns the distance from the centre to the nearer bound of variable i.
func (in *Inspection) room(i int) float64 {
	return min(in.center[i]-in.space.Lower[i], in.space.Upper[i]-in.center[i])
}

// nominal returns the length at which an axis of unit curvature reaches the level.
func (in *Inspection) nominal() float64 { return math.Sqrt(2 * in.level) }

// beginLengths gives each variable that is within the probes' reach of a bound an axis
// of its own, so that the others have room both ways.
func (in *Inspection) beginLengths() descent.Request {
	p, a := in.space, in.axes
	in.level = in.gauge.Level()
	in.findings.Plateau, in.findings.Rough, in.findings.Walled = in.wide.plateau, false, false
	if p.Bounded {
		in.sweep(func(j int) float64 {
			_, most := in.span(j, false)
			return min(in.nominal(), most)
		})
		for _, i := range p.Free {
			if !(in.room(i) > 2*in.way[i]) {
				in.problem.Poll.Check()
				a.Isolate(i)
			}
		}
	}
	copy(a.At, in.center)
	in.lengths.modelled = in.lengths.modelled[:0]
	return in.beginAxis(0)
}

// span returns the lengths along axis j between rounding and the variables' reach;
// if boxed, also within half the room that the bounds leave.
func (in *Inspection) span(j int, boxed bool) (least, most float64) {
	var relative, widest float64
	for i, v := range in.axes.Row(j) {
		if v = math.Abs(v); v == 0 {
			continue
		}
		reach := in.wide.reach[i]
		if boxed {
			reach = min(reach, in.room(i)/2)
		}
		if size := math.Abs(in.center[i]); v > relative*size {
			relative = v / size
		}
		if v > widest*reach {
			widest = v / reach
		}
	}
	return leastRoundings * space.Epsilon / relative / in.axes.Size, 1 / widest / in.axes.Size
}

// limits returns the lengths that axis j allows, and the sign of the way along it that
// has more room.
func (in *Inspection) limits(j int) (least, most, sign float64) {
	p, a := in.space, in.axes
	least, most = in.span(j, p.Bounded && !a.Alone[j])
	below, above := in.center[j]-p.Lower[j], p.Upper[j]-in.center[j]
	if !p.Bounded || !a.Alone[j] {
		return least, most, 1
	}
	return least, min(most, max(below, above)/math.Abs(a.Row(j)[j]*a.Size)), math.Copysign(1, (above-below)*math.Copysign(1, a.Row(j)[j]))
}

// roomBehind returns the room against axis j, in steps of the given length, up to 1.
func (in *Inspection) roomBehind(j int, length float64) float64 {
	if a := in.axes; a.Alone[j] {
		return min(1, in.room(j)/math.Abs(length*a.Size*a.Row(j)[j]))
	}
	return 1
}

// skips reports whether the axis of variable j needs no probes, as f ignores that.
func (in *Inspection) skips(j int) bool { return in.wide.ignored[j] && !in.wide.plateau }

func (in *Inspection) beginAxis(k int) descent.Request {
	l, p, a := &in.lengths, in.space, in.axes
	for ; k < p.Dim() && in.skips(p.Free[k]); k++ {
		j := p.Free[k]
		l.length[j], l.slope[j], l.behind[j], a.Slopes[j] = 0, 0, 1, 0
	}
	if k == p.Dim() {
		if in.isolateStarved() {
			return in.beginLengths()
		}
		a.Sloped = true
		return in.beginLine(false)
	}
	least, most, sign := in.limits(p.Free[k])
	if !(most > 0 && space.Finite(most)) && !l.plain {
		return in.beginAlongVariables() // rounding has left nothing of the axis
	}
	if sign < 0 {
		a.Stretch(p.Free[k], -1)
	}
	l.axis, l.tries, l.failures, l.tooShort, l.tooLong, l.least, l.most = k, 0, 0, 0, math.Inf(1), least, most
	return in.tryLength(max(in.nominal(), least))
}

func (in *Inspection) tryLength(length float64) descent.Request {
	l, j := &in.lengths, in.space.Free[in.lengths.axis]
	l.try = min(length, l.most)
	l.behind[j] = in.roomBehind(j, l.try)
	l.tries++
	in.enter(atAxis)
	return in.ask(in.center, l.try*in.axes.Size, in.axes.Row(j))
}

// secondShare returns where a try's second probe is: behind or, without room there, half way.
func secondShare(behind float64) float64 {
	if behind < 1 {
		return 0.5
	}
	return -1
}

// takeAxis takes in one of a try's two values.
func (in *Inspection) takeAxis() descent.Request {
	l, level := &in.lengths, in.level
	j := in.space.Free[l.axis]
	ahead, other, oneSided := in.rises[0]/level, in.rises[1]/level, l.behind[j] < 1
	switch {
	case math.IsInf(in.rises[min(in.count, 2)-1], 1):
		return in.evade()
	case in.count == 1:
		return in.ask(in.center, secondShare(l.behind[j])*l.try*in.axes.Size, in.axes.Row(j))
	}
	slope, bend := (ahead-other)/2, ahead+other
	if oneSided {
		slope, bend = 4*other-ahead, 4*(ahead-2*other)
	}
	pressed := oneSided && slope > 2*math.Abs(bend)
	size, gentle := max(math.Abs(ahead), math.Abs(other)), min(math.Abs(ahead), math.Abs(other))
	switch {
	case !pressed && !(math.Abs(bend) <= 2*highestShare):
		l.tooLong, l.cliff = l.try, gentle > 0 && size*level > descent.Dwarfs*max(math.Abs(in.f), gentle*level)
		return in.retry(math.Sqrt(2 / math.Abs(bend)))
	case size < lowestShare && l.try < l.most:
		l.tooShort, l.level = l.try, size*level <= in.gauge.Rounding()
		return in.retry(1 / math.Sqrt(size))
	}
	l.length[j], l.rise[j], l.slope[j], l.bend[j] = l.try, ahead, slope, bend
	in.acceptAxis(j, pressed)
	if !oneSided && size >= lowestShare && gentle*level <= in.gauge.Rounding()/16 {
		if in.findings.Plateau = true; in.gauge.Raise() { // on one side
			return in.beginLengths()
		}
	}
	return in.beginAxis(l.axis + 1)
}

// evade tries again after a failure, or ends the inspection at a wall.
func (in *Inspection) evade() descent.Request {
	l := &in.lengths
	if l.failures++; l.failures <= chanceTries {
		l.most = 0.7 * l.try
	} else if l.most = 0.1 * l.try; l.failures > wallTries || in.findings.Stop == ending.Blocked {
		in.findings.Walled = true
		return in.conclude()
	}
	return in.tryLength(l.most)
}

// retry multiplies the length by about factor, or ends the inspection if no length
// serves: f then jumps, between two lengths or at the point itself.
func (in *Inspection) retry(factor float64) descent.Request {
	l := &in.lengths
	if !(factor > 1/longestChange) {
		factor = 1 / longestChange
	}
	next := max(l.try*min(factor, longestChange), l.least)
	if !(next > 1.5*l.tooShort && next < l.tooLong/1.5) {
		next = math.Sqrt(l.tooShort) * math.Sqrt(l.tooLong)
	}
	switch {
	case l.tooLong < 4*l.tooShort && l.level:
		in.findings.Plateau = true
	case l.tooLong < 4*max(l.tooShort, l.least) || l.tries >= lengthTries:
		in.findings.Rough, in.findings.Walled = true, l.cliff
	default:
		return in.tryLength(next)
	}
	return in.uneven()
}

// uneven follows the finding that f is not smooth at the level. It looks again at a
// higher one if it can, and follows a lower stair.
func (in *Inspection) uneven() descent.Request {
	switch {
	case in.gauge.Raise():
		return in.beginLengths()
	case !in.findings.Rough && in.gain() > max(in.gauge.Quiet(), in.level):
		return in.beginPursuit(true)
	}
	return in.conclude()
}

// acceptAxis gives axis j unit curvature, if it has any.
func (in *Inspection) acceptAxis(j int, pressed bool) {
	l, a, level := &in.lengths, in.axes, in.level
	length := l.try
	if bend := l.bend[j] * level; bend > in.gauge.Allowance() {
		length = math.Sqrt(bend)
	} else if !pressed {
		length = in.nominal()
	}
	if factor := l.try / length; factor > 0 && space.Finite(factor) {
		a.Stretch(j, factor)
		l.length[j] = length
	}
	a.Slopes[j] = l.slope[j] * level / l.length[j]
	if !pressed && len(l.modelled) < cap(l.modelled) {
		l.modelled = append(l.modelled, j)
	}
}
