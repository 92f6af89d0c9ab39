package la

import "math"

// maxSecularSteps bounds Newton's method in the eigenvector basis. It starts left
// of the root and rises to it. At worst the distance from the pole grows by half at
// each step, until the pole's term falls below the rounding error.
const maxSecularSteps = 100

// solveBySpectrum solves the subproblem in the eigenvector basis, to rounding error
// and at any scale. Its unknown is t = λ + λmin, the distance from the pole, which
// keeps its relative accuracy in the nearly hard case.
func (m *MoreSorensen) solveBySpectrum(y []float64, b *Matrix, g []float64, radius float64) (Step, error) {
	if err := m.eigen.Factorize(b); err != nil || len(y) == 0 {
		return Step{}, err
	}
	mu, c, x := m.eigen.values, m.w, m.x
	m.eigen.vectors.MulVec(c, g)
	if radius < 0x1p52*tiny {
		return Step{Multiplier: math.Inf(1), Boundary: true}, nil
	}
	floor := max(mu[0], tiny) // tiny stands for 0
	t := floor
	for i, ci := range c {
		t = max(t, math.Abs(ci)/radius-(mu[i]-mu[0]))
	}
	if t > 1e305 {
		return steepestDescent(y, mu, g, radius)
	}
	// The slope is scaled by headroom, so that it is finite even at the floor.
	const headroom = 1.0 / maxOrder
	var squares float64 // ‖x‖²/radius²
	for range maxSecularSteps {
		var slope float64
		squares = 0
		for i, ci := range c {
			d := mu[i] - mu[0] + t
			x[i] = -ci / d
			u := x[i] / radius
			squares += u * u
			slope += u * u * (headroom / d)
		}
		if squares <= 1+leastTolerance {
			break
		}
		t += (math.Sqrt(squares) - 1) * squares * (headroom / slope)
	}

	step := Step{Boundary: t > floor || mu[0] < 0 || squares > 1}
	if step.Boundary {
		step.Multiplier = t - mu[0]
	}
	if t == floor && mu[0] < 0 && squares < 1 {
		u := x[0] / radius
		x[0] = math.Copysign(radius*math.Sqrt(1-squares+u*u), u)
		step.Hard = true
	}
	for i, v := range x {
		step.Decrease += max(0, -v*(c[i]+mu[i]*v/2))
	}
	m.eigen.vectors.MulTransVec(y, x)
	if norm := Norm(y); step.Boundary || norm > radius {
		Scale(y, radius/norm, y)
	}
	return step, nil
}

// steepestDescent is the solution when ‖g‖/radius nearly overflows, if that
// dwarfs the eigenvalues mu.
func steepestDescent(y, mu, g []float64, radius float64) (Step, error) {
	norm := Norm(g)
	if !isFinite(norm) || maxAbs(mu) > 1e305*epsilon {
		return Step{}, ErrNotFinite
	}
	for i, v := range g {
		y[i] = -v / norm * radius
	}
	return Step{Multiplier: norm / radius, Decrease: norm * radius, Boundary: true}, nil
}

// solvePlane is solveBySpectrum for two variables and moderate scales, with few
// roots and quotients. It declines the hard case.
func solvePlane(y *[2]float64, b *Matrix, g *[2]float64, radius, tolerance float64) (Step, bool) {
	b00, b01, b11, g0, g1 := b.data[0], b.data[1], b.data[b.stride+1], g[0], g[1]
	mean, half := (b00+b11)/2, (b00-b11)/2
	gg, rr := g0*g0+g1*g1, half*half+b01*b01
	if !moderate(gg) || !moderate(rr+mean*mean) {
		return Step{}, false
	}
	r := math.Sqrt(rr)

	// The Newton step, by elimination, which unlike Cramer's rule is backward stable.
	if det := b00*b11 - b01*b01; b00 > 0 && det > 0 {
		z := g1*b00 - g0*b01
		if z*z <= det*det*radius*radius {
			x1 := z / det
			x0 := (g0 - b01*x1) * (1 / b00)
			if x0*x0+x1*x1 <= radius*radius {
				y[0], y[1] = -x0, -x1
				return Step{Decrease: (g0*g0 + z*x1) * (0.5 / b00)}, true
			}
		}
	}

	// The eigenvectors (u, v) and (v, −u) keep their length, and c is scaled by it.
	u, v := 1.0, 0.0
	if rr > 1e-40*mean*mean {
		u, v = upperAxis(half, b01, r)
	}
	length := math.Sqrt(u*u + v*v)
	low, gap := mean-r, 2*r
	scale := 1 / (length * radius)
	c0, c1 := (v*g0-u*g1)*scale, (u*g0+v*g1)*scale
	// Now (c0/t)² + (c1/(t+gap))² = 1. Each of these bounds t from below.
	t := max(low, math.Abs(c0), math.Sqrt(gg)/radius-gap*c1*c1*(radius*radius/gg))
	if !(t > 1e-9*gap) {
		return Step{}, false
	}
	for range maxSecularSteps {
		// x(t) is (x0, x1)/q, in units of the radius.
		x0, x1, q := c0*(t+gap), c1*t, t*(t+gap)
		squares := x0*x0 + x1*x1
		if bound := q * (1 + tolerance); squares <= bound*bound {
			if squares < q*q*(1-leastTolerance) {
				break // rounding alone refused the Newton step
			}
			s := math.Sqrt(squares) * (1 / squares)
			x0, x1 = s*x0, s*x1
			decrease := x0*(c0-low*x0/2) + x1*(c1-(low+gap)*x1/2)
			s = scale * radius * radius
			y[0], y[1] = -s*(v*x0+u*x1), s*(u*x0-v*x1)
			return Step{Multiplier: t - low, Decrease: decrease * radius * radius, Boundary: true}, true
		}
		t += (math.Sqrt(squares) - q) * (squares / (x0*x0*(t+gap) + x1*x1*t))
	}
	return Step{}, false
}
