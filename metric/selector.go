package metric

import (
	"fmt"
	"math"

	"github.com/matro-go/matro/la"
)

// Limits are the parameters of the metric contract.
type Limits struct {
	// Floor, σ ≥ 0, is the least curvature that a direction is given.
	Floor float64
	// Condition, κ in [1, 1e12], caps the metric's condition number.
	Condition float64
	// Change, δ > 0, keeps an update within a factor e^δ in every direction.
	Change float64
	// Fraction, in (0, 1], is the most of the way to the target that one
	// update goes. The paper has 1.
	Fraction float64
	// Power, in (0, 1], aims the metric at |H|^Power. The paper has 1.
	Power float64
}

// maxCondition leaves the smallest eigenvalue of a metric four good digits.
const maxCondition = 1e12

// maxVariables is the largest order that package la factorizes.
const maxVariables = 8192

// Validate reports the first field that is out of range.
func (l Limits) Validate() error {
	switch {
	case !(l.Floor >= 0 && l.Floor <= math.MaxFloat64):
		return fmt.Errorf("metric: Floor is %g, must be finite and at least 0", l.Floor)
	case !(l.Condition >= 1 && l.Condition <= maxCondition):
		return fmt.Errorf("metric: Condition is %g, must be between 1 and %g", l.Condition, maxCondition)
	case !(l.Change > 0):
		return fmt.Errorf("metric: Change is %g, must be above 0", l.Change)
	case !(l.Fraction > 0 && l.Fraction <= 1):
		return fmt.Errorf("metric: Fraction is %g, must be above 0 and at most 1", l.Fraction)
	case !(l.Power > 0 && l.Power <= 1):
		return fmt.Errorf("metric: Power is %g, must be above 0 and at most 1", l.Power)
	}
	return nil
}

// Selector updates metrics by a [Rule], within [Limits]. It owns its workspace
// and carries nothing from one call to the next.
type Selector struct {
	// Poll is called during Update and Adopt. If it panics, the metric is unchanged.
	Poll la.Poll

	limits      Limits
	eigen       *la.Eigen
	chol        *la.Cholesky
	shape, a, b *la.Matrix
	weights     []float64
	// In two variables, a relative matrix whose condition number is fullRatio or
	// more gets the longest step, which stretches one axis by fullStretch.
	fullRatio, fullStretch float64
}

// NewSelector returns a selector for metrics in n variables.
func NewSelector(n int, limits Limits) (*Selector, error) {
	if n < 1 || n > maxVariables {
		return nil, fmt.Errorf("metric: the number of variables is %d, must be between 1 and %d", n, maxVariables)
	}
	if err := limits.Validate(); err != nil {
		return nil, err
	}
	s := &Selector{
		limits: limits, eigen: la.NewEigen(n),
		shape: la.NewMatrix(n, n), a: la.NewMatrix(n, n), b: la.NewMatrix(n, n), weights: la.NewVector(n),
	}
	if n == 2 {
		s.fullRatio, s.fullStretch = math.Exp(2*limits.Change/limits.Fraction), math.Exp(limits.Change/2)
	} else if limits.Power == 1 {
		s.chol = la.NewCholesky(n)
	}
	return s, nil
}

// Update moves m towards the shape that rule proposes for a model whose Hessian,
// in m's induced variables, is hessian. It reports whether the proposal could be
// used; if not, m is unchanged. The contract holds afterwards if it did before.
func (s *Selector) Update(m *Metric, rule Rule, hessian *la.Matrix, radius float64) bool {
	if _, ok := rule.(Spectral); ok && s.limits.Power == 1 {
		if len(s.weights) == 2 {
			if s.updatePlane(m, hessian.At(0, 0), hessian.At(0, 1), hessian.At(1, 1)) {
				return true
			}
		} else if s.decomposeConvex(m, hessian) {
			s.move(m)
			return true
		}
	}
	s.Poll.Mul(s.b, hessian, m.factor)
	s.Poll.MulTrans(s.a, m.factor, s.b)
	s.shape.Zero()
	rule.Shape(s.shape, State{Hessian: s.a, Metric: m, Radius: radius})
	if !s.decomposeTarget(s.shape, s.limits.Floor, s.limits.Power) {
		return false
	}
	s.Poll.Mul(s.a, s.eigen.Vectors(), m.inverse)
	scaleRows(s.b, s.weights, s.a)
	s.Poll.MulTrans(s.shape, s.a, s.b)
	if !s.decompose(s.shape) {
		return false
	}
	s.rotate(m)
	s.move(m)
	return true
}

// Adopt sets m to the symmetric matrix shape, capped and normalised but not
// damped. It reports false, and leaves m unchanged, if shape is zero or not finite.
func (s *Selector) Adopt(m *Metric, shape *la.Matrix) bool {
	if !s.decomposeTarget(shape, 0, 1) {
		return false
	}
	s.dampen(s.weights, 1, math.Inf(1))
	s.a.Copy(s.eigen.Vectors())
	s.b.Copy(s.a)
	s.stretch(m)
	return true
}

// decompose reports whether it could leave the eigenpairs of a in s.eigen.
func (s *Selector) decompose(a *la.Matrix) bool {
	s.eigen.Poll = s.Poll
	return s.eigen.Factorize(a) == nil
}

// decomposeTarget leaves the target's eigenvectors in s.eigen, and in s.weights
// its eigenvalues, floored, capped and divided by the largest.
func (s *Selector) decomposeTarget(shape *la.Matrix, floor, power float64) bool {
	if !s.decompose(shape) {
		return false
	}
	values := s.eigen.Values()
	largest := max(-values[0], values[len(values)-1])
	if !(largest > 0 && largest <= math.MaxFloat64) {
		return false
	}
	for i, v := range values {
		a := max(math.Abs(v), floor) / max(largest, floor)
		if power != 1 {
			a = math.Pow(a, power)
		}
		s.weights[i] = max(a, 1/s.limits.Condition)
	}
	return true
}

// decomposeConvex is the short way for a positive definite Hessian H that
// neither floor nor cap touches: the relative matrix is then the induced Hessian
// itself, and one eigendecomposition serves. The traces of H and H⁻¹ bound its
// extreme eigenvalues.
func (s *Selector) decomposeConvex(m *Metric, hessian *la.Matrix) bool {
	if s.chol.Factorize(hessian) != nil || !s.decompose(hessian) {
		return false
	}
	values := s.eigen.Values()
	if !(values[0] > 0) {
		return false
	}
	s.rotate(m)
	var trace, inverseTrace float64
	for i, mu := range values {
		trace += mu * la.Dot(s.a.Row(i), s.a.Row(i))
		inverseTrace += la.Dot(s.b.Row(i), s.b.Row(i)) / mu
	}
	return trace*inverseTrace <= s.limits.Condition && s.limits.Floor*inverseTrace <= 1
}

// rotate sets s.a = PᵀR and s.b = PᵀR⁻ᵀ for the eigenvectors P in s.eigen.
func (s *Selector) rotate(m *Metric) {
	s.Poll.Mul(s.a, s.eigen.Vectors(), m.factor)
	s.shape.Transpose(m.inverse)
	s.Poll.Mul(s.b, s.eigen.Vectors(), s.shape)
}

// move takes the damped step for the relative eigenvalues in s.eigen, after rotate.
func (s *Selector) move(m *Metric) {
	values := s.eigen.Values()
	// Below this an eigenvalue is rounding error. Raising it adds a multiple of
	// M to the target, which keeps the target within the cap.
	least := 0x1p-46 * values[len(values)-1]
	lift := max(0, least-values[0])
	for i, mu := range values {
		s.weights[i] = mu + lift
	}
	s.dampen(s.weights, s.limits.Fraction, s.limits.Change)
	s.stretch(m)
}

// dampen normalises the positive μ to unit product and replaces them with μ^(ω/2).
func (s *Selector) dampen(mu []float64, fraction, change float64) {
	mean, first := 0.0, mu[0]
	mu[0] = 0
	for i := 1; i < len(mu); i++ {
		mu[i] = math.Log(mu[i] / first)
		mean += mu[i]
	}
	mean /= float64(len(mu))
	longest := 0.0
	for _, l := range mu {
		longest = max(longest, math.Abs(l-mean))
	}
	omega, product := min(fraction, change/longest), 1.0
	for i := 1; i < len(mu); i++ {
		mu[i] = math.Exp(omega / 2 * (mu[i] - mean))
		product *= mu[i]
	}
	if product > 1e-100 && product < 1e100 && len(mu) < 16 {
		mu[0] = 1 / product // cheaper, where the partial products cannot leave the range
	} else {
		mu[0] = math.Exp(-omega / 2 * mean)
	}
}

// stretch sets R = diag(w) s.a and R⁻ᵀ = diag(1/w) s.b for w = s.weights.
func (s *Selector) stretch(m *Metric) {
	scaleRows(m.factor, s.weights, s.a)
	for i, w := range s.weights {
		s.weights[i] = 1 / w
	}
	scaleRows(s.b, s.weights, s.b)
	m.inverse.Transpose(s.b)
}

// scaleRows sets dst = diag(w) a.
func scaleRows(dst *la.Matrix, w []float64, a *la.Matrix) {
	for i, v := range w {
		la.Scale(dst.Row(i), v, a.Row(i))
	}
}
