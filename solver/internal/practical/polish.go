package practical

import (
	"slices"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/model"
)

// polish passes a request on. One that ends the descent has to wait for the step
// that was too short to evaluate, which is often worth several digits.
func (d *Descent) polish(next descent.Request) descent.Request {
	if next.Want != descent.End {
		return next
	}
	d.verdict = next.Verdict
	if d.Built && d.verdict != ending.Blocked && d.SolveStep() && d.Step.Decrease > 0 && d.Step.Length < shortStep*d.Resolution {
		if d.AskStep(polishing, 1); !slices.Equal(d.X, d.Problem.Best) {
			return d.askLast(polishing)
		}
	}
	return d.snap()
}

// snap asks for the best point with the variables that are within the resolution of
// a bound put on it, if that is a new point, and else ends the descent. The model
// cannot place a minimiser on a bound where the gradient vanishes too.
func (d *Descent) snap() descent.Request {
	copy(d.X, d.Problem.Best)
	for j := 0; j < len(d.Z) && d.Space.Bounded; j++ {
		d.Space.Snap(d.X, j, d.Resolution*la.Norm(d.Metric.InverseFactor().Row(j)))
	}
	if !slices.Equal(d.X, d.Problem.Best) {
		return d.askLast(snapping)
	}
	d.Phase = model.Deciding
	return d.End(d.verdict)
}

// askLast asks for the value at X, which cannot change the verdict.
func (d *Descent) askLast(why model.Phase) descent.Request {
	d.Phase = why
	if why == snapping {
		return descent.Request{Want: descent.Rival, Verdict: d.verdict}
	}
	return descent.Request{Want: descent.Value, Verdict: d.verdict}
}
