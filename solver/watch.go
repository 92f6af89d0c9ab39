package solver

import (
	"context"
	"time"

	"github.com/matro-go/matro/la"
)

// Up to these sizes the work between two evaluations takes milliseconds, and does not poll. Measured.
const mostUnpolledVariables, mostUnpolledPoints = 100, 500

// grace is how long work may go on after it has found the context ended. Most of it is
// done by then, and the run is as if it had not been interrupted.
const grace = 50 * time.Millisecond

// watch lets a context end the work between two evaluations. Its poll unwinds that work
// by a panic, which leaves the course with a decision to make.
type watch struct {
	ctx   context.Context // nil unless the solver is driving f
	grace time.Duration
	ended time.Time // when a poll first found ctx so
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

func (w *watch) poll() {
	if w.ctx == nil || w.ctx.Err() == nil {
		return
	}
	if w.ended.IsZero() {
		w.ended = time.Now()
	}
	if time.Since(w.ended) >= w.grace {
		w.unwinding = true
		panic(w)
	}
}

// during calls work with the polls watching ctx. It returns work's error, or
// the context's if that has cut work short.
func (w *watch) during(ctx context.Context, work func() error) (err error) {
	if w == nil {
		return work()
	}
	w.ctx = ctx
	defer func() {
		if w.unwinding {
			_, err = recover(), ctx.Err()
		}
		*w = watch{grace: w.grace}
	}()
	return work()
}

// suspend stops the polls until resume is given what it returns.
func (w *watch) suspend() (ctx context.Context) {
	if w != nil {
		ctx, w.ctx = w.ctx, nil
	}
	return ctx
}

func (w *watch) resume(ctx context.Context) {
	if w != nil {
		w.ctx = ctx
	}
}
