package lagrange_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
	"github.com/stretchr/testify/require"
)

// rig is a set with its metric and objective, which it drives as a solver would.
type rig struct {
	*lagrange.Set
	t        testing.TB
	n        int
	rng      *rand.Rand
	metric   *metric.Metric
	selector *metric.Selector
	f        func(x []float64) float64
}

// newRig returns an empty set under a metric that is not Euclidean.
func newRig(t testing.TB, n, capacity int) *rig {
	r := &rig{t: t, n: n, rng: rand.New(rand.NewPCG(uint64(n), uint64(capacity))), metric: metric.New(n), f: wavy}
	var err error
	r.selector, err = metric.NewSelector(n, metric.Limits{Condition: 100, Change: 0.5, Fraction: 1, Power: 1})
	require.NoError(t, err)
	require.True(t, r.selector.Adopt(r.metric, r.symmetric()))
	r.Set, err = lagrange.New(r.metric, capacity)
	require.NoError(t, err)
	return r
}

// forShapes runs test on a new rig for each pair of dimension and capacity.
func forShapes(t *testing.T, shapes [][2]int, test func(t *testing.T, r *rig)) {
	for _, shape := range shapes {
		t.Run(fmt.Sprintf("n=%d,capacity=%d", shape[0], shape[1]), func(t *testing.T) { test(t, newRig(t, shape[0], shape[1])) })
	}
}

var (
	fullShapes    = [][2]int{{1, 3}, {2, 6}, {3, 10}, {6, 28}}
	compactShapes = [][2]int{{2, 4}, {2, 5}, {4, 9}, {4, 14}, {9, 37}}
	allShapes     = slices.Concat(fullShapes, compactShapes)
)

// wavy is smooth, bounded and far from quadratic.
func wavy(x []float64) (f float64) {
	for i, v := range x {
		f += math.Sin(v + 0.5*x[(i+1)%len(x)] + float64(i))
	}
	return f
}

func (r *rig) isFull() bool { return r.Cap() == lagrange.FullSize(r.n) }

func (r *rig) vector() []float64 {
	v := make([]float64, r.n)
	for i := range v {
		v[i] = r.rng.NormFloat64()
	}
	return v
}

func (r *rig) symmetric() *la.Matrix {
	a := la.NewMatrix(r.n, r.n)
	for i := range r.n {
		v := r.vector()
		a.AddOuter(float64(1-i%2*2)/float64(r.n), v, v)
	}
	return a
}

// step returns a random vector of the given length.
func (r *rig) step(length float64) []float64 {
	y := r.vector()
	la.Scale(y, length/la.Norm(y), y)
	return y
}

// from returns the point that the induced step y leads to from x.
func (r *rig) from(x, y []float64) []float64 {
	to := make([]float64, r.n)
	r.metric.FromInduced(to, y)
	la.AddScaled(to, 1, x)
	return to
}

func (r *rig) center() []float64 { return r.Point(r.Center()) }

// near returns a random point between radius/2 and radius from the centre.
func (r *rig) near(radius float64) []float64 {
	return r.from(r.center(), r.step(radius*(1+r.rng.Float64())/2))
}

// induced returns the induced step from the centre to x.
func (r *rig) induced(x []float64) []float64 {
	s, y := slices.Clone(x), make([]float64, r.n)
	la.AddScaled(s, -1, r.center())
	r.metric.ToInduced(y, s)
	return y
}

func (r *rig) put(x []float64) { r.Put(x, r.f(x)) }

// fill builds the set from a random centre and count−1 points within radius of it.
func (r *rig) fill(count int, radius float64) {
	r.Clear()
	r.put(r.vector())
	for r.Len() < count {
		r.put(r.from(r.Point(0), r.step(radius*(1+r.rng.Float64())/2)))
	}
	require.NoError(r.t, r.Build(0, radius, nil))
	require.Equal(r.t, count, r.Len())
}

// enter adds x, or puts it in place of a far point with a large weight.
func (r *rig) enter(x []float64, radius float64) (k int) {
	c := r.Try(x)
	if c.Novelty > 1e-4 {
		return r.Add(r.f(x))
	}
	best := -1.0
	for j, d := range r.SquaredDistances() {
		far := max(1, d/radius/radius)
		if score := c.Weights[j] * far * far * far * far; score > best && j != r.Center() {
			k, best = j, score
		}
	}
	r.Replace(k, r.f(x))
	return k
}

// wander makes updates, now and then moving the centre and changing the metric.
func (r *rig) wander(updates int, radius float64) {
	for range updates {
		if k := r.enter(r.near(radius), radius); r.rng.IntN(r.n+1) == 0 {
			r.SetCenter(k)
		}
		if r.rng.IntN(2*r.n) == 0 {
			r.reshape()
		}
		require.NoError(r.t, r.Refresh(radius))
	}
}

func (r *rig) reshape() {
	require.True(r.t, r.selector.Update(r.metric, metric.Spectral{}, r.symmetric(), 1))
	r.Remeasure()
}

func (r *rig) hessian() *la.Matrix {
	h := la.NewMatrix(r.n, r.n)
	r.Hessian(h)
	return h
}

// lagrangeAt returns ℓₖ at the induced step y.
func (r *rig) lagrangeAt(k int, y []float64) float64 {
	value := r.Polynomial(k, 1).Value(y, make([]float64, r.n))
	if k == r.Center() {
		value++
	}
	return value
}

// requireConsistent checks ℓᵢ(xⱼ) = δᵢⱼ, interpolation and the distances.
func (r *rig) requireConsistent(tolerance float64) {
	r.t.Helper()
	var delta, misfit, distance, spread float64
	steps, work, highest := make([][]float64, r.Len()), make([]float64, r.n), math.Inf(-1)
	for j := range steps {
		x, change := r.Point(j), r.Value(j)-r.Value(r.Center())
		require.Equal(r.t, r.f(x), r.Value(j))
		steps[j], highest, spread = r.induced(x), max(highest, r.Value(j)), max(spread, math.Abs(change))
		c := r.Try(x)
		for i, l := range c.Lagrange {
			delta = max(delta, math.Abs(l-kronecker(i, j)))
		}
		misfit = max(misfit, math.Abs(c.Change-change), math.Abs(r.Model().Value(steps[j], work)-change))
		distance = max(distance, math.Abs(math.Sqrt(r.SquaredDistances()[j])-la.Norm(steps[j])))
	}
	for i := range steps {
		p := r.Polynomial(i, -2)
		for j, y := range steps {
			delta = max(delta, math.Abs(p.Value(y, work)/-2+kronecker(i, r.Center())-kronecker(i, j)))
		}
	}
	require.True(r.t, delta <= tolerance, "ℓᵢ(xⱼ) is off by %g", delta)
	require.True(r.t, misfit <= tolerance*spread, "the model is off by %g of %g", misfit, spread)
	require.Equal(r.t, highest, r.Highest())
	k, farthest := r.Farthest()
	require.Equal(r.t, slices.Max(r.SquaredDistances()), r.SquaredDistances()[k])
	require.True(r.t, distance <= 1e-8*farthest, "a distance is off by %g of %g", distance, farthest)
}

func kronecker(i, j int) float64 {
	if i == j {
		return 1
	}
	return 0
}

// requireModel compares the model, and its Hessian's products, with g and h.
func (r *rig) requireModel(g []float64, h *la.Matrix, tolerance float64) {
	r.t.Helper()
	dense, model, column := r.hessian(), r.Model(), make([]float64, r.n)
	require.InDeltaSlice(r.t, g, model.Gradient, tolerance)
	for i := range r.n {
		unit := make([]float64, r.n)
		unit[i] = 1
		model.Hessian.MulVec(column, unit)
		require.InDeltaSlice(r.t, h.Row(i), column, tolerance)
		require.InDeltaSlice(r.t, h.Row(i), dense.Row(i), tolerance)
	}
}

// quadratic makes the objective a random quadratic, and returns a function for
// its gradient and Hessian at the centre, in induced variables.
func (r *rig) quadratic() func() ([]float64, *la.Matrix) {
	g, h, hx := r.vector(), r.symmetric(), make([]float64, r.n)
	r.f = func(x []float64) float64 {
		h.MulVec(hx, x)
		return 3 + la.Dot(g, x) + la.Dot(hx, x)/2
	}
	return func() ([]float64, *la.Matrix) {
		gy, b := make([]float64, r.n), la.NewMatrix(r.n, r.n)
		h.MulVec(hx, r.center())
		la.AddScaled(hx, 1, g)
		r.metric.GradientToInduced(gy, hx)
		r.metric.HessianToInduced(b, h, la.NewMatrix(r.n, r.n))
		return gy, b
	}
}

// leastChange solves the KKT system Kz = b afresh for the interpolant whose Hessian
// is nearest to prior in the Frobenius norm of the induced variables. It also
// bounds the rounding error of any entry of g and h. Equation j of N is off by its
// computed residual and up to N·ε·(|K||z| + |b|)ⱼ, which moves the model by that
// multiple of the quadratic in column j of K⁻¹. Both factors grow as the points
// become ill poised, so no one tolerance suits all random sets.
func (r *rig) leastChange(prior *la.Matrix) (g []float64, h *la.Matrix, rounding float64) {
	m, n := r.Len(), r.n
	order := m + 1 + n
	kkt, rhs, work := la.NewMatrix(order, order), make([]float64, order), make([]float64, n)
	steps := make([][]float64, m)
	for i := range steps {
		steps[i] = r.induced(r.Point(i))
	}
	for i, y := range steps {
		for j, z := range steps {
			kkt.Set(i, j, la.Dot(y, z)*la.Dot(y, z)/2)
		}
		for j, v := range append([]float64{1}, y...) {
			kkt.Set(i, m+j, v)
			kkt.Set(m+j, i, v)
		}
		prior.MulVec(work, y)
		rhs[i] = r.Value(i) - la.Dot(work, y)/2
	}
	lu := la.NewLU(order)
	require.NoError(r.t, lu.Factorize(kkt))
	// solve overwrites b with z, and returns the quadratic that z stands for.
	solve := func(b []float64) (g []float64, h *la.Matrix) {
		lu.Solve(b, b)
		h = la.NewMatrix(n, n)
		for i, y := range steps {
			h.AddOuter(b[i], y, y)
		}
		return b[m+1:], h
	}
	z := slices.Clone(rhs)
	g, h = solve(z)
	for i := range n {
		la.AddScaled(h.Row(i), 1, prior.Row(i))
	}

	for j, b := range rhs {
		row, terms := kkt.Row(j), math.Abs(b)
		for i, v := range row {
			terms += math.Abs(v * z[i])
		}
		residual := math.Abs(b-la.Dot(row, z)) + float64(order)*epsilon*terms
		unit := make([]float64, order)
		unit[j] = 1
		gj, hj := solve(unit)
		entry := largest(gj)
		for i := range n {
			entry = max(entry, largest(hj.Row(i)))
		}
		rounding += residual * entry
	}
	return g, h, rounding
}

const epsilon = 0x1p-52

// largest returns the ∞-norm of v.
func largest(v []float64) float64 { return max(slices.Max(v), -slices.Min(v)) }

// updateDrift is the error that a model may inherit from the sets that it was
// updated through, which the present points say nothing of. Empirical.
const updateDrift = 1e-8

// requireLeastChange allows the set as much rounding error as the reference, and
// the given drift, which is zero straight after a factorization.
func (r *rig) requireLeastChange(prior *la.Matrix, drift float64) {
	r.t.Helper()
	g, h, rounding := r.leastChange(prior)
	r.requireModel(g, h, 2*rounding+drift)
}
