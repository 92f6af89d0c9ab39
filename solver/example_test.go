package solver_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/matro-go/matro/solver"
)

func ExampleMinimize() {
	rosenbrock := func(x []float64) float64 {
		a, b := 1-x[0], x[1]-x[0]*x[0]
		return a*a + 100*b*b
	}
	res, err := solver.Minimize(context.Background(), rosenbrock, []float64{-1.2, 1}, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v at %.5f\n", res.Status, res.X)
	// Output: converged at [1.00000 1.00000]
}

// A bounded fit of a decay, with the parameters' standard errors.
func Example_curveFit() {
	times := []float64{0, 100, 200, 400, 600, 900, 1300, 1800, 2400, 3000}
	counts := []float64{5.38e4, 4.61e4, 4.12e4, 3.09e4, 2.41e4, 1.66e4, 1.09e4, 6.7e3, 5.1e3, 3.7e3}
	residuals := func(r, p []float64) {
		for i, t := range times {
			r[i] = counts[i] - (p[0]*math.Exp(-p[1]*t) + p[2])
		}
	}
	// The parameters are in their own units, seven orders apart, and none is negative.
	res, err := solver.LeastSquares(context.Background(), residuals, len(times), []float64{4e4, 1e-3, 1e3},
		solver.Options{Lower: []float64{0, 0, 0}})
	if err != nil || !res.Status.Converged() {
		log.Fatal(res, err)
	}
	for i, name := range []string{"amplitude", "rate", "background"} {
		if res.Estimates[i] == solver.Estimated {
			fmt.Printf("%-10s %.2e ± %.0e\n", name, res.X[i], res.StandardErrors[i])
		} else {
			fmt.Printf("%-10s %.2e, %v\n", name, res.X[i], res.Estimates[i])
		}
	}
	// Output:
	// amplitude  5.02e+04 ± 3e+02
	// rate       1.48e-03 ± 3e-05
	// background 3.35e+03 ± 3e+02
}

// A weighted fit of a line, with a penalty on its slope that is not a square.
func ExampleSolve() {
	times, data, sigma := []float64{0, 1, 2, 3}, []float64{1.1, 2.9, 5.2, 6.8}, []float64{0.1, 0.1, 0.2, 0.4}
	res, err := solver.Solve(context.Background(), func(p []float64, v *solver.Values) {
		for i, t := range times {
			v.Residuals[i] = (data[i] - p[0] - p[1]*t) / sigma[i]
		}
		v.F = 20 * math.Log(math.Cosh(p[1]))
	}, []float64{1, 1}, solver.Options{Residuals: len(times)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v at %.3f: %v\n", res.Status, res.X, res.Estimates)
	// Output: converged at [1.104 1.880]: [restrained restrained]
}

// A controller plans its next moves at every tick, starting from the last plan. After
// New, nothing is allocated.
func Example_controlLoop() {
	position, setpoint := 0.0, 1.0
	move := func(position, push float64) float64 { return 0.9*position + math.Tanh(push) }
	cost := func(plan []float64) (sum float64) {
		p := position
		for _, push := range plan {
			p = move(p, push)
			sum += (p-setpoint)*(p-setpoint) + 0.01*push*push
		}
		return sum
	}
	s, err := solver.New(make([]float64, 3), solver.Options{
		Lower: []float64{-0.4, -0.4, -0.4}, Upper: []float64{0.4, 0.4, 0.4},
		Radius: 0.1, FinalRadius: 1e-5, MaxEvals: 100, // the budget bounds the time of a tick
	})
	if err != nil {
		log.Fatal(err)
	}
	for range 5 {
		res, err := s.Minimize(context.Background(), cost)
		if err != nil {
			log.Fatal(err)
		}
		position = move(position, res.X[0])
		fmt.Printf("push %.2f, position %.2f\n", res.X[0], position)
		if err := s.Reset(res.X); err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// push 0.40, position 0.38
	// push 0.40, position 0.72
	// push 0.36, position 1.00
	// push 0.10, position 1.00
	// push 0.10, position 1.00
}

// The objective is evaluated outside the library, and the process ends while a point
// is being evaluated. The checkpoint still knows which point that was.
func Example_askTell() {
	experiment := func(x []float64) float64 { return math.Cosh(x[0]-3) + math.Cosh(x[0]+x[1]) }

	s, err := solver.New([]float64{1, 1}, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var saved []byte // in a file, in earnest: write to a new name, then rename
	for range 15 {
		x, _ := s.Ask()
		if saved, err = s.MarshalBinary(); err != nil {
			log.Fatal(err)
		}
		if err := s.Tell(experiment(x)); err != nil {
			log.Fatal(err)
		}
	}

	// After the restart:
	var resumed solver.Solver
	if err := resumed.UnmarshalBinary(saved); err != nil {
		log.Fatal(err)
	}
	fmt.Println("resuming after", resumed.Result().Evals, "evaluations")
	for x, ok := resumed.Ask(); ok; x, ok = resumed.Ask() {
		if err := resumed.Tell(experiment(x)); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Printf("%v at %.4f\n", resumed.Result().Status, resumed.Result().X)
	// Output:
	// resuming after 14 evaluations
	// converged at [3.0000 -3.0000]
}
