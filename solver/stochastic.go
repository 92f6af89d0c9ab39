package solver

import (
	"errors"
	"fmt"
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
)

// Under Options.Stochastic a run is the search for a start and then one descent, the driver's
// sampler, with no check. The ledger still keeps the lowest draw, but the result is the sampler's.

// validateStochastic refuses what has no meaning for random draws.
func (o *Options) validateStochastic() error {
	const with = "with Stochastic"
	switch {
	case !o.Stochastic:
		return nil
	case o.Method == Paper:
		return errors.New("solver: Method is Paper, which needs exact values, must be Practical or Quick " + with)
	case len(o.Linear) > 0:
		return invalidCount("the length of Linear", len(o.Linear), "0 "+with+", which takes only bounds")
	case len(o.Constraints) > 0:
		return invalidCount("the length of Constraints", len(o.Constraints), "0 "+with+", which takes only bounds")
	case o.Restarts > 0:
		return invalidCount("Restarts", o.Restarts, "0 "+with+", which does not stall")
	case o.Points != 0:
		return invalidCount("Points", o.Points, "0 "+with+", which interpolates nothing")
	case o.Rule != nil && ruleNumber(o.Rule) != spectralRule:
		return fmt.Errorf("solver: Rule is a %T, must be nil %s, which shapes its own axes", o.Rule, with)
	case len(o.Known) > 0:
		return invalidCount("the length of Known", len(o.Known), "0 "+with+"; start from the best of those points")
	case o.Metric != nil:
		return errors.New("solver: Metric is set, must be nil " + with)
	}
	return nil
}

// codeSampler is [driver.code] for a stochastic run.
func (c *driver) codeSampler(state *codec.Codec) {
	begun := c.stage == stochasticStage
	state.Flags(&begun)
	if state.Reading() {
		c.descent().Reset()
	}
	if begun {
		c.stage, c.current, c.request = stochasticStage, c.sampler, c.sampler.Code(state, nil)
	} else {
		c.current, c.request = c.search, c.search.Code(state)
	}
}

// reachedTarget reports whether Options.Target has been met: by a mean, if f is random.
func (s *Solver) reachedTarget() bool {
	if s.opt.Stochastic {
		return s.driver.sampler.Reached()
	}
	return s.ledger.reached(s.opt.Target)
}

// describeMean replaces the lowest draw in r by the recommended point and the mean there.
func (c *driver) describeMean(r *Result) {
	r.FError = math.Inf(1)
	if c.stage == stochasticStage {
		estimate := c.sampler.Recommend(r.X)
		r.F, r.FError = estimate.Mean, estimate.Error
	}
}

// listValue is the line of [Result.String] for F, and for what to do about noise.
func (r *Result) listValue() string {
	line := fmt.Sprintf("\nf = %.10g", r.F)
	if r.FError != 0 {
		line += fmt.Sprintf(" ± %.2g", r.FError)
	}
	if r.Status == Noisy {
		line += " (the lowest seen; if f is random, set Options.Stochastic)"
	}
	return line
}
