package solver

import (
	"math"

	"github.com/matro-go/matro/la"
)

// Empirical constants of the probes.
const (
	// A probe is too long if f rises by this many times its own size.
	steepRise = 1e3
	// A probe that fails or is too long is cut to a tenth this often on each side.
	probeCuts = 3
	// While the scale is being guessed, and cutting plainly helps, this often.
	scalingCuts = 10
)

// purpose says how much a new set may change. Checkpoints store these numbers.
type purpose int

const (
	sameUnit purpose = iota
	newUnit          // the unit of f
	firstSet         // also the scale, if that is guessed
)

// probes builds a set of n+2 points: a base, a step along each axis, and one
// opposite step. It keeps them in scaled variables, with their values in the
// user's unit, until they are complete.
type probes struct {
	purpose purpose
	// oblique reports that the axes are the metric's, not the variables'.
	oblique bool
	// turn is the probe being made: axis j at j, the opposite step at 2n, and
	// between them, at n+j, the second look that may widen axis j.
	turn int
	// length is the signed length being tried, after cuts shortenings of it, and
	// turned reports that it is on the second side. rise is the last try's f − base.
	length, rise float64
	cuts         int
	turned       bool
	// A widening has found that f ignores the length tooNarrow, and soars or fails at tooWide.
	tooNarrow, tooWide float64

	points  *la.Matrix
	values  []float64
	lengths []float64 // of the accepted probe on each axis
}

// probeAnew starts a new set around the best point.
func (s *Solver) probeAnew(why purpose) {
	r, p := &s.run, &s.probes
	r.modeled, r.repairs = false, 0
	p.purpose, p.turn = why, 0
	s.space.toScaled(p.points.Row(0), s.best)
	p.values[0] = r.bestF
	if why == firstSet && s.probeFromKnown() {
		s.buildSet(false)
		return
	}
	r.radius = max(r.radius, s.roundingFloor(p.points.Row(0)))
	s.chooseAxes(r.radius)
	s.nextProbe()
}

// chooseAxes takes the metric's axes if the box has room for a step of the given
// length along each, and else the variables'.
func (s *Solver) chooseAxes(length float64) {
	s.probes.oblique = true
	for j := 0; j < len(s.z) && s.space.bounded && s.probes.oblique; j++ {
		ahead, behind := s.aim(j)
		s.probes.oblique = max(ahead, behind) >= length
	}
}

// scaling reports whether these probes correct the scale.
func (s *Solver) scaling() bool { return s.probes.purpose == firstSet && s.opt.guessesScale() }

// aim sets s.w to the base and s.step to the unit step along axis j, and returns
// the room that the bounds leave each way.
func (s *Solver) aim(j int) (ahead, behind float64) {
	copy(s.w, s.probes.points.Row(0))
	if s.probes.oblique {
		s.metric.InverseFactor().Col(s.step, j)
	} else {
		clear(s.step)
		s.step[j] = 1 / s.columnLength(j)
	}
	ahead, behind = math.Inf(1), math.Inf(1)
	for i, d := range s.step {
		if d != 0 && s.space.bounded {
			up, down := (s.space.high[i]-s.w[i])/d, (s.space.low[i]-s.w[i])/d
			ahead, behind = min(ahead, max(up, down)), min(behind, -min(up, down))
		}
	}
	return ahead, behind
}

// fit returns a signed length along axis j near length that fits the box: length
// itself, its opposite, or the most that the roomier side has.
func (s *Solver) fit(j int, length float64) float64 {
	ahead, behind := s.aim(j)
	if length < 0 {
		ahead, behind = behind, ahead
	}
	if size := math.Abs(length); ahead < size && behind > ahead {
		return math.Copysign(min(size, behind), -length)
	}
	return math.Copysign(min(math.Abs(length), ahead), length)
}

// axis returns the axis of the probe being made, and its row among the points.
func (s *Solver) axis() (j, row int) {
	n, p := len(s.z), &s.probes
	if p.turn < 2*n {
		return p.turn % n, 1 + p.turn%n
	}
	// The opposite step goes where f rose most, which is likely to be downhill.
	for i := range n {
		if p.values[1+i] > p.values[1+j] || math.IsNaN(p.values[1+j]) {
			j = i
		}
	}
	return j, n + 1
}

// nextProbe makes the first try of the present turn, or of the next that has one.
func (s *Solver) nextProbe() {
	n, p := len(s.z), &s.probes
	p.cuts, p.turned, p.rise, p.tooNarrow, p.tooWide = 0, false, math.Inf(1), 0, math.Inf(1)
	for ; p.turn >= n && p.turn < 2*n; p.turn++ {
		if s.scaling() && s.isFaint(p.turn-n, faintShare) && s.askWider() {
			return
		}
		p.cuts = 0
	}
	switch j, _ := s.axis(); {
	case p.turn < n:
		s.askProbe(s.fit(j, s.run.radius))
	case p.turn == 2*n:
		length := s.fit(j, -p.lengths[j])
		if length/p.lengths[j] > 0 {
			length /= 2
		}
		s.askProbe(length)
	default:
		if s.scaling() {
			s.correctScale()
		}
		s.buildSet(true)
	}
}

func (s *Solver) askProbe(length float64) {
	j, _ := s.axis()
	s.aim(j)
	s.probes.length = length
	s.space.move(s.z, s.w, length, s.step)
	s.ask(probing)
}

// takeProbe takes in the value f at a probe.
func (s *Solver) takeProbe(f float64) {
	n, p := len(s.z), &s.probes
	if f != 0 && p.values[0] > dwarfs*math.Abs(f) && f == s.run.bestF && p.purpose == firstSet {
		s.probeAnew(firstSet) // the base was on a penalty, and says nothing about f
		return
	}
	if p.turn >= n && p.turn < 2*n {
		s.takeWider(f)
		return
	}
	j, _ := s.axis()
	rise, before := f-p.values[0], p.rise
	if p.rise = rise; !usable(f) {
		p.rise = math.Inf(1)
	}
	if s.isSteep(f) || !usable(f) {
		if s.mayCut(j, usable(f) && rise < before/50 || !usable(f) && p.turned) {
			p.cuts++
			s.askProbe(p.length / 10)
			return
		}
		if wall := !usable(f) || rise > before/2; wall {
			if other := s.fit(j, math.Copysign(s.run.radius, -p.length)); !p.turned && p.turn < n && other/p.length < 0 {
				p.turned, p.cuts, p.rise = true, 0, math.Inf(1)
				s.askProbe(other)
				return
			}
			f = math.NaN()
		}
	}
	s.acceptProbe(f)
	p.turn++
	s.nextProbe()
}

func (s *Solver) isSteep(f float64) bool {
	base := s.probes.values[0]
	return base != 0 && f-base >= steepRise*math.Abs(base)
}

// mayCut reports whether the probe on axis j may be cut to a tenth again. helping
// says that the last cut lowered the rise as it would a quadratic's, or that f
// fails on both sides, as it does where it overflows.
func (s *Solver) mayCut(j int, helping bool) bool {
	p := &s.probes
	s.aim(j)
	if math.Abs(p.length)/10 < s.roundingFloor(s.w) {
		return false
	}
	return p.cuts < probeCuts || helping && s.scaling() && p.cuts < scalingCuts && math.Abs(p.length)/10 >= 10*leastStep*math.Abs(s.w[j])
}

// acceptProbe records the point asked for; NaN marks an axis where all tries failed.
func (s *Solver) acceptProbe(f float64) {
	p := &s.probes
	j, row := s.axis()
	copy(p.points.Row(row), s.z)
	if p.values[row] = f; row == 1+j {
		p.lengths[j] = p.length
	}
}

// buildSet makes the set from the probes, or from known points in their place, and
// hands over to the iteration.
func (s *Solver) buildSet(probed bool) {
	r, p := &s.run, &s.probes
	if p.purpose != sameUnit || !(math.Abs(r.bestF*r.unit) <= hugeModelValue) {
		s.chooseUnit()
	}
	lowest, highest := 0, 0
	for j, f := range p.values {
		if f < p.values[lowest] {
			lowest = j
		}
		if f > p.values[highest] && f*r.unit <= hugeModelValue {
			highest = j
		}
	}
	if !(math.Abs(p.values[lowest]*r.unit) <= hugeModelValue) {
		s.conclude(Blocked) // only an edited checkpoint can hold such probes
		return
	}
	s.set.Clear()
	for j, f := range p.values {
		failed := !(f*r.unit <= hugeModelValue)
		if failed && j == len(p.values)-1 {
			break
		}
		if failed {
			f = p.values[highest]
			r.evidence.recordGuess()
		}
		s.set.Put(p.points.Row(j), f*r.unit)
	}
	var prior *la.Matrix
	if probed {
		prior = s.roundPrior()
	}
	if s.set.Build(lowest, r.radius, prior) != nil {
		s.conclude(RoundingLimit)
		return
	}
	r.modeled, r.phase = true, deciding
	s.addKnown()
}

// roundPrior returns the Hessian that has, in every direction, the curvature that
// the opposite step found along one: the metric claims as much. It returns nil if
// there is none, and for a compact model, which would remember the guess too long.
func (s *Solver) roundPrior() *la.Matrix {
	p := &s.probes
	j, opposite := s.axis()
	along := func(row int, y []float64) (rise float64) {
		s.stepBetween(s.v, y, p.points.Row(0), p.points.Row(row))
		return (p.values[row] - p.values[0]) * s.run.unit
	}
	riseA, riseB := along(1+j, s.y), along(opposite, s.w)
	a := la.Norm(s.y)
	b := la.Dot(s.w, s.y) / a
	curvature := 2 * (riseA/a - riseB/b) / (a - b)
	if s.compact() || !(curvature > 0 && finite(curvature)) {
		return nil
	}
	s.hessian.SetIdentity()
	s.hessian.Scale(curvature)
	return s.hessian
}
