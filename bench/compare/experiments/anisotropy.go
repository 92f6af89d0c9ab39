package main

import (
	"fmt"
	"slices"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/chart"
	"github.com/matro-go/matro/bench/compare/internal/testset"
)

const (
	rotations = 25

	// paperKappa is the largest stretch in the paper.
	paperKappa = 100

	// fewestDrawn is the fewest solved runs whose median a figure shows.
	fewestDrawn = 5
)

var (
	kappas       = []float64{1, 10, 100, 1e3, 1e4}
	skewEntrants = []entrant{practical, quick, spherical, paper, lbfgsb, slsqp, gonumBFGS, newuoa}
)

// anisotropy is the paper's second experiment, with a sixth problem as a control:
// Rosenbrock's function from a start that is barely above its second minimum.
func anisotropy(r *report) error {
	control := bench.Rosenbrock(5)
	control.Name, control.X0 = "rosenbrock-5 from 0", make([]float64, 5)
	bases := append(bench.Anisotropy(), control)

	costs := byEntrant(skewEntrants)
	var contests []contest
	for _, kappa := range kappas {
		s, err := stretched(bases, kappa)
		if err != nil {
			return err
		}
		c, err := hold(s, tolerances[s.tau], skewEntrants, nil)
		if err != nil {
			return err
		}
		costs.addColumn(s.name, skewEntrants, c.costCell)
		contests = append(contests, c)
	}
	c := contests[slices.Index(kappas, paperKappa)]
	r.rows["Evaluations, stretched by "+c.name] = c.standing(c.cost)
	r.blocks["anisotropy"] = costs.markdown()
	r.figures["anisotropy-1e-3"] = kappaFigure(bases, contests, slices.Index(tolerances[:], 1e-3))
	r.figures["anisotropy-1e-7"] = kappaFigure(bases, contests, tightest)
	return nil
}

// stretched returns all the rotations of each base problem in turn.
func stretched(bases []bench.Problem, kappa float64) (set, error) {
	s := set{name: fmt.Sprint("κ = ", kappa), tau: tightest}
	for _, base := range bases {
		for seed := range uint64(rotations) {
			p, err := base.Skew(kappa, seed)
			if err != nil {
				return s, err
			}
			s.problems = append(s.problems, testset.Sum(p))
		}
	}
	return s, nil
}

// median rounds down, and is 0 for no values.
func median(values []int) int {
	if len(values) == 0 {
		return 0
	}
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// kappaFigure draws the medians of the runs that reach tolerance t, from a contest for each κ.
func kappaFigure(bases []bench.Problem, contests []contest, t int) chart.Figure {
	figure := chart.Figure{Columns: 3, RowHeight: 180, Legend: legend(skewEntrants)}
	for b, base := range bases {
		panel := chart.Panel{
			Title: base.Name + ", " + tauLabel(tolerances[t]),
			X:     chart.Axis{Label: "condition number κ", Min: 0.8, Max: 1.25e4, Log: true},
			Y:     chart.Axis{Label: "median evaluations", Min: 10, Max: 4000, Log: true, Ticks: []float64{10, 30, 100, 300, 1000, 3000}},
		}
		for _, e := range slices.Backward(skewEntrants) {
			curve := chart.Curve{Pen: e.pen, Dots: true}
			for k, c := range contests {
				solved := slices.DeleteFunc(slices.Clone(c.of(e).scores[t][b*rotations:][:rotations]), func(evals int) bool { return evals == 0 })
				if len(solved) >= fewestDrawn {
					evals := float64(median(solved))
					curve.Points = append(curve.Points, chart.Point{X: kappas[k], Y: evals})
					panel.Y.Min = min(panel.Y.Min, 0.8*evals)
				}
			}
			panel.Curves = append(panel.Curves, curve)
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}
