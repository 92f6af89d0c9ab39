package la

import (
	"fmt"
	"math"
	"testing"
)

// benchInputs is how many problems a benchmark cycles through, so that the branch
// predictor cannot learn their iteration counts.
func benchInputs(n int) int { return max(4, min(512, 40000/(n*n+n))) }

// hessians returns matrices with eigenvalues of magnitude 1 to 30. Every period-th is indefinite.
func hessians(n, period int) []*Matrix {
	rng, all := newRand(), make([]*Matrix, benchInputs(n))
	for k := range all {
		values := make([]float64, n)
		for i := range values {
			values[i] = math.Pow(30, rng.Float64())
		}
		if period > 0 && rng.IntN(period) == 0 {
			values[0] = -values[0]
		}
		all[k] = compose(values, randomOrthogonal(rng, n))
	}
	return all
}

// benchOrders times the operation that setup returns, on each input in turn.
func benchOrders(b *testing.B, orders []int, setup func(n int) func(input int) error) {
	for _, n := range orders {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			run, inputs, k := setup(n), benchInputs(n), 0
			b.ReportAllocs()
			b.ResetTimer()
			for range b.N {
				if err := run(k); err != nil {
					b.Fatal(err)
				}
				if k++; k == inputs {
					k = 0
				}
			}
		})
	}
}

var factorOrders = []int{2, 3, 4, 8, 12, 16, 32, 64}

func BenchmarkCholesky(b *testing.B) {
	benchOrders(b, factorOrders, func(n int) func(int) error {
		c, a := NewCholesky(n), hessians(n, 0)
		return func(k int) error { return c.Factorize(a[k]) }
	})
}

func BenchmarkCholeskySolve(b *testing.B) {
	benchOrders(b, factorOrders, func(n int) func(int) error {
		c, x, g := NewCholesky(n), make([]float64, n), randomVector(newRand(), n)
		err := c.Factorize(hessians(n, 0)[0])
		return func(int) error { c.Solve(x, g); return err }
	})
}

func BenchmarkLUInverse(b *testing.B) {
	benchOrders(b, []int{6, 15, 45, 91, 231}, func(n int) func(int) error {
		f, a, inverse := NewLU(n), hessians(n, 1), NewMatrix(n, n)
		return func(k int) error {
			err := f.Factorize(a[k])
			f.Inverse(inverse)
			return err
		}
	})
}

func BenchmarkEigen(b *testing.B) {
	benchOrders(b, factorOrders, func(n int) func(int) error {
		e, a := NewEigen(n), hessians(n, 4)
		return func(k int) error { return e.Factorize(a[k]) }
	})
}

func BenchmarkJacobi(b *testing.B) {
	benchOrders(b, factorOrders, func(n int) func(int) error {
		j, a := NewJacobi(n), hessians(n, 4)
		return func(k int) error { return j.Factorize(a[k]) }
	})
}

// BenchmarkJacobiWarm starts from the eigenvectors of a matrix that differs by a rank-1 term of norm 0.1.
func BenchmarkJacobiWarm(b *testing.B) {
	benchOrders(b, factorOrders, func(n int) func(int) error {
		j, a, rng := NewJacobi(n), hessians(n, 4), newRand()
		starts := make([]*Matrix, len(a))
		for k := range a {
			e, v := NewEigen(n), randomVector(rng, n)
			if err := e.Factorize(a[k]); err != nil {
				b.Fatal(err)
			}
			starts[k] = e.Vectors()
			a[k].AddOuter(0.1/Dot(v, v), v, v)
		}
		return func(k int) error { return j.FactorizeFrom(a[k], starts[k]) }
	})
}

// BenchmarkMoreSorensen has a quarter of its problems indefinite and about two
// thirds on the boundary. The guess is the multiplier of an unrelated problem.
func BenchmarkMoreSorensen(b *testing.B) {
	for _, tolerance := range []float64{0.05, 0} {
		b.Run(fmt.Sprint("tolerance=", tolerance), func(b *testing.B) {
			benchOrders(b, []int{2, 3, 4, 8, 12, 20, 40}, func(n int) func(int) error {
				m, a, y, rng := NewMoreSorensen(n), hessians(n, 4), make([]float64, n), newRand()
				m.Tolerance = tolerance
				g, radii := make([][]float64, len(a)), make([]float64, len(a))
				for k := range a {
					g[k] = randomVector(rng, n)
					radii[k] = Norm(g[k]) / 4 * math.Exp(rng.NormFloat64())
				}
				var step Step
				return func(k int) (err error) {
					step, err = m.Solve(y, a[k], g[k], radii[k], step.Multiplier)
					return err
				}
			})
		})
	}
}
