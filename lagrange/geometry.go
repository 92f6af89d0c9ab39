package lagrange

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/trs"
)

// powerSteps is the number of power iterations that look for the dominant
// curvature. Empirical.
const powerSteps = 2

// Improve sets y to a step of length radius at which |ℓₖ| is large, and returns
// that value: a good place for point k, which is not the centre, to move to. It
// tries the line through the old point, the gradient of ℓₖ, and the direction of
// its dominant curvature, at the cost of a few products.
func (s *Set) Improve(y []float64, k int, radius float64) (size float64) {
	p := s.basis.polynomial(k, 1)
	direction, product := s.v, s.w
	clear(y)
	// consider leaves in product the Hessian times the direction at unit length. The
	// length is divided out last, so that the product need not wait for it.
	consider := func() {
		p.Hessian.MulVec(product, direction)
		unit := 1 / la.Norm(direction)
		slope, bend := la.Dot(p.Gradient, direction)*unit, la.Dot(product, direction)*unit*unit*radius/2
		la.Scale(product, unit, product)
		if value := radius * (math.Abs(slope) + math.Abs(bend)); value > size && value <= math.MaxFloat64 {
			size = value
			la.Scale(y, math.Copysign(radius*unit, slope)*math.Copysign(1, bend), direction)
		}
	}
	copy(direction, p.Gradient)
	consider()
	s.induced.Col(direction, k)
	subtract(direction, direction, s.frame.inducedCenter)
	consider()
	for range powerSteps {
		direction, product = product, direction
		consider()
	}
	return size
}

// maximize sets y to the maximiser of |ℓₖ| within radius of the centre, and
// returns the maximum. It may return 0 instead of a maximum below atLeast.
func (s *Set) maximize(y []float64, k int, radius, atLeast float64, ball *trs.Ball) (size float64) {
	atCenter := 0.0
	if k == s.center {
		atCenter = 1
	}
	for _, sign := range [...]float64{1, -1} {
		p := s.Polynomial(k, sign)
		if h, ok := p.Hessian.(*la.Matrix); ok && sign > 0 {
			squares := 0.0
			for i := range s.n {
				squares += la.Dot(h.Row(i), h.Row(i))
			}
			if atCenter+radius*(la.Norm(p.Gradient)+radius*math.Sqrt(squares)/2) < atLeast {
				return 0
			}
		}
		ball.Multiplier = 0
		decrease, err := ball.Solve(s.z, p, radius)
		if err != nil {
			return math.Inf(1)
		}
		if value := math.Abs(sign*atCenter - decrease); value > size {
			size = value
			copy(y, s.z)
		}
	}
	return size
}
