package axes

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/space"
)

// Reserve takes the memory that [Axes.Report] would otherwise take on need.
func (a *Axes) Reserve() { a.inverse.reserve(len(a.At)) }

// stretchOfRows returns the geometric mean of the rows' lengths in scaled variables.
func (a *Axes) stretchOfRows() float64 {
	ratio := a.volume
	for _, scale := range a.space.Scale {
		ratio.multiply(1 / scale)
	}
	return math.Exp((ratio.log + math.Log(ratio.factor)) / float64(a.space.Dim()))
}

// Report sets m to the Hessian's shape in scaled variables, with determinant 1, and returns
// the length of an axis in that metric. Unless hessian is nil, it also sets the derivatives
// at x, and reports whether it has any.
func (a *Axes) Report(m *metric.Metric, x, gradient []float64, hessian *la.Matrix) (length float64, derived bool) {
	p, factor, inverse, stretch := a.space, m.Factor(), m.InverseFactor(), a.stretchOfRows()
	if !(stretch > 0 && space.Finite(stretch)) || !a.inverse.form(factor, a.rows, hessian == nil) {
		m.SetIdentity()
		return a.space.Radius, false
	}
	if hessian != nil && a.Sloped {
		derived = a.derive(gradient, hessian, x, factor)
	}
	weights, uniform := a.u, p.Dim() == len(x)
	for i := range weights {
		weights[i] = 1
	}
	for j, i := range p.Free {
		weights[i] = p.Scale[j] * stretch
		uniform = uniform && weights[i] == weights[0]
	}
	inverse.Transpose(a.rows)
	if uniform {
		factor.Scale(weights[0])
		inverse.Scale(1 / weights[0])
		return a.Size * stretch, derived
	}
	for i, w := range weights {
		row := factor.Row(i)
		for k, v := range weights {
			row[k] *= v
		}
		la.Scale(inverse.Row(i), 1/w, inverse.Row(i))
	}
	return a.Size * stretch, derived
}

// derive sets the derivatives at x from r = rows⁻ᵀ, and reports whether they are
// finite.
func (a *Axes) derive(gradient []float64, hessian *la.Matrix, x []float64, r *la.Matrix) bool {
	for i, v := range x {
		a.u[i] = (v - a.At[i]) / a.Size
	}
	r.MulVec(a.v, a.u)
	la.AddScaled(a.v, 1, a.Slopes)
	r.MulTransVec(gradient, a.v)
	la.Scale(gradient, 1/a.Size, gradient)
	a.inverse.square(hessian, r)
	hessian.Scale(1 / a.Size / a.Size)
	for i := range x {
		if a.space.Lower[i] == a.space.Upper[i] {
			gradient[i] = 0
			hessian.Set(i, i, 0)
		}
		if !space.Finite(gradient[i]) || !space.Finite(hessian.At(i, i)) {
			return false
		}
	}
	return true
}
