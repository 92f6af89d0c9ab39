package trs

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
)

// Ellipsoid minimises quadratics exactly over the ball of a metric.
type Ellipsoid struct {
	ball          *Ball
	y, gradient   []float64
	hessian, work *la.Matrix
}

// NewEllipsoid returns a solver for n variables.
func NewEllipsoid(n int) *Ellipsoid {
	return &Ellipsoid{NewBall(n), la.NewVector(n), la.NewVector(n), la.NewMatrix(n, n), la.NewMatrix(n, n)}
}

// Solve sets s to a minimiser of gᵀs + ½ sᵀhs within ‖s‖_M ≤ radius, and returns
// the decrease. Non-finite input gives an error.
func (e *Ellipsoid) Solve(s, g []float64, h *la.Matrix, m *metric.Metric, radius float64) (decrease float64, err error) {
	m.GradientToInduced(e.gradient, g)
	m.HessianToInduced(e.hessian, h, e.work)
	if decrease, err = e.ball.Solve(e.y, Quadratic{e.gradient, e.hessian}, radius); err != nil {
		clear(s)
		return 0, err
	}
	m.FromInduced(s, e.y)
	return decrease, nil
}

// CauchyPoint sets y to the minimiser of q along its steepest descent within
// ‖y‖ ≤ radius, and returns the decrease, which is at least
// ½‖g‖ min(radius, ‖g‖/‖B‖). It overwrites work.
func CauchyPoint(y []float64, q Quadratic, radius float64, work []float64) (decrease float64) {
	slope := la.Norm(q.Gradient)
	if slope == 0 {
		clear(y)
		return 0
	}
	for i, g := range q.Gradient {
		y[i] = -g / slope
	}
	la.Scale(y, 1/la.Norm(y), y) // a subnormal slope has few digits
	q.Hessian.MulVec(work, y)
	t, decrease := lineMinimum(slope, la.Dot(y, work), radius)
	la.Scale(y, t, y)
	return decrease
}

// NewtonRay sets s = −t H⁻¹g with the largest t ≤ 1 for which ‖s‖_M ≤ radius, and
// returns the decrease t(1 − t/2) gᵀH⁻¹g. The caller has factorized H in h.
func NewtonRay(s, g []float64, h *la.Cholesky, m *metric.Metric, radius float64) (decrease float64) {
	h.Solve(s, g)
	t := 1.0
	if length := m.Norm(s); length > radius {
		t = radius / length
	}
	decrement := math.Abs(la.Dot(g, s))
	la.Scale(s, -t, s)
	return t * (1 - t/2) * decrement
}

// lineMinimum minimises −slope·t + ½ curvature·t² over [0, limit], for slope ≥ 0.
func lineMinimum(slope, curvature, limit float64) (t, decrease float64) {
	t = limit
	if slope < curvature*limit {
		t = slope / curvature
	}
	return t, t * (slope - t*curvature/2)
}
