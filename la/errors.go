package la

import (
	"errors"
	"fmt"
)

// The ways in which a factorization fails. They are returned as they are, so a
// failure allocates nothing.
var (
	// ErrNotFinite reports a NaN or an infinity in the input, or an overflow.
	ErrNotFinite = errors.New("la: a value is not finite")
	// ErrNotPositiveDefinite reports a Cholesky pivot that is not positive.
	ErrNotPositiveDefinite = errors.New("la: the matrix is not positive definite")
	// ErrSingular reports a column without an invertible pivot.
	ErrSingular = errors.New("la: the matrix is singular")
	// ErrNoConvergence reports an iteration that reached its bound.
	ErrNoConvergence = errors.New("la: the iteration did not converge")
)

// checkOrder panics unless m is n×n.
func checkOrder(m *Matrix, n int) {
	if m.rows != n || m.cols != n {
		panic(orderError{m.rows, m.cols, n})
	}
}

type orderError struct{ rows, cols, n int }

func (e orderError) Error() string {
	return fmt.Sprintf("la: the matrix is %d×%d, and must be %d×%[3]d", e.rows, e.cols, e.n)
}

// checkLengths panics unless x and y both have length n.
func checkLengths(x, y []float64, n int) {
	if len(x) != n || len(y) != n {
		panic(lengthError{len(x), len(y), n})
	}
}

type lengthError struct{ x, y, n int }

func (e lengthError) Error() string {
	return fmt.Sprintf("la: the vectors have lengths %d and %d, and must have length %d", e.x, e.y, e.n)
}

// checkDecodedShape returns an error for a shape at which NewMatrix would panic.
func checkDecodedShape(rows, cols uint64) error {
	if fits(rows, cols) {
		return nil
	}
	return fmt.Errorf("la: the shape is %d×%d, and must fit in memory with no side above %d", rows, cols, maxSide)
}

// finiteError returns [ErrNotFinite] unless x is finite.
func finiteError(x float64) error {
	if isFinite(x) {
		return nil
	}
	return ErrNotFinite
}
