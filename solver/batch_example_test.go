package solver_test

import (
	"fmt"
	"log"

	"github.com/matro-go/matro/solver"
)

// A job queue evaluates the batches, and the program that runs the solver may die while
// one is out. Here it dies every time: only the checkpoint and the queue survive.
func ExampleSolver_AskBatch() {
	f := func(x []float64) float64 {
		return 100*(x[1]-x[0]*x[0])*(x[1]-x[0]*x[0]) + (1-x[0])*(1-x[0])
	}
	s, err := solver.New([]float64{-1.2, 1}, solver.Options{Method: solver.Quick, Workers: 8})
	if err != nil {
		log.Fatal(err)
	}
	for batch := s.AskBatch(); len(batch) > 0; batch = s.AskBatch() {
		checkpoint, err := s.MarshalBinary() // save it before the jobs are sent
		if err != nil {
			log.Fatal(err)
		}
		var queue []solver.Values
		for _, x := range batch {
			queue = append(queue, solver.Values{F: f(x)})
		}

		// After the restart. AskBatch would give the same points again, if the jobs were lost.
		s = new(solver.Solver)
		if err := s.UnmarshalBinary(checkpoint); err != nil {
			log.Fatal(err)
		}
		if err := s.TellBatch(queue); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Printf("%v at %.4f\n", s.Result().Status, s.Result().X)
	// Output: converged at [1.0000 1.0000]
}
