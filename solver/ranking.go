package solver

import (
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/constraint"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// ranking is what the ledger needs to choose the best point under Options.Constraints. The
// tolerances and multipliers that rank points change as the run goes, so it also keeps the
// point with the least violation, and the lowest of those.
type ranking struct {
	ranges *constraint.Ranges
	// exact is that point, unless it is the best. It has the values atExact and the objective
	// exactF, which is +Inf while there is none.
	exact   []float64
	atExact descent.Values
	exactF  float64
	// least is its violation, and best the best point's standing at that revision of the ranges.
	least    float64
	best     constraint.Standing
	revision int
}

// screen marks the values of a point as failed if a constraint has. An objective that would end
// the run as unbounded is no more than a failure where the constraints are violated.
func (l *ledger) screen(v *descent.Values) {
	if l.ranking == nil {
		return
	}
	f := v.Objective()
	failed := !descent.Usable(f)
	for _, c := range v.Constraints {
		failed = failed || !descent.Usable(math.Abs(c))
	}
	if failed || f < -descent.HugeValue && !l.ranking.ranges.Met(v.Constraints) {
		v.F = math.NaN()
	}
}

// rank is [ledger.consider] under constraints.
func (l *ledger) rank(f float64) (place []float64) {
	r := l.ranking
	l.review()
	if !space.Finite(f) {
		return nil
	}
	standing := r.ranges.Judge(f, l.Latest.Constraints)
	switch {
	case l.BestF > math.MaxFloat64:
		l.FirstF = f
	case !standing.Beats(r.best):
		return r.offer(f, standing, &l.Latest)
	default:
		copy(r.offer(l.BestF, r.best, &l.AtBest), l.Best)
	}
	l.BestF, r.best = f, standing
	l.AtBest.Copy(&l.Latest)
	return l.Best
}

// offer keeps the values if they are the most exact so far, and returns the place for their point.
func (r *ranking) offer(f float64, s constraint.Standing, v *descent.Values) (place []float64) {
	if r.exactF <= math.MaxFloat64 && (s.Violation > r.least || s.Violation == r.least && f >= r.exactF) {
		return nil
	}
	r.exactF, r.least = f, s.Violation
	r.atExact.Copy(v)
	return r.exact
}

// review judges the best point by the latest rules, and falls back on the exact one if that now beats it.
func (l *ledger) review() {
	r := l.ranking
	if r.revision == r.ranges.Revision {
		return
	}
	r.revision, r.best = r.ranges.Revision, r.ranges.Judge(l.BestF, l.AtBest.Constraints)
	if r.exactF > math.MaxFloat64 {
		return
	}
	if s := r.ranges.Judge(r.exactF, r.atExact.Constraints); s.Violation <= r.best.Violation && s.Beats(r.best) {
		l.BestF, r.best = r.exactF, s
		l.AtBest.Copy(&r.atExact)
		copy(l.Best, r.exact)
	}
}

// feasible reports whether the best point meets the constraints.
func (l *ledger) feasible() bool {
	return l.ranking == nil || l.BestF <= math.MaxFloat64 && l.ranking.ranges.Met(l.AtBest.Constraints)
}

func (r *ranking) code(c *codec.Codec, p *space.Space) {
	r.ranges.Code(c)
	if c.Reading() {
		r.ranges.Revision++
	}
	c.Numbers(&r.exactF)
	if !math.IsInf(r.exactF, 1) {
		c.Vectors(r.exact)
		r.atExact.Code(c)
		r.least = r.ranges.Violation(r.atExact.Constraints)
		c.Require(space.Finite(r.exactF) && p.Contains(r.exact), "the point with the least violation", "finite and within the bounds")
	}
}
