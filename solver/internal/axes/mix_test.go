package axes_test

import (
	"testing"

	"github.com/matro-go/matro/metric"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

func TestRotateKeepsTheEllipsoidAndTheSlopes(t *testing.T) {
	f := newFixture(3)
	f.shear()
	newton, first := f.step(f.Slopes), f.Slopes[0]
	f.Rotate(0, 2, 0.6, 0.8)
	require.NotEqual(t, first, f.Slopes[0])
	require.InDeltaSlice(t, f.slopes(), f.Slopes, rounding)
	require.InDeltaSlice(t, newton, f.step(f.Slopes), rounding)
}

func TestStretchVariableScalesOneColumnAndTheVolume(t *testing.T) {
	f, m := newFixture(3), metric.New(3)
	f.shear()
	y := tf.Gaussian(3, 9)
	want := f.step(y)
	want[1] *= 8
	before, _ := f.Report(m, f.At, nil, nil)
	f.StretchVariable(1, 8)
	after, _ := f.Report(m, f.At, nil, nil)
	require.InDeltaSlice(t, want, f.step(y), rounding)
	require.InEpsilon(t, 2*before, after, rounding)
}
