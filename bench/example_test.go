package bench_test

import (
	"fmt"
	"log"

	"github.com/matro-go/matro/bench"
)

// Any solver can be measured. This one halves its distance to zero.
func ExampleRecord() {
	parabola := bench.Problem{F: func(x []float64) float64 { return x[0] * x[0] }, X0: []float64{8}}
	history, err := bench.Record(parabola, func(p bench.Problem) error {
		for x := p.X0; p.F(x) > 0.01; {
			x[0] /= 2
		}
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(history.Lowest[:4])
	for _, tau := range []float64{1e-1, 1e-3, 1e-5} {
		fmt.Println(tau, history.EvalsTo(parabola.Target(tau)))
	}
	// Output:
	// [64 16 4 1]
	// 0.1 3
	// 0.001 6
	// 1e-05 0
}

func ExampleDataProfile() {
	problems := []bench.Problem{bench.Rosenbrock(2), bench.Rosenbrock(9)}
	profile := bench.DataProfile(problems, []int{150, 800})
	fmt.Println(profile.Costs, profile.At(60))
	// Output: [50 80] 0.5
}

func ExamplePerformanceProfiles() {
	profiles := bench.PerformanceProfiles([][]int{
		{10, 40, 30, 0}, // the first solver fails on the last problem
		{20, 10, 90, 50},
	})
	for _, profile := range profiles {
		fmt.Println("fastest on", profile.At(1), "and within a factor of 3 on", profile.At(3))
	}
	// Output:
	// fastest on 0.5 and within a factor of 3 on 0.5
	// fastest on 0.5 and within a factor of 3 on 1
}

func ExampleProblem_Skew() {
	p, err := bench.Rosenbrock(2).Skew(100, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s starts at %v with f = %.1f\n", p.Name, p.X0, p.F(p.X0))
	// Output: rosenbrock-2 (kappa 100, seed 1) starts at [0 0] with f = 24.2
}

func ExampleReadFits() {
	fits, err := bench.ReadFits("testdata")
	if err != nil {
		log.Fatal(err)
	}
	fit := fits[0]
	fmt.Printf("%s %v: %.1f digits\n", fit.Name, fit.Certified, fit.Digits([]float64{3.0003, 2}))
	// Output: DanWood [3 2]: 4.0 digits
}
