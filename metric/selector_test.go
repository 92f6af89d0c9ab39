package metric_test

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/stretchr/testify/require"
)

// paperUpdate is the paper's target and its steps (S1)–(S3), with symmetric
// square roots, extended by Fraction and Power.
func paperUpdate(t testing.TB, m, h *la.Matrix, limits metric.Limits) *la.Matrix {
	vectors, a := decompose(t, h)
	for i, lambda := range a {
		a[i] = math.Pow(max(math.Abs(lambda), limits.Floor), limits.Power)
	}
	least, logMean := slices.Max(a)/limits.Condition, 0.0
	for i := range a {
		a[i] = max(a[i], least)
		logMean += math.Log(a[i]) / float64(len(a))
	}
	la.Scale(a, math.Exp(-logMean), a)

	root := apply(t, m, math.Sqrt)
	inverseRoot := apply(t, root, func(v float64) float64 { return 1 / v })
	c := product(inverseRoot, compose(vectors, a), inverseRoot)
	_, mu := decompose(t, c)
	omega := limits.Fraction
	if longest := max(-math.Log(mu[0]), math.Log(mu[len(mu)-1])); longest > 0 {
		omega = min(omega, limits.Change/longest)
	}
	return product(root, apply(t, c, func(v float64) float64 { return math.Pow(v, omega) }), root)
}

func TestUpdateIsThePapersConstruction(t *testing.T) {
	r := seeded(10)
	for name, limits := range map[string]metric.Limits{
		"undamped": undamped,
		"damped":   {Floor: 1e-8, Condition: 1e6, Change: 1, Fraction: 1, Power: 1},
		"floor":    {Floor: 0.5, Condition: 1e6, Change: 3, Fraction: 1, Power: 1},
		"flat":     {Floor: 1e6, Condition: 1e6, Change: 3, Fraction: 1, Power: 1},
		"cap":      {Condition: 150, Change: 3, Fraction: 1, Power: 1},
		"fraction": {Condition: 1e10, Change: 50, Fraction: 0.7, Power: 1},
		"root":     {Floor: 0.1, Condition: 1e10, Change: 2, Fraction: 0.7, Power: 0.5},
	} {
		t.Run(name, func(t *testing.T) {
			for _, n := range sizes {
				s := selector(t, n, limits)
				for _, h := range []*la.Matrix{r.definite(n, 2), r.definite(n, 1e3), r.indefinite(n, 1e3)} {
					old := r.definite(n, 100)
					want := paperUpdate(t, old, h, limits)
					for _, rule := range []metric.Rule{metric.Spectral{}, copying} {
						m := metricOf(t, old)
						require.True(t, s.Update(m, rule, induced(m, h), 1))
						requireNear(t, want, matrixOf(m), 1e-9)
					}
				}
			}
		})
	}
}

// The short way must hand over to the general one before floor or cap applies.
func TestBothWaysAgreeAroundFloorAndCap(t *testing.T) {
	r := seeded(11)
	for _, n := range sizes[1:] {
		s := selector(t, n, metric.Limits{Floor: 1e-2, Condition: 1e4, Change: 4, Fraction: 1, Power: 1})
		short, general := metric.New(n), metric.New(n)
		for range 40 {
			h := r.definite(n, math.Pow(10, 2+3*r.Float64()))
			h.Scale(math.Pow(10, 3*r.Float64()-1))
			require.True(t, s.Update(short, metric.Spectral{}, induced(short, h), 1))
			require.True(t, s.Update(general, copying, induced(general, h), 1))
			requireNear(t, matrixOf(general), matrixOf(short), 1e-7)
		}
	}
}

func TestUpdateIgnoresTheUnitsOfTheObjective(t *testing.T) {
	r := seeded(12)
	limits := metric.Limits{Condition: 1e8, Change: 2, Fraction: 1, Power: 1}
	for _, n := range sizes {
		s := selector(t, n, limits)
		for _, h := range []*la.Matrix{r.definite(n, 1e3), r.indefinite(n, 1e3)} {
			old := r.definite(n, 10)
			want := paperUpdate(t, old, h, limits)
			for _, scale := range []float64{1e-150, -1, 1e150} {
				m := metricOf(t, old)
				b := induced(m, h)
				b.Scale(scale)
				require.True(t, s.Update(m, metric.Spectral{}, b, 1))
				requireNear(t, want, matrixOf(m), 1e-9)
			}
		}
	}
}

func TestDiagonalScalesWithoutRotating(t *testing.T) {
	r := seeded(13)
	limits := metric.Limits{Condition: 1e6, Change: 1, Fraction: 1, Power: 1}
	for _, n := range sizes {
		m, s := metric.New(n), selector(t, n, limits)
		for range 5 {
			h, d := r.indefinite(n, 1e3), make([]float64, n)
			for i := range d {
				d[i] = h.At(i, i)
			}
			want := paperUpdate(t, matrixOf(m), diagonal(d...), limits)
			require.True(t, s.Update(m, metric.Diagonal{}, induced(m, h), 1))
			got := matrixOf(m)
			requireNear(t, want, got, 1e-9)
			for i := range d {
				d[i] = got.At(i, i)
			}
			requireNear(t, diagonal(d...), got, 1e-12)
		}
	}
}

func TestIdentityReturnsToTheEuclideanBallAndStays(t *testing.T) {
	r := seeded(14)
	for _, n := range sizes {
		m := metricOf(t, r.definite(n, math.Exp(7))) // 3.5 from I, at 1 an update
		s := selector(t, n, metric.Limits{Condition: 1e6, Change: 1, Fraction: 1, Power: 1})
		for k := range 8 {
			require.True(t, s.Update(m, metric.Identity{}, r.indefinite(n, 1e3), 1))
			if k >= 3 {
				requireNear(t, matrixOf(metric.New(n)), matrixOf(m), 1e-11)
			}
		}
	}
}

func TestRuleSeesTheOriginalVariablesAndAZeroDestination(t *testing.T) {
	r := seeded(15)
	m, s, h, calls := metricOf(t, r.definite(4, 100)), selector(t, 4, undamped), r.indefinite(4, 10), 0
	rule := ruleFunc(func(dst *la.Matrix, at metric.State) {
		calls++
		requireNear(t, la.NewMatrix(4, 4), dst, 0)
		requireNear(t, h, at.Hessian, 1e-12)
		require.Same(t, m, at.Metric)
		require.Equal(t, 0.25, at.Radius)
		dst.Copy(at.Hessian)
	})
	for range 2 {
		require.True(t, s.Update(m, rule, induced(m, h), 0.25))
	}
	require.Equal(t, 2, calls)
}

func TestUselessProposalsChangeNothing(t *testing.T) {
	r := seeded(16)
	for _, n := range sizes {
		m, s := metricOf(t, r.definite(n, 100)), selector(t, n, undamped)
		before := m.Clone()
		for _, v := range []float64{0, math.NaN(), math.Inf(1), math.Inf(-1)} {
			for _, at := range [][2]int{{0, 0}, {0, n - 1}, {n - 1, 0}, {n - 1, n - 1}} {
				bad := la.NewMatrix(n, n)
				if v != 0 {
					bad.SetIdentity()
					bad.Set(at[0], at[1], v)
					bad.Set(at[1], at[0], v)
				}
				require.False(t, s.Update(m, metric.Spectral{}, bad, 1))
				require.False(t, s.Update(m, proposing(bad), r.definite(n, 10), 1))
				require.False(t, s.Adopt(m, bad))
				require.Equal(t, before, m)
			}
		}

		h := r.indefinite(n, 10)
		require.True(t, s.Update(m, metric.Spectral{}, h, 1))
		require.True(t, selector(t, n, undamped).Update(before, metric.Spectral{}, h, 1))
		require.Equal(t, before, m, "a used selector must act as a new one")
	}
}

func TestAdoptCapsAndNormalisesButDoesNotDamp(t *testing.T) {
	r := seeded(17)
	capOnly := undamped
	capOnly.Condition = 1e4
	for _, n := range sizes {
		s := selector(t, n, metric.Limits{Floor: 1e9, Condition: 1e4, Change: 0.1, Fraction: 0.1, Power: 0.5})
		for _, shape := range []*la.Matrix{r.definite(n, 100), r.indefinite(n, 1e8)} {
			shape.Scale(37)
			m, identity := metricOf(t, r.definite(n, 10)), matrixOf(metric.New(n))
			require.True(t, s.Adopt(m, shape))
			requireNear(t, paperUpdate(t, identity, shape, capOnly), matrixOf(m), 1e-9)
			requireNear(t, identity, product(m.Factor(), m.InverseFactor()), 1e-12)
		}
	}
}

func TestLimitsNameTheFieldAndItsValue(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for want, spoil := range map[string]func(*metric.Limits){
		"Floor is -1":        func(l *metric.Limits) { l.Floor = -1 },
		"Floor is +Inf":      func(l *metric.Limits) { l.Floor = inf },
		"Floor is NaN":       func(l *metric.Limits) { l.Floor = nan },
		"Condition is 0.5":   func(l *metric.Limits) { l.Condition = 0.5 },
		"Condition is 1e+13": func(l *metric.Limits) { l.Condition = 1e13 },
		"Condition is NaN":   func(l *metric.Limits) { l.Condition = nan },
		"Change is 0":        func(l *metric.Limits) { l.Change = 0 },
		"Change is NaN":      func(l *metric.Limits) { l.Change = nan },
		"Fraction is 0":      func(l *metric.Limits) { l.Fraction = 0 },
		"Fraction is 1.5":    func(l *metric.Limits) { l.Fraction = 1.5 },
		"Fraction is NaN":    func(l *metric.Limits) { l.Fraction = nan },
		"Power is 0":         func(l *metric.Limits) { l.Power = 0 },
		"Power is 2":         func(l *metric.Limits) { l.Power = 2 },
		"Power is NaN":       func(l *metric.Limits) { l.Power = nan },
	} {
		limits := undamped
		spoil(&limits)
		require.ErrorContains(t, limits.Validate(), want+", must be")
		_, err := metric.NewSelector(2, limits)
		require.ErrorContains(t, err, want)
	}
}

func TestNewSelectorRefusesABadDimension(t *testing.T) {
	for _, n := range []int{-1, 0, 8193, math.MaxInt} {
		_, err := metric.NewSelector(n, undamped)
		require.ErrorContains(t, err, "must be between 1 and 8192")
	}
}
