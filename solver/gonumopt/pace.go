package gonumopt

import "math"

// Gonum's default converger ends a run at the 100th major iteration in a row that has
// not lowered f by more than 1e-10, which a small f never does. A method cannot see or
// replace the converger.
const (
	defaultGain     = 1e-10
	defaultPatience = 100
)

// pace says when a major iteration is due. They must keep coming, since only there does
// gonum look at the clock, and yet never wear out the default converger. So once half of
// its patience is spent, each waits for the stall to grow by a quarter: the other half
// then lasts for over two million periods.
type pace struct {
	period int // in evaluations
	last   int // the evaluations at the latest major iteration, or 0

	// mark is the value that the default converger wants beaten. It was reported
	// after markedAt evaluations, and stalls major iterations have followed.
	mark             float64
	markedAt, stalls int
}

func newPace(n int) pace { return pace{period: n + 1, mark: math.Inf(1)} }

// due reports whether to send the best value f now, and if so takes it as sent.
// It holds back +Inf, which FunctionConverge would never count as beaten.
func (p *pace) due(evals int, f float64) bool {
	waited := evals - p.last
	switch {
	case math.IsInf(f, 0) || p.last > 0 && waited < p.period:
		return false
	case p.mark-f > defaultGain:
		p.mark, p.markedAt, p.stalls = f, evals, 0
	case p.stalls == defaultPatience-1 || p.stalls >= defaultPatience/2 && waited < (p.last-p.markedAt)/4:
		return false
	default:
		p.stalls++
	}
	p.last = evals
	return true
}
