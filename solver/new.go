package solver

import (
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// New returns a solver that is ready to start from x0. It takes all the memory
// that its runs will need.
func New(x0 []float64, opt Options) (*Solver, error) {
	if err := opt.validate(len(x0)); err != nil {
		return nil, err
	}
	if err := checkPoint("x0", x0, len(x0)); err != nil {
		return nil, err
	}
	s, err := allocate(len(x0), opt.resolved(len(x0)), opt.known())
	if err != nil {
		return nil, err
	}
	s.begin(x0)
	return s, nil
}

// allocate makes a solver for valid, resolved options and n variables.
func allocate(n int, opt Options, known []descent.Evaluation) (s *Solver, err error) {
	s = &Solver{opt: opt, report: newReport(n)}
	p := &descent.Problem{
		Space: space.New(n, opt.space()), Record: descent.Record{Best: make([]float64, n)}, Known: descent.Known{Points: known},
		Rule: opt.Rule, Metric: opt.Metric, Paper: (*descent.PaperConstants)(&s.opt.Paper),
	}
	if free := p.Space.Dim(); free > 0 {
		p.Points = opt.points(free)
	}
	s.problem, s.ledger.Record = p, &p.Record
	s.course, err = newCourse(p, opt.Method)
	return s, err
}

// begin starts a run from the valid point x0.
func (s *Solver) begin(x0 []float64) {
	p := s.problem
	projected := p.Space.Begin(x0)
	p.Known.Shift = 0
	s.ledger.open(p.Space.Start, projected)
	s.course.reset()
}
