package solver

import (
	"context"
	"runtime"
	"sync"
)

// job is one call of f on a worker, and how it went.
type job struct {
	values Values
	// returned reports that f did. If not, it panicked with panicked, or ended its goroutine.
	returned bool
	panicked interface{}
}

// loopInParallel evaluates f a batch at a time, on Workers goroutines that end with it.
func (s *Solver) loopInParallel(ctx context.Context, f function) error {
	b := s.batch
	jobs, queue := make([]job, len(b.newer)), make(chan int, len(b.newer))
	var calls, workers sync.WaitGroup
	call := func(k int) {
		j := &jobs[k]
		defer calls.Done()
		defer func() { j.panicked = recover() }()
		f.call(b.copies[k], &j.values, &b.newer[k].values)
		j.returned = true
	}
	for range jobs {
		workers.Add(1)
		go func() {
			defer workers.Done()
			for k := range queue {
				call(k)
			}
		}()
	}
	defer workers.Wait()
	defer close(queue)

	for len(s.AskBatch()) > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		for k := range b.size {
			jobs[k].returned = false
			if b.newer[k].state == waiting {
				calls.Add(1)
				queue <- k
			}
		}
		calls.Wait()
		if err := s.collect(jobs[:b.size]); err != nil {
			return err
		}
	}
	return nil
}

// collect enters every value that the jobs have found, in the batch's order. It then passes
// on whatever went wrong with the first of the others.
func (s *Solver) collect(jobs []job) error {
	var failed *job
	for k := range jobs {
		switch j, at := &jobs[k], &s.batch.newer[k]; {
		case at.state != waiting:
		case j.returned && s.opt.checkValues(&j.values) == nil:
			s.fill(at, &j.values)
		case failed == nil || failed.returned && !j.returned:
			failed = j
		}
	}
	switch {
	case failed == nil:
		return nil
	case failed.returned:
		return s.opt.checkValues(&failed.values)
	case failed.panicked == nil:
		runtime.Goexit()
	}
	panic(failed.panicked)
}
