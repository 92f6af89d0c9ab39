package solver_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// peakNear returns the fit of a peak's height, centre, width and base to data around origin.
// The peak is one unit wide, and lies a tenth of that off the origin.
func peakNear(shape func(u float64) float64, origin, unit float64) (p regression, truth vec) {
	model := func(x vec, t float64) float64 { return x[0]*shape((origin+(t-6)*unit-x[1])/x[2]) + x[3] }
	truth = vec{5, origin + unit/10, unit, 2}
	return curveOf(model, truth, 12, 49, 0.02), truth
}

func gaussian(u float64) float64 { return math.Exp(-u * u / 2) }

func lorentzian(u float64) float64 { return 1 / (1 + u*u) }

func TestAFitDoesNotDependOnItsOrigin(t *testing.T) {
	each(t, bothMethods, func(t *testing.T, v variant) {
		for seed := range 40 {
			d := draw{rand.New(rand.NewPCG(uint64(seed), 0))}
			shape := [...]func(float64) float64{gaussian, lorentzian}[seed%2]
			unit := math.Pow(10, d.between(-2, 6))
			height, offset, width := d.between(3, 7), d.between(-0.8, 0.8), d.between(0.8, 1.3)
			near, truth := peakNear(shape, 3*unit, unit)
			want := v.fit(t, near, truth, options{})
			for _, origin := range []float64{10 * unit, 1e2 * unit, 1e3 * unit, 1e4 * unit} {
				far, _ := peakNear(shape, origin, unit)
				res := v.fit(t, far, vec{height, origin + offset*unit, width * unit, 1}, options{})
				require.True(t, res.Status.Converged(), "seed %d at %g: %v", seed, origin, res)
				require.InEpsilon(t, want.F, res.F, 1e-8, "seed %d at %g: %v", seed, origin, res)
				require.InEpsilonSlice(t, want.StandardErrors, res.StandardErrors, 1e-3, "seed %d at %g", seed, origin)
				require.Less(t, res.Evals, 150, "seed %d at %g", seed, origin)
			}
		}
	})
}

// The residuals hardly respond to the centre of a peak that starts far too low, so a step could throw it out of the data.
func TestAFaintPeakStaysWithinItsData(t *testing.T) {
	p, truth := peakNear(gaussian, 100, 3)
	each(t, bothMethods, func(t *testing.T, v variant) {
		for _, centre := range []float64{96, 98, 102, 104} {
			for _, height := range []float64{0.1, 1} {
				requireSolved(t, v.fit(t, p, vec{height, centre, 2, 1}, options{}), p.sum(truth))
			}
		}
	})
}

// From ones, the plateau has to rise a hundredfold before the slope and the midpoint mean anything.
func TestASigmoidFromOnesDoesNotEndOnAStep(t *testing.T) {
	hill := func(x vec, t float64) float64 { return x[0] + (x[1]-x[0])/(1+math.Pow(math.Pow(10, t-1)/x[2], x[3])) }
	each(t, bothMethods, func(t *testing.T, v variant) {
		for _, midpoint := range []float64{10, 100, 500} {
			for _, slope := range []float64{0.8, 1.2, 1.8} {
				truth := vec{5, 100, midpoint, slope}
				p := curveOf(hill, truth, 5.5, 24, 3)
				requireSolved(t, v.fit(t, p, repeat(4, 1), options{}), p.sum(truth))
			}
		}
	})
}

// Beside the large variable the others look faint, though they bend on their own scale.
func TestSmallVariablesKeepTheirScaleBesideALargeOne(t *testing.T) {
	each(t, bothMethods, func(t *testing.T, v variant) {
		res := v.solve(t, func(x vec) float64 { return valleyFit(2).sum(x[:2]) + sq(x[2]) }, vec{-1.2, 1, 1e5}, options{})
		requireSolved(t, res, 1e-10)
		require.Less(t, res.Evals, 600)
	})
}

func TestADefaultFitOpensAsQuickDoesAndThenSavesItsProbes(t *testing.T) {
	p, x0 := valleyFit(8), repeat(8, -1.2, 1)
	run := func(v variant) (points []vec) {
		v.fit(t, p.then(func(x vec, _ *solver.Values) { points = append(points, slices.Clone(x)) }), x0, options{})
		return points
	}
	modelled, probed := run(practical), run(quick)
	require.Equal(t, probed[:len(x0)+2], modelled[:len(x0)+2])
	require.Less(t, len(modelled), len(probed))
}
