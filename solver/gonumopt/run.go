package gonumopt

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"github.com/matro-go/matro/solver"
)

// run is the method's side of gonum's protocol. It sends no more tasks than the channel
// holds, and no others until all those are back, so neither side can block the other.
type run struct {
	operation chan<- optimize.Task
	result    <-chan optimize.Task
	tasks     []optimize.Task
	values    []solver.Values // by task
	// stopped reports that gonum has ended the run, and closed result.
	stopped bool

	// best is kept here because Solver.Result also forms the metric, which takes O(n³).
	best  optimize.Location
	evals int
	pace  pace
}

func newRun(operation chan<- optimize.Task, result <-chan optimize.Task, tasks []optimize.Task) *run {
	n := len(tasks[0].X)
	// Derivatives from Settings.InitValues would pass for those of every later point.
	tasks[0].Gradient, tasks[0].Hessian = nil, nil
	return &run{
		operation: operation, result: result, tasks: tasks, values: make([]solver.Values, len(tasks)),
		best: optimize.Location{X: make([]float64, n), F: math.Inf(1)}, pace: newPace(n),
	}
}

// solve goes on until either the solver or gonum ends the run.
func (r *run) solve(s *solver.Solver) error {
	if err := r.tellInitialValue(s); err != nil {
		return err
	}
	for points := s.AskBatch(); len(points) > 0; points = s.AskBatch() {
		if r.pace.due(r.evals, r.best.F) {
			r.report(r.best.X, r.pace.next(r.evals, r.best.F))
			r.await(1)
			if r.stopped {
				return nil
			}
		}
		if err := r.evaluate(s, points); err != nil || r.stopped {
			return err
		}
	}
	return nil
}

// tellInitialValue uses that of Settings.InitValues, unless the solver has moved the start.
func (r *run) tellInitialValue(s *solver.Solver) error {
	start := r.tasks[0]
	if start.Op&optimize.FuncEvaluation == 0 {
		return nil
	}
	if x, ok := s.Ask(); !ok || !slices.Equal(x, start.X) {
		return nil
	}
	r.enter(start.Location)
	return s.Tell(start.F)
}

// evaluate tells the solver the values at its points. Gonum starts tasks in order and
// returns all that it starts, so those of a batch that it cuts short are the first.
func (r *run) evaluate(s *solver.Solver, points [][]float64) error {
	for k, x := range points {
		copy(r.tasks[k].X, x)
		r.operation <- optimize.Task{Op: optimize.FuncEvaluation, Location: r.tasks[k].Location}
	}
	values := r.values[:r.await(len(points))]
	for k := range values {
		values[k].F = r.tasks[k].F
		r.enter(r.tasks[k].Location)
	}
	if len(values) == len(points) {
		return s.TellBatch(values)
	}
	for _, v := range values {
		if err := s.TellValues(v); err != nil {
			return err
		}
	}
	return nil
}

// enter counts an evaluation. The first point is the best until one has a value.
func (r *run) enter(at *optimize.Location) {
	lower := at.F < r.best.F
	if lower {
		r.best.F = at.F
	}
	if lower || r.evals == 0 {
		copy(r.best.X, at.X)
	}
	r.evals++
}

// await returns how many of the tasks that were sent have come back: all, unless gonum
// ends the run.
func (r *run) await(sent int) (back int) {
	for task := range r.result {
		if task.Op == optimize.PostIteration {
			r.stopped = true
			continue
		}
		back++
		if back == sent && !r.stopped {
			break
		}
	}
	return back
}

// report sends a major iteration.
func (r *run) report(x []float64, f float64) {
	at := r.tasks[0].Location
	copy(at.X, x)
	at.F = f
	r.operation <- optimize.Task{Op: optimize.MajorIteration, Location: at}
}

// hangUp ends the run unless gonum has, and returns once result is closed.
func (r *run) hangUp() {
	if !r.stopped {
		r.operation <- optimize.Task{Op: optimize.MethodDone, Location: r.tasks[0].Location}
		r.await(0)
	}
}

// reportLast gives gonum its result, which is that of the last major iteration. After
// hangUp, no converger or limit can replace the status on seeing it.
func (r *run) reportLast(result solver.Result, stochastic bool) {
	switch {
	case math.IsInf(r.best.F, -1):
		r.report(r.best.X, r.best.F)
	case stochastic || !r.pace.current(r.evals): // the lowest draw is not a stochastic run's result
		r.report(result.X, result.F)
	}
}
