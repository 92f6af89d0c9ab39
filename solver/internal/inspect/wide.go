package inspect

import (
	"cmp"
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
)

// The rungs of the ladder that is climbed along a variable until f responds: a first
// step each way, then points ever nearer the variable's start, as a plateau ends
// somewhere on the way that led onto it, and then ever longer steps each way. Empirical.
const (
	firstRungs, homeRungs, wideRungs = 2, 16, 8
	rungs                            = firstRungs + homeRungs + wideRungs
	rungFactor                       = 4
	// Where f fails at both first steps, they are cut by the first factor, down to the second.
	reachCut, shortestReach = 1e-3, 1e-10
	// A rise below this share of |f| is faint, and the ladder goes on.
	faintShare = 1e-9
	// A first step of fewer roundings leaves too little room below it.
	coarseRoundings = 3e4
	// jointProbes move all the variables that f ignores at once.
	jointProbes = 6
)

// wide is the state of the probes along the variables.
type wide struct {
	// variable is the free one being probed, at offset, for the given rung.
	variable, rung int
	offset         float64
	// limit is how far the ladder may still go down and up, and risen says on which sides
	// f has risen. At the first step, f has been level or has risen only faintly.
	limit        [2]float64
	risen        [2]bool
	level, faint bool
	// softest is the free variable whose response is the gauge's Variation, at softOffset.
	softest    int
	softOffset float64
	// reach holds, for each variable, a step that f responds to, and widened reports that
	// one is longer than the first steps. ignored marks those that have none.
	reach, response []float64
	widened         bool
	// plateau reports that f is level in some variables, but not everywhere.
	plateau bool
	// lower reports that these probes have found a lower point.
	lower bool
	// gained is how far f has fallen since the last inspection.
	gained  float64
	ignored []bool
}

func (w *wide) code(c *codec.Codec, n int) {
	c.Count("the variable being probed", &w.variable, n-1)
	c.Count("the softest variable", &w.softest, n-1)
	c.Count("the rung", &w.rung, rungs)
	c.Flags(&w.risen[0], &w.risen[1], &w.level, &w.faint, &w.widened, &w.plateau, &w.lower)
	for i := range w.ignored {
		c.Flags(&w.ignored[i])
	}
	c.Numbers(&w.offset, &w.softOffset, &w.gained)
	c.Vectors(w.limit[:], w.reach, w.response)
}

func side(offset float64) int {
	if offset > 0 {
		return 1
	}
	return 0
}

func (in *Inspection) beginWide() descent.Request {
	clear(in.wide.ignored)
	in.wide.widened, in.wide.plateau, in.findings.Level = false, false, true
	return in.beginVariable(0)
}

func (in *Inspection) firstStep(j int) float64 { return in.space.Radius * in.space.Scale[j] }

func (in *Inspection) beginVariable(j int) descent.Request {
	w, p := &in.wide, in.space
	if j == p.Dim() {
		return in.beginJoint()
	}
	i := p.Free[j]
	w.variable, w.rung, w.risen, w.level, w.faint, w.reach[i] = j, -1, [2]bool{}, false, false, in.firstStep(j)
	w.response[i] = math.Inf(1)
	w.limit = [2]float64{in.center[i] - p.Lower[i], p.Upper[i] - in.center[i]}
	return in.climb()
}

// firstSide returns the sign of the first step in variable i: towards the start, unless
// there is too little room.
func (in *Inspection) firstSide(i int, first float64) float64 {
	below, above := in.center[i]-in.space.Lower[i], in.space.Upper[i]-in.center[i]
	if homewards := in.space.Start[i] > in.center[i]; homewards && above >= min(first, below) || !homewards && below < min(first, above) {
		return 1
	}
	return -1
}

// rungOffset returns the step of the present rung, or 0 if it has none.
func (in *Inspection) rungOffset() float64 {
	w, p := &in.wide, in.space
	i := p.Free[w.variable]
	first, home := min(in.firstStep(w.variable), w.reach[i]), p.Start[i]-in.center[i]
	switch k := w.rung; {
	case k < firstRungs:
		if k == 0 {
			return math.Copysign(first, in.firstSide(i, first))
		}
		return math.Copysign(first, -w.offset)
	case k < firstRungs+homeRungs:
		// The way back goes on to zero if it leads there, as the start may be on the plateau
		// too. Each rung leaves a share of it, and the last none.
		if start := p.Start[i] / in.center[i]; start > 0 && start <= 1 {
			home = -in.center[i]
		}
		last := min(first, p.Radius*min(1, cmp.Or(math.Abs(p.Start[i]), 1)))
		factor := max(rungFactor, math.Pow(math.Abs(home)/last, 1.0/(homeRungs-2)))
		switch before := home / math.Pow(factor, float64(k-firstRungs)); {
		case math.Abs(before)*factor < last:
			return 0
		case math.Abs(before) >= last:
			return home - before/factor
		}
		return home
	}
	// A scale may be any number of times too small.
	k, factor := w.rung-firstRungs-homeRungs, max(rungFactor, math.Pow(p.Magnitude()/p.Scale[w.variable], 2.0/wideRungs))
	return first * math.Pow(factor, float64(k/2+1)) * float64(1-k%2*2)
}

// climb asks for the next rung that can tell something new, or leaves the variable.
func (in *Inspection) climb() descent.Request {
	w := &in.wide
	for w.rung++; w.rung < rungs && (w.rung < firstRungs || w.level || w.faint); w.rung++ {
		offset := in.rungOffset()
		limit := w.limit[side(offset)]
		if w.offset = math.Copysign(min(math.Abs(offset), limit), offset); math.Abs(w.offset) > 0 && (math.Abs(offset) < limit || !w.risen[side(offset)]) {
			in.enter(atVariable)
			return in.askAlong(w.variable, w.offset)
		}
	}
	i := in.space.Free[w.variable]
	switch {
	case w.faint:
		w.plateau = w.plateau || w.risen[0] != w.risen[1] && in.room(i) > in.firstStep(w.variable)
	case w.level:
		in.axes.Isolate(i)
		w.ignored[i] = !w.risen[0] && !w.risen[1]
		w.plateau = w.plateau || w.risen[0] != w.risen[1]
	case w.reach[i] > shortestReach*in.firstStep(w.variable):
		w.rung, w.reach[i] = -1, w.reach[i]*reachCut // f has failed on both sides
		return in.climb()
	}
	return in.beginVariable(w.variable + 1)
}

// askAlong asks for the centre with free variable j moved by offset.
func (in *Inspection) askAlong(j int, offset float64) descent.Request {
	in.moveAlong(in.point, in.space.Free[j], offset)
	return descent.Request{Want: descent.Value}
}

// moveAlong sets x to the centre with variable i moved by offset, within the bounds.
func (in *Inspection) moveAlong(x []float64, i int, offset float64) {
	copy(x, in.center)
	if x[i] += offset; !(x[i] >= in.space.Lower[i]) {
		x[i] = in.space.Lower[i]
	}
	x[i] = min(x[i], in.space.Upper[i])
}

func (in *Inspection) takeVariable(rise float64) descent.Request {
	w, g, size := &in.wide, &in.gauge, math.Abs(in.wide.offset)
	i, s, first := in.space.Free[w.variable], side(w.offset), !w.level && !w.faint
	quiet, failed := math.Abs(rise) <= g.Quiet(), math.IsInf(rise, 1)
	if first && !quiet {
		in.findings.Level = false
	}
	if first && !quiet && !failed {
		w.response[i] = math.Abs(rise) * (w.reach[i] / size) * (w.reach[i] / size)
		in.findings.Coarse = in.findings.Coarse || size < coarseRoundings*space.Epsilon*math.Abs(in.center[i]) && size < w.limit[s]
		g.Steepest = max(g.Steepest, rise)
	}
	if (first || w.rung >= firstRungs+homeRungs) && !quiet && rise > 0 && rise < g.Variation {
		g.Variation, w.softest, w.softOffset = rise, w.variable, w.offset
	}
	switch {
	case failed:
		w.limit[s], w.risen[s] = size/rungFactor, !first
		if home := in.space.Start[i] - in.center[i]; side(home) == s && math.Abs(home) < size {
			w.limit[s] = max(w.limit[s], math.Abs(home)) // the way back stays open
		}
	case quiet, rise > 0 && rise <= faintShare*math.Abs(in.f):
		w.level, w.faint = w.level || first && quiet, w.faint || first && !quiet
		if size >= w.limit[s] {
			w.limit[s] = 0
		}
	default:
		if w.rung >= firstRungs+homeRungs && size > w.reach[i] && w.level {
			w.reach[i], w.widened, w.response[i] = size, true, math.Abs(rise)
		}
		if w.limit[s], w.risen[s] = size, true; rise < 0 || first {
			return in.beginVariable(w.variable + 1)
		}
	}
	return in.climb()
}

// beginJoint moves the variables that f ignores together, as they may enter as a
// product. Its last two probes ask whether f ignores them also when the others have moved.
func (in *Inspection) beginJoint() descent.Request {
	for _, i := range in.space.Free {
		if in.wide.ignored[i] && in.gain() <= in.gauge.Quiet() {
			in.enter(atJoint)
			return in.askJoint()
		}
	}
	return in.endWide()
}

func (in *Inspection) askJoint() descent.Request {
	p, k, sign := in.space, in.count, -1.0
	clear(in.way)
	for j, i := range p.Free {
		share := math.Abs(scattered(i))
		switch ignored := in.wide.ignored[i]; {
		case k >= jointProbes && (!ignored || k > jointProbes):
		case k >= jointProbes || !ignored:
			share = 0
		case k < 2:
			share *= float64(1 - 2*k)
		case k == 2:
			share, sign = sign*share, 1 // which turns any product of them all
		default:
			share = scattered(k*len(in.way)+i) * [...]float64{1, 1, 0.1, 10}[k%4]
		}
		if in.way[i] = share * in.firstStep(j); in.center[i] == p.Lower[i] {
			in.way[i] = math.Abs(in.way[i])
		} else if in.center[i] == p.Upper[i] {
			in.way[i] = -math.Abs(in.way[i])
		}
	}
	return in.ask(in.center, 1, in.way)
}

func (in *Inspection) takeJoint(rise float64) descent.Request {
	from := 0.0
	switch in.count {
	case jointProbes + 1:
		in.rises[0] = rise
		return in.askJoint()
	case jointProbes + 2:
		from = in.rises[0]
	}
	if change := math.Abs(rise - from); space.Finite(change) && change > in.gauge.Quiet()+ending.ValueNoise*math.Abs(from) {
		in.wide.plateau = true
	}
	if in.count > jointProbes || in.gain() > in.gauge.Quiet() {
		return in.endWide()
	}
	return in.askJoint()
}

// endWide follows a lower point, or moves on to the axes.
func (in *Inspection) endWide() descent.Request {
	g := &in.gauge
	// Along a wall there is nearly always a lower point, so that has to be ruled out first.
	if in.wide.lower = in.gain() > max(g.Quiet(), g.Tolerance); in.wide.lower && in.findings.Stop != ending.Blocked {
		return in.beginPursuit(true)
	}
	if math.IsInf(g.Variation, 1) {
		g.Variation = 0
	}
	g.Resolution = g.Variation * in.finalShare() * in.finalShare()
	switch in.level = g.Level(); {
	case in.findings.Level:
		return in.conclude()
	case g.ResolutionMatters():
		return in.beginGrowth()
	}
	return in.beginLengths()
}

// adoptReach makes the first steps as long as f needs them to respond.
func (in *Inspection) adoptReach() {
	p, most := in.space, 1.0
	for j, i := range p.Free {
		most = max(most, in.wide.reach[i]/in.firstStep(j))
	}
	for j, i := range p.Free {
		if reach := in.wide.reach[i]; in.wide.ignored[i] && in.gauge.IsNoisy() {
			p.Scale[j] = min(p.Scale[j]*most, p.Width(j)/p.Radius/2) // noise may hide it
		} else if reach > in.firstStep(j) {
			p.Scale[j] = reach / p.Radius
		}
	}
	p.Rescale()
}
