package solver

import (
	"slices"

	"github.com/matro-go/matro/solver/internal/axes"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/matro-go/matro/solver/internal/start"
)

// New returns a solver that is ready to start from x0. It takes all the memory
// that its runs will need.
func New(x0 []float64, opt Options) (*Solver, error) {
	s, err := newLazy(x0, &opt)
	if err == nil {
		s.open(x0)
		s.course.reserve()
	}
	return s, err
}

// newLazy returns a solver that has yet to be opened, and takes the memory of each part when it needs it.
func newLazy(x0 []float64, opt *Options) (*Solver, error) {
	n := len(x0)
	if err := opt.validate(n); err != nil {
		return nil, err
	}
	if err := checkPoint("x0", x0, n); err != nil {
		return nil, err
	}
	s := allocate(n, opt.resolved(n), opt.known())
	s.course.opensQuickly = opt.opensQuickly(s.problem.Space.Dim())
	return s, nil
}

// allocate makes a solver for valid, resolved options and n variables.
func allocate(n int, opt Options, known []descent.Evaluation) *Solver {
	s := &Solver{run: run{opt: opt, report: newReport(n)}}
	p := &descent.Problem{
		Space: space.New(n, opt.space()), Record: descent.Record{Best: make([]float64, n)}, Known: descent.Known{Points: known},
		Rule: opt.Rule, Metric: opt.Metric, Paper: (*descent.PaperConstants)(&s.opt.Paper), Tolerance: opt.Tolerance,
		Workers: max(1, opt.Workers),
	}
	if free := p.Space.Dim(); free > 0 {
		p.Points = opt.points(free)
		s.watch, p.Poll = newWatch(n, p.Points)
		p.Axes = axes.New(&p.Space, p.Poll)
	}
	s.problem, s.ledger.Record = p, &p.Record
	p.AtBest, s.report.values = opt.newValues(), opt.newValues()
	if opt.Workers > 1 {
		s.batch = newBatch(n, &opt)
	}
	s.course = course{problem: p, method: opt.Method, plan: opt.plan(), search: start.New(p)}
	return s
}

// open begins the first run, and copies the known points, which are still the user's.
func (s *Solver) open(x0 []float64) {
	s.begin(x0)
	for i, e := range s.problem.Known.Points {
		s.problem.Poll.Check()
		s.problem.Known.Points[i].X = slices.Clone(e.X)
	}
}

// begin starts a run from the valid point x0.
func (s *Solver) begin(x0 []float64) {
	p := s.problem
	projected := p.Space.Begin(x0)
	p.Known.Shift = 0
	s.ledger.open(p.Space.Start, projected)
	if s.batch != nil {
		s.batch.clear()
	}
	s.course.reset()
}
