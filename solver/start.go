package solver

import (
	"math"
)

// begin starts a run from the valid point x0.
func (s *Solver) begin(x0 []float64) {
	radius := s.opt.firstRadius()
	s.run = run{phase: starting, bestF: math.Inf(1), unit: 1, radius: radius, resolution: radius}
	s.run.projected = s.space.project(s.start, x0)
	copy(s.best, s.start)
	copy(s.x, s.start)
	s.space.chooseScale(&s.opt, s.start)
	s.curvature.forget()
	if s.set != nil {
		s.beginDescent(radius)
	}
}

// beginDescent forgets all that the iteration has learnt about the region.
func (s *Solver) beginDescent(radius float64) {
	r := &s.run
	r.radius, r.resolution, r.modeled = radius, radius, false
	r.improvements, r.misleadings, r.strides, r.audits = 0, 0, 0, 0
	r.sliding, r.slips, r.largest = false, 0, s.opt.Paper.MaxGrowth*radius
	r.recoveries, r.recoveredAt = 0, math.Inf(1)
	r.evidence = newEvidence()
	s.ball.Multiplier = 0
	if s.firstMetric != nil {
		s.metric.Copy(s.firstMetric)
	} else {
		s.metric.SetIdentity()
	}
	if s.archive != nil {
		s.archive.Clear()
	} else {
		s.wall.failures.Clear()
	}
}

// takeStart takes in a value from before the first set. It moves on to the set
// once there is a point to build it around.
func (s *Solver) takeStart(was phase, f float64) {
	r := &s.run
	switch {
	case s.set == nil && usable(f):
		s.finish(Converged) // every variable is fixed
	case s.set == nil:
		s.finish(Blocked)
	case was != searching && s.recall(was, f):
	case usable(r.bestF):
		s.probeAnew(firstSet)
	case r.attempt < s.searchLimit():
		s.askSearch(r.attempt)
		r.attempt++
	default:
		s.finish(Blocked)
	}
}

// searchLimit is the number of points tried around an x0 where f fails.
func (s *Solver) searchLimit() int { return 30 + 8*len(s.z) }

// askSearch asks for point t of that search: both ways along each axis, then
// along the main diagonal and scattered directions at radii near and far.
func (s *Solver) askSearch(t int) {
	n, radius := len(s.z), s.run.radius
	clear(s.step)
	if t < 2*n {
		s.step[t/2] = float64(1 - t%2*2)
	} else {
		t -= 2 * n
		multiples := [...]float64{1, 4, 16, 0.1, 64, 8, 0.001, 256}
		radius *= multiples[t/2%len(multiples)] * float64(1-t%2*2)
		for j := range s.step {
			s.step[j] = 1
			if t >= 2*len(multiples) {
				s.step[j] = scatter(t/2*n + j)
			}
		}
	}
	s.space.toScaled(s.v, s.start)
	s.space.move(s.z, s.v, radius, s.step)
	s.ask(searching)
}

// scatter returns a fixed number in [−1, 1) that looks unrelated to its neighbours'.
func scatter(i int) float64 {
	const golden = 0x9e3779b97f4a7c15
	h := uint64(i+1) * golden
	h = (h ^ h>>29) * golden
	return float64(h>>11)/(1<<52) - 1
}

// restart starts a new descent from the best point. Each has another radius, up to
// 128 times the first, since from the same point the same radius would repeat a descent.
func (s *Solver) restart() {
	r := &s.run
	r.restarts++
	if r.modeled {
		s.noteGradient() // in case the budget ends before there is another model
	}
	widening := math.Exp2(math.Mod(1.618*float64(r.restarts-1), 7))
	s.beginDescent(widening * s.opt.firstRadius())
	s.probeAnew(sameUnit)
}
