package solver

import (
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/jacobian"
)

// Version 2 ended a run by three parts, whose insides were in the state: an inspection, an audit of
// constraints, and a survey of a fit. These functions read those for what lasts, which is the point that
// is out and a fit's Jacobian. The check then begins after that point. Other parts of the state differ
// by a few words, which their own Code passes over.

// readVersion2Ending reads all that follows the descent. inspecting says that an inspection or an audit had the run.
func (c *driver) readVersion2Ending(old *codec.Codec, inspecting bool) {
	var point []byte
	switch {
	case inspecting && c.linearization != nil:
		point = c.readVersion2Audit(old)
	case inspecting:
		point = c.readVersion2Inspection(old)
	}
	if c.fit {
		if surveyed := c.readVersion2Survey(old); surveyed != nil {
			point = surveyed
		}
	}
	if point == nil || old.Err() != nil {
		return
	}
	out := codec.Reader(point)
	c.check.CodePoint(out)
	old.Require(out.Err() == nil, "the next point", "within the bounds")
	c.current, c.request = c.check, c.check.Request()
}

func (c *driver) readVersion2Stop(old *codec.Codec) {
	old.Count("the descent's verdict", (*int)(&c.check.Stop), int(ending.Unbounded))
}

func (c *driver) readVersion2Inspection(old *codec.Codec) (point []byte) {
	const wholeAxes, krylovDirections = 24, 6
	all, n := len(c.problem.Best), c.problem.Space.Dim()
	old.Take(7 + all)
	point = old.Take(all)
	old.Take(all + 7)
	c.readVersion2Stop(old)
	old.Take(5 + 15 + 3*all + 11 + 5*all) // the findings, the wide probes, and those along the axes
	modelled, size := 0, min(n, wholeAxes)
	old.Count("the number of modelled axes", &modelled, n)
	old.Take(modelled + 4)
	old.Flags(&c.check.Determined)
	old.Take(3 + size + size*size)
	if n > wholeAxes {
		old.Take(2 * krylovDirections * all)
	}
	return point
}

func (c *driver) readVersion2Audit(old *codec.Codec) (point []byte) {
	const mostCoupled = 16
	all, r, m := len(c.problem.Best), c.problem.Dim(), len(c.problem.Ranges.Of)
	coupled, reviewing := min(r, mostCoupled), false
	old.Take(7 + 2*r)
	c.readVersion2Stop(old)
	old.Take(5 + 8 + 5*r + 3*m + 7 + coupled*coupled) // the findings, the axes, and their couplings
	old.Flags(&reviewing)
	if !reviewing {
		next := codec.Writer(nil)
		next.Vectors(c.linearization.Next)
		return next.Bytes()
	}
	old.Take(1 + all)
	point = old.Take(all)
	c.problem.Axes.Code(old)
	c.readVersion2Inspection(old)
	c.check.Determined = false
	return point
}

// readVersion2Survey returns nil unless the survey was under way.
func (c *driver) readVersion2Survey(old *codec.Codec) (point []byte) {
	p := c.problem
	all, n, m := len(p.Best), p.Space.Dim(), len(p.AtBest.Residuals)
	var surveyed, final, measured, proved, term, noisy bool
	var stage, stop, evals int
	old.Flags(&surveyed)
	old.Counters(&stage)
	old.Count("the verdict surveyed", &stop, int(ending.Unbounded))
	old.Flags(&final, &measured, &proved, &term)
	if stage == 0 && !measured {
		return nil
	}
	center, model, kept := make([]float64, all), jacobian.New(n, m, nil), c.check.Jacobian
	old.Take(1)
	old.Counters(&evals)
	old.Vectors(center)
	point = old.Take(all)
	model.Code(old)
	old.Take(3)
	old.Flags(&noisy)
	old.Take(3 + len(model.Miss))
	old.Vectors(kept.Errors)
	old.Take(6 + n)

	// Its Jacobian held for so many of its steps, or wherever its last probes had led.
	near, covers := 30.0, measured
	if noisy {
		near = 0.1
	}
	for k, i := range p.Space.Free {
		covers = covers && (math.Abs(p.Best[i]-center[i]) <= near*math.Abs(model.Steps[k]) || final && evals == p.Evals)
		kept.Steps.Set(k, k, model.Steps[k])
		copy(kept.Differences.Row(k), model.Column(k))
	}
	copy(kept.At, p.Best)
	kept.Kept, kept.HasTerm, kept.Adequate = covers, term, surveyed && proved && !term
	if stage == 0 {
		return nil
	}
	c.check.Stop = ending.Verdict(stop)
	return point
}
