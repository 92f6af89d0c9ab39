package global_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/matro-go/matro/solver"
	"github.com/matro-go/matro/solver/global"
)

// A sine's frequency is the classic trap for a local fit: the sum of squares has a dip every
// 2π over the length of the record.
func ExampleLeastSquares() {
	var times, data []float64
	for i := range 60 {
		t := float64(i*i) / 360
		noise := 0.1 * math.Sin(float64(i*i*i))
		times, data = append(times, t), append(data, 2*math.Sin(13.7*t+1)+noise)
	}
	residuals := func(r, p []float64) {
		for i, t := range times {
			r[i] = p[0]*math.Sin(p[1]*t+p[2]) - data[i]
		}
	}
	box := solver.Options{Lower: []float64{0, 0.1, -math.Pi}, Upper: []float64{10, 30, math.Pi}}

	res, err := global.LeastSquares(context.Background(), residuals, len(data), nil, global.Options{Local: box, MaxEvals: 20000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: frequency %.2f ± %.3f\n", res.Best.Status, res.Best.X[1], res.Best.StandardErrors[1])
	// Output: converged: frequency 13.70 ± 0.002
}

func ExampleMinimize() {
	tiltedWells := func(x []float64) float64 { return math.Pow(x[0]*x[0]-1, 2) + 0.3*x[0] }
	box := solver.Options{Lower: []float64{-2}, Upper: []float64{2}}

	res, err := global.Minimize(context.Background(), tiltedWells, []float64{1}, global.Options{Local: box})
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range res.Minima {
		fmt.Printf("f(%.3f) = %.3f\n", m.X[0], m.F)
	}
	// Output:
	// f(-1.036) = -0.305
	// f(0.960) = 0.294
}
