package gonumopt

import "math"

// Gonum's default converger ends a run at the 100th major iteration in a row that has
// not lowered f by more than 1e-10, which a small f never does. A method cannot see or
// replace the converger.
const (
	defaultGain     = 1e-10
	defaultPatience = 100
)

// pace says when a major iteration is due, and what value it carries. They must keep
// coming, since only there does gonum check MajorIterations and Runtime, and yet never
// wear out the default converger. Where the best value would, a stand-in takes its place.
type pace struct {
	period int // in evaluations
	last   int // the evaluations at the latest major iteration, or 0
	// found reports that one has come with a value of f, and stoodIn that the latest did not.
	found, stoodIn bool

	// mark is the value that the default converger wants beaten, and stalls
	// major iterations have followed it.
	mark   float64
	stalls int
}

func newPace(n int) pace { return pace{period: n + 1, mark: math.Inf(1)} }

// due reports whether a major iteration should be sent now, given the best value.
func (p *pace) due(evals int, best float64) bool {
	firstValue := !p.found && !math.IsInf(best, 1)
	return firstValue || evals-p.last >= p.period
}

// next returns the value for a major iteration, and takes it as sent.
func (p *pace) next(evals int, best float64) (value float64) {
	p.found = !math.IsInf(best, 1)
	switch {
	case !p.found:
		// FunctionConverge never counts +Inf as beaten. Halving keeps it from
		// claiming convergence while there is no value.
		value = min(p.mark/2, math.MaxFloat64)
	case p.stalls == defaultPatience-1 && !p.gains(best):
		value = min(p.mark-2*defaultGain, math.Nextafter(p.mark, math.Inf(-1)))
	default:
		value = best
	}
	p.last, p.stoodIn = evals, value != best
	p.stalls++
	if p.gains(value) {
		p.mark, p.stalls = value, 0
	}
	return value
}

// gains reports whether the default converger counts value as progress.
func (p *pace) gains(value float64) bool { return p.mark-value > defaultGain }

// current reports whether gonum holds the best value of so many evaluations.
func (p *pace) current(evals int) bool { return evals > 0 && evals == p.last && !p.stoodIn }
