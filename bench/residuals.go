package bench

import "math"

// The Moré–Wild families that are pure formulas; observed.go has those that
// fit data. Comments count from 1, as the sources do, with m residuals and n
// variables.

// linearFullRank has rᵢ = xᵢ − (2/m) Σxⱼ − 1, without xᵢ for i > n.
func linearFullRank(r, x []float64) {
	var total float64
	for _, v := range x {
		total += v
	}
	for i := range r {
		r[i] = -2*total/float64(len(r)) - 1
	}
	for i, v := range x {
		r[i] += v
	}
}

// linearRankOne has rᵢ = i Σ j xⱼ − 1.
func linearRankOne(r, x []float64) {
	var moment float64
	for j, v := range x {
		moment += float64(j+1) * v
	}
	for i := range r {
		r[i] = float64(i+1)*moment - 1
	}
}

// linearZeroEdges is of rank one too, and its first and last rows and columns are zero.
func linearZeroEdges(r, x []float64) {
	var moment float64
	for j := 1; j < len(x)-1; j++ {
		moment += float64(j+1) * x[j]
	}
	for i := range r {
		r[i] = float64(i)*moment - 1
	}
	r[len(r)-1] = -1
}

func rosenbrockValley(r, x []float64) {
	r[0] = 10 * (x[1] - x[0]*x[0])
	r[1] = 1 - x[0]
}

// helicalValley winds around the third axis. Its angle, in turns, lies in (−¼, ¾).
func helicalValley(r, x []float64) {
	var turns float64
	if x[0] > 0 {
		turns = math.Atan(x[1]/x[0]) / (2 * math.Pi)
	} else if x[0] < 0 {
		turns = math.Atan(x[1]/x[0])/(2*math.Pi) + 0.5
	} else if x[1] != 0 {
		turns = 0.25
	}
	r[0] = 10 * (x[2] - 10*turns)
	r[1] = 10 * (math.Hypot(x[0], x[1]) - 1)
	r[2] = x[2]
}

// powellSingular has a Hessian of rank two at its minimiser.
func powellSingular(r, x []float64) {
	r[0] = x[0] + 10*x[1]
	r[1] = math.Sqrt(5) * (x[2] - x[3])
	r[2] = square(x[1] - 2*x[2])
	r[3] = math.Sqrt(10) * square(x[0]-x[3])
}

func freudensteinRoth(r, x []float64) {
	u, v := x[0], x[1]
	r[0] = -13 + u + ((5-v)*v-2)*v
	r[1] = -29 + u + ((1+v)*v-14)*v
}

// watson fits the polynomial p with coefficients x to the equation p′ = p² + 1,
// p(0) = 0, at 29 points of (0, 1].
func watson(r, x []float64) {
	const points = 29
	for i := range points {
		t := float64(i+1) / points
		value, slope, power := x[0], 0.0, 1.0
		for j := 1; j < len(x); j++ {
			slope += float64(j) * x[j] * power
			power *= t
			value += x[j] * power
		}
		r[i] = slope - value*value - 1
	}
	r[points] = x[0]
	r[points+1] = x[1] - x[0]*x[0] - 1
}

func boxThree(r, x []float64) {
	for i := range r {
		t := float64(i+1) / 10
		r[i] = math.Exp(-t*x[0]) - math.Exp(-t*x[1]) - x[2]*(math.Exp(-t)-math.Exp(-10*t))
	}
}

func jennrichSampson(r, x []float64) {
	for i := range r {
		k := float64(i + 1)
		r[i] = 2*(k+1) - math.Exp(k*x[0]) - math.Exp(k*x[1])
	}
}

func brownDennis(r, x []float64) {
	for i := range r {
		t := float64(i+1) / 5
		sin, cos := math.Sincos(t)
		r[i] = square(x[0]+t*x[1]-math.Exp(t)) + square(x[2]+x[3]*sin-cos)
	}
}

// chebyquad has as rᵢ the error of the equal-weight quadrature with nodes x on
// the i-th Chebyshev polynomial, shifted to [0, 1].
func chebyquad(r, x []float64) {
	clear(r)
	for _, node := range x {
		t := 2*node - 1
		previous, current := 1.0, t
		for i := range r {
			r[i] += current
			previous, current = current, 2*t*current-previous
		}
	}
	for i := range r {
		r[i] /= float64(len(x))
		if degree := i + 1; degree%2 == 0 {
			r[i] += 1 / float64(degree*degree-1)
		}
	}
}

func chebyquadStart(n int) []float64 {
	x := make([]float64, n)
	for j := range x {
		x[j] = float64(j+1) / float64(n+1)
	}
	return x
}

// brownAlmostLinear has rᵢ = xᵢ + Σxⱼ − (n+1), but rₙ = Πxⱼ − 1.
func brownAlmostLinear(r, x []float64) {
	n := len(x)
	excess, product := -float64(n+1), 1.0
	for _, v := range x {
		excess += v
		product *= v
	}
	for i, v := range x {
		r[i] = v + excess
	}
	r[n-1] = product - 1
}

// bdqrtic is a quartic with a banded Hessian; m = 2(n−4).
func bdqrtic(r, x []float64) {
	bands, last := len(x)-4, x[len(x)-1]
	for i := range bands {
		r[i] = 3 - 4*x[i]
		r[bands+i] = square(x[i]) + 2*square(x[i+1]) + 3*square(x[i+2]) + 4*square(x[i+3]) + 5*square(last)
	}
}

// cube is a chain of cubic valleys.
func cube(r, x []float64) {
	r[0] = x[0] - 1
	for i, v := range x[:len(x)-1] {
		r[i+1] = 10 * (x[i+1] - v*v*v)
	}
}

// mancino has rᵢ = 1400xᵢ + (i−50)³ + Σⱼ v (sin⁵ ln v + cos⁵ ln v), with v = √(xᵢ² + i/j).
func mancino(r, x []float64) {
	for i, xi := range x {
		offset := float64(i + 1 - 50)
		r[i] = 1400*xi + offset*offset*offset
		for j := range x {
			v := math.Sqrt(xi*xi + float64(i+1)/float64(j+1))
			sin, cos := math.Sincos(math.Log(v))
			r[i] += v * (math.Pow(sin, 5) + math.Pow(cos, 5))
		}
	}
}

// mancinoStart is a fixed multiple of the residuals at the origin.
func mancinoStart(n int) []float64 {
	x := make([]float64, n)
	mancino(x, make([]float64, n))
	for i := range x {
		x[i] *= -8.710996e-4
	}
	return x
}

// heartDipole matches the moments of order 0 to 3 of two dipoles in the plane,
// (a, c) at (t, v) and (b, d) at (u, w), to measured ones.
func heartDipole(r, x []float64) {
	measured := [4][2]float64{{-0.69, -0.044}, {-1.57, -1.31}, {-2.65, 2}, {-12.6, 9.48}}
	a, b, c, d, t, u, v, w := x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]
	for order, moment := range measured {
		r[2*order] = a + b - moment[0]
		r[2*order+1] = c + d - moment[1]
		a, c = a*t-c*v, a*v+c*t
		b, d = b*u-d*w, b*w+d*u
	}
}
