package survey

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/space"
)

// The unit diagonal of the normal equations is shifted, so that errors cannot pass for
// information: by ridge, which outweighs their rounding, or by the square of a column's
// error. That counts this many times if it is from rounding, which no flaw shows. Empirical.
const ridge, roundingMargin = 1e-13, 100

// mostConjugated is the most axes that can be made conjugate between two polls. Measured.
const mostConjugated = 500

// normal holds the normal equations, for columns of unit length.
type normal struct {
	// weights holds one over each column's length, and 0 for a column that is left out, whose
	// equation is the identity's. shifts is what was added to the diagonal.
	weights, shifts []float64
	matrix, spare   *la.Matrix
	chol            *la.Cholesky
	// axes times its transpose is the inverse. It is upper triangular.
	axes *la.Matrix
	work []float64
}

func newNormal(n int) normal {
	v := make([]float64, 3*n)
	return normal{
		weights: v[:n], shifts: v[n : 2*n], work: v[2*n:],
		matrix: la.NewMatrix(n, n), spare: la.NewMatrix(n, n), chol: la.NewCholesky(n), axes: la.NewMatrix(n, n),
	}
}

// side returns −1 or 1 if variable i of x is on its lower or upper bound, and else 0.
func (s *Survey) side(x []float64, i int) float64 {
	switch x[i] {
	case s.space.Lower[i]:
		return -1
	case s.space.Upper[i]:
		return 1
	}
	return 0
}

// invert factorizes the equations of the variables that the residuals respond to, and that
// are off their bounds in x.
func (s *Survey) invert(x []float64) (ok bool) {
	e, gram := &s.normal, s.model.Gram
	rounding := roundingMargin * space.Epsilon * s.model.Size(s.space, s.center)
	for k, i := range s.space.Free {
		e.weights[k], e.shifts[k] = 0, 0
		if square := gram.At(k, k); square > 1e-300 && s.side(x, i) == 0 {
			e.weights[k] = 1 / math.Sqrt(square)
			err := max(s.column.errors[k], min(rounding*e.weights[k], 1))
			e.shifts[k] = max(ridge, err*err)
		}
	}
	for k, own := range e.weights {
		row, from := e.matrix.Row(k), gram.Row(k)
		for l := k + 1; l < len(row); l++ {
			row[l] = from[l] * own * e.weights[l]
		}
		row[k] = 1 + e.shifts[k]
	}
	if e.chol.Factorize(e.matrix) != nil {
		return false
	}
	e.chol.Factor(e.axes)
	return s.problem.Poll.Invert(e.axes) == nil
}

// determines reports whether the equations, inverted at the centre, determine every variable
// that is off its bounds.
func (s *Survey) determines() bool {
	e := &s.normal
	for k, i := range s.space.Free {
		row := e.axes.Row(k)
		if s.side(s.center, i) == 0 && !(e.weights[k] > 0 && e.shifts[k]*la.Dot(row, row) < 0.01) {
			return false
		}
	}
	return true
}

// combine sets t to the step, in the model's variables, whose induced variables are u.
func (e *normal) combine(t, u []float64) {
	e.axes.MulVec(t, u)
	for k, w := range e.weights {
		t[k] *= w
	}
}

// Shape makes the problem's axes conjugate under the Gauss–Newton Hessian, unless the
// descent has left better ones than the variables'.
func (s *Survey) Shape() {
	e, a := &s.normal, s.problem.Axes
	for _, alone := range a.Alone {
		if !alone {
			return
		}
	}
	if !s.measured || s.column.noisy {
		return
	}
	determined := s.invert(s.center) && s.determines()
	a.Reset(nil, 1)
	for k, w := range e.weights {
		if length := w * math.Abs(s.model.Steps[k]) / math.Sqrt2 / s.space.Scale[k]; length > 1e-150 && length < 1e150 {
			a.Stretch(s.space.Free[k], length*math.Copysign(1, s.model.Steps[k]))
		}
	}
	if determined && len(e.weights) <= mostConjugated {
		a.Conjugate(s.space.Free, e.axes)
	}
}
