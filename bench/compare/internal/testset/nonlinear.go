package testset

import (
	"math"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver"
)

// planarNonlinear has two variables.
func planarNonlinear() []statement {
	return []statement{{
		name: "hs6", x0: vector{-1.2, 1}, best: 0, ranges: zero(1),
		f: func(x vector) float64 { return square(1 - x[0]) },
		c: func(x vector) vector { return vector{10 * (x[1] - square(x[0]))} },
	}, {
		name: "hs7", x0: vector{2, 2}, best: -math.Sqrt(3), ranges: zero(1),
		f: func(x vector) float64 { return math.Log(1+square(x[0])) - x[1] },
		c: func(x vector) vector { return vector{square(1+square(x[0])) + square(x[1]) - 4} },
	}, {
		name: "hs10", x0: vector{-10, 10}, best: -1, ranges: nonnegative(1),
		f: func(x vector) float64 { return x[0] - x[1] },
		c: func(x vector) vector { return vector{1 - 3*square(x[0]) + 2*x[0]*x[1] - square(x[1])} },
	}, {
		name: "hs12", x0: vector{0, 0}, best: -30, ranges: nonnegative(1),
		f: func(x vector) float64 { return square(x[0])/2 + square(x[1]) - x[0]*x[1] - 7*x[0] - 7*x[1] },
		c: func(x vector) vector { return vector{25 - 4*square(x[0]) - square(x[1])} },
	}, {
		// The solution is a cusp. The start and the first bound are ours: with the book's, one step of the radius reaches it.
		name: "hs13", x0: vector{0.25, 0.5}, lower: vector{-1.5, 0}, best: 1, ranges: nonnegative(1),
		f: func(x vector) float64 { return square(x[0]-2) + square(x[1]) },
		c: func(x vector) vector { return vector{cube(1-x[0]) - x[1]} },
	}, {
		name: "hs14", x0: vector{2, 2}, best: 9 - 2.875*math.Sqrt(7), ranges: nonnegative(1),
		f:      func(x vector) float64 { return square(x[0]-2) + square(x[1]-1) },
		c:      func(x vector) vector { return vector{1 - square(x[0])/4 - square(x[1])} },
		linear: rows{equalTo(vector{1, -2}, -1)},
	}, {
		name: "hs15", x0: vector{-2, 1}, upper: vector{0.5, inf}, best: 306.5, ranges: nonnegative(2),
		f: bench.Rosenbrock(2).F,
		c: func(x vector) vector { return vector{x[0]*x[1] - 1, x[0] + square(x[1])} },
	}, {
		name: "hs18", x0: vector{2, 2}, lower: vector{2, 0}, upper: vector{50}, best: 5, ranges: nonnegative(2),
		f: func(x vector) float64 { return 0.01*square(x[0]) + square(x[1]) },
		c: func(x vector) vector { return vector{x[0]*x[1] - 25, square(x[0]) + square(x[1]) - 25} },
	}, {
		name: "hs19", x0: vector{20.1, 5.84}, lower: vector{13, 0}, upper: vector{100}, best: -6961.813875580155,
		f: func(x vector) float64 { return cube(x[0]-10) + cube(x[1]-20) },
		c: func(x vector) vector {
			return vector{square(x[0]-5) + square(x[1]-5) - 100, square(x[0]-6) + square(x[1]-5) - 82.81}
		},
		ranges: ranges{solver.AtLeast(0), solver.AtMost(0)},
	}, {
		name: "hs23", x0: vector{3, 1}, lower: vector{-50}, upper: vector{50}, best: 2, ranges: nonnegative(4),
		f: func(x vector) float64 { return square(x[0]) + square(x[1]) },
		c: func(x vector) vector {
			a, b := x[0], x[1]
			return vector{a*a + b*b - 1, 9*a*a + b*b - 9, a*a - b, b*b - a}
		},
		linear: rows{atLeast(vector{1, 1}, 1)},
	}}
}

// smallNonlinear has three or four variables.
func smallNonlinear() []statement {
	return []statement{{
		name: "hs26", x0: vector{-2.6, 2, 2}, best: 0, ranges: zero(1),
		f: func(x vector) float64 { return square(x[0]-x[1]) + math.Pow(x[1]-x[2], 4) },
		c: func(x vector) vector { return vector{(1+square(x[1]))*x[0] + math.Pow(x[2], 4) - 3} },
	}, {
		name: "hs27", x0: cycle(3, 2), best: 0.04, ranges: zero(1),
		f: func(x vector) float64 { return 0.01*square(x[0]-1) + square(x[1]-square(x[0])) },
		c: func(x vector) vector { return vector{x[0] + square(x[2]) + 1} },
	}, {
		name: "hs29", x0: cycle(3, 1), best: -16 * math.Sqrt2, ranges: nonpositive(1),
		f: negativeVolume,
		c: func(x vector) vector { return vector{square(x[0]) + 2*square(x[1]) + 4*square(x[2]) - 48} },
	}, {
		name: "hs32", x0: vector{0.1, 0.7, 0.2}, lower: vector{0}, best: 1, ranges: nonnegative(1),
		f:      func(x vector) float64 { return square(x[0]+3*x[1]+x[2]) + 4*square(x[0]-x[1]) },
		c:      func(x vector) vector { return vector{6*x[1] + 4*x[2] - cube(x[0]) - 3} },
		linear: rows{equalTo(cycle(3, 1), 1)},
	}, {
		name: "hs34", x0: vector{0, 1.05, 2.9}, lower: vector{0}, upper: vector{100, 100, 10}, best: -math.Log(math.Ln10),
		f:      func(x vector) float64 { return -x[0] },
		c:      func(x vector) vector { return vector{x[1] - math.Exp(x[0]), x[2] - math.Exp(x[1])} },
		ranges: nonnegative(2),
	}, {
		name: "hs39", x0: cycle(4, 2), best: -1, ranges: zero(2),
		f: func(x vector) float64 { return -x[0] },
		c: func(x vector) vector {
			return vector{x[1] - cube(x[0]) - square(x[2]), square(x[0]) - x[1] - square(x[3])}
		},
	}, {
		name: "hs40", x0: cycle(4, 0.8), best: -0.25, ranges: zero(3),
		f: func(x vector) float64 { return negativeVolume(x) * x[3] },
		c: func(x vector) vector {
			return vector{cube(x[0]) + square(x[1]) - 1, square(x[0])*x[3] - x[2], square(x[3]) - x[1]}
		},
	}, {
		name: "hs43", x0: cycle(4, 0), best: -44, ranges: nonpositive(3),
		f: func(x vector) float64 { return la.Dot(x, x) + square(x[2]) + la.Dot(vector{-5, -5, -21, 7}, x) },
		c: func(x vector) vector {
			a, b, c, d := x[0], x[1], x[2], x[3]
			return vector{
				a*(a+1) + b*(b-1) + c*(c+1) + d*(d-1) - 8,
				a*(a-1) + 2*b*b + c*c + d*(2*d-1) - 10,
				2*a*(a+1) + b*(b-1) + c*c - d - 5,
			}
		},
	}, {
		name: "hs61", x0: cycle(3, 0), best: -143.6461421977803, ranges: zero(2),
		f: func(x vector) float64 {
			return 4*square(x[0]) + 2*square(x[1]) + 2*square(x[2]) - 33*x[0] + 16*x[1] - 24*x[2]
		},
		c: func(x vector) vector { return vector{3*x[0] - 2*square(x[1]) - 7, 4*x[0] - square(x[2]) - 11} },
	}, {
		name: "hs64", x0: cycle(3, 1), lower: vector{1e-5}, best: 6299.842427921519, ranges: nonnegative(1),
		f: func(x vector) float64 { return 5*x[0] + 50000/x[0] + 20*x[1] + 72000/x[1] + 10*x[2] + 144000/x[2] },
		c: func(x vector) vector { return vector{1 - 4/x[0] - 32/x[1] - 120/x[2]} },
	}, {
		name: "hs65", x0: vector{-5, 5, 0}, lower: vector{-4.5, -4.5, -5}, upper: vector{4.5, 4.5, 5}, best: 0.953528856804782,
		f:      func(x vector) float64 { return square(x[0]-x[1]) + square(x[0]+x[1]-10)/9 + square(x[2]-5) },
		c:      func(x vector) vector { return vector{48 - la.Dot(x, x)} },
		ranges: nonnegative(1),
	}, {
		name: "hs71", x0: vector{1, 5, 5, 1}, lower: vector{1}, upper: vector{5}, best: 17.0140172891563,
		f:      func(x vector) float64 { return x[0]*x[3]*total(x[:3]) + x[2] },
		c:      func(x vector) vector { return vector{x[0] * x[1] * x[2] * x[3], la.Dot(x, x)} },
		ranges: ranges{solver.AtLeast(25), solver.EqualTo(40)},
	}, {
		name: "hs72", x0: cycle(4, 1), lower: vector{1e-3}, upper: vector{4e5, 3e5, 2e5, 1e5}, best: 727.6793577896128,
		f: func(x vector) float64 { return 1 + total(x) },
		c: func(x vector) vector {
			return vector{
				4/x[0] + 2.25/x[1] + 1/x[2] + 0.25/x[3] - 0.0401,
				0.16/x[0] + 0.36/x[1] + 0.64/x[2] + 0.64/x[3] - 0.010085,
			}
		},
		ranges: nonpositive(2),
	}, {
		name: "hs73", x0: cycle(4, 1), lower: vector{0}, best: 29.89437815914335, ranges: nonnegative(1),
		f: func(x vector) float64 { return la.Dot(vector{24.55, 26.75, 39, 40.5}, x) },
		c: func(x vector) vector {
			mean := la.Dot(vector{12, 11.9, 41.8, 52.1}, x)
			variance := 0.28*square(x[0]) + 0.19*square(x[1]) + 20.5*square(x[2]) + 0.62*square(x[3])
			return vector{mean - 21 - 1.645*math.Sqrt(variance)}
		},
		linear: rows{atLeast(vector{2.3, 5.6, 11.1, 1.3}, 5), equalTo(cycle(4, 1), 1)},
	}, {
		name: "hs74", x0: cycle(4, 0), lower: vector{0, 0, -0.55, -0.55}, upper: vector{1200, 1200, 0.55, 0.55}, best: 5126.49810959527,
		f: func(x vector) float64 { return 3*x[0] + 1e-6*cube(x[0]) + 2*x[1] + 2e-6/3*cube(x[1]) },
		c: func(x vector) vector {
			power := func(angle float64) float64 { return 1000 * math.Sin(angle-0.25) }
			return vector{
				power(-x[2]) + power(-x[3]) + 894.8 - x[0],
				power(x[2]) + power(x[2]-x[3]) + 894.8 - x[1],
				power(x[3]) + power(x[3]-x[2]) + 1294.8,
			}
		},
		ranges: zero(3),
		linear: rows{between(vector{0, 0, 1, -1}, -0.55, 0.55)},
	}}
}

// largeNonlinear has five variables or more.
func largeNonlinear() []statement {
	// Problems 46 and 77 differ in their constraints only by constants.
	twisted := func(x vector, first, second float64) vector {
		return vector{square(x[0])*x[3] + math.Sin(x[3]-x[4]) - first, x[1] + math.Pow(x[2], 4)*square(x[3]) - second}
	}
	angle := math.Asin(math.Sqrt(1 / 4.2))
	return []statement{{
		name: "hs46", x0: vector{math.Sqrt2 / 2, 1.75, 0.5, 2, 2}, best: 0, ranges: zero(2),
		f: flatBowl,
		c: func(x vector) vector { return twisted(x, 1, 2) },
	}, {
		name: "hs56", x0: vector{1, 1, 1, angle, angle, angle, math.Asin(math.Sqrt(5 / 7.2))}, best: -3.456, ranges: zero(4),
		f: negativeVolume,
		c: func(x vector) (values vector) {
			for i := range 3 {
				values = append(values, x[i]-4.2*square(math.Sin(x[3+i])))
			}
			return append(values, x[0]+2*x[1]+2*x[2]-7.2*square(math.Sin(x[6])))
		},
	}, {
		name: "hs77", x0: cycle(5, 2), best: 0.24150512879017835, ranges: zero(2),
		f: func(x vector) float64 { return square(x[0]-1) + flatBowl(x) },
		c: func(x vector) vector { return twisted(x, 2*math.Sqrt2, 8+math.Sqrt2) },
	}, {
		name: "hs80", x0: vector{-2, 2, 2, -1, -1}, best: 0.05394984777027186, ranges: zero(3),
		lower: vector{-2.3, -2.3, -3.2, -3.2, -3.2}, upper: vector{2.3, 2.3, 3.2, 3.2, 3.2},
		f: func(x vector) float64 { return math.Exp(x[0] * x[1] * x[2] * x[3] * x[4]) },
		c: func(x vector) vector {
			return vector{la.Dot(x, x) - 10, x[1]*x[2] - 5*x[3]*x[4], cube(x[0]) + cube(x[1]) + 1}
		},
	}, {
		name: "hs83", x0: vector{78, 33, 27, 27, 27}, best: -30665.538671783317,
		lower: vector{78, 33, 27, 27, 27}, upper: vector{102, 45, 45, 45, 45},
		f: func(x vector) float64 {
			return 5.3578547*square(x[2]) + 0.8356891*x[0]*x[4] + 37.293239*x[0] - 40792.141
		},
		c: func(x vector) vector {
			a, b, c, d, e := x[0], x[1], x[2], x[3], x[4]
			return vector{
				85.334407 + 0.0056858*b*e + 0.0006262*a*d - 0.0022053*c*e,
				80.51249 + 0.0071317*b*e + 0.0029955*a*b + 0.0021813*c*c,
				9.300961 + 0.0047026*c*e + 0.0012547*a*c + 0.0019085*c*d,
			}
		},
		ranges: ranges{solver.Between(0, 92), solver.Between(90, 110), solver.Between(20, 25)},
	}, {
		name: "hs100", x0: vector{1, 2, 0, 4, 0, 1, 1}, best: 680.6300573744019, ranges: nonpositive(4),
		f: func(x vector) float64 {
			a, b, c, d, e, f, g := x[0], x[1], x[2], x[3], x[4], x[5], x[6]
			return square(a-10) + 5*square(b-12) + square(c*c) + 3*square(d-11) + 10*square(e*e*e) + f*(7*f-4*g-10) + g*(g*g*g-8)
		},
		c: func(x vector) vector {
			a, b, c, d, e, f, g := x[0], x[1], x[2], x[3], x[4], x[5], x[6]
			return vector{
				2*a*a + 3*square(b*b) + c + 4*d*d + 5*e - 127,
				7*a + 3*b + 10*c*c + d - e - 282,
				23*a + b*b + 6*f*f - 8*g - 196,
				4*a*a + b*(b-3*a) + 2*c*c + 5*f - 11*g,
			}
		},
	}, {
		name: "hs113", x0: vector{2, 3, 5, 5, 1, 2, 7, 3, 6, 10}, best: 24.30620906817971, ranges: nonpositive(5),
		f: func(x vector) float64 {
			weights, centers := vector{1, 4, 1, 2, 5, 7, 2, 1}, vector{10, 5, 3, 1, 0, 11, 10, 7}
			sum := 45 + x[0]*(x[0]+x[1]-14) + x[1]*(x[1]-16)
			for i, v := range x[2:] {
				sum += weights[i] * square(v-centers[i])
			}
			return sum
		},
		c: func(x vector) vector {
			a, b, c, d, e, f := x[0], x[1], x[2], x[3], x[4], x[5]
			return vector{
				3*square(a-2) + 4*square(b-3) + 2*c*c - 7*d - 120,
				5*a*a + 8*b + square(c-6) - 2*d - 40,
				square(a-8)/2 + 2*square(b-4) + 3*e*e - f - 30,
				a*(a-2*b) + 2*square(b-2) + 14*e - 6*f,
				6*b - 3*a + 12*square(x[8]-8) - 7*x[9],
			}
		},
		linear: rows{
			atMost(vector{4, 5, 0, 0, 0, 0, -3, 9, 0, 0}, 105),
			atMost(vector{10, -8, 0, 0, 0, 0, -17, 2, 0, 0}, 0),
			atMost(vector{-8, 2, 0, 0, 0, 0, 0, 0, 5, -2}, 12),
		},
	}, transformer(), reactor(), heatExchanger(), hexagon(), logEquilibrium(), alkylation(), membranes(), colvilleDual()}
}
