package testset

import (
	"math"
	"slices"

	"github.com/matro-go/matro/solver"
)

// designs are four classics of engineering, here without discrete variables.
func designs() []statement {
	return []statement{spring(), weldedBeam(), pressureVessel(), speedReducer()}
}

func spring() statement {
	return statement{
		name: "spring", x0: vector{0.1, 0.5, 10}, lower: vector{0.05, 0.25, 2}, upper: vector{2, 1.3, 15}, best: 0.01266523278831941,
		f: func(x vector) float64 { return (x[2] + 2) * x[1] * x[0] * x[0] },
		c: func(x vector) vector {
			wire, coil, turns := x[0], x[1], x[2]
			deflection := cube(coil) * turns / (71785 * math.Pow(wire, 4))
			shear := coil*(4*coil-wire)/(12566*cube(wire)*(coil-wire)) + 1/(5108*square(wire))
			surge := 140.45 * wire / (square(coil) * turns)
			return vector{1 - deflection, shear - 1, 1 - surge}
		},
		ranges: nonpositive(3),
		linear: rows{atMost(vector{1, 1, 0}, 1.5)},
	}
}

func weldedBeam() statement {
	const load, overhang = 6000, 14
	barCost := func(x vector) float64 { return 0.04811 * x[2] * x[3] * (overhang + x[1]) }
	return statement{
		name: "welded-beam", x0: vector{1, 5, 5, 1}, best: 1.724852308597365,
		lower: vector{0.125, 0.1, 0.1, 0.1}, upper: vector{2, 10, 10, 2},
		f: func(x vector) float64 { return 1.10471*square(x[0])*x[1] + barCost(x) },
		c: func(x vector) vector {
			weld, length, height, thickness := x[0], x[1], x[2], x[3]
			throat, arm := math.Sqrt2*weld*length, math.Hypot(length, weld+height)/2
			polarMoment := 2 * throat * (square(length)/12 + square(weld+height)/4)
			primary, torsional := load/throat, load*(overhang+length/2)*arm/polarMoment

			shear := math.Sqrt(square(primary) + primary*torsional*length/arm + square(torsional))
			bending := 6 * load * overhang / (thickness * square(height))
			cost := 0.10471*square(weld) + barCost(x)
			deflection := 2.1952 / (thickness * cube(height))
			buckling := 4.013 * 30e6 * height * cube(thickness) / (6 * overhang * overhang) * (1 - height/(2*overhang)*math.Sqrt(30.0/48))
			return vector{shear, bending, cost, deflection, buckling}
		},
		ranges: ranges{solver.AtMost(13600), solver.AtMost(30000), solver.AtMost(5), solver.AtMost(0.25), solver.AtLeast(load)},
		linear: rows{atMost(vector{1, 0, 0, -1}, 0)},
	}
}

func pressureVessel() statement {
	return statement{
		name: "pressure-vessel", x0: vector{2, 1, 30, 100}, best: 5885.332773613952,
		lower: vector{0.0625, 0.0625, 10, 10}, upper: vector{6.1875, 6.1875, 200, 200},
		f: func(x vector) float64 {
			shell, head, radius, length := x[0], x[1], x[2], x[3]
			return 0.6224*shell*radius*length + 1.7781*head*square(radius) + square(shell)*(3.1661*length+19.84*radius)
		},
		c:      func(x vector) vector { return vector{math.Pi * square(x[2]) * (x[3] + 4*x[2]/3)} },
		ranges: ranges{solver.AtLeast(1296000)},
		linear: rows{atLeast(vector{1, 0, -0.0193, 0}, 0), atLeast(vector{0, 1, -0.00954, 0}, 0)},
	}
}

// speedReducer has a gear's face, module and teeth, and then two shafts' lengths and diameters.
func speedReducer() statement {
	return statement{
		name: "speed-reducer", x0: vector{3.1, 0.75, 22.5, 7.8, 7.8, 3.4, 5.25}, best: 2994.4710661468152,
		lower: vector{2.6, 0.7, 17, 7.3, 7.3, 2.9, 5}, upper: vector{3.6, 0.8, 28, 8.3, 8.3, 3.9, 5.5},
		f: func(x vector) float64 {
			face, module, teeth, lengths := x[0], x[1], x[2], x[3:5]
			weight := 0.7854 * face * square(module) * (3.3333*square(teeth) + 14.9334*teeth - 43.0934)
			for i, diameter := range x[5:] {
				weight += square(diameter) * (7.4777*diameter + 0.7854*lengths[i] - 1.508*face)
			}
			return weight
		},
		c: func(x vector) vector {
			face, module, pinion := x[0], x[1], x[1]*x[2]
			deflection := func(length, diameter float64) float64 { return 1.93 * cube(length) / (pinion * math.Pow(diameter, 4)) }
			stress := func(length, diameter, torsion float64) float64 {
				return math.Sqrt(square(745*length/pinion)+torsion) / cube(diameter)
			}
			return vector{
				27 / (face * module * pinion),
				397.5 / (face * square(pinion)),
				deflection(x[3], x[5]),
				deflection(x[4], x[6]),
				stress(x[3], x[5], 16.9e6) / 110,
				stress(x[4], x[6], 157.5e6) / 85,
				pinion / 40,
				face / module,
			}
		},
		ranges: append(slices.Repeat(ranges{solver.AtMost(1)}, 7), solver.Between(5, 12)),
		linear: rows{atLeast(band(7, 3, 1, 0, -1.5), 1.9), atLeast(band(7, 4, 1, 0, -1.1), 1.9)},
	}
}

func transformer() statement {
	volumes := func(x vector) (first, second float64) {
		return x[0] * x[3] * total(x[:3]), x[1] * x[2] * (x[0] + 1.57*x[1] + x[3])
	}
	return statement{
		name: "hs93", x0: vector{5.54, 4.4, 12.02, 11.82, 0.702, 0.852}, lower: vector{0}, best: 135.07596282915168,
		f: func(x vector) float64 {
			first, second := volumes(x)
			return first*(0.0204+0.0607*square(x[4])) + second*(0.0187+0.0437*square(x[5]))
		},
		c: func(x vector) vector {
			first, second := volumes(x)
			return vector{
				0.001*x[0]*x[1]*x[2]*x[3]*x[4]*x[5] - 2.07,
				1 - 0.00062*first*square(x[4]) - 0.00058*second*square(x[5]),
			}
		},
		ranges: nonnegative(2),
	}
}

// hexagon is the largest one of unit diameter. One vertex is the origin, and another is (0, x₉).
func hexagon() statement {
	type point struct{ x, y float64 }
	// doubledAreas are those of the triangles around the origin.
	doubledAreas := func(x vector) vector {
		return vector{x[0]*x[3] - x[1]*x[2], x[2] * x[8], -x[4] * x[8], x[4]*x[7] - x[5]*x[6]}
	}
	return statement{
		name: "hs108", x0: cycle(9, 1), lower: append(cycle(8, -inf), 0), best: -math.Sqrt(3) / 2, ranges: nonnegative(13),
		f: func(x vector) float64 { return -total(doubledAreas(x)) / 2 },
		c: func(x vector) (values vector) {
			a, b, c, d := point{x[0], x[1]}, point{x[2], x[3]}, point{x[4], x[5]}, point{x[6], x[7]}
			origin, top := point{}, point{0, x[8]}
			for _, ends := range [][2]point{{b, origin}, {c, origin}, {top, origin}, {a, top}, {a, c}, {a, d}, {b, c}, {b, d}, {d, top}} {
				values = append(values, 1-square(ends[0].x-ends[1].x)-square(ends[0].y-ends[1].y))
			}
			return append(values, doubledAreas(x)...)
		},
	}
}
