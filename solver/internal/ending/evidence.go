package ending

import (
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
)

// Evidence is what a descent has seen of its model's accuracy.
type Evidence struct {
	// Errors holds the latest |f − m|, newest first, and Misfits the same over the
	// squared length of their steps, which makes them comparable with a Hessian.
	Errors, Misfits [3]float64
	// Proved reports that the errors have once allowed a quick refinement.
	Proved bool
	// Failed reports a failure of f at this resolution, and Guessed that the set
	// then went without a value that it needed.
	Failed, Guessed bool
	// Rough reports that the model's curvature grows as the resolution shrinks.
	Rough bool
	// Denied is the decrease that the latest step predicted, if f failed there.
	Denied float64
	// Variation is how much the model varied within VariationAt, the resolution of
	// the second review: the scale of f near the solution, not near x₀.
	Reviews                int
	Variation, VariationAt float64
}

// NewEvidence returns that of a model that has predicted nothing yet.
func NewEvidence() Evidence {
	inf := math.Inf(1)
	return Evidence{Errors: [3]float64{inf, inf, inf}}
}

// Record notes the model's error at the end of a step of the given length.
func (e *Evidence) Record(err, length float64) {
	err = math.Abs(err)
	e.Errors = [3]float64{err, e.Errors[0], e.Errors[1]}
	e.Misfits = [3]float64{err / (length * length), e.Misfits[0], e.Misfits[1]}
}

// RecordDenial notes a step that predicted the given decrease, and where f failed.
func (e *Evidence) RecordDenial(decrease float64) {
	e.Errors[0], e.Failed, e.Denied = math.Inf(1), true, max(e.Denied, decrease)
}

// RecordGuess notes a point that the set needed and could not get.
func (e *Evidence) RecordGuess() { e.Errors[0], e.Failed, e.Guessed = math.Inf(1), true, true }

// Review notes the norms of the model's gradient and Hessian when the work at the
// resolution rho is done.
func (e *Evidence) Review(rho, slope, bend float64) {
	if e.Reviews++; e.Reviews <= 2 {
		e.Variation, e.VariationAt = rho*(slope+rho*bend), rho
	}
	e.Rough = e.Reviews > 2 && bend*rho*rho > e.smoothBound(rho)
}

// Misfit returns the largest of the latest misfits.
func (e *Evidence) Misfit() float64 { return max(e.Misfits[0], e.Misfits[1], e.Misfits[2]) }

// smoothBound parts a smooth f from a rough one at the resolution rho. The curvature
// term of a smooth f falls as ρ² and its errors as ρ³; at a kink both fall as ρ, and
// noise stays. The bound falls as ρ^1.5.
func (e *Evidence) smoothBound(rho float64) float64 {
	shrunk := min(1, rho/e.VariationAt)
	return e.Variation * max(epsilon, shrunk*math.Sqrt(shrunk))
}

// Code moves the evidence.
func (e *Evidence) Code(c *codec.Codec) {
	c.Flags(&e.Proved, &e.Failed, &e.Guessed, &e.Rough)
	c.Counters(&e.Reviews)
	c.Numbers(&e.Denied, &e.Variation, &e.VariationAt)
	c.Vectors(e.Errors[:], e.Misfits[:])
}
