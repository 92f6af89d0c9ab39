package solver

import (
	"fmt"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/memory"
)

// Values is one evaluation. The objective is F plus the sum of the squares of Residuals,
// or of their [Loss].
// A NaN in any of them marks a point where f failed, and so does an infinite constraint value.
type Values struct {
	F                      float64
	Residuals, Constraints []float64
}

// newValues returns values whose slices have their lengths.
func (o *Options) newValues(mem *memory.Arena) (v descent.Values) {
	if o.Residuals > 0 {
		v.Residuals = mem.Vector(o.Residuals)
	}
	if len(o.Constraints) > 0 {
		v.Constraints = mem.Vector(len(o.Constraints))
	}
	return v
}

// newReportedValues returns values that a result can be made from, with room for raw residuals.
func (o *Options) newReportedValues(mem *memory.Arena) descent.Values {
	v := o.newValues(mem)
	if o.Loss != Squares {
		v.Raw = mem.Vector(o.Residuals)
	}
	return v
}

// admit makes v, whose slices have their lengths, the ledger's latest values.
func (s *Solver) admit(v *Values) {
	latest := &s.ledger.Latest
	latest.F, latest.Residuals, latest.Constraints = v.F, v.Residuals, v.Constraints
	if s.intake != nil {
		s.intake.apply(latest)
	}
	s.ledger.screen(latest)
}

// checkValues reports a slice of v that has another length.
func (o *Options) checkValues(v *Values) error {
	switch {
	case len(v.Residuals) != o.Residuals:
		return invalidCount("the length of Residuals", len(v.Residuals), fmt.Sprintf("%d, as Options.Residuals says", o.Residuals))
	case len(v.Constraints) != len(o.Constraints):
		return invalidCount("the length of Constraints", len(v.Constraints), fmt.Sprintf("%d, that of Options.Constraints", len(o.Constraints)))
	}
	return nil
}
