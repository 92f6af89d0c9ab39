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
	// Rounding that ends a run before the radius has shrunk this much is a stall.
	leastProgress = 1e-3
	// The default final radius gives way, if f is unexplained, while steps are
	// longer than this in the user's units.
	coarseStep = 1e-7
	// A point this many first radii from x0 has diverged; or has, if the run stalls.
	divergedTravel, escapedTravel = 1e30, 1e10
	// So has a Paper run whose budget ends on this many strides.
	divergedStrides = 20
)

// evidence is what a descent has seen of the model's accuracy.
type evidence struct {
	// errors holds the latest |f − m|, newest first, and misfits the same over the
	// squared length of their steps, which makes them comparable with a Hessian.
	errors, misfits [3]float64
	// proved reports that the errors have once allowed a quick refinement.
	proved bool
	// failed reports a failure of f at this resolution.
	failed bool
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

// recordFailure counts what was expected of a point where f failed as an error.
func (e *evidence) recordFailure(expected, length float64) {
	e.record(expected, length)
	e.errors[0], e.failed = math.Inf(1), true
}

func (e *evidence) misfit() float64 { return max(e.misfits[0], e.misfits[1], e.misfits[2]) }

// reach returns the length at which a step's error is measured.
func (s *Solver) reach(length float64) float64 {
	return max(length, min(s.run.radius, s.run.resolution))
}

// review is called when the work at a resolution is done. It either ends the
// descent, or returns the least resolution to go on to.
func (s *Solver) review() (least float64, ended bool) {
	r, e := &s.run, &s.run.evidence
	rho, floor, size := r.resolution, s.roundingFloor(s.center()), math.Abs(s.centerValue())
	bend := s.noteCurvature()
	if e.reviews++; e.reviews <= 2 {
		e.variation, e.variationAt = rho*(la.Norm(s.set.Model().Gradient)+rho*bend), rho
	}
	explained := e.misfit() <= (explainedShare+floor/rho/4)*bend
	spread := s.set.Highest() - s.centerValue()
	flat := spread <= flatValues*size
	least = max(floor, s.opt.finalRadius())
	if rho <= least && s.opt.FinalRadius == 0 && !explained && s.isCoarse() {
		least = floor
	}
	if !flat && rho > least*(1+1e-9) {
		e.failed = false
		return least, false
	}

	// The errors of a smooth f fall as ρ³, those at a kink as ρ, and noise stays.
	shrunk := min(1, rho/e.variationAt)
	roughness := e.misfit() * rho * rho
	if !e.failed && !(roughness < spread) {
		roughness = spread // an ill-poised set magnifies the errors, but not the values
	}
	negligible := roughness <= max(valueNoise*size, e.variation*max(epsilon, shrunk*math.Sqrt(shrunk)))
	early := rho > max(leastProgress*s.opt.firstRadius(), s.opt.finalRadius()*(1+1e-9))
	switch settled := explained || negligible || flat && !e.failed; {
	case e.failed && (!settled || flat && early):
		s.conclude(Blocked)
	case s.travel() > escapedTravel && (flat || !explained || r.length >= rho/2) && !s.space.bounded:
		s.conclude(Unbounded)
	case flat && early:
		s.conclude(Flat)
	case early:
		s.conclude(RoundingLimit)
	case settled:
		s.conclude(Converged)
	default:
		s.conclude(Noisy)
	}
	return least, true
}

// isCoarse reports whether a step at this resolution is long in some variable's own units.
func (s *Solver) isCoarse() bool {
	for _, scale := range s.space.scale {
		if scale*s.run.resolution > coarseStep {
			return true
		}
	}
	return false
}

// travel returns how far the best point is from x0, in first steps.
func (s *Solver) travel() (most float64) {
	for j, i := range s.space.free {
		most = max(most, math.Abs(s.best[i]/2-s.start[i]/2)/s.space.scale[j])
	}
	return 2 * most / s.opt.firstRadius()
}

// diverged reports whether the iterates are running off to infinity.
func (s *Solver) diverged() bool {
	first := s.opt.firstRadius()
	return s.run.radius > 1e3*first && (s.travel() > divergedTravel || s.run.radius > 1e6*divergedTravel*first)
}

// overflowed reports whether the best point has reached the end of float64.
func (s *Solver) overflowed() bool {
	for i, v := range s.best {
		if math.Abs(v) == math.MaxFloat64 && v != s.start[i] {
			return true
		}
	}
	return false
}

// statusAtBudget returns the status of a run that has no evaluation left.
func (s *Solver) statusAtBudget() Status {
	r := &s.run
	switch {
	case r.phase == polishing || r.phase == snapping:
		return r.verdict
	case r.verdict != Running && r.verdictAt-r.bestF <= max(valueNoise*math.Abs(r.bestF), r.verdictGain):
		return r.verdict // the restart has found nothing better
	case r.strides >= divergedStrides || r.radius > escapedTravel*s.opt.firstRadius() && !s.space.bounded:
		return Unbounded
	}
	return BudgetSpent
}
