package bfgs

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// probes is a round of short steps along the axes.
type probes struct {
	// axis is being probed, by length in induced variables; backwards if f failed ahead.
	axis      int
	length    float64
	backwards bool
	// all reports that held variables are probed too.
	all bool
	// skipped is the axis whose slope follows from the search's, or the number of axes.
	skipped int
	slopes  []float64
}

func (p *probes) code(c *codec.Codec) {
	c.Count("the axis being probed", &p.axis, len(p.slopes)-1)
	c.Count("the axis being skipped", &p.skipped, len(p.slopes))
	c.Flags(&p.backwards, &p.all)
	c.Numbers(&p.length)
	c.Vectors(p.slopes)
}

// probeAll starts a round along every axis, whose slopes update nothing.
func (d *Descent) probeAll(length float64) descent.Request {
	d.taken = 0
	return d.beginProbes(length, true, len(d.x))
}

// alignWithStep reflects the axes so that one lies along the last step, where the search
// has found the given slope in t. It returns that axis, which needs no probe.
func (d *Descent) alignWithStep(slope float64) (k int) {
	most := 0.0
	for j, g := range d.g {
		if math.Abs(g) > most {
			k, most = j, math.Abs(g)
		}
	}
	along := d.axes.Align(k, d.g, d.ray, math.Sqrt(d.search.Descent))
	clear(d.g)
	d.g[k], d.probes.slopes[k] = along, -slope/along
	return k
}

// beginProbes starts a round.
func (d *Descent) beginProbes(length float64, all bool, skipped int) descent.Request {
	p := &d.probes
	p.axis, p.length, p.all, p.backwards, p.skipped = -1, length, all, false, skipped
	d.phase, d.t = probing, length*d.axes.Size
	return d.nextProbe()
}

// axisAfter returns the next axis that this round probes, or the number of axes.
func (d *Descent) axisAfter(j int) int {
	p := &d.probes
	for j++; j < len(d.held) && (j == p.skipped || d.held[j] && (!p.all || d.space.Lower[j] == d.space.Upper[j])); {
		j++
	}
	return j
}

// nextProbe asks for the next probe, or goes on with the iteration after the last.
func (d *Descent) nextProbe() descent.Request {
	p := &d.probes
	p.axis = d.axisAfter(p.axis)
	if p.axis < len(d.held) {
		d.along = d.axes.Row(p.axis)
		return descent.Request{Want: descent.Value}
	}
	p.axis = 0
	return d.iterate()
}

// takeProbe takes in the value f at a probe.
func (d *Descent) takeProbe(f float64) descent.Request {
	p := &d.probes
	slope := (f - d.f) / p.length
	switch {
	case p.backwards:
		if !descent.Usable(f) {
			return descent.Request{Want: descent.HandOver}
		}
		slope = -slope
	case !descent.Usable(f):
		if d.held[p.axis] {
			slope = 0
			break
		}
		p.backwards, d.t = true, -d.t
		return descent.Request{Want: descent.Value}
	}
	p.slopes[p.axis] = slope
	side := d.t
	if p.backwards {
		p.backwards, d.t = false, -d.t
	}
	if d.untested {
		d.untested, d.t = false, side
		return d.beginTest(true, slope*math.Copysign(p.length, side))
	}
	return d.nextProbe()
}

// openAxes judges the first probes, and reports whether it wants something else before the search.
func (d *Descent) openAxes() (next descent.Request, again bool) {
	p := &d.probes
	most, least := 0.0, math.Inf(1)
	for _, i := range d.space.Free {
		slope := math.Abs(p.slopes[i])
		most = max(most, slope)
		if slope > 0 {
			least = min(least, slope)
		}
	}
	if !(most*p.length > 1e4*space.Epsilon*math.Abs(d.f)) {
		if p.length > firstProbe {
			return descent.Request{Want: descent.HandOver}, true
		}
		return d.probeAll(1e3 * firstProbe), true
	}
	if d.problem.Negligible == 0 {
		final := d.space.LeastResolution() / d.space.Radius
		d.least = least * final * final
	}
	return next, false
}

// normalize gives the axes the size at which the Newton step is one radius long.
func (d *Descent) normalize() float64 {
	length := la.Norm(d.g)
	if length == 0 {
		return 0
	}
	size := 1 / math.Sqrt(length)
	d.axes.Size *= size
	la.Scale(d.g, size, d.g)
	la.Scale(d.ray, size, d.ray)
	la.Scale(d.axes.Slopes, size, d.axes.Slopes)
	d.probes.length /= size
	d.radius = math.Sqrt(length)
	return length
}
