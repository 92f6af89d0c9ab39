package testset

import (
	"math"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/la"
)

func negativeVolume(x vector) float64 { return -x[0] * x[1] * x[2] }

// flatBowl is the objective of problems 46 and 49, whose Hessian is singular at the solution.
func flatBowl(x vector) float64 {
	return square(x[0]-x[1]) + square(x[2]-1) + math.Pow(x[3]-1, 4) + math.Pow(x[4]-1, 6)
}

// smallLinear has up to five variables.
func smallLinear() []statement {
	root3 := math.Sqrt(3)
	return []statement{{
		name: "hs9", x0: vector{0, 0}, best: -0.5,
		f:      func(x vector) float64 { return math.Sin(math.Pi*x[0]/12) * math.Cos(math.Pi*x[1]/16) },
		linear: rows{equalTo(vector{4, -3}, 0)},
	}, {
		name: "hs21", x0: vector{-1, -1}, lower: vector{2, -50}, upper: vector{50}, best: -99.96,
		f:      func(x vector) float64 { return 0.01*square(x[0]) + square(x[1]) - 100 },
		linear: rows{atLeast(vector{10, -1}, 10)},
	}, {
		name: "hs24", x0: vector{1, 0.5}, lower: vector{0}, best: -1,
		f:      func(x vector) float64 { return (square(x[0]-3) - 9) * cube(x[1]) / (27 * root3) },
		linear: rows{atLeast(vector{1 / root3, -1}, 0), between(vector{1, root3}, 0, 6)},
	}, {
		name: "hs28", x0: vector{-4, 1, 1}, best: 0,
		f:      func(x vector) float64 { return square(x[0]+x[1]) + square(x[1]+x[2]) },
		linear: rows{equalTo(vector{1, 2, 3}, 1)},
	}, {
		name: "hs35", x0: cycle(3, 0.5), lower: vector{0}, best: 1.0 / 9,
		f: func(x vector) float64 {
			a, b, c := x[0], x[1], x[2]
			return 9 - 8*a - 6*b - 4*c + 2*a*a + 2*b*b + c*c + 2*a*(b+c)
		},
		linear: rows{atMost(vector{1, 1, 2}, 3)},
	}, {
		name: "hs36", x0: cycle(3, 10), lower: vector{0}, upper: vector{20, 11, 42}, best: -3300,
		f:      negativeVolume,
		linear: rows{atMost(vector{1, 2, 2}, 72)},
	}, {
		name: "hs37", x0: cycle(3, 10), lower: vector{0}, upper: vector{42}, best: -3456,
		f:      negativeVolume,
		linear: rows{between(vector{1, 2, 2}, 0, 72)},
	}, {
		// This start is ours: the projection of the book's is the solution.
		name: "hs41", x0: vector{0.9, 0.6, 0.8, 1}, lower: vector{0}, upper: vector{1, 1, 1, 2}, best: 52.0 / 27,
		f:      func(x vector) float64 { return 2 + negativeVolume(x) },
		linear: rows{equalTo(vector{1, 2, 2, -1}, 0)},
	}, {
		name: "hs44", x0: cycle(4, 0), lower: vector{0}, best: -15,
		f: func(x vector) float64 { return x[0] - x[1] - x[2] + (x[0]-x[1])*(x[3]-x[2]) },
		linear: rows{
			atMost(vector{1, 2, 0, 0}, 8), atMost(vector{4, 1, 0, 0}, 12), atMost(vector{3, 4, 0, 0}, 12),
			atMost(vector{0, 0, 2, 1}, 8), atMost(vector{0, 0, 1, 2}, 8), atMost(vector{0, 0, 1, 1}, 5),
		},
	}, {
		name: "hs49", x0: vector{10, 7, 2, -3, 0.8}, best: 0,
		f:      flatBowl,
		linear: rows{equalTo(vector{1, 1, 1, 4, 0}, 7), equalTo(vector{0, 0, 1, 0, 5}, 6)},
	}, {
		name: "hs50", x0: vector{35, -31, 11, 5, -5}, best: 0,
		f: func(x vector) float64 {
			return square(x[0]-x[1]) + square(x[1]-x[2]) + math.Pow(x[2]-x[3], 4) + square(x[3]-x[4])
		},
		linear: rows{equalTo(band(5, 0, 1, 2, 3), 6), equalTo(band(5, 1, 1, 2, 3), 6), equalTo(band(5, 2, 1, 2, 3), 6)},
	}, {
		name: "hs53", x0: cycle(5, 2), lower: vector{-10}, upper: vector{10}, best: 176.0 / 43,
		f: func(x vector) float64 {
			return square(x[0]-x[1]) + square(x[1]+x[2]-2) + square(x[3]-1) + square(x[4]-1)
		},
		linear: rows{equalTo(vector{1, 3, 0, 0, 0}, 0), equalTo(vector{0, 0, 1, 1, -2}, 0), equalTo(vector{0, 1, 0, 0, -1}, 0)},
	}, {
		name: "hs62", x0: vector{0.7, 0.2, 0.1}, lower: vector{0}, upper: vector{1}, best: -26272.51448731826,
		f: func(x vector) float64 {
			a, b, c := x[0], x[1], x[2]
			first := math.Log((a + b + c + 0.03) / (0.09*a + b + c + 0.03))
			second := math.Log((b + c + 0.03) / (0.07*b + c + 0.03))
			third := math.Log((c + 0.03) / (0.13*c + 0.03))
			return -32.174 * (255*first + 280*second + 290*third)
		},
		linear: rows{equalTo(cycle(3, 1), 1)},
	}, {
		name: "hs76", x0: cycle(4, 0.5), lower: vector{0}, best: -103.0 / 22,
		f: func(x vector) float64 {
			a, b, c, d := x[0], x[1], x[2], x[3]
			return a*a + b*b/2 + c*c + d*d/2 - a*c + c*d - a - 3*b + c - d
		},
		linear: rows{atMost(vector{1, 2, 1, 1}, 5), atMost(vector{3, 1, 2, -1}, 4), atLeast(vector{0, 1, 4, 0}, 1.5)},
	}, colvillePrimal(), {
		name: "hs268", x0: cycle(5, 1), best: 0,
		f: func(x vector) (sum float64) {
			design := []vector{
				{-74, 80, 18, -11, -4}, {14, -69, 21, 28, 0}, {66, -72, -5, 7, 1},
				{-12, 66, -30, -23, 3}, {3, 8, -7, -4, 1}, {4, -12, 4, 4, 0},
			}
			for i, observed := range (vector{51, -61, -56, 69, 10, -12}) {
				sum += square(la.Dot(design[i], x) - observed)
			}
			return sum
		},
		linear: rows{
			atMost(cycle(5, 1), 5), atLeast(vector{10, 10, -3, 5, 4}, 20), atLeast(vector{-8, 1, -2, -5, 3}, -40),
			atLeast(vector{8, -1, 2, 5, -3}, 11), atLeast(vector{-4, -2, 3, -5, 1}, -30),
		},
	}}
}

// largeLinear has eight variables or more. The last three problems are ours.
func largeLinear() []statement {
	return []statement{equilibrium(), schedule(), colvilleSeventh(), cutRosenbrock(), charges(), concaveFit()}
}

// schedule plans the output of three plants over five periods.
func schedule() statement {
	const plants, n = 3, 15
	linearCost, squareCost := cycle(n, 2.3, 1.7, 2.2), cycle(n, 1e-4, 1e-4, 1.5e-4)
	s := statement{
		name: "hs118", x0: append(vector{20, 55, 15}, cycle(n-plants, 20, 60, 20)...), best: 664.82045,
		lower: band(n, 0, 8, 43, 3), upper: append(vector{21, 57, 16}, cycle(n-plants, 90, 120, 60)...),
		f: func(x vector) (cost float64) {
			for i, output := range x {
				cost += output * (linearCost[i] + squareCost[i]*output)
			}
			return cost
		},
	}
	for i, rise := range cycle(n-plants, 6, 7, 6) {
		s.linear = append(s.linear, between(band(n, i, -1, 0, 0, 1), -7, rise))
	}
	for period, demand := range (vector{60, 50, 70, 85, 100}) {
		s.linear = append(s.linear, atLeast(band(n, plants*period, 1, 1, 1), demand))
	}
	return s
}

// cutRosenbrock limits the total and each fall from one variable to the next, which excludes the chain's minimum.
func cutRosenbrock() statement {
	const n = 8
	s := statement{name: "rosenbrock-cut", x0: cycle(n, 1.5, 0.5), best: 1.3678635387391056, f: bench.Rosenbrock(n).F}
	for i := range n - 1 {
		s.linear = append(s.linear, atMost(band(n, i, 1, -1), 0.2))
	}
	s.linear = append(s.linear, atMost(cycle(n, 1), 5))
	return s
}

// charges is the energy of repelling particles in a lopsided well, at least 0.3 apart. It is NaN if they are out of order.
func charges() statement {
	const n = 12
	s := statement{name: "charges", best: 15.270535424456993}
	s.f = func(x vector) (energy float64) {
		for i, position := range x {
			energy += math.Cosh(position) + position
			for _, left := range x[:i] {
				energy -= 0.3 * math.Log(position-left)
			}
		}
		return energy
	}
	for i := range n {
		s.x0 = append(s.x0, float64(i-5))
	}
	for i := range n - 1 {
		s.linear = append(s.linear, atLeast(band(n, i, -1, 1), 0.3))
	}
	return s
}

// concaveFit is a robust regression, whose fitted values must be concave and sum to 40.
func concaveFit() statement {
	const n = 20
	s := statement{name: "concave-fit", x0: cycle(n, 0), best: 20.11804491712155}
	s.f = func(x vector) (loss float64) {
		for i, fitted := range x {
			t := float64(i + 1)
			loss += math.Hypot(1, fitted-3*math.Sin(t/7)-0.2*math.Sin(t*t))
		}
		return loss
	}
	for i := range n - 2 {
		s.linear = append(s.linear, atMost(band(n, i, 1, -2, 1), 0))
	}
	s.linear = append(s.linear, equalTo(cycle(n, 1), 40))
	return s
}
