package solver

import (
	"slices"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/axes"
)

// PollAlways makes a new solver of any size poll, and unwind without grace.
func PollAlways(s *Solver) {
	s.watch = new(watch)
	s.problem.Poll, s.driver.descents, s.driver.check = s.watch.poll, [stochasticStage + 1]madeDescent{}, nil
	s.problem.Axes = axes.New(&s.problem.Space, la.NewMatrix(len(s.ledger.Best), len(s.ledger.Best)), s.problem.Poll, nil)
	s.begin(slices.Clone(s.problem.Space.Start))
	s.driver.reserve()
}

// Interrupted reports whether a poll has left a decision unmade.
func Interrupted(s *Solver) bool { return s.ledger.status == Running && !s.driver.request.Asks() }
