package solver

import "github.com/matro-go/matro/solver/internal/descent"

// opening says which descent a run starts with. Checkpoints store these numbers.
type opening int

const (
	onModel  opening = iota
	onSlopes         // until f proves rough
	// scoutThenModel is for a modelled fit, which takes its first steps, and its scale, from a Jacobian.
	scoutThenModel
)

// opening returns that of a run in n free variables. An option of the model asks for one, unless the
// method is quick at any size.
func (o *Options) opening(n int) opening {
	most := methods[o.Method].quickAbove
	modelledFit := o.Method == Practical && o.isFit()
	if modelledFit {
		most = descent.MostModelledFit
	}
	free := o.Points == 0 && o.Rule == nil
	switch {
	case most == 0, free && n > most:
		return onSlopes
	case free && o.Residuals > 0 && o.constrained():
		return onSlopes // only that descent sees the residuals
	case modelledFit && o.Radius == 0 && o.Scale == nil:
		return scoutThenModel
	}
	return onModel
}

// opener returns the stage of the first descent.
func (c *driver) opener() stage {
	switch {
	case c.sampler != nil:
		return stochasticStage
	case c.opening == scoutThenModel:
		return fitStage
	}
	return c.leader()
}

// leader returns the stage that descends from any later start.
func (c *driver) leader() stage {
	if c.opening == onSlopes && !c.problem.Rough {
		return c.prober()
	}
	return modelStage
}

// hasDescent reports whether the run has any, which takes a variable to move or a mean to measure.
func (c *driver) hasDescent() bool { return c.problem.Dim() > 0 || c.sampler != nil }

// canReport reports whether the descent exists. A poll may have cut its making short.
func (c *driver) canReport() bool {
	return c.stage != searching || c.descents[c.opener()].Descent != nil
}

// descent returns that of the stage, or the first to come.
func (c *driver) descent() descent.Descent {
	s := c.stage
	if s == searching {
		s = c.opener()
	}
	return c.descentOf(s).Descent
}
