package race

import (
	"github.com/matro-go/matro/bench/compare/internal/testset"
	"github.com/matro-go/matro/solver"
)

// job is a number of equal runs, each from the making of the solver to its release.
// A run stops at a value that is at or below the target, or after limit evaluations.
type job struct {
	testset.Problem
	target      float64
	limit, runs int

	// A solver has its tightest tolerances, unless one of these is set.
	defaults    bool
	finalRadius float64

	// evaluate returns the values at x. A tape, if not nil, has those of an earlier run to
	// stand in for them, and last is set to the point that gets the final ones.
	evaluate   func(x []float64) []float64
	tape, last []float64

	reused *solver.Solver
	result solver.Result // of matro's last run
}

// ending describes a peer's run that missed its target.
func (j *job) ending(evals int) string {
	if evals == j.limit {
		return "budget spent"
	}
	return "stopped short"
}

// source gives one run its values, in each form that a solver in Go takes.
type source struct {
	job   *job
	width int
	left  []float64 // of the tape
}

func (j *job) source() *source { return &source{job: j, width: j.Width(), left: j.tape} }

func (s *source) values(x []float64) []float64 {
	if s.job.tape == nil {
		return s.job.evaluate(x)
	}
	if len(s.left) == 0 { // the replay has strayed, which its last point will show
		return s.job.tape[:s.width]
	}
	values := s.left[:s.width]
	s.left = s.left[s.width:]
	if len(s.left) == 0 {
		copy(s.job.last, x)
	}
	return values
}

func (s *source) objective(x []float64) float64 { return s.values(x)[0] }

func (s *source) residuals(r, x []float64) { copy(r, s.values(x)) }

func (s *source) constrained(x []float64, v *solver.Values) {
	values := s.values(x)
	v.F = values[0]
	copy(v.Constraints, values[1:])
}
