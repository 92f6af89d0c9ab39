package gaussnewton

import (
	"math"
	"slices"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/solver/internal/codec"
)

// store keeps the residuals of a set's points. A set reorders and drops its points as it
// needs to, so each slot here is known by its point. There is one slot to spare.
type store struct {
	// residuals has a column for each slot, and gaps the squared distances between those.
	residuals, gaps *la.Matrix
	points          *la.Matrix
	values          []float64 // in the set's unit
	// slots holds that of each point of the set, and last a spare one.
	slots []int
	taken []bool
	// latest holds the squared distances to the residuals last measured.
	latest, column []float64
}

func newStore(n, m, capacity int) store {
	size := capacity + 1
	return store{
		residuals: la.NewMatrix(m, size), gaps: la.NewMatrix(size, size), points: la.NewMatrix(size, n),
		values: make([]float64, size), slots: make([]int, size), taken: make([]bool, size),
		latest: la.NewVector(size), column: make([]float64, m),
	}
}

// measure finds the distances from r to the residuals in each slot.
func (s *store) measure(r []float64) { s.residuals.ColDistances(s.latest, r) }

// put stores the residuals r, which were measured last.
func (s *store) put(slot int, r []float64) {
	s.latest[slot] = 0
	s.residuals.SetCol(slot, r)
	s.gaps.SetCol(slot, s.latest)
	copy(s.gaps.Row(slot), s.latest)
}

// name says which point a slot holds, and its value.
func (s *store) name(slot int, z []float64, value float64) {
	copy(s.points.Row(slot), z)
	s.values[slot] = value
}

// forget leaves no slot with a point.
func (s *store) forget() {
	for slot := range s.values {
		s.values[slot], s.slots[slot] = math.NaN(), slot
	}
}

// spare returns a slot that no point of the set had when they were last matched.
func (s *store) spare() int { return s.slots[len(s.slots)-1] }

// match finds the slot of each point of the set. A point where f failed has none, and stands
// in the set with another's value: it is given that one's residuals too.
func (s *store) match(set *lagrange.Set) {
	clear(s.taken)
	slots := s.slots[:set.Len()]
	for k, slot := range slots {
		if !s.holds(slot, set, k) {
			for slot = len(s.values) - 1; slot >= 0 && !s.holds(slot, set, k); {
				slot--
			}
		}
		slots[k] = slot
		if slot >= 0 {
			s.taken[slot] = true
		}
	}
	for k, slot := range slots {
		if slot < 0 {
			s.residuals.Col(s.column, max(0, slices.Index(s.values, set.Value(k))))
			slots[k] = slices.Index(s.taken, false)
			s.measure(s.column)
			s.put(slots[k], s.column)
			s.name(slots[k], set.Point(k), set.Value(k))
			s.taken[slots[k]] = true
		}
	}
	s.slots[len(s.slots)-1] = slices.Index(s.taken, false)
}

func (s *store) holds(slot int, set *lagrange.Set, k int) bool {
	return !s.taken[slot] && s.values[slot] == set.Value(k) && slices.Equal(s.points.Row(slot), set.Point(k))
}

func (s *store) code(c *codec.Codec) {
	for k := range s.slots {
		c.Count("a slot of residuals", &s.slots[k], len(s.slots)-1)
	}
	c.Vectors(s.values)
	c.Matrix(s.points)
	c.Matrix(s.gaps)
	c.Matrix(s.residuals)
}
