package bench

import "math"

// Planar returns the four functions of two variables on which the paper draws
// trajectories: a curved valley, a basin whose axes turn, a nearly round one,
// and one whose curvature vanishes along an axis. The paper gives no starts;
// each of these leads downhill to the global minimum.
func Planar() []Problem {
	valley := Rosenbrock(2)
	valley.Radius = 0.3
	return []Problem{
		valley,
		{Name: "goldstein-price", F: goldsteinPrice, X0: []float64{0.7, -1.2}, Radius: 0.15, Best: 3},
		{Name: "levy", F: levy, X0: []float64{-0.1, 2.6}, Radius: 0.3},
		{Name: "different-powers", F: differentPowers, X0: []float64{-1.1, 1.2}, Radius: 0.3},
	}
}

// goldsteinPrice has its minimum of 3 at (0, −1).
func goldsteinPrice(x []float64) float64 {
	u, v := x[0], x[1]
	first := 1 + square(u+v+1)*(19-14*u+3*u*u-14*v+6*u*v+3*v*v)
	second := 30 + square(2*u-3*v)*(18-32*u+12*u*u+48*v-36*u*v+27*v*v)
	return first * second
}

// levy has its minimum of 0 at (1, 1), among many local ones.
func levy(x []float64) float64 {
	u, v := (x[0]+3)/4, (x[1]+3)/4
	return square(math.Sin(math.Pi*u)) +
		square(u-1)*(1+10*square(math.Sin(math.Pi*u+1))) +
		square(v-1)*(1+square(math.Sin(2*math.Pi*v)))
}

// differentPowers is x₁² + x₂⁶.
func differentPowers(x []float64) float64 {
	return square(x[0]) + square(x[1]*x[1]*x[1])
}
