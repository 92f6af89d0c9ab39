package lagrange_test

import (
	"fmt"
	"log"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
)

func bowl(x []float64) float64 { return x[0]*x[0] + 3*x[0]*x[1] + 5*x[1]*x[1] - 2*x[0] + x[1] }

// firstSet returns a full set in two variables that holds four points of bowl.
func firstSet() *lagrange.Set {
	set, err := lagrange.New(metric.New(2), lagrange.FullSize(2))
	if err != nil {
		log.Fatal(err)
	}
	for _, x := range [][]float64{{0, 0}, {1, 0}, {0, 1}, {-1, 0}} {
		set.Put(x, bowl(x))
	}
	if err := set.Build(0, 1, nil); err != nil {
		log.Fatal(err)
	}
	return set
}

// Six points in general position determine a quadratic in two variables.
func ExampleSet() {
	set := firstSet()
	for _, x := range [][]float64{{0.5, 0}, {0, -1}, {1, 1}} {
		if set.Try(x).Novelty < 1e-4 {
			fmt.Println(x, "tells nothing new")
			continue
		}
		set.Add(bowl(x))
	}
	h := la.NewMatrix(2, 2)
	set.Hessian(h)
	fmt.Printf("gradient %.3f, Hessian %.3f %.3f\n", set.Model().Gradient, h.Row(0), h.Row(1))
	// Output:
	// [0.5 0] tells nothing new
	// gradient [-2.000 1.000], Hessian [2.000 3.000] [3.000 10.000]
}

func ExampleRepairer() {
	const radius, poisedness = 0.5, 10
	set := firstSet()
	repairer, archive := lagrange.NewRepairer(set), lagrange.NewArchive(2, 20)
	fmt.Println("Λ before:", repairer.Poisedness(radius))
	for {
		request, done := repairer.Repair(archive, radius, poisedness)
		if done {
			break
		}
		x := request.Step // the centre is 0, and the metric Euclidean
		f := bowl(x)
		archive.Put(x, f)
		if !set.Enter(request.Index, set.Try(x), f) {
			log.Fatal("the point would make the set singular")
		}
	}
	fmt.Println("points:", set.Len(), "poised:", repairer.Poisedness(radius) <= poisedness)
	// Output:
	// Λ before: +Inf
	// points: 6 poised: true
}
