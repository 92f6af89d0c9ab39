package lagrange

import (
	"errors"
	"math"
	"slices"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange/internal/block"
)

// ErrDegenerate reports points that lie in one hyperplane, to rounding.
var ErrDegenerate = errors.New("lagrange: the points do not span the space")

var errRadius = errors.New("lagrange: the radius must be positive and finite")

// Empirical thresholds of the factorization.
const (
	leastSpread = 1e-10
	// A point this near another, for its distance from the centre, is a repeat.
	leastGap = 1e-9
	// A point with less novelty than this is dropped by a factorization. A compact
	// set computes it by a subtraction, and a full one as a sum of squares.
	leastFullNovelty    = 1e-22
	leastCompactNovelty = 1e-10
	// The residual that asks for a refactorization soon, and at once.
	driftResidual  = 1e-6
	brokenResidual = 1e-2
	// The centre may stray this many radii from the origin. A compact set, which
	// refactorizes to move it, waits until the cost is spread or it must.
	fullStray     = 10
	compactStray  = 100
	farthestStray = 500
	// frameLife·n updates pass before a compact set adopts the metric as its frame.
	frameLife = 3
)

// health is what decides when to refactorize.
type health struct {
	age             int // updates since the last factorization
	squaredResidual float64
	spread          float64
}

// build is a factorization that has begun and not ended, or zero.
type build struct {
	total  int // the number of points given
	radius float64
	prior  *la.Matrix // in the frame
	next   int        // the place of the simplex's next point
}

// Clear removes all points.
func (s *Set) Clear() { s.values, s.center, s.build.total = s.values[:0], 0, 0 }

// Put appends the point x with the finite value f; there must be room. Until
// [Set.Build] succeeds, only Put, Clear, Len, Cap, Point and Value may be called.
func (s *Set) Put(x []float64, f float64) {
	copy(s.points.Row(s.Len()), x)
	s.values = append(s.values, f)
}

// Build factorizes the set from its points, around the given one and at the
// scale of radius. It reorders the points, putting the centre first, and drops
// those that add nothing to the rest. Of the models that interpolate the rest, it
// takes the one whose Hessian is nearest to prior, which is in induced variables
// and may be nil for zero.
// After [ErrDegenerate] the set holds all its points, unfactorized.
func (s *Set) Build(center int, radius float64, prior *la.Matrix) error {
	if !(radius > 0 && radius <= math.MaxFloat64) {
		return errRadius
	}
	if s.Len() <= s.n {
		return ErrDegenerate
	}
	s.swap(0, center)
	if prior != nil {
		s.square.Copy(prior)
		s.square.Scale(radius * radius)
		prior = s.square
	}
	s.center, s.build = 0, build{total: s.Len(), radius: radius, prior: prior}
	return s.factorize()
}

// factorize carries out s.build. Wherever it polls, the first s.build.total points still
// have their values and the centre in front, so it can start again.
func (s *Set) factorize() error {
	total, radius := s.build.total, s.build.radius
	s.health = health{}
	s.frame.matrix.Copy(s.metric.Factor())
	s.frame.matrix.Scale(1 / radius)
	s.resize(total)
	s.moveOrigin(s.frame.poll)
	if !s.chooseSimplex(radius) || !s.startBasis() {
		s.resize(total)
		s.build = build{}
		return ErrDegenerate
	}
	if s.batch != nil && total-s.n > leastBatch {
		s.addInBatches(radius)
	} else {
		s.addSingly(radius)
	}
	s.health.squaredResidual = 0
	s.Remeasure()
	s.peak = s.findHighest()
	s.basis.fit(s.changes(), s.build.prior)
	s.build = build{}
	return nil
}

// addSingly adds the points beyond the simplex that add something.
func (s *Set) addSingly(radius float64) {
	all, least := s.values[:s.build.total], leastCompactNovelty
	if _, ok := s.basis.(*full); ok {
		least = leastFullNovelty
	}
	block.Mul(s.frame.poll, s.induced, s.metric.Factor(), s.offsets)
	for j := s.n + 1; j < len(all); j++ {
		s.frame.poll.Check()
		if isNovel(s.Try(s.points.Row(j)).Novelty, least) && !s.isRepeat(radius) {
			s.frame.poll.Check()
			s.append(all[j])
		}
	}
}

func isNovel(novelty, least float64) bool { return novelty > least && novelty <= math.MaxFloat64 }

// isRepeat reports whether the point last tried all but coincides with one of the
// set's, when its novelty is mere rounding error. The centre must be the origin.
func (s *Set) isRepeat(radius float64) bool {
	gaps := s.wide[:s.Len()]
	s.metric.ToInduced(s.v, s.tried.offset)
	s.induced.ColDistances(gaps, s.v)
	least := leastGap * leastGap * max(gaps[0], radius*radius)
	return slices.ContainsFunc(gaps, func(gap float64) bool { return gap < least })
}

// Spread returns how well the last [Set.Build] could span the space: near 1 for
// orthogonal points at its radius, and near 0 for nearly dependent ones.
func (s *Set) Spread() float64 { return s.health.spread }

// Rebuild is [Set.Build] around the same centre, keeping the model's Hessian.
func (s *Set) Rebuild(radius float64) error {
	s.Hessian(s.square)
	for i := range s.n {
		if !(la.Norm(s.square.Row(i)) <= math.MaxFloat64) {
			return s.Build(s.center, radius, nil)
		}
	}
	return s.Build(s.center, radius, s.square)
}

// Refresh keeps the factorization accurate for steps of about radius. Call it
// between updates. It may call [Set.Rebuild], which reorders the points.
func (s *Set) Refresh(radius float64) error {
	if s.build.total > 0 {
		return s.factorize()
	}
	if s.unmeasured {
		s.Remeasure()
	}
	h, c := &s.health, s.frame.inducedCenter
	if !(h.squaredResidual <= brokenResidual*brokenResidual) || h.squaredResidual > driftResidual*driftResidual && h.age >= s.n {
		return s.Rebuild(radius)
	}
	stray := la.Dot(c, c) / (radius * radius)
	if f, ok := s.basis.(*full); ok {
		if stray > fullStray*fullStray {
			s.frame.poll.Check() // half a shift could not be made up for
			f.shift(s.center)
			if s.moveOrigin(nil); s.Determined() {
				s.Refit()
			}
		}
	} else if h.age >= frameLife*s.n || stray > farthestStray*farthestStray || stray > compactStray*compactStray && 2*h.age >= s.n {
		return s.Rebuild(radius)
	}
	return nil
}

// moveOrigin puts the frame's origin at the centre.
func (s *Set) moveOrigin(p la.Poll) {
	copy(s.frame.origin, s.points.Row(s.center))
	clear(s.frame.center)
	s.findOffsets(p)
	s.remeasure(p)
}

func (s *Set) findOffsets(p la.Poll) {
	for i, o := range s.frame.origin {
		p.Check()
		row := s.offsets.Row(i)
		for j := range row {
			row[j] = s.points.At(j, i) - o
		}
	}
}

func (s *Set) swap(j, k int) {
	a, b := s.points.Row(j), s.points.Row(k)
	for i := range a {
		a[i], b[i] = b[i], a[i]
	}
	s.values[j], s.values[k] = s.values[k], s.values[j]
	s.distances[j], s.distances[k] = s.distances[k], s.distances[j]
}

// startBasis cuts the set down to its simplex and makes the linear polynomials.
func (s *Set) startBasis() bool {
	f := &s.frame
	s.resize(s.n + 1)
	s.findOffsets(s.frame.poll)
	for j := range s.n {
		subtract(f.inverse.Row(j), s.points.Row(j+1), f.origin)
	}
	block.MulRows(s.frame.poll, f.work, f.inverse, f.matrix)
	if f.lu.Factorize(f.work) != nil {
		return false
	}
	f.lu.Inverse(f.inverse)
	f.link.Transpose(f.work) // free until Remeasure
	s.basis.start(f.link, f.inverse)
	return true
}
