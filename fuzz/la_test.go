package fuzz

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
)

// roundoff returns the backward error allowed to a stable method of order n.
func roundoff(n int) float64 { return float64(8*(n+2)) * epsilon }

// poisoned returns a with one entry of its upper triangle not finite.
func (s *source) poisoned(a *la.Matrix) *la.Matrix {
	a, i := scaled(1, a), s.between(0, a.Rows()-1)
	a.Set(i, s.between(i, a.Rows()-1), pick(s, math.NaN(), math.Inf(1), math.Inf(-1)))
	return a
}

// refusesPoison checks a factorization's answer to a non-finite entry. That also
// leaves its workspace as dirty as it can be.
func (s *source) refusesPoison(factorize func(*la.Matrix) error, a *la.Matrix) {
	err := factorize(s.poisoned(a))
	s.must(errors.Is(err, la.ErrNotFinite), "a non-finite entry gives the error %v", err)
}

// wide returns a symmetric matrix with an entry of size 1, and others that are zero or
// lie up to 300 decades below it, each on its own or graded by row and column.
func (s *source) wide(n int) *la.Matrix {
	depth, graded := float64(s.between(1, 300)), s.oneIn(2)
	exponents := tabulate(n*n, func(int) float64 { return -depth * s.rng.Float64() })
	entries, top := s.vector(n*n), [2]int{s.between(0, n-1), s.between(0, n-1)}
	return matrixOf(n, n, func(i, j int) float64 {
		k := min(i, j)*n + max(i, j)
		switch {
		case top == [2]int{i, j} || top == [2]int{j, i}:
			return 1
		case graded:
			return entries[k] * math.Pow(10, (exponents[i]+exponents[j])/2)
		}
		return entries[k] * math.Pow(10, exponents[k])
	})
}

// FuzzCholesky checks the residuals of the factor, its inverse and a solve, and that
// only a matrix which is not clearly positive definite is refused.
func FuzzCholesky(f *testing.F) {
	run(f, 150, func(s *source) {
		n, size := s.size(40), s.powerOfTwo(130)
		a := pick(s, s.definite(n, 18), s.symmetric(n), s.wide(n))
		least, reach := leastEigenvalue(a), frobenius(a)
		shift := pick(s, 0, -least, reach*s.sign()*s.decades(-17, 1)-least)
		c := la.NewCholesky(n)
		s.refusesPoison(c.Factorize, a)
		err := c.FactorizeShifted(upper(scaled(size, a)), size*shift)
		tolerance := roundoff(n) * (reach + math.Abs(shift))
		if err != nil {
			s.must(errors.Is(err, la.ErrNotPositiveDefinite), "the error is %v", err)
			s.atMost("the least eigenvalue of a refused matrix", least+shift, tolerance)
			return
		}
		a = shifted(a, shift)
		u, inverse, b, x := la.NewMatrix(n, n), la.NewMatrix(n, n), s.vector(n), make([]float64, n)
		c.Factor(u)
		c.InverseFactor(inverse)
		s.atMost("‖UᵀU − A‖", distance(scaled(1/size, product(transpose(u), u)), a), tolerance)
		c.Solve(x, times(size, b))
		if !(norm(x)+frobenius(inverse) < 1e150) {
			s.atMost("the least eigenvalue of a matrix with a huge inverse", least+shift, tolerance+1e-100)
			return
		}
		s.atMost("‖UU⁻¹ − I‖", distance(product(u, inverse), identity(n)), roundoff(n)*frobenius(u)*frobenius(inverse))
		s.atMost("‖Ax − b‖", norm(plus(apply(a, x), -1, b)), tolerance*norm(x))
	})
}

// FuzzLU checks the residuals of a solve and of the inverse, and that only a matrix
// which is singular to rounding is refused.
func FuzzLU(f *testing.F) {
	run(f, 150, func(s *source) {
		n, size := s.size(40), s.powerOfTwo(100)
		entries := s.vector(n * n)
		a := pick(s, product(s.orthogonal(n), s.symmetric(n)), s.wide(n), matrixOf(n, n, func(i, j int) float64 { return entries[i*n+j] }))
		lu := la.NewLU(n)
		s.refusesPoison(lu.Factorize, a)
		// Partial pivoting lets entries grow, in practice by less than n.
		tolerance := roundoff(n) * float64(n) * frobenius(a)
		if err := lu.Factorize(scaled(size, a)); err != nil {
			s.must(errors.Is(err, la.ErrSingular), "the error is %v", err)
			s.atMost("the least singular value of a refused matrix", singularValues(a)[0], tolerance)
			return
		}
		b, inverse := s.vector(n), la.NewMatrix(n, n)
		x := times(size, b)
		lu.Solve(x, x)
		lu.Inverse(inverse)
		if !(norm(x)+frobenius(inverse) < 1e200) {
			s.atMost("the least singular value of a matrix with a huge inverse", singularValues(a)[0], tolerance)
			return
		}
		inverse = scaled(size, inverse)
		s.atMost("‖Ax − b‖", norm(plus(apply(a, x), -1, b)), tolerance*norm(x))
		s.atMost("‖AA⁻¹ − I‖", distance(product(a, inverse), identity(n)), tolerance*frobenius(inverse))
	})
}

// FuzzEigen checks the QR and Jacobi solvers, the latter also from any start: values
// ascend, vectors are orthonormal, they reconstruct the matrix, and the values agree.
func FuzzEigen(f *testing.F) {
	run(f, 150, func(s *source) {
		n, size := s.size(40), s.powerOfTwo(150)
		a := pick(s, s.symmetric(n), s.symmetric(n), s.wide(n))
		input, tolerance := upper(scaled(size, a)), 4*roundoff(n)
		qr, jacobi := la.NewEigen(n), la.NewJacobi(n)
		check := func(name string, err error, values []float64, v *la.Matrix) {
			s.succeeds(err)
			s.must(slices.IsSorted(values), "%s: the values %v do not ascend", name, values)
			s.atMost(name+": ‖VVᵀ − I‖", distance(product(v, transpose(v)), identity(n)), tolerance)
			s.atMost(name+": ‖VᵀΛV − A‖", distance(compose(times(1/size, values), v), a), tolerance*frobenius(a))
			s.atMost(name+": the distance from QR's values", norm(plus(values, -1, qr.Values()))/size, tolerance*frobenius(a))
		}
		s.refusesPoison(qr.Factorize, a)
		s.refusesPoison(jacobi.Factorize, a)
		check("QR", qr.Factorize(input), qr.Values(), qr.Vectors())
		check("Jacobi", jacobi.Factorize(input), jacobi.Values(), jacobi.Vectors())
		start := pick(s, jacobi.Vectors(), qr.Vectors(), s.orthogonal(n), scaled(s.magnitude(150), s.symmetric(n)))
		check("Jacobi from a start", jacobi.FactorizeFrom(input, start), jacobi.Values(), jacobi.Vectors())
	})
}

// subproblem returns a gradient and Hessian for the unit ball. The gradient may lack,
// or nearly lack, the components along the lowest eigenvectors: the hard case.
func (s *source) subproblem(n int) (g []float64, b *la.Matrix) {
	switch kind := s.between(0, 11); {
	case kind%3 == 2:
		return times(s.magnitude(20), s.vector(n)), s.symmetric(n)
	case kind < 2:
		return times(s.magnitude(80), s.wide(n).Row(0)), s.wide(n)
	}
	values, v, c := s.spectrum(n), s.orthogonal(n), times(s.magnitude(20), s.vector(n))
	if s.oneIn(3) {
		values = tabulate(n, func(i int) float64 { return math.Abs(values[i]) })
	}
	slices.Sort(values)
	trace := pick(s, 1, 0, s.decades(-20, 0))
	for i := 0; i < n && values[i] == values[0]; i++ {
		c[i] *= trace
	}
	// Put the step at the least multiplier on the boundary, or very near it.
	step := tabulate(n, func(i int) float64 { return c[i] / max(values[i]-min(values[0], 0), epsilon) })
	if length := norm(step); length > 0 && s.oneIn(3) {
		c = times((1+s.sign()*s.decades(-17, 0))/length, c)
	}
	return apply(transpose(v), c), compose(values, v)
}

// FuzzMoreSorensen checks the conditions for a global minimiser in a ball, and that
// the decrease is as near the dual bound as the tolerance promises.
func FuzzMoreSorensen(f *testing.F) {
	run(f, 400, func(s *source) {
		n := s.size(32)
		g, b := s.subproblem(n)
		radius, size := s.powerOfTwo(70), s.powerOfTwo(70)
		ms, y := la.NewMoreSorensen(n), make([]float64, n)
		ms.Tolerance = pick(s, 0, 0, s.decades(-16, 0)*0.99)
		s.refusesPoison(func(a *la.Matrix) error { _, err := ms.Solve(y, a, g, 1, 0); return err }, b)
		guess := size * pick(s, 0, s.decades(-3, 2), -leastEigenvalue(b), s.hostile())
		step, err := ms.Solve(y, upper(scaled(size, b)), times(size*radius, g), radius, guess)
		s.succeeds(err)
		s.Logf("n = %d, radius = %g, size = %g, tolerance = %g: %+v", n, radius, size, ms.Tolerance, step)

		y, lambda, decrease := times(1/radius, y), step.Multiplier/size, step.Decrease/size/radius/radius
		scale, tolerance := frobenius(b)+norm(g), max(ms.Tolerance, 1e-12)
		noise := 4*roundoff(n)*scale + 1e-200
		s.atMost("‖y‖", norm(y), 1)
		s.atMost("−λ", -lambda, 0)
		s.must(lambda == 0 || step.Boundary, "an interior step has the multiplier %g", lambda)
		if step.Boundary {
			s.atMost("the distance from the boundary", 1-norm(y), roundoff(n))
		}
		s.atMost("the error in the decrease", math.Abs(decrease+quadratic(g, b, y)), noise)
		s.atMost("−λmin(B + λI)", -leastEigenvalue(b)-lambda, noise)
		s.atMost("‖(B + λI)y + g‖", norm(plus(apply(shifted(b, lambda), y), 1, g)), 4*math.Sqrt(tolerance)*scale+noise)
		s.atMost("the shortfall in the decrease", (1-tolerance)*dualBound(g, b)-decrease, noise)
	})
}

// dualBound returns the greatest decrease in the unit ball, as the least over λ of
// (λ + gᵀ(B + λI)⁻¹g)/2, found by bisection on the slope.
func dualBound(g []float64, b *la.Matrix) float64 {
	jacobi := la.NewJacobi(len(g))
	if jacobi.Factorize(b) != nil {
		return math.NaN()
	}
	values, c := jacobi.Values(), apply(jacobi.Vectors(), g)
	pole := max(0, -values[0])
	solve := func(t float64) []float64 {
		return tabulate(len(c), func(i int) float64 { return c[i] / (values[i] + pole + t) })
	}
	low, high := 0.0, norm(g)+0x1p-900
	for range 70 {
		if t := (low + high) / 2; norm(solve(t)) > 1 {
			low = t
		} else {
			high = t
		}
	}
	return (pole + high + dot(c, solve(high))) / 2
}
