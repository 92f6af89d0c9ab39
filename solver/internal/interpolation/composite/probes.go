package composite

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
)

// Empirical constants of the first set.
const (
	// The first steps rest on the slopes of the constraints, which probes of this share of the
	// radius give better than long ones.
	slopeShare = 0.1
	// A probe that fails is turned round and cut to a tenth by turns, up to this many times.
	mostFailures = 12
	// Up to this many variables, all probes are planned at once.
	fewVariables = 40
)

// probes finds the first set: the centre, and a step in each of n directions that span the region.
type probes struct {
	// steps has them as rows, in induced variables, and objectives their values.
	steps      *la.Matrix
	objectives []float64
	// So many steps have been planned. The rows of free from there on span what they leave.
	planned int
	free    *la.Matrix
	// Step j is being tried, after so many failures.
	j, failures int
}

func (p *probes) code(c *codec.Codec) {
	c.Count("the probe", &p.j, len(p.objectives)-1)
	c.Counters(&p.failures)
	c.Retired(1)
	c.Vectors(p.objectives)
	c.Count("the probes planned", &p.planned, len(p.objectives))
	c.Matrix(p.free)
	c.Matrix(p.steps)
}

// beginProbes starts a new set around the linearization's centre.
func (d *Descent) beginProbes() descent.Request {
	m, c, p := d.model, d.linearization, &d.probes
	m.Phase = model.Deciding // stands if a poll panics
	clear(m.Z)
	m.Resolution = max(m.Resolution, d.floor())
	m.Radius = max(m.Radius, m.Resolution)
	c.Metric.Copy(m.Metric)
	c.Induce()
	d.hessian.Zero()
	p.free.SetIdentity()
	d.table.resize(0)
	d.table.put(0, m.Z, c.C)
	p.planned, p.j, p.failures = 0, 0, 0
	return d.askProbe()
}

// plan chooses the steps up to the one being tried, and any more that cost little time.
func (d *Descent) plan() {
	p := &d.probes
	for r := len(d.v); p.planned < r && (p.planned <= p.j || r <= fewVariables || d.linearization.Linear.Normals.Rows() == 0); p.planned++ {
		j, w := p.planned, d.move
		d.reachAlong(p.steps.Row(j), p.free.Row(j))
		// Reflect the directions that remain, so that they are orthogonal to the step.
		p.free.MulVec(w, p.steps.Row(j))
		clear(w[:j])
		if length := math.Copysign(la.Norm(w), w[j]); length != w[j] {
			la.Scale(w, 1/length, w)
			w[j]++
			p.free.MulTransVec(d.v, w)
			p.free.AddOuter(-1/w[j], w, d.v)
		}
	}
}

// reachAlong sets step to one within the region and the resolution that goes far along ±u: its
// projection or, if that falls short, the farthest.
func (d *Descent) reachAlong(step, u []float64) {
	c, radius, y, reach := d.linearization, d.model.Resolution, d.trial, 0.0
	clear(step)
	for try := 0; try < 4 && reach < radius/2; try++ {
		sign := float64(1 - try%2*2)
		la.Scale(y, sign*radius, u)
		if try >= 2 {
			la.Scale(d.v, -sign, u)
			clear(y)
			d.objective.Zero()
			c.Minimize(y, d.v, d.objective, c.Hard(), radius, accuracy)
		} else if c.Room(y, len(c.C)) < 1 && !c.Project(y, c.Hard()) {
			continue
		}
		if along := math.Abs(la.Dot(y, u)); along > reach {
			reach = along
			copy(step, y)
		}
	}
}

func (d *Descent) askProbe() descent.Request {
	d.plan()
	d.model.Phase = model.Probing
	return d.linearization.Ask(d.probes.steps.Row(d.probes.j))
}

// takeProbe takes in the objective f at a probe.
func (d *Descent) takeProbe(f float64) descent.Request {
	m, c, p := d.model, d.linearization, &d.probes
	step := p.steps.Row(p.j)
	if !descent.Usable(f) {
		la.Scale(step, -1, step)
		p.failures++
		if p.failures%2 == 0 || c.Room(step, len(c.C)) < 1 {
			la.Scale(step, -0.1, step)
			p.failures += p.failures % 2
		}
		m.Evidence.Failed = true
		if p.failures > mostFailures {
			return d.stop(ending.Blocked)
		}
		return d.askProbe()
	}
	m.Metric.FromInduced(m.Z, step)
	d.table.put(1+p.j, m.Z, d.problem.Latest.Constraints)
	p.objectives[p.j], p.failures = f, 0
	if p.j+1 < len(step) {
		p.j++
		return d.askProbe()
	}
	return d.build()
}

// build makes the set from the probes, around the one with the lowest merit.
func (d *Descent) build() descent.Request {
	m, c, p := d.model, d.linearization, &d.probes
	m.Set.Clear()
	m.Set.Put(d.table.points.Row(0), c.F)
	for j, f := range p.objectives {
		m.Set.Put(d.table.points.Row(1+j), f)
	}
	if m.Set.Build(0, m.Resolution, nil) != nil || !d.table.match(m.Set) {
		return d.stop(ending.RoundingLimit)
	}
	m.Built = true
	d.linearize()
	c.Weigh()
	lowest, least := 0, 0.0
	for k := range m.Set.Len() {
		if rise := c.Rise(m.Set.Value(k), d.table.values.Row(k)); rise < least {
			lowest, least = k, rise
		}
	}
	if lowest > 0 {
		c.Linear.Move(c.Next, c.X, m.Set.Point(lowest))
		c.Center(c.Next, m.Set.Value(lowest), d.table.values.Row(lowest))
		m.Set.SetCenter(lowest)
	}
	return descent.Request{}
}
