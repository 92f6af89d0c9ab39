package trs_test

import (
	"fmt"
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/trs"
)

// The point nearest to (2, −1) that has y₁ + y₂ = 1 and y₂ ≥ 0.
func ExampleProjector() {
	rows := trs.Rows{Normals: la.NewMatrix(2, 2), Lower: []float64{1, 0}, Upper: []float64{1, math.Inf(1)}}
	copy(rows.Normals.Row(0), []float64{1, 1})
	copy(rows.Normals.Row(1), []float64{0, 1})
	y, multipliers := []float64{2, -1}, make([]float64, 2)
	err := trs.NewProjector(2, 2).Project(y, multipliers, rows)
	fmt.Printf("%.2f %.2f %.2f %v\n", y[0], math.Abs(y[1]), multipliers, err)
	// Output: 1.00 0.00 [1.00 -2.00] <nil>
}
