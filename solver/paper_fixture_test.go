package solver_test

import (
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/stretchr/testify/require"
)

// fittedSet is q points, the centre first, with their Lagrange polynomials in the
// variables u = R(x − centre)/Δ, where the trust region is the unit ball.
type fittedSet struct {
	points   []vec
	metric   *metric.Metric
	radius   float64
	lagrange []ballQuadratic
}

// fitSet inverts the matrix of the monomials' values at the points.
func fitSet(t *testing.T, points []vec, m *metric.Metric, radius float64) fittedSet {
	n := m.Dim()
	q := (n + 1) * (n + 2) / 2
	require.Len(t, points, q)
	set := fittedSet{points: points, metric: m, radius: radius}
	values, inverse, lu := la.NewMatrix(q, q), la.NewMatrix(q, q), la.NewLU(q)
	for k, x := range points {
		u := set.induced(x)
		monomials := append(vec{1}, u...)
		for i := range n {
			for j := range i + 1 {
				monomials = append(monomials, u[i]*u[j])
			}
		}
		copy(values.Row(k), monomials)
	}
	require.NoError(t, lu.Factorize(values))
	lu.Inverse(inverse)
	for k := range q {
		c := make(vec, q)
		inverse.Col(c, k)
		l := ballQuadratic{c: c[0], g: c[1 : 1+n], h: la.NewMatrix(n, n)}
		c = c[1+n:]
		for i := range n {
			for j := range i {
				l.h.Set(i, j, c[j])
				l.h.Set(j, i, c[j])
			}
			l.h.Set(i, i, 2*c[i])
			c = c[i+1:]
		}
		set.lagrange = append(set.lagrange, l)
	}
	return set
}

func (s fittedSet) induced(x vec) vec {
	step, u := slices.Clone(x), make(vec, len(x))
	la.AddScaled(step, -1, s.points[0])
	s.metric.ToInduced(u, step)
	la.Scale(u, 1/s.radius, u)
	return u
}

// model returns the quadratic that interpolates f, less its value at the centre.
func (s fittedSet) model(f objective) ballQuadratic {
	n := s.metric.Dim()
	m := ballQuadratic{g: make(vec, n), h: la.NewMatrix(n, n)}
	for k, l := range s.lagrange {
		rise := f(s.points[k]) - f(s.points[0])
		la.AddScaled(m.g, rise, l.g)
		for i := range n {
			la.AddScaled(m.h.Row(i), rise, l.h.Row(i))
		}
	}
	return m
}

// ballQuadratic is c + gᵀu + uᵀhu/2 on ‖u‖ ≤ 1.
type ballQuadratic struct {
	c float64
	g vec
	h *la.Matrix
}

func (p ballQuadratic) change(u vec) float64 {
	hu := make(vec, len(u))
	p.h.MulVec(hu, u)
	return la.Dot(p.g, u) + la.Dot(u, hu)/2
}

// drift returns how far the solver's coefficients may be from p's.
func (p ballQuadratic) drift() float64 {
	size := la.Norm(p.g)
	for i := range p.g {
		size = max(size, la.Norm(p.h.Row(i)))
	}
	return modelDrift * size
}

// largest returns the maximum of |p|. By duality, in h's eigenvectors, the maximum of
// p is the minimum of c + (λ + Σ gᵢ²/(λ − hᵢ))/2 over λ ≥ max(0, hᵢ), which is convex.
func (p ballQuadratic) largest(t *testing.T) (size float64) {
	eigen, g := eigenOf(t, p.h), make(vec, len(p.g))
	eigen.Vectors().MulVec(g, p.g)
	h := eigen.Values()
	for _, sign := range []float64{1, -1} {
		least := max(0, sign*h[0], sign*h[len(h)-1])
		dual := func(excess float64) (value, slope float64) {
			value, slope = least+excess, 1
			for i := range g {
				u := g[i] / (least - sign*h[i] + excess)
				value, slope = value+g[i]*u, slope-u*u
			}
			return sign*p.c + value/2, slope
		}
		low, high := 0.0, 1+la.Norm(g)
		for range 40 {
			if _, slope := dual((low + high) / 2); slope < 0 {
				low = (low + high) / 2
			} else {
				high = (low + high) / 2
			}
		}
		value, _ := dual(high)
		size = max(size, value)
	}
	return size
}

func eigenOf(t *testing.T, a *la.Matrix) *la.Eigen {
	eigen := la.NewEigen(a.Rows())
	require.NoError(t, eigen.Factorize(a))
	return eigen
}
