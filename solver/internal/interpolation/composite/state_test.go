package composite

import (
	"testing"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
	"github.com/stretchr/testify/require"
)

func TestVersion2GivesTheModelItsPhaseRepairAndEvidence(t *testing.T) {
	d := maker(roundACircle().Problem()).(*Descent)
	d.Reset()
	old, no, yes, other := codec.Writer(nil), false, true, 9
	phase, attempt, index, rows := int(model.Repairing), 1, 2, 0
	old.Counters(&phase, &other, &attempt, &other)
	old.Flags(&no, &yes, &no, &no)
	old.Vectors(vec{0.1, 0.2, 0.3, 0.4, 0.5, 0.6})
	old.Vectors(make(vec, 1+1+4), make(vec, 3+2+1+4+4)) // the predictions and the Hessian, and the probes
	old.Counters(&rows, &index)
	d.model.CodeState(old)

	c := codec.Reader(old.Bytes())
	c.Before3 = true
	d.readVersion2(c)
	require.NoError(t, c.Err())
	require.Zero(t, c.Left())
	m := d.model
	require.Equal(t, []int{phase, attempt, index}, []int{int(m.Phase), m.Repair.Attempt, m.Repair.Index})
	require.True(t, m.Evidence.Failed)
	require.Equal(t, vec{0.2, 0.3, 0.4, 0.5, 0.6}, vec{m.Evidence.LatestError(), d.shortViolation, m.Evidence.Variation, d.calibrated, m.Step.Ratio})
}
