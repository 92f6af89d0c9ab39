package solver

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/check"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/start"
	"github.com/matro-go/matro/solver/internal/stochastic"
)

// maxDecisions bounds the passes between two evaluations. Each shrinks a radius, so
// the range of float64 ends a run long before.
const maxDecisions = 2000

// stage says which descent has the run, or had it last. Checkpoints store these numbers.
type stage int

const (
	searching stage = iota // none yet
	quickStage
	modelStage
	fitStage // Quick's descent on residuals
	stochasticStage
)

// driver sequences the parts of a run. The search for a start hands over to Quick's
// descent or to the model's, and Quick's hands over to the model's where f is rough.
// Wherever a descent stops, a check follows. That finds a way on, or gives the
// verdict, after which a restart may follow.
type driver struct {
	problem      *descent.Problem
	method       Method
	plan         plan
	opensQuickly bool
	// scouts reports a modelled fit that takes its first steps, and its scale, from a Jacobian.
	scouts bool

	// The parts are made when first needed.
	search   *start.Search
	descents [fitStage + 1]madeDescent
	check    *check.Check
	sampler  *stochastic.Descent // under Options.Stochastic the only descent, and otherwise nil

	stage stage
	// descent is that of the stage, or the first to come; nil if every variable is fixed.
	descent descent.Descent
	// current is the part that has made the request: the search, that descent, or the check.
	current descent.Part
	request descent.Request

	restarts int
	last     ending.Outcome
}

// madeDescent is a descent as each of its interfaces. A conversion between them may allocate.
type madeDescent struct {
	descent.Descent
	part     descent.Part
	foreseer descent.Foreseer // nil if it is none
}

// reserve takes all the memory that any run may need.
func (c *driver) reserve() {
	if c.problem.Dim() == 0 {
		return
	}
	if c.sampler != nil {
		c.problem.Axes.Reserve()
		return
	}
	c.descentOf(modelStage)
	if methods[c.method].polished {
		c.descentOf(quickStage)
		c.descentOf(c.prober())
		c.problem.Axes.Reserve()
	}
	c.reserveCheck()
	c.check.Reserve()
}

func (c *driver) reserveCheck() {
	if c.check == nil {
		c.check = check.New(c.problem, c.plan.linearization, len(c.problem.AtBest.Residuals) > 0)
	}
}

// descentOf returns the descent of a stage.
func (c *driver) descentOf(s stage) *madeDescent {
	made := &c.descents[s]
	if made.Descent == nil {
		d := c.plan.maker(s)(c.problem)
		if s == modelStage {
			d.Reset() // that of the others would undo the axes, and Begin does enough
		}
		made.Descent, made.part = d, d
		made.foreseer, _ = d.(descent.Foreseer)
	}
	return made
}

// prober returns the stage that descends on probed slopes from a new start.
func (c *driver) prober() stage {
	if c.plan.fit != nil {
		return fitStage
	}
	return quickStage
}

// leader returns the stage that descends from a new start.
func (c *driver) leader() stage {
	if (c.opensQuickly || c.problem.Scouting) && !c.problem.Rough {
		return c.prober()
	}
	return modelStage
}

// checking reports whether the check has the run, or has ended it.
func (c *driver) checking() bool {
	_, is := c.current.(*check.Check)
	return is
}

// reset asks for the start of a new run.
func (c *driver) reset() {
	c.stage, c.restarts, c.last = searching, 0, ending.Outcome{}
	c.current, c.request = c.search, c.search.Begin()
	c.problem.Lessons = descent.Lessons{Scouting: c.scouts}
	if c.check != nil {
		c.check.Reset()
	}
	if c.sampler != nil {
		c.resetSampler()
	} else if c.problem.Dim() > 0 {
		c.problem.Poll.Check() // taking memory can be slow
		c.descent = c.descentOf(c.leader()).Descent
		c.descent.Reset()
	}
}

// tell gives a value to the part that asked for it, and returns its next request.
func (c *driver) tell(f float64) descent.Request {
	c.request = descent.Request{Want: descent.Time} // stands if a custom rule or a poll panics
	c.request = c.current.Tell(f)
	return c.request
}

// follow meets requests until one is for a value, or returns the verdict that ends
// the run. It makes up to the given number of restarts, unless the budget is spent.
func (c *driver) follow(restarts int, spent bool) ending.Verdict {
	for range maxDecisions {
		switch r := c.request; r.Want {
		case descent.Value, descent.Rival:
			return ending.None
		case descent.Time:
			c.request = c.current.Decide()
		case descent.HandOver:
			if c.polishesConstrainedModel() {
				c.beginCheck(descent.Ended(ending.Converged))
			} else {
				c.handOver()
			}
		case descent.Reopen:
			c.begin(c.leader(), descent.First, 1)
		case descent.Rescale:
			c.begin(c.leader(), descent.Rescaled, 1)
		case descent.Hasten:
			c.begin(c.prober(), descent.Rescaled, 1)
		case descent.Resume:
			c.resume(r.Verdict)
		case descent.End:
			switch {
			case c.stage == searching || c.stage == stochasticStage || r.Verdict == ending.Unbounded:
				return r.Verdict
			case !c.checking():
				c.beginCheck(r)
			case c.mayDoBetter(r.Verdict):
				c.handOver()
			case c.restarts < restarts && !spent:
				c.restart(r.Verdict)
			default:
				return r.Verdict
			}
		}
	}
	return ending.RoundingLimit
}

// handOver gives the run to its first descent, or to the model's if another has given up.
func (c *driver) handOver() {
	if c.sampler != nil {
		c.beginSampler()
		return
	}
	c.problem.Rough = c.stage != searching
	c.begin(c.leader(), descent.First, 1)
}

// polishesConstrainedModel reports whether Quick's descent under constraints only has the run after the
// model's. Its failure is then no reason to take f for rough.
func (c *driver) polishesConstrainedModel() bool {
	return c.stage == quickStage && c.plan.linearization != nil && !c.opensQuickly
}

// resume goes on from where the check has led, after a descent that stopped for the given reason.
func (c *driver) resume(stop ending.Verdict) {
	switch {
	case methods[c.method].polished && c.plan.fit != nil && !c.problem.Rough && c.check.Stalls == 0 && !c.check.Jacobian.HasTerm:
		c.begin(fitStage, descent.Resumed, 1)
	case methods[c.method].polished:
		c.begin(quickStage, descent.Resumed, 1)
	case stop == ending.Blocked:
		c.request = descent.Ended(stop) // it would only creep along the wall
	default:
		c.begin(modelStage, descent.Resumed, 1)
	}
}

func (c *driver) beginCheck(end descent.Request) {
	c.problem.Scouting = false
	c.reserveCheck()
	c.current, c.request = c.check, descent.Request{Want: descent.Time} // stands if a poll panics
	c.request = c.check.Begin(end)
}

// mayDoBetter reports whether a verdict is one that a model's descent, run to its end, could overturn.
func (c *driver) mayDoBetter(verdict ending.Verdict) bool {
	stalled := verdict == ending.Noisy || verdict == ending.Blocked
	// Probes that are lost in the rounding of f show no slope, which the check cannot tell from a plateau.
	unseen := verdict == ending.Flat && c.stage == quickStage && c.plan.linearization != nil && c.opensQuickly && !c.problem.Rough
	return unseen || stalled && (c.stage != modelStage || c.check.Early)
}

// restart notes the verdict, and starts again from the best point. Each restart has another radius,
// up to 128 times the first, since from the same point the same radius would repeat a descent.
func (c *driver) restart(verdict ending.Verdict) {
	p := c.problem
	widening := math.Exp2(math.Mod(1.618*float64(c.restarts), 7))
	c.last = ending.Outcome{Verdict: verdict, Value: p.BestF, Gain: c.check.Negligible}
	if !p.Ranges.Met(p.AtBest.Constraints) {
		c.last.Verdict = ending.None // a feasible point outdates it, however high
	}
	c.restarts++
	c.check.Restart()
	c.begin(c.leader(), descent.Restart, widening)
}

// begin starts a descent, with the given multiple of the first radius.
func (c *driver) begin(s stage, why descent.Opening, widening float64) {
	if why == descent.Restart && s != c.stage {
		why = descent.Rescaled // the descent has nothing of this place to keep
	}
	if why != descent.Resumed {
		c.problem.Negligible = 0
	}
	made := c.descentOf(s)
	c.stage, c.descent = s, made.Descent
	c.current, c.request = made.part, descent.Request{Want: descent.Time} // stands if a poll panics
	c.request = c.descent.Begin(why, widening*c.problem.Space.Radius)
}

// verdictAtBudget returns the verdict on a run that has no evaluation left, or none.
func (c *driver) verdictAtBudget() ending.Verdict {
	if c.sampler != nil {
		return ending.None // the lowest draw says nothing
	}
	p := c.problem
	return ending.AtBudget(c.request.Verdict, c.last, p.BestF, p.Space.Travel(p.Best), c.stage != searching && c.descent.Progress().Fleeing)
}

// close tells the descent that the run has ended.
func (c *driver) close() {
	if c.stage != searching {
		c.descent.Close()
	}
}

// report is the descent's [descent.Descent.Report]. Where the check has measured the
// whole Hessian, its derivatives are better than those that a model has left.
func (c *driver) report(m *metric.Metric, gradient []float64, hessian *la.Matrix) (r descent.Report) {
	measured := hessian != nil && c.checking() && c.check.Determined
	if measured && c.stage != quickStage {
		_, derived := c.problem.Axes.Report(m, c.problem.Best, gradient, hessian)
		r = c.descent.Report(m, nil, nil)
		r.Derived = derived
	} else {
		r = c.descent.Report(m, gradient, hessian)
	}
	if measured {
		r.Determined = r.Derived && c.method != Quick && c.problem.Points == lagrange.FullSize(c.problem.Space.Dim())
	}
	return r
}
