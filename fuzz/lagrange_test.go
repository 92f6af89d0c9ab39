package fuzz

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
)

// FuzzFullSet and FuzzCompactSet sample a quadratic through a long sequence of
// updates, moves of the centre, and changes of radius and metric. Throughout,
// ℓᵢ(xⱼ) = δᵢⱼ and the model interpolates. The model is the quadratic once the
// points determine it, or if it started from the true Hessian.
func FuzzFullSet(f *testing.F) {
	run(f, 40, func(s *source) {
		n := s.between(1, 5)
		s.walk(n, lagrange.FullSize(n))
	})
}

func FuzzCompactSet(f *testing.F) {
	run(f, 40, func(s *source) {
		n := s.between(2, 9)
		s.walk(n, s.between(n+2, min(lagrange.FullSize(n)-1, 24)))
	})
}

// walker moves a set over the quadratic gᵀu + ½uᵀHu, where u = (x − origin)/unit.
type walker struct {
	*source
	set    *lagrange.Set
	metric *metric.Metric
	radius float64

	origin, g    []float64
	h            *la.Matrix
	unit, height float64
	// informed reports that the model was given the true Hessian, and has kept it.
	informed bool
	// The errors that updates leave behind grow with the worst condition number, the
	// largest value, and the largest curvature error that those can cause.
	condition, largest, curvature float64
}

func (s *source) walk(n, capacity int) {
	w := &walker{source: s, metric: s.metric(n, 4, 1), g: s.vector(n), h: s.symmetric(n), unit: s.magnitude(20), height: s.magnitude(50)}
	w.origin, w.radius = times(w.unit*pick(s, 0, 1, 1e6), s.normal(n)), w.unit
	set, err := lagrange.New(w.metric, capacity)
	s.succeeds(err)
	selector, err := metric.NewSelector(n, metric.Limits{Condition: 1e4, Change: 1, Fraction: 1, Power: 1})
	s.succeeds(err)
	w.set = set
	set.Put(w.origin, 0)
	for range s.between(n, capacity-1) {
		x := w.candidate()
		set.Put(x, w.value(x))
	}
	var prior *la.Matrix
	if w.informed = s.oneIn(2); w.informed {
		prior = w.trueHessian()
	}
	updates, every := s.size(400), s.between(1, 40)
	s.Logf("n = %d, capacity = %d, updates = %d", n, capacity, updates)
	err = set.Build(s.between(0, set.Len()-1), w.radius, prior)
	for update := 0; err == nil && w.measure(); update++ {
		if update%every == 0 || update == updates {
			w.check()
		}
		if update == updates {
			return
		}
		switch s.between(0, 19) {
		case 16:
			w.radius = min(max(w.radius*s.decades(-1, 1), 1e-5*w.unit), 1e3*w.unit)
		case 17:
			selector.Update(w.metric, metric.Spectral{}, s.symmetric(n), w.radius)
			set.Remeasure()
		case 18:
			err = set.Rebuild(w.radius)
		default:
			if err = set.Refresh(w.radius); err == nil {
				w.enter(w.candidate())
			}
		}
	}
	if err != nil {
		s.must(errors.Is(err, lagrange.ErrDegenerate), "the error is %v", err)
		steps, reach := w.steps()
		s.atMost("the thickness of a set that is called degenerate", singularValues(transpose(steps))[0], 1e-8*max(1, w.radius/reach))
	}
}

func (w *walker) local(x []float64) []float64 { return times(1/w.unit, plus(x, -1, w.origin)) }

func (w *walker) value(x []float64) float64 { return w.height * quadratic(w.g, w.h, w.local(x)) }

// trueHessian returns the quadratic's, in induced variables.
func (w *walker) trueHessian() *la.Matrix {
	inverse := w.metric.InverseFactor()
	return scaled(w.height/w.unit/w.unit, product(transpose(inverse), product(w.h, inverse)))
}

// candidate returns a point in the ball around the centre. It may lie on or near the
// line through two points of the set, and so make the set nearly degenerate.
func (w *walker) candidate() []float64 {
	y := w.normal(len(w.origin))
	step := apply(w.metric.InverseFactor(), times(w.radius*(0.3+0.7*w.rng.Float64())/norm(y), y))
	if !w.oneIn(12) {
		return plus(w.set.Point(w.set.Center()), 1, step)
	}
	a, b := w.set.Point(w.between(0, w.set.Len()-1)), w.set.Point(w.between(0, w.set.Len()-1))
	return plus(plus(a, pick(w.source, 0, 0.5, 2), plus(b, -1, a)), pick(w.source, 1.0, 1, 1, 0)*w.decades(-w.size(16), 0), step)
}

// enter adds x, or puts it in place of the best point to lose or of any that will do.
func (w *walker) enter(x []float64) {
	set := w.set
	c, k := set.Try(x), set.Len()
	// A pivot within the rounding error says nothing, and would magnify that error.
	if least := max(pick(w.source, 1e-4, 1e-4, 1e-8), w.tolerance()); !(c.Novelty > least) {
		scores := tabulate(k, func(j int) float64 {
			return (1 - delta(j, set.Center())) * c.Weights[j] * math.Pow(max(1, set.SquaredDistances()[j]/w.radius/w.radius), 3)
		})
		k = pick(w.source, slices.Index(scores, slices.Max(scores)), w.between(0, k-1))
		if k < 0 || k == set.Center() || !(c.Weights[k] > least) {
			return
		}
	}
	if set.Enter(k, c, w.value(x)) && w.oneIn(3) {
		set.SetCenter(k)
	}
}

// steps returns the induced steps from the centre to the points, over the longest.
func (w *walker) steps() (steps *la.Matrix, reach float64) {
	steps = la.NewMatrix(w.set.Len(), len(w.origin))
	for j := range w.set.Len() {
		copy(steps.Row(j), apply(w.metric.Factor(), plus(w.set.Point(j), -1, w.set.Point(w.set.Center()))))
		reach = max(reach, norm(steps.Row(j)))
	}
	return scaled(1/max(reach, 1e-300), steps), reach
}

// measure takes in the conditioning of the present points, and reports whether
// rounding still leaves anything to check.
func (w *walker) measure() bool {
	steps, reach := w.steps()
	m, n := steps.Rows(), steps.Cols()
	monomials := la.NewMatrix(m, lagrange.FullSize(n))
	for j := range m {
		u, row := steps.Row(j), append(monomials.Row(j)[:0], 1)
		for i := range u {
			row = append(append(row, u[i]), times(u[i], u[:i+1])...)
		}
	}
	kappa := (1/thickness(monomials) + 1/thickness(transpose(steps))) * math.Pow(max(1, w.radius/reach), 2)
	if w.set.Cap() < lagrange.FullSize(n) {
		kappa *= kappa // a compact set works with the Gram matrix
	}
	w.condition = max(w.condition, kappa)
	for j := range m {
		for k := range j {
			w.must(!slices.Equal(w.set.Point(j), w.set.Point(k)), "points %d and %d are the same", k, j)
		}
		u := norm(w.local(w.set.Point(j)))
		w.largest = max(w.largest, w.height*u*(norm(w.g)+u*frobenius(w.h)))
	}
	w.curvature = max(w.curvature, w.largest/reach/reach)
	return w.tolerance() < 1e-2
}

// thickness returns the least distance of a row of a from the span of those before it.
func thickness(a *la.Matrix) float64 {
	least := math.Inf(1)
	for i := range a.Rows() {
		row := a.Row(i)
		for j := range i {
			along := dot(row, a.Row(j))
			for k, v := range a.Row(j) {
				row[k] -= along * v
			}
		}
		length := math.Sqrt(dot(row, row))
		least = min(least, length)
		copy(row, times(1/length, row))
	}
	return least
}

func (w *walker) tolerance() float64 { return 1e6 * epsilon * w.condition }

func (w *walker) check() {
	set, n := w.set, len(w.origin)
	steps, reach := w.steps()
	steps = scaled(reach, steps)
	center, tolerance, hessian := set.Center(), w.tolerance(), la.NewMatrix(n, n)
	set.Hessian(hessian)
	gradient, k, work := slices.Clone(set.Model().Gradient), w.between(0, set.Len()-1), make([]float64, n)
	noise := tolerance * max(w.largest, w.curvature*reach*reach)
	for j := range set.Len() {
		y, change := steps.Row(j), set.Value(j)-set.Value(center)
		w.must(set.Value(j) == w.value(set.Point(j)), "point %d has another's value", j)
		w.atMost("the error in a distance", math.Abs(math.Sqrt(set.SquaredDistances()[j])-norm(y)), 1e-9*(reach+w.radius))
		w.atMost("the model's error at a point of the set", math.Abs(quadratic(gradient, hessian, y)-change), noise)
		w.atMost("a polynomial's error", math.Abs(set.Polynomial(k, 1).Value(y, work)+delta(k, center)-delta(k, j)), tolerance)
		for i, l := range set.Try(set.Point(j)).Lagrange {
			w.atMost("|ℓᵢ(xⱼ) − δᵢⱼ|", math.Abs(l-delta(i, j)), tolerance)
		}
	}
	if set.Determined() || w.informed && set.Cap() < lagrange.FullSize(n) {
		if set.Determined() {
			// An update multiplies the model's rounding error at a point by that point's
			// polynomial, and each grows with the condition number.
			noise *= max(1, w.condition/1e3)
		}
		slope := times(w.height/w.unit, plus(w.g, 1, apply(w.h, w.local(set.Point(center)))))
		w.atMost("the gradient's error", norm(plus(gradient, -1, apply(transpose(w.metric.InverseFactor()), slope)))*reach, noise)
		w.atMost("the Hessian's error", distance(hessian, w.trueHessian())*reach*reach, noise)
	}
}
