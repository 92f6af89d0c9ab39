package metric_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/stretchr/testify/require"
)

// inducedCondition returns the condition number of a positive definite h in m.
func inducedCondition(t testing.TB, m *metric.Metric, h *la.Matrix) float64 {
	_, values := decompose(t, induced(m, h))
	return values[len(values)-1] / values[0]
}

func TestOptimalMetricMakesTheHessianIsotropic(t *testing.T) {
	r := seeded(20)
	for _, n := range sizes {
		optimal, h := r.definite(n, 1e5), la.NewMatrix(n, n)
		h.Copy(optimal)
		h.Scale(7) // det(H)^(1/n)
		m := metricOf(t, r.definite(n, 10))
		require.True(t, selector(t, n, undamped).Update(m, metric.Spectral{}, induced(m, h), 1))
		requireNear(t, optimal, matrixOf(m), 1e-9)
		requireNear(t, diagonal(slices.Repeat([]float64{7}, n)...), induced(m, h), 1e-8)
	}
}

func TestCapBoundsTheInducedConditionFromBelow(t *testing.T) {
	r := seeded(21)
	limits := undamped
	limits.Condition = 100
	for _, n := range sizes[1:] {
		h, m := r.definite(n, 1e6), metric.New(n)
		for range 10 {
			require.GreaterOrEqual(t, inducedCondition(t, metricOf(t, r.definite(n, 100)), h), 1e4)
		}
		require.True(t, selector(t, n, limits).Update(m, metric.Spectral{}, h, 1))
		require.InEpsilon(t, 1e4, inducedCondition(t, m, h), 1e-7, "the spectral rule attains the bound")
	}
}

func TestSignedIsotropization(t *testing.T) {
	r := seeded(22)
	for _, n := range sizes {
		for negative := range n + 1 {
			values, want := graded(n, 1e4), slices.Repeat([]float64{3}, n)
			la.Scale(values, 3, values)
			for k, i := range r.Perm(n)[:negative] {
				values[i], want[k] = -values[i], -3
			}
			h, m := compose(r.rotation(n), values), metric.New(n)
			require.True(t, selector(t, n, undamped).Update(m, metric.Spectral{}, h, 1))
			_, got := decompose(t, induced(m, h))
			require.InDeltaSlice(t, want, got, 1e-9)
		}
	}
}

func TestInexactHessianStillConditionsTheTrueOne(t *testing.T) {
	r := seeded(23)
	const theta = 0.3
	for _, n := range sizes[1:] {
		exact, h, m := r.definite(n, 1e4), r.indefinite(n, 1), metric.New(n)
		h.Scale(theta * graded(n, 1e4)[0])
		for i := range n {
			la.AddScaled(h.Row(i), 1, exact.Row(i))
		}
		require.True(t, selector(t, n, undamped).Update(m, metric.Spectral{}, h, 1))
		require.True(t, inducedCondition(t, m, exact) <= (1+theta)/(1-theta))
	}
}

// requireContract checks det M = 1, cond M ≤ κ, the uniform bounds that follow,
// and e^−δ old ⪯ M ⪯ e^δ old, each to a rounding error of order εκ.
func requireContract(t *testing.T, old, m *metric.Metric, limits metric.Limits) {
	t.Helper()
	n, slack := float64(m.Dim()), 1e-11+1e-14*limits.Condition
	logs := singularValues(m.Factor())
	logDet := 0.0
	for i, v := range logs {
		logs[i] = 2 * math.Log(v)
		logDet += logs[i]
	}
	least, most, logCap := slices.Min(logs), slices.Max(logs), math.Log(limits.Condition)
	require.InDelta(t, 0, logDet, slack)
	require.True(t, most-least <= logCap+slack, "condition %g", math.Exp(most-least))
	require.True(t, max(most, -least) <= (n-1)/n*logCap+slack)
	for _, v := range singularValues(product(m.Factor(), old.InverseFactor())) {
		require.True(t, 2*math.Abs(math.Log(v)) <= limits.Change+slack, "change %g", 2*math.Log(v))
	}
	requireNear(t, matrixOf(metric.New(m.Dim())), product(m.Factor(), m.InverseFactor()), slack)
}

// awkwardRules returns rules that a careless or hostile user might write.
func awkwardRules(r source) map[string]metric.Rule {
	entries := func(entry func() float64) metric.Rule {
		return ruleFunc(func(dst *la.Matrix, _ metric.State) {
			for i := range dst.Rows() {
				for j := range dst.Cols() {
					dst.Set(i, j, entry())
				}
			}
		})
	}
	extremes := []float64{0, 1, -1, 5e-324, 1e-308, 1e307, -2e307}
	return map[string]metric.Rule{
		"asymmetric": entries(r.NormFloat64),
		"any scale":  entries(func() float64 { return r.NormFloat64() * math.Pow(10, 600*r.Float64()-300) }),
		"extremes":   entries(func() float64 { return extremes[r.IntN(len(extremes))] }),
		"subnormal":  entries(func() float64 { return float64(r.IntN(9)-4) * 5e-324 }),
		"rank one": ruleFunc(func(dst *la.Matrix, _ metric.State) {
			v := r.vector(dst.Rows())
			dst.AddOuter(-1, v, v)
		}),
		"one axis": ruleFunc(func(dst *la.Matrix, _ metric.State) { dst.Set(0, 0, 1) }),
		"ever thinner": ruleFunc(func(dst *la.Matrix, at metric.State) {
			m := matrixOf(at.Metric)
			dst.Mul(m, m)
			dst.Set(0, 0, 2*dst.At(0, 0))
		}),
		"contrary": ruleFunc(func(dst *la.Matrix, at metric.State) {
			dst.MulTrans(at.Metric.InverseFactor(), at.Metric.InverseFactor())
			dst.Set(0, 0, 1e3*dst.At(0, 0))
		}),
	}
}

func TestContractHoldsForAnyRuleAndAnyHessians(t *testing.T) {
	for _, limits := range []metric.Limits{
		{Condition: 1, Change: 1, Fraction: 1, Power: 1},
		{Floor: 1e-8, Condition: 1e6, Change: 1, Fraction: 1, Power: 1},
		{Condition: 1e10, Change: 3, Fraction: 0.7, Power: 0.5},
		{Condition: 1e10, Change: 10, Fraction: 0.7, Power: 1},
		undamped,
	} {
		for name := range awkwardRules(seeded(0)) {
			t.Run(fmt.Sprint(name, limits), func(t *testing.T) {
				r := seeded(24)
				runContract(t, r, awkwardRules(r)[name], limits, 25)
			})
		}
		for _, rule := range []metric.Rule{metric.Spectral{}, metric.Diagonal{}} {
			t.Run(fmt.Sprintf("%T%v", rule, limits), func(t *testing.T) { runContract(t, seeded(25), rule, limits, 100) })
		}
	}
}

// runContract keeps each Hessian for a few updates, so that the metric gets
// near its cap before the target swings away.
func runContract(t *testing.T, r source, rule metric.Rule, limits metric.Limits, updates int) {
	for _, n := range []int{1, 2, 3, 7} {
		m, s, used := metric.New(n), selector(t, n, limits), 0
		var h *la.Matrix
		for k := range updates {
			if condition := math.Pow(10, 18*r.Float64()); k%10 == 0 {
				h = r.definite(n, condition)
			} else if k%10 == 7 {
				h = r.indefinite(n, condition)
			}
			old := m.Clone()
			if s.Update(m, rule, induced(m, h), 1) {
				used++
			}
			requireContract(t, old, m, limits)
		}
		require.Positive(t, used)
	}
}

func TestRoundingDoesNotBuildUpOverALongRun(t *testing.T) {
	r := seeded(26)
	const n = 4
	limits := metric.Limits{Condition: 1e10, Change: 2, Fraction: 0.7, Power: 1}
	m, old, s := metric.New(n), metric.New(n), selector(t, n, limits)
	for range 500 {
		h := r.indefinite(n, 1e12)
		for range 20 {
			old.Copy(m)
			require.True(t, s.Update(m, metric.Spectral{}, induced(m, h), 1))
		}
	}
	requireContract(t, old, m, limits)
}

func TestConsecutiveBallsNest(t *testing.T) {
	r := seeded(27)
	const change = 0.8
	for _, n := range sizes[1:] {
		m, s := metric.New(n), selector(t, n, metric.Limits{Condition: 1e6, Change: change, Fraction: 1, Power: 1})
		for range 10 {
			old := m.Clone()
			require.True(t, s.Update(m, metric.Spectral{}, induced(m, r.indefinite(n, 1e5)), 1))
			for range 20 {
				step := r.vector(n)
				require.InDelta(t, 0, math.Log(m.Norm(step)/old.Norm(step)), change/2+1e-12)
			}
			// The target is far away, so the new ball touches one of the two old ones.
			stretch := singularValues(product(m.Factor(), old.InverseFactor()))
			require.InEpsilon(t, math.Exp(change/2), max(slices.Max(stretch), 1/slices.Min(stretch)), 1e-9)
		}
	}
}
