package global

import (
	"iter"
	"runtime"
	"sync"

	"github.com/matro-go/matro/solver"
)

// inLockstep runs work on every lane, as coroutines. Each in its turn goes on to its next point.
// Those are evaluated together and entered in the lanes' order, so nothing depends on timing.
func (s *search) inLockstep(lanes []*lane, work func(*lane)) {
	turns := make([]func() (*lane, bool), len(lanes))
	for k, l := range lanes {
		next, stop := iter.Pull(func(yield func(*lane) bool) {
			l.await = func() bool {
				made := yield(l)
				if !made && !s.over() {
					s.status = solver.Stopped // a panic is under way
				}
				return made
			}
			work(l)
		})
		defer stop()
		turns[k] = next
	}
	batch := make([]*lane, 0, len(lanes))
	for !s.over() {
		batch = batch[:0]
		for _, next := range turns {
			if len(batch) == s.limit-s.evals {
				break
			}
			l, waiting := next()
			if waiting {
				batch = append(batch, l)
			}
		}
		if len(batch) == 0 || !s.mayEvaluate() {
			return
		}
		s.callTogether(batch)
		for _, l := range batch {
			l.objective = s.enter(l.u, &l.values)
		}
	}
}

// callTogether calls f for each lane on a goroutine of its own. Once all have ended, it passes
// on the first lane's panic or Goexit, if there is one.
func (s *search) callTogether(batch []*lane) {
	calls := make([]struct {
		returned bool
		panicked interface{}
	}, len(batch))
	var running sync.WaitGroup
	for k, l := range batch {
		running.Add(1)
		go func() {
			defer running.Done()
			defer func() { calls[k].panicked = recover() }()
			s.f(l.x, &l.values)
			calls[k].returned = true
		}()
	}
	running.Wait()
	for _, call := range calls {
		switch {
		case call.panicked != nil:
			panic(call.panicked)
		case !call.returned:
			runtime.Goexit()
		}
	}
}
