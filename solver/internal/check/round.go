package check

import (
	"math"
	"slices"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/memory"
)

// stage says what a round of probes is for.
type stage int

const (
	lost stage = iota // a point whose purpose a checkpoint has not kept
	across
	acrossJointly
	noise
	resolution
	alongAxes
	smoothness
	samples
	pairs
	lanczos
	variables
	step
	slopes
	exhaustion
	searching
	wide
	ladder
	jointly
	snap
)

// mostLines is the most directions that a round may have beside the axes and the variables.
const mostLines = 4

// kind says which directions a move counts among.
type kind int

const (
	onAxis kind = iota
	onLine
	onVariable // a free one
)

// move is t times a direction. The zero move stays in place.
type move struct {
	kind  kind
	index int
	t     float64
}

func axisMove(j int, t float64) move     { return move{onAxis, j, t} }
func lineMove(l int, t float64) move     { return move{onLine, l, t} }
func variableMove(j int, t float64) move { return move{onVariable, j, t} }

// probe is the centre plus two moves, and once it has its value, the rise of L there.
type probe struct {
	first, second move
	rise          float64
	// square is that of the change in the residuals. The rest of the rise is linear in them.
	square float64
}

// round is a list of probes that do not depend on each other.
type round struct {
	stage  stage
	probes []probe
	// next is the first probe without a value, and point is where it is.
	next  int
	point []float64
	// most is the most probes that any round has.
	most int
}

// newRound has room for the probes along the axes, which is all that most checks need.
func newRound(variables, axes int, mem *memory.Arena) round {
	coupled := min(axes, mostPaired)
	return round{
		probes: make([]probe, 0, 2*axes), point: mem.Vector(variables),
		most: max(2*axes+2, variables+mostLines, coupled*(coupled-1), mostRungs),
	}
}

// reserve makes room for so many probes.
func (r *round) reserve(count int) { r.probes = slices.Grow(r.probes, max(0, count-len(r.probes))) }

// plan starts a round.
func (c *Check) plan(s stage) { c.round.stage, c.round.probes = s, c.round.probes[:0] }

// add adds a probe of one move to it, and addPair one of two.
func (c *Check) add(m move) { c.addPair(m, move{}) }
func (c *Check) addPair(a, b move) {
	c.round.probes = append(c.round.probes, probe{first: a, second: b})
}

// ask asks for the first value of the round.
func (c *Check) ask() descent.Request {
	c.round.next = 0
	return c.askNext()
}

func (c *Check) askNext() descent.Request {
	r := &c.round
	if r.next == len(r.probes) {
		return c.judge()
	}
	c.locate(r.point, &r.probes[r.next])
	return c.request()
}

func (c *Check) request() descent.Request {
	if c.round.stage == snap {
		return descent.Request{Want: descent.Rival, Verdict: c.verdict()}
	}
	return descent.Request{Want: descent.Value}
}

// locate sets x to the point of a probe.
func (c *Check) locate(x []float64, p *probe) {
	copy(x, c.frame.Center)
	c.shift(x, p.first)
	c.shift(x, p.second)
	c.frame.Admit(x)
}

// shift adds a move to x.
func (c *Check) shift(x []float64, m move) {
	switch {
	case m.t == 0:
	case m.kind == onAxis:
		c.frame.AddAxis(x, m.t, m.index)
	case m.kind == onLine:
		la.AddScaled(x, m.t, c.lines.Row(m.index))
	default:
		x[c.space.Free[m.index]] += m.t
	}
}

// Point sets x to the point whose value is wanted.
func (c *Check) Point(x []float64) { copy(x, c.round.point) }

// Ahead is that of a [descent.Asker]: the rest of the round.
func (c *Check) Ahead(x []float64, k int) bool {
	r := &c.round
	if r.next+k >= len(r.probes) {
		return false
	}
	c.locate(x, &r.probes[r.next+k])
	return true
}

// Tell takes the objective at the point.
func (c *Check) Tell(f float64) descent.Request {
	r := &c.round
	if r.stage == lost {
		return c.Decide()
	}
	rise := math.Inf(1)
	if descent.Usable(f) {
		rise = c.takeValues(f)
	}
	r.probes[r.next].rise = rise
	r.next++
	return c.askNext()
}

// takeValues keeps what the stage needs of a usable value's parts, and returns the rise of L.
func (c *Check) takeValues(f float64) (rise float64) {
	r, v := &c.round, &c.problem.Latest
	rise = f - c.precision.value
	if c.Jacobian != nil {
		c.Jacobian.HasTerm = c.Jacobian.HasTerm || v.F != c.center.F
		r.probes[r.next].square = squaredDistance(v.Residuals, c.center.Residuals)
	}
	// Across the constraints L says nothing of where f is lower.
	crosses := r.stage == across || r.stage == acrossJointly || c.doubt.probed && !(r.stage == wide && r.probes[r.next].first.kind == onLine)
	admitted := !c.frame.Trespasses(v.Constraints)
	if crosses {
		admitted = c.problem.Ranges.Met(v.Constraints)
	} else {
		rise += c.frame.Charge(v.Constraints)
	}
	if rise < c.least && admitted && r.stage != noise {
		c.least = rise
		copy(c.lowest, r.point)
	}
	switch r.stage {
	case across, alongAxes:
		c.takeDifferences(v)
	case acrossJointly, step:
		c.latest.Copy(v)
		if len(v.Residuals) == 0 {
			c.latest.F = f // a plain f has no parts
		}
	}
	return rise
}

// judge hands a complete round to its stage.
func (c *Check) judge() descent.Request {
	probes := c.round.probes
	switch c.round.stage {
	case across:
		return c.judgeAcross(probes)
	case acrossJointly:
		return c.judgeAcrossJointly(probes)
	case noise:
		return c.judgeNoise(probes)
	case resolution:
		return c.judgeResolution(probes)
	case alongAxes:
		return c.judgeAxes(probes)
	case smoothness:
		return c.judgeSmoothness(probes)
	case samples:
		return c.judgeSamples(probes)
	case pairs:
		return c.judgePairs(probes)
	case lanczos:
		return c.judgeLanczos(probes)
	case variables:
		return c.judgeVariables(probes)
	case step:
		return c.judgeStep(probes[0].rise)
	case slopes:
		return c.judgeSlopes(probes)
	case exhaustion:
		return c.judgeExhaustion()
	case searching:
		return c.judgeSearch(probes[0].rise)
	case wide:
		return c.judgeWide(probes)
	case ladder:
		return c.judgeLadder(probes)
	case jointly:
		return c.judgeJointly(probes)
	}
	return c.end()
}

// squaredDistance sums in two chains, as each addition waits for the last.
func squaredDistance(a, b []float64) float64 {
	var even, odd float64
	for b = b[:len(a)]; len(a) >= 2; a, b = a[2:], b[2:] {
		u, v := a[0]-b[0], a[1]-b[1]
		even, odd = even+u*u, odd+v*v
	}
	if len(a) > 0 {
		even += (a[0] - b[0]) * (a[0] - b[0])
	}
	return even + odd
}
