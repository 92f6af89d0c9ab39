package jacobian

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/memory"
	"github.com/matro-go/matro/solver/internal/space"
)

// The unit diagonal of the normal equations is shifted, so that errors cannot pass for
// information: by ridge, which outweighs their rounding, or by the square of a difference's
// error. That counts this many times if it is from rounding, which no flaw shows. Empirical.
const ridge, roundingMargin = 1e-13, 100

// A variable is determined if the shifts of the diagonal account for less than this share of
// its variance. One that moves along a direction which the Jacobian leaves open owes them all of it.
const mostShifted = 0.05

// Statistics describes a fit, over all variables.
type Statistics struct {
	Jacobian *la.Matrix
	// Covariance and Errors are NaN for a variable that has no variance.
	Covariance *la.Matrix
	Errors     []float64
	// Unscaled is Covariance without the factor s², and needs no degree of freedom.
	Unscaled *la.Matrix
	// Freedom is the number of residuals less the rank, or 0 if that has not been found.
	Freedom int
}

// statistics is those, and their workspace.
type statistics struct {
	Statistics
	a, b, c *la.Matrix
	chol    *la.Cholesky
	// weights holds one over the size of each difference, and 0 for one that is left out.
	// shifts is what is added to the diagonal.
	weights, shifts, deviations []float64
}

func newStatistics(n, all, m int, mem *memory.Arena) statistics {
	s := statistics{a: mem.Matrix(n, n), b: mem.Matrix(n, n), c: mem.Matrix(n, n), chol: la.NewCholesky(n)}
	s.Statistics = Statistics{
		Jacobian: mem.Matrix(m, all), Covariance: mem.Matrix(all, all), Errors: mem.Vector(all), Unscaled: mem.Matrix(all, all),
	}
	mem.Carve(n, &s.weights, &s.shifts, &s.deviations)
	return s
}

// Statistics returns those at the point x, where the residuals are r, in its own memory. It returns nil
// if the steps are dependent.
func (j *Measured) Statistics(x, r []float64) *Statistics {
	s := &j.statistics
	if !j.solveForJacobian() {
		return nil
	}
	for i := range s.Errors {
		s.Errors[i] = math.NaN()
	}
	for i := range s.Errors {
		copy(s.Covariance.Row(i), s.Errors)
		copy(s.Unscaled.Row(i), s.Errors)
	}
	s.Freedom = 0
	if !j.HasTerm && j.invert(x, r) {
		j.covary(r)
	}
	return &s.Statistics
}

// solveForJacobian sets it from J·Stepsᵀ = Differencesᵀ. The variables are scaled by the steps, as
// pivoting needs.
func (j *Measured) solveForJacobian() (ok bool) {
	s, free := &j.statistics, j.space.Free
	inverse, sizes := s.a, s.weights
	inverse.Transpose(j.Steps)
	for l := range sizes {
		sizes[l] = la.Norm(inverse.Row(l))
		la.Scale(inverse.Row(l), 1/sizes[l], inverse.Row(l))
	}
	if j.poll.Invert(inverse) != nil {
		return false
	}
	if len(free) == s.Jacobian.Cols() {
		j.poll.MulTrans(s.Jacobian, j.Differences, scaleColumns(inverse, sizes))
		return true
	}
	s.Jacobian.Resize(s.Jacobian.Rows(), len(free))
	j.poll.MulTrans(s.Jacobian, j.Differences, scaleColumns(inverse, sizes))
	s.Jacobian.Resize(s.Jacobian.Rows(), len(s.Errors))
	for i := range s.Jacobian.Rows() {
		row := s.Jacobian.Row(i)
		for l := len(free) - 1; l >= 0 && free[l] != l; l-- {
			row[free[l]], row[l] = row[l], 0
		}
	}
	return true
}

// scaleColumns divides those of m by the sizes, and returns m.
func scaleColumns(m *la.Matrix, sizes []float64) *la.Matrix {
	for k := range m.Rows() {
		row := m.Row(k)
		for l, size := range sizes {
			row[l] /= size
		}
	}
	return m
}

// termsAt returns about how large the terms are that cancel in the residuals r at x, which sets
// their rounding errors. It follows solveForJacobian.
func (j *Measured) termsAt(x, r []float64) float64 {
	jacobian, sum := j.statistics.Jacobian, la.Dot(r, r)
	for i := range r {
		for l, slope := range jacobian.Row(i) {
			sum += (slope * x[l]) * (slope * x[l])
		}
	}
	return math.Sqrt(sum)
}

// invert sets a to the inverse of the normal equations, for differences of unit length. It leaves out
// the steps that are held at x.
func (j *Measured) invert(x, r []float64) (ok bool) {
	s, p := &j.statistics, j.space
	rounding := roundingMargin*space.Epsilon*j.termsAt(x, r) + 1e-150
	for k := range p.Free {
		j.poll.Check()
		j.Differences.MulVec(s.a.Row(k), j.Differences.Row(k))
		square := s.a.At(k, k)
		shift := max(rounding*rounding, square*max(ridge, j.Errors[k]*j.Errors[k]))
		s.weights[k] = 1 / math.Sqrt(square+shift)
		s.shifts[k] = shift / (square + shift)
		if j.isHeld(k, x) {
			s.weights[k], s.shifts[k] = 0, 1
		}
	}
	for k, own := range s.weights {
		row := s.a.Row(k)
		for l, other := range s.weights {
			row[l] *= own * other
		}
		row[k] = 1
	}
	if s.chol.Factorize(s.a) != nil {
		return false
	}
	s.chol.Factor(s.b)
	if j.poll.Invert(s.b) != nil {
		return false
	}
	s.b.Transpose(s.b)
	j.poll.MulTrans(s.a, s.b, s.b)
	return true
}

// covary sets the covariance of the variables that have one. With the weighted steps as the rows of
// W and that inverse as C, it is s²WᵀCW. The shifts lower C by C·diag(shifts)·C, to first order.
func (j *Measured) covary(r []float64) {
	s, free := &j.statistics, j.space.Free
	inverse, steps, product, rank := s.a, s.b, s.c, 0.0
	for k, weight := range s.weights {
		la.Scale(steps.Row(k), weight, j.Steps.Row(k))
		rank += 1 - s.shifts[k]*inverse.At(k, k)
	}
	freedom := float64(len(r)) - math.Round(rank)
	if !(freedom >= 0) {
		return
	}
	s.Freedom = int(freedom)
	// Each variable is measured by its own steps, so that no square overflows.
	for l := range free {
		steps.Col(s.weights, l)
		s.deviations[l] = max(la.Norm(s.weights), math.SmallestNonzeroFloat64)
	}
	j.poll.Mul(product, inverse, scaleColumns(steps, s.deviations))
	plain := s.a
	j.poll.MulTrans(plain, steps, product)
	for k, shift := range s.shifts {
		la.Scale(product.Row(k), math.Sqrt(shift), product.Row(k))
	}
	shifted := s.b
	j.poll.MulTrans(shifted, product, product)

	j.setCovariance(s.Unscaled, plain, shifted, 1)
	sigma := math.NaN()
	if s.Freedom > 0 {
		sigma = la.Norm(r) / math.Sqrt(freedom)
	}
	j.setCovariance(s.Covariance, plain, shifted, sigma)
}

// setCovariance sets those entries of dst that exist if each residual has the deviation sigma, and
// leaves the roots of its diagonal in Errors. plain and shifted are the two parts that covary finds.
func (j *Measured) setCovariance(dst, plain, shifted *la.Matrix, sigma float64) {
	s, free := &j.statistics, j.space.Free
	for k, i := range free {
		s.Errors[i] = math.NaN()
		own := s.deviations[k] * sigma
		err := own * math.Sqrt(plain.At(k, k)+shifted.At(k, k))
		onBound := j.At[i] == j.space.Lower[i] || j.At[i] == j.space.Upper[i]
		if onBound || j.Pins(i) || !(shifted.At(k, k) < mostShifted*plain.At(k, k)) || !space.Finite(err) {
			continue
		}
		s.Errors[i] = err
		for l, other := range free[:k+1] {
			if !math.IsNaN(s.Errors[other]) {
				v := (plain.At(k, l) + shifted.At(k, l)) * own * (s.deviations[l] * sigma)
				dst.Set(i, other, v)
				dst.Set(other, i, v)
			}
		}
	}
}

// Derive sets the gradient 2Jᵀr and the Hessian 2JᵀJ, and reports whether they are finite.
func (s *Statistics) Derive(gradient []float64, hessian *la.Matrix, r []float64, poll la.Poll) bool {
	s.Jacobian.MulTransVec(gradient, r)
	la.Scale(gradient, 2, gradient)
	poll.MulTrans(hessian, s.Jacobian, s.Jacobian)
	hessian.Scale(2)
	for i, slope := range gradient {
		if !space.Finite(slope) || !space.Finite(hessian.At(i, i)) {
			return false
		}
	}
	return true
}
