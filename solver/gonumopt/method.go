package gonumopt

import (
	"fmt"

	"gonum.org/v1/gonum/optimize"

	"github.com/matro-go/matro/solver"
)

// Method is an [optimize.Method] that needs only Problem.Func. The zero Method is
// ready to use. It serves any number of runs, one at a time.
//
// A major iteration reports the best point so far, at the first finite value and
// after every n+1 evaluations. So that gonum's default converger never ends a run,
// its F is a stand-in while f has no finite value, and at every 100th in a row that
// gains no more than 1e-10. The result never holds a stand-in. Under
// Options.Stochastic the iterations report the lowest draw, and the result the mean.
type Method struct {
	// Options are those of [solver.Minimize], and a bad one is the error of
	// [optimize.Minimize]. MaxEvals and its default hold beside gonum's limits.
	// The number of workers is Settings.Concurrent, or Workers if that is set and lower.
	Options solver.Options

	result solver.Result
	status optimize.Status
	err    error
}

var (
	_ optimize.Method   = (*Method)(nil)
	_ optimize.Statuser = (*Method)(nil)
)

// Uses implements [optimize.Method]. Derivatives are never called.
func (*Method) Uses(optimize.Available) (optimize.Available, error) {
	return optimize.Available{}, nil
}

// Init implements [optimize.Method]. Like gonum's methods, it panics if
// Settings.Concurrent is negative.
func (m *Method) Init(dim, tasks int) (concurrent int) {
	if tasks < 1 {
		panic(fmt.Sprintf("gonumopt: Settings.Concurrent is %d, must be at least 0", tasks))
	}
	m.result, m.status, m.err = solver.Result{}, optimize.NotTerminated, nil
	if m.Options.Workers > 0 {
		tasks = min(tasks, m.Options.Workers)
	}
	return min(tasks, solver.MaxWorkers)
}

// Run implements [optimize.Method].
func (m *Method) Run(operation chan<- optimize.Task, result <-chan optimize.Task, tasks []optimize.Task) {
	defer close(operation)
	r := newRun(operation, result, tasks)
	s, err := m.newSolver(tasks[0].X, len(tasks))
	if err != nil {
		m.status, m.err = optimize.Failure, err
		r.hangUp()
		return
	}
	err = r.solve(s)
	m.result = s.Result()
	if !r.stopped {
		m.status, m.err = translate(m.result.Status, r.best.F, err)
	}
	r.hangUp()
	r.reportLast(m.result, m.Options.Stochastic)
}

func (m *Method) newSolver(x0 []float64, workers int) (*solver.Solver, error) {
	opt := m.Options
	if opt.Residuals != 0 {
		return nil, fmt.Errorf("gonumopt: Residuals is %d, must be 0 for an optimize.Problem; call solver.LeastSquares", opt.Residuals)
	}
	if len(opt.Constraints) != 0 {
		return nil, fmt.Errorf("gonumopt: the length of Constraints is %d, must be 0 for an optimize.Problem; call solver.Solve", len(opt.Constraints))
	}
	if opt.Workers >= 0 && opt.Workers <= solver.MaxWorkers { // the solver refuses any other
		opt.Workers = workers
	}
	return solver.New(x0, opt)
}

// Status implements [optimize.Statuser]. It is NotTerminated where gonum ended the run.
func (m *Method) Status() (optimize.Status, error) { return m.status, m.err }

// Result returns matro's account of the latest run, with the gradient and Hessian that
// it estimated. Where gonum ended the run, the status is [solver.Running]. Later runs
// leave the result as it is.
func (m *Method) Result() solver.Result { return m.result }
