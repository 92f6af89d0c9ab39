package la_test

import (
	"fmt"
	"testing"

	"github.com/matro-go/matro/la"
)

// These benchmarks time a kernel beside its limit, a plain pass over the same bytes.

var limitOrders = []int{2, 3, 4, 5, 8, 12, 20, 40, 100, 200, 300, 2000}

func nextRow(i, n int) int {
	if i++; i == n {
		return 0
	}
	return i
}

// BenchmarkClampedStep steps along each row of a matrix in turn, and its limit
// copies that row. In the row Chain, t waits for a scalar load of the last result.
func BenchmarkClampedStep(b *testing.B) {
	for _, n := range limitOrders {
		o := newOperands(n, n)
		m, dst, x, lower, upper := o.m, o.y, o.x, o.u, o.v
		fill(lower, -4)
		fill(upper, 4)
		b.Run(fmt.Sprintf("n=%d/Limit", n), func(b *testing.B) {
			for k, i := 0, 0; k < b.N; k, i = k+1, nextRow(i, n) {
				copy(dst, m.Row(i))
			}
		})
		b.Run(fmt.Sprintf("n=%d/Kernel", n), func(b *testing.B) {
			for k, i := 0, 0; k < b.N; k, i = k+1, nextRow(i, n) {
				la.ClampedStep(dst, x, 0.5, m.Row(i), lower, upper)
			}
		})
		b.Run(fmt.Sprintf("n=%d/Chain", n), func(b *testing.B) {
			for k, i := 0, 0; k < b.N; k, i = k+1, nextRow(i, n) {
				la.ClampedStep(dst, x, dst[n-1], m.Row(i), lower, upper)
			}
		})
	}
}

// BenchmarkAddOuterMulTransVec has Scale for its limit. In the row Chain, scalar
// stores first write u, v and x from the last result, and Fill is those stores alone.
func BenchmarkAddOuterMulTransVec(b *testing.B) {
	for _, n := range limitOrders {
		o := newOperands(n, n)
		m, dst, u, v, x := o.m, o.y, o.u, o.v, o.x
		write := func(s float64) {
			for i := range u {
				u[i], v[i], x[i] = s, s, s
			}
		}
		b.Run(fmt.Sprintf("n=%d/Limit", n), func(b *testing.B) {
			for range b.N {
				m.Scale(1)
			}
		})
		b.Run(fmt.Sprintf("n=%d/Kernel", n), func(b *testing.B) {
			for range b.N {
				m.AddOuterMulTransVec(dst, 1e-30, u, v, x)
			}
		})
		b.Run(fmt.Sprintf("n=%d/Chain", n), func(b *testing.B) {
			for range b.N {
				write(dst[n-1])
				m.AddOuterMulTransVec(dst, 1e-30, u, v, x)
			}
		})
		b.Run(fmt.Sprintf("n=%d/Fill", n), func(b *testing.B) {
			for range b.N {
				write(x[n-1])
			}
		})
	}
}
