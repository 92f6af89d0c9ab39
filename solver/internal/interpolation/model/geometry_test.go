package model_test

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/matro-go/matro/trs"
	"github.com/stretchr/testify/require"
)

// scripted is a region that contains no step. It multiplies one by projection to project it, and
// by reflection to reflect it, and keeps what it has offered.
type scripted struct {
	step                   *model.Step
	projection, reflection float64
	offered                []vec
	minimized              int
}

func (*scripted) Contains() bool { return false }

func (s *scripted) Project(reflected bool) bool {
	factor := s.projection
	if reflected {
		factor = s.reflection
	}
	la.Scale(s.step.Induced, factor, s.step.Induced)
	s.offered = append(s.offered, slices.Clone(s.step.Induced))
	return factor != 0
}

func (s *scripted) Minimize(trs.Quadratic, float64) bool {
	s.minimized++
	return false
}

func TestAGeometryStepIsTheBestThatTheRegionOffers(t *testing.T) {
	for name, c := range map[string]struct {
		projection, reflection float64
		thorough               bool
		minimized              int
	}{
		"a good projection": {0.9, 0, false, 0},
		"a good reflection": {1e-3, 0.9, false, 0},
		"neither":           {1e-3, 1e-4, false, 2},
		"thorough":          {0.9, 0, true, 2},
	} {
		_, s := bowlSetup()
		m := filled(t, s)
		k, _ := m.Set.Farthest()
		region := &scripted{step: &m.Step, projection: c.projection, reflection: c.reflection}
		require.True(t, m.FindGeometryStep(region, k, 0.5, c.thorough), name)
		require.Equal(t, c.minimized, region.minimized, name)
		require.Equal(t, tf.Times(-1, region.offered[0]), region.offered[2], "%s: the opposite step", name)
		size := func(y vec) float64 { return math.Abs(m.Set.Polynomial(k, 1).Value(y, make(vec, 3))) }
		for _, y := range region.offered {
			require.LessOrEqual(t, size(y), size(m.Step.Induced), name)
		}
	}
}

func TestAGeometryStepStaysWithinItsRadiusOrIsNotFound(t *testing.T) {
	_, s := bowlSetup()
	m := filled(t, s)
	k, _ := m.Set.Farthest()
	require.True(t, m.FindGeometryStep(&scripted{step: &m.Step, projection: 3}, k, 0.5, false))
	require.InEpsilon(t, 0.5, la.Norm(m.Step.Induced), rounding)
	require.False(t, m.FindGeometryStep(&scripted{step: &m.Step}, k, 0.5, false))
}

func TestTheBoxDropsOrReflectsWhatLeadsOutside(t *testing.T) {
	m := built(t, tf.Setup{F: func(x vec) float64 { return x[0] + x[1] }, Start: vec{0, 0}, Lower: vec{0, 0}})
	for reflected, want := range map[bool]vec{false: {0, 2}, true: {1, 2}} {
		copy(m.Step.Scaled, vec{-1, 2})
		require.False(t, m.Box().Contains())
		require.True(t, m.Box().Project(reflected))
		require.Equal(t, want, m.Step.Induced)
		require.True(t, m.Box().Contains())
	}
}

func TestTheFirstSubstituteIsTheOppositePoint(t *testing.T) {
	_, s := bowlSetup()
	m := filled(t, s)
	k, _ := m.Set.Farthest()
	require.Equal(t, descent.Value, m.AskImprovement(k, 0.5).Want)
	require.True(t, m.Substitute())
	tf.RequireNear(t, tf.Plus(m.CenterPoint(), -1, m.Step.Scaled), m.Z, rounding, "the substitute")
}
