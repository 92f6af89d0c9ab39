package levmar

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/memory"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/matro-go/matro/trs"
)

const (
	// stepTolerance is the accuracy of a step's length.
	stepTolerance = 0.01
	// ridge is the share of the diagonal that keeps rounding from making the Hessian indefinite.
	ridge = 1e-14
	// The radius is cut by the first figure, so many times, while the step loses less than this share of its decrease.
	trimFactor, mostTrims, idleShare = 0.25, 8, 1e-3
)

// step is the subproblem, and its solution.
type step struct {
	// The quadratic is half the model's change over unit, in the scaled variables.
	gradient []float64
	hessian  *la.Matrix
	unit     float64
	// y is the step in scaled variables, and t = weights∘y the same in the model's.
	y, t, weights []float64
	// The step has the given length, and was predicted to lower f by decrease.
	length, decrease, ratio float64
	// inside reports that the radius has not held the step back, and final that it is shorter
	// than the final radius.
	inside, final bool

	projected, other []float64
	ball             *trs.Ball
	box              *trs.Box // nil without bounds
	region           trs.Region
}

func newStep(p *space.Space, mem *memory.Arena) step {
	n := p.Dim()
	s := step{hessian: mem.Matrix(n, n), ball: trs.NewBall(n)}
	s.ball.Tolerance = stepTolerance
	if p.Boxed {
		s.box, s.region.Metric = trs.NewBox(n, s.ball), metric.New(n)
		mem.Carve(n, &s.region.Lower, &s.region.Upper)
	}
	return s
}

func (s *step) code(c *codec.Codec) {
	c.Flags(&s.inside, &s.final)
	c.Numbers(&s.unit, &s.length, &s.decrease, &s.ratio, &s.ball.Multiplier)
	c.Vectors(s.gradient, s.y, s.t, s.weights)
	c.Matrix(s.hessian)
}

// pose makes the subproblem, and reports whether f responds to any variable.
func (d *Descent) pose() bool {
	s, m := &d.step, &d.model
	w, most := s.weights, 0.0
	for k, scale := range d.scale {
		w[k] = scale / m.Steps[k]
		if size := m.Gram.At(k, k)*w[k]*w[k] + math.Abs(m.Slopes[k]*w[k]); !(size <= most) {
			most = size
		}
	}
	if !(most > 1e-290 && most < 1e290) {
		return false
	}
	per := 1 / most
	s.unit = most
	for k := range w {
		row, gram, weight := s.hessian.Row(k)[:len(w)], m.Gram.Row(k)[:len(w)], w[k]*per
		for l := range w {
			row[l] = gram[l] * w[l] * weight
		}
		s.gradient[k] = m.Slopes[k] * weight
		row[k] *= 1 + ridge
		if row[k] == 0 && s.gradient[k] == 0 {
			row[k] = 1 // a variable that f ignores stays where it is
		}
	}
	if d.curvature.trusted {
		d.curvature.addTo(s.hessian, d.scale, per)
	}
	return true
}

// solve sets y to the minimiser of the subproblem with the given gradient, and returns the
// decrease in f, or NaN.
func (d *Descent) solve(y, gradient []float64) (decrease float64) {
	s, p := &d.step, d.space
	q := trs.Quadratic{Gradient: gradient, Hessian: s.hessian}
	var err error
	d.problem.Poll.Check()
	if s.box == nil {
		decrease, err = s.ball.Solve(y, q, d.radius)
	} else {
		for k, i := range p.Free {
			s.region.Lower[k], s.region.Upper[k] = (p.Lower[i]-d.x[i])/d.scale[k], (p.Upper[i]-d.x[i])/d.scale[k]
		}
		s.region.Radius = d.radius
		decrease, err = s.box.Solve(y, q, s.region)
	}
	if err != nil {
		return math.NaN()
	}
	return 2 * s.unit * decrease
}

// trim shortens a step whose length gains next to nothing. That goes along a direction in which the
// residuals are level, as where parameters make up for each other, and follows errors of the Jacobian.
func (d *Descent) trim() {
	s, whole := &d.step, d.step.decrease
	// Forward differences typically leave this error in the gain of a step of one radius.
	blur := probeShare / 10 * math.Sqrt(d.model.Squares) * math.Sqrt(s.unit) * d.radius
	idle := max(idleShare*whole, blur)
	for range mostTrims {
		radius := d.radius
		if gain := 2 * s.unit * s.ball.Multiplier * radius * radius; !(la.Norm(s.y) > 0.9*radius && gain < idle) {
			return
		}
		d.radius *= trimFactor
		decrease := d.solve(s.other, s.gradient)
		if !(decrease > whole-idle) {
			d.radius = radius
			return
		}
		s.decrease = decrease
		copy(s.y, s.other)
	}
}

// aim makes the step's end the point asked for, and the step what rounding leaves of it. It
// returns the most that a variable moves, in the run's own scale.
func (d *Descent) aim() (move float64) {
	s, p := &d.step, d.space
	square := 0.0
	for k, i := range p.Free {
		v := d.x[i] + s.y[k]*d.scale[k]
		switch {
		case v > p.Upper[i] || s.box != nil && s.y[k] >= s.region.Upper[k]:
			v = p.Upper[i]
		case !(v >= p.Lower[i]) || s.box != nil && s.y[k] <= s.region.Lower[k]:
			v = p.Lower[i]
		}
		y := (v - d.x[i]) / d.scale[k]
		if math.IsInf(y, 0) {
			y = v/d.scale[k] - d.x[i]/d.scale[k] // the step spans more than float64 holds
		}
		d.point[i], s.y[k], s.t[k] = v, y, y*s.weights[k]
		square += y * y
		if far := math.Abs(v - d.x[i]); far > move*p.Scale[k] {
			move = far / p.Scale[k]
		}
	}
	s.length = math.Sqrt(square)
	s.inside = s.length < 0.98*d.radius
	return move
}
