package model

import (
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/space"
)

// A decrease below the first share of |f| is left to the check, if the model's errors are within
// the second figure times that. Empirical.
const settledShare, SettledErrors = 1e-10, 100

// Evidence is what a descent has seen of its model's accuracy.
type Evidence struct {
	// Errors holds the latest |f − m|, newest first, and misfits the same over the
	// squared length of their steps, which makes them comparable with a Hessian.
	Errors, misfits [3]float64
	// Proved reports that the errors have once allowed a quick refinement.
	Proved bool
	// Failed reports a failure of f at this resolution.
	Failed bool
	// Rough reports that the model's curvature grows as the resolution shrinks.
	Rough bool
	// Variation is how much the model varied within variationAt, the resolution of
	// the second review.
	reviews                int
	Variation, variationAt float64
}

func newEvidence() Evidence {
	inf := math.Inf(1)
	return Evidence{Errors: [3]float64{inf, inf, inf}}
}

// Record notes the model's error at the end of a step of the given length.
func (e *Evidence) Record(err, length float64) {
	err = math.Abs(err)
	e.Errors = [3]float64{err, e.Errors[0], e.Errors[1]}
	e.misfits = [3]float64{err / (length * length), e.misfits[0], e.misfits[1]}
}

// RecordFailure notes a point that the model wanted, and where f failed.
func (e *Evidence) RecordFailure() { e.Errors[0], e.Failed = math.Inf(1), true }

// LatestError returns the larger of the last two errors.
func (e *Evidence) LatestError() float64 { return max(e.Errors[0], e.Errors[1]) }

// Negligible returns a decrease from the value v that does not matter: it is lost in v, unless v
// dwarfs the model's variation, or it is that of a step at the least resolution of s.
func (e *Evidence) Negligible(v float64, s *space.Space) float64 {
	share := s.LeastResolution() / s.Radius
	return max(settledShare*min(math.Abs(v), 100*e.Variation), e.Variation*share*share)
}

// review notes the norms of the model's gradient and Hessian when the work at the
// resolution rho is done.
func (e *Evidence) review(rho, slope, curvature float64) {
	e.reviews++
	if e.reviews <= 2 {
		e.Variation, e.variationAt = rho*(slope+rho*curvature), rho
	}
	// The curvature term of a smooth f falls as ρ², that of a kink as ρ, and that of noise not at all.
	shrunk := min(1, rho/e.variationAt)
	e.Rough = e.reviews > 2 && curvature*rho*rho > e.Variation*max(space.Epsilon, shrunk*math.Sqrt(shrunk))
}

func (e *Evidence) misfit() float64 { return max(e.misfits[0], e.misfits[1], e.misfits[2]) }

func (e *Evidence) code(c *codec.Codec) {
	c.Flags(&e.Proved, &e.Failed, &e.Rough)
	c.Counters(&e.reviews)
	c.Numbers(&e.Variation, &e.variationAt)
	c.Vectors(e.Errors[:], e.misfits[:])
}
