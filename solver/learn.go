package solver

import "math"

// Empirical constants of what the model learns from a point.
const (
	// leastNovelty is what a point must bring to be added rather than swapped in.
	leastNovelty = 1e-4
	// A weight below this share of the largest may be mere rounding error, which a
	// far point's distance would otherwise make the winner.
	leastFullWeight, leastCompactWeight = 1e-16, 1e-8
	// misleadingSteps in a row make a compact model forget its Hessian.
	misleadingSteps = 3
)

// rate ends an iteration by setting the ratio for the step's value v.
func (s *Solver) rate(v float64, failed bool) {
	r, e := &s.run, &s.run.evidence
	r.iterations++
	if !r.sliding {
		e.denied = 0
	}
	if failed {
		r.ratio = math.Inf(-1)
		e.errors[0], e.failed, e.denied = math.Inf(1), true, max(e.denied, r.decrease)
		return
	}
	actual := s.centerValue() - v
	r.ratio, r.slips = actual/r.decrease, 0
	e.record(r.decrease-actual, s.reach(r.length))
}

// keep offers the point asked for to the set, and moves there if it is lower. It
// reports false if the set cannot take a lower point, which would be proposed again.
func (s *Solver) keep(v float64) (ok bool) {
	improves := v < s.centerValue()
	k := s.admit(v, improves)
	if k >= 0 && improves {
		s.moveTo(k)
	}
	return k >= 0 || !improves
}

// admit adds the point asked for, or swaps it for the point whose loss is best for
// the set. Unless forced it must improve the set. It returns its index, or −1.
func (s *Solver) admit(v float64, forced bool) (k int) {
	c := s.set.Try(s.z)
	if c.Novelty > leastNovelty && s.set.Enter(s.set.Len(), c, v) {
		return s.set.Len() - 1
	}
	share := leastFullWeight
	if s.compact() {
		share = leastCompactWeight
	}
	k, score, heaviest := s.chooseDrop(c.Weights, 0)
	if k >= 0 && c.Weights[k] < share*heaviest {
		k, score, _ = s.chooseDrop(c.Weights, share*heaviest)
	}
	if k < 0 || !(score > 1 || forced) || !s.set.Enter(k, c, v) {
		return -1
	}
	return k
}

// chooseDrop returns the point, other than the centre and with a weight of least or
// more, that has the highest score, or −1; that score; and the largest weight.
func (s *Solver) chooseDrop(weights []float64, least float64) (k int, score, heaviest float64) {
	r := &s.run
	near := max(0.1*r.radius, min(r.radius, r.resolution))
	perNear, center := 1/(near*near), s.set.Center()
	// Positive numbers order as their bits do, and integers compare without a
	// branch that could be mispredicted.
	bits := func(v float64) int64 { return int64(math.Float64bits(v)) }
	number := func(b int64) float64 { return math.Float64frombits(uint64(b)) }
	var best, most int64
	k = -1
	for j, d := range s.set.SquaredDistances() {
		w := weights[j]
		if j == center || !(w >= least) {
			continue
		}
		d = number(max(bits(d*perNear), bits(1)))
		d *= d
		b := bits(w * d * d)
		if b > best {
			k = j
		}
		best, most = max(best, b), max(most, bits(w))
	}
	return k, number(best), number(most)
}

// moveTo makes point k the centre, and updates the metric at every (n/2)-th call;
// a compact model learns its Hessian more slowly, and gets every n-th.
func (s *Solver) moveTo(k int) {
	r := &s.run
	s.set.SetCenter(k)
	if r.improvements++; r.improvements >= len(s.z) || r.improvements >= len(s.z)/2 && !s.compact() {
		r.improvements = 0
		s.set.Hessian(s.hessian)
		s.updateMetric()
	}
}

// updateMetric moves the metric towards the shape that the rule makes of s.hessian.
func (s *Solver) updateMetric() {
	if s.selector.Update(s.metric, s.opt.Rule, s.hessian, s.run.radius) {
		s.set.Remeasure()
	}
}

// checkMemory lets a compact model forget curvature that keeps spoiling its steps.
func (s *Solver) checkMemory() {
	r := &s.run
	if r.ratio > poorRatio || !s.set.Misled() {
		r.misleadings = 0
	} else if r.misleadings++; r.misleadings >= misleadingSteps {
		r.misleadings = 0
		s.set.Refit()
	}
}
