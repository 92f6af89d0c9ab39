package testset

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver"
)

// equilibrium finds the amounts of ten compounds with the least free energy, given those of their three elements.
func equilibrium() statement {
	potentials := vector{-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179}
	return statement{
		name: "hs112", x0: cycle(10, 0.1), lower: vector{1e-6}, best: -47.76109085936588,
		f: func(amounts vector) (energy float64) {
			all := total(amounts)
			for j, amount := range amounts {
				energy += amount * (potentials[j] + math.Log(amount/all))
			}
			return energy
		},
		linear: rows{
			equalTo(vector{1, 2, 2, 0, 0, 1, 0, 0, 0, 1}, 2),
			equalTo(vector{0, 0, 0, 1, 2, 1, 1, 0, 0, 0}, 1),
			equalTo(vector{0, 0, 1, 0, 0, 0, 1, 1, 2, 1}, 1),
		},
	}
}

// logEquilibrium is the same in the logarithms of the amounts.
func logEquilibrium() statement {
	plain := equilibrium()
	amounts := func(x vector) (exponentials vector) {
		for _, v := range x {
			exponentials = append(exponentials, math.Exp(v))
		}
		return exponentials
	}
	s := statement{name: "hs111", x0: cycle(10, -2.3), lower: vector{-100}, upper: vector{100}, best: plain.best}
	s.f = func(x vector) float64 { return plain.f(amounts(x)) }
	s.c = func(x vector) (elements vector) {
		compounds := amounts(x)
		for _, row := range plain.linear {
			elements = append(elements, la.Dot(row.Coefficients, compounds))
		}
		return elements
	}
	for _, row := range plain.linear {
		s.ranges = append(s.ranges, solver.EqualTo(row.Lower))
	}
	return s
}

func reactor() statement {
	cost := func(x vector) float64 {
		return 0.4*math.Pow(x[0]/x[6], 0.67) + 0.4*math.Pow(x[1]/x[7], 0.67) + 10 - x[0] - x[1]
	}
	stage := func(a, b, c float64) float64 {
		return 1 - 4*a/b - 2*math.Pow(a, -0.71)/b - 0.0588*math.Pow(a, -1.3)*c
	}
	return statement{
		name: "hs104", x0: vector{6, 3, 0.4, 0.2, 6, 6, 1, 0.5}, lower: vector{0.1}, upper: vector{10}, best: 3.951163440103355,
		f: cost,
		c: func(x vector) vector {
			return vector{
				1 - 0.0588*x[4]*x[6] - 0.1*x[0],
				1 - 0.0588*x[5]*x[7] - 0.1*x[0] - 0.1*x[1],
				stage(x[2], x[4], x[6]),
				stage(x[3], x[5], x[7]),
				cost(x),
			}
		},
		ranges: append(nonnegative(4), solver.Between(1, 4.2)),
	}
}

func heatExchanger() statement {
	return statement{
		name: "hs106", x0: vector{5000, 5000, 5000, 200, 350, 150, 225, 425}, best: 7049.24802052861,
		lower: vector{100, 1000, 1000, 10, 10, 10, 10, 10},
		upper: vector{1e4, 1e4, 1e4, 1000, 1000, 1000, 1000, 1000},
		f:     func(x vector) float64 { return total(x[:3]) },
		linear: rows{
			atMost(band(8, 3, 0.0025, 0, 0.0025), 1),
			atMost(band(8, 3, -0.0025, 0.0025, 0, 0.0025), 1),
			atMost(band(8, 4, -0.01, 0, 0, 0.01), 1),
		},
		c: func(x vector) vector {
			return vector{
				x[0]*x[5] - 833.33252*x[3] - 100*x[0] + 83333.333,
				x[1]*x[6] - 1250*x[4] - x[1]*x[3] + 1250*x[3],
				x[2]*x[7] - 1250000 - x[2]*x[4] + 2500*x[4],
			}
		},
		ranges: nonnegative(3),
	}
}

func alkylation() statement {
	return statement{
		name: "hs114", x0: vector{1745, 12000, 110, 3048, 1974, 89.2, 92.8, 8, 3.6, 145}, best: -1768.8069637162516,
		lower: vector{1e-5, 1e-5, 1e-5, 1e-5, 1e-5, 85, 90, 3, 1.2, 145},
		upper: vector{2000, 16000, 120, 5000, 2000, 93, 95, 12, 4, 162},
		f:     func(x vector) float64 { return 5.04*x[0] + 0.035*x[1] + 10*x[2] + 3.36*x[4] - 0.063*x[3]*x[6] },
		linear: rows{
			atMost(band(10, 8, 0.9, 0.222), 35.82),
			atLeast(band(10, 8, 1/0.9, 0.222), 35.82),
			atLeast(band(10, 6, 3, 0, 0, -0.99), 133),
			atMost(band(10, 6, 3, 0, 0, -1/0.99), 133),
			equalTo(band(10, 0, -1, 0, 0, 1.22, -1), 0),
		},
		c: func(x vector) vector {
			olefin, recycled, acid, alkylate, makeup := x[0], x[1], x[2], x[3], x[4]
			strength, octane, ratio, dilution := x[5], x[6], x[7], x[8]
			modelYield := olefin * (1.12 + 0.13167*ratio - 0.00667*square(ratio))
			modelOctane := 57.425 + 1.098*ratio - 0.038*square(ratio) + 0.325*strength
			return vector{
				modelYield - 0.99*alkylate,
				alkylate/0.99 - modelYield,
				modelOctane - 0.99*octane,
				octane/0.99 - modelOctane,
				98000*acid/(alkylate*dilution+1000*acid) - strength,
				(recycled+makeup)/olefin - ratio,
			}
		},
		ranges: append(nonnegative(4), zero(2)...),
	}
}

// membranes separates a mixture in three stages.
func membranes() statement {
	return statement{
		name: "hs116", x0: vector{0.5, 0.8, 0.9, 0.1, 0.14, 0.5, 489, 80, 650, 450, 150, 150, 150}, best: 97.58750955807038,
		lower: vector{0.1, 0.1, 0.1, 1e-4, 0.1, 0.1, 0.1, 0.1, 500, 0.1, 1, 1e-4, 1e-4},
		upper: vector{1, 1, 1, 0.1, 0.9, 0.9, 1000, 1000, 1000, 500, 150, 150, 150},
		f:     func(x vector) float64 { return total(x[10:]) },
		linear: rows{
			atLeast(band(13, 1, -1, 1), 0),
			atLeast(band(13, 0, -1, 1), 0),
			atMost(band(13, 6, 0.002, -0.002), 1),
			between(band(13, 10, 1, 1, 1), 50, 250),
		},
		c: func(x vector) (values vector) {
			for i := range 3 {
				values = append(values, x[10+i]-1.262626*x[7+i]+1.231059*x[i]*x[7+i])
			}
			for i := range 3 {
				values = append(values, x[3+i]-0.03475*x[i]-0.975*x[i]*x[3+i]+0.00975*square(x[i]))
			}
			return append(values,
				(x[4]-x[3])*x[6]+(x[3]-x[0])*x[7],
				1-0.002*((x[1]-x[5])*x[8]+(x[4]-x[0])*x[7])-x[4]-x[5],
				(x[1]-x[5])*(x[8]-500)+(x[1]-x[2])*x[9],
				x[1]-0.9-0.002*(x[1]-x[2])*x[9],
			)
		},
		ranges: nonnegative(10),
	}
}
