package axes_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/axes"
	"github.com/matro-go/matro/solver/internal/codec"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

type vec = []float64

// rounding is the relative error of some tens of updates and an inversion, at condition numbers below 1e4.
const rounding = 1e-10

// many is enough variables for the inverse to be followed at low rank, for many/4 updates.
const many = 48

// fixture is axes that hold the slopes of a fixed gradient.
type fixture struct {
	*axes.Axes
	scale, gradient vec
	seed            uint64
}

func newFixture(n int) *fixture {
	f := &fixture{scale: tf.Repeat(n, 1, 2, 0.25), gradient: tf.Gaussian(n, 0)}
	f.Axes = tf.Setup{Start: make(vec, n), Scale: f.scale}.Problem().Axes
	f.Reset(nil, 0.5)
	f.Sloped = true
	copy(f.Slopes, f.slopes())
	return f
}

// matrix returns S.
func (f *fixture) matrix() *la.Matrix {
	s := la.NewMatrix(len(f.At), len(f.At))
	for j := range f.At {
		la.Scale(s.Row(j), f.Size, f.Row(j))
	}
	return s
}

func (f *fixture) slopes() vec { return tf.Apply(f.matrix(), f.gradient) }

// unit returns a new random vector of length 1.
func (f *fixture) unit() vec {
	f.seed++
	v := tf.Gaussian(len(f.At), f.seed)
	return tf.Times(1/la.Norm(v), v)
}

func (f *fixture) step(y vec) vec {
	step := make(vec, len(y))
	f.Combine(step, y)
	return step
}

// shear makes a random one, which leaves the slopes to its caller.
func (f *fixture) shear() {
	q, s := tf.Times(0.6, f.unit()), f.unit()
	f.Shear(q, f.step(s), 1+la.Dot(q, s), make(vec, len(q)), s)
	copy(f.Slopes, f.slopes())
	clear(f.Alone)
}

func (f *fixture) align(k int, y vec) float64 {
	ray := make(vec, len(y))
	f.Aim(ray, y)
	return f.Align(k, y, ray, la.Norm(y))
}

func sheared(n int) *fixture {
	f := newFixture(n)
	for range 3 {
		f.shear()
	}
	return f
}

// logDeterminant returns log |det a|, by Gram and Schmidt's process.
func logDeterminant(a *la.Matrix) (sum float64) {
	var basis []vec
	for i := range a.Rows() {
		v := slices.Clone(a.Row(i))
		for _, u := range basis {
			la.AddScaled(v, -la.Dot(u, v), u)
		}
		sum += math.Log(la.Norm(v))
		basis = append(basis, tf.Times(1/la.Norm(v), v))
	}
	return sum
}

// requireMetric requires a reported metric of determinant 1, in which the scaled axes are
// orthogonal and have the given length.
func (f *fixture) requireMetric(t *testing.T, m *metric.Metric, length float64) {
	t.Helper()
	require.InDelta(t, 0, logDeterminant(m.Factor()), rounding*float64(len(f.At)))
	tf.RequireNear(t, tf.Entries(tf.Inverse(m.Factor())), tf.Entries(m.InverseFactor()), rounding, "the inverse factor")
	y := tf.Gaussian(len(f.At), 1000)
	step := f.step(y)
	for i := range step {
		step[i] /= f.scale[i]
	}
	tf.RequireNear(t, tf.Times(length, y), tf.Apply(m.Factor(), step), rounding, "a step in the metric's variables")
}

// requireReport also requires the derivatives of the quadratic that the axes describe.
func (f *fixture) requireReport(t *testing.T) {
	t.Helper()
	n := len(f.At)
	m, x, gradient, hessian := metric.New(n), tf.Gaussian(n, 1001), make(vec, n), la.NewMatrix(n, n)
	length, derived := f.Report(m, x, gradient, hessian)
	require.True(t, derived)
	f.requireMetric(t, m, length)
	want := tf.Inverse(tf.InverseHessian(f.Axes))
	tf.RequireNear(t, tf.Entries(want), tf.Entries(hessian), rounding, "the Hessian")
	tf.RequireNear(t, tf.Plus(f.gradient, 1, tf.Apply(want, tf.Minus(x, f.At))), gradient, rounding, "the gradient")
}

// requireShape makes a report as for a callback, after which a dense inverse is followed.
func (f *fixture) requireShape(t *testing.T) {
	t.Helper()
	m := metric.New(len(f.At))
	length, _ := f.Report(m, f.At, nil, nil)
	f.requireMetric(t, m, length)
}

func TestEveryChangeKeepsTheSlopesTheVolumeAndTheInverse(t *testing.T) {
	for name, change := range map[string]func(*fixture){
		"Shear":        (*fixture).shear,
		"Stretch":      func(f *fixture) { f.Stretch(1, -3) },
		"StretchAlong": func(f *fixture) { f.StretchAlong(f.unit(), 0.3) },
		"Align":        func(f *fixture) { f.align(2, tf.Times(2, f.unit())) },
		"Add":          func(f *fixture) { f.Add(0, 0.7, 3) },
		"Isolate":      func(f *fixture) { f.Isolate(1); f.Slopes[1] = f.slopes()[1] },
	} {
		for _, n := range []int{4, many} {
			t.Run(fmt.Sprint(name, "/", n), func(t *testing.T) {
				f := sheared(n)
				change(f)
				tf.RequireNear(t, f.slopes(), f.Slopes, rounding, "the slopes")
				f.requireReport(t)

				f.Add(2, 0.5, 1) // ends the low rank
				f.requireShape(t)
				f.shear()
				change(f)
				f.requireShape(t)
			})
		}
	}
}

func TestTheInverseOutlastsItsLowRankAndItsDenseCopy(t *testing.T) {
	for _, n := range []int{4, many} {
		f := newFixture(n)
		for range many/4 + 3 {
			f.shear()
			f.requireShape(t)
		}
		f.requireReport(t)
	}
}

func TestShearMultipliesByARankOneChangeOfTheIdentity(t *testing.T) {
	f := sheared(4)
	q, s, y, ray := f.unit(), f.unit(), f.unit(), make(vec, 4)
	want := f.matrix()
	want.AddOuter(1, q, f.step(s))
	f.Shear(q, f.step(s), 1+la.Dot(q, s), ray, y)
	tf.RequireNear(t, tf.Entries(want), tf.Entries(f.matrix()), rounding, "S")
	tf.RequireNear(t, f.step(y), tf.Times(f.Size, ray), rounding, "the step")
}

func TestAlignTurnsAnAxisOntoAStepAndKeepsTheHessian(t *testing.T) {
	for k := range 4 {
		f, y := sheared(4), vec{1, -2, 0, 3}
		w, step := tf.InverseHessian(f.Axes), f.step(y)
		length := f.align(k, y)
		tf.RequireNear(t, step, tf.Times(length*f.Size, f.Row(k)), rounding, "the axis")
		tf.RequireNear(t, tf.Entries(w), tf.Entries(tf.InverseHessian(f.Axes)), rounding, "the inverse Hessian")
	}
}

// The Hessian on the face is the old one's block, whose inverse is the Schur complement of Wᵢᵢ.
func TestIsolateKeepsTheHessianOnTheFace(t *testing.T) {
	const i = 2
	f := sheared(4)
	want := tf.InverseHessian(f.Axes)
	column := slices.Clone(want.Row(i))
	want.AddOuter(-1/column[i], column, column)
	want.Set(i, i, column[i])
	f.Isolate(i)
	tf.RequireNear(t, tf.Entries(want), tf.Entries(tf.InverseHessian(f.Axes)), rounding, "the inverse Hessian")
	require.True(t, f.Alone[i])
	for _, j := range []int{0, 1, 3} {
		require.Zero(t, f.Row(j)[i])
		require.Zero(t, f.Row(i)[j])
	}
}

func TestConjugateMakesTheListedAxesHessianTheIdentity(t *testing.T) {
	f, h, listed := sheared(4), tf.NewBowl(4, 100, 1).Hessian, []int{0, 2, 3}
	among := func() *la.Matrix {
		b, s := la.NewMatrix(3, 3), f.matrix()
		for k, i := range listed {
			for l, j := range listed {
				b.Set(k, l, la.Dot(s.Row(i), tf.Apply(h, s.Row(j))))
			}
		}
		return b
	}
	factor, inverse, other := la.NewCholesky(3), la.NewMatrix(3, 3), slices.Clone(f.Row(1))
	require.NoError(t, factor.Factorize(among()))
	factor.InverseFactor(inverse)
	f.Conjugate(listed, inverse)
	tf.RequireNear(t, vec{1, 0, 0, 0, 1, 0, 0, 0, 1}, tf.Entries(among()), rounding, "the Hessian")
	require.Equal(t, other, f.Row(1))
	f.requireReport(t)
}

func TestResetGivesTheBallOfAMetric(t *testing.T) {
	f, m := sheared(4), metric.New(4)
	f.Report(m, f.At, nil, nil)
	g := sheared(4)
	g.shear()
	g.Reset(m, 3)
	g.requireMetric(t, m, 3)
	g.requireShape(t)
	g.Reset(nil, 3)
	g.requireMetric(t, metric.New(4), 3)
	require.Equal(t, []bool{true, true, true, true}, g.Alone)
}

func TestAVolumeBeyondFloat64StillGivesTheLength(t *testing.T) {
	for _, factor := range []float64{1e-120, 1e120} {
		f := newFixture(4)
		for j := range 4 {
			f.Stretch(j, factor)
		}
		length, _ := f.Report(metric.New(4), f.At, nil, nil)
		require.InEpsilon(t, 0.5*factor, length, rounding)
	}
}

func TestAFixedVariableHasNoDerivatives(t *testing.T) {
	a := tf.Setup{Start: vec{0, 1}, Lower: vec{-9, 1}, Upper: vec{9, 1}}.Problem().Axes
	a.Reset(nil, 0.5)
	gradient, hessian := make(vec, 2), la.NewMatrix(2, 2)
	_, derived := a.Report(metric.New(2), vec{0, 1}, gradient, hessian)
	require.False(t, derived, "there are no slopes yet")
	a.Sloped, a.Slopes[0] = true, 3
	_, derived = a.Report(metric.New(2), vec{0, 1}, gradient, hessian)
	require.True(t, derived)
	require.Equal(t, vec{6, 0}, gradient)
	require.Equal(t, vec{4, 0, 0, 0}, tf.Entries(hessian))
}

func TestSingularAxesReportABall(t *testing.T) {
	f, m := sheared(4), metric.New(4)
	f.Report(m, f.At, nil, nil)
	f.Stretch(1, 0)
	length, derived := f.Report(m, f.At, make(vec, 4), la.NewMatrix(4, 4))
	require.False(t, derived)
	require.Equal(t, 1.0, length)
	require.Equal(t, tf.Entries(metric.New(4).Factor()), tf.Entries(m.Factor()))
}

func TestAxesAreReadAsTheyWereWritten(t *testing.T) {
	for _, n := range []int{4, many} {
		f, read := sheared(n), newFixture(n)
		f.Isolate(1)
		f.Slopes[1], f.At[0] = f.slopes()[1], 7
		writer := codec.Writer(nil)
		f.Code(writer)
		reader := codec.Reader(writer.Bytes())
		read.Code(reader)
		require.NoError(t, reader.Err())
		require.Zero(t, reader.Left())
		require.Equal(t, []any{f.matrix(), f.Alone, f.Slopes, f.At}, []any{read.matrix(), read.Alone, read.Slopes, read.At})
		read.requireReport(t)
		read.Reset(nil, 1)
		read.requireMetric(t, metric.New(n), 1)
	}
}
