package constrained

import (
	"math"
	"slices"

	"github.com/matro-go/matro/solver"
)

// Problem is one with constraints, whose least value is Best.
type Problem struct {
	Name string
	X0   []float64
	// F returns the objective, and then each constraint value.
	F func(x []float64) []float64
	solver.Options
	Best float64
}

type vector = []float64

func square(v float64) float64 { return v * v }

// Problems returns some of Hock and Schittkowski's, under their numbers, in 2 to 10 variables.
func Problems() []Problem {
	atMostZero := func(m int) []solver.Range { return slices.Repeat([]solver.Range{solver.AtMost(0)}, m) }
	atMost := func(upper float64, a ...float64) solver.Linear {
		return solver.LinearAtMost(a, upper)
	}
	problems := []Problem{{
		Name: "7", X0: vector{2, 2}, Best: -math.Sqrt(3), Options: solver.Options{Constraints: make([]solver.Range, 1)},
		F: func(x vector) vector {
			lifted := 1 + square(x[0])
			return vector{math.Log(lifted) - x[1], square(lifted) + square(x[1]) - 4}
		},
	}, {
		Name: "37", X0: vector{10, 10, 10}, Best: -3456,
		Options: solver.Options{Lower: make(vector, 3), Upper: vector{42, 42, 42}, Linear: []solver.Linear{solver.LinearBetween(vector{1, 2, 2}, 0, 72)}},
		F:       func(x vector) vector { return vector{-x[0] * x[1] * x[2]} },
	}, {
		Name: "71", X0: vector{1, 5, 5, 1}, Best: 17.0140173,
		Options: solver.Options{Lower: vector{1, 1, 1, 1}, Upper: vector{5, 5, 5, 5}, Constraints: []solver.Range{solver.AtLeast(25), solver.EqualTo(40)}},
		F: func(x vector) vector {
			a, b, c, d := x[0], x[1], x[2], x[3]
			return vector{a*d*(a+b+c) + c, a * b * c * d, a*a + b*b + c*c + d*d}
		},
	}, {
		Name: "77", X0: vector{2, 2, 2, 2, 2}, Best: 0.24150513, Options: solver.Options{Constraints: make([]solver.Range, 2)},
		F: func(x vector) vector {
			a, b, c, d, e := x[0], x[1], x[2], x[3], x[4]
			return vector{
				square(a-1) + square(a-b) + square(c-1) + math.Pow(d-1, 4) + math.Pow(e-1, 6),
				a*a*d + math.Sin(d-e) - math.Sqrt(8), b + square(c*c*d) - 8 - math.Sqrt2,
			}
		},
	}, {
		Name: "100", X0: vector{1, 2, 0, 4, 0, 1, 1}, Best: 680.6300573, Options: solver.Options{Constraints: atMostZero(4)},
		F: func(x vector) vector {
			a, b, c, d, e, f, g := x[0], x[1], x[2], x[3], x[4], x[5], x[6]
			return vector{
				square(a-10) + 5*square(b-12) + square(c*c) + 3*square(d-11) + 10*square(e*e*e) + f*(7*f-4*g-10) + g*(g*g*g-8),
				2*a*a + 3*square(b*b) + c + 4*d*d + 5*e - 127, 7*a + 3*b + 10*c*c + d - e - 282,
				23*a + b*b + 6*f*f - 8*g - 196, 4*a*a + b*(b-3*a) + 2*c*c + 5*f - 11*g,
			}
		},
	}, {
		Name: "113", X0: vector{2, 3, 5, 5, 1, 2, 7, 3, 6, 10}, Best: 24.3062091,
		Options: solver.Options{Constraints: atMostZero(5), Linear: []solver.Linear{
			atMost(105, 4, 5, 0, 0, 0, 0, -3, 9, 0, 0), atMost(0, 10, -8, 0, 0, 0, 0, -17, 2, 0, 0), atMost(12, -8, 2, 0, 0, 0, 0, 0, 0, 5, -2),
		}},
		F: func(x vector) vector {
			a, b, c, d, e, f := x[0], x[1], x[2], x[3], x[4], x[5]
			sum := 45 + a*(a+b-14) + b*(b-16)
			for i, center := range (vector{10, 5, 3, 1, 0, 11, 10, 7}) {
				sum += vector{1, 4, 1, 2, 5, 7, 2, 1}[i] * square(x[2+i]-center)
			}
			return vector{
				sum, 3*square(a-2) + 4*square(b-3) + 2*c*c - 7*d - 120, 5*a*a + 8*b + square(c-6) - 2*d - 40,
				square(a-8)/2 + 2*square(b-4) + 3*e*e - f - 30, a*(a-2*b) + 2*square(b-2) + 14*e - 6*f, 6*b - 3*a + 12*square(x[8]-8) - 7*x[9],
			}
		},
	}}
	for i := range problems {
		problems[i].Radius = 1
	}
	return problems
}
