package constraint

import (
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/memory"
	"github.com/matro-go/matro/solver/internal/space"
)

// The default tolerance, which the documentation of solver.Options states.
const (
	absoluteTolerance = 1e-8
	changeShare       = 1e-9
	termsShare        = 32 * space.Epsilon
)

// Range has the fields of solver.Range.
type Range struct{ Lower, Upper float64 }

// Violation returns the distance from v to the range.
func (r Range) Violation(v float64) float64 {
	switch {
	case v < r.Lower:
		return r.Lower - v
	case v > r.Upper:
		return v - r.Upper
	}
	return 0
}

// Ranges is the constraints on values that f reports, and what a run knows of them.
type Ranges struct {
	Of []Range
	// Multipliers holds the latest estimates.
	Multipliers []float64

	// Revision changes whenever the standing of a point may have.
	Revision int

	// tolerances are zero until the constraints have been measured, unless one is given.
	tolerances []float64
	given      float64
}

// NewRanges returns the constraints. A tolerance of zero asks for the default.
func NewRanges(ranges []Range, tolerance float64, mem *memory.Arena) Ranges {
	r := Ranges{Of: ranges, given: tolerance}
	mem.Carve(len(ranges), &r.Multipliers, &r.tolerances)
	return r
}

// Reset forgets an earlier run. One that cannot move will measure nothing.
func (r *Ranges) Reset(immobile bool) {
	for i, ends := range r.Of {
		r.Multipliers[i], r.tolerances[i] = 0, r.given
		if immobile {
			r.Calibrate(i, math.Inf(1), math.Abs(min(max(0, ends.Lower), ends.Upper)))
		}
	}
}

// Calibrate sets the default tolerance of constraint i from what its slope changes it by over
// a first step, and from the size of its terms, whose rounding no point can escape.
func (r *Ranges) Calibrate(i int, change, terms float64) {
	if tolerance := max(min(absoluteTolerance, changeShare*change), termsShare*terms); r.given == 0 && space.Finite(tolerance) {
		r.tolerances[i] = tolerance
		r.Revision++
	}
}

// Loosens reports whether terms of this size would excuse a far larger violation of constraint i.
func (r *Ranges) Loosens(i int, terms float64) bool {
	return termsShare*terms > max(absoluteTolerance, 2*r.tolerances[i])
}

// Tolerance returns that of constraint i.
func (r *Ranges) Tolerance(i int) float64 { return r.tolerances[i] }

// Violation returns the largest distance of a value from its range.
func (r *Ranges) Violation(values []float64) (most float64) {
	for i, v := range values {
		if d := r.Of[i].Violation(v); d > most {
			most = d
		}
	}
	return most
}

// Standing is what ranks a point.
type Standing struct {
	// Violation is the largest, and Excess the largest that passes its tolerance: 0 at a feasible point.
	Violation, Excess float64
	// Value is the objective, plus twice what the violations may have gained it.
	Value float64
}

// Beats reports whether s is the better of the two.
func (s Standing) Beats(t Standing) bool {
	return s.Excess < t.Excess || s.Excess == t.Excess && s.Value < t.Value
}

// Judge returns the standing of a point with the objective f.
func (r *Ranges) Judge(f float64, values []float64) Standing {
	s := Standing{Value: f}
	for i, v := range values {
		d := r.Of[i].Violation(v)
		if d > s.Violation {
			s.Violation = d
		}
		if d > 0 && d <= r.tolerances[i] {
			s.Value += 2 * d * math.Abs(r.Multipliers[i])
		} else if d > s.Excess {
			s.Excess = d
		}
	}
	return s
}

// Met reports whether all the values are within their tolerances.
func (r *Ranges) Met(values []float64) bool { return r.Judge(0, values).Excess == 0 }

// Code moves what the run knows.
func (r *Ranges) Code(c *codec.Codec) {
	c.Vectors(r.Multipliers)
	c.Retired(len(r.Of))
	c.Vectors(r.tolerances)
}
