package trs

import (
	"math"

	"github.com/matro-go/matro/la"
)

const (
	// maxProducts bounds a truncated step, so that it costs O(n²) at any n.
	maxProducts = 200
	// arcSamples is the number of angles tried on a quarter turn of the boundary.
	arcSamples = 8
)

// conjugateGradients is Steihaug's method. A step that reaches the boundary is
// then turned along it, in the plane of the step and the gradient there.
type conjugateGradients struct {
	// These are in units where the radius and the first gradient have length 1.
	start, gradient, direction, product []float64
	leastCurvature                      float64
	poll                                la.Poll
}

func newConjugateGradients(n int) conjugateGradients {
	v := la.NewVector(4 * n)
	return conjugateGradients{start: v[:n], gradient: v[n : 2*n], direction: v[2*n : 3*n], product: v[3*n:]}
}

func (c *conjugateGradients) solve(y []float64, q Quadratic, radius, tolerance float64) (float64, error) {
	clear(y)
	c.leastCurvature = 0
	slope := la.Norm(q.Gradient)
	if !(slope <= math.MaxFloat64 && radius >= 0 && radius <= math.MaxFloat64) {
		return 0, la.ErrNotFinite
	}
	if slope == 0 || radius == 0 {
		return 0, nil
	}
	for i, g := range q.Gradient {
		c.start[i] = g / slope
	}
	copy(c.gradient, c.start)
	tolerance = max(tolerance, 1e-12)
	decrease, boundary := c.descend(y, q.Hessian, radius/slope, tolerance)
	if boundary {
		decrease = c.turn(y, q.Hessian, radius/slope, tolerance, decrease)
	}
	length := la.Norm(y)
	if !(length <= 2 && decrease <= math.MaxFloat64) {
		return c.fallBack(y, q, radius)
	}
	la.Scale(y, radius/max(1, length), y)
	return decrease * slope * radius, nil
}

// fallBack takes the Cauchy point, for a gradient so small beside the curvature
// that its units overflow. A Hessian that is not finite fails here too.
func (c *conjugateGradients) fallBack(y []float64, q Quadratic, radius float64) (float64, error) {
	c.leastCurvature = 0
	if decrease := CauchyPoint(y, q, radius, c.product); decrease <= math.MaxFloat64 {
		return decrease, nil
	}
	clear(y)
	return 0, la.ErrNotFinite
}

// descend runs conjugate gradients from y = 0 for the Hessian unit·h, until it
// meets the unit sphere or a step gains less than tolerance of the total.
func (c *conjugateGradients) descend(y []float64, h Operator, unit, tolerance float64) (decrease float64, boundary bool) {
	la.Scale(c.direction, -1, c.gradient)
	c.leastCurvature = math.Inf(1)
	gg := 1.0
	for range min(2*len(y), maxProducts) {
		c.poll.Check()
		h.MulVec(c.product, c.direction)
		dd, yd := la.Dot(c.direction, c.direction), la.Dot(y, c.direction)
		dhd := la.Dot(c.direction, c.product)
		c.leastCurvature = min(c.leastCurvature, dhd/dd)
		dhd *= unit
		room := max(0, 1-la.Dot(y, y))
		t := room / (yd + math.Sqrt(yd*yd+dd*room))
		if boundary = !(gg < t*dhd); !boundary {
			t = gg / dhd
		}
		gain := t * (gg - t*dhd/2)
		decrease += gain
		la.AddScaled(y, t, c.direction)
		la.AddScaled(c.gradient, t*unit, c.product)
		next := la.Dot(c.gradient, c.gradient)
		if boundary || gain <= tolerance*decrease || next <= 1e-24 {
			break
		}
		la.Scale(c.direction, next/gg, c.direction)
		la.AddScaled(c.direction, -1, c.gradient)
		gg = next
	}
	return decrease, boundary
}

// turn lowers the quadratic along the unit sphere, and returns the new decrease.
func (c *conjugateGradients) turn(y []float64, h Operator, unit, tolerance, decrease float64) float64 {
	for range min(2*len(y), maxProducts) {
		c.poll.Check()
		// d is the unit direction of steepest descent along the sphere.
		d, radial := c.direction, la.Dot(c.gradient, y)
		la.Scale(d, radial, y)
		la.AddScaled(d, -1, c.gradient)
		la.AddScaled(d, -la.Dot(d, y), y)
		slope := la.Norm(d)
		if !(slope > tolerance*decrease) {
			break
		}
		la.Scale(d, 1/slope, d)
		h.MulVec(c.product, d)
		gy := la.Dot(c.start, y)
		path := arc{gy: gy, gd: la.Dot(c.start, d), yy: radial - gy, yd: unit * la.Dot(c.product, y), dd: unit * la.Dot(c.product, d)}
		cos, sin, gain := path.minimize()
		if !(gain > 0) {
			break
		}
		decrease += gain
		la.Scale(y, cos, y)
		la.AddScaled(y, sin, d)
		la.Scale(c.gradient, cos, c.gradient)
		la.AddScaled(c.gradient, 1-cos, c.start)
		la.AddScaled(c.gradient, sin*unit, c.product)
		if gain <= tolerance*decrease {
			break
		}
	}
	return decrease
}

// arc is the quadratic on the circle y cos θ + d sin θ, by its linear terms gᵀy
// and gᵀd and its quadratic terms yᵀBy, yᵀBd and dᵀBd.
type arc struct{ gy, gd, yy, yd, dd float64 }

// at returns the point with tan(θ/2) = t, and the decrease from θ = 0.
func (a arc) at(t float64) (cos, sin, gain float64) {
	sin = 2 * t / (1 + t*t)
	cos = 1 - t*sin
	return cos, sin, sin * (t*a.gy - a.gd - cos*a.yd + sin*(a.yy-a.dd)/2)
}

// minimize returns the best of a Newton step from θ = 0 and a few even samples.
func (a arc) minimize() (cos, sin, gain float64) {
	if bend := a.dd - a.yy - a.gy; bend > 0 {
		cos, sin, gain = a.at(min(1, -(a.gd+a.yd)/bend/2))
	}
	for i := 1; i <= arcSamples; i++ {
		if c, s, g := a.at(float64(i) / arcSamples); g > gain {
			cos, sin, gain = c, s, g
		}
	}
	return cos, sin, gain
}
