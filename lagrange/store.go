package lagrange

import (
	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange/internal/block"
)

// store takes a set's large matrices. If there is a poll it clears them between polls,
// once they are needed: the first writes to a gigabyte can take seconds.
type store struct {
	poll      la.Poll
	uncleared []*la.Matrix
}

// newMatrix returns a matrix that is not used before prepare.
func (s *store) newMatrix(rows, cols int) *la.Matrix {
	if s.poll == nil {
		return la.NewMatrix(rows, cols)
	}
	s.poll()
	m := block.Uncleared(rows, cols)
	s.uncleared = append(s.uncleared, m)
	return m
}

// prepare clears the matrices that have not been.
func (s *store) prepare() {
	for ; len(s.uncleared) > 0; s.uncleared = s.uncleared[1:] {
		block.Clear(s.poll, s.uncleared[0])
	}
}
