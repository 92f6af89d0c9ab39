package survey

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/space"
)

// A variable is determined if the shifts of the diagonal account for less than this share of
// its variance. One that moves along a direction which the Jacobian leaves open owes them all of it.
const mostShifted = 0.05

// Statistics describes a fit, over all variables.
type Statistics struct {
	Jacobian *la.Matrix
	// Covariance and Errors are NaN for a variable that has no variance.
	Covariance *la.Matrix
	Errors     []float64
	// HasTerm reports that F varies, and so no variable has one.
	HasTerm bool
}

// Derive sets the derivatives of a proved point, and reports whether they are finite.
func (s *Survey) Derive(gradient []float64, hessian *la.Matrix) bool {
	if !s.model.Derive(s.space, gradient, hessian) {
		return false
	}
	for _, i := range s.space.Free {
		la.AddScaled(gradient, s.problem.Best[i]-s.center[i], hessian.Row(i))
	}
	return true
}

// Statistics returns those of the best point, which the survey [Survey.Covers], in its own memory.
func (s *Survey) Statistics() *Statistics {
	out := &s.lent
	s.model.Jacobian(s.space, out.Jacobian)
	for i := range out.Errors {
		out.Errors[i] = math.NaN()
	}
	for i := range out.Errors {
		copy(out.Covariance.Row(i), out.Errors)
	}
	if out.HasTerm = s.term; !out.HasTerm && s.invert(s.problem.Best) {
		s.covary()
	}
	return out
}

// covary sets the covariance of the variables that have one.
func (s *Survey) covary() {
	e, out, r := &s.normal, &s.lent, s.problem.AtBest.Residuals
	inverse, deviations := e.matrix, e.work
	e.axes.Transpose(e.axes)
	s.problem.Poll.MulTrans(inverse, e.axes, e.axes)
	// The shifts lower the inverse C by C·diag(shifts)·C, to first order.
	rank, most := 0.0, 0.0
	for k, w := range e.weights {
		row, share := inverse.Row(k), 0.0
		for l, v := range row {
			share += v * e.shifts[l] * v
		}
		if deviations[k], share = 0, share/row[k]; w > 0 {
			rank += 1 - e.shifts[k]*row[k]
		}
		if share < mostShifted {
			deviations[k], most = w*s.model.Steps[k], max(most, share)
		}
	}
	if most > 1e-6 {
		for k, shift := range e.shifts {
			la.Scale(e.axes.Row(k), math.Sqrt(shift), inverse.Row(k))
		}
		s.problem.Poll.MulTrans(e.spare, e.axes, e.axes)
		for k := range e.shifts {
			la.AddScaled(inverse.Row(k), 1, e.spare.Row(k))
		}
	}
	freedom := float64(len(r)) - math.Round(rank)
	if freedom < 1 {
		return
	}
	sigma := la.Norm(r) / math.Sqrt(freedom)
	for k, i := range s.space.Free {
		own := deviations[k] * sigma
		err := math.Abs(own) * math.Sqrt(inverse.At(k, k))
		if deviations[k] == 0 || !space.Finite(err) {
			deviations[k] = 0
			continue
		}
		out.Errors[i] = err
		for l, other := range deviations[:k+1] {
			if other != 0 {
				v := inverse.At(k, l) * own * (other * sigma)
				out.Covariance.Set(i, s.space.Free[l], v)
				out.Covariance.Set(s.space.Free[l], i, v)
			}
		}
	}
}
