package model

import (
	"cmp"
	"slices"

	"github.com/matro-go/matro/la"
)

// Known points are used if they lie this many radii from the best point, and
// stand in for the probes if they span the space this well. Empirical.
const (
	nearestKnown, farthestKnown = 0.01, 10
	knownSpread                 = 0.02
)

// rankedEvaluation is a known point, by how far its distance is from the radius.
type rankedEvaluation struct {
	index int
	rank  float64
}

// rankKnown lists the known points that suit a first set around the probes' base,
// those at about the radius first.
func (m *Model) rankKnown() {
	p, known := &m.probes, &m.Problem.Known
	m.known = m.known[:0]
	for i, e := range known.Points {
		m.Problem.Poll.Check()
		if !m.Problem.Admits(e) || !(e.F+known.Shift >= p.values[0]) {
			continue
		}
		m.Space.ToScaled(p.v, e.X)
		m.between(p.v, p.y, p.base(), p.v)
		if d := la.Norm(p.y) / m.Radius; d >= nearestKnown && d <= farthestKnown {
			m.known = append(m.known, rankedEvaluation{i, max(d, 1/d)})
		}
	}
	slices.SortStableFunc(m.known, func(a, b rankedEvaluation) int { return cmp.Compare(a.rank, b.rank) })
}

// probeFromKnown fills the probes with known points, and reports whether those
// span the space.
func (m *Model) probeFromKnown() bool {
	p, known := &m.probes, &m.Problem.Known
	if len(known.Points) == 0 {
		return false
	}
	m.rankKnown()
	m.Set.Clear()
	m.Set.Put(p.base(), 0)
	for _, k := range m.known[:min(len(m.known), m.Set.Cap()-1)] {
		m.Problem.Poll.Check()
		m.Space.ToScaled(p.v, known.Points[k.index].X)
		m.Set.Put(p.v, float64(k.index)) // the value tracks the point through the reordering
	}
	if m.Set.Build(0, m.Radius, nil) != nil || m.Set.Spread() < knownSpread {
		return false
	}
	for j := 1; j < len(p.values); j++ {
		e := known.Points[int(m.Set.Value(min(j, len(m.Z))))] // a duplicate is dropped
		m.Space.ToScaled(p.points.Row(j), e.X)
		p.values[j] = e.F + known.Shift
	}
	return true
}

// addKnown offers the known points to the first set. A compact set learns
// curvature even from those that only pass through it.
func (m *Model) addKnown() {
	known := &m.Problem.Known
	if len(known.Points) == 0 {
		return
	}
	m.rankKnown()
	for _, k := range m.known {
		if m.Set.Determined() {
			break
		}
		m.Problem.Poll.Check()
		e := known.Points[k.index]
		m.Space.ToScaled(m.Z, e.X)
		if v := (e.F + known.Shift) * m.Unit; !m.Fails(v) {
			m.Admit(v, false)
		}
	}
	known.Points = nil
}
