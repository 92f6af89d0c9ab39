package trs

import (
	"math"

	"github.com/matro-go/matro/la"
)

const (
	// nearEnd is the share of the radius within which a start counts as on a row's end.
	nearEnd = 1e-12
	// glancing is the sine of the angle within which a move runs along a row.
	glancing = 1e-10
)

// Polytope minimises quadratics over a ball within [Rows], as [Box] does within bounds.
type Polytope struct {
	ball      *Ball
	projector *Projector
	// releases counts how often each row was let go since the last progress, which stops cycling.
	releases []uint8
	// values are the rows' at the current point y, and rates their changes along a move.
	values, rates, lower, upper []float64
	y, move, center, gradient   []float64
}

// NewPolytope returns a solver for n variables and the given number of rows, which solves
// each face with ball, and calls its Poll before that.
func NewPolytope(n, rows int, ball *Ball) *Polytope {
	v, w := la.NewVector(4*n), make([]float64, 4*rows)
	p := &Polytope{
		ball: ball, projector: newProjector(newFace(n), rows, new(la.Arena)), releases: make([]uint8, rows),
		values: w[:rows], rates: w[rows : 2*rows], lower: w[2*rows : 3*rows], upper: w[3*rows:],
		y: v[:n], move: v[n : 2*n], center: v[2*n : 3*n], gradient: v[3*n:],
	}
	p.projector.Tolerance = glancing
	return p
}

// Solve lowers q from the point y, which must satisfy the rows and lie within radius of 0,
// and returns −q(y) at its end. For a convex q with an [*la.Matrix] Hessian that is the
// minimiser, if it is reached within min(4n+4, 100) faces; any step is at least as good
// as a line search along the projected gradient. After an error y is no worse than it was.
func (p *Polytope) Solve(y []float64, q Quadratic, r Rows, radius float64) (decrease float64, err error) {
	p.ball.dense, p.ball.cg.leastCurvature = nil, 0 // a step from a vertex may solve no face
	copy(p.y, y)
	clear(p.releases)
	r.Normals.MulVec(p.values, y)
	decrease = -q.Value(y, p.gradient)
	if !(math.Abs(decrease) <= math.MaxFloat64 && radius <= math.MaxFloat64) {
		return 0, la.ErrNotFinite
	}
	decrease += p.projectedGradient(y, q, r, radius)
	for range min(4*len(y)+4, maxFaces) {
		p.ball.Poll.Check()
		if err := p.aimOnFace(q, radius); err != nil {
			return decrease, err
		}
		blocked := p.walk(r)
		gain := -q.Value(p.y, p.gradient)
		if math.IsNaN(gain) {
			return decrease, la.ErrNotFinite
		}
		if gain-decrease > max(p.ball.Tolerance, leastProgress)*math.Abs(decrease) {
			clear(p.releases)
		}
		if gain >= decrease {
			decrease = gain
			copy(y, p.y)
		}
		if !blocked && !p.release(q, r, radius) {
			break
		}
	}
	return decrease, nil
}

// projectedGradient holds the rows that the gradient presses on, moves y to the best point
// along what is left of it, and returns the gain. p.gradient holds By on entry.
func (p *Polytope) projectedGradient(y []float64, q Quadratic, r Rows, radius float64) (gain float64) {
	w, steep := &p.projector.held, p.center
	for i, v := range p.values {
		p.lower[i], p.upper[i] = math.Inf(-1), math.Inf(1)
		if r.Lower[i] == p.lower[i] && r.Upper[i] == p.upper[i] {
			continue
		}
		near := nearEnd * radius * la.Norm(r.Normals.Row(i))
		if v-r.Lower[i] <= near {
			p.lower[i] = 0
		}
		if r.Upper[i]-v <= near {
			p.upper[i] = 0
		}
	}
	la.Scale(steep, -1, p.gradient)
	la.AddScaled(steep, -1, q.Gradient)
	copy(p.move, steep)
	if p.projector.Project(p.move, p.rates, Rows{r.Normals, p.lower, p.upper}) != nil {
		w.empty()
		return 0
	}
	length := la.Norm(p.move)
	if w.isVertex() || !(length > 1e-300 && length > glancing*la.Norm(steep)) {
		return 0
	}
	la.Scale(p.move, 1/length, p.move)
	along, offset := la.Dot(p.move, y)/radius, la.Norm(y)/radius
	limit, _ := p.firstEnd(r, radius*(math.Sqrt(along*along+max(0, 1-offset*offset))-along))
	q.Hessian.MulVec(p.gradient, p.move)
	t, gain := lineMinimum(length, la.Dot(p.move, p.gradient), limit)
	if !(gain > 0) {
		return 0
	}
	la.AddScaled(y, t, p.move)
	return gain
}

// faceRadius sets center to the face's point that is nearest to 0, and move to y − center.
// It returns the radius of the ball that the face cuts.
func (p *Polytope) faceRadius(radius float64) float64 {
	w := &p.projector.held
	copy(p.move, p.y)
	w.project(p.move)
	copy(p.center, w.across)
	offset := la.Norm(p.center) / radius
	if w.isVertex() || !(offset < 1) {
		return 0
	}
	return radius * math.Sqrt((1-offset)*(1+offset))
}

// aimOnFace sets move to the way from y to the minimiser on the face.
func (p *Polytope) aimOnFace(q Quadratic, radius float64) error {
	w := &p.projector.held
	if radius = p.faceRadius(radius); radius == 0 {
		clear(p.move)
		return nil
	}
	q.Hessian.MulVec(p.gradient, p.center)
	la.AddScaled(p.gradient, 1, q.Gradient)
	w.project(p.gradient)
	w.project(p.gradient) // what is left may be far smaller than what was removed
	if _, err := p.ball.Solve(p.move, Quadratic{p.gradient, w.restrict(q.Hessian)}, radius); err != nil {
		return err
	}
	la.AddScaled(p.move, -1, p.y)
	w.project(p.move)
	return nil
}

// firstEnd returns how far y may go along move, up to limit, and the row that stops it there, or −1.
func (p *Polytope) firstEnd(r Rows, limit float64) (t float64, blocker int) {
	r.Normals.MulVec(p.rates, p.move)
	t, blocker = limit, -1
	least := 2 * glancing * la.Norm(p.move)
	for i, rate := range p.rates {
		if rate == 0 || p.projector.held.sides[i] != 0 {
			continue
		}
		if reach := max(0, (r.end(i, rate)-p.values[i])/rate); reach < t && math.Abs(rate) > least*p.projector.length(r, i) {
			t, blocker = reach, i
		}
	}
	return t, blocker
}

// walk makes the move, and reports whether a row stopped it.
func (p *Polytope) walk(r Rows) (blocked bool) {
	t, i := p.firstEnd(r, 1)
	la.AddScaled(p.y, t, p.move)
	la.AddScaled(p.values, t, p.rates)
	if i < 0 || la.Norm(p.move) <= nearEnd*la.Norm(p.y) {
		return false // a move of rounding errors alone leaves y the minimiser on its face
	}
	w, side, length := &p.projector.held, math.Copysign(1, p.rates[i]), p.projector.length(r, i)
	rest := w.split(r.Normals.Row(i), side, length)
	if !(rest > glancing*length) {
		return false // the move was all rounding error
	}
	w.add(i, side, rest)
	return true
}

// release lets go of the row whose multiplier is most wrong, and reports whether there
// was one. p.gradient holds By on entry.
func (p *Polytope) release(q Quadratic, r Rows, radius float64) bool {
	w := &p.projector.held
	if len(w.rows) == 0 {
		return false
	}
	la.AddScaled(p.gradient, 1, q.Gradient)
	// The ball has a multiplier only at the rim of the face.
	if radius = p.faceRadius(radius); radius > 0 {
		if length := la.Norm(p.move); length > 0.9*radius {
			la.AddScaled(p.gradient, max(0, -la.Dot(p.move, p.gradient)/length/length), p.y)
		}
	}
	pulls := p.projector.shares[:len(w.rows)]
	w.normals.MulVec(pulls, p.gradient)
	w.combination(pulls)
	worst, free := 0.0, -1
	for j, i := range w.rows {
		if pulls[j] > 0 && p.releases[i] < 2 && r.Lower[i] != r.Upper[i] {
			if pull := pulls[j] * p.projector.length(r, i); pull > worst {
				worst, free = pull, j
			}
		}
	}
	if free < 0 {
		return false
	}
	p.releases[w.rows[free]]++
	w.drop(free)
	return true
}
