package lagrange

import "github.com/matro-go/matro/la"

// store takes a set's large matrices between polls. Taking and first writing to a
// gigabyte can each last seconds.
type store struct {
	poll la.Poll
	// untouched lists those that have yet to be written to, if there is a poll.
	untouched []*la.Matrix
}

// newMatrix returns a matrix that is not used before touch.
func (s *store) newMatrix(rows, cols int) *la.Matrix {
	if s.poll == nil {
		return la.NewMatrix(rows, cols)
	}
	s.poll()
	m := la.NewMatrix(rows, cols)
	s.untouched = append(s.untouched, m)
	return m
}

// touch makes the first writes, a row at a time.
func (s *store) touch() {
	for ; len(s.untouched) > 0; s.untouched = s.untouched[1:] {
		m := s.untouched[0]
		for i := range m.Rows() {
			s.poll()
			clear(m.Row(i))
		}
	}
}
