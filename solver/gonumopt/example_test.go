package gonumopt_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/optimize/functions"

	"github.com/matro-go/matro/solver"
	"github.com/matro-go/matro/solver/gonumopt"
)

func Example() {
	problem := optimize.Problem{Func: functions.ExtendedRosenbrock{}.Func}
	result, err := optimize.Minimize(problem, []float64{-1.2, 1}, nil, &gonumopt.Method{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v at %.4f\n", result.Status, result.X)
	// Output: MethodConverge at [1.0000 1.0000]
}

// Options bring what gonum's settings lack, such as bounds.
func ExampleMethod() {
	problem := optimize.Problem{Func: functions.ExtendedRosenbrock{}.Func}
	method := &gonumopt.Method{Options: solver.Options{Method: solver.Quick, Upper: []float64{0.5, 2}}}
	result, err := optimize.Minimize(problem, []float64{-1.2, 1}, &optimize.Settings{Concurrent: 4}, method)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v at %.4f\n", method.Result().Status, result.X)
	// Output: converged at [0.5000 0.2500]
}
