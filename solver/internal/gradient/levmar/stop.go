package levmar

import (
	"math"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
)

// mostConjugated is the most variables in which the axes for the check are made conjugate. Empirical.
const mostConjugated = 500

// stop ends the descent, and leaves axes that are conjugate under Gauss and Newton's Hessian.
func (d *Descent) stop() descent.Request {
	weights, inverse := d.step.weights, d.step.hessian
	d.scaleAxes(weights)
	if len(weights) > mostConjugated || d.model.HasTerm() {
		return descent.Ended(ending.Converged)
	}
	order := d.orthogonalizer.Inverse(inverse, &d.model, weights)
	for place, k := range order {
		order[place] = d.space.Free[k]
	}
	d.problem.Axes.Conjugate(order, inverse)
	return descent.Ended(ending.Converged)
}

// scaleAxes gives each variable an axis of unit curvature, and the weight that gives its column the
// length 1. That is 0 for a variable which is on a bound, or which the residuals ignore.
func (d *Descent) scaleAxes(weights []float64) {
	a, m := d.problem.Axes, &d.model
	a.Reset(nil, d.space.Radius)
	for k, i := range d.space.Free {
		weights[k] = 1 / math.Sqrt(m.Gram.At(k, k))
		factor := weights[k] / math.Sqrt2 * m.Steps[k] / (a.Size * d.space.Scale[k])
		if math.Abs(factor) > 1e-150 && math.Abs(factor) < 1e150 {
			a.Stretch(i, factor)
		} else {
			weights[k] = 0
		}
		if d.x[i] == d.space.Lower[i] || d.x[i] == d.space.Upper[i] {
			weights[k] = 0
		}
	}
}
