package model

import (
	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/trs"
)

// Fit knows the residuals at a model's points, and so has a better picture of f than the set
// has. Its first set needs no opposite step.
type Fit interface {
	// KeepProbe makes the value being told that of a row of the probes. Row 0 starts them, at
	// the best point. NameProbe later gives each row's point and value, as the set will have them.
	KeepProbe(row int)
	NameProbe(row int, z []float64, v float64)
	// Response returns how much a row's residuals could have changed f, had they moved
	// straight towards zero. Row 0 stands for the value being told.
	Response(row int) float64

	// These stand in for the set's Model and Hessian, a candidate's Change, and the step.
	Quadratic() trs.Quadratic
	Curvature(dst *la.Matrix)
	Rise(c *lagrange.Candidate) float64
	FindStep() (ok bool)

	// Conjugate improves the axes of the metric that a descent has just left for the check.
	Conjugate()
}

// IsFit reports whether the residuals are modelled.
func (m *Model) IsFit() bool { return m.fit != nil }

// isUnderdetermined reports whether f is the squares of too few residuals to fix the variables. A metric
// would stretch without end along what they leave open, and steps wander far along that.
func (m *Model) isUnderdetermined() bool {
	at := &m.Problem.AtBest
	return m.fit != nil && len(at.Residuals) < len(m.Z) && at.F == 0
}

// quadratic returns the model less its value at the centre.
func (m *Model) quadratic() trs.Quadratic {
	if m.fit != nil {
		return m.fit.Quadratic()
	}
	return m.Set.Model()
}

// Rise returns the model's value at the point that c describes, less the centre's.
func (m *Model) Rise(c *lagrange.Candidate) float64 {
	if m.fit != nil {
		return m.fit.Rise(c)
	}
	return c.Change
}
