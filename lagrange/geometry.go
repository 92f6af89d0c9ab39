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
	// consider leaves the Hessian times the direction in product.
	consider := func() {
		length := la.Norm(direction)
		if !(length > 1e-300) {
			clear(product)
			return
		}
		la.Scale(direction, 1/length, direction)
		p.Hessian.MulVec(product, direction)
		slope, bend := la.Dot(p.Gradient, direction), la.Dot(product, direction)*radius/2
		if value := radius * (math.Abs(slope) + math.Abs(bend)); value > size {
			size = value
			la.Scale(y, math.Copysign(radius, slope)*math.Copysign(1, bend), direction)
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
