package robust

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

var definitions = map[Kind]func(z float64) float64{
	Squares: func(z float64) float64 { return z },
	Huber:   func(z float64) float64 { return min(z, 2*math.Sqrt(max(z, 1))-1) },
	SoftL1:  func(z float64) float64 { return 2 * (math.Sqrt(1+z) - 1) },
	Cauchy:  func(z float64) float64 { return math.Log(1 + z) },
}

func TestARootSquaredIsTheLoss(t *testing.T) {
	for kind, rho := range definitions {
		for _, scale := range []float64{LeastScale, 0.3, 1, LargestScale} {
			loss := New(kind, scale)
			for _, ratio := range []float64{0.01, 0.9, 1, 1.1, 7, 1e8, 1e10} {
				want := scale * math.Sqrt(rho(ratio*ratio))
				assert.InEpsilon(t, want, loss.Root(scale*ratio), 1e-11, "kind %d at %g", kind, ratio)
				assert.InEpsilon(t, -want, loss.Root(-scale*ratio), 1e-11, "kind %d at %g", kind, -ratio)
			}
		}
	}
}

func TestASmallResidualKeepsItsDigits(t *testing.T) {
	for kind := range definitions {
		assert.Zero(t, New(kind, 0).Root(0))
		for _, r := range []float64{1e-8, -1e-20, 1e-200} {
			assert.InEpsilon(t, r, New(kind, 0).Root(r), 1e-15, "kind %d", kind)
		}
	}
}

func TestARootIsFiniteWhereZOverflows(t *testing.T) {
	for kind, want := range map[Kind]float64{Huber: math.Sqrt2, SoftL1: math.Sqrt2, Cauchy: 1e-100 * math.Sqrt(400*math.Ln10)} {
		assert.InEpsilon(t, want, New(kind, 1e-100).Root(1e100), 1e-14, "kind %d", kind)
	}
}

func TestAFailureStaysOne(t *testing.T) {
	for kind := range definitions {
		assert.True(t, math.IsNaN(New(kind, 0).Root(math.NaN())))
		for _, r := range []float64{math.Inf(1), math.Inf(-1), -1e126, math.MaxFloat64} {
			assert.Equal(t, r, New(kind, 0).Root(r), "kind %d", kind)
		}
	}
}
