package solver

import (
	"math"
	"slices"

	"github.com/matro-go/matro/la"
)

// conclude ends a descent with the given verdict. Practical first tries the step
// that was too short to evaluate, which is often worth several digits.
func (s *Solver) conclude(verdict Status) {
	r := &s.run
	switch {
	case s.overflowed():
		verdict = Unbounded
	case verdict == RoundingLimit && s.travel() > escapedTravel:
		verdict = Unbounded
	case verdict == RoundingLimit && r.evidence.failed:
		verdict = Blocked
	}
	r.verdict, r.verdictGain = verdict, epsilon*r.evidence.variation/r.unit
	if s.opt.Method == Practical && r.modeled && verdict != Blocked && s.solveStep() && r.decrease > 0 && r.length < shortStep*r.resolution {
		if s.askStep(polishing, 1); !slices.Equal(s.x, s.best) {
			return
		}
	}
	s.takeLast(polishing, math.NaN())
}

// takeLast takes in the value f at one of a descent's last points, and moves on to
// the next, to a restart or to the end.
func (s *Solver) takeLast(was phase, f float64) {
	r := &s.run
	if f == r.bestF && was == snapping {
		copy(s.best, s.x)
	}
	if was == polishing && s.askSnapped() {
		return
	}
	r.verdictAt = r.bestF
	switch {
	case r.verdict == Unbounded:
		s.finish(r.verdict)
	case s.outgrewScale():
		s.descendRescaled(newUnit)
	case r.restarts < s.opt.Restarts && r.evals < s.opt.MaxEvals:
		s.restart()
	default:
		s.finish(r.verdict)
	}
}

// askSnapped asks for the best point with the variables that are within the
// resolution of a bound put on it, and reports whether that is a new point. The
// model cannot place a minimiser on a bound where the gradient vanishes too.
func (s *Solver) askSnapped() bool {
	p := &s.space
	if !p.bounded {
		return false
	}
	copy(s.x, s.best)
	p.toScaled(s.z, s.best)
	for j, i := range p.free {
		near := s.run.resolution * la.Norm(s.metric.InverseFactor().Row(j))
		if below, above := s.z[j]-p.low[j], p.high[j]-s.z[j]; below <= min(near, above) {
			s.x[i] = p.lower[i]
		} else if above <= near {
			s.x[i] = p.upper[i]
		}
	}
	s.run.phase = snapping
	return !slices.Equal(s.x, s.best)
}

// finish ends the run.
func (s *Solver) finish(status Status) {
	r := &s.run
	if math.IsInf(r.bestF, 1) && status != Unbounded {
		status = NoFiniteValue
	}
	if r.modeled && r.phase != finished {
		s.noteCurvature()
		s.noteGradient()
	}
	r.phase, r.status, r.asked = finished, status, false
}
