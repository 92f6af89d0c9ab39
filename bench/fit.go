package bench

import (
	"fmt"
	"math"
	"slices"
)

// certifiedDigits is the precision to which NIST certifies its results.
const certifiedDigits = 11

// Fit is one nonlinear regression of NIST's Statistical Reference Datasets.
type Fit struct {
	Name string

	// Starts holds NIST's two starting points. The first is the farther.
	Starts [2][]float64

	// Certified holds the best parameters, and SumOfSquares the value there.
	Certified    []float64
	SumOfSquares float64
	// StandardErrors holds the certified standard deviation of each parameter.
	StandardErrors []float64

	model nistModel
	rows  [][]float64
}

// Problems returns the least-squares problem from each start, in the published
// units and with the radius left to the solver.
func (fit Fit) Problems() (problems [2]Problem) {
	for k, start := range fit.Starts {
		name := fmt.Sprintf("%s-%d", fit.Name, k+1)
		problems[k] = Problem{
			Name: name, F: fit.sumOfSquares, Residuals: fit.residuals, Terms: len(fit.rows), X0: slices.Clone(start), Best: fit.SumOfSquares,
		}
	}
	return problems
}

func (fit Fit) residuals(r, b []float64) {
	for i, row := range fit.rows {
		r[i] = fit.model.residual(b, row)
	}
}

func (fit Fit) sumOfSquares(b []float64) (sum float64) {
	for _, row := range fit.rows {
		sum += square(fit.model.residual(b, row))
	}
	return sum
}

// Digits returns the number of correct digits in the worst of the parameters b:
// −log₁₀ of its relative error, held between 0 and the 11 that NIST certifies.
// Where a certified value is zero, the error is absolute. Parameters that are
// missing or not finite have no correct digits.
func (fit Fit) Digits(b []float64) float64 { return correctDigits(b, fit.Certified) }

// ErrorDigits is [Fit.Digits] for the parameters' standard errors.
func (fit Fit) ErrorDigits(errors []float64) float64 {
	return correctDigits(errors, fit.StandardErrors)
}

func correctDigits(b, certified []float64) float64 {
	if len(b) != len(certified) {
		return 0
	}
	digits := float64(certifiedDigits)
	for i, want := range certified {
		miss := math.Abs(b[i] - want)
		if want != 0 {
			miss /= math.Abs(want)
		}
		if !(miss < 1) {
			return 0
		}
		digits = min(digits, -math.Log10(miss))
	}
	return digits
}
