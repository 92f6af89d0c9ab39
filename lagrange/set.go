package lagrange

import (
	"fmt"
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange/internal/block"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/trs"
)

// MaxPoints is the largest capacity of a [Set]. A square matrix of this order
// takes 1 GiB.
const MaxPoints = 11585

// FullSize returns q = (n+1)(n+2)/2, the number of points that determine a
// quadratic in n variables.
func FullSize(n int) int { return (n + 1) * (n + 2) / 2 }

// Set is a set of points with their values, Lagrange polynomials and model.
// Fill it with [Set.Put], call [Set.Build], and then change it one point at a
// time with [Set.Try] and [Set.Add] or [Set.Replace]. What its methods return is
// its own memory, valid until it next changes.
type Set struct {
	n      int
	metric *metric.Metric
	basis  basis
	frame  frame

	points *la.Matrix // a row for each point
	values []float64
	center int
	// highest is the largest value in the set, and peak the largest spread of
	// values since the model was last fitted afresh.
	highest, peak float64

	// offsets and induced have a column for each point: x − origin, and R times it.
	offsets, induced *la.Matrix
	distances        []float64

	tried  trial
	health health
	cursor cursor
	build  build
	batch  *batch // nil for few variables
	// unmeasured reports that Remeasure has begun and not ended.
	unmeasured bool

	work          *la.Matrix // of the shape of offsets
	square        *la.Matrix
	v, w, z, wide []float64
}

// trial is the point last given to Try.
type trial struct {
	x, offset, u []float64
	base         float64 // the centre's value at the time
	candidate    Candidate
}

// basis holds the Lagrange polynomials and the model, in the frame's variables.
type basis interface {
	// start makes the polynomials of the origin and n more points, which are the
	// columns of u. inverse is u⁻ᵀ.
	start(u, inverse *la.Matrix)
	// try evaluates the polynomials at u, and the model's change from the centre.
	try(c *Candidate, u []float64)
	// add and replace take in the point last tried; correct then adds residual·ℓₖ
	// to the model.
	add()
	replace(k int)
	correct(k int, residual float64)
	// addBatch takes in those points of t that are novel enough, as try and add would
	// while the centre is the origin, and marks them.
	addBatch(t *batch)
	// recenter is told that the frame's centre has become point k, whose value
	// is higher by rise.
	recenter(k int, rise float64)
	// fit makes the model interpolate values, which are relative to the centre's
	// and may be overwritten. prior is a Hessian to stay near, or nil.
	fit(values []float64, prior *la.Matrix)
	model() *trs.Quadratic
	hessian(dst *la.Matrix)
	polynomial(k int, scale float64) *trs.Quadratic
	cache(c *cursor)
}

// New returns an empty set with room for capacity points, from n+2 up to
// [FullSize], which measures distances by m. Call [Set.Remeasure] whenever m changes.
func New(m *metric.Metric, capacity int) (*Set, error) { return NewPolled(m, capacity, nil) }

// NewPolled is [New] with a poll. That is called while the set is made, during Build,
// Rebuild, Refresh, Remeasure, Hessian and RestoreCache, and by the set's [Repairer]. If
// it panics no point is lost, but the next call must be to [Set.Clear] or, except after
// RestoreCache, to [Set.Refresh], which makes up for it.
func NewPolled(m *metric.Metric, capacity int, poll la.Poll) (*Set, error) {
	n := m.Dim()
	if most := min(FullSize(n), MaxPoints); n < 1 || capacity < n+2 || capacity > most {
		return nil, fmt.Errorf("lagrange: capacity is %d, must be between %d and %d for %d variables", capacity, n+2, most, n)
	}
	v := la.NewVector(6 * n)
	s := &Set{
		n: n, metric: m, frame: newFrame(n, poll),
		values:    la.NewVector(capacity)[:0],
		distances: la.NewVector(capacity), wide: la.NewVector(capacity), square: la.NewMatrix(n, n),
		tried: trial{x: v[:n], offset: v[n : 2*n], u: v[2*n : 3*n]},
		v:     v[3*n : 4*n], w: v[4*n : 5*n], z: v[5*n:],
	}
	s.points = s.frame.newMatrix(capacity, n)
	s.offsets, s.induced, s.work = s.frame.newMatrix(n, capacity), s.frame.newMatrix(n, capacity), s.frame.newMatrix(n, capacity)
	if n > block.Small {
		s.batch = newBatch(&s.frame, n, capacity)
	}
	if capacity == FullSize(n) {
		s.basis = newFull(&s.frame)
	} else {
		s.basis = newCompact(&s.frame, capacity, s.work)
	}
	return s, nil
}

// Len returns the number of points.
func (s *Set) Len() int { return len(s.values) }

// Cap returns the number of points that the set has room for.
func (s *Set) Cap() int { return s.points.Rows() }

// Determined reports whether the points determine a quadratic.
func (s *Set) Determined() bool { return s.Len() == FullSize(s.n) }

// Point returns point k.
func (s *Set) Point(k int) []float64 { return s.points.Row(k) }

// Value returns the value at point k.
func (s *Set) Value(k int) float64 { return s.values[k] }

// Highest returns the largest value in the set.
func (s *Set) Highest() float64 { return s.highest }

// Center returns the index of the point that models and distances refer to.
func (s *Set) Center() int { return s.center }

// SetCenter makes point k the centre.
func (s *Set) SetCenter(k int) {
	rise := s.values[k] - s.values[s.center]
	s.center = k
	s.offsets.Col(s.v, k)
	s.frame.matrix.MulVec(s.frame.center, s.v)
	s.basis.recenter(k, rise)
	s.measure()
}

// SquaredDistances returns each point's squared distance from the centre.
func (s *Set) SquaredDistances() []float64 { return s.distances[:s.Len()] }

// Farthest returns the point farthest from the centre, and its distance.
func (s *Set) Farthest() (k int, distance float64) {
	k = s.center
	var most int64 // distances order as their bits do, which compare without a branch
	for j, d := range s.SquaredDistances() {
		bits := int64(math.Float64bits(d))
		if j == s.center {
			bits = 0
		}
		if bits > most {
			k = j
		}
		most = max(most, bits)
	}
	return k, math.Sqrt(math.Float64frombits(uint64(most)))
}

// Remeasure takes account of a change to the metric.
func (s *Set) Remeasure() { s.remeasure(s.frame.poll) }

func (s *Set) remeasure(p la.Poll) {
	s.unmeasured = true
	if s.n == 2 {
		s.frame.link.Mul(s.frame.matrix, s.metric.InverseFactor())
		s.inducePlane()
	} else {
		block.Mul(p, s.frame.link, s.frame.matrix, s.metric.InverseFactor())
		block.Mul(p, s.induced, s.metric.Factor(), s.offsets)
	}
	s.measure()
	s.unmeasured = false
}

// measure finds the distances from the centre.
func (s *Set) measure() {
	if s.n == 2 {
		s.measurePlane()
		return
	}
	s.induced.Col(s.frame.inducedCenter, s.center)
	s.induced.ColDistances(s.SquaredDistances(), s.frame.inducedCenter)
}

// Model returns the model less its value at the centre. A full set's Hessian is
// an [*la.Matrix]; a compact set's is known by its products.
func (s *Set) Model() trs.Quadratic { return *s.basis.model() }

// Hessian sets dst to the model's Hessian.
func (s *Set) Hessian(dst *la.Matrix) { s.basis.hessian(dst) }

// Polynomial returns scale·(ℓₖ − ℓₖ(centre)), and ends the validity of the last
// polynomial but not of the model. In a full set, k ≥ Len names one of the
// quadratics that vanish on the whole set.
func (s *Set) Polynomial(k int, scale float64) trs.Quadratic { return *s.basis.polynomial(k, scale) }
