package solver

import (
	"context"
	"time"

	"github.com/matro-go/matro/la"
)

// Up to these sizes the work between two evaluations takes milliseconds, and does not poll.
const mostUnpolledVariables, mostUnpolledPoints = 100, 500

const (
	// grace is how long a decision may go on after the context has ended. Most are made by
	// then, and the run is as if it had not been interrupted.
	grace = 50 * time.Millisecond
	// resultGraces is the same for the result's metric and derivatives, in graces.
	resultGraces = 7
)

// watch lets a context end the work between two evaluations. Its poll unwinds that work
// by a panic, which leaves the driver with a decision to make. A nil watch does nothing.
type watch struct {
	grace time.Duration
	// ctx is nil unless the solver is driving f. Work may go on until graces after it ended.
	ctx    context.Context
	ended  time.Time
	graces time.Duration
	// unwinding reports that the panic under way is the poll's.
	unwinding bool
}

// newWatch returns a watch and its poll, or nils for a run that is too small to need them.
func newWatch(variables, points int) (*watch, la.Poll) {
	if variables <= mostUnpolledVariables && points <= mostUnpolledPoints {
		return nil, nil
	}
	w := &watch{grace: grace}
	return w, w.poll
}

// swap watches ctx, and returns the context that was watched before.
func (w *watch) swap(ctx context.Context) (old context.Context) {
	if w != nil {
		old, w.ctx, w.ended = w.ctx, ctx, time.Time{}
	}
	return old
}

// pause stops watching, and returns the context to swap back.
func (w *watch) pause() context.Context { return w.swap(context.Background()) }

func (w *watch) poll() {
	if w.ctx == nil || w.ctx.Err() == nil {
		return
	}
	if w.ended.IsZero() {
		w.ended = time.Now()
		if deadline, ok := w.ctx.Deadline(); ok && deadline.Before(w.ended) {
			w.ended = deadline
		}
	}
	if time.Since(w.ended) >= w.graces*w.grace {
		w.unwinding = true
		panic(w)
	}
}

// finishes calls work with so many graces, and reports whether no poll cut it short.
func (w *watch) finishes(graces time.Duration, work func()) (finished bool) {
	if w != nil {
		w.graces = graces
		defer func() {
			if w.unwinding {
				w.unwinding, _ = false, recover()
			}
		}()
	}
	work()
	return true
}
