package solver

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
)

// Empirical constants for following the edge of a failing region.
const (
	wallReach   = 6   // radii within which points say where the wall is
	wallPasses  = 400 // of the search for a separating plane
	wallPoints  = 64  // the most failures remembered, and the most successes consulted
	stepRetries = 2   // halvings of a failed step before a wall is suspected
)

// wall is what Practical knows of a region where f fails. When the model's step
// keeps failing, a plane between the failed points and the others stands for the
// region's edge, and steps slide along it. Each slide that fails corrects the plane.
type wall struct {
	failures *lagrange.Archive
	// Each row of points is ±(y/Δ, 1) at unit length, with + for a failure.
	points         *la.Matrix
	plane, margins []float64
}

func newWall(n int) wall {
	size := min(3*n+3, wallPoints)
	return wall{
		failures: lagrange.NewArchive(n, size), points: la.NewMatrix(2*size, n+1),
		plane: make([]float64, n+1), margins: make([]float64, 2*size),
	}
}

// evadeFailure reacts to a failed step that the radius cannot usefully shorten, and
// reports whether the iteration is to go on at the same radius. One failure may be
// chance, so the step is first halved; after that, it slides.
func (s *Solver) evadeFailure() bool {
	r := &s.run
	s.wall.failures.Put(s.z, 0)
	r.evidence.failed = true
	switch {
	case r.sliding:
		r.slips++
		if r.length > 1.5*r.resolution {
			return r.slips%2 == 1
		}
		return r.slips <= s.wall.failures.Cap()
	case r.length > 1.5*r.resolution:
		return false
	case r.attempt < stepRetries:
		r.attempt++
		s.askStep(stepping, math.Ldexp(1, -r.attempt))
		r.decrease = max(-s.set.Try(s.z).Change, r.decrease*epsilon)
		return true
	}
	r.slips++
	r.sliding = r.slips <= s.wall.failures.Cap()
	return r.sliding
}

// slide replaces a step that would cross the wall by one along it, and reports
// whether it did. If the step does not cross, or no plane separates the points, the
// run is no longer taken to be at a wall.
func (s *Solver) slide() bool {
	r := &s.run
	normal := s.wall.plane[:len(s.z)]
	height, ok := s.findWall()
	if !ok || la.Dot(normal, s.y) <= height {
		r.sliding = false
		return false
	}
	r.evidence.denied = r.decrease
	q := s.set.Model()
	height = min(max(height, -r.radius/2), r.radius/2)
	la.Scale(s.y, height, normal)
	r.decrease = -q.Value(s.y, s.v)
	la.AddScaled(s.v, 1, q.Gradient)
	la.AddScaled(s.v, -la.Dot(s.v, normal), normal)
	if slope := la.Norm(s.v); slope > max(1e-300, 8*epsilon*la.Norm(q.Gradient)) {
		la.Scale(s.v, -1/slope, s.v)
		q.Hessian.MulVec(s.w, s.v)
		t, bend := math.Sqrt(r.radius*r.radius-height*height), la.Dot(s.v, s.w)
		if slope < t*bend {
			t = slope / bend
		}
		r.decrease += t * (slope - t*bend/2)
		la.AddScaled(s.y, t, s.v)
	}
	s.metric.FromInduced(s.step, s.y)
	if s.space.move(s.z, s.center(), 1, s.step) {
		s.stepTo(s.step, s.y, s.z)
		r.decrease = -q.Value(s.y, s.v)
	}
	r.length = min(la.Norm(s.y), r.radius)
	return true
}

// findWall looks for a plane normalᵀy = height with the nearby failures above it and
// the set's nearby points below. It leaves the unit normal at the start of plane.
func (s *Solver) findWall() (height float64, ok bool) {
	w, n := &s.wall, len(s.z)
	w.points.Resize(0, n+1)
	gather := func(z []float64, sign float64) {
		s.stepTo(s.v, s.w, z)
		if d, k := la.Norm(s.w)/s.run.radius, w.points.Rows(); d <= wallReach && k < len(w.margins) {
			w.points.Resize(k+1, n+1)
			row, weight := w.points.Row(k), sign/math.Hypot(d, 1)
			la.Scale(row[:n], weight/s.run.radius, s.w)
			row[n] = weight
		}
	}
	for i := range w.failures.Len() {
		z, _ := w.failures.At(i)
		gather(z, 1)
	}
	if w.points.Rows() == 0 {
		return 0, false
	}
	gather(s.center(), -1)
	for k := range s.set.Len() {
		gather(s.set.Point(k), -1)
	}
	w.separate()
	length := la.Norm(w.plane[:n])
	if !(length > 1e-8) {
		return 0, false
	}
	la.Scale(w.plane, 1/length, w.plane)
	return -w.plane[n] * s.run.radius, true
}

// separate sets plane near the shortest vector in the convex hull of the rows, by
// Gilbert's iteration. That vector has the widest margin on all of them.
func (w *wall) separate() {
	margins := w.margins[:w.points.Rows()]
	copy(w.plane, w.points.Row(0))
	for range wallPasses {
		w.points.MulVec(margins, w.plane)
		worst := 0
		for k, m := range margins {
			if m < margins[worst] {
				worst = k
			}
		}
		square, least := la.Dot(w.plane, w.plane), margins[worst]
		if !(least < 0.9*square) {
			return
		}
		t := (square - least) / (square - 2*least + 1)
		la.Scale(w.plane, 1-t, w.plane)
		la.AddScaled(w.plane, t, w.points.Row(worst))
	}
}
