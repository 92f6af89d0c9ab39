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
	// free is the step that ignores the region, and best the best within it so far.
	free, best Step
}

// Where a geometry step fails, its opposite is tried, and then blends of the set's points,
// each the best of several draws. Empirical.
const (
	blends, blendDraws = 3, 16
	leastShare         = 0.02 // of the step's own |ℓ|, for a substitute to serve
)

// AskImprovement asks for a point within radius and the bounds that makes |ℓₖ| large.
func (m *Model) AskImprovement(k int, radius float64) descent.Request {
	multiplier := m.stepper.ball.Multiplier // the next step's first guess
	// In a compact set, minimising in the box costs several iterations' time.
	found := m.FindGeometryStep(box{m}, k, radius, !m.Compact())
	m.stepper.ball.Multiplier = multiplier
	if !found {
		return m.Recover()
	}
	return m.AskRepair(k, 0)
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
	r.Attempt++
	if r.Attempt == 1 {
		la.Scale(r.w, -1, y)
		if math.Abs(p.Value(r.w, r.v)) >= least && !m.Space.Move(m.Z, m.CenterPoint(), -1, m.Step.Scaled) {
			return true
		}
		r.Attempt++
	}
	best, pick := least, -1
	for draw := 0; draw < blendDraws && r.Attempt <= 1+blends; draw++ {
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
