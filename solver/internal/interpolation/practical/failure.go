package practical

import (
	"math"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
	"github.com/matro-go/matro/solver/internal/space"
)

// stepRetries is the halvings of a failed step before a wall is suspected. Empirical.
const stepRetries = 2

// retryFailedStep reacts to a failed step that the radius cannot usefully shorten, and
// reports whether the iteration is to go on at the same radius. One failure may be
// chance, so the step is first halved; after that, it slides.
func (d *Descent) retryFailedStep() (next descent.Request, retried bool) {
	d.noteFailure()
	d.Evidence.Failed = true
	long, patience := d.Step.Length > 1.5*d.Resolution, d.wall.Failures.Cap()
	switch {
	case d.sliding:
		d.failedSlides++
		if long {
			return next, d.failedSlides%2 == 1
		}
		return next, d.failedSlides <= patience
	case long:
		return next, false
	case d.retries < stepRetries:
		d.retries++
		next = d.AskStep(model.Stepping, math.Ldexp(1, -d.retries))
		d.Step.Decrease = max(-d.Rise(d.Set.Try(d.Z)), d.Step.Decrease*space.Epsilon)
		return next, true
	}
	d.failedSlides++
	d.sliding = d.failedSlides <= patience
	return next, d.sliding
}

// noteFailure remembers that f has failed at the point asked for.
func (d *Descent) noteFailure() {
	if d.wall == nil {
		d.wall = model.NewWall(len(d.Z))
	}
	d.wall.Failures.Put(d.Z, 0)
}
