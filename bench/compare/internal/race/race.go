// Package race runs matro and its peers under the same conditions, and times a solver
// without its objective by replaying the values of an earlier run.
package race

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/matro-go/matro/bench"
)

// Solver does a job, and says how its last run ended.
type Solver func(*job) (ending string, err error)

// job is a number of equal runs, each from the making of the solver to its release.
// A run stops at a value that is at or below the target, or after limit evaluations.
type job struct {
	bench.Problem
	target      float64
	limit, runs int
	// tape, if not nil, has limit values that stand in for those of F, and last
	// is set to the point that got the final one.
	tape, last []float64
}

// objective returns the function for one run.
func (j *job) objective() func([]float64) float64 {
	if j.tape == nil {
		return j.F
	}
	k := -1
	return func(x []float64) float64 {
		if k++; k == len(j.tape)-1 {
			copy(j.last, x)
		}
		return j.tape[k]
	}
}

// Run is the record of one run.
type Run struct {
	bench.History
	Ending string // why it went no further, if it missed its target

	solver     Solver
	problem    bench.Problem
	tape, last []float64
}

// Run solves p until it reaches the target, spends its budget, or ends by itself.
func (s Solver) Run(p bench.Problem, target float64) (Run, error) {
	r := Run{solver: s, problem: p}
	history, err := bench.Record(p, func(watched bench.Problem) (err error) {
		j := &job{Problem: watched, target: target, limit: p.Budget(), runs: 1}
		j.F = func(x []float64) float64 {
			f := watched.F(x)
			r.tape, r.last = append(r.tape, f), append(r.last[:0], x...)
			return f
		}
		r.Ending, err = s(j)
		return err
	})
	r.History = history
	return r, err
}

// A sample is long enough for the clock and the garbage collector. No other is taken
// once they have lasted for enough.
const (
	samples     = 7
	shortSample = 2 * time.Millisecond
	enough      = 40 * time.Millisecond
)

var errStrayed = errors.New("the replay did not end at the point where the run did")

// OwnTime returns the seconds that the run took outside f, on one thread: the least of
// a few samples of its replay.
func (r Run) OwnTime() (float64, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	j := &job{Problem: r.problem, target: math.Inf(-1), limit: len(r.tape), runs: 1, tape: r.tape, last: make([]float64, len(r.last))}
	j.F = nil
	least, total := math.Inf(1), time.Duration(0)
	for taken := 0; taken < samples && total < enough; {
		began := time.Now()
		_, err := r.solver(j)
		spent := time.Since(began)
		if err == nil && !slices.EqualFunc(j.last, r.last, same) {
			err = errStrayed
		}
		switch {
		case err != nil:
			return 0, fmt.Errorf("%s: %w", j.Name, err)
		case spent < shortSample:
			j.runs *= 2
			continue
		}
		least = min(least, spent.Seconds()/float64(j.runs))
		taken, total = taken+1, total+spent
	}
	return least, nil
}

func same(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }

// ending describes a peer's run that missed its target.
func (j *job) ending(evals int) string {
	if evals == j.limit {
		return "budget spent"
	}
	return "stopped short"
}
