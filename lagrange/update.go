package lagrange

import (
	"fmt"
	"math"
)

// How far the spread of values may fall before the rounding errors of the larger
// ones are cleared by a fresh fit. That costs a compact set its memory. Empirical.
const fullDrop, compactDrop = 1e-4, 1e-10

// Candidate describes a point that could join a [Set].
type Candidate struct {
	// Change is the model's value there, less the centre's.
	Change float64
	// Lagrange holds each ℓₖ(x).
	Lagrange []float64
	// Weights holds, for each k, the factor by which replacing point k would
	// multiply the squared volume of the set: ℓₖ(x)² in a full set, and the
	// denominator αₖβ + ℓₖ(x)² of the KKT update in a compact one.
	Weights []float64
	// Novelty, from 0 to about 1, is how much the point would tell about the
	// Hessian that the set does not. It is 0 if the set has no room.
	Novelty float64
}

// Try describes the point x, and keeps it for one call of [Set.Enter], [Set.Add] or
// [Set.Replace]. The description is valid until then, or until the next Try.
func (s *Set) Try(x []float64) *Candidate {
	t := &s.tried
	for i, o := range s.frame.origin {
		t.x[i], t.offset[i] = x[i], x[i]-o
	}
	s.frame.matrix.MulVec(t.u, t.offset)
	c := &t.candidate
	s.basis.try(c, t.u)
	t.base = s.values[s.center]
	sum, squares := 0.0, 1.0
	for _, l := range c.Lagrange {
		sum += l
		squares += l * l
	}
	// The polynomials sum to 1, which nothing in their updating enforces.
	s.health.squaredResidual = (sum - 1) * (sum - 1) / squares
	return c
}

// Enter gives the point last tried, which c describes, the value f and the index k:
// it adds the point if k is the set's length, and else replaces point k. It reports
// false, and changes nothing, if k is the centre or the set would become singular.
func (s *Set) Enter(k int, c *Candidate, f float64) bool {
	switch {
	case k == s.Len() && c.Novelty > leastFullNovelty && c.Novelty <= math.MaxFloat64:
		s.Add(f)
	case k < s.Len() && k != s.center && c.Weights[k] > 0 && c.Weights[k] <= math.MaxFloat64:
		s.Replace(k, f)
	default:
		return false
	}
	return true
}

// Add takes in the point last tried, whose Novelty must be positive, with the
// value f, and returns its index.
func (s *Set) Add(f float64) (k int) {
	k = s.Len()
	s.append(f)
	s.absorb(k, f)
	return k
}

// append enters the point last tried into everything but the model.
func (s *Set) append(f float64) {
	k := s.Len()
	s.basis.add()
	s.resize(k + 1)
	s.store(k, f)
}

// Replace puts the point last tried, with the value f, in place of point k.
// Its Weights[k] must be positive, and k must not be the centre.
func (s *Set) Replace(k int, f float64) {
	if k == s.center {
		panic(fmt.Sprintf("lagrange: point %d is the centre and cannot be replaced", k))
	}
	wasHighest := s.values[k] == s.highest
	s.basis.replace(k)
	s.store(k, f)
	s.absorb(k, f)
	if !wasHighest {
		return
	}
	drop := compactDrop
	if _, ok := s.basis.(*full); ok {
		drop = fullDrop
	}
	if s.findHighest() < drop*s.peak {
		s.Refit()
	}
}

func (s *Set) resize(count int) {
	s.values = s.values[:count]
	s.offsets.Resize(s.n, count)
	s.induced.Resize(s.n, count)
	s.work.Resize(s.n, count)
}

// store records the point last tried as point k.
func (s *Set) store(k int, f float64) {
	s.values[k] = f
	s.metric.ToInduced(s.v, s.tried.offset)
	point, d := s.points.Row(k), 0.0
	for i, c := range s.frame.inducedCenter {
		point[i] = s.tried.x[i]
		s.offsets.Set(i, k, s.tried.offset[i])
		s.induced.Set(i, k, s.v[i])
		d += (s.v[i] - c) * (s.v[i] - c)
	}
	s.distances[k] = d
}

// absorb makes the model interpolate the new value f at point k.
func (s *Set) absorb(k int, f float64) {
	change := f - s.tried.base
	s.basis.correct(k, change-s.tried.candidate.Change)
	if f > s.highest {
		s.highest = f
	}
	if size := math.Abs(change); size > s.peak {
		s.peak = size
	}
	s.health.age++
}

// findHighest finds the largest value, and returns its distance from the least.
func (s *Set) findHighest() (spread float64) {
	lowest, highest := s.values[0], s.values[0]
	for _, f := range s.values {
		lowest, highest = min(lowest, f), max(highest, f)
	}
	s.highest = highest
	return highest - lowest
}

// Refit replaces the model with the one that the values alone give, forgetting
// what earlier points said about the Hessian.
func (s *Set) Refit() {
	s.basis.fit(s.changes(), nil)
	s.peak = s.findHighest()
}

// Misled reports whether the model's squared gradient is over ten times that of
// the one that [Set.Refit] would give: a sign that a compact set remembers
// curvature which no longer holds. It is false for a full set.
func (s *Set) Misled() bool {
	c, ok := s.basis.(*compact)
	return ok && c.misled(s.changes())
}

// changes returns the values less the centre's.
func (s *Set) changes() []float64 {
	changes := s.wide[:s.Len()]
	for j, f := range s.values {
		changes[j] = f - s.values[s.center]
	}
	return changes
}
