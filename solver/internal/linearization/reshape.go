package linearization

import "github.com/matro-go/matro/la"

// Reshape makes the axes the given multiples of the orthonormal rows of directions, and keeps the slopes.
func (c *Linearization) Reshape(directions *la.Matrix, lengths []float64) {
	c.convertSlopes(c.Metric.GradientFromInduced)
	for j, length := range lengths {
		la.Scale(c.Metric.Factor().Row(j), 1/length, directions.Row(j))
		la.Scale(c.u, length, directions.Row(j))
		c.Metric.InverseFactor().SetCol(j, c.u)
	}
	c.convertSlopes(c.Metric.GradientToInduced)
	c.Induce()
}

// convertSlopes replaces the gradient and each soft row by its image.
func (c *Linearization) convertSlopes(convert func(dst, slopes []float64)) {
	convert(c.u, c.Gradient)
	copy(c.Gradient, c.u)
	for i := range c.C {
		convert(c.u, c.Rows.Normals.Row(i))
		copy(c.Rows.Normals.Row(i), c.u)
	}
}
