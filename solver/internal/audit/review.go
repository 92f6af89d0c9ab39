package audit

import (
	"math"
	"slices"

	"github.com/matro-go/matro/solver/internal/chart"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/constraint"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/inspect"
)

// Empirical constants of the review.
const (
	// An audit is plain if L shows along every axis that follows the constraints, by no more than the
	// first share of |f|, and if it predicts a decrease of no more than the second. A run that has
	// come more first steps than the third figure may be in the wrong scale.
	plainRise, plainDecrease, plainTravel = 1e-5, 1e-10, 1e4
	// A review refutes the point by a decrease of this share of |f|, and may do that so often.
	refutingShare, mostReviews = 1e-11, 12
	// A row within this share of the first radius puts a kink into the inspection's probes.
	crampingShare = 0.01
)

// Review is an audit, with a second opinion on any convergence that is not plain. An audit sees
// only what its axes and its scale let it. So f is then inspected as if it had no constraints,
// with each point retracted onto the face of the linear ones.
type Review struct {
	*Audit
	// These are made when first needed.
	inspection *inspect.Inspection
	face       *constraint.Face
	point      []float64

	// busy reports that the inspection is under way, at a point with the objective f.
	busy bool
	f    float64
}

// New returns the review that works in c.
func New(c *chart.Chart) *Review { return &Review{Audit: newAudit(c)} }

// Reserve takes the memory that only some reviews need.
func (r *Review) Reserve() {
	r.Audit.Reserve()
	r.reserveInspection()
	r.inspection.Reserve()
}

func (r *Review) reserveInspection() {
	if p := r.problem; r.inspection == nil {
		r.inspection, r.face, r.point = inspect.New(p), constraint.NewFace(p.Linear), make([]float64, len(p.Best))
	}
}

// plain reports whether the measurement, which predicts the given decrease, needs no review.
func (a *Audit) plain(decrease float64) bool {
	size, following := math.Abs(a.chart.F), a.axes.rises[a.crossing:]
	return len(following) == 0 || a.allShow() && len(following) <= mostCoupled && a.problem.Space.Travel(a.chart.X) <= plainTravel &&
		slices.Max(following) <= plainRise*size && decrease <= plainDecrease*size
}

// Begin starts at the best point. stop is the descent's reason for stopping.
func (r *Review) Begin(stop ending.Verdict) descent.Request {
	r.busy = false
	return r.afterAudit(r.Audit.Begin(stop))
}

// Tell takes the objective at the point asked for.
func (r *Review) Tell(f float64) descent.Request {
	if r.busy {
		return r.forward(r.inspection.Tell(f))
	}
	return r.afterAudit(r.Audit.Tell(f))
}

// Decide goes on after a poll, which only the inspection makes.
func (r *Review) Decide() descent.Request {
	if r.busy {
		return r.forward(r.inspection.Decide())
	}
	return descent.Request{Want: descent.Value}
}

// Point sets x to the point whose value is wanted.
func (r *Review) Point(x []float64) {
	if r.busy {
		copy(x, r.point)
	} else {
		r.Audit.Point(x)
	}
}

// Ahead is that of a [descent.Asker].
func (r *Review) Ahead(x []float64, k int) bool {
	if !r.busy {
		return r.Audit.Ahead(x, k)
	}
	return r.inspection.Ahead(x, k) && r.face.Retract(x)
}

// afterAudit passes the audit's request on, or starts the inspection.
func (r *Review) afterAudit(next descent.Request) descent.Request {
	p := r.problem
	if next != descent.Ended(ending.Converged) || r.chart.Trail.Plain {
		return next
	}
	r.reserveInspection()
	copy(r.face.Center, p.Best)
	if r.face.Find(0); r.face.Vertex {
		return next
	}
	r.busy, r.f = true, p.BestF
	p.Axes.Reset(nil, p.Space.Radius)
	return r.forward(r.inspection.Begin(ending.Converged))
}

// forward meets the inspection's request. A point that the face takes back to the centre needs no evaluation.
func (r *Review) forward(next descent.Request) descent.Request {
	r.followScale()
	for range 64 * len(r.point) {
		if !next.Asks() {
			return r.conclude(next)
		}
		if r.inspection.Point(r.point); r.face.Retract(r.point) {
			break
		}
		next = r.inspection.Tell(r.f)
	}
	return descent.Request{Want: descent.Value}
}

// followScale brings the region and the face into line with a scale that the inspection may have changed.
func (r *Review) followScale() {
	c, s := r.chart, &r.problem.Space
	for j, i := range s.Free {
		if c.Linear.Scale[i] != s.Scale[j] {
			c.Linear.Begin(s)
			c.Metric.SetIdentity()
			c.Publish()
			break
		}
	}
	r.face.Find(crampingShare * s.Radius)
}

// conclude gives the verdict, or asks for a new descent if the inspection has found a lower feasible
// point: by enough, or a first step or more away.
func (r *Review) conclude(last descent.Request) descent.Request {
	p, t := r.problem, &r.chart.Trail
	r.followScale()
	r.busy = false
	least := max(refutingShare*math.Abs(r.f), r.inspection.Negligible())
	if r.face.Proper || last.Want == descent.End {
		least = max(least, r.inspection.Quiet())
	}
	heeded := r.heeds(last.Verdict)
	faulted := heeded && last.Want == descent.End && last.Verdict != ending.Converged
	switch {
	case r.f-p.BestF > least && !faulted, last.Want == descent.Rescale && p.Noise == 0:
		if t.Reviews++; t.Reviews > mostReviews {
			return r.end(ending.Noisy)
		}
		t.Value = math.Inf(1)
		return descent.Request{Want: descent.Rescale}
	case faulted:
		return r.end(last.Verdict)
	case heeded && last.Want != descent.End && p.Noise > 0:
		return r.end(ending.Noisy)
	}
	return r.end(ending.Converged)
}

// heeds reports whether a fault that the inspection has found is one of f.
func (r *Review) heeds(v ending.Verdict) bool {
	ranges := &r.problem.Ranges
	switch {
	case r.face.Cramped, slices.ContainsFunc(ranges.Multipliers, func(l float64) bool { return l != 0 }):
		return false // it takes a constraint that it does not know for one,
	case r.face.Proper && v != ending.Flat && !r.inspection.OutweighsGrain():
		return false // and the rounding errors of a retraction for noise
	}
	// Where f is level, the constraints alone may pose the problem.
	return !r.inspection.IsLevel() || !r.face.Proper && len(ranges.Of) == 0
}

// Code moves the state, and returns the request in force.
func (r *Review) Code(c *codec.Codec) descent.Request {
	next := r.Audit.Code(c)
	if c.Flags(&r.busy); r.busy {
		c.Numbers(&r.f)
		c.Vectors(r.face.Center, r.point)
		c.Require(r.problem.Space.Contains(r.face.Center) && r.problem.Space.Contains(r.point), "the reviewed and the next point", "within the bounds")
		r.problem.Axes.Code(c)
		r.inspection.Code(c)
		r.face.Find(crampingShare * r.problem.Space.Radius)
	}
	return next
}
