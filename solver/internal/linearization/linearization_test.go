package linearization_test

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/constraint"
	"github.com/matro-go/matro/solver/internal/linearization"
	"github.com/matro-go/matro/solver/internal/space"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

type (
	vec    = []float64
	ranges = []constraint.Range
)

const (
	// rounding is the relative error of a few products of well-conditioned matrices.
	rounding = 1e-12
	// slopeError is that of a difference of linear values over a probe of 1e-6: ε/1e-6, and a margin.
	slopeError = 1e-7
)

var inf = math.Inf(1)

// linear returns the problem with the objective gᵀx, and a constraint aᵀx for each normal a.
func linear(start, g vec, within ranges, normals ...vec) tf.Setup {
	constraints := func(x vec) (values vec) {
		for _, a := range normals {
			values = append(values, la.Dot(a, x))
		}
		return values
	}
	return tf.Setup{Start: start, F: func(x vec) float64 { return la.Dot(g, x) }, Constraints: constraints, Ranges: within}
}

// opened returns the linearization at the start, without slopes.
func opened(s tf.Setup) *linearization.Linearization {
	c := linearization.New(s.Problem())
	c.Reset()
	c.Induce()
	return c
}

// sloped returns it with the exact slopes of linear values, from whole steps along the axes.
func sloped(s tf.Setup) *linearization.Linearization {
	c := opened(s)
	c.Survey()
	for j := range c.Gradient {
		v := s.Values(tf.Plus(c.X, 1, c.Axis(j)))
		c.Gradient[j] = v.F - c.F
		for i, value := range v.Constraints {
			c.Rows.Normals.Set(i, j, value-c.C[i])
		}
	}
	return c
}

// requireSlopes requires the slopes along the axes to be those of the linear values of s.
func requireSlopes(t *testing.T, s tf.Setup, c *linearization.Linearization, share float64) {
	t.Helper()
	c.Survey()
	y, x := tf.Gaussian(len(c.Gradient), 1), slices.Clone(c.X)
	for j, v := range y {
		x = tf.Plus(x, v, c.Axis(j))
	}
	want, got := s.Values(x), make(vec, len(c.C))
	c.Predict(got, y)
	tf.RequireNear(t, append(want.Constraints, want.F), append(got, c.F+la.Dot(c.Gradient, y)), share, "the prediction")
}

func requireInverses(t *testing.T, m *metric.Metric) {
	t.Helper()
	tf.RequireNear(t, tf.Entries(tf.Inverse(m.Factor())), tf.Entries(m.InverseFactor()), rounding, "the inverse factor")
}

// general has scales, two constraints, an inequality and an equality, in five variables.
func general() tf.Setup {
	s := linear(tf.Repeat(5, 1), tf.Gaussian(5, 2), ranges{{Lower: 1, Upper: 1}, {Lower: -inf, Upper: 2}}, tf.Gaussian(5, 3), tf.Gaussian(5, 4))
	s.Scale, s.Radius = vec{1, 2, 0.5, 3, 1}, 0.5
	s.Rows = []constraint.Row{{Coefficients: tf.Repeat(5, 1), Lower: 5, Upper: 5}, {Coefficients: vec{1, -1, 0, 2, 0}, Lower: -inf, Upper: 50}}
	return s
}

func shear(c *linearization.Linearization) { c.Shear(0.3, vec{1, -1, 2, 0.5}, vec{0.5, 1, 1, -2}) }

func TestAChangeOfAxesKeepsTheLinearizedProblem(t *testing.T) {
	s := general()
	for name, change := range map[string]func(*linearization.Linearization){
		"Shear":    shear,
		"Lengthen": func(c *linearization.Linearization) { c.Lengthen(3) },
		"AlignRow": func(c *linearization.Linearization) { c.AlignRow(1, 0, false) },
		"Round":    (*linearization.Linearization).Round,
	} {
		t.Run(name, func(t *testing.T) {
			c := sloped(s)
			shear(c)
			change(c)
			requireSlopes(t, s, c, rounding)
			requireInverses(t, c.Metric)
			followed := tf.Entries(c.Rows.Normals)
			c.Induce()
			tf.RequireNear(t, tf.Entries(c.Rows.Normals), followed, rounding, "the hard rows")
		})
	}
}

func TestShearIsTheChangeOfVariablesThatItNames(t *testing.T) {
	c, p, q, z := opened(general()), tf.Gaussian(4, 5), tf.Gaussian(4, 6), tf.Gaussian(4, 7)
	want, got := make(vec, 5), make(vec, 5)
	c.Locate(want, tf.Plus(z, 0.3*la.Dot(q, z), p))
	c.Shear(0.3, p, q)
	c.Locate(got, z)
	tf.RequireNear(t, want, got, rounding, "the step's end")
}

func TestAlignIsAReflectionThatLeavesActiveRowsToTheFirstAxes(t *testing.T) {
	c, y := sloped(general()), tf.Gaussian(4, 5)
	shear(c)
	copy(c.Multipliers, vec{1, 0, -2})
	length, want, got := la.Norm(y), make(vec, 5), make(vec, 5)
	c.Locate(want, y)
	require.Equal(t, 2, c.Align(0, 0, 3, y))
	c.Locate(got, y)
	tf.RequireNear(t, want, got, rounding, "the step's end")
	require.InEpsilon(t, length, la.Norm(y), rounding)
	for k, i := range []int{0, 2} {
		row := c.Rows.Normals.Row(i)
		require.Less(t, la.Norm(row[k+1:]), rounding*la.Norm(row), "row %d", i)
	}
	require.False(t, c.AlignRow(2, 0, false), "the other axes keep the row constant")
}

func TestAdoptedAxesAreTheGivenSteps(t *testing.T) {
	c := opened(general())
	step := vec{1, -2, 0.5, 0, 0.5} // along the equality
	c.SetAxis(2, step)
	c.AdoptAxes()
	c.Survey()
	tf.RequireNear(t, step, c.Axis(2), rounding, "the axis")
	requireInverses(t, c.Metric)

	c.SetAxis(1, make(vec, 5))
	c.AdoptAxes()
	require.Equal(t, tf.Entries(opened(general()).Metric.Factor()), tf.Entries(c.Metric.Factor()), "dependent axes are forgotten")
}

func TestTheReportedMetricMeasuresEachAxisAlike(t *testing.T) {
	s, whole := general(), metric.New(5)
	c := opened(s)
	shear(c)
	c.Survey()
	length := c.Report(whole, c.Metric)
	requireInverses(t, whole)
	for j := range c.Gradient {
		scaled := slices.Clone(c.Axis(j))
		for i := range scaled {
			scaled[i] /= s.Scale[i]
		}
		require.InEpsilon(t, length, whole.Norm(scaled), rounding, "axis %d", j)
	}
}

// f = 3x₀ + 4x₁ has terms of 5 + 3 + 8 at (1, −2), and the constraint 2x₀ has 2 + 2.
func TestTheNoiseIsTheRoundingOfTheLagrangiansTerms(t *testing.T) {
	s := linear(vec{1, -2}, vec{3, 4}, ranges{{Lower: 2, Upper: 2}}, vec{2, 0})
	s.Scale, s.Radius = vec{2, 0.5}, 0.25
	c := sloped(s)
	c.Multipliers[0] = -10
	c.Calibrate()
	require.InEpsilon(t, space.Epsilon*(16+10*4), c.Noise, rounding)
	require.InEpsilon(t, 0.25*2*2, c.Change(0), rounding)
	require.InEpsilon(t, 1e-9*c.Change(0), c.Ranges.Tolerance(0), rounding)
}

func TestALinearizationIsReadAsItWasWritten(t *testing.T) {
	s := general()
	c, read := sloped(s), opened(s)
	shear(c)
	require.True(t, c.Newton(make(vec, 4)))
	c.Weigh()
	c.Calibrate()
	c.Resumption = linearization.WithAxes
	c.BeginProbes(1, 1e-6)

	writer := codec.Writer(nil)
	c.Code(writer)
	reader := codec.Reader(writer.Bytes())
	read.Code(reader)
	require.NoError(t, reader.Err())
	require.Zero(t, reader.Left())
	fields := func(c *linearization.Linearization) []any {
		return []any{c.X, c.C, c.F, c.Next, c.Resumption, c.Metric, c.Gradient, c.Rows, c.Multipliers, c.Noise, c.Weights, c.Probes}
	}
	require.Equal(t, fields(c), fields(read))

	c.Next[0] = math.NaN()
	writer = codec.Writer(nil)
	c.Code(writer)
	reader = codec.Reader(writer.Bytes())
	read.Code(reader)
	require.ErrorContains(t, reader.Err(), "within the bounds")
}
