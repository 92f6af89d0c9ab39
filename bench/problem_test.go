package bench

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMoreWildStartsMatchPublishedValues(t *testing.T) {
	// Sizes and f(x₀) as Moré and Wild publish them with BenDFO, to six digits.
	published := []struct {
		name string
		n    int
		f0   float64
	}{
		{"linear-full", 9, 7.20000e+01},
		{"linear-full-x10", 9, 1.12500e+03},
		{"linear-rank1", 7, 1.16542e+07},
		{"linear-rank1-x10", 7, 1.16859e+09},
		{"linear-zero", 7, 4.98920e+06},
		{"linear-zero-x10", 7, 5.00936e+08},
		{"rosenbrock", 2, 2.42000e+01},
		{"rosenbrock-x10", 2, 1.79577e+06},
		{"helical", 3, 2.50000e+03},
		{"helical-x10", 3, 1.06000e+04},
		{"powell", 4, 2.15000e+02},
		{"powell-x10", 4, 1.61540e+06},
		{"freudenstein", 2, 4.00500e+02},
		{"freudenstein-x10", 2, 1.54575e+08},
		{"bard", 3, 4.16817e+01},
		{"bard-x10", 3, 1.30623e+03},
		{"kowalik", 4, 5.31317e-03},
		{"meyer", 3, 1.69361e+09},
		{"watson-6", 6, 1.64308e+01},
		{"watson-6-x10", 6, 2.32337e+06},
		{"watson-9", 9, 2.69042e+01},
		{"watson-9-x10", 9, 8.15888e+06},
		{"watson-12", 12, 7.36782e+01},
		{"watson-12-x10", 12, 2.05938e+07},
		{"box", 3, 1.03115e+03},
		{"jennrich", 2, 4.17131e+03},
		{"brown-dennis", 4, 7.92669e+06},
		{"brown-dennis-x10", 4, 3.08106e+11},
		{"chebyquad-6", 6, 4.64282e-02},
		{"chebyquad-7", 7, 3.37706e-02},
		{"chebyquad-8", 8, 3.86177e-02},
		{"chebyquad-9", 9, 2.88830e-02},
		{"chebyquad-10", 10, 3.37633e-02},
		{"chebyquad-11", 11, 2.67406e-02},
		{"brown-linear", 10, 2.73248e+02},
		{"osborne1", 5, 1.61741e+01},
		{"osborne2", 11, 2.09342e+00},
		{"osborne2-x10", 11, 1.99685e+02},
		{"bdqrtic-8", 8, 9.04000e+02},
		{"bdqrtic-10", 10, 1.35600e+03},
		{"bdqrtic-11", 11, 1.58200e+03},
		{"bdqrtic-12", 12, 1.80800e+03},
		{"cube-5", 5, 5.65000e+01},
		{"cube-6", 6, 7.05625e+01},
		{"cube-8", 8, 9.86875e+01},
		{"mancino-5", 5, 2.53908e+09},
		{"mancino-5-x10", 5, 6.87380e+12},
		{"mancino-8", 8, 3.36796e+09},
		{"mancino-10", 10, 3.73513e+09},
		{"mancino-12", 12, 3.99107e+09},
		{"mancino-12-x10", 12, 1.13001e+13},
		{"heart", 8, 9.38567e+00},
		{"heart-x10", 8, 3.36582e+10},
	}
	problems := MoreWild()
	require.Len(t, problems, len(published))
	for i, want := range published {
		p := problems[i]
		assert.Equal(t, want.name, p.Name)
		assert.Len(t, p.X0, want.n, p.Name)
		assert.InEpsilon(t, want.f0, p.F(p.X0), 5e-6, p.Name)
		assert.Equal(t, max(1, slices.Max(p.X0), -slices.Min(p.X0)), p.Radius, p.Name)
	}
}

func allProblems() []Problem { return slices.Concat(MoreWild(), Anisotropy(), Planar()) }

func named(t testing.TB, name string) Problem {
	problems := allProblems()
	i := slices.IndexFunc(problems, func(p Problem) bool { return p.Name == name })
	require.GreaterOrEqual(t, i, 0, name)
	return problems[i]
}

func TestKnownMinimisersGiveBest(t *testing.T) {
	for name, x := range map[string][]float64{
		"linear-full": cycle(9, -1), "rosenbrock": {1, 1}, "helical": {1, 0, 0}, "powell": {0, 0, 0, 0},
		"freudenstein-x10": {5, 4}, "box": {1, 10, 1}, "brown-linear": cycle(10, 1), "cube-5": cycle(5, 1),
		"ellipsoid-5": cycle(5, 0), "rosenbrock-5": cycle(5, 1), "wood": cycle(4, 1),
		"goldstein-price": {0, -1}, "levy": {1, 1}, "different-powers": {0, 0},
	} {
		p := named(t, name)
		assert.InDelta(t, p.Best, p.F(x), 1e-12, name)
	}
}

func TestValuesWorkedOnPaper(t *testing.T) {
	for _, c := range []struct {
		name string
		x    []float64
		want float64
	}{
		{"wood", []float64{-3, -1, -3, -1}, 19192},
		{"rosenbrock-5", cycle(5, -1.2, 1), 2*24.2 + 2*484},
		{"ellipsoid-5", []float64{1, 0, 1, 0, 1}, 1 + 1e3 + 1e6},
		{"goldstein-price", []float64{0, 0}, 600},
		{"goldstein-price", []float64{1.8, 0.2}, 84},
		{"levy", []float64{1, 5}, 1},
		{"levy", []float64{-1, 1}, 1 + (1+10*square(math.Cos(1)))/4},
		{"different-powers", []float64{3, 2}, 73},
		{"helical", []float64{0, 1, 0}, 625},
		{"helical", []float64{0, 0, 0}, 100},
	} {
		assert.InEpsilon(t, c.want, named(t, c.name).F(c.x), 1e-12, c.name)
	}
}

func TestObjectivesAllocateNothingAndKeepTheirArgument(t *testing.T) {
	skewed, err := Rosenbrock(3).Skew(10, 1)
	require.NoError(t, err)
	for _, p := range append(allProblems(), skewed) {
		x := slices.Clone(p.X0)
		assert.Zero(t, testing.AllocsPerRun(2, func() { p.F(x) }), p.Name)
		assert.Equal(t, p.X0, x, p.Name)
	}
}

func TestTarget(t *testing.T) {
	p := Problem{F: func(x []float64) float64 { return x[0] }, X0: []float64{12}, Best: 2}
	assert.Equal(t, 3.0, p.Target(0.1))
	p.Best = 20
	assert.Equal(t, 22.0, p.Target(0.1), "without a gap, |f*| is the scale")
	p.X0[0], p.Best = 0, 0
	assert.Equal(t, 0.1, p.Target(0.1), "and then 1")
}

// skewMatrix recovers the columns of A from the points that a skewed problem evaluates.
func skewMatrix(t *testing.T, kappa float64, seed uint64) (a [3][3]float64) {
	x0 := []float64{1, 2, 3}
	var seen []float64
	p, err := Problem{X0: x0, F: func(x []float64) float64 { seen = x; return 0 }}.Skew(kappa, seed)
	require.NoError(t, err)
	p.F(p.X0)
	require.Equal(t, x0, seen)
	for j := range a {
		z := make([]float64, 3)
		z[j] = 1
		p.F(z)
		for i := range a {
			a[i][j] = seen[i] - x0[i]
		}
	}
	return a
}

func TestSkewHasThePrescribedSpectrum(t *testing.T) {
	for seed := range uint64(10) {
		// The traces of A, A² and A³ fix the three eigenvalues.
		a := skewMatrix(t, 100, seed)
		var traces [3]float64
		for i := range a {
			traces[0] += a[i][i]
			for j := range a {
				assert.InDelta(t, a[i][j], a[j][i], 1e-12)
				traces[1] += a[i][j] * a[j][i]
				for k := range a {
					traces[2] += a[i][j] * a[j][k] * a[k][i]
				}
			}
		}
		assert.InEpsilonSlice(t, []float64{111, 10101, 1001001}, traces[:], 1e-12)
	}
}

func TestSkewDependsOnItsSeed(t *testing.T) {
	first := skewMatrix(t, 10, 1)
	assert.Equal(t, first, skewMatrix(t, 10, 1))
	assert.NotEqual(t, first, skewMatrix(t, 10, 2))
	assert.Equal(t, [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, skewMatrix(t, 1, 7))
}

func TestSkewRefusesBadKappa(t *testing.T) {
	for _, kappa := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		_, err := Rosenbrock(2).Skew(kappa, 0)
		assert.ErrorContains(t, err, "must be positive and finite")
	}
}
