package solver

import (
	"math"

	"github.com/matro-go/matro/solver/internal/check"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
)

// maxDecisions bounds the passes between two evaluations. Each shrinks a radius, so
// the range of float64 ends a run long before.
const maxDecisions = 2000

// driver sequences the parts of a run, and alone changes the problem's lessons:
//
//	search for a start → descent → check → verdict
//	                      ↑  ↓       ↓        ↓
//	                      fall back, resume, restart
type driver struct {
	parts
	opening opening

	// stage is that of the latest descent, and current is the part that has made the request: the search,
	// that descent, or the check.
	stage   stage
	current descent.Part
	request descent.Request

	restarts int
	last     ending.Outcome
}

// reset asks for the start of a new run.
func (c *driver) reset() {
	c.stage, c.restarts, c.last = searching, 0, ending.Outcome{}
	c.current, c.request = c.search, c.search.Begin()
	c.problem.Lessons = descent.Lessons{}
	if c.check != nil {
		c.check.Reset()
	}
	if c.hasDescent() {
		c.problem.Poll.Check() // taking memory can be slow
		c.descent().Reset()
	}
	if c.sampler != nil && c.problem.Dim() == 0 {
		c.open() // there is no start to search for
	}
}

// tell gives a value to the part that asked for it, and returns its next request.
func (c *driver) tell(f float64) descent.Request {
	c.request = descent.Request{Want: descent.Time} // stands if a custom rule or a poll panics
	c.request = c.current.Tell(f)
	return c.request
}

// follow meets requests until one is for a value, or returns the verdict that ends
// the run. It makes up to the given number of restarts.
func (c *driver) follow(restarts int) ending.Verdict {
	for range maxDecisions {
		var verdict ending.Verdict
		switch r := c.request; {
		case r.Asks():
			return ending.None
		case r.Want == descent.Time:
			c.request = c.current.Decide()
		case c.stage == stochasticStage:
			return r.Verdict // it measures its own answer
		case c.stage == searching:
			verdict = c.afterSearch(r)
		case c.checking():
			verdict = c.afterCheck(r, restarts)
		default:
			verdict = c.afterDescent(r)
		}
		if verdict != ending.None {
			return verdict
		}
	}
	return ending.RoundingLimit
}

func (c *driver) afterSearch(r descent.Request) ending.Verdict {
	if r.Want == descent.HandOver {
		c.open()
	}
	return r.Verdict
}

func (c *driver) afterDescent(r descent.Request) ending.Verdict {
	switch r.Want {
	case descent.Reopen:
		c.begin(c.leader(), descent.First, 1)
	case descent.Rescale:
		c.begin(c.leader(), descent.Rescaled, 1)
	case descent.Hasten:
		c.begin(c.prober(), descent.Rescaled, 1)
	case descent.HandOver:
		if c.isPolishing() {
			c.beginCheck(descent.Ended(ending.Converged))
		} else {
			c.fallBack()
		}
	default:
		if r.Verdict == ending.Unbounded {
			return r.Verdict
		}
		c.beginCheck(r)
	}
	return ending.None
}

func (c *driver) afterCheck(r descent.Request, restarts int) ending.Verdict {
	if r.Want != descent.End {
		c.problem.Lessons = c.check.Lessons()
	}
	switch {
	case r.Want == descent.Resume:
		c.resume(r.Verdict)
	case r.Want == descent.Rescale:
		c.begin(c.leader(), descent.Rescaled, 1)
	case r.Verdict == ending.Unbounded:
		return r.Verdict
	case c.modelMayDoBetter(r.Verdict):
		c.fallBack()
	case c.restarts < restarts:
		c.restart(r.Verdict)
	default:
		return r.Verdict
	}
	return ending.None
}

// open begins the first descent.
func (c *driver) open() {
	why := descent.First
	if c.opening == scoutThenModel {
		why = descent.Scouting
	}
	c.begin(c.opener(), why, 1)
}

// fallBack gives the run to the model's descent for good, as f is too rough for probed slopes.
func (c *driver) fallBack() {
	c.problem.Rough = true
	c.begin(modelStage, descent.First, 1)
}

// resume goes on from where the check has led, after a descent that stopped for the given reason.
func (c *driver) resume(stop ending.Verdict) {
	switch polished := methods[c.method].polished; {
	case polished && c.residualsServe():
		c.begin(fitStage, descent.Resumed, 1)
	case polished:
		c.begin(quickStage, descent.Resumed, 1)
	case stop == ending.Blocked:
		c.request = descent.Ended(stop) // it would only creep along the wall
	default:
		c.begin(modelStage, descent.Resumed, 1)
	}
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
	why := descent.Restart
	if c.leader() != c.stage {
		why = descent.Rescaled // the descent has nothing of this place to keep
	}
	c.begin(c.leader(), why, widening)
}

// begin starts a descent, with the given multiple of the first radius.
func (c *driver) begin(s stage, why descent.Opening, widening float64) {
	if why != descent.Resumed {
		c.problem.Negligible = 0
	}
	made := c.descentOf(s)
	c.stage, c.current = s, made.part
	c.request = descent.Request{Want: descent.Time} // stands if a poll panics
	c.request = made.Begin(why, widening*c.problem.Space.Radius)
}

func (c *driver) beginCheck(end descent.Request) {
	c.reserveCheck()
	c.current = c.check
	c.request = descent.Request{Want: descent.Time} // stands if a poll panics
	c.request = c.check.Begin(end)
}

// close tells the descent that the run has ended.
func (c *driver) close() {
	if c.stage != searching {
		c.descent().Close()
	}
}

// checking reports whether the check has the run, or has ended it.
func (c *driver) checking() bool {
	_, is := c.current.(*check.Check)
	return is
}

// isPolishing reports whether Quick's descent only goes on from a check, or from a constrained model. It
// then works near the rounding of f, and its failure is no reason to take f for rough.
func (c *driver) isPolishing() bool {
	resumed := c.problem.Negligible > 0 && !c.problem.Rough
	return c.stage == quickStage && (resumed || c.linearization != nil && c.opening != onSlopes)
}

// residualsServe reports whether a fit's own descent is likely to gain anything after a check.
func (c *driver) residualsServe() bool {
	return c.fit && !c.problem.Rough && c.check.Stalls == 0 && !c.check.Jacobian.HasTerm
}

// modelMayDoBetter reports whether a verdict is one that a model's descent, run to its end, could overturn.
func (c *driver) modelMayDoBetter(verdict ending.Verdict) bool {
	constrained := c.linearization != nil
	switch {
	case verdict == ending.Blocked && constrained && c.problem.Rough:
		return false // it has had its turn, and cannot slide along a wall
	case verdict == ending.Noisy, verdict == ending.Blocked:
		return c.stage != modelStage || c.check.Early
	case verdict == ending.Flat:
		// Probes that are lost in the rounding of f show no slope, which the check cannot tell from a plateau.
		return constrained && c.stage == quickStage && c.leader() == quickStage
	}
	return false
}

// verdictAtBudget returns the verdict on a run that has no evaluation left, or none.
func (c *driver) verdictAtBudget() ending.Verdict {
	if c.sampler != nil {
		return ending.None // the lowest draw says nothing
	}
	p := c.problem
	fleeing := c.stage != searching && c.descent().Progress().Fleeing
	return ending.AtBudget(c.request.Verdict, c.last, p.BestF, p.Space.Travel(p.Best), fleeing)
}
