// Package robust turns a fit under a robust loss into one of plain squares.
//
// Under the loss ρ with the scale C, a residual r costs C²ρ(z), for z = (r/C)². That is the square of
// its root, sign(r)·C·√ρ(z). Since ρ(z) = z + O(z²), the root is close to r near 0, and its slope is continuous.
package robust

import "math"

// Kind has the constants of solver.Loss.
type Kind int

// The kinds, with their ρ(z).
const (
	Squares Kind = iota // z
	Huber               // z up to 1, then 2√z − 1
	SoftL1              // 2(√(1+z) − 1)
	Cauchy              // ln(1+z)
)

const (
	// LeastScale and LargestScale keep C² and r/C well within the range of float64.
	LeastScale, LargestScale = 1e-100, 1e100
	// failure is the residual beyond which its square marks a point where f failed.
	failure = 1e125
	// lopsided is the |r|/C beyond which 1+z rounds to z. Below its reciprocal, 1+z rounds to 1.
	lopsided = 1e9
)

// Loss is a kind and its scale.
type Loss struct {
	kind  Kind
	scale float64
}

// New returns the loss of a valid kind and scale. A scale of 0 stands for 1.
func New(kind Kind, scale float64) Loss {
	if scale == 0 {
		scale = 1
	}
	return Loss{kind, scale}
}

// Root returns sign(r)·C·√ρ((r/C)²). A residual that marks a failure is returned as it is, so
// that no loss makes a small cost of it.
func (l Loss) Root(r float64) float64 {
	if l.kind == Squares || !(math.Abs(r) <= failure) {
		return r
	}
	t := math.Abs(r) / l.scale
	switch l.kind {
	case Huber:
		if t <= 1 {
			return r
		}
		return math.Copysign(l.scale*math.Sqrt(2*t-1), r)
	case SoftL1:
		return r * math.Sqrt(2/(1+math.Hypot(1, t))) // ρ = 2z/(1 + √(1+z)), which does not cancel
	}
	switch {
	case t < 1/lopsided: // z may underflow
		return r
	case t > lopsided: // z may overflow
		return math.Copysign(l.scale*math.Sqrt(2*math.Log(t)), r)
	}
	return math.Copysign(l.scale*math.Sqrt(math.Log1p(t*t)), r)
}
