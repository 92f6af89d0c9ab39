package trs_test

import (
	"fmt"
	"log"
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/trs"
)

func ExampleBall() {
	saddle := la.NewMatrix(2, 2)
	saddle.Set(0, 0, -1)
	saddle.Set(1, 1, 2)
	ball, y := trs.NewBall(2), make([]float64, 2)
	decrease, err := ball.Solve(y, trs.Quadratic{Gradient: []float64{1.2, 4}, Hessian: saddle}, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("step %.3f, multiplier %.3f, decrease %.3f\n", y, ball.Multiplier, decrease)
	// Output: step [-0.600 -0.800], multiplier 3.000, decrease 3.460
}

// Under the Hessian's own metric, the step points at the minimiser (1, 1) however
// narrow the valley is.
func ExampleEllipsoid() {
	h := la.NewMatrix(2, 2)
	h.Set(0, 0, 99)
	h.Set(1, 1, 1)
	shaped, err := metric.FromMatrix(h)
	if err != nil {
		log.Fatal(err)
	}
	ellipsoid, s := trs.NewEllipsoid(2), make([]float64, 2)
	decrease, err := ellipsoid.Solve(s, []float64{-99, -1}, h, shaped, 5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("step %.3f, decrease %.3f\n", s, decrease)
	// Output: step [0.500 0.500], decrease 37.500
}

// The step slides along a bound until it meets the sphere.
func ExampleBox() {
	plane := trs.Quadratic{Gradient: []float64{-1, -1}, Hessian: la.NewMatrix(2, 2)}
	box, s := trs.NewBox(2, trs.NewBall(2)), make([]float64, 2)
	decrease, err := box.Solve(s, plane, trs.Region{
		Metric: metric.New(2), Radius: 1,
		Lower: []float64{0, 0}, Upper: []float64{0.6, math.Inf(1)},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("step %.3f, on the bound: %t, decrease %.3f\n", s, s[0] == 0.6, decrease)
	// Output: step [0.600 0.800], on the bound: true, decrease 1.400
}
