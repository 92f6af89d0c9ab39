// Package secant is the BFGS update, damped and self-scaling, in product form.
//
// The inverse Hessian is SᵀS, and the rows of S are the axes. In their variables the estimate is the
// identity, so that three inner products decide an update. For a step s and the change y of the slopes,
//
//	S ← (√τ I + q sᵀ) S,  q = s/√(sᵀs sᵀy) − √τ y/sᵀy
//
// is BFGS on τ times the inverse Hessian.
package secant

import "math"

// Rule holds the empirical constants of a descent's updates.
type Rule struct {
	// LeastCurvature is the share of the estimated curvature that a step is taken to have, at the least.
	LeastCurvature float64
	// A lower one is mended by adding a multiple of s to y. Powell's damping also shortens y, without which
	// the axes of a Lagrangian, whose curvature may well be negative, grow without bound.
	Powell bool
	// FirstGrowth multiplies the first τ, as the first step sees the steepest curvature.
	// Later ones lie between 1 and MostGrowth.
	FirstGrowth, MostGrowth float64
}

// Pair holds the inner products of s and y.
type Pair struct{ SS, SY, YY float64 }

// Update is the change of the axes.
type Update struct {
	// Root is √τ, and q = OfStep·s + OfChange·y.
	Root, OfStep, OfChange float64
	// Length is that of the step in the new axes, and Determinant that of I + q sᵀ/√τ.
	Length, Determinant float64
}

// Update returns the update for a step that was t times the quasi-Newton step. first reports
// that the axes have yet to be given their size.
func (r Rule) Update(p Pair, t float64, first bool) Update {
	least := r.LeastCurvature
	if t > 1 {
		least /= t
	}
	keep, shift := 1.0, 0.0
	if !(p.SY >= least*p.SS) { // y becomes keep·y + shift·s
		if r.Powell {
			keep = (1 - least) * p.SS / (p.SS - p.SY)
		}
		shift = least - keep*p.SY/p.SS
		p.YY = keep*keep*p.YY + shift*(2*keep*p.SY+shift*p.SS)
		p.SY = least * p.SS
	}
	step, length, root := math.Sqrt(p.SS), math.Sqrt(p.SY), 1.0
	switch {
	case first:
		root = math.Sqrt(r.FirstGrowth * step / math.Sqrt(p.YY))
	case p.SS > p.YY:
		root = math.Sqrt(min(step/math.Sqrt(p.YY), r.MostGrowth))
	}
	weight := -root * (1 / p.SY)
	return Update{Root: root, OfStep: 1/(step*length) + weight*shift, OfChange: weight * keep, Length: length, Determinant: step / (root * length)}
}
