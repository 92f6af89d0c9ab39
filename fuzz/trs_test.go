package fuzz

import (
	"math"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/trs"
)

// products hides a matrix behind its products, as a compact model does.
type products struct{ *la.Matrix }

// FuzzBall checks the Cauchy point against its bound, the truncated step against the
// Cauchy point, and the step in an ellipsoid against the dual bound.
func FuzzBall(f *testing.F) {
	run(f, 200, func(s *source) {
		n := s.size(24)
		g, b := s.subproblem(n)
		radius, size := s.powerOfTwo(50), s.powerOfTwo(50)
		q := trs.Quadratic{Gradient: times(size*radius, g), Hessian: products{scaled(size, b)}}
		y, noise := make([]float64, n), 4*roundoff(n)*(frobenius(b)+norm(g))+1e-200
		check := func(name string, decrease, least, loss float64) float64 {
			u, decrease := times(1/radius, y), decrease/size/radius/radius
			s.atMost(name+": ‖y‖", norm(u), 1+loss*roundoff(n))
			s.atMost(name+": the error in the decrease", math.Abs(decrease+quadratic(g, b, u)), loss*noise)
			s.atMost(name+": the shortfall in the decrease", least-decrease, loss*noise)
			return decrease
		}
		bound := norm(g) / 2 * min(1, norm(g)/(frobenius(b)+1e-300))
		cauchy := check("Cauchy", trs.CauchyPoint(y, q, radius, make([]float64, n)), bound, 1)

		ball := trs.NewBall(n)
		ball.Tolerance = pick(s, 0, s.decades(-16, -1))
		decrease, err := ball.Solve(y, q, radius)
		s.succeeds(err)
		check("truncated", decrease, cauchy, 16)

		// The same problem, seen through a metric.
		m := s.metric(n, 6, s.magnitude(20))
		r, step := m.Factor(), make([]float64, n)
		h := product(transpose(r), product(scaled(size, b), r))
		decrease, err = trs.NewEllipsoid(n).Solve(step, apply(transpose(r), q.Gradient), h, m, radius)
		s.succeeds(err)
		y = apply(r, step)
		check("ellipsoid", decrease, (1-1e-12)*dualBound(g, b), 4*math.Pow(condition(r), 2))
	})
}

// FuzzBox checks that a step in an ellipsoid and a box is feasible, decreases the
// model by what it reports, and does as well as a search along the projected gradient.
// For a convex model it must match a minimiser that is known by construction.
func FuzzBox(f *testing.F) {
	run(f, 400, func(s *source) {
		n := s.size(16)
		m := s.metric(n, 8, 1)
		r, inverse := m.Factor(), m.InverseFactor()
		g, b := s.subproblem(n)
		// least is a point of the unit ellipsoid, and the box holds both it and 0.
		y := s.normal(n)
		lambda := pick(s, 0, s.decades(-3, 2))
		y = times(pick(s, 1, s.rng.Float64())/norm(y), y)
		least := apply(inverse, y)
		for i := range least {
			least[i] *= pick(s, 1.0, 1, 1, 0)
		}
		if y = apply(r, least); norm(y) > 0 && (lambda > 0 || norm(y) > 1) {
			least, y = times(1/norm(y), least), times(1/norm(y), y)
		}
		force, lower, upper := s.boxAround(least, frobenius(inverse))
		for i := range least {
			if lower[i] > 0 || upper[i] < 0 {
				force[i] = 0
			}
			lower[i], upper[i] = min(lower[i], 0), max(upper[i], 0)
		}
		convex := s.oneIn(2)
		if convex {
			b = s.definite(n, 8)
			g = plus(apply(transpose(inverse), force), -1, apply(shifted(b, lambda), y))
		}
		for i, v := range g {
			if math.Abs(v) < 1e-150 {
				g[i] = 0 // scaling would underflow it, and change the gradient's direction
			}
		}

		radius, size := s.powerOfTwo(30), s.powerOfTwo(50)
		q := trs.Quadratic{Gradient: times(size*radius, g), Hessian: scaled(size, b)}
		if !convex && s.oneIn(2) {
			q.Hessian = products{scaled(size, b)}
		}
		step := make([]float64, n)
		region := trs.Region{Metric: m, Radius: radius, Lower: times(radius, lower), Upper: times(radius, upper)}
		decrease, err := trs.NewBox(n, trs.NewBall(n)).Solve(step, q, region)
		s.succeeds(err)
		step, decrease = times(1/radius, step), decrease/size/radius/radius
		s.Logf("lower = %v\nupper = %v\nstep = %v\nleast = %v\nconvex = %v", lower, upper, step, least, convex)

		for i, v := range step {
			s.must(v >= lower[i] && v <= upper[i], "s[%d] is %v, outside [%v, %v]", i, v, lower[i], upper[i])
		}
		loss := 16 * roundoff(n) * condition(r)
		noise := loss*(frobenius(b)+norm(g)) + 1e-200
		s.atMost("‖s‖_M", norm(apply(r, step)), 1+loss)
		s.atMost("−decrease", -decrease, 0)
		s.atMost("the error in the decrease", math.Abs(decrease+quadratic(g, b, apply(r, step))), noise)
		s.atMost("the shortfall from the projected gradient", alongProjectedGradient(g, b, r, inverse, lower, upper)-decrease, noise)
		if convex {
			s.atMost("the shortfall from the minimum", -quadratic(g, b, y)-decrease, noise)
		}
	})
}

// alongProjectedGradient returns the best decrease on a grid along the gradient,
// scaled by the diagonal of M⁻¹, less the components that a bound blocks at once.
func alongProjectedGradient(g []float64, b, r, inverse *la.Matrix, lower, upper []float64) (best float64) {
	d, reach := apply(transpose(r), g), math.Inf(1)
	for i := range d {
		d[i] *= -dot(inverse.Row(i), inverse.Row(i))
		if room := max(lower[i]/d[i], upper[i]/d[i]); room > 0 {
			reach = min(reach, room)
		} else {
			d[i] = 0
		}
	}
	y := apply(r, d)
	for t, k := min(reach, 1/norm(y)), 0; k < 40 && finite(t); t, k = t/2, k+1 {
		best = max(best, -quadratic(g, b, times(t, y)))
	}
	return best
}
