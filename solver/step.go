package solver

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/trs"
)

// solveStep minimises the model in the trust region. It sets the step, its length
// and its predicted decrease, or reports that the model is beyond use.
func (s *Solver) solveStep() (ok bool) {
	var err error
	r := &s.run
	r.decrease, err = s.minimize(s.set.Model(), r.radius)
	// Rounding must not make a step look longer than the radius: it would be tried forever.
	length := la.Norm(s.y)
	r.length = min(length, r.radius)
	return err == nil && finite(length)
}

// minimize sets s.step and s.y to the minimiser of q within radius of the centre
// and within the bounds, and returns the decrease.
func (s *Solver) minimize(q trs.Quadratic, radius float64) (decrease float64, err error) {
	if s.box == nil || !s.space.bounded {
		decrease, err = s.ball.Solve(s.y, q, radius)
		s.metric.FromInduced(s.step, s.y)
		return decrease, err
	}
	for j, c := range s.center() {
		s.lower[j], s.upper[j] = min(0, s.space.low[j]-c), max(0, s.space.high[j]-c)
	}
	decrease, err = s.box.Solve(s.step, q, trs.Region{Metric: s.metric, Radius: radius, Lower: s.lower, Upper: s.upper})
	s.metric.ToInduced(s.y, s.step)
	return decrease, err
}

// stepTo is stepBetween from the centre.
func (s *Solver) stepTo(step, y, z []float64) { s.stepBetween(step, y, s.center(), z) }

// stepBetween sets step and y to the way between two points, in scaled and in
// induced variables. step may be to.
func (s *Solver) stepBetween(step, y, from, to []float64) {
	for j, c := range from {
		step[j] = to[j] - c
	}
	s.metric.ToInduced(y, step)
}

// columnLength returns the length in the metric of a unit step in variable j.
func (s *Solver) columnLength(j int) float64 {
	sum := 0.0
	for i := range s.z {
		v := s.metric.Factor().At(i, j)
		sum += v * v
	}
	return math.Sqrt(sum)
}

// roundingFloor returns the least radius at which steps from z keep their shape
// after rounding.
func (s *Solver) roundingFloor(z []float64) float64 {
	const ulps = 32
	floor := leastRadius * s.opt.firstRadius()
	for j, v := range z {
		if least := ulps * epsilon * math.Abs(v) * s.columnLength(j); least > floor {
			floor = min(least, farBound)
		}
	}
	return floor
}
