package model

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// Repair is a geometry step in progress.
type Repair struct {
	// Index is the point to replace, or the set's length for one to add.
	Index int
	// least is the smallest |ℓ_Index| at which a substitute point serves.
	least float64
	// Attempt counts the points that have failed.
	Attempt int
	v, w    []float64
}

// Where a geometry step fails, some multiples of it are tried, and then blends of
// the set's points, each the best of several draws. Empirical.
const (
	blends, blendDraws = 3, 16
	leastShare         = 0.02 // of the step's own |ℓ|, for a substitute to serve
)

// foldShare is the part of |ℓₖ| that a step folded into the box must keep. Empirical.
const foldShare = 0.1

// AskImprovement asks for a point within radius that makes |ℓₖ| large.
func (m *Model) AskImprovement(k int, radius float64) descent.Request {
	step := &m.Step
	size := m.Set.Improve(step.Induced, k, radius)
	m.Metric.FromInduced(step.Scaled, step.Induced)
	if m.Space.Move(m.Z, m.CenterPoint(), 1, step.Scaled) {
		size = m.improveInBox(k, radius, size)
	}
	if !(size > 0 && space.Finite(size) && la.Norm(step.Induced) > 0) {
		return m.Recover()
	}
	return m.AskRepair(k, 0)
}

// improveInBox replaces a step that leaves the box by the best of several feasible
// ones, and returns |ℓₖ| there. It tries the step and its opposite folded back into
// the box, and the way to point k. It also minimises ℓₖ and −ℓₖ; but for a compact
// set, where that costs several iterations, only if the rest fall far short of unbounded.
func (m *Model) improveInBox(k int, radius, unbounded float64) (size float64) {
	step, y := m.Step.Scaled, m.Step.Induced
	best, p := m.Repair.w, m.Set.Polynomial(k, 1)
	consider := func() {
		m.Metric.ToInduced(y, step)
		if length := la.Norm(y); length > radius {
			la.Scale(y, radius/length, y)
			la.Scale(step, radius/length, step)
		}
		if value := math.Abs(p.Value(y, m.Repair.v)); value > size {
			size = value
			copy(best, step)
		}
	}
	free := m.Z
	copy(free, step)
	for _, sign := range [...]float64{1, -1} {
		for _, fold := range [...]float64{0, -1} {
			for j, c := range m.CenterPoint() {
				d, below, above := sign*free[j], m.Space.Low[j]-c, m.Space.High[j]-c
				if d < below || d > above {
					d = min(max(fold*d, below), above)
				}
				step[j] = d
			}
			consider()
		}
	}
	m.stepTo(step, y, m.Set.Point(k))
	consider()

	multiplier := m.stepper.ball.Multiplier
	for sign := 1.0; sign >= -1 && !(m.Compact() && size >= foldShare*unbounded); sign -= 2 {
		if decrease, err := m.minimize(m.Set.Polynomial(k, sign), radius); err == nil && decrease > size && la.Norm(y) > leastShare*radius {
			size = decrease
			copy(best, step)
		}
	}
	m.stepper.ball.Multiplier = multiplier
	copy(step, best)
	m.Metric.ToInduced(y, step)
	return size
}

// AskRepair asks for the end of the step, to become point k. If f fails there,
// another point serves where |ℓₖ| is least or more.
func (m *Model) AskRepair(k int, least float64) descent.Request {
	m.Repair.Index, m.Repair.least, m.Repair.Attempt = k, least, 0
	m.Step.Length = la.Norm(m.Step.Induced)
	return m.AskStep(Repairing, 1)
}

// EnterRepair puts the geometry point in the set with its value v, and returns its
// index, or −1 if the set cannot take it.
func (m *Model) EnterRepair(v float64) (k int) {
	c := m.Set.Try(m.Z)
	m.Evidence.Record(v-m.CenterValue()-m.Rise(c), m.reach(m.Step.Length))
	if !m.Set.Enter(m.Repair.Index, c, v) {
		return -1
	}
	return m.Repair.Index
}

// FakeRepair puts a geometry point where f failed in the set with the set's highest
// value, so that it is not proposed again. It reports whether the set took it.
func (m *Model) FakeRepair() bool {
	m.Space.Move(m.Z, m.CenterPoint(), 1, m.Step.Scaled)
	return m.Set.Enter(m.Repair.Index, m.Set.Try(m.Z), m.Set.Highest())
}

// Substitute notes that f failed at the geometry point, sets Z to the next point
// that could serve in its place, and reports whether there was any.
func (m *Model) Substitute() bool {
	m.Evidence.Failed = true
	r, y := &m.Repair, m.Step.Induced
	p := m.Set.Polynomial(r.Index, 1)
	least := max(r.least, leastShare*math.Abs(p.Value(y, r.v)))
	multiples := [...]float64{1, -1, 0.7, -0.7}
	for r.Attempt++; r.Attempt < len(multiples); r.Attempt++ {
		t := multiples[r.Attempt]
		la.Scale(r.w, t, y)
		if math.Abs(p.Value(r.w, r.v)) >= least && !m.Space.Move(m.Z, m.CenterPoint(), t, m.Step.Scaled) {
			return true
		}
	}
	best, pick := least, -1
	for draw := 0; draw < blendDraws && r.Attempt < len(multiples)+blends; draw++ {
		seed := m.Problem.Evals%(1<<16)*blendDraws + draw
		m.blend(seed)
		if size := math.Abs(p.Value(r.w, r.v)); size >= best {
			best, pick = size, seed
		}
	}
	if pick < 0 {
		m.Evidence.RecordFailure()
		return false
	}
	m.blend(pick)
	m.Metric.FromInduced(r.v, r.w)
	m.Space.Move(m.Z, m.CenterPoint(), 1, r.v)
	return true
}

// blend sets Repair.w to an induced step, as long as the failed one, towards a point
// between two of the set's. That way leads into the region where f works, if convex.
func (m *Model) blend(seed int) {
	r := &m.Repair
	share := func(i int) float64 { return (space.Scattered(3*seed+i) + 1) / 2 }
	point := func(i int) []float64 { return m.Set.Point(int(share(i) * float64(m.Set.Len()))) }
	la.Scale(r.v, share(0), point(1))
	la.AddScaled(r.v, 1-share(0), point(2))
	m.stepTo(r.v, r.w, r.v)
	if length := la.Norm(r.w); length > 0 {
		la.Scale(r.w, m.Step.Length/length, r.w)
	}
}
