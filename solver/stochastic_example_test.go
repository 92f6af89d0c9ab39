package solver_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/matro-go/matro/solver"
)

// A shop stocks two goods against a random demand, and each call simulates the cost of one day.
// The best stocks are 10 ln 5 and 20 ln 3, at a mean cost of 38.07.
func ExampleOptions_stochastic() {
	rng := rand.New(rand.NewPCG(1, 2))
	demand, shortage := []float64{10, 20}, []float64{4, 2}
	day := func(stock []float64) (cost float64) {
		for i := range stock {
			left := stock[i] - demand[i]*rng.ExpFloat64()
			cost += max(left, -shortage[i]*left)
		}
		return cost
	}
	res, err := solver.Minimize(context.Background(), day, []float64{50, 50},
		solver.Options{Stochastic: true, Lower: []float64{0, 0}, MaxEvals: 200_000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status)
	fmt.Println("within 2 of the best stocks:", math.Hypot(res.X[0]-10*math.Log(5), res.X[1]-20*math.Log(3)) < 2)
	fmt.Println("the mean cost is known to within 1:", res.FError < 1)
	// Output:
	// budget spent
	// within 2 of the best stocks: true
	// the mean cost is known to within 1: true
}
