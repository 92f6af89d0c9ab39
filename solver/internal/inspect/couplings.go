package inspect

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/matro-go/matro/trs"
)

// Up to wholeAxes, a probe for each pair gives the whole Hessian. Beyond that it is
// measured within a Krylov space of the slopes and of a scattered vector, at a probe for
// each axis in each of its directions, which there is half as many. Empirical.
const wholeAxes, krylovDirections = 24, 6

// shape is the measured quadratic, in levels, on a basis of the modelled axes. A unit
// along an axis is the length of its probe.
type shape struct {
	// The probe being made adds the modelled axis column to the direction row.
	row, column int
	base        float64 // the rise at that direction
	// In a Krylov space, the rows of basis are its directions, and those of products
	// the Hessian times each.
	basis, products *la.Matrix
	hessian         *la.Matrix

	gradient, step []float64
	chol           *la.Cholesky
	// determined reports that the axes hold a whole, measured Hessian.
	determined bool
	ball       *trs.Ball // nil until a step needs it
	// radius bounds the step, which predicts decrease.
	radius, decrease float64
	// exact reports that the step is the minimiser of a whole Hessian.
	exact bool
	// far reports that the point being pursued was found by a wide probe.
	far bool
}

func newShape(variables, free int) shape {
	size := min(free, wholeAxes)
	s := shape{hessian: la.NewMatrix(size, size), chol: la.NewCholesky(size)}
	space.Carve(size, &s.gradient, &s.step)
	if free > wholeAxes {
		s.basis, s.products = la.NewMatrix(krylovDirections, variables), la.NewMatrix(krylovDirections, variables)
	}
	return s
}

func (s *shape) code(c *codec.Codec, modelled int, probing bool) {
	c.Count("the direction being probed", &s.row, wholeAxes)
	c.Counters(&s.column)
	c.Flags(&s.exact, &s.far, &s.determined)
	c.Numbers(&s.base, &s.radius, &s.decrease)
	c.Vectors(s.gradient)
	c.Matrix(s.hessian)
	if s.basis != nil {
		c.Matrix(s.basis)
		c.Matrix(s.products)
	}
	whole := modelled <= wholeAxes
	c.Require(!probing || whole && s.row < s.column && s.column < modelled || !whole && s.row < krylovDirections && s.column <= modelled,
		"the pair being probed", "among the modelled axes")
}

// whole reports whether the basis is the modelled axes themselves.
func (in *Inspection) whole() bool { return len(in.lengths.modelled) <= wholeAxes }

func (in *Inspection) beginCouplings() descent.Request {
	s, l := &in.shape, &in.lengths
	s.hessian.SetIdentity()
	clear(s.gradient)
	if !in.whole() {
		s.basis.Zero()
		s.products.Zero()
		return in.beginDirection(0)
	}
	for k, j := range l.modelled {
		s.gradient[k] = l.slope[j]
		s.hessian.Set(k, k, l.bend[j])
	}
	return in.beginDirection(0)
}

// beginDirection starts on the couplings of direction k, or on the step after the last.
func (in *Inspection) beginDirection(k int) descent.Request {
	s, l, a := &in.shape, &in.lengths, in.axes
	s.row = k
	in.enter(atCoupling)
	switch {
	case in.whole() && k+1 < len(l.modelled):
		j := l.modelled[k]
		s.column, s.base = k+1, l.rise[j]
		la.Scale(in.way, l.length[j]*a.Size, a.Row(j))
		la.AddScaled(in.way, 1, in.center)
		return in.askPair()
	case in.whole():
		return in.beginStep()
	case k == krylovDirections:
		return in.project()
	}
	in.chooseDirection(k)
	for j, v := range s.basis.Row(k) {
		in.point[j] = v * l.length[j]
	}
	a.Combine(in.way, in.point)
	s.column = len(l.modelled) // stands for the direction itself
	next := in.ask(in.center, 1, in.way)
	copy(in.way, in.point)
	return next
}

// askPair asks for the present direction's end, which is in way, plus the present axis.
func (in *Inspection) askPair() descent.Request {
	j := in.lengths.modelled[in.shape.column]
	return in.ask(in.way, in.lengths.length[j]*in.axes.Size, in.axes.Row(j))
}

func (in *Inspection) takeCoupling(rise float64) descent.Request {
	s, l := &in.shape, &in.lengths
	if rise /= in.level; s.column == len(l.modelled) {
		s.column, s.base = 0, rise
		return in.askPair()
	}
	j := l.modelled[s.column]
	coupling := rise - s.base - l.rise[j]
	if !space.Finite(coupling) {
		coupling = 0
	}
	if in.whole() {
		s.hessian.Set(s.row, s.column, coupling)
		s.hessian.Set(s.column, s.row, coupling)
	} else {
		s.products.Set(s.row, j, coupling)
	}
	if s.column++; s.column < len(l.modelled) {
		return in.askPair()
	}
	return in.beginDirection(s.row + 1)
}

// chooseDirection sets row k of the basis to a unit vector that is orthogonal to the
// earlier ones, except where it has to point into the box.
func (in *Inspection) chooseDirection(k int) {
	s, l := &in.shape, &in.lengths
	v := s.basis.Row(k)
	for try := range 2 {
		for _, j := range l.modelled {
			switch {
			case try > 0 || k == 1:
				v[j] = scattered(k*len(v) + j)
			case k == 0:
				v[j] = -l.slope[j]
			default:
				v[j] = s.products.At(k-2, j)
			}
		}
		before := la.Norm(v)
		for earlier := range k {
			la.AddScaled(v, -la.Dot(v, s.basis.Row(earlier)), s.basis.Row(earlier))
		}
		for _, j := range l.modelled {
			if l.behind[j] < 1 {
				v[j] = math.Abs(v[j])
			}
		}
		if length := la.Norm(v); length > 1e-3*before {
			la.Scale(v, 1/length, v)
			return
		}
	}
}

// project makes the quadratic on the Krylov space.
func (in *Inspection) project() descent.Request {
	s, l := &in.shape, &in.lengths
	for k := range krylovDirections {
		v := s.basis.Row(k)
		for _, j := range l.modelled {
			s.gradient[k] += v[j] * l.slope[j]
		}
		for m := range k + 1 {
			mean := (la.Dot(v, s.products.Row(m)) + la.Dot(s.basis.Row(m), s.products.Row(k))) / 2
			s.hessian.Set(k, m, mean)
			s.hessian.Set(m, k, mean)
		}
	}
	return in.beginStep()
}

// leaveHessian makes the axes conjugate under the measured Hessian, if that is whole and
// positive definite. That uses up the measurements.
func (in *Inspection) leaveHessian() {
	s, l := &in.shape, &in.lengths
	if in.stage != atStep || !in.whole() || s.chol.Factorize(s.hessian) != nil {
		return
	}
	inverse := s.hessian
	s.chol.InverseFactor(inverse)
	for k, j := range l.modelled {
		la.Scale(inverse.Row(k), l.length[j]/math.Sqrt(in.level), inverse.Row(k))
	}
	in.axes.Conjugate(l.modelled, inverse)
	s.determined = len(l.modelled) == in.space.Dim()
}

// Determined reports whether the inspection has ended with the whole Hessian in the axes.
func (in *Inspection) Determined() bool { return in.shape.determined }
