package ending

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestJudge(t *testing.T) {
	// Each case edits a smooth minimum of value 1 and curvature 2, seen at ρ = 1e-6.
	for name, c := range map[string]struct {
		edit func(*Evidence, *Scene)
		want Verdict
	}{
		"errors far below the curvature term": {func(*Evidence, *Scene) {}, Converged},
		"errors that have fallen fast enough": {func(e *Evidence, _ *Scene) { e.Misfits[1] = 1 }, Converged},
		"errors that stay":                    {func(e *Evidence, s *Scene) { e.Misfits[1], s.Rise = 1e8, 1e-4 }, Noisy},
		"a jump that the model has absorbed":  {func(e *Evidence, s *Scene) { e.Misfits[0], s.Bend, s.Rise = 1e5, 1e10, 1e-2 }, Noisy},
		"a failed step that promised much":    {func(e *Evidence, _ *Scene) { e.Denied = 1e-6 }, Blocked},
		"a set with a guessed value":          {func(e *Evidence, _ *Scene) { e.Guessed = true }, Blocked},
		"a failure beside a good model":       {func(e *Evidence, _ *Scene) { e.Failed = true }, Converged},
		"a failure beside a bad model":        {func(e *Evidence, s *Scene) { e.Failed, e.Misfits[0], s.Rise = true, 1e8, 1e-4 }, Blocked},
		"equal values at the final radius":    {func(_ *Evidence, s *Scene) { s.Rise = 0 }, Converged},
		"equal values at a wide radius":       {func(_ *Evidence, s *Scene) { s.Rise, s.Resolution = 0, 0.1 }, Flat},
		"equal values far away":               {func(_ *Evidence, s *Scene) { s.Rise, s.Travel = 0, 1e11 }, Unbounded},
		"a good model far away":               {func(_ *Evidence, s *Scene) { s.Travel = 1e11 }, Converged},
		"rounding at a wide radius":           {func(_ *Evidence, s *Scene) { s.Resolution, s.Floor = 0.01, 0.01 }, RoundingLimit},
	} {
		e := Evidence{Misfits: [3]float64{1e-6, 1e-6, 1e-6}, Variation: 0.1, VariationAt: 0.1}
		s := Scene{Resolution: 1e-6, Floor: 1e-14, Final: 1e-6, Span: 1, Step: 1e-8, Bend: 2, Value: 1, Rise: 1e-12, Travel: 3}
		c.edit(&e, &s)
		assert.Equal(t, c.want, Judge(&e, s), name)
	}
}

func TestExplain(t *testing.T) {
	for _, c := range []struct {
		verdict            Verdict
		travel             float64
		overflowed, failed bool
		want               Verdict
	}{
		{Converged, 1e11, false, true, Converged},
		{Converged, 1, true, false, Unbounded},
		{RoundingLimit, 1, false, false, RoundingLimit},
		{RoundingLimit, 1, false, true, Blocked},
		{RoundingLimit, 1e11, false, true, Unbounded},
	} {
		assert.Equal(t, c.want, Explain(c.verdict, c.travel, c.overflowed, c.failed), "%+v", c)
	}
}

func TestAtBudget(t *testing.T) {
	last := Outcome{Verdict: Noisy, Value: 1, Gain: 1e-6}
	for _, c := range []struct {
		pending      Verdict
		last         Outcome
		best, travel float64
		fleeing      bool
		want         Verdict
	}{
		{None, Outcome{}, 0, 1, false, None},
		{Converged, last, 0, 1e11, true, Converged},
		{None, last, 1 - 1e-7, 1, false, Noisy},
		{None, last, 1 - 1e-5, 1, false, None},
		{None, last, 0, 1e11, false, Unbounded},
		{None, last, 0, 1, true, Unbounded},
	} {
		assert.Equal(t, c.want, AtBudget(c.pending, c.last, c.best, c.travel, c.fleeing), "%+v", c)
	}
}
