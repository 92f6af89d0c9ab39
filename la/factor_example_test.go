package la_test

import (
	"fmt"

	"github.com/matro-go/matro/la"
)

// twoByTwo returns the matrix with rows (a, b) and (c, d).
func twoByTwo(a, b, c, d float64) *la.Matrix {
	m := la.NewMatrix(2, 2)
	copy(m.Row(0), []float64{a, b})
	copy(m.Row(1), []float64{c, d})
	return m
}

func ExampleCholesky() {
	a := twoByTwo(1, 2, 2, 1)
	c := la.NewCholesky(2)
	fmt.Println(c.Factorize(a))
	fmt.Println(c.FailedPivot())

	if c.FactorizeShifted(a, 3) == nil {
		x := make([]float64, 2)
		c.Solve(x, []float64{8, 10})
		fmt.Printf("%.3f\n", x)
	}
	// Output:
	// la: the matrix is not positive definite
	// 1 -3
	// [1.000 2.000]
}

func ExampleLU() {
	f, inverse := la.NewLU(2), la.NewMatrix(2, 2)
	if err := f.Factorize(twoByTwo(1, 2, 3, 4)); err != nil {
		fmt.Println(err)
		return
	}
	f.Inverse(inverse)
	fmt.Printf("%.1f %.1f\n", inverse.Row(0), inverse.Row(1))
	// Output: [-2.0 1.0] [1.5 -0.5]
}

func ExampleEigen() {
	e := la.NewEigen(2)
	if err := e.Factorize(twoByTwo(41, 12, 12, 34)); err != nil {
		fmt.Println(err)
		return
	}
	for i, value := range e.Values() {
		fmt.Printf("%.0f along %.1f\n", value, e.Vectors().Row(i))
	}
	// Output:
	// 25 along [0.6 -0.8]
	// 50 along [0.8 0.6]
}

func ExampleJacobi_FactorizeFrom() {
	j, start := la.NewJacobi(2), twoByTwo(1, 0, 0, 1)
	for _, coupling := range []float64{1, 1.01, 1.02} {
		if err := j.FactorizeFrom(twoByTwo(2, coupling, coupling, 2), start); err != nil {
			fmt.Println(err)
			return
		}
		fmt.Printf("%.2f\n", j.Values())
		start = j.Vectors()
	}
	// Output:
	// [1.00 3.00]
	// [0.99 3.01]
	// [0.98 3.02]
}

// At a saddle whose gradient has no part along the negative curvature, the best
// step still leaves in that direction: the hard case.
func ExampleMoreSorensen() {
	b, g, y := twoByTwo(1, 0, 0, -1), []float64{6, 0}, make([]float64, 2)
	step, err := la.NewMoreSorensen(2).Solve(y, b, g, 5, 0)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("y = (%.0f, ±%.0f), λ = %.0f, decrease %.1f, hard %t\n",
		y[0], max(y[1], -y[1]), step.Multiplier, step.Decrease, step.Hard)
	// Output: y = (-3, ±4), λ = 1, decrease 21.5, hard true
}

// The line through four points, by least squares.
func ExampleQR() {
	a := la.NewMatrix(4, 2)
	a.SetCol(0, []float64{1, 1, 1, 1})
	a.SetCol(1, []float64{0, 1, 2, 3})
	f := la.NewQR(4, 2)
	err := f.Factorize(a)
	if err != nil {
		panic(err)
	}
	x, rank := make([]float64, 2), f.Rank(1e-12)
	f.Solve(x, []float64{1, 3, 4, 7}, rank)
	fmt.Printf("rank %d: y = %.1f + %.1f t\n", rank, x[0], x[1])
	// Output: rank 2: y = 0.9 + 1.9 t
}
