package solver

import (
	"fmt"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/robust"
)

// Loss says what a residual r adds to the objective: C²ρ(z), where C is Options.LossScale
// and z = (r/C)². The functions ρ are those of SciPy's least_squares.
type Loss int

const (
	// Squares is ρ = z, plain least squares.
	Squares Loss = iota
	// Huber is ρ = z up to 1, and 2√z − 1 beyond, where an outlier's pull grows no more.
	Huber
	// SoftL1 is ρ = 2(√(1+z) − 1), a smooth form of Huber.
	SoftL1
	// Cauchy is ρ = ln(1+z). An outlier's pull fades with its distance, but the loss
	// is not convex, and can add local minima.
	Cauchy
)

func (l Loss) exists() bool { return l >= Squares && l <= Cauchy }

// String returns the loss's name as SciPy has it, such as "soft_l1", but "squares" for its "linear".
func (l Loss) String() string {
	if !l.exists() {
		return fmt.Sprintf("Loss(%d)", int(l))
	}
	return [...]string{Squares: "squares", Huber: "huber", SoftL1: "soft_l1", Cauchy: "cauchy"}[l]
}

func (o *Options) validateLoss() error {
	scaleInRange := o.LossScale >= robust.LeastScale && o.LossScale <= robust.LargestScale
	switch {
	case !o.Loss.exists():
		return invalidCount("Loss", int(o.Loss), "Squares, Huber, SoftL1 or Cauchy")
	case o.LossScale != 0 && !scaleInRange:
		return invalid("LossScale", o.LossScale, fmt.Sprintf("0 or between %v and %v", robust.LeastScale, robust.LargestScale))
	case o.Loss != Squares && o.Residuals == 0:
		return fmt.Errorf("solver: Loss is %v, must be Squares while Residuals is 0; call LeastSquares, or set Residuals", o.Loss)
	}
	return nil
}

// intake applies a loss to values as they come in, so that the rest of a run sees plain squares.
type intake struct {
	loss robust.Loss
	room descent.Values
}

// newIntake returns nil under Squares.
func newIntake(o *Options) *intake {
	if o.Loss == Squares {
		return nil
	}
	return &intake{robust.New(robust.Kind(o.Loss), o.LossScale), o.newReportedValues(nil)}
}

// apply replaces v's residuals by their roots, and keeps a copy as v.Raw. Both are in the intake's
// memory, and the user's is only read.
func (in *intake) apply(v *descent.Values) {
	copy(in.room.Raw, v.Residuals)
	for i, r := range in.room.Raw {
		in.room.Residuals[i] = in.loss.Root(r)
	}
	v.Residuals, v.Raw = in.room.Residuals, in.room.Raw
}
