package la

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/asm"
	"github.com/stretchr/testify/require"
)

func moreSorensenOn(k asm.Kernels, n int, tolerance float64) *MoreSorensen {
	m := NewMoreSorensen(n)
	m.Tolerance, m.cholesky.kernels, m.eigen.kernels = tolerance, k, k
	if n > k.ShiftedOrder() {
		m.shifted = nil
	}
	return m
}

// bestDecrease is the optimal decrease in the unit ball for B = diag(mu) and g = c.
// By duality it is the minimum of ½(λ + Σ cᵢ²/(μᵢ + λ)), which bisection finds.
func bestDecrease(mu, c []float64) float64 {
	dual := func(t float64) (value, slope float64) {
		value, slope = t-mu[0], 1
		for i, ci := range c {
			if ci != 0 {
				x := ci / (mu[i] - mu[0] + t)
				value, slope = value+ci*x, slope-x*x
			}
		}
		return value / 2, slope
	}
	low := max(mu[0], 0)
	high := low + Norm(c)
	for range 80 {
		mid := (low + high) / 2
		if _, slope := dual(mid); slope < 0 {
			low = mid
		} else {
			high = mid
		}
	}
	value, _ := dual(high)
	return value
}

// checkStep checks a step against the known eigenpairs of s. It works in units where
// the radius and the larger of ‖B‖ and ‖g‖/radius are 1.
func checkStep(t *testing.T, s specimen, y, g []float64, radius, tolerance float64, step Step, name string) {
	t.Helper()
	n := len(y)
	atMost(t, Norm(y), radius, "‖y‖", name)
	atMost(t, -step.Decrease, 0, "−decrease", name)
	atMost(t, -step.Multiplier, 0, "−λ", name)
	if step.Boundary {
		atMost(t, 1-Norm(y)/radius, roundoff(n, 1), "distance from the boundary", name)
	} else {
		require.Equal(t, Step{Decrease: step.Decrease}, step, name)
	}

	unit := max(maxAbs(s.values), Norm(g)/radius, tiny)
	mu, c, x := make([]float64, n), make([]float64, n), make([]float64, n)
	s.vectors.MulVec(c, g)
	s.vectors.MulVec(x, y)
	lambda := step.Multiplier / unit
	var decrease, stationarity float64
	for i := range n {
		mu[i], c[i], x[i] = s.values[i]/unit, c[i]/radius/unit, x[i]/radius
		decrease -= x[i] * (c[i] + mu[i]*x[i]/2)
		stationarity = max(stationarity, math.Abs((mu[i]+lambda)*x[i]+c[i]))
	}
	noise := roundoff(n, Norm(x)*(Norm(c)+Norm(x))) + 1e-300
	atMost(t, (1-tolerance)*bestDecrease(mu, c)-decrease, roundoff(n, 1), "shortfall", name)
	atMost(t, -(mu[0] + lambda), roundoff(n, 1), "−λmin(B + λI)", name)
	atMost(t, stationarity, 3*math.Sqrt(tolerance), "(B + λI)y + g", name)
	if size := unit * radius * radius; size > 1e-290 && size < 1e290 && step.Decrease > 1e-290 {
		atMost(t, math.Abs(step.Decrease/size-decrease), noise, "reported decrease", name)
	}
}

// gradient returns a random gradient whose share along the least eigenvalue's
// eigenvectors is multiplied by share.
func gradient(s specimen, c []float64, share float64) []float64 {
	c, g := slices.Clone(c), make([]float64, len(c))
	for i, v := range s.values {
		if v == s.values[0] {
			c[i] *= share
		}
	}
	s.vectors.MulTransVec(g, c)
	return g
}

func TestMoreSorensenIsOptimal(t *testing.T) {
	guesses := append([]float64{0, -1, 0.3, 1, 1.7, 1e300}, nonFinite...)
	eachPath(t, func(t *testing.T, k asm.Kernels) {
		rng := newRand()
		for _, n := range orders {
			y := make([]float64, n)
			for _, s := range specimens(rng, n, 1) {
				b := upperOnly(s.a)
				for _, tolerance := range []float64{0, 1e-6, 0.05, 0.9} {
					m := moreSorensenOn(k, n, tolerance)
					for _, share := range []float64{1, 1e-2, 1e-8, 0} {
						g := gradient(s, randomVector(rng, n), share)
						radius, guess := math.Pow(10, 5*rng.Float64()-2), guesses[rng.IntN(len(guesses))]
						name := fmt.Sprint(s.name, " tolerance=", tolerance, " share=", share, " radius=", radius)
						step, err := m.Solve(y, b, g, radius, guess)
						require.NoError(t, err, name)
						checkStep(t, s, y, g, radius, max(tolerance, defaultTolerance), step, name)
					}
				}
			}
		}
	})
}

func TestMoreSorensenAtEveryScale(t *testing.T) {
	rng := newRand()
	sizes := []float64{1e-150, 1e-29, 1, 1e29, 1e150}
	for _, n := range []int{1, 2, 3, 6} {
		m, y := NewMoreSorensen(n), make([]float64, n)
		for _, scale := range sizes {
			for _, s := range specimens(rng, n, scale) {
				for _, slope := range append(sizes, 0) {
					g := randomVector(rng, n)
					Scale(g, slope, g)
					for _, radius := range sizes {
						name := fmt.Sprint(s.name, " slope=", slope, " radius=", radius)
						step, err := m.Solve(y, s.a, g, radius, 0)
						require.NoError(t, err, name)
						checkStep(t, s, y, g, radius, defaultTolerance, step, name)
						if s.definite && !step.Boundary {
							Scale(y, -1, y)
							atMost(t, residual(s.a, y, g), roundoff(n, maxAbs(s.values)*Norm(y)), "By + g", name)
						}
					}
				}
			}
		}
	}
}

func TestMoreSorensenKnownSolutions(t *testing.T) {
	diagonal := func(d ...float64) *Matrix { return compose(d, identity(len(d))) }
	for _, c := range []struct {
		name   string
		b      *Matrix
		g      []float64
		radius float64
		size   []float64 // |y|
		want   Step
	}{
		{"interior", diagonal(1, 2, 4), []float64{1, 2, 4}, 2, []float64{1, 1, 1}, Step{Decrease: 3.5}},
		{"boundary", diagonal(1, 2, -1), []float64{3, 8, 2}, 3, []float64{1, 2, 2}, Step{2, 20.5, true, false}},
		{"hard", diagonal(-1, 1, 3), []float64{0, 4, 8}, 3, []float64{1, 2, 2}, Step{1, 16.5, true, true}},
		{"hard plane", diagonal(1, -1), []float64{6, 0}, 5, []float64{3, 4}, Step{1, 21.5, true, true}},
		{"orthogonal but easy", diagonal(-1, 3.5, 3.5), []float64{0, 3, 4}, 1, []float64{0, 0.6, 0.8}, Step{1.5, 3.25, true, false}},
		{"saddle", diagonal(1, -2, 3), []float64{0, 0, 0}, 2, []float64{0, 2, 0}, Step{2, 4, true, true}},
		{"linear", diagonal(0, 0), []float64{3, 4}, 10, []float64{6, 8}, Step{0.5, 50, true, false}},
		{"flat", diagonal(0, 0, 0), []float64{0, 0, 0}, 1, []float64{0, 0, 0}, Step{}},
		{"semidefinite", diagonal(0, 2), []float64{0, 2}, 5, []float64{0, 1}, Step{Decrease: 1}},
	} {
		// A scale of 2⁴⁰⁰ takes the route through the eigenvectors.
		for _, scale := range []float64{1, 0x1p400} {
			y := make([]float64, len(c.g))
			c.b.Scale(scale)
			Scale(c.g, scale, c.g)
			step, err := NewMoreSorensen(len(y)).Solve(y, c.b, c.g, c.radius, 0)
			require.NoError(t, err, c.name)
			for i, want := range c.size {
				atMost(t, math.Abs(math.Abs(y[i])-want), 1e-9, "y", c.name)
			}
			atMost(t, math.Abs(step.Multiplier/scale-c.want.Multiplier)+math.Abs(step.Decrease/scale-c.want.Decrease), 1e-9, "λ and decrease", c.name)
			require.Equal(t, [2]bool{c.want.Boundary, c.want.Hard}, [2]bool{step.Boundary, step.Hard}, c.name)
		}
	}
}

// The eigendecomposition would hide a broken iteration, so check that it is not needed.
func TestMoreSorensenFinishesWithoutEigenvectors(t *testing.T) {
	eachPath(t, func(t *testing.T, k asm.Kernels) {
		rng := newRand()
		for _, n := range orders[2:] {
			m, y := moreSorensenOn(k, n, 0.01), make([]float64, n)
			for _, s := range specimens(rng, n, 1) {
				for _, share := range []float64{1, 1e-9} {
					m.eigen.values[0] = math.NaN()
					_, err := m.Solve(y, s.a, gradient(s, randomVector(rng, n), share), math.Exp(2*rng.NormFloat64()), 0)
					require.NoError(t, err)
					require.True(t, math.IsNaN(m.eigen.values[0]), s.name)
				}
			}
		}
	})
}

func TestMoreSorensenUsesAGoodGuess(t *testing.T) {
	const n = 30
	rng, y := newRand(), make([]float64, n)
	s, g := specimens(rng, n, 1)[0], randomVector(rng, n)
	m := NewMoreSorensen(n)
	exact, err := m.Solve(y, s.a, g, 3, 0)
	require.NoError(t, err)
	m.Tolerance = 0.01
	warm, err := m.Solve(y, s.a, g, 3, 1.001*exact.Multiplier)
	require.NoError(t, err)
	require.Equal(t, 1.001*exact.Multiplier, warm.Multiplier)
}

func TestMoreSorensenKeepsNoState(t *testing.T) {
	eachPath(t, func(t *testing.T, k asm.Kernels) {
		rng := newRand()
		for _, n := range []int{2, 5, 13, 26} {
			used, y, want := moreSorensenOn(k, n, 0.05), make([]float64, n), make([]float64, n)
			for _, s := range specimens(rng, n, 1) {
				for _, share := range []float64{math.NaN(), 1, 0} {
					g := gradient(s, randomVector(rng, n), share)
					step, err := used.Solve(y, s.a, g, 10, 1)
					wantStep, wantErr := moreSorensenOn(k, n, 0.05).Solve(want, s.a, g, 10, 1)
					require.Equal(t, wantErr, err)
					require.Equal(t, wantStep, step)
					require.Equal(t, want, y)
				}
			}
		}
	})
}

func TestMoreSorensenRefusesBadInput(t *testing.T) {
	for _, n := range []int{1, 2, 3, 9} {
		m, g := NewMoreSorensen(n), randomVector(newRand(), n)
		refuses := func(want error, b *Matrix, g []float64, radius float64) {
			y := slices.Repeat([]float64{1}, n)
			_, err := m.Solve(y, b, g, radius, 0)
			require.ErrorIs(t, err, want)
			require.Zero(t, maxAbs(y))
		}
		eachSpoiled(n, func(b *Matrix) { refuses(ErrNotFinite, b, g, 1) })
		for _, bad := range nonFinite {
			refuses(ErrNotFinite, identity(n), append(slices.Clone(g[1:]), bad), 1)
			refuses(ErrNotFinite, identity(n), g, bad)
		}
		refuses(errRadius, identity(n), g, -1)
		refuses(nil, identity(n), g, 0)
		for _, m.Tolerance = range []float64{-0.1, 1, math.NaN()} {
			refuses(errTolerance, identity(n), g, 1)
		}
	}
}

func TestMoreSorensenWhenTheMultiplierOverflows(t *testing.T) {
	y := make([]float64, 2)
	step, err := NewMoreSorensen(2).Solve(y, identity(2), []float64{3e200, 4e200}, 5e-200, 0)
	require.NoError(t, err)
	atMost(t, distance(y, []float64{-3e-200, -4e-200}), 1e-213, "y", "overflow")
	atMost(t, math.Abs(step.Decrease-25), 1e-12, "decrease", "overflow")
	require.Equal(t, math.Inf(1), step.Multiplier)
}

func TestMoreSorensenWhenTheMultiplierNearlyUnderflows(t *testing.T) {
	y := make([]float64, 2)
	_, err := NewMoreSorensen(2).Solve(y, NewMatrix(2, 2), []float64{3e-156, 4e-156}, 5e150, 0)
	require.NoError(t, err)
	atMost(t, distance(y, []float64{-3e150, -4e150}), 1e137, "y", "underflow")
}
