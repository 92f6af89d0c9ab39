package bfgs

import (
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
)

// Empirical constants of the test for roughness.
const (
	// The first point is this many probes away. f is straight if it is within the share of
	// what the probe predicts.
	testLength, straightShare = 100, 0.02
	// If not, f is smooth if its third difference is within this share of the second.
	smoothShare = 0.05
)

// test looks at f along a line whose slope a probe has given, a little further out.
// Slopes from probes mean nothing if f is rough there.
type test struct {
	// opening reports that the line is the first axis; otherwise it is the ray.
	opening bool
	// unit is the first point's multiple of the line, where the slope predicts a rise.
	unit, predicted float64
	count           int
	rises           [3]float64
}

func (t *test) code(c *codec.Codec) {
	c.Flags(&t.opening)
	c.Numbers(&t.unit, &t.predicted)
	c.Count("the test's points", &t.count, len(t.rises)-1)
	c.Vectors(t.rises[:])
}

// beginTest starts from the present point, whose rise over x is as given.
func (d *Descent) beginTest(opening bool, rise float64) descent.Request {
	d.test = test{opening: opening, unit: testLength * d.t, predicted: testLength * rise}
	d.phase, d.t = sounding, d.test.unit
	return descent.Request{Want: descent.Value}
}

// takeTest takes in the value f at a point of the test.
func (d *Descent) takeTest(f float64) descent.Request {
	t, r := &d.test, &d.test.rises
	r[t.count] = f - d.f
	rounding := ending.ValueNoise * math.Abs(d.f)
	switch {
	case t.count == 0 && math.Abs(r[0]-t.predicted) <= straightShare*math.Abs(t.predicted):
	case t.count < 2:
		t.count++
		d.t = float64(t.count+1) * t.unit
		return descent.Request{Want: descent.Value}
	case !(math.Abs(r[2]-3*r[1]+3*r[0]) <= rounding+smoothShare*math.Abs(r[1]-2*r[0])):
		return descent.Request{Want: descent.HandOver}
	}
	switch {
	case t.opening:
		d.phase, d.t = probing, d.probes.length*d.axes.Size
		return d.nextProbe()
	case d.search.Best.T == 0:
		return descent.Ended(ending.Converged)
	}
	return d.accept()
}
