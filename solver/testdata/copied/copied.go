// Package copied makes a mistake that go vet must report.
package copied

import "github.com/matro-go/matro/solver"

// Fork returns a solver that shares its memory with s.
func Fork(s *solver.Solver) *solver.Solver {
	fork := *s
	return &fork
}
