package fuzz

import (
	"errors"
	"testing"

	"github.com/matro-go/matro/la"
)

// FuzzInvert checks the residual of the inverse, and that only a matrix which is
// singular to rounding is refused.
func FuzzInvert(f *testing.F) {
	run(f, 200, func(s *source) {
		n, size := s.size(pick(s, 8, 8, 40, 90)), s.powerOfTwo(100)
		entries := s.vector(n * n)
		a := pick(s, product(s.orthogonal(n), s.symmetric(n)), s.wide(n), matrixOf(n, n, func(i, j int) float64 { return entries[i*n+j] }))
		s.refusesPoison((*la.Matrix).Invert, a)
		// Partial pivoting lets entries grow, in practice by less than n.
		tolerance := roundoff(n) * float64(n) * frobenius(a)
		inverse := scaled(size, a)
		if err := inverse.Invert(); err != nil || !(frobenius(inverse) < 1e200) {
			s.must(err == nil || errors.Is(err, la.ErrSingular) || errors.Is(err, la.ErrNotFinite), "the error is %v", err)
			s.atMost("the least singular value of a matrix without a usable inverse", singularValues(a)[0], tolerance)
			return
		}
		inverse = scaled(size, inverse)
		if reach := frobenius(inverse); finite(reach) {
			s.atMost("‖A⁻¹A − I‖", distance(product(inverse, a), identity(n)), tolerance*reach)
		}
	})
}
