package model_test

import (
	"testing"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
	"github.com/stretchr/testify/require"
)

// told holds the value that an iteration has taken in, by its purpose.
type told map[model.Phase]float64

func (m told) take(why model.Phase, v float64) (next descent.Request) {
	m[why] = v
	return next
}

func (m told) TakeProbe(f float64) descent.Request  { return m.take(model.Probing, f) }
func (m told) TakeStep(v float64) descent.Request   { return m.take(model.Stepping, v) }
func (m told) TakeRepair(v float64) descent.Request { return m.take(model.Repairing, v) }

func TestAValueGoesToWhatItWasAskedFor(t *testing.T) {
	_, s := bowlSetup()
	m := built(t, s)
	m.Unit = 4
	for phase, want := range map[model.Phase]told{
		model.Probing:   {model.Probing: 3},
		model.Stepping:  {model.Stepping: 12},
		model.Repairing: {model.Repairing: 12},
		model.Resuming:  {},
	} {
		got := told{}
		m.Phase = phase
		require.Equal(t, descent.Time, m.Route(got, 3).Want)
		require.Equal(t, want, got)
		require.Equal(t, model.Deciding, m.Phase)
	}
}

func TestAValueTooLowForTheUnitStartsANewSet(t *testing.T) {
	_, s := bowlSetup()
	m, got := built(t, s), told{}
	m.Phase = model.Stepping
	require.Equal(t, descent.Value, m.Route(got, -1e200).Want)
	require.Empty(t, got)
	require.Equal(t, model.Probing, m.Phase)
}
