package model

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
)

// Reset is that of a [descent.Descent].
func (m *Model) Reset() {
	m.Unit = 1
	m.curvature.forget()
	m.forget(m.Space.Radius)
}

// forget drops all that has been learnt about the region.
func (m *Model) forget(radius float64) {
	m.Radius, m.Resolution, m.Built, m.Phase = radius, radius, false, Deciding
	m.recoveries, m.recoveredAt = 0, math.Inf(1)
	m.Evidence = newEvidence()
	m.stepper.ball.Multiplier = 0
	m.shaper.reset(m.Metric)
}

// Begin starts a descent with its first set.
func (m *Model) Begin(why descent.Opening, radius float64) descent.Request {
	if why != descent.Restart {
		m.curvature.forget()
	} else if m.Built {
		m.noteGradient() // in case the budget ends before there is another model
	}
	m.forget(radius)
	copy(m.X, m.Problem.Best)
	return m.probe([...]purpose{descent.First: firstSet, descent.Rescaled: newUnit, descent.Restart: sameUnit, descent.Resumed: newUnit}[why])
}

// Complete is the decision while the set is not built: it builds it if the probes are
// all in, and else starts them.
func (m *Model) Complete() descent.Request {
	if !m.probes.done() {
		return m.probe(m.probes.purpose)
	}
	return m.build(m.isotropicPrior())
}

// probe starts a new set around the best point.
func (m *Model) probe(why purpose) descent.Request {
	p := &m.probes
	m.Built, p.purpose, p.turn = false, why, 0
	m.Space.ToScaled(p.base(), m.Problem.Best)
	p.values[0] = m.Problem.BestF
	if m.fit != nil {
		m.fit.KeepProbe(0)
	}
	if why == firstSet && m.probeFromKnown() {
		m.chooseUnit()
		return m.build(nil)
	}
	m.Radius = max(m.Radius, m.Floor(p.base()))
	p.begin()
	p.point(m.Z)
	return m.Ask(Probing)
}

// EnterProbe takes in the value f, in the user's unit, at a probe. It also reports
// whether it has chosen the unit anew. After the last it asks for time to [Model.Complete].
func (m *Model) EnterProbe(f float64) (next descent.Request, unitChosen bool) {
	p, best := &m.probes, m.Problem.BestF
	if f != 0 && p.values[0] > descent.Dwarfs*math.Abs(f) && f == best && p.purpose == firstSet {
		return m.probe(firstSet), false // the base was on a penalty, and says nothing about f
	}
	p.take(m.Z, f)
	if !p.done() {
		p.point(m.Z)
		return m.Ask(Probing), false
	}
	unitChosen = p.purpose != sameUnit || !(math.Abs(best*m.Unit) <= hugeValue)
	if unitChosen {
		m.chooseUnit()
	}
	return descent.Request{}, unitChosen
}

// chooseUnit picks the power of two that brings the probes' differences near 1.
func (m *Model) chooseUnit() {
	exponent := m.probes.exponent(m.Problem.BestF)
	if m.exponent != nil {
		exponent = m.exponent(exponent, m.Radius)
	}
	m.Unit = math.Ldexp(1, -min(max(exponent, -1000), 1000))
	m.Evidence = newEvidence()
	m.curvature.forget()
}

// isotropicPrior returns the Hessian that has, in every direction, the curvature that
// the opposite step found along one: the metric claims as much. It returns nil if
// there is none, and for a compact model, which would remember the guess too long.
func (m *Model) isotropicPrior() *la.Matrix {
	curvature, prior := m.probes.curvature(m.Unit), m.shaper.hessian
	if m.Compact() || !(curvature > 0 && space.Finite(curvature)) {
		return nil
	}
	prior.SetIdentity()
	prior.Scale(curvature)
	return prior
}

// build makes the set from the probes, or from known points in their place.
func (m *Model) build(prior *la.Matrix) descent.Request {
	p := &m.probes
	lowest, highest := 0, 0
	for j, f := range p.values {
		if f < p.values[lowest] {
			lowest = j
		}
		if f > p.values[highest] && f*m.Unit <= hugeValue {
			highest = j
		}
	}
	if !(math.Abs(p.values[lowest]*m.Unit) <= hugeValue) {
		return m.Stop(ending.Blocked) // only an edited checkpoint can hold such probes
	}
	m.Set.Clear()
	for j, f := range p.values {
		m.Problem.Poll.Check()
		failed := !(f*m.Unit <= hugeValue)
		if failed && j == len(p.values)-1 {
			break
		}
		if failed {
			f = p.values[highest]
			m.Evidence.RecordFailure()
		} else if m.fit != nil {
			m.fit.NameProbe(j, p.points.Row(j), f*m.Unit)
		}
		m.Set.Put(p.points.Row(j), f*m.Unit)
	}
	if m.Set.Build(lowest, m.Radius, prior) != nil {
		return m.Stop(ending.RoundingLimit)
	}
	m.addKnown()
	m.Built = true
	return descent.Request{}
}

// Recover replaces a set that has become singular, unless that has stopped helping.
func (m *Model) Recover() descent.Request {
	if best := m.Problem.BestF; best < m.recoveredAt {
		m.recoveries, m.recoveredAt = 0, best
	}
	if !m.DiscardSet() {
		return m.Stop(ending.RoundingLimit)
	}
	return m.probe(sameUnit)
}

// DiscardSet gives up a singular set, and reports whether so few have been lost that another is worth building.
func (m *Model) DiscardSet() (retry bool) {
	const patience = 3
	m.Built = false
	m.recoveries++
	return m.recoveries <= patience
}
