package fuzz

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/trs"
)

// normals returns m rows of size up to about 1, many of them zero, or sums of multiples of earlier ones.
func (s *source) normals(m, n int) (rows [][]float64) {
	for i := range m {
		a := s.normal(n)
		switch kind := s.between(0, 7); {
		case kind == 0:
			a = tabulate(n, func(int) float64 { return float64(s.between(-2, 2)) })
		case kind == 1:
			clear(a)
			a[s.between(0, n-1)] = pick(s, 1.0, -1, 0)
		case kind <= 3 && i > 0:
			a = plus(times(pick(s, 1.0, -1, 3), rows[s.between(0, i-1)]), pick(s, 0, 1, -0.5), rows[s.between(0, i-1)])
			if norm(a) < 1e-6 {
				clear(a) // what cancellation has left points anywhere
			}
		}
		rows = append(rows, a)
	}
	return rows
}

// endsAround returns a range that holds v, often at an end, and a multiplier that suits it.
func (s *source) endsAround(v, width float64) (lower, upper, multiplier float64) {
	room := func() float64 { return pick(s, math.Inf(1), math.Inf(1), width*s.decades(-3, 1)) }
	lower, upper = v-room(), v+room()
	switch force := pick(s, 0, s.decades(-2, 1), s.decades(-2, 1)); s.between(0, 7) {
	case 3, 4:
		return v, upper, -force
	case 5, 6:
		return lower, v, force
	case 7:
		return v, v, s.sign() * force
	}
	return lower, upper, 0
}

// rowsAround returns rows of any sizes that hold y, and a gradient that their multipliers cancel there.
func (s *source) rowsAround(y []float64, m int) (r trs.Rows, g []float64) {
	normals, g := s.normals(m, len(y)), make([]float64, len(y))
	for i, a := range normals {
		size := s.powerOfTwo(100)
		lower, upper, multiplier := s.endsAround(dot(a, y), 1)
		g, normals[i] = plus(g, -multiplier, a), times(size, a)
		r.Lower, r.Upper = append(r.Lower, size*lower), append(r.Upper, size*upper)
	}
	r.Normals = matrixOf(m, len(y), func(i, j int) float64 { return normals[i][j] })
	return r, g
}

// FuzzProjector projects a point whose nearest one is known by construction. With one more
// row, which may conflict, it ends in a point that meets them all or in a proof that none does.
func FuzzProjector(f *testing.F) {
	run(f, 200, func(s *source) {
		n := s.size(12)
		m, nearest := s.size(30), s.normal(n)
		r, g := s.rowsAround(nearest, m)
		p, y, weights := trs.NewProjector(n, m), plus(nearest, -1, g), make([]float64, m)
		s.succeeds(p.Project(y, weights, r))
		s.atMost("the distance from the nearest point", norm(plus(y, -1, nearest)), 1e-7*(1+norm(g)))

		k := s.between(0, m-1)
		r.Lower[k] = pick(s, r.Upper[k], dot(r.Normals.Row(k), nearest)) + norm(r.Normals.Row(k))*s.decades(-3, 1)
		if r.Upper[k] = math.Inf(1); !finite(r.Lower[k]) {
			r.Lower[k] = 1
		}
		err := p.Project(y, weights, r)
		s.must(err == nil || errors.Is(err, trs.ErrEmpty), "the error is %v", err)
		sum, bound, size := make([]float64, n), 0.0, 0.0
		for i, w := range weights {
			a := r.Normals.Row(i)
			if v := dot(a, y); err == nil {
				s.atMost("a row's violation", max(r.Lower[i]-v, v-r.Upper[i]), 1e-8*norm(a)*(1+norm(y)))
			} else if w != 0 {
				sum, bound, size = plus(sum, w, a), bound+max(w*r.Lower[i], w*r.Upper[i]), size+math.Abs(w)*norm(a)
			}
		}
		if err != nil {
			s.atMost("the sum of the conflicting normals", norm(sum), 1e-9*size)
			s.must(bound < 0, "the conflicting ends add up to %v, must be negative", bound)
		}

		r.Normals.Set(k, 0, s.hostile())
		if y[0] = s.hostile(); p.Project(y, weights, r) == nil {
			s.must(finite(norm(y)), "the projection is %v", y)
		}
	})
}

// FuzzPolytope lowers any quadratic within degenerate rows. A convex one must come down
// to its minimum, which is known by construction.
func FuzzPolytope(f *testing.F) {
	run(f, 200, func(s *source) {
		n := s.size(8)
		m, least, h, convex := s.size(16), s.normal(n), s.symmetric(n), s.oneIn(2)
		if convex {
			h = s.definite(n, 3)
		}
		r, g := s.rowsAround(least, m)
		g, y := plus(g, -1, apply(h, least)), s.normal(n)
		s.succeeds(trs.NewProjector(n, m).Project(y, make([]float64, m), r))
		start, radius := slices.Clone(y), max(norm(y), norm(least))*pick(s, 1, 1.5, 100)
		decrease, err := trs.NewPolytope(n, m, trs.NewBall(n)).Solve(y, trs.Quadratic{Gradient: g, Hessian: h}, r, radius)
		s.succeeds(err)
		for i := range m {
			v := dot(r.Normals.Row(i), y)
			s.atMost("a row's violation", max(r.Lower[i]-v, v-r.Upper[i]), 1e-8*norm(r.Normals.Row(i))*radius)
		}
		size := radius * (norm(g) + radius*frobenius(h))
		s.atMost("the step's length", norm(y), radius*(1+1e-9))
		s.atMost("the error of the decrease", math.Abs(decrease+quadratic(g, h, y)), 1e-12*size)
		s.atMost("the rise over the start", quadratic(g, h, y)-quadratic(g, h, start), 1e-12*size)
		if convex {
			s.atMost("the rise over the minimiser", quadratic(g, h, y)-quadratic(g, h, least), 1e-7*size)
		}
	})
}
