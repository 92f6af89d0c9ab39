package la_test

import (
	"fmt"
	"testing"

	"github.com/matro-go/matro/la"
)

// operands holds what any product needs for one shape. The entries are such
// that repeating a product neither overflows nor underflows.
type operands struct {
	m, a, b    *la.Matrix
	u, x, v, y []float64 // u and x have an entry a row, v and y an entry a column
}

func newOperands(rows, cols int) *operands {
	vector := func(n int) []float64 {
		x := la.NewVector(n)
		for i := range x {
			x[i] = 1
		}
		return x
	}
	matrix := func(rows, cols int) *la.Matrix {
		m := la.NewMatrix(rows, cols)
		m.AddOuter(1/float64(cols), vector(rows), vector(cols))
		return m
	}
	o := &operands{m: matrix(rows, cols), u: vector(rows), x: vector(rows), v: vector(cols), y: vector(cols)}
	if rows == cols {
		o.a, o.b = matrix(rows, cols), matrix(rows, cols)
	}
	return o
}

// fill writes x with scalar stores that depend on s.
func fill(x []float64, s float64) {
	for i := range x {
		x[i] = s
	}
}

// BenchmarkChain times the latency of small calls as an iteration meets it:
// scalar code writes an operand from the last entry of the previous result.
// The row Fill is that scalar code alone.
func BenchmarkChain(b *testing.B) {
	steps := []struct {
		name string
		step func(o *operands, last int, s float64) float64
	}{
		{"Fill", func(o *operands, n int, s float64) float64 { fill(o.x, s); return o.x[n] }},
		{"Dot", func(o *operands, n int, s float64) float64 { fill(o.x, s); return la.Dot(o.x, o.a.Row(0)) }},
		{"Norm", func(o *operands, n int, s float64) float64 { fill(o.x, s); return la.Norm(o.x)*o.a.At(0, 0) + 1 }},
		{"AddScaled", func(o *operands, n int, s float64) float64 {
			fill(o.x, s)
			la.AddScaled(o.y, 1e-20, o.x)
			return o.y[n]
		}},
		{"Scale", func(o *operands, n int, s float64) float64 { fill(o.x, s); la.Scale(o.y, 1, o.x); return o.y[n] }},
		{"MulVec", func(o *operands, n int, s float64) float64 { fill(o.x, s); o.m.MulVec(o.y, o.x); return o.y[n] }},
		{"MulTransVec", func(o *operands, n int, s float64) float64 { fill(o.x, s); o.m.MulTransVec(o.y, o.x); return o.y[n] }},
		{"AddOuter", func(o *operands, n int, s float64) float64 {
			fill(o.v, s)
			o.m.AddOuter(1e-20, o.u, o.v)
			return o.m.At(n, n)
		}},
		{"Mul", func(o *operands, n int, s float64) float64 {
			fill(o.b.Row(n), s)
			o.m.Mul(o.a, o.b)
			return o.m.At(n, n)
		}},
		{"MulTrans", func(o *operands, n int, s float64) float64 {
			fill(o.b.Row(n), s)
			o.m.MulTrans(o.a, o.b)
			return o.m.At(n, n)
		}},
		{"Copy", func(o *operands, n int, s float64) float64 { fill(o.b.Row(n), s); o.m.Copy(o.b); return o.m.At(n, n) }},
		{"Transpose", func(o *operands, n int, s float64) float64 {
			fill(o.b.Row(n), s)
			o.m.Transpose(o.b)
			return o.m.At(n, n)
		}},
		{"TransposeInPlace", func(o *operands, n int, s float64) float64 {
			fill(o.m.Row(n), s)
			o.m.Transpose(o.m)
			return o.m.At(n, n)
		}},
	}
	for _, c := range steps {
		for _, n := range []int{2, 3, 4, 5, 6, 7, 8, 12, 16} {
			b.Run(fmt.Sprintf("%s/n=%d", c.name, n), func(b *testing.B) {
				o, s := newOperands(n, n), 1.0
				b.ReportAllocs()
				b.ResetTimer()
				for range b.N {
					s = c.step(o, n-1, s)
				}
			})
		}
	}
}

// BenchmarkPass times one pass over a matrix of an interpolation set's shape.
func BenchmarkPass(b *testing.B) {
	passes := []struct {
		name string
		pass func(o *operands)
	}{
		{"MulVec", func(o *operands) { o.m.MulVec(o.x, o.v) }},
		{"MulTransVec", func(o *operands) { o.m.MulTransVec(o.y, o.x) }},
		{"AddOuter", func(o *operands) { o.m.AddOuter(1e-9, o.u, o.v) }},
		{"AddOuterMulTransVec", func(o *operands) { o.m.AddOuterMulTransVec(o.y, 1e-9, o.u, o.v, o.x) }},
		{"ColDistances", func(o *operands) { o.m.ColDistances(o.y, o.x) }},
		{"Col", func(o *operands) { o.m.Col(o.x, 1) }},
	}
	shapes := [][2]int{
		{2, 6}, {4, 15}, {8, 45}, {6, 6}, {15, 15}, {45, 45}, {91, 91}, {136, 136},
		{40, 161}, {161, 40}, {120, 161}, {861, 861}, {3000, 4001},
	}
	for _, shape := range shapes {
		o := newOperands(shape[0], shape[1])
		for _, c := range passes {
			b.Run(fmt.Sprintf("%s/shape=%dx%d", c.name, shape[0], shape[1]), func(b *testing.B) {
				b.ReportAllocs()
				for range b.N {
					c.pass(o)
				}
			})
		}
	}
}

// BenchmarkInPlace times calls whose destination is an operand, beside the same calls apart.
func BenchmarkInPlace(b *testing.B) {
	calls := []struct {
		name string
		call func(o *operands, from *la.Matrix, x []float64)
	}{
		{"Transpose", func(o *operands, from *la.Matrix, _ []float64) { o.m.Transpose(from) }},
		{"MulVec", func(o *operands, _ *la.Matrix, x []float64) { o.m.MulVec(o.y, x) }},
		{"Mul", func(o *operands, from *la.Matrix, _ []float64) { o.m.Mul(from, o.b) }},
	}
	for _, c := range calls {
		for _, n := range []int{2, 4, 8, 16, 40, 100, 256, 300} {
			o := newOperands(n, n)
			b.Run(fmt.Sprintf("%s/n=%d/dst=apart", c.name, n), func(b *testing.B) {
				for range b.N {
					c.call(o, o.a, o.x)
				}
			})
			b.Run(fmt.Sprintf("%s/n=%d/dst=shared", c.name, n), func(b *testing.B) {
				for range b.N {
					c.call(o, o.m, o.y)
				}
			})
		}
	}
}

func BenchmarkNewMatrix(b *testing.B) {
	for _, n := range []int{2, 8, 45} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				la.NewMatrix(n, n)
			}
		})
	}
}
