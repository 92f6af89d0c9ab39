package solver

import (
	"math"

	"github.com/matro-go/matro/la"
)

// Empirical constants that tell convergence from a stall.
const (
	// f is taken to be uncertain by this share of its size, at the least.
	valueNoise = 1e-13
	// A set is flat if its values differ by no more than this share of their size.
	flatValues = 8 * epsilon
	// A model explains f if its errors are below this share of its own curvature term.
	explainedShare = 1e-3
	// Rounding that ends a run before the radius has shrunk this much is a stall;
	// and so it is up to the second figure, unless the model explains f.
	leastProgress, fullProgress = 1e-3, 1e-6
	// The default final radius gives way while steps are longer than this in the
	// user's units: 1e-8 of a first step from 1e9 would resolve nothing.
	coarseStep = 1e-6
)

// radiusSlack lets a radius that rounding left just above a limit count as at it.
const radiusSlack = 1 + 1e-9

// evidence is what a descent has seen of the model's accuracy.
type evidence struct {
	// errors holds the latest |f − m|, newest first, and misfits the same over the
	// squared length of their steps, which makes them comparable with a Hessian.
	errors, misfits [3]float64
	// proved reports that the errors have once allowed a quick refinement.
	proved bool
	// failed reports a failure of f at this resolution, and guessed that the set
	// then went without a value that it needed.
	failed, guessed bool
	// rough reports that the model's curvature grows as the resolution shrinks.
	rough bool
	// denied is the decrease that the latest step predicted, if f failed there.
	denied float64
	// variation is how much the model varied within variationAt, the resolution of
	// the second review: the scale of f near the solution, not near x0.
	reviews                int
	variation, variationAt float64
}

func newEvidence() evidence {
	inf := math.Inf(1)
	return evidence{errors: [3]float64{inf, inf, inf}}
}

func (e *evidence) record(err, length float64) {
	err = math.Abs(err)
	e.errors = [3]float64{err, e.errors[0], e.errors[1]}
	e.misfits = [3]float64{err / (length * length), e.misfits[0], e.misfits[1]}
}

// recordGuess notes a point that the set needed and could not get.
func (e *evidence) recordGuess() { e.errors[0], e.failed, e.guessed = math.Inf(1), true, true }

func (e *evidence) misfit() float64 { return max(e.misfits[0], e.misfits[1], e.misfits[2]) }

// smoothBound parts a smooth f from a rough one at the resolution rho. The curvature
// term of a smooth f falls as ρ² and its errors as ρ³; at a kink both fall as ρ, and
// noise stays. The bound falls as ρ^1.5.
func (e *evidence) smoothBound(rho float64) float64 {
	shrunk := min(1, rho/e.variationAt)
	return e.variation * max(epsilon, shrunk*math.Sqrt(shrunk))
}

// reach returns the length at which a step's error is measured.
func (s *Solver) reach(length float64) float64 {
	return max(length, min(s.run.radius, s.run.resolution))
}

// review is called when the work at a resolution is done. It either ends the
// descent, or returns the least resolution to go on to.
func (s *Solver) review() (least float64, ended bool) {
	r, e := &s.run, &s.run.evidence
	rho, floor := r.resolution, s.roundingFloor(s.center())
	bend := s.noteCurvature()
	if e.reviews++; e.reviews <= 2 {
		e.variation, e.variationAt = rho*(la.Norm(s.set.Model().Gradient)+rho*bend), rho
	}
	e.rough = e.reviews > 2 && bend*rho*rho > e.smoothBound(rho)
	if least = s.leastResolution(floor); rho > least*radiusSlack && !s.isFlat() {
		e.failed, e.guessed = false, false
		return least, false
	}
	s.conclude(s.judgeDescent(bend, floor))
	return least, true
}

// leastResolution returns the resolution at which the descent ends.
func (s *Solver) leastResolution(floor float64) float64 {
	final := s.opt.finalRadius()
	if s.opt.FinalRadius == 0 {
		for _, scale := range s.space.scale {
			final = min(final, coarseStep/scale)
		}
		// Relative to a variable's size, no more than rounding can be asked.
		final = max(final, defaultFinalShare*s.opt.finalRadius())
	}
	return max(floor, final)
}

func (s *Solver) isFlat() bool {
	return s.set.Highest()-s.centerValue() <= flatValues*math.Abs(s.centerValue())
}

// span returns the scale of the run in scaled variables: the first radius, unless
// the way from x0 has shown that to be far too short.
func (s *Solver) span() float64 {
	span := s.opt.firstRadius()
	s.space.toScaled(s.v, s.start)
	for j, c := range s.center() {
		span = max(span, math.Abs(c-s.v[j])/100)
	}
	return span
}

// judgeDescent says how a descent has ended, given the norm of the model's
// Hessian and the rounding floor.
func (s *Solver) judgeDescent(bend, floor float64) Status {
	r, e := &s.run, &s.run.evidence
	rho, span, flat := r.resolution, s.span(), s.isFlat()
	noise, shrunk := valueNoise*math.Abs(s.centerValue()), min(1, rho/e.variationAt)
	// An ill-poised set magnifies the errors, but not the values.
	roughness := s.set.Highest() - s.centerValue()
	if err := e.misfit() * rho * rho; err < roughness {
		roughness = err
	}
	negligible := roughness <= max(noise, e.smoothBound(rho))
	// A jump in f would show as a curvature that grows without bound.
	explained := e.misfit() <= (explainedShare+floor/rho/4)*bend && r.length < rho/2 &&
		bend*rho*rho <= e.variation*math.Sqrt(shrunk)
	early := rho > max(leastProgress*span, s.opt.finalRadius()*radiusSlack)
	switch {
	case e.denied > max(noise, 10*roughness), e.guessed && (early || !flat), e.failed && !explained && !negligible:
		return Blocked
	case s.travel() > escapedTravel && (flat || !explained):
		return Unbounded
	case flat && early && (rho > 10*leastProgress*span || e.variation <= 10*noise):
		return Flat
	case !flat && (early || !explained && rho > max(fullProgress*span, s.opt.finalRadius())*radiusSlack):
		return RoundingLimit
	case explained || negligible:
		return Converged
	}
	return Noisy
}

// statusAtBudget returns the status of a run that has no evaluation left.
func (s *Solver) statusAtBudget() Status {
	r := &s.run
	switch {
	case r.phase == polishing || r.phase == snapping:
		return r.verdict
	case r.verdict != Running && r.verdictAt-r.bestF <= max(valueNoise*math.Abs(r.bestF), r.verdictGain):
		return r.verdict // the restart has found nothing better
	case s.travel() > escapedTravel, r.strides >= divergedStrides:
		return Unbounded
	}
	return BudgetSpent
}
