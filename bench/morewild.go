package bench

import (
	"math"
	"slices"
)

// MoreWild returns the 53 smooth instances of Moré and Wild, in their order: 22
// least-squares families with n from 2 to 12. A name carries n where the family
// has several sizes, and ends in "-x10" where the start is ten times the
// family's standard one. The radius is max(1, ‖x₀‖∞).
//
// As in their benchmark, Best is the lowest value that any compared solver found
// from that start: here, any of the recorded peers of docs/benchmarks.md. It
// need not be a global minimum, and a run may pass it.
func MoreWild() []Problem {
	var problems []Problem
	for _, row := range moreWildRows() {
		name, x0 := row.name, row.x0
		for _, best := range row.best {
			radius := 1.0
			for _, v := range x0 {
				radius = max(radius, math.Abs(v))
			}
			problems = append(problems, Problem{
				Name: name, F: row.fill.sumOfSquares(row.terms), Residuals: row.fill, Terms: row.terms, X0: x0, Radius: radius, Best: best,
			})
			name, x0 = name+"-x10", slices.Clone(x0)
			for i := range x0 {
				x0[i] *= 10
			}
		}
	}
	return problems
}

// moreWildRow is one family at one size.
type moreWildRow struct {
	name  string
	fill  residuals
	terms int
	x0    []float64
	best  []float64 // from x0, and from 10 x0 if that is an instance too
}

func moreWildRows() []moreWildRow {
	return []moreWildRow{
		{"linear-full", linearFullRank, 45, cycle(9, 1), []float64{36, 36}},
		{"linear-rank1", linearRankOne, 35, cycle(7, 1), []float64{8.38028169014, 8.38028169014}},
		{"linear-zero", linearZeroEdges, 35, cycle(7, 1), []float64{9.88059701493, 9.88059701493}},
		{"rosenbrock", rosenbrockValley, 2, []float64{-1.2, 1}, []float64{0, 0}},
		{"helical", helicalValley, 3, []float64{-1, 0, 0}, []float64{0, 0}},
		{"powell", powellSingular, 4, []float64{3, -1, 0, 1}, []float64{0, 0}},
		{"freudenstein", freudensteinRoth, 2, []float64{0.5, -2}, []float64{30.5607092306, 0}},
		{"bard", bard, 15, cycle(3, 1), []float64{0.00821487730658, 0.00821487730658}},
		{"kowalik", kowalikOsborne, 11, []float64{0.25, 0.39, 0.415, 0.39}, []float64{0.000307505603849}},
		{"meyer", meyer, 16, []float64{0.02, 4000, 250}, []float64{87.9458551705}},
		{"watson-6", watson, 31, cycle(6, 0.5), []float64{0.00228767005355, 0.00228767005355}},
		{"watson-9", watson, 31, cycle(9, 0.5), []float64{1.3997601381e-06, 1.3997601381e-06}},
		{"watson-12", watson, 31, cycle(12, 0.5), []float64{4.72238110544e-10, 4.72238110553e-10}},
		{"box", boxThree, 10, []float64{0, 10, 20}, []float64{0}},
		{"jennrich", jennrichSampson, 10, []float64{0.3, 0.4}, []float64{124.362182356}},
		{"brown-dennis", brownDennis, 20, []float64{25, 5, -5, -1}, []float64{85822.2016264, 85822.2016264}},
		{"chebyquad-6", chebyquad, 6, chebyquadStart(6), []float64{0}},
		{"chebyquad-7", chebyquad, 7, chebyquadStart(7), []float64{0}},
		{"chebyquad-8", chebyquad, 8, chebyquadStart(8), []float64{0.00351687372568}},
		{"chebyquad-9", chebyquad, 9, chebyquadStart(9), []float64{0}},
		{"chebyquad-10", chebyquad, 10, chebyquadStart(10), []float64{0.00477271369638}},
		{"chebyquad-11", chebyquad, 11, chebyquadStart(11), []float64{0.00279976155187}},
		{"brown-linear", brownAlmostLinear, 10, cycle(10, 0.5), []float64{0}},
		{"osborne1", osborne1, 33, []float64{0.5, 1.5, 1, 0.01, 0.02}, []float64{5.46489469748e-05}},
		{"osborne2", osborne2, 65, []float64{1.3, 0.65, 0.65, 0.7, 0.6, 3, 5, 7, 2, 4.5, 5.5}, []float64{0.0401377362935, 1.46795634762}},
		{"bdqrtic-8", bdqrtic, 8, cycle(8, 1), []float64{10.2389734213}},
		{"bdqrtic-10", bdqrtic, 12, cycle(10, 1), []float64{18.2811617536}},
		{"bdqrtic-11", bdqrtic, 14, cycle(11, 1), []float64{22.2605917349}},
		{"bdqrtic-12", bdqrtic, 16, cycle(12, 1), []float64{26.2727663968}},
		{"cube-5", cube, 5, cycle(5, 0.5), []float64{0}},
		{"cube-6", cube, 6, cycle(6, 0.5), []float64{2.13822183123e-08}},
		{"cube-8", cube, 8, cycle(8, 0.5), []float64{3.92140217404e-06}},
		{"mancino-5", mancino, 5, mancinoStart(5), []float64{0, 0}},
		{"mancino-8", mancino, 8, mancinoStart(8), []float64{0}},
		{"mancino-10", mancino, 10, mancinoStart(10), []float64{0}},
		{"mancino-12", mancino, 12, mancinoStart(12), []float64{0, 0}},
		{"heart", heartDipole, 8, []float64{-0.3, -0.39, 0.3, -0.344, -1.2, 2.69, 1.59, -1.5}, []float64{0, 0}},
	}
}
