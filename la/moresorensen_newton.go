package la

import "math"

// maxFactorizations bounds iterate. An eigendecomposition costs about as much.
const maxFactorizations = 25

// iterate is the iteration of Moré and Sorensen: Newton's method on
// 1/‖x(λ)‖ = 1/radius with x(λ) = (B + λI)⁻¹g, kept within the bounds.
func (m *MoreSorensen) iterate(p *subproblem, guess float64) (Step, bool) {
	c, x, w := &m.cholesky, m.x, m.w
	lambda := p.low
	if guess > p.low && guess < p.high {
		lambda = guess
	}
	pole := -1.0 // a lower bound on −λmin, once B is known not to be definite
	for range maxFactorizations {
		m.eigen.Poll.Check()
		tried := lambda
		if !c.try(p.b, lambda) {
			_, pivot := c.FailedPivot()
			c.failedDirection(m.z)
			pole = lambda - pivot/Dot(m.z, m.z)
			p.low = max(p.low, pole)
			lambda = max(math.Sqrt(p.low*p.high), p.low+0.2*(p.high-p.low))
		} else {
			c.Solve(x, p.g)
			squares, energy := Dot(x, x), Dot(x, p.g)
			excess := math.Sqrt(squares)/p.radius - 1
			if lambda == 0 && excess <= 0 {
				Scale(p.y, -1, x)
				return Step{Decrease: energy / 2}, true
			}
			// A short x may be stretched only if the solution cannot be interior, and
			// by at most half, or it could lose more than the tolerance.
			if math.Abs(excess) <= p.tolerance && (excess >= 0 || p.low > 0 && excess > -1./3) {
				s := 1 / (1 + excess)
				Scale(p.y, -s, x)
				return Step{Multiplier: lambda, Decrease: s * (energy*(1-s/2) + s/2*lambda*squares), Boundary: true}, true
			}
			c.Solve(w, x)
			// By concavity Newton's estimate never exceeds the root.
			newton := lambda + excess*squares/Dot(w, x)
			if excess < 0 {
				p.high = lambda
				if pole >= 0 {
					curvature := m.refineDirection()
					if step, ok := m.stepAlong(p, lambda, squares, energy, curvature); ok {
						return step, true
					}
					pole = max(pole, lambda-curvature)
				}
			}
			p.low = max(p.low, pole, newton)
			if lambda = p.low; lambda == pole {
				lambda += 0.1 * (p.high - p.low)
			}
		}
		if lambda == tried || !(lambda <= p.high) {
			break
		}
	}
	return Step{}, false
}

// refineDirection turns z towards the eigenvector of λmin by inverse iteration.
// It leaves ‖z‖ = 1, and returns zᵀ(B + λI)z.
func (m *MoreSorensen) refineDirection() (curvature float64) {
	for range 2 {
		m.cholesky.Solve(m.w, m.z)
		squares := Dot(m.w, m.w)
		curvature = Dot(m.w, m.z) / squares
		Scale(m.z, 1/math.Sqrt(squares), m.w)
	}
	return curvature
}

// stepAlong extends x along z to the boundary, if that is provably good enough.
func (m *MoreSorensen) stepAlong(p *subproblem, lambda, squares, energy, curvature float64) (Step, bool) {
	limit := p.radius * p.radius
	xz, room := Dot(m.x, m.z), limit-squares
	tau := room / (xz + math.Copysign(math.Sqrt(xz*xz+room), xz))
	// No step decreases by more than half of bound, and this one misses it by half of loss.
	bound, loss := energy+lambda*limit, tau*tau*curvature
	if !(curvature > 0 && loss <= p.tolerance*bound) {
		return Step{}, false
	}
	Scale(p.y, -1, m.x)
	AddScaled(p.y, -tau, m.z)
	return Step{Multiplier: lambda, Decrease: (bound - loss) / 2, Boundary: true, Hard: true}, true
}
