package model

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/solver/internal/memory"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants for following the edge of a failing region.
const (
	wallReach  = 6   // radii within which points say where the wall is
	wallPasses = 400 // of the search for a separating plane
	wallPoints = 64  // the most failures remembered, and the most successes consulted
)

// Wall is what is known of a region where f fails. A plane between the failed points
// and the others stands for the region's edge, and steps can slide along it. Each
// slide that fails corrects the plane.
type Wall struct {
	// Failures holds the latest points where f failed.
	Failures *lagrange.Archive
	// Each row of points is ±(y/Δ, 1) at unit length, with + for a failure.
	points         *la.Matrix
	plane, margins []float64
	v, w           []float64
}

// NewWall returns a wall without failures, in n variables.
func NewWall(n int) *Wall {
	size := min(3*n+3, wallPoints)
	w := &Wall{Failures: lagrange.NewArchive(n, size), points: la.NewMatrix(2*size, n+1), margins: make([]float64, 2*size)}
	memory.Carve(n+1, &w.plane, &w.v, &w.w)
	w.v, w.w = w.v[:n], w.w[:n]
	return w
}

// Slide replaces m's step, if it would cross the wall, by one along it, and reports
// whether it did. It does not if no plane separates the points.
func (w *Wall) Slide(m *Model) bool {
	step, y, normal := &m.Step, m.Step.Induced, w.plane[:len(m.Z)]
	height, ok := w.find(m)
	if !ok || la.Dot(normal, y) <= height {
		return false
	}
	q := m.quadratic()
	height = min(max(height, -m.Radius/2), m.Radius/2)
	la.Scale(y, height, normal)
	step.Decrease = -q.Value(y, w.v)
	la.AddScaled(w.v, 1, q.Gradient)
	la.AddScaled(w.v, -la.Dot(w.v, normal), normal)
	if slope := la.Norm(w.v); slope > max(1e-300, 8*space.Epsilon*la.Norm(q.Gradient)) {
		la.Scale(w.v, -1/slope, w.v)
		q.Hessian.MulVec(w.w, w.v)
		t, curvature := math.Sqrt(m.Radius*m.Radius-height*height), la.Dot(w.v, w.w)
		if slope < t*curvature {
			t = slope / curvature
		}
		step.Decrease += t * (slope - t*curvature/2)
		la.AddScaled(y, t, w.v)
	}
	m.Metric.FromInduced(step.Scaled, y)
	if m.Space.Move(m.Z, m.CenterPoint(), 1, step.Scaled) {
		m.stepTo(step.Scaled, y, m.Z)
		step.Decrease = -q.Value(y, w.v)
	}
	step.Length = min(la.Norm(y), m.Radius)
	return true
}

// find looks for a plane normalᵀy = height with the nearby failures above it and
// the set's nearby points below. It leaves the unit normal at the start of plane.
func (w *Wall) find(m *Model) (height float64, ok bool) {
	n := len(m.Z)
	w.points.Resize(0, n+1)
	gather := func(z []float64, sign float64) {
		k := w.points.Rows()
		if k == len(w.margins) {
			return
		}
		m.Problem.Poll.Check()
		m.stepTo(w.v, w.w, z)
		if d := la.Norm(w.w) / m.Radius; d <= wallReach {
			w.points.Resize(k+1, n+1)
			row, weight := w.points.Row(k), sign/math.Hypot(d, 1)
			la.Scale(row[:n], weight/m.Radius, w.w)
			row[n] = weight
		}
	}
	for i := range w.Failures.Len() {
		z, _ := w.Failures.At(i)
		gather(z, 1)
	}
	if w.points.Rows() == 0 {
		return 0, false
	}
	gather(m.CenterPoint(), -1)
	for k := range m.Set.Len() {
		gather(m.Set.Point(k), -1)
	}
	w.separate()
	length := la.Norm(w.plane[:n])
	if !(length > 1e-8) {
		return 0, false
	}
	la.Scale(w.plane, 1/length, w.plane)
	return -w.plane[n] * m.Radius, true
}

// separate sets plane near the shortest vector in the convex hull of the rows, by
// Gilbert's iteration. That vector has the widest margin on all of them.
func (w *Wall) separate() {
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
