package ending

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestJudge(t *testing.T) {
	for _, c := range []struct {
		findings Findings
		want     Verdict
	}{
		{Findings{Stop: Converged}, Converged},
		{Findings{Stop: Blocked}, Converged},
		{Findings{Stop: RoundingLimit}, Converged},
		{Findings{Stop: Converged, Travel: 1e11}, Converged},
		{Findings{Stop: Converged, Rough: true}, Noisy},
		{Findings{Stop: Converged, Rough: true, Flat: true}, Noisy},
		{Findings{Stop: Blocked, Flat: true}, Flat},
		{Findings{Stop: Converged, Walled: true}, Blocked},
		{Findings{Stop: Converged, Walled: true, Rough: true, Travel: 1e11}, Blocked},
		{Findings{Stop: Blocked, Rough: true}, Blocked},
		{Findings{Stop: RoundingLimit, Rough: true}, RoundingLimit},
		{Findings{Stop: Converged, Coarse: true}, RoundingLimit},
		{Findings{Stop: Converged, Coarse: true, Flat: true}, RoundingLimit},
		{Findings{Stop: Converged, Flat: true, Travel: 1e11}, Unbounded},
		{Findings{Stop: Converged, Overflowed: true}, Unbounded},
	} {
		assert.Equal(t, c.want, Judge(c.findings), "%+v", c)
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
