package model

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/matro-go/matro/trs"
)

// projectedShare is the part of |ℓₖ| that a geometry step should keep when it is projected. Empirical.
const projectedShare = 0.1

// A Region is the convex set that a model's points must lie in. Its methods work on the model's step.
type Region interface {
	// Contains reports whether the step ends within it.
	Contains() bool
	// Project brings the step into it, and reports whether it could. If reflected, it turns
	// round the part that leads outside, which a region need not offer.
	Project(reflected bool) bool
	// Minimize sets the step to the minimiser of q within it and the radius, and reports whether it could.
	Minimize(q trs.Quadratic, radius float64) bool
}

// FindGeometryStep sets the step to one within the region and the radius that makes |ℓₖ| large,
// and reports whether there is any. Unless thorough, it is content with a good projection.
func (m *Model) FindGeometryStep(region Region, k int, radius float64, thorough bool) (found bool) {
	step := &m.Step
	size := m.Set.Improve(step.Induced, k, radius)
	m.Metric.FromInduced(step.Scaled, step.Induced)
	if !region.Contains() {
		enough := projectedShare * size
		if thorough {
			enough = math.Inf(1)
		}
		size = m.improveWithin(region, k, radius, enough)
	}
	return size > 0 && space.Finite(size) && la.Norm(step.Induced) > 0
}

// improveWithin replaces a step that leaves the region by the best of several that do not, and
// returns |ℓₖ| there. It projects the step and its opposite; and while |ℓₖ| is not large enough,
// it minimises ℓₖ and −ℓₖ.
func (m *Model) improveWithin(region Region, k int, radius, enough float64) (size float64) {
	step, r, p := &m.Step, &m.Repair, m.Set.Polynomial(k, 1)
	consider := func() {
		if length := la.Norm(step.Induced); length > radius {
			step.scale(radius / length)
		}
		if value := math.Abs(p.Value(step.Induced, r.v)); value > size {
			size = value
			r.best.setWay(step)
		}
	}
	r.free.setWay(step)
	for range 2 {
		for _, reflected := range [...]bool{false, true} {
			step.setWay(&r.free)
			if region.Project(reflected) {
				consider()
			}
		}
		r.free.scale(-1)
	}
	for sign := 1.0; sign >= -1 && size < enough; sign -= 2 {
		p = m.Set.Polynomial(k, sign)
		if region.Minimize(p, radius) {
			consider()
		}
	}
	step.setWay(&r.best)
	return size
}

// box is the [Region] of the bounds.
type box struct{ m *Model }

func (b box) Contains() bool {
	m := b.m
	clamped := m.Space.Move(m.Z, m.CenterPoint(), 1, m.Step.Scaled)
	return !clamped
}

// Project drops each component that would leave the box, or turns it round.
func (b box) Project(reflected bool) bool {
	m, factor := b.m, 0.0
	if reflected {
		factor = -1
	}
	for j, c := range m.CenterPoint() {
		d, below, above := m.Step.Scaled[j], m.Space.Low[j]-c, m.Space.High[j]-c
		if d < below || d > above {
			m.Step.Scaled[j] = min(max(factor*d, below), above)
		}
	}
	m.Metric.ToInduced(m.Step.Induced, m.Step.Scaled)
	return true
}

func (b box) Minimize(q trs.Quadratic, radius float64) bool {
	_, err := b.m.minimize(q, radius)
	return err == nil
}
