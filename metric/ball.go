package metric

import (
	"fmt"
	"math"

	"github.com/matro-go/matro/la"
)

// Axes returns the semi-axes of the ball ‖s‖_M ≤ radius, longest first: their
// lengths, and their unit directions as the rows of a matrix. It allocates.
func (m *Metric) Axes(radius float64) (lengths []float64, directions *la.Matrix, err error) {
	if !(radius >= 0 && radius <= math.MaxFloat64) {
		return nil, nil, fmt.Errorf("metric: radius is %g, must be finite and at least 0", radius)
	}
	n := m.Dim()
	a, eigen := la.NewMatrix(n, n), la.NewEigen(n)
	m.Matrix(a)
	if err := eigen.Factorize(a); err != nil {
		return nil, nil, fmt.Errorf("metric: axes: %w", err)
	}
	directions = eigen.Vectors()
	lengths = make([]float64, n)
	for i := range lengths {
		// ‖Rv‖ keeps the digits that the small eigenvalues of RᵀR have lost.
		lengths[i] = radius / m.Norm(directions.Row(i))
		if i > 0 {
			lengths[i] = min(lengths[i], lengths[i-1]) // rounding may misorder equal axes
		}
	}
	return lengths, directions, nil
}

// Volume returns the volume of the ball ‖s‖_M ≤ radius. It allocates.
func (m *Metric) Volume(radius float64) (float64, error) {
	lengths, _, err := m.Axes(radius)
	if err != nil {
		return 0, err
	}
	half := float64(len(lengths)) / 2
	logGamma, _ := math.Lgamma(half + 1)
	logVolume := half*math.Log(math.Pi) - logGamma
	for _, length := range lengths {
		logVolume += math.Log(length)
	}
	return math.Exp(logVolume), nil
}
