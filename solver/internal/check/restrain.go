package check

import (
	"math"

	"github.com/matro-go/matro/la"
)

// Empirical constants of a fit's active constraints.
const (
	// A row depends on earlier ones if they leave it less than this share of its slope.
	dependentShare = 1e-5
	// A variable is pinned if the steps within the rows move it by less than the first share of their
	// moves, and some step across them by more than the second.
	pinnedShare, crossingShare = 1e-7, 1e-3
)

// isPlainFit reports whether L is a sum of squares, but for a constant.
func (c *Check) isPlainFit() bool {
	return c.Jacobian != nil && !c.Jacobian.HasTerm && !c.frame.IsCharged()
}

// takeChanges keeps, beside the residuals' differences along axis j, those of the constraint values.
func (c *Check) takeChanges(j int, length float64) {
	if r := c.Jacobian.Restraints; r != nil {
		la.Scale(r.Changes.Row(j), length, c.frame.Normals(j))
	}
}

// restrainJacobian mixes its steps so that each active row is changed by one held step, and by none that is not held.
func (c *Check) restrainJacobian() {
	r, linear := c.Jacobian.Restraints, c.problem.Linear
	clear(r.Held)
	for row := range c.frame.Multipliers {
		if c.frame.IsActive(row) {
			c.holdStepAcross(row)
		}
	}
	c.Jacobian.CrossEqualities(linear.Basis, linear.Scale)
	c.findPinned()
}

// holdStepAcross is a step of Gaussian elimination: it holds the step that changes a row most steeply,
// and takes that change out of the others.
func (c *Check) holdStepAcross(row int) {
	held, changes := c.Jacobian.Restraints.Held, c.y
	pivot, steepest, steepestLeft := 0, 0.0, 0.0
	for k := range changes {
		step := c.measuredStep(k)
		if c.frame.IsSoft(row) {
			changes[k] = c.Jacobian.Restraints.Changes.At(k, row)
		} else {
			changes[k] = c.problem.Linear.Rate(row-len(c.frame.Values), step)
		}
		slope := math.Abs(changes[k]) / c.frame.Move(step)
		steepest = max(steepest, slope)
		if !held[k] && slope > steepestLeft {
			pivot, steepestLeft = k, slope
		}
	}
	if !(steepestLeft > dependentShare*steepest) {
		return
	}
	held[pivot] = true
	for k, change := range changes {
		if !held[k] && change != 0 {
			c.Jacobian.Shear(k, -change/changes[pivot], pivot)
		}
	}
}

// measuredStep returns step k of the Jacobian in all the variables, until x is next used.
func (c *Check) measuredStep(k int) []float64 {
	clear(c.x)
	c.space.Scatter(c.x, c.Jacobian.Steps.Row(k))
	return c.x
}

// findPinned marks the variables that only held steps move.
func (c *Check) findPinned() {
	r := c.Jacobian.Restraints
	clear(r.Pinned)
	for _, across := range [...]bool{true, false} {
		for k, held := range r.Held {
			if held != across {
				continue
			}
			step := c.measuredStep(k)
			move := c.frame.Move(step)
			for l, i := range c.space.Free {
				share := math.Abs(step[i]) / c.frame.Units[i] / move
				if across {
					r.Pinned[l] = r.Pinned[l] || share > crossingShare
				} else {
					r.Pinned[l] = r.Pinned[l] && share < pinnedShare
				}
			}
		}
	}
}
