package fuzz

import (
	"math"
	"slices"

	"github.com/matro-go/matro/la"
)

// The oracles' arithmetic is plain loops, which share no code with the kernels.

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

func sameBits(x, y []float64) bool {
	return slices.EqualFunc(x, y, func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) })
}

func tabulate(n int, entry func(i int) float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = entry(i)
	}
	return x
}

func dot(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

func norm(x []float64) (length float64) {
	for _, v := range x {
		length = math.Hypot(length, v)
	}
	return length
}

func times(alpha float64, x []float64) []float64 {
	return tabulate(len(x), func(i int) float64 { return alpha * x[i] })
}

// plus returns x + αy.
func plus(x []float64, alpha float64, y []float64) []float64 {
	return tabulate(len(x), func(i int) float64 { return x[i] + alpha*y[i] })
}

func matrixOf(rows, cols int, entry func(i, j int) float64) *la.Matrix {
	a := la.NewMatrix(rows, cols)
	for i := range rows {
		row := a.Row(i)
		for j := range row {
			row[j] = entry(i, j)
		}
	}
	return a
}

func delta(i, j int) float64 {
	if i == j {
		return 1
	}
	return 0
}

func identity(n int) *la.Matrix { return matrixOf(n, n, delta) }

func scaled(alpha float64, a *la.Matrix) *la.Matrix {
	return matrixOf(a.Rows(), a.Cols(), func(i, j int) float64 { return alpha * a.At(i, j) })
}

func shifted(a *la.Matrix, shift float64) *la.Matrix {
	return matrixOf(a.Rows(), a.Cols(), func(i, j int) float64 { return a.At(i, j) + shift*delta(i, j) })
}

func transpose(a *la.Matrix) *la.Matrix {
	return matrixOf(a.Cols(), a.Rows(), func(i, j int) float64 { return a.At(j, i) })
}

func apply(a *la.Matrix, x []float64) []float64 {
	return tabulate(a.Rows(), func(i int) float64 { return dot(a.Row(i), x) })
}

func product(a, b *la.Matrix) *la.Matrix {
	columns := transpose(b)
	return matrixOf(a.Rows(), b.Cols(), func(i, j int) float64 { return dot(a.Row(i), columns.Row(j)) })
}

// compose returns Vᵀ diag(values) V, exactly symmetric.
func compose(values []float64, v *la.Matrix) *la.Matrix {
	n := len(values)
	a := product(transpose(v), matrixOf(n, n, func(i, j int) float64 { return values[i] * v.At(i, j) }))
	return matrixOf(n, n, func(i, j int) float64 { return a.At(min(i, j), max(i, j)) })
}

// frobenius returns ‖a‖ in the Frobenius norm, and distance ‖a − b‖.
func frobenius(a *la.Matrix) float64 {
	return norm(tabulate(a.Rows(), func(i int) float64 { return norm(a.Row(i)) }))
}

func distance(a, b *la.Matrix) float64 {
	return norm(tabulate(a.Rows(), func(i int) float64 { return norm(plus(a.Row(i), -1, b.Row(i))) }))
}

// quadratic returns gᵀx + ½xᵀHx.
func quadratic(g []float64, h *la.Matrix, x []float64) float64 {
	return dot(g, x) + dot(x, apply(h, x))/2
}

// singularValues returns those of a, ascending, by rotating its rows until they are
// orthogonal. Each is within about ε‖a‖ of the true one.
func singularValues(a *la.Matrix) []float64 {
	a = scaled(1, a)
	for sweep, rotated := 0, true; rotated && sweep < 40; sweep++ {
		rotated = false
		for i := range a.Rows() {
			for j := range i {
				x, y := a.Row(i), a.Row(j)
				xx, yy, xy := dot(x, x), dot(y, y), dot(x, y)
				if !(math.Abs(xy) > 4*epsilon*math.Sqrt(xx*yy)) {
					continue
				}
				rotated = true
				sin, cos := math.Sincos(math.Atan(2*xy/(xx-yy)) / 2)
				for k := range x {
					x[k], y[k] = cos*x[k]+sin*y[k], cos*y[k]-sin*x[k]
				}
			}
		}
	}
	values := tabulate(a.Rows(), func(i int) float64 { return norm(a.Row(i)) })
	slices.Sort(values)
	return values
}

// leastEigenvalue returns that of a symmetric matrix of moderate size, to about nε‖a‖.
func leastEigenvalue(a *la.Matrix) float64 {
	size := frobenius(a)
	if size == 0 {
		return 0
	}
	return (singularValues(shifted(scaled(1/size, a), 1))[0] - 1) * size
}
