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
	"github.com/matro-go/matro/bench/compare/internal/testset"
	"github.com/matro-go/matro/solver"
)

// Solver does a job, and says how its last run ended.
type Solver func(*job) (ending string, err error)

// AtDefaults returns the solver as its users get it. For matro that is without a radius. The peers
// in C keep the problem's, and stop at the tolerances of SciPy and PRIMA.
func (s Solver) AtDefaults() Solver {
	return func(j *job) (string, error) {
		j.defaults = true
		return s(j)
	}
}

// ToRadius returns the solver with a final radius, for matro or one of NLopt's.
func (s Solver) ToRadius(final float64) Solver {
	return func(j *job) (string, error) {
		j.finalRadius = final
		return s(j)
	}
}

// Run is the record of one run. Its history takes no notice of constraints.
type Run struct {
	bench.History
	Ending string        // why it went no further, if it missed its target
	Result solver.Result // if the solver is matro

	solver     Solver
	job        job
	tape, last []float64
	violations []float64 // by evaluation, under constraints
}

// Run solves p until it reaches the target, spends its budget, or ends by itself.
// On a fit or under constraints, only matro stops at a target.
func (s Solver) Run(p testset.Problem, target float64) (Run, error) {
	r := Run{solver: s, job: job{Problem: p, target: target, limit: p.Budget(), runs: 1}}
	history, err := bench.Record(p.Problem, func(recorded bench.Problem) (err error) {
		watched, values := p, make([]float64, p.Width())
		watched.Problem = recorded
		r.job.evaluate = func(x []float64) []float64 {
			watched.Evaluate(values, x)
			r.tape, r.last = append(r.tape, values...), append(r.last[:0], x...)
			if p.IsConstrained() {
				r.violations = append(r.violations, p.Violation(x))
			}
			return values
		}
		r.Ending, err = s(&r.job)
		return err
	})
	r.History, r.Result = history, r.job.result
	return r, err
}

// Whole solves p without a target.
func (s Solver) Whole(p testset.Problem) (Run, error) { return s.Run(p, math.Inf(-1)) }

// Needed returns the evaluations that the run needed to solve its problem at tolerance τ, or 0 if it never did.
func (r Run) Needed(tau float64) int {
	p := r.job.Problem
	target := p.Target(tau)
	if !p.IsConstrained() {
		return r.EvalsTo(target)
	}
	allowed := p.AllowedViolation(tau)
	for k, violation := range r.violations {
		if r.tape[k*p.Width()] <= target && violation <= allowed {
			return k + 1
		}
	}
	return 0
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
	j := r.replay()
	least, total := math.Inf(1), time.Duration(0)
	for taken := 0; taken < samples && total < enough; {
		began := time.Now()
		err := r.repeat(j)
		spent := time.Since(began)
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

// replay returns the run's job, with its values on tape.
func (r Run) replay() *job {
	j := r.job
	j.evaluate, j.tape, j.last = nil, r.tape, make([]float64, len(r.last))
	return &j
}

// repeat does a job of replays, and checks where they end.
func (r Run) repeat(j *job) error {
	if _, err := r.solver(j); err != nil {
		return err
	}
	if !slices.EqualFunc(j.last, r.last, same) {
		return errStrayed
	}
	return nil
}

func same(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
