package solver

import (
	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/trs"
)

const (
	// The accuracy of an exact and of a truncated step, beyond which evaluations no longer fall.
	stepTolerance, truncatedTolerance = 0.01, 0.03
	// archiveSets is the size of Paper's archive, in full sets.
	archiveSets = 4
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
	s, err := allocate(len(x0), opt.resolved(len(x0)))
	if err != nil {
		return nil, err
	}
	s.begin(x0)
	return s, nil
}

// allocate makes a solver for valid, resolved options and the given number of variables.
func allocate(variables int, opt Options) (*Solver, error) {
	s, n := &Solver{opt: opt}, opt.freeCount(variables)
	p, out := &s.space, &s.report
	carve(variables, &s.start, &s.best, &s.x, &p.lower, &p.upper, &out.ask, &out.x, &out.center, &out.scale, &out.gradient)
	carve(n, &s.z, &s.step, &s.y, &s.lower, &s.upper, &s.v, &s.w, &p.scale, &p.offset, &p.low, &p.high,
		&s.probes.lengths, &s.curvature.gradient, &s.curvature.at)
	p.free = make([]int, 0, n)
	p.setBounds(&opt)
	out.hessian, out.metric = la.NewMatrix(variables, variables), metric.New(variables)
	if n == 0 {
		return s, nil
	}

	var err error
	s.metric = metric.New(n)
	points := opt.points(n)
	if s.set, err = lagrange.New(s.metric, points); err != nil {
		return nil, err
	}
	if s.selector, err = metric.NewSelector(n, opt.limits(points == lagrange.FullSize(n))); err != nil {
		return nil, err
	}
	s.hessian, s.work, s.curvature.hessian = la.NewMatrix(n, n), la.NewMatrix(n, n), la.NewMatrix(n, n)
	s.probes.points, s.probes.values = la.NewMatrix(n+2, n), make([]float64, n+2)
	s.known = make([]rankedEvaluation, 0, len(opt.Known))
	s.ball = trs.NewBall(n)
	if s.ball.Tolerance = stepTolerance; s.compact() {
		s.ball.Tolerance = truncatedTolerance
	}
	if opt.Lower != nil || opt.Upper != nil {
		s.box = trs.NewBox(n, s.ball)
	}
	if opt.Method == Paper {
		s.repairer, s.archive = lagrange.NewRepairer(s.set), lagrange.NewArchive(n, archiveSets*points)
	} else {
		s.wall = newWall(n)
	}
	if opt.Metric != nil {
		s.adoptMetric()
	}
	return s, nil
}

// carve gives each vector n numbers from one allocation.
func carve(n int, vectors ...*[]float64) {
	memory := make([]float64, n*len(vectors))
	for _, v := range vectors {
		*v, memory = memory[:n:n], memory[n:]
	}
}

// adoptMetric makes the first metric from the free variables' part of Options.Metric.
func (s *Solver) adoptMetric() {
	whole := s.report.hessian
	s.opt.Metric.Matrix(whole)
	for j, i := range s.space.free {
		for k, l := range s.space.free {
			s.hessian.Set(j, k, whole.At(i, l))
		}
	}
	s.firstMetric = metric.New(len(s.z))
	s.selector.Adopt(s.firstMetric, s.hessian)
}
