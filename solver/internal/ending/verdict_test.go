package ending

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestJudge(t *testing.T) {
	for _, c := range []struct {
		findings Findings
		grain    float64
		want     Verdict
	}{
		{Findings{Stop: Converged}, 0, Converged},
		{Findings{Stop: Blocked}, 0, Converged},
		{Findings{Stop: RoundingLimit}, 0, Converged},
		{Findings{Stop: Converged, Travel: 1e11}, 0, Converged},
		{Findings{Stop: Converged, Rough: true}, 0, Noisy},
		{Findings{Stop: Converged, Rough: true, Plateau: true}, 0, Noisy},
		{Findings{Stop: Converged, Level: true}, 0.1, Noisy},
		{Findings{Stop: Converged, Level: true}, 1e-15, Flat},
		{Findings{Stop: Blocked, Plateau: true}, 0, Flat},
		{Findings{Stop: Converged, Walled: true}, 0, Blocked},
		{Findings{Stop: Converged, Walled: true, Rough: true, Travel: 1e11}, 0, Blocked},
		{Findings{Stop: Blocked, Rough: true}, 0, Blocked},
		{Findings{Stop: RoundingLimit, Rough: true}, 0, RoundingLimit},
		{Findings{Stop: Converged, Coarse: true}, 0, RoundingLimit},
		{Findings{Stop: Converged, Coarse: true, Plateau: true}, 0, RoundingLimit},
		{Findings{Stop: Converged, Plateau: true, Travel: 1e11}, 0, Unbounded},
		{Findings{Stop: Converged, Overflowed: true}, 0, Unbounded},
	} {
		assert.Equal(t, c.want, Judge(c.findings, &Gauge{Value: 1, Grain: c.grain}), "%+v", c)
	}
}

func TestIsRough(t *testing.T) {
	for name, c := range map[string]struct {
		f     func(t float64) float64
		rough bool
	}{
		"parabola":            {func(t float64) float64 { return t * t }, false},
		"tilted parabola":     {func(t float64) float64 { return t * (t + 50) }, false},
		"fourth power":        {func(t float64) float64 { return t * t * t * t }, false},
		"kink":                {math.Abs, true},
		"slight kink":         {func(t float64) float64 { return t*t + 0.2*math.Abs(t) }, true},
		"jump":                {func(t float64) float64 { return t*t + math.Copysign(0.1, t) }, true},
		"offset":              {func(t float64) float64 { return t*t + 0.01 }, true},
		"an allowed offset":   {func(t float64) float64 { return t*t + 0.0004 }, false},
		"a failure near zero": {func(t float64) float64 { return 1 / math.Abs(t-InnerShare) }, false},
	} {
		assert.Equal(t, c.rough, IsRough([4]float64{c.f(1), c.f(-1), c.f(InnerShare), c.f(-InnerShare)}, 1e-3), name)
	}
}

func TestWhatIsNegligible(t *testing.T) {
	for name, c := range map[string]struct {
		gauge Gauge
		want  float64
	}{
		"the rounding of f": {Gauge{Value: -2, Resolution: 1e-16}, 2e-14},
		"the final radius":  {Gauge{Resolution: 3e-16}, 3e-16},
		"the rounding of x": {Gauge{Grain: GrainSteps * GrainSteps, Resolution: 3e-16}, 4},
		"the tolerance":     {Gauge{Value: 1, Tolerance: 1e-3}, 1e-3},
	} {
		assert.InEpsilon(t, c.want, c.gauge.Negligible(), 1e-9, name)
		assert.Greater(t, c.gauge.Level(), c.want, name)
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
