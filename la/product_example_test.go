package la_test

import (
	"fmt"

	"github.com/matro-go/matro/la"
)

func ExampleMatrix_AddOuterMulTransVec() {
	m := la.NewMatrix(2, 3)
	m.SetIdentity()
	dst := la.NewVector(3)
	m.AddOuterMulTransVec(dst, 2, []float64{1, -1}, []float64{0, 1, 2}, []float64{1, 3})
	fmt.Println(m.Row(0), m.Row(1), dst)
	// Output: [1 2 4] [0 -1 -4] [1 -1 -8]
}

// A matrix made at its largest shape can grow to it without allocating.
func ExampleMatrix_Resize() {
	points := la.NewMatrix(2, 100)
	points.Resize(2, 0)
	for _, p := range [][]float64{{0, 0}, {3, 4}, {1, 0}} {
		points.Resize(2, points.Cols()+1)
		points.SetCol(points.Cols()-1, p)
	}
	squares := la.NewVector(points.Cols())
	points.ColDistances(squares, []float64{0, 0})
	fmt.Println(squares)
	// Output: [0 25 1]
}

func ExampleMatrix_Invert() {
	m := la.NewMatrix(2, 2)
	copy(m.Row(0), []float64{2, 3})
	copy(m.Row(1), []float64{2, 4})
	err := m.Invert()
	fmt.Println(m.Row(0), m.Row(1), err)
	// Output: [2 -1.5] [-1 1] <nil>
}

func ExampleClampedStep() {
	x, lower, upper := []float64{1, 1, 1}, []float64{0, 0, 0}, []float64{4, 4, 4}
	la.ClampedStep(x, x, 2, []float64{1, -1, 5}, lower, upper)
	fmt.Println(x)
	// Output: [3 0 4]
}

func ExampleNorm() {
	fmt.Printf("%.3g\n", la.Norm([]float64{3e200, 4e200}))
	// Output: 5e+200
}
