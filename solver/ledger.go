package solver

import (
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// ledger is the account of a run: what has been spent and found, and how it ended.
// Nothing else writes to the record that descents read.
type ledger struct {
	*descent.Record
	iterations int
	status     Status
	// asked reports that a point is waiting for its value.
	asked     bool
	projected bool
	ranking   *ranking // nil without Options.Constraints
}

// open starts the account of a run.
func (l *ledger) open(start []float64, projected bool) {
	*l = ledger{Record: l.Record, projected: projected, ranking: l.ranking}
	l.Evals, l.BestF, l.FirstF = 0, math.Inf(1), 0
	copy(l.Best, start)
	l.AtBest.F = math.Inf(1)
	clear(l.AtBest.Residuals)
	clear(l.AtBest.Raw)
	clear(l.AtBest.Constraints)
	if l.ranking != nil {
		l.ranking.exactF = math.Inf(1)
	}
}

// count counts the value f, and reports whether its point may have to be kept.
func (l *ledger) count(f float64) (consider bool) {
	l.asked = false
	l.Evals++
	return f <= l.BestF || l.ranking != nil
}

// consider then returns the place that the point is to be kept in, or nil. The parts of f are
// in Latest. A preferred point need only tie to become the best.
func (l *ledger) consider(f float64, preferred bool) (place []float64) {
	if l.ranking != nil {
		return l.rank(f)
	}
	if f == l.BestF && !preferred || !space.Finite(f) {
		return nil
	}
	if l.BestF > math.MaxFloat64 {
		l.FirstF = f
	}
	l.BestF = f
	l.AtBest.F = f
	if len(l.AtBest.Residuals) > 0 {
		l.AtBest.Copy(&l.Latest)
	}
	return l.Best
}

// reached reports whether there is a target, and a feasible value at or below it.
func (l *ledger) reached(target *float64) bool {
	return target != nil && l.BestF <= *target && space.Finite(l.BestF) && l.feasible()
}

// close ends the run.
func (l *ledger) close(status Status) {
	if l.ranking != nil && status != TargetReached {
		l.review()
	}
	switch {
	case status == Unbounded:
	case !descent.Usable(l.BestF):
		status = NoFiniteValue
	case status != BudgetSpent && status != Stopped && !l.feasible():
		status = Infeasible
	}
	l.status, l.asked = status, false
}

// code moves the account. A run goes on at the end of its budget only while it has values in hand.
func (l *ledger) code(c *codec.Codec, p *space.Space, budget int, inHand bool) {
	c.Count("the status", (*int)(&l.status), int(Infeasible))
	c.Flags(&l.asked, &l.projected)
	c.Counters(&l.Evals, &l.iterations)
	c.Numbers(&l.BestF, &l.FirstF)
	c.Vectors(l.Best)
	l.AtBest.Code(c)
	if l.ranking != nil {
		l.ranking.code(c, p)
	}
	ended := l.status != Running
	c.Require(!ended || !l.asked, "the end of a run", "free of an outstanding point")
	c.Require(l.Evals < budget || l.Evals == budget && (ended || inHand), "the count of evaluations", "within the budget")
	c.Require(l.BestF >= -math.MaxFloat64, "the best value", "finite or +Inf")
	c.Require(p.Contains(l.Best), "the best point", "within the bounds")
}
