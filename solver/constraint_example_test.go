package solver_test

import (
	"context"
	"fmt"
	"math"

	"github.com/matro-go/matro/solver"
)

// A can of one litre, with the least metal. The volume is a constraint that f reports.
func Example_constraints() {
	can := func(x []float64, v *solver.Values) {
		radius, height := x[0], x[1]
		v.F = 2 * math.Pi * radius * (radius + height)
		v.Constraints[0] = math.Pi * radius * radius * height
	}
	res, err := solver.Solve(context.Background(), can, []float64{3, 12}, solver.Options{
		Lower:       []float64{0, 0},
		Constraints: []solver.Range{solver.AtLeast(1000)},
	})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%v: radius %.2f cm, height %.2f cm, area %.1f cm²\n", res.Status, res.X[0], res.X[1], res.F)
	fmt.Printf("each further cm³ costs %.3f cm²\n", -res.Multipliers[0])
	// Output:
	// converged: radius 5.42 cm, height 10.84 cm, area 553.6 cm²
	// each further cm³ costs 0.369 cm²
}

// Weights that sum to 1, for the mixture of three assets with the least variance.
func ExampleLinear() {
	variance := func(w []float64) float64 { return 4*w[0]*w[0] + w[1]*w[1] + 9*w[2]*w[2] + 4*w[1]*w[2] }
	res, err := solver.Minimize(context.Background(), variance, []float64{1, 1, 1}, solver.Options{
		Lower:  []float64{0, 0, 0},
		Linear: []solver.Linear{solver.LinearEqualTo([]float64{1, 1, 1}, 1)},
	})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%v: %.3f\n", res.Status, res.X)
	// Output:
	// converged: [0.200 0.800 0.000]
}

// The point nearest to (4, −3), with a cap on the sum and a range for the difference.
func ExampleEnd() {
	distance := func(x []float64) float64 { return math.Pow(x[0]-4, 2) + math.Pow(x[1]+3, 2) }
	res, err := solver.Minimize(context.Background(), distance, []float64{0, 0}, solver.Options{
		Linear: []solver.Linear{solver.LinearAtMost([]float64{1, 1}, 5), solver.LinearBetween([]float64{1, -1}, -2, 2)},
	})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.2f, sum: %v, difference: %v\n", res.X, res.LinearActive[0], res.LinearActive[1])
	// Output:
	// [1.50 -0.50], sum: inactive, difference: upper end
}
