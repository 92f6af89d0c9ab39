package trs

import (
	"github.com/matro-go/matro/la"
)

// Operator is a symmetric matrix known by its products. [*la.Matrix] is one.
type Operator interface {
	// MulVec sets dst to the product with x. The two share no memory.
	MulVec(dst, x []float64)
}

// Quadratic is the function gᵀy + ½ yᵀBy.
type Quadratic struct {
	Gradient []float64
	Hessian  Operator
}

// Value returns the quadratic's value at y, and sets product = By.
func (q Quadratic) Value(y, product []float64) float64 {
	q.Hessian.MulVec(product, y)
	return la.Dot(q.Gradient, y) + la.Dot(product, y)/2
}

// Ball minimises quadratics over a Euclidean ball.
type Ball struct {
	// Tolerance is the relative accuracy asked of a step; zero asks for
	// nearly full precision.
	Tolerance float64
	// Multiplier is the first guess at λ. Each exact step leaves its own here.
	Multiplier float64
	// Poll is called before each product of a truncated step, within a large exact one, and
	// by a [Box] that has this ball before each face and each bound that it holds.
	Poll la.Poll

	exact *la.MoreSorensen
	chol  *la.Cholesky // nil for two variables, where one pivot decides
	cg    conjugateGradients
	// dense is the Hessian of the last step if that was exact, and else nil.
	dense *la.Matrix
}

// NewBall returns a solver for n variables.
func NewBall(n int) *Ball {
	b := &Ball{exact: la.NewMoreSorensen(n), cg: newConjugateGradients(n)}
	if n != 2 {
		b.chol = la.NewCholesky(n)
	}
	return b
}

// Solve sets y to a minimiser of q within ‖y‖ ≤ radius, and returns the decrease
// −q(y). The step is exact if q's Hessian is an [*la.Matrix], and is otherwise
// that of [Ball.Truncated]. Non-finite input gives an error.
func (b *Ball) Solve(y []float64, q Quadratic, radius float64) (decrease float64, err error) {
	dense, ok := q.Hessian.(*la.Matrix)
	if !ok {
		return b.Truncated(y, q, radius)
	}
	b.exact.Tolerance, b.exact.Poll, b.dense = b.Tolerance, b.Poll, dense
	step, err := b.exact.Solve(y, dense, q.Gradient, radius, b.Multiplier)
	if err != nil {
		return 0, err
	}
	b.Multiplier = step.Multiplier
	return step.Decrease, nil
}

// Truncated sets y to an approximate minimiser of q within ‖y‖ ≤ radius by
// conjugate gradients, and returns the decrease −q(y). That is at least the
// Cauchy point's. Negative curvature that the gradient does not lead to is missed.
func (b *Ball) Truncated(y []float64, q Quadratic, radius float64) (decrease float64, err error) {
	b.dense, b.cg.poll = nil, b.Poll
	return b.cg.solve(y, q, radius, b.Tolerance)
}

// CurvatureExceeds reports whether the Hessian of the last step, which must be
// unchanged, has all its eigenvalues above c. After a truncated step it answers
// for the directions that were searched; after a [Box] step, for the last face.
func (b *Ball) CurvatureExceeds(c float64) bool {
	if b.dense == nil {
		return b.cg.leastCurvature > c
	}
	if b.chol == nil {
		pivot, off := b.dense.At(0, 0)-c, b.dense.At(0, 1)
		return pivot > 0 && b.dense.At(1, 1)-c > off/pivot*off
	}
	return b.chol.FactorizeShifted(b.dense, -c) == nil
}
