package la

import "math"

// Step describes a solution y of the trust-region subproblem.
type Step struct {
	Multiplier float64 // λ ≥ 0, with (B + λI)y ≈ −g and B + λI positive semidefinite
	Decrease   float64 // −(gᵀy + ½yᵀBy) ≥ 0
	Boundary   bool    // the constraint is active
	Hard       bool    // y needed a direction of least curvature to reach the boundary
}

// MoreSorensen minimises gᵀy + ½yᵀBy over ‖y‖ ≤ radius.
type MoreSorensen struct {
	// Tolerance is the relative accuracy of ‖y‖ on the boundary, and of the
	// decrease in the hard case. Zero means 1e-12.
	Tolerance float64

	eigen *Eigen
	c, x  []float64
}

// NewMoreSorensen returns the workspace for problems in n variables.
func NewMoreSorensen(n int) *MoreSorensen {
	mem := newArena(2, n)
	return &MoreSorensen{eigen: NewEigen(n), c: mem.vector(n), x: mem.vector(n)}
}

// Solve writes the minimiser to y. It reads the upper triangle of b.
func (m *MoreSorensen) Solve(y []float64, b *Matrix, g []float64, radius, guess float64) (Step, error) {
	checkLengths(y, g, len(m.c))
	if !isFinite(maxAbs(g)) || !isFinite(radius) || radius <= 0 {
		return Step{}, ErrNotFinite
	}
	if err := m.eigen.Factorize(b); err != nil {
		return Step{}, err
	}
	mu, c, x := m.eigen.values, m.c, m.x
	m.eigen.vectors.MulVec(c, g)
	floor := max(mu[0], 1e-305)
	t := floor
	for i := range c {
		t = max(t, math.Abs(c[i])/radius-(mu[i]-mu[0]))
	}
	var sum float64
	for range 200 {
		var slope float64
		sum = 0
		for i := range c {
			d := mu[i] - mu[0] + t
			x[i] = -c[i] / d
			u := x[i] / radius
			sum += u * u
			slope += u * u / d
		}
		if sum <= 1+1e-14 {
			break
		}
		t += (math.Sqrt(sum) - 1) * sum / slope
	}
	step := Step{Multiplier: t - mu[0], Boundary: t > floor || mu[0] < 0}
	switch {
	case sum > 1:
		Scale(x, 1/math.Sqrt(sum), x)
	case t == floor && mu[0] < 0:
		u := x[0] / radius
		x[0] = math.Copysign(radius*math.Sqrt(1-sum+u*u), u)
		step.Hard = true
	}
	for i, v := range x {
		step.Decrease -= v * (c[i] + mu[i]*v/2)
	}
	m.eigen.vectors.MulTransVec(y, x)
	return step, nil
}
