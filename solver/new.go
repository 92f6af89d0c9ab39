package solver

import (
	"slices"

	"github.com/matro-go/matro/solver/internal/axes"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/matro-go/matro/solver/internal/start"
	"github.com/matro-go/matro/solver/internal/stochastic"
)

// New returns a solver that is ready to start from x0. It takes all the memory
// that its runs will need.
func New(x0 []float64, opt Options) (*Solver, error) {
	s := new(Solver)
	if err := s.prepare(x0, &opt, false); err != nil {
		return nil, err
	}
	s.open(x0)
	s.driver.reserve()
	return s, nil
}

// prepare makes a solver that has yet to be opened, and takes the memory of each part when it
// needs it. If brief, its metric is reported only once, when nothing more is to follow.
func (s *Solver) prepare(x0 []float64, opt *Options, brief bool) error {
	n := len(x0)
	if err := opt.validate(n); err != nil {
		return err
	}
	if err := checkPoint("x0", x0, n); err != nil {
		return err
	}
	s.opt = *opt
	s.opt.resolve(n, brief)
	if !brief {
		s.opt.copyVectors() // a checkpoint and Reset read them again
		s.opt.copyConstraints()
	}
	s.allocate(n, opt.known(), brief)
	if err := s.constrain(); err != nil {
		return err
	}
	s.driver.opening = opt.opening(s.problem.Dim())
	return nil
}

// allocate makes the parts for valid, resolved options and n variables. They get no pointer
// into s, so that a single run's can stay on the stack.
func (s *Solver) allocate(n int, known []descent.Evaluation, brief bool) {
	opt := &s.opt
	p := &descent.Problem{
		Known: descent.Known{Points: known},
		Rule:  opt.Rule, Metric: opt.Metric, Tolerance: descent.Tolerance{Absolute: opt.Tolerance, Relative: opt.RelativeTolerance},
		Workers: max(1, opt.Workers), Brief: brief,
	}
	mem := &p.Memory
	p.Space, p.Best = space.New(n, opt.space(), mem), mem.Vector(n)
	s.report = newReport(n, mem)
	if opt.Method == Paper {
		constants := descent.PaperConstants(opt.Paper)
		p.Paper = &constants
	}
	if free := p.Space.Dim(); free > 0 {
		p.Points = opt.points(free)
		s.watch, p.Poll = newWatch(n, p.Points)
		rows := s.report.metric.InverseFactor()
		if !brief {
			rows = mem.Matrix(n, n)
		}
		p.Axes = axes.New(&p.Space, rows, p.Poll, mem)
	}
	s.problem, s.ledger.Record = p, &p.Record
	p.AtBest, s.report.values = opt.newReportedValues(mem), opt.newValues(mem)
	if !brief {
		s.report.handed = new(Values)
	}
	if opt.Residuals > 0 {
		s.report.residuals, s.report.estimates = mem.Vector(opt.Residuals), make([]Estimate, n)
	}
	s.intake = newIntake(opt)
	if opt.Workers > 1 {
		s.batch = newBatch(n, opt)
	}
	s.driver.parts = parts{problem: p, method: opt.Method, fit: opt.isFit(), search: start.New(p)}
	if opt.Stochastic {
		s.driver.sampler = stochastic.New(p, opt.MaxEvals, opt.Target)
	}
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
	var projected bool
	if p.Linear != nil {
		projected = beginWithin(p, x0, s.opt.Scale, &s.report)
	} else {
		projected = p.Space.Begin(x0)
	}
	p.Known.Shift = 0
	s.ledger.open(p.Space.Start, projected)
	if s.batch != nil {
		s.batch.clear()
	}
	s.driver.reset()
}
