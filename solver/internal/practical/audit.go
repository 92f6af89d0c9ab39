package practical

import (
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
)

// An accurate prediction vouches only for the direction of its step. Steps that
// keep to a face of the box, or to a plane of symmetry, could carry a run to its
// final radius on a gradient that is wrong across that face. So a run that has
// come that far on predictions alone ends with an audit: a point along every axis.

// needsAudit reports whether the audit has a point to ask for.
func (d *Descent) needsAudit() bool {
	if d.audits >= len(d.Z) || d.Resolution > d.LeastResolution()*ending.Slack {
		return false
	}
	_, distance := d.Set.Farthest()
	return !(distance <= farPoint*d.Radius)
}

// askAudit asks for that point.
func (d *Descent) askAudit() descent.Request {
	center, j := d.CenterPoint(), d.audits
	d.audits++
	d.axes.Choose(center, d.Resolution)
	length := d.axes.Fit(center, j, d.Resolution)
	d.Space.Move(d.Z, center, length, d.axes.Direction(j))
	return d.Ask(auditing)
}

// takeAudit takes in the value v there.
func (d *Descent) takeAudit(v float64) {
	if d.Fails(v) {
		d.Evidence.Failed = true
		return
	}
	change := v - d.CenterValue()
	d.Evidence.Record(change-d.Set.Try(d.Z).Change, d.Resolution)
	if k := d.Admit(v, true); k >= 0 && change < 0 {
		d.moveTo(k)
	}
}
