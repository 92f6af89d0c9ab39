package solver

import "slices"

// InterpolationSet returns copies of the model's points in scaled variables, the
// centre first, or nil while there is no model.
func InterpolationSet(s *Solver) (points [][]float64) {
	if !s.run.modeled {
		return nil
	}
	for k := range s.set.Len() {
		points = append(points, slices.Clone(s.set.Point((s.set.Center()+k)%s.set.Len())))
	}
	return points
}
