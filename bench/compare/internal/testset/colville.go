package testset

import "github.com/matro-go/matro/la"

// colville has the data of Colville's first problem and of its dual, under the book's letters.
var colville = struct {
	a, c    []vector
	b, d, e vector
}{
	a: []vector{
		{-16, 2, 0, 1, 0}, {0, -2, 0, 4, 2}, {-3.5, 0, 2, 0, 0}, {0, -2, 0, -4, -1}, {0, -9, -2, 1, -2.8},
		{2, 0, -4, 0, 0}, {-1, -1, -1, -1, -1}, {-1, -2, -3, -2, -1}, {1, 2, 3, 4, 5}, {1, 1, 1, 1, 1},
	},
	b: vector{-40, -2, -0.25, -4, -4, -1, -40, -60, 5, 1},
	c: []vector{
		{30, -20, -10, 32, -10}, {-20, 39, -6, -31, 32}, {-10, -6, 10, -6, -10}, {32, -31, -6, 39, -20}, {-10, 32, -10, -20, 30},
	},
	d: vector{4, 8, 10, 6, 2},
	e: vector{-15, -27, -36, -18, -12},
}

func colvillePrimal() statement {
	s := statement{name: "hs86", x0: vector{0, 0, 0, 0, 1}, lower: vector{0}, best: -32.34867896572271}
	s.f = func(x vector) (sum float64) {
		for j, v := range x {
			sum += v * (colville.e[j] + la.Dot(colville.c[j], x) + colville.d[j]*v*v)
		}
		return sum
	}
	for i, row := range colville.a {
		s.linear = append(s.linear, atLeast(row, colville.b[i]))
	}
	return s
}

// colvilleDual has the primal's ten multipliers, and then its five variables.
func colvilleDual() statement {
	s := statement{name: "hs117", x0: cycle(15, 1e-3), lower: vector{0}, best: 32.3486789657227, ranges: nonnegative(5)}
	s.x0[6] = 60
	s.f = func(x vector) float64 {
		multipliers, y := x[:10], x[10:]
		sum := -la.Dot(colville.b, multipliers)
		for j, v := range y {
			sum += v * (la.Dot(colville.c[j], y) + 2*colville.d[j]*v*v)
		}
		return sum
	}
	s.c = func(x vector) (slopes vector) {
		multipliers, y := x[:10], x[10:]
		for j, v := range y {
			slope := 2*la.Dot(colville.c[j], y) + 3*colville.d[j]*v*v + colville.e[j]
			for i, multiplier := range multipliers {
				slope -= colville.a[i][j] * multiplier
			}
			slopes = append(slopes, slope)
		}
		return slopes
	}
	return s
}

func colvilleSeventh() statement {
	const n = 16
	// The later variables that each one is coupled to, counted from 1 as in the book.
	coupled := [n][]int{
		{4, 7, 8, 16}, {3, 7, 10}, {7, 9, 10, 14}, {7, 11, 15}, {6, 10, 12, 16}, {8, 15}, {11, 13}, {10, 15}, {12, 16}, {14}, {13}, {14}, {14},
	}
	factor := func(v float64) float64 { return v*v + v + 1 }
	s := statement{name: "hs119", x0: cycle(n, 10), lower: vector{0}, upper: vector{5}, best: 244.89969751680096}
	s.f = func(x vector) (sum float64) {
		for i, v := range x {
			sum += square(factor(v))
			for _, j := range coupled[i] {
				sum += factor(v) * factor(x[j-1])
			}
		}
		return sum
	}
	// Each equality also has one of the last eight variables, with the coefficient 1.
	leading := []vector{
		{0.22, 0.2, 0.19, 0.25, 0.15, 0.11, 0.12, 0.13},
		{-1.46, 0, -1.3, 1.82, -1.15, 0, 0.8},
		{1.29, -0.89, 0, 0, -1.16, -0.96, 0, -0.49},
		{-1.1, -1.06, 0.95, -0.54, 0, -1.78, -0.41},
		{0, 0, 0, -1.43, 1.51, 0.59, -0.33, -0.43},
		{0, -1.72, -0.33, 0, 1.62, 1.24, 0.21, -0.26},
		{1.12, 0, 0, 0.31, 0, 0, 1.12, 0, -0.36},
		{0, 0.45, 0.26, -1.1, 0.58, 0, -1.03, 0.1},
	}
	for i, value := range (vector{2.5, 1.1, -3.1, -3.5, 1.3, 2.1, 2.3, -1.5}) {
		row := band(n, 0, leading[i]...)
		row[8+i] = 1
		s.linear = append(s.linear, equalTo(row, value))
	}
	return s
}
