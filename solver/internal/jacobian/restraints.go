package jacobian

import (
	"math"
	"slices"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/memory"
)

// Restraints is what constraints add to a measurement. The covariance within the active ones is
// s²Z(ZᵀJᵀJZ)⁻¹Zᵀ for any basis Z of the steps that keep to them, and the steps that are not held are one.
type Restraints struct {
	// Row k of Changes is what step k changes the constraint values by.
	Changes *la.Matrix
	// Held marks the steps that leave an active constraint, and Pinned the free variables that no other moves.
	Held, Pinned []bool
}

// Restrain makes room for constraints, of which f reports so many.
func (j *Measured) Restrain(reported int, mem *memory.Arena) {
	n := len(j.Flaws)
	j.Restraints = &Restraints{Changes: mem.Matrix(n, reported), Held: mem.Flags(n), Pinned: mem.Flags(n)}
}

func (r *Restraints) code(c *codec.Codec) {
	c.Matrix(r.Changes)
	for k := range r.Held {
		c.Flags(&r.Held[k], &r.Pinned[k])
	}
}

// Shear adds t times step from to step k, which leaves the Jacobian as it is.
func (j *Measured) Shear(k int, t float64, from int) {
	for _, m := range [...]*la.Matrix{j.Steps, j.Differences, j.Restraints.Changes} {
		la.AddScaled(m.Row(k), t, m.Row(from))
	}
}

// CrossEqualities gives the steps that linear equalities have ruled out a place after the measured ones.
// They are held, change no residual, and are perpendicular to the columns of basis, which are orthonormal in the
// scaled variables. So the Jacobian has no part across the equalities.
func (j *Measured) CrossEqualities(basis *la.Matrix, scale []float64) {
	const share = 1e-6 // of a first step, to be no longer than the probes
	free, measured := j.space.Free, basis.Cols()
	// This is a pivoted Cholesky factorization of the projector I − ZZᵀ, and left is its diagonal.
	left := j.statistics.weights
	for l, i := range free {
		inside := la.Norm(basis.Row(i)) / scale[i]
		left[l] = 1 - inside*inside
	}
	for k := measured; k < len(free); k++ {
		pivot, step := indexOfLargest(left), j.Steps.Row(k)
		for l, i := range free {
			step[l] = -la.Dot(basis.Row(i), basis.Row(free[pivot])) / scale[i] / scale[free[pivot]]
		}
		step[pivot]++
		for earlier := measured; earlier < k; earlier++ {
			la.AddScaled(step, -j.Steps.At(earlier, pivot), j.Steps.Row(earlier))
		}
		la.Scale(step, 1/math.Sqrt(left[pivot]), step)
		for l, v := range step {
			left[l] -= v * v
		}
	}
	for k := measured; k < len(free); k++ {
		for l, i := range free {
			j.Steps.Row(k)[l] *= share * j.space.Radius * scale[i]
		}
		j.Restraints.Held[k] = true
	}
}

func indexOfLargest(v []float64) (index int) {
	for i := range v {
		if v[i] > v[index] {
			index = i
		}
	}
	return index
}

// isHeld reports whether step k is left out of the covariance at x. In a box, it is that of free variable k.
func (j *Measured) isHeld(k int, x []float64) bool {
	if j.Restraints != nil {
		return j.Restraints.Held[k]
	}
	i := j.space.Free[k]
	return x[i] == j.space.Lower[i] || x[i] == j.space.Upper[i]
}

// Pins reports whether the active constraints leave variable i no room.
func (j *Measured) Pins(i int) bool {
	l, free := slices.BinarySearch(j.space.Free, i)
	return free && j.Restraints != nil && j.Restraints.Pinned[l]
}
