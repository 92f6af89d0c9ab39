package constraint

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/space"
)

// endsAt reports which ends of r a value is on: both of an equality, or else the nearer one, if it
// is within the tolerance or a multiplier presses on it.
func (r Range) endsAt(value, tolerance, multiplier float64) (lower, upper bool) {
	if r.Lower == r.Upper {
		return true, true
	}
	below, above := value-r.Lower, r.Upper-value
	if below < above {
		return below <= tolerance || multiplier < 0, false
	}
	return false, above <= tolerance || multiplier > 0
}

// Active reports which ends of constraint i a feasible value is on. A multiplier of 0 leaves
// that to the tolerance.
func (r *Ranges) Active(i int, value, multiplier float64) (lower, upper bool) {
	return r.Of[i].endsAt(value, r.tolerances[i], multiplier)
}

// Active is that for the user's row i, at a point of the region.
func (l *Linear) Active(i int, x []float64, multiplier float64) (lower, upper bool) {
	terms := 0.0
	for j, size := range l.sizes.Row(i) {
		terms += size * max(math.Abs(x[j]), l.Scale[j])
	}
	return l.given[i].endsAt(la.Dot(l.a.Row(i), x), endRoundings*space.Epsilon*terms, multiplier)
}
