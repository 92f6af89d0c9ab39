package solver

import (
	"slices"

	"github.com/matro-go/matro/solver/internal/interpolation/paper"
)

// InterpolationSet returns copies of the points of Paper's model in scaled variables,
// the centre first, or nil while there is no model.
func InterpolationSet(s *Solver) (points [][]float64) {
	d := s.driver.descent().(*paper.Descent)
	for k := 0; d.Built && k < d.Set.Len(); k++ {
		points = append(points, slices.Clone(d.Set.Point((d.Set.Center()+k)%d.Set.Len())))
	}
	return points
}
