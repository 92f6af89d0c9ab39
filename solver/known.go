package solver

import (
	"cmp"
	"math"
	"slices"

	"github.com/matro-go/matro/la"
)

// Known points are used if they lie this many radii from the best point, and
// stand in for the probes if they span the space this well. Empirical.
const (
	nearestKnown, farthestKnown = 0.01, 10
	knownSpread                 = 0.02
)

// rankedEvaluation is an entry of Options.Known, by how far its distance is from the radius.
type rankedEvaluation struct {
	index int
	rank  float64
}

// lowestKnown returns the lowest entry of Options.Known that can be used.
func (s *Solver) lowestKnown() (lowest Evaluation, ok bool) {
	for _, e := range s.opt.Known {
		if s.admissible(e) && (!ok || e.F < lowest.F) {
			lowest, ok = e, true
		}
	}
	return lowest, ok
}

// admissible reports whether e has a value and is feasible, at a distance from x0
// that scaled variables can express.
func (s *Solver) admissible(e Evaluation) bool {
	for j, i := range s.space.free {
		if !(math.Abs(e.X[i]/2-s.start[i]/2)/s.space.scale[j] <= largestRadius) {
			return false
		}
	}
	return math.Abs(e.F) <= hugeValue && s.space.contains(e.X)
}

// recall asks for the lowest known point if that has not been evaluated, and reports
// whether it did. f is the value at the point last asked for.
func (s *Solver) recall(was phase, f float64) bool {
	lowest, ok := s.lowestKnown()
	switch {
	case !ok:
	case was == starting && !slices.Equal(lowest.X, s.x):
		copy(s.x, lowest.X)
		s.run.phase = recalling
		return true
	case usable(f):
		s.run.recalled = f - lowest.F
	default:
		s.opt.Known = nil // they are not values of this f
	}
	return false
}

// rankKnown lists the known points that suit a first set around the first probe,
// those at about the radius first.
func (s *Solver) rankKnown() {
	s.known = s.known[:0]
	for i, e := range s.opt.Known {
		if !s.admissible(e) || !(e.F+s.run.recalled >= s.probes.values[0]) {
			continue
		}
		s.space.toScaled(s.v, e.X)
		s.stepBetween(s.v, s.y, s.probes.points.Row(0), s.v)
		if d := la.Norm(s.y) / s.run.radius; d >= nearestKnown && d <= farthestKnown {
			s.known = append(s.known, rankedEvaluation{i, max(d, 1/d)})
		}
	}
	slices.SortStableFunc(s.known, func(a, b rankedEvaluation) int { return cmp.Compare(a.rank, b.rank) })
}

// probeFromKnown fills the probes with known points, and reports whether those
// span the space.
func (s *Solver) probeFromKnown() bool {
	if len(s.opt.Known) == 0 {
		return false
	}
	s.rankKnown()
	p := &s.probes
	s.set.Clear()
	s.set.Put(p.points.Row(0), 0)
	for _, k := range s.known[:min(len(s.known), s.set.Cap()-1)] {
		s.space.toScaled(s.v, s.opt.Known[k.index].X)
		s.set.Put(s.v, float64(k.index)) // the value tracks the point through the reordering
	}
	if s.set.Build(0, s.run.radius, nil) != nil || s.set.Spread() < knownSpread {
		return false
	}
	for j := 1; j < len(p.values); j++ {
		e := s.opt.Known[int(s.set.Value(min(j, len(s.z))))] // a duplicate is dropped
		s.space.toScaled(p.points.Row(j), e.X)
		p.values[j] = e.F + s.run.recalled
	}
	return true
}

// addKnown offers the known points to the first set. A compact set learns
// curvature even from those that only pass through it.
func (s *Solver) addKnown() {
	if len(s.opt.Known) == 0 {
		return
	}
	s.rankKnown()
	for _, k := range s.known {
		if s.set.Determined() {
			break
		}
		e := s.opt.Known[k.index]
		s.space.toScaled(s.z, e.X)
		if v := (e.F + s.run.recalled) * s.run.unit; !s.fails(v) {
			s.admit(v, false)
		}
	}
	s.opt.Known = nil
}
