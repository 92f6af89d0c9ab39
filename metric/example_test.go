package metric_test

import (
	"fmt"
	"log"
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
)

func ExampleMetric_Axes() {
	a := la.NewMatrix(2, 2)
	copy(a.Row(0), []float64{2.125, 1.875})
	copy(a.Row(1), []float64{1.875, 2.125})
	m, err := metric.FromMatrix(a)
	if err != nil {
		log.Fatal(err)
	}
	lengths, directions, err := m.Axes(1)
	if err != nil {
		log.Fatal(err)
	}
	for i, length := range lengths {
		fmt.Printf("length %.2f, slope %+.2f\n", length, directions.At(i, 1)/directions.At(i, 0))
	}
	// Output:
	// length 2.00, slope -1.00
	// length 0.50, slope +1.00
}

// The metric approaches the Hessian's shape by at most a factor of 4 an update.
func ExampleSelector_Update() {
	selector, err := metric.NewSelector(2, metric.Limits{Condition: 1e6, Change: math.Log(4), Fraction: 1, Power: 1})
	if err != nil {
		log.Fatal(err)
	}
	hessian, induced, work := la.NewMatrix(2, 2), la.NewMatrix(2, 2), la.NewMatrix(2, 2)
	hessian.Set(0, 0, 2500)
	hessian.Set(1, 1, -1)

	m := metric.New(2)
	for range 4 {
		m.HessianToInduced(induced, hessian, work)
		selector.Update(m, metric.Spectral{}, induced, 1)
		m.Matrix(work)
		fmt.Printf("M = diag(%.4g, %.4g)\n", work.At(0, 0), work.At(1, 1))
	}
	// Output:
	// M = diag(4, 0.25)
	// M = diag(16, 0.0625)
	// M = diag(50, 0.02)
	// M = diag(50, 0.02)
}

// stiff asks for a region that is as thin as possible along one variable.
type stiff struct{ variable int }

func (r stiff) Shape(dst *la.Matrix, _ metric.State) { dst.Set(r.variable, r.variable, 1) }

// A singular proposal is held to the cap and to unit determinant.
func ExampleRule() {
	selector, err := metric.NewSelector(2, metric.Limits{Condition: 100, Change: 10, Fraction: 1, Power: 1})
	if err != nil {
		log.Fatal(err)
	}
	m, a := metric.New(2), la.NewMatrix(2, 2)
	selector.Update(m, stiff{variable: 1}, la.NewMatrix(2, 2), 1)
	m.Matrix(a)
	fmt.Printf("M = diag(%.4g, %.4g)\n", a.At(0, 0), a.At(1, 1))
	// Output: M = diag(0.1, 10)
}
