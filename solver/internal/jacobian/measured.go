package jacobian

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/memory"
	"github.com/matro-go/matro/solver/internal/space"
)

// Measured is the Jacobian that a check finds, as the residuals' differences over one step along
// each of its axes. Those are nearly conjugate, so the differences are nearly orthogonal, and their
// normal equations lose no digits however ill-conditioned the fit is.
type Measured struct {
	space *space.Space
	poll  la.Poll
	// Row j of Steps is a step in the free variables, and that of Differences what it changes the residuals by.
	Steps, Differences *la.Matrix
	// Flaws holds the second difference along each step over the first. It comes from curvature or from noise.
	Flaws []float64
	// Errors holds the relative error of each difference, beside its rounding.
	Errors []float64
	// Lengths holds that of each step in the units of [Measured.Slope] and [Measured.Curvature].
	Lengths []float64
	// At is the best point when the measurement was kept, and Kept reports that it has been.
	At   []float64
	Kept bool
	// HasTerm reports that F varies, and Adequate that 2JᵀJ serves as the Hessian.
	HasTerm, Adequate bool
	// Restraints is nil without constraints.
	Restraints *Restraints

	complete   bool
	statistics statistics
}

// NewMeasured returns room for the Jacobian of m residuals.
func NewMeasured(p *space.Space, m int, poll la.Poll, mem *memory.Arena) *Measured {
	n := p.Dim()
	j := &Measured{space: p, poll: poll, Steps: mem.Matrix(n, n), Differences: mem.Matrix(n, m), At: mem.Vector(len(p.Start))}
	mem.Carve(n, &j.Flaws, &j.Errors, &j.Lengths)
	poll.Check() // taking memory can be slow
	j.statistics = newStatistics(n, len(p.Start), m, mem)
	return j
}

// Forget discards the measurement.
func (j *Measured) Forget() {
	j.Kept, j.complete, j.HasTerm, j.Adequate = false, false, false, false
	j.Steps.Zero() // an axis may have no room for a probe
}

// SetForward takes in the residuals r at the end of step k, which is in all the variables.
func (j *Measured) SetForward(k int, step, r, center []float64) {
	row, difference := j.Steps.Row(k), j.Differences.Row(k)
	for l, i := range j.space.Free {
		row[l] = step[i]
	}
	copy(difference, r)
	la.AddScaled(difference, -1, center)
	j.Flaws[k], j.complete = 0, false
}

// Refine takes in those at the given multiple of the step, and keeps the slope of the parabola.
func (j *Measured) Refine(k int, other float64, r, center []float64) {
	var odd, even float64
	difference := j.Differences.Row(k)
	r, center = r[:len(difference)], center[:len(difference)]
	perOther, perGap := 1/other, 1/(1-other)
	for i, first := range difference {
		half := (first - (r[i]-center[i])*perOther) * perGap
		slope := first - half
		difference[i], odd, even = slope, odd+slope*slope, even+half*half
	}
	j.Flaws[k] = 0
	if even > 0 {
		j.Flaws[k] = min(2*math.Sqrt(even/odd), 1e10)
	}
}

// Complete notes that every step has its differences.
func (j *Measured) Complete() { j.complete = true }

// Flaw returns the largest along the listed steps.
func (j *Measured) Flaw(listed []int) (most float64) {
	for _, k := range listed {
		most = max(most, j.Flaws[k])
	}
	return most
}

// Slope returns that of the sum of squares along step k, where the residuals are r.
func (j *Measured) Slope(k int, r []float64) float64 {
	return 2 * la.Dot(j.Differences.Row(k), r) / j.Lengths[k]
}

// Curvature returns its mixed second derivative along two steps, if the residuals are linear.
func (j *Measured) Curvature(k, l int) float64 {
	return 2 * la.Dot(j.Differences.Row(k), j.Differences.Row(l)) / j.Lengths[k] / j.Lengths[l]
}

// Keep makes a complete measurement that of the best point. noise is the length of the residuals'
// error, or +Inf at a kink, and moves holds the relative size of each step. A central difference is
// off by the noise, and by its flaw times the lesser of that size and the flaw, but by no more than the flaw.
func (j *Measured) Keep(best []float64, noise float64, moves []float64) {
	copy(j.At, best)
	j.Kept = j.complete
	for k, flaw := range j.Flaws[:len(moves)] {
		j.Errors[k] = flaw / 3
		if e := flaw*min(flaw, moves[k]) + noise/la.Norm(j.Differences.Row(k)); e < flaw {
			j.Errors[k] = e / 3
		}
	}
}

// Covers reports whether the measurement has been kept at x, or near enough to keep three digits.
func (j *Measured) Covers(x []float64) bool {
	const nearSteps = 1
	for l, i := range j.space.Free {
		reach := 0.0
		for k := 0; x[i] != j.At[i] && k < len(j.Flaws); k++ {
			reach += math.Abs(j.Steps.At(k, l))
		}
		if !(math.Abs(x[i]-j.At[i]) <= nearSteps*reach) {
			return false
		}
	}
	return j.Kept
}

// Code moves a measurement that has been kept.
func (j *Measured) Code(c *codec.Codec) {
	c.Flags(&j.Kept)
	if j.Kept {
		j.CodeUnderWay(c)
	}
}

// CodeUnderWay moves any.
func (j *Measured) CodeUnderWay(c *codec.Codec) {
	c.Flags(&j.complete, &j.HasTerm, &j.Adequate)
	c.Vectors(j.At, j.Flaws, j.Errors, j.Lengths)
	c.Matrix(j.Steps)
	c.Matrix(j.Differences)
	if j.Restraints != nil {
		j.Restraints.code(c)
	}
}
