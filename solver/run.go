package solver

import (
	"math"

	"github.com/matro-go/matro/lagrange"
)

// phase says what the point asked for is for. Checkpoints store these numbers.
type phase int

const (
	unmade    phase = iota // a zero Solver
	starting               // x0
	recalling              // the best of Options.Known
	searching              // a point near an x0 where f failed
	probing                // a point of the first set, or of one that replaces it
	stepping               // a trust-region step
	repairing              // a point that improves the set's geometry
	auditing               // a point that checks the gradient at the final radius
	polishing              // a last step, too short for the iteration
	snapping               // the best point, moved onto bounds that it nearly touches
	resuming               // a point whose purpose went with a checkpoint's cache
	finished               // nothing
	// deciding means that no point is asked for yet. Between calls it is seen only
	// after a custom rule has panicked.
	deciding
)

const (
	// A value beyond ±hugeValue is a penalty, or a sign of divergence.
	hugeValue = 1e250
	// A value beyond ±hugeModelValue, in the model's unit, cannot enter the model.
	hugeModelValue = 1e100
	// A value this many times larger than all others is taken for a penalty. Empirical.
	dwarfs = 1e6
	// maxDecisions bounds the passes between two evaluations. Each shrinks a
	// radius, so the range of float64 ends a run long before.
	maxDecisions = 2000
)

// run holds the numbers that change in a run.
type run struct {
	phase     phase
	status    Status
	asked     bool
	projected bool

	evals, iterations, restarts int
	bestF                       float64
	// The model interpolates unit·f; unit is a power of two.
	unit float64
	// modeled reports that the set is built.
	modeled bool

	// radius is Δ, and resolution is ρ ≤ Δ, which only rounding makes grow. Under
	// Paper the resolution is the radius of the last review.
	radius, resolution float64
	// The step being tried: its length and predicted decrease; and the ratio of
	// the last one judged.
	length, decrease, ratio float64
	// attempt counts the failed evaluations for the present purpose.
	attempt int
	// improvements counts those since the metric was updated.
	improvements int
	// audits counts the axes that have been checked since the last long step.
	audits int
	// misleadings counts the poor steps in a row that blame the model's memory.
	misleadings int
	// recoveries counts the sets lost since f was recoveredAt.
	recoveries  int
	recoveredAt float64
	// Under Paper: the points asked for since the last model, and the very
	// successful steps in a row at a wide radius; and Δ_max.
	repairs, strides int
	largest          float64
	// Under Practical: whether steps follow a wall, and how many have failed in a row.
	sliding bool
	slips   int

	repair   repair
	evidence evidence
	// verdict is how the last descent ended, at the value verdictAt.
	verdict   Status
	verdictAt float64
	// verdictGain is an improvement too small to outdate the verdict.
	verdictGain float64
	// recalled is what to add to the values of Options.Known.
	recalled float64
}

// advance takes in the value at the point asked for, and moves on to the next
// point or to the end of the run.
func (s *Solver) advance(f float64) {
	if f < -hugeValue {
		s.finish(Unbounded)
		return
	}
	s.takeValue(f)
	s.settle()
}

// settle decides until there is a point to ask for, and then applies the limits
// that end a run from outside the iteration.
func (s *Solver) settle() {
	r := &s.run
	for range maxDecisions {
		if r.phase != deciding {
			break
		}
		s.decide()
	}
	switch {
	case s.opt.Target != nil && r.bestF <= *s.opt.Target && finite(r.bestF):
		s.finish(TargetReached)
	case r.phase == deciding:
		s.finish(RoundingLimit)
	case r.phase != finished && r.evals >= s.opt.MaxEvals:
		s.finish(s.statusAtBudget())
	}
}

// takeValue hands f to the part that asked for it.
func (s *Solver) takeValue(f float64) {
	r := &s.run
	was := r.phase
	r.phase = deciding
	switch was {
	case starting, recalling, searching:
		s.takeStart(was, f)
	case probing:
		s.takeProbe(f)
	case resuming:
		s.probeAnew(sameUnit)
	case polishing, snapping:
		s.takeLast(was, f)
	case stepping, repairing, auditing:
		v := f * r.unit
		switch {
		case v < -hugeModelValue:
			s.probeAnew(newUnit)
		case was == auditing:
			s.takeAudit(v)
		case was == repairing:
			s.takeRepair(v)
		case s.opt.Method == Paper:
			s.judgePaper(v)
		default:
			s.judgePractical(v)
		}
	}
}

// decide asks for a point, ends the run, or shrinks a radius.
func (s *Solver) decide() {
	switch {
	case s.outranScale():
		s.descendRescaled(firstSet)
	case s.diverged():
		s.finish(Unbounded)
	case s.set.Refresh(s.run.radius) != nil:
		s.recoverSet()
	case s.opt.Method == Paper:
		s.stepPaper()
	default:
		s.stepPractical()
	}
}

// usable reports whether f is a value and not a mark of failure.
func usable(f float64) bool { return f <= hugeValue }

// fails reports whether the model's value v marks a failure: it is not usable, or
// it dwarfs all that the set has seen, as a penalty does.
func (s *Solver) fails(v float64) bool {
	center := s.centerValue()
	if v <= center {
		return false
	}
	ordinary := max(s.set.Highest()-center, 1e-9*math.Abs(center))
	return !(v <= hugeModelValue && usable(v/s.run.unit)) || v-center > dwarfs*ordinary && ordinary > 0
}

func (s *Solver) compact() bool        { return s.set.Cap() < lagrange.FullSize(len(s.z)) }
func (s *Solver) center() []float64    { return s.set.Point(s.set.Center()) }
func (s *Solver) centerValue() float64 { return s.set.Value(s.set.Center()) }

// ask makes z the next point.
func (s *Solver) ask(purpose phase) {
	s.space.toUser(s.x, s.z)
	s.run.phase = purpose
}

// askStep makes the centre plus t times the step the next point.
func (s *Solver) askStep(purpose phase, t float64) {
	s.space.move(s.z, s.center(), t, s.step)
	s.ask(purpose)
}
