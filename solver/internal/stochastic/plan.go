package stochastic

import (
	"math"

	"github.com/matro-go/matro/solver/internal/ending"
)

// Empirical constants for sharing out the draws.
const (
	outerShare      = 0.2 // outer draws for each inner one
	patience        = 10  // the weight of earlier rounds for each further draw at a point
	firstRoundShare = 600 // the budget, over n+1, for each draw at a point of the first round
	mostFirstDraws  = 100 // at such a point
	fixedDraws      = 100 // where every variable is fixed
	extraDraws      = 4   // at the first centre, and at a point that had only failures
	leastClosing    = 16  // the fewest draws that measure an answer
	closingShare    = 50  // they are one in so many of the evaluations
	confirmingShare = 20  // the same against a target, which is tested again after four times as many
	targetErrors    = 3   // the standard errors by which a mean must be within the target
	refutingErrors  = 2   // those by which the origin must be lower to replace an answer
	clearConvexity  = 0.7 // the convexity that shows a bowl; noise alone gives 0 ± 0.23
	clearErrors     = 4   // those by which a centre is clearly below the origin
)

// planNext follows an iteration.
func (d *Descent) planNext() {
	p := d.problem
	spent := p.Evals
	tests := max(leastClosing, spent/confirmingShare)
	promising := d.target != nil && d.latest.Mean <= *d.target && spent >= d.nextTest
	switch {
	case ending.Diverged(1, 1, p.Space.Travel(d.recommended)):
		d.end(ending.Unbounded)
	case d.settled():
		d.verdict = ending.Converged
		d.chooseAnswer()
		d.planClosing(min(d.left(), max(leastClosing, spent/closingShare)))
	case promising && d.left() >= tests+leastClosing:
		d.chooseAnswer()
		d.open(confirming)
		d.samples[0].wanted, d.nextTest = tests, spent+4*tests
	default:
		d.planRound()
	}
}

// settled reports whether no round in the later half of the run has promised a decrease that matters.
func (d *Descent) settled() bool { return d.problem.Evals/2 >= d.unsettled }

// planRound plans an iteration, or the end if the budget has no room for one.
func (d *Descent) planRound() {
	n := d.problem.Space.Dim()
	closing := max(leastClosing, d.budget/closingShare)
	comparison := 0
	if !d.latest.below(d.atOrigin, clearErrors) {
		comparison = 2 * (d.budget / closingShare)
	}
	perDraw := 2*n + 2 + 2*int(math.Ceil(outerShare*float64(n))) + n/4 + extraDraws // an upper bound
	room := (d.left() - closing - comparison) / perDraw
	if room < 1 {
		d.planEnd((d.left()-closing)/2, comparison > 0)
		return
	}
	d.draws = 1
	if more := d.weight / patience; more >= 1 {
		d.draws = min(1+int(min(more, 1<<30)), room)
	}
	d.open(descending)
	d.samples[0].wanted = 2 * d.draws
	if d.rounds == 0 {
		d.samples[0].wanted += extraDraws
	}
	for j := range n {
		up, down := d.line(j)
		up.wanted, down.wanted = d.draws, d.draws
	}
	share, first := outerShare*float64(d.draws), d.pick(n)
	for k := range int(math.Ceil(min(share, 1) * float64(n))) {
		up, down := d.line(n + (first+k)%n)
		up.wanted = max(1, int(share+0.5))
		down.wanted = up.wanted
	}
}

// planRetries draws again at the centre and the inner points that have had nothing but failures.
func (d *Descent) planRetries() {
	d.phase, d.next = retrying, 0
	spare := d.left() - leastClosing
	for k := range 2*d.problem.Space.Dim() + 1 {
		if d.samples[k].count == 0 && spare >= extraDraws {
			d.samples[k].wanted = extraDraws
			spare -= extraDraws
		}
	}
}

func (d *Descent) chooseAnswer() {
	if d.rounds == 0 {
		return // it is the origin
	}
	copy(d.answer, d.average)
	d.fold(d.answer)
	d.snap(d.answer)
}

// planEnd measures the answer. If that may be no lower than the origin, the two first get so many draws each.
func (d *Descent) planEnd(draws int, inDoubt bool) {
	d.chooseAnswer()
	if !inDoubt || d.rounds == 0 || draws < 2 {
		d.planClosing(d.left())
		return
	}
	d.open(comparing)
	d.samples[0].wanted, d.samples[1].wanted = draws, draws
}

// finishComparing goes back to the origin if that proves lower, or if nothing speaks for the answer:
// on a plateau the centre only wanders. The draws that chose do not also measure.
func (d *Descent) finishComparing() {
	answer, origin := &d.samples[0], &d.samples[1]
	refuted := origin.measured().below(answer.measured(), refutingErrors)
	supported := d.convexity > clearConvexity || answer.measured().below(origin.measured(), 1)
	if answer.count == 0 || refuted || !supported {
		copy(d.answer, d.origin)
	}
	d.planClosing(d.left())
}

func (d *Descent) planClosing(draws int) {
	d.open(closing)
	d.samples[0].wanted = max(draws, 0)
}

// adoptAnswer recommends the answer, if f held there, and tests it against the target.
func (d *Descent) adoptAnswer() {
	measured := &d.samples[0]
	if measured.count < 2 {
		return
	}
	copy(d.recommended, d.answer)
	d.latest = measured.measured()
	d.reached = d.target != nil && d.latest.Mean+targetErrors*d.latest.Error <= *d.target
}

func (d *Descent) finishConfirming() {
	d.adoptAnswer()
	if d.reached {
		d.end(ending.None)
		return
	}
	d.planRound()
}

func (d *Descent) finishClosing() {
	d.adoptAnswer()
	travel := d.problem.Space.Travel(d.recommended)
	d.end(ending.AtBudget(d.verdict, ending.Outcome{}, d.latest.Mean, travel, false))
}
