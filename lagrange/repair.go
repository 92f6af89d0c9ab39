package lagrange

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/trs"
)

const (
	// slack lets a point that was placed on the boundary count as inside,
	// though the metric's factor and its inverse disagree by rounding.
	slack = 1 + 1e-3
	// leastGain is the factor by which a swap within the ball must raise the
	// set's volume, which bounds the number of swaps.
	leastGain = 1.1
)

// Repairer measures and restores the Λ-poisedness of a full [Set] in the metric
// ball around its centre. It carries nothing from one call to the next.
type Repairer struct {
	set        *Set
	ball       *trs.Ball
	y, step, x []float64
}

// Request asks for the value at a new point.
type Request struct {
	// Step leads from the centre to the point, in induced variables.
	Step []float64
	// Index is the point to replace, or the set's length for one to add.
	Index int
	// Least is the smallest |ℓ_Index| at which another point would serve.
	Least float64
}

// NewRepairer returns a repairer for s, whose capacity must be [FullSize].
func NewRepairer(s *Set) *Repairer {
	if s.Cap() != FullSize(s.n) {
		panic("lagrange: only a full set can be repaired")
	}
	r := &Repairer{set: s, ball: trs.NewBall(s.n), y: la.NewVector(s.n), step: la.NewVector(s.n), x: la.NewVector(s.n)}
	r.ball.Tolerance = 1e-3
	return r
}

// Poisedness returns Λ, the largest |ℓₖ| within radius of the centre, to about
// three digits. It is +Inf if the set does not determine a quadratic.
func (r *Repairer) Poisedness(radius float64) float64 {
	if !r.set.Determined() {
		return math.Inf(1)
	}
	_, size := r.worst(radius, 0)
	return size
}

// worst returns the largest polynomial above atLeast, or −1, and leaves its
// maximiser in r.step.
func (r *Repairer) worst(radius, atLeast float64) (worst int, size float64) {
	worst, size = -1, atLeast
	for k := range r.set.Len() {
		r.set.frame.poll.Check()
		if value := r.set.maximize(r.y, k, radius, size, r.ball); value > size {
			worst, size = k, value
			copy(r.step, r.y)
		}
	}
	return worst, size
}

// Repair works towards a set of q points within radius of the centre whose Λ is
// at most poisedness. It takes what it can from the archive, and then either
// reports that it is done or asks for a point: enter that with [Set.Try] and
// [Set.Enter], and call again. The centre never moves, so its own
// polynomial may stay as high as 1 + 1.1(q−1) where poisedness asks for less.
func (r *Repairer) Repair(archive *Archive, radius, poisedness float64) (request Request, done bool) {
	// A swap may bring back a point that left earlier, but not without end.
	for reuses := 2*r.set.Cap() + archive.Len(); ; reuses-- {
		request, done = r.diagnose(radius, poisedness)
		if done || reuses == 0 || !r.reuse(archive, request, radius) {
			return request, done
		}
	}
}

// diagnose finds the next fault: a missing point, a point outside the ball, or
// a polynomial above poisedness.
func (r *Repairer) diagnose(radius, poisedness float64) (request Request, done bool) {
	s := r.set
	k, distance := s.Farthest()
	if !s.Determined() {
		k = s.Len()
	}
	if k == s.Len() || distance > slack*radius {
		clear(r.step)
		size := s.maximize(r.step, k, radius, 0, r.ball)
		return Request{r.step, k, size / poisedness}, false
	}
	k, size := r.worst(radius, poisedness)
	if k == s.center {
		// The polynomials sum to 1, so the others are large at the same place.
		s.metric.FromInduced(r.x, r.step)
		la.AddScaled(r.x, 1, s.Point(k))
		k, size = -1, leastGain
		for j, l := range s.Try(r.x).Lagrange {
			if j != s.center && math.Abs(l) > size {
				k, size = j, math.Abs(l)
			}
		}
	}
	return Request{r.step, k, max(leastGain, size/poisedness)}, k < 0
}

// reuse meets the request with the best archived point in the ball, if one serves.
func (r *Repairer) reuse(archive *Archive, request Request, radius float64) bool {
	s := r.set
	p := s.Polynomial(request.Index, 1)
	pick, best := -1, request.Least
	for i := range archive.Len() {
		s.frame.poll.Check()
		x, _ := archive.At(i)
		subtract(r.x, x, s.Point(s.center))
		s.metric.ToInduced(r.y, r.x)
		if la.Norm(r.y) <= slack*radius {
			if size := math.Abs(p.Value(r.y, r.x)); size > best {
				pick, best = i, size
			}
		}
	}
	if pick < 0 {
		return false
	}
	x, f := archive.At(pick)
	return s.Enter(request.Index, s.Try(x), f)
}
