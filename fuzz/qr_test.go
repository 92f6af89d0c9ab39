package fuzz

import (
	"errors"
	"math"
	"testing"

	"github.com/matro-go/matro/asm"
	"github.com/matro-go/matro/la"
)

// FuzzQR checks the factors, the pivots, the rank and a least-squares solution.
func FuzzQR(f *testing.F) {
	run(f, 300, func(s *source) {
		m, n := s.size(pick(s, 12, 90)), s.size(pick(s, 6, 24))
		a, size := s.rectangle(m, n), s.powerOfTwo(140)
		qr := la.NewQR(m+s.between(0, 9), n+s.between(0, 9))
		poisoned := scaled(1, a)
		poisoned.Set(s.between(0, m-1), s.between(0, n-1), pick(s, math.NaN(), math.Inf(1), math.Inf(-1)))
		err := qr.Factorize(poisoned)
		s.must(errors.Is(err, la.ErrNotFinite), "a non-finite entry gives the error %v", err)

		s.succeeds(qr.Factorize(scaled(size, a)))
		r := la.NewMatrix(n, n)
		qr.Factor(r)
		r = scaled(1/size, r)
		s.checkFactors(qr, a, r)
		s.checkRank(qr, a)
		s.checkLeastSquares(qr, a, size)
	})
}

// rectangle returns a matrix with an entry of size about 1: one with a chosen spectrum, graded
// columns, columns that all but repeat, or entries of any size.
func (s *source) rectangle(m, n int) *la.Matrix {
	entries, grades, near := s.vector(m*n), s.vector(n), s.decades(-20, 0)
	var a *la.Matrix
	switch s.between(0, 3) {
	case 0:
		values := s.spectrum(n)
		diagonal := matrixOf(m, n, func(i, j int) float64 { return delta(i, j) * values[j] })
		a = product(s.orthogonal(m), product(diagonal, s.orthogonal(n)))
	case 1:
		a = matrixOf(m, n, func(i, j int) float64 { return entries[i*n+j] * grades[j] })
	case 2:
		a = matrixOf(m, n, func(i, j int) float64 { return entries[i*n+j/3] + near*entries[i*n+j] })
	default:
		a = matrixOf(m, n, s.wide(max(m, n)).At)
	}
	if frobenius(a) < 1e-3 {
		a.Set(0, 0, pick(s, 1.0, -1))
	}
	return a
}

// checkFactors holds each column to its own length, but for the parts that may count as zero.
func (s *source) checkFactors(qr *la.QR, a, r *la.Matrix) {
	m, n := a.Rows(), a.Cols()
	columns, factor, negligible := transpose(a), transpose(r), 1e-99*frobenius(a)
	for k, j := range qr.Permutation() {
		got, want := make([]float64, m), append(factor.Row(k), make([]float64, m)...)
		qr.MulTransVec(got, columns.Row(j))
		tolerance := roundoff(m+n)*norm(columns.Row(j)) + negligible
		s.atMost("a column of QᵀAP − R", norm(plus(got, -1, want[:m])), tolerance)
		for i := range k {
			s.atMost("what is left of a later column", norm(want[i:]), (1+1e-5)*math.Abs(r.At(i, i))+negligible)
		}
	}
	b, rotated := s.normal(m), make([]float64, m)
	qr.MulTransVec(rotated, b)
	s.atMost("the change of a length under Q", math.Abs(norm(rotated)-norm(b)), roundoff(m+n)*norm(b))
}

// checkRank checks that no large singular value is left out.
func (s *source) checkRank(qr *la.QR, a *la.Matrix) {
	n, tolerance := a.Cols(), s.decades(-12, 0)
	rank := qr.Rank(tolerance)
	s.must(rank <= min(a.Rows(), n), "the rank is %d", rank)
	if rank < n {
		next := singularValues(transpose(a))[n-1-rank]
		s.atMost("the first singular value beyond the rank", next, (2*math.Sqrt(float64(n))*tolerance+roundoff(a.Rows()+n))*frobenius(a))
	}
}

// checkLeastSquares checks that the residual is orthogonal to the columns that are used.
func (s *source) checkLeastSquares(qr *la.QR, a *la.Matrix, size float64) {
	b, x, rank := s.vector(a.Rows()), make([]float64, a.Cols()), qr.Rank(s.decades(-15, 0))
	qr.Solve(x, b, rank)
	x = times(size, x)
	gradient := apply(transpose(a), plus(apply(a, x), -1, b))
	tolerance := roundoff(a.Rows()+a.Cols()) * frobenius(a) * (frobenius(a)*norm(x) + norm(b))
	for k, j := range qr.Permutation() {
		if k < rank {
			s.atMost("an entry of Aᵀ(Ax − b)", math.Abs(gradient[j]), tolerance)
		} else {
			s.must(x[j] == 0, "x[%d] is %g beyond the rank", j, x[j])
		}
	}
}

// FuzzSubtractPivot holds every path's pass of the QR factorization to the Go twin.
func FuzzSubtractPivot(f *testing.F) {
	run(f, 200, func(s *source) {
		rows, cols := s.size(24), s.size(120)
		a, weights := s.rectangle(rows, cols), s.vector(rows)
		order, from := s.rng.Perm(rows)[:s.between(0, rows)], s.between(0, cols)
		size := frobenius(a) * (1 + norm(weights))
		compute := func(k asm.Kernels, w *workspace) []outcome {
			m, dots := w.placeMatrix(a), w.place(nil, rows)
			k.SubtractPivot(m, order, from, w.place(weights, rows), dots)
			return []outcome{{"the rows", m.Data, size}, {"the products", dots, size * size}}
		}
		want := (&workspace{source: s}).run(compute, asm.Kernels{})
		for _, path := range asm.Paths()[1:] {
			for i, got := range (&workspace{source: s}).run(compute, path) {
				s.atMost(path.String()+": the difference in "+got.name, norm(plus(got.values, -1, want[i].values)), roundoff(cols)*want[i].scale)
			}
		}
	})
}
