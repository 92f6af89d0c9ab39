package lagrange

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange/internal/block"
)

// panelShare is the part of the best score outside a panel that a point within it
// must have to be chosen. Empirical.
const panelShare = 0.25

// chooseSimplex brings n well-spread points to the front by pivoted Gram–Schmidt,
// preferring those at about radius, and sorts the rest by distance.
func (s *Set) chooseSimplex(radius float64) bool {
	p, rr := s.frame.poll, radius*radius
	clear(s.w)
	s.health.spread, s.build.next = 1, 1
	if s.batch != nil {
		s.pivotInPanels(rr)
	} else {
		s.pivot(s.induced, 0, 0, rr)
	}
	if s.build.next <= s.n {
		return false
	}
	distances := s.SquaredDistances()
	for next := s.n + 1; next < len(distances); next++ {
		p.Check()
		nearest := next
		for j := next + 1; j < len(distances); j++ {
			if distances[j] < distances[nearest] {
				nearest = j
			}
		}
		s.swap(next, nearest)
	}
	return true
}

// widest returns the j ≥ from for which point first+j would do most for the simplex,
// and its score, which is 0 if none would serve. lengths holds the squared distances
// of those points from the span of the simplex so far, and rr is the squared radius.
func (s *Set) widest(lengths []float64, first, from int, rr float64) (pick int, best float64) {
	pick = from
	for j := from; j < len(lengths); j++ {
		reach := max(s.distances[first+j], rr)
		sine := lengths[j] / reach
		if score := sine * (rr / reach); score > best && sine > leastSpread*leastSpread {
			pick, best = j, score
		}
	}
	return pick, best
}

// pivot extends the simplex while some column of rest scores above floor. Column j
// is the part of point first+j that the simplex does not span.
func (s *Set) pivot(rest *la.Matrix, first int, floor, rr float64) {
	lengths := s.wide[:rest.Cols()]
	for ; s.build.next <= s.n; s.build.next++ {
		next := s.build.next - first
		rest.ColDistances(lengths, s.w)
		pick, best := s.widest(lengths, first, next, rr)
		if !(best > floor) {
			return
		}
		s.health.spread = min(s.health.spread, math.Sqrt(best))
		s.bringForward(rest, first, next, pick)
		la.Scale(s.v, 1/math.Sqrt(lengths[pick]), s.v)
		rest.MulTransVec(lengths, s.v)
		rest.AddOuter(-1, s.v, lengths)
		if s.batch != nil {
			s.batch.short.SetCol(next, s.v)
		}
	}
}

// bringForward exchanges two points, and their columns of rest, except that it
// leaves in s.v what would be column next.
func (s *Set) bringForward(rest *la.Matrix, first, next, pick int) {
	rest.Col(s.v, pick)
	rest.Col(s.z, next)
	rest.SetCol(pick, s.z)
	s.swap(first+next, first+pick)
}

// pivotInPanels pivots among the most promising points, and then removes the
// directions that it chose from all the others at once.
func (s *Set) pivotInPanels(rr float64) {
	p, t, total := s.frame.poll, s.batch, s.Len()
	for range s.n {
		p.Check()
		t.first = s.build.next
		s.pivotPanel(rr)
		count, left := s.build.next-t.first, s.build.next/block.Line*block.Line
		if count == 0 || s.build.next > s.n {
			return
		}
		directions, rest := block.Of(t.short).Cols(0, count), block.Of(s.induced).Cols(left, total)
		parts := block.Of(t.wide[0]).Rows(0, count).Cols(left, total)
		block.Set(p, parts, directions.T(), rest)
		t.short.Scale(-1)
		block.Add(p, rest, directions, parts)
	}
}

// pivotPanel brings the most promising points forward, and pivots on a copy of them.
func (s *Set) pivotPanel(rr float64) {
	panel, first, lengths := s.batch.offsets, s.build.next, s.wide[:s.Len()]
	width := min(batchSize, len(lengths)-first)
	s.induced.ColDistances(lengths, s.w)
	panel.Resize(s.n, width)
	for j := first; j < first+width; j++ {
		pick, _ := s.widest(lengths, 0, j, rr)
		s.bringForward(s.induced, 0, j, pick)
		lengths[pick] = lengths[j]
		panel.SetCol(j-first, s.v)
	}
	_, outside := s.widest(lengths, 0, first+width, rr)
	s.pivot(panel, first, panelShare*outside, rr)
	for i := range s.n {
		copy(s.induced.Row(i)[first:], panel.Row(i))
	}
	panel.Resize(s.n, batchSize)
}
