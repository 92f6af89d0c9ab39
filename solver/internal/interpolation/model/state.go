package model

import (
	"math"
	"slices"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// cacheLayout names the model's part of a cache, and may change in any release.
const cacheLayout = 1

// Code moves the state and the cache, and returns the request in force.
func (m *Model) Code(c, cache *codec.Codec) descent.Request {
	center := m.CodeState(c)
	m.CodeCache(c, cache, center)
	return m.Resume()
}

// CodeState is the first part of [Model.Code]. It returns the index of the centre.
func (m *Model) CodeState(c *codec.Codec) (center int) {
	c.Count("the phase", (*int)(&m.Phase), int(Repairing))
	c.Flags(&m.Built)
	c.Counters(&m.recoveries, &m.Repair.Index, &m.Repair.Attempt)
	c.Numbers(&m.Unit, &m.Radius, &m.Resolution, &m.Step.Length, &m.Step.Decrease, &m.Repair.least, &m.recoveredAt)
	m.Evidence.code(c)
	c.Vectors(m.X, m.Z, m.Step.Scaled, m.Step.Induced)
	c.Matrix(m.Metric.Factor())
	if m.Phase == Probing {
		m.probes.code(c)
	}
	m.curvature.code(c)
	if m.Built {
		center = m.codeSet(c)
	}
	return center
}

// CodeCache is the second part. Reading checks the state, and builds the set.
func (m *Model) CodeCache(c, cache *codec.Codec, center int) {
	c.Require(m.Space.Contains(m.X), "the next point", "within the bounds")
	c.Positive("the unit and the radii", m.Unit, m.Radius, m.Resolution)
	c.Require(m.Phase != Probing || !m.Built, "the set", "absent before the probes are complete")
	switch {
	case !c.Reading():
		m.writeCache(cache)
	case c.Err() == nil && !m.readCache(cache, center):
		m.refactor(c, center)
	}
}

// Resume is the last part. It returns the request in force, whose purpose is lost if its set is.
func (m *Model) Resume() descent.Request {
	if !m.Built && m.Phase == Stepping || m.Phase == Repairing && !m.canRepair() {
		m.Phase, m.Built = Resuming, false
	}
	if m.Phase == Deciding {
		return descent.Request{Want: descent.Time}
	}
	return descent.Request{Want: descent.Value}
}

func (p *probes) code(c *codec.Codec) {
	c.Count("the probes' purpose", (*int)(&p.purpose), int(firstSet))
	c.Count("the probes' turn", &p.turn, 2*len(p.lengths))
	c.Counters(&p.cuts)
	c.Flags(&p.axes.oblique, &p.turned)
	c.Numbers(&p.length, &p.rise, &p.tooNarrow, &p.tooWide)
	c.Vectors(p.lengths, p.values)
	c.Matrix(p.points)
}

func (k *curvature) code(c *codec.Codec) {
	c.Flags(&k.hasHessian)
	if k.hasHessian {
		c.Flags(&k.hasGradient, &k.determined)
		c.Numbers(&k.doubt, &k.norm)
		c.Vectors(k.at, k.gradient)
		c.Matrix(k.hessian)
	}
}

// codeSet returns the index of the centre. Reading leaves the set unbuilt, and its
// model's Hessian with the shaper.
func (m *Model) codeSet(c *codec.Codec) (center int) {
	size, center := m.Set.Len(), m.Set.Center()
	c.Count("the set's length", &size, m.Set.Cap())
	c.Count("the set's centre", &center, size-1)
	c.Require(size > len(m.Z), "the set's length", "above the number of free variables")
	m.codePoints(c, size, func(k int) ([]float64, float64) { return m.Set.Point(k), m.Set.Value(k) }, m.Set.Put)
	if c.Writing() {
		m.Set.Hessian(m.shaper.hessian)
	}
	c.Matrix(m.shaper.hessian)
	return center
}

// CodeArchive moves an archive of scaled points.
func (m *Model) CodeArchive(c *codec.Codec, archive *lagrange.Archive) {
	size := archive.Len()
	c.Count("the archive's length", &size, archive.Cap())
	m.codePoints(c, size, archive.At, archive.Put)
}

func (m *Model) codePoints(c *codec.Codec, count int, at func(int) ([]float64, float64), put func([]float64, float64)) {
	for k := range count {
		x, f := m.Repair.v, 0.0
		if !c.Reading() {
			x, f = at(k)
		}
		c.Vectors(x)
		c.Numbers(&f)
		if c.Reading() {
			c.Require(space.Finite(f) && !math.IsNaN(la.Norm(x)), "each stored point and value", "a number")
			put(x, f)
		}
	}
}

// sink passes the set's cache on to a codec. Its function is made with the model,
// since making one allocates.
type sink struct {
	to    *codec.Codec
	write func([]float64)
}

func (s *sink) init() { s.write = func(piece []float64) { s.to.Vectors(piece) } }

func (m *Model) writeCache(c *codec.Codec) {
	c.Vectors([]float64{cacheLayout, m.stepper.ball.Multiplier})
	c.Matrix(m.Metric.InverseFactor())
	if m.Built {
		m.sink.to = c
		m.Set.VisitCache(m.sink.write)
	}
}

// readCache reports whether the cache is one that this release can use.
func (m *Model) readCache(c *codec.Codec, center int) bool {
	var layout float64
	c.Numbers(&layout, &m.stepper.ball.Multiplier)
	c.Matrix(m.Metric.InverseFactor())
	if c.Err() != nil || layout != cacheLayout {
		return false
	}
	rest := make([]float64, c.Left())
	c.Vectors(rest)
	return !m.Built || m.Set.RestoreCache(center, rest) == nil
}

// refactor recomputes the cache from the state.
func (m *Model) refactor(c *codec.Codec, center int) {
	lu := la.NewLU(len(m.Z))
	c.Require(lu.Factorize(m.Metric.Factor()) == nil, "the metric", "invertible")
	if c.Err() != nil {
		return
	}
	lu.Inverse(m.Metric.InverseFactor())
	m.stepper.ball.Multiplier = 0
	if !m.Built {
		return
	}
	// Building reorders the points, so the one under repair has to be found again.
	k, wanted := &m.Repair.Index, []float64{math.NaN()}
	if *k < m.Set.Len() {
		wanted = slices.Clone(m.Set.Point(*k))
	}
	m.Built = m.Set.Build(center, m.Radius, m.shaper.hessian) == nil
	for *k = 0; *k < m.Set.Len() && !slices.Equal(wanted, m.Set.Point(*k)); {
		*k++
	}
}

// canRepair reports whether the repair in progress names a polynomial of the set.
func (m *Model) canRepair() bool {
	k := m.Repair.Index
	return m.Built && (k < m.Set.Len() || k == m.Set.Len() && !m.Compact() && !m.Set.Determined())
}
