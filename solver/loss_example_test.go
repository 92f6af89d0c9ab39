package solver_test

import (
	"context"
	"fmt"

	"github.com/matro-go/matro/solver"
)

// The data follow 1 + 2t within about 0.1, but for one misreading.
func ExampleLoss() {
	data := []float64{1.1, 2.9, 5.0, 7.1, 8.9, 11.0, 31.0, 15.1}
	line := func(r, p []float64) {
		for t, y := range data {
			r[t] = y - (p[0] + p[1]*float64(t))
		}
	}
	for _, loss := range []solver.Loss{solver.Squares, solver.Huber} {
		res, err := solver.LeastSquares(context.Background(), line, len(data), []float64{1, 1}, solver.Options{Loss: loss, LossScale: 0.15})
		if err != nil {
			panic(err)
		}
		fmt.Printf("%v: %.1f + %.1f t, and the misreading is off by %.0f\n", loss, res.X[0], res.X[1], res.Residuals[6])
	}
	// Output:
	// squares: -0.5 + 3.1 t, and the misreading is off by 13
	// huber: 1.0 + 2.0 t, and the misreading is off by 18
}
