package lagrange

import "github.com/matro-go/matro/la"

// Straight-line forms of the hottest steps for two variables. At that size a vector
// kernel spends longer waiting for its operands to be stored than computing.

// sextet holds a quadratic's coefficients in two variables, or a number for each
// of six polynomials.
type sextet = [6]float64

// evaluatePlane applies the pending update, sets values at (u0, u1), and returns
// the model's value there.
func (b *full) evaluatePlane(u0, u1 float64) (model float64) {
	phi := sextet{1, u0, u1, u0 * u0 / 2, u0 * u1, u1 * u1 / 2}
	row, pivot, c := (*sextet)(b.row), (*sextet)(b.pivot), (*sextet)(b.coefs)
	var v0, v1, v2, v3, v4, v5 float64
	for i, w := range &phi {
		m := (*sextet)(b.matrix.Row(i))
		if b.pending {
			p := pivot[i]
			m[0], m[1], m[2] = m[0]-p*row[0], m[1]-p*row[1], m[2]-p*row[2]
			m[3], m[4], m[5] = m[3]-p*row[3], m[4]-p*row[4], m[5]-p*row[5]
		}
		v0, v1, v2, v3, v4, v5 = v0+w*m[0], v1+w*m[1], v2+w*m[2], v3+w*m[3], v4+w*m[4], v5+w*m[5]
		model += w * c[i]
	}
	v := (*sextet)(b.values)
	v[0], v[1], v[2], v[3], v[4], v[5], b.pending = v0, v1, v2, v3, v4, v5, false
	return model
}

// expandPlane is expand.
func (b *full) expandPlane(g *[2]float64, h *la.Matrix, c *sextet) {
	f := b.frame
	j0, j1, u := (*[2]float64)(f.link.Row(0)), (*[2]float64)(f.link.Row(1)), (*[2]float64)(f.center)
	g0, g1 := c[1]+c[3]*u[0]+c[4]*u[1], c[2]+c[4]*u[0]+c[5]*u[1]
	w00, w01 := c[3]*j0[0]+c[4]*j1[0], c[3]*j0[1]+c[4]*j1[1]
	w10, w11 := c[4]*j0[0]+c[5]*j1[0], c[4]*j0[1]+c[5]*j1[1]
	h0, h1 := (*[2]float64)(h.Row(0)), (*[2]float64)(h.Row(1))
	g[0], g[1] = j0[0]*g0+j1[0]*g1, j0[1]*g0+j1[1]*g1
	h0[0], h0[1], h1[1] = j0[0]*w00+j1[0]*w10, j0[0]*w01+j1[0]*w11, j0[1]*w01+j1[1]*w11
	h1[0] = h0[1]
}

// inducePlane sets induced = R·offsets.
func (s *Set) inducePlane() {
	r0, r1 := (*[2]float64)(s.metric.Factor().Row(0)), (*[2]float64)(s.metric.Factor().Row(1))
	x0 := s.offsets.Row(0)
	x1, y0, y1 := s.offsets.Row(1)[:len(x0)], s.induced.Row(0)[:len(x0)], s.induced.Row(1)[:len(x0)]
	for j, x := range x0 {
		y0[j], y1[j] = r0[0]*x+r0[1]*x1[j], r1[0]*x+r1[1]*x1[j]
	}
}

// measurePlane is measure.
func (s *Set) measurePlane() {
	y0 := s.induced.Row(0)
	y1, distances := s.induced.Row(1)[:len(y0)], s.distances[:len(y0)]
	c0, c1 := y0[s.center], y1[s.center]
	s.frame.inducedCenter[0], s.frame.inducedCenter[1] = c0, c1
	for j, y := range y0 {
		distances[j] = (y-c0)*(y-c0) + (y1[j]-c1)*(y1[j]-c1)
	}
}
