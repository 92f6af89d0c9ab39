package bench

import "math"

// The Moré–Wild families that fit data. The observations are those published in
// Moré, Garbow and Hillstrom, "Testing Unconstrained Optimization Software" (1981).

// bard fits y = x₁ + u/(v x₂ + w x₃), with u = i, v = 16 − i and w the smaller of the two.
func bard(r, x []float64) {
	observed := [...]float64{
		0.14, 0.18, 0.22, 0.25, 0.29, 0.32, 0.35, 0.39, 0.37, 0.58, 0.73, 0.96, 1.34, 2.1, 4.39,
	}
	for i, y := range observed {
		u := float64(i + 1)
		v := 16 - u
		r[i] = y - (x[0] + u/(v*x[1]+min(u, v)*x[2]))
	}
}

// kowalikOsborne fits the rate of an enzyme reaction.
func kowalikOsborne(r, x []float64) {
	concentration := [...]float64{
		4, 2, 1, 0.5, 0.25, 0.167, 0.125, 0.1, 0.0833, 0.0714, 0.0625,
	}
	rate := [...]float64{
		0.1957, 0.1947, 0.1735, 0.16, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246,
	}
	for i, u := range concentration {
		r[i] = rate[i] - quadraticRatio(x, u)
	}
}

// meyer fits the resistance of a thermistor at 50, 55, … degrees.
func meyer(r, x []float64) {
	resistance := [...]float64{
		34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744,
		8261, 7030, 6005, 5147, 4427, 3820, 3307, 2872,
	}
	for i, y := range resistance {
		r[i] = thermistor(x, 50+5*float64(i)) - y
	}
}

// osborne1 fits a constant and two decays at t = 0, 10, ….
func osborne1(r, x []float64) {
	observed := [...]float64{
		0.844, 0.908, 0.932, 0.936, 0.925, 0.908, 0.881, 0.85, 0.818, 0.784, 0.751,
		0.718, 0.685, 0.658, 0.628, 0.603, 0.58, 0.558, 0.538, 0.522, 0.506, 0.49,
		0.478, 0.467, 0.457, 0.448, 0.438, 0.431, 0.424, 0.42, 0.414, 0.411, 0.406,
	}
	for i, y := range observed {
		r[i] = y - twoDecays(x, 10*float64(i))
	}
}

// osborne2 fits a decay and three Gaussian peaks at t = 0, 0.1, ….
func osborne2(r, x []float64) {
	observed := [...]float64{
		1.366, 1.191, 1.112, 1.013, 0.991, 0.885, 0.831, 0.847, 0.786, 0.725, 0.746, 0.679, 0.608,
		0.655, 0.616, 0.606, 0.602, 0.626, 0.651, 0.724, 0.649, 0.649, 0.694, 0.644, 0.624, 0.661,
		0.612, 0.558, 0.533, 0.495, 0.5, 0.423, 0.395, 0.375, 0.372, 0.391, 0.396, 0.405, 0.428,
		0.429, 0.523, 0.562, 0.607, 0.653, 0.672, 0.708, 0.633, 0.668, 0.645, 0.632, 0.591, 0.559,
		0.597, 0.625, 0.739, 0.71, 0.729, 0.72, 0.636, 0.581, 0.428, 0.292, 0.162, 0.098, 0.054,
	}
	height, sharpness, centre := x[1:4], x[5:8], x[8:11]
	for i, y := range observed {
		t := float64(i) / 10
		model := x[0] * math.Exp(-x[4]*t)
		for k := range height {
			model += height[k] * math.Exp(-sharpness[k]*square(t-centre[k]))
		}
		r[i] = y - model
	}
}
