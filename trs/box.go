package trs

import (
	"fmt"
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
)

const (
	// maxFaces bounds the faces that one step visits, beside a bound of 3n + 3.
	maxFaces = 100
	// snapGap is the relative distance from a bound that is only rounding error.
	snapGap = 0x1p-43
	// leastProgress is the relative gain below which a change of face may be a cycle.
	leastProgress = 1e-12
)

// Region is the ellipsoid ‖s‖_M ≤ Radius within the box Lower ≤ s ≤ Upper. The
// box contains 0; ±Inf leaves a side open.
type Region struct {
	Metric       *metric.Metric
	Radius       float64
	Lower, Upper []float64
}

// validate reports the first field that is out of range.
func (r Region) validate() error {
	switch {
	case !(math.Abs(r.Radius) <= math.MaxFloat64):
		return la.ErrNotFinite
	case r.Radius < 0:
		return fmt.Errorf("trs: Radius is %g, must be at least 0", r.Radius)
	}
	for i, lower := range r.Lower {
		if !(lower <= 0 && r.Upper[i] >= 0) {
			return fmt.Errorf("trs: Lower[%d] and Upper[%[1]d] are %g and %g, must enclose 0", i, lower, r.Upper[i])
		}
	}
	return nil
}

// Box minimises quadratics over a [Region] by an active-set method: it minimises
// on the current face, walks to the first bound in the way, and releases a bound
// whose multiplier has the wrong sign.
type Box struct {
	ball   *Ball
	face   face
	region Region
	// side is −1 or +1 for a variable held on its lower or upper bound.
	side []float64
	// releases counts how often each variable was let go since the last progress,
	// which stops cycling.
	releases []uint8
	// The current point is y in induced variables, and s in the original ones.
	y, s                             []float64
	target, move, gradient, pressure []float64
}

// NewBox returns a solver for n variables that solves each face with ball.
func NewBox(n int, ball *Ball) *Box {
	memory := la.NewArena(7, n)
	return &Box{
		ball: ball, face: newFace(n), side: memory.Vector(n), releases: make([]uint8, n),
		y: memory.Vector(n), s: memory.Vector(n), target: memory.Vector(n),
		move: memory.Vector(n), gradient: memory.Vector(n), pressure: memory.Vector(n),
	}
}

// Solve sets s to a step in the region that lowers q, and returns the decrease.
// q is in the metric's induced variables, and s in the original ones. A variable
// that the step takes to a bound equals that bound exactly. For a convex q with
// an [*la.Matrix] Hessian the step is the minimiser, if that is reached within
// min(3n+3, 100) faces; any step is at least as good as a line search along the
// projected gradient. Non-finite input, or a box without 0, gives an error and s = 0.
func (b *Box) Solve(s []float64, q Quadratic, region Region) (decrease float64, err error) {
	if err := region.validate(); err != nil {
		clear(s)
		return 0, err
	}
	b.region = region
	b.ball.dense, b.ball.cg.leastCurvature = nil, 0 // a step from a corner may solve no face
	decrease = b.projectedGradient(s, q)
	b.holdPressed()
	for range min(3*len(s)+3, maxFaces) {
		b.ball.Poll.Check()
		if err := b.minimizeOnFace(q); err != nil {
			clear(s)
			return 0, err
		}
		blocked := b.walk()
		gain := -q.Value(b.y, b.gradient)
		if math.IsNaN(gain) {
			clear(s)
			return 0, la.ErrNotFinite
		}
		if gain > decrease*(1+max(b.ball.Tolerance, leastProgress)) {
			clear(b.releases)
		}
		// On a tie the later point wins, since it has more variables on their bounds.
		if gain >= decrease {
			decrease = gain
			copy(s, b.s)
		}
		if !blocked && !b.release(q) {
			break
		}
	}
	return decrease, nil
}

// projectedGradient starts at 0, marks the bounds that the gradient presses on,
// and sets s to the best point along the scaled gradient of the other variables.
func (b *Box) projectedGradient(s []float64, q Quadratic) (decrease float64) {
	m := b.region.Metric
	clear(b.y)
	clear(b.s)
	clear(b.releases)
	m.GradientFromInduced(b.pressure, q.Gradient)
	for i, g := range b.pressure {
		b.side[i], b.move[i] = 0, 0
		switch {
		case g > 0 && b.region.Lower[i] >= 0:
			b.side[i] = -1
		case g < 0 && b.region.Upper[i] <= 0:
			b.side[i] = 1
		default:
			normal := m.InverseFactor().Row(i)
			b.move[i] = -g * la.Dot(normal, normal)
		}
	}
	clear(s)
	m.ToInduced(b.target, b.move)
	length := la.Norm(b.target)
	if !(length > 1e-300 && length <= math.MaxFloat64) {
		return 0
	}
	la.Scale(b.move, 1/length, b.move)
	la.Scale(b.target, 1/length, b.target)
	q.Hessian.MulVec(b.gradient, b.target)
	limit, blocker := b.firstBound(b.region.Radius)
	t, decrease := lineMinimum(-la.Dot(q.Gradient, b.target), la.Dot(b.target, b.gradient), limit)
	if !(decrease > 0) {
		return 0
	}
	for i, d := range b.move {
		s[i] = b.clamp(i, t*d)
	}
	if t == limit && blocker >= 0 {
		s[blocker] = b.bound(blocker, b.move[blocker])
	}
	return decrease
}

// holdPressed makes the face of the variables that side marks.
func (b *Box) holdPressed() {
	b.face.clear()
	for i, side := range b.side {
		if side != 0 {
			b.ball.Poll.Check()
			b.face.hold(b.region.Metric.InverseFactor().Row(i))
		}
	}
}

// minimizeOnFace sets target to the minimiser on the face through y.
func (b *Box) minimizeOnFace(q Quadratic) error {
	if b.face.isVertex() {
		copy(b.target, b.y)
		return nil
	}
	copy(b.move, b.y)
	b.face.project(b.move)
	center := b.move
	copy(center, b.face.across)
	radius := b.faceRadius()
	if radius == 0 {
		copy(b.target, b.y)
		return nil
	}
	q.Hessian.MulVec(b.gradient, center)
	la.AddScaled(b.gradient, 1, q.Gradient)
	b.face.project(b.gradient)
	b.face.project(b.gradient) // what is left may be far smaller than what was removed
	if _, err := b.ball.Solve(b.target, Quadratic{b.gradient, b.face.restrict(q.Hessian)}, radius); err != nil {
		return err
	}
	b.face.project(b.target)
	la.AddScaled(b.target, 1, center)
	return nil
}

// faceRadius returns the radius of the ball that the face cuts from the ellipsoid,
// after y has been projected.
func (b *Box) faceRadius() float64 {
	offset := la.Norm(b.face.across) / b.region.Radius
	if !(offset < 1) {
		return 0
	}
	return b.region.Radius * math.Sqrt((1-offset)*(1+offset))
}

// walk moves towards target, and reports whether a bound stopped it.
func (b *Box) walk() (blocked bool) {
	m := b.region.Metric
	la.AddScaled(b.target, -1, b.y)
	m.FromInduced(b.move, b.target)
	t, blocker := b.firstBound(1)
	la.AddScaled(b.y, t, b.target)
	for i, d := range b.move {
		if b.side[i] != 0 {
			continue
		}
		b.s[i] = b.clamp(i, b.s[i]+t*d)
		if blocker >= 0 && d != 0 && (i == blocker || b.s[i] == b.bound(i, d)) {
			b.s[i], b.side[i] = b.bound(i, d), math.Copysign(1, d)
			b.ball.Poll.Check()
			b.face.hold(m.InverseFactor().Row(i))
		}
	}
	return blocker >= 0
}

// firstBound returns how far s may go along move, up to limit, and the free
// variable that stops it there, or −1.
func (b *Box) firstBound(limit float64) (t float64, blocker int) {
	t, blocker = limit, -1
	for i, d := range b.move {
		if b.side[i] != 0 || d == 0 {
			continue
		}
		if reach := (b.bound(i, d) - b.s[i]) / d; reach < t {
			t, blocker = reach, i
		}
	}
	return t, blocker
}

// release frees the variable whose multiplier is most wrong, and reports whether
// there was one. b.gradient holds By on entry.
func (b *Box) release(q Quadratic) bool {
	if b.face.normals.Rows() == 0 {
		return false
	}
	m := b.region.Metric
	la.AddScaled(b.gradient, 1, q.Gradient)
	copy(b.move, b.y)
	b.face.project(b.move)
	// The ellipsoid has a multiplier only at the rim of the face. Near the centre,
	// the quotient would be one of rounding errors.
	if length := la.Norm(b.move); length > 0.9*b.faceRadius() && !b.face.isVertex() {
		lambda := -la.Dot(b.move, b.gradient) / length / length
		la.AddScaled(b.gradient, max(0, lambda), b.y)
	}
	m.GradientFromInduced(b.pressure, b.gradient)
	worst, free := 0.0, -1
	for i, side := range b.side {
		if pull := side * b.pressure[i]; pull > 0 && b.releases[i] < 2 {
			if pull *= la.Norm(m.InverseFactor().Row(i)); pull > worst {
				worst, free = pull, i
			}
		}
	}
	if free < 0 {
		return false
	}
	b.side[free] = 0
	b.releases[free]++
	b.holdPressed()
	return true
}

// bound returns the bound that variable i meets when it moves with the sign of d.
func (b *Box) bound(i int, d float64) float64 {
	if d < 0 {
		return b.region.Lower[i]
	}
	return b.region.Upper[i]
}

// clamp brings v within the bounds of variable i, and onto one that it all but
// meets, as it does when several are met together.
func (b *Box) clamp(i int, v float64) float64 {
	if bound := b.bound(i, v); math.Abs(v) >= (1-snapGap)*math.Abs(bound) {
		return bound
	}
	return v
}
