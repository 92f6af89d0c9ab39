package main

import (
	"fmt"
	"slices"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/chart"
	"github.com/matro-go/matro/bench/compare/internal/testset"
)

// curveInstances are drawn one by one: the six that the paper's text names, and
// three more curved valleys.
var curveInstances = []string{
	"rosenbrock", "helical", "powell", "meyer", "osborne1", "cube-5", "watson-9", "chebyquad-9", "osborne2",
}

// curveFloor is the lowest relative error that a convergence curve shows.
const curveFloor = 1e-10

// The entrants that the figures have room for: the best of each kind, and the best known.
var (
	profiled = []entrant{practical, quick, spherical, paper, lbfgsb, slsqp, newuoa, nelderMead, scipyBFGS, uobyqa, cobyqa, cmaES}
	curved   = []entrant{practical, quick, paper, lbfgsb, newuoa, nelderMead}
)

// draw makes the figures of Moré and Wild's set.
func (c contest) draw(r *report) {
	r.figures["data-profile"] = c.profileFigure(c.dataProfiles, chart.Axis{
		Label: "budget, in evaluations / (n + 1)", Min: 1, Max: 500, Log: true, Ticks: []float64{1, 2, 5, 10, 20, 50, 100, 200, 500},
	})
	r.figures["performance-profile"] = c.profileFigure(bench.PerformanceProfiles, chart.Axis{
		Label: "evaluations / the best solver's", Min: 1, Max: 64, Log: true, Ticks: []float64{1, 2, 4, 8, 16, 32, 64},
	})
	r.figures["convergence"] = c.convergenceFigure()
}

func (c contest) dataProfiles(evals [][]int) (profiles []bench.Profile) {
	for _, row := range evals {
		profiles = append(profiles, c.dataProfile(row))
	}
	return profiles
}

// profileFigure draws profiles at the two tightest tolerances.
func (c contest) profileFigure(profiles func(evals [][]int) []bench.Profile, x chart.Axis) chart.Figure {
	figure := chart.Figure{Columns: 2, RowHeight: 250, Legend: legend(profiled)}
	for t := tightest - 1; t <= tightest; t++ {
		panel := chart.Panel{
			Title: fmt.Sprintf("%d Moré–Wild instances, %s", len(c.problems), tauLabel(tolerances[t])),
			X:     x,
			Y:     chart.Axis{Label: "solved (%)", Max: 100},
		}
		var evals [][]int
		for _, e := range profiled {
			evals = append(evals, c.of(e).scores[t])
		}
		for i, profile := range slices.Backward(profiles(evals)) { // the first is drawn on top
			panel.Curves = append(panel.Curves, chart.Curve{Points: staircase(profile, x), Pen: profiled[i].pen})
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

// staircase returns the corners of a profile, in per cent, over the range of x.
func staircase(p bench.Profile, x chart.Axis) []chart.Point {
	corners := []chart.Point{{X: x.Min, Y: 100 * p.At(x.Min)}}
	for _, alpha := range p.Costs {
		if last := corners[len(corners)-1]; last.X < alpha && alpha <= x.Max {
			corners = append(corners, chart.Point{X: alpha, Y: last.Y}, chart.Point{X: alpha, Y: 100 * p.At(alpha)})
		}
	}
	return append(corners, chart.Point{X: x.Max, Y: 100 * p.At(x.Max)})
}

func (c contest) convergenceFigure() chart.Figure {
	figure := chart.Figure{Columns: 3, RowHeight: 170, Legend: legend(curved)}
	for _, name := range curveInstances {
		i := slices.IndexFunc(c.problems, func(p testset.Problem) bool { return p.Name == name })
		panel := c.convergencePanel(i, curved)
		panel.Title = fmt.Sprintf("%s (n = %d)", name, len(c.problems[i].X0))
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

// convergencePanel draws (f − f*)/(f(x₀) − f*) against evaluations, on problem i.
func (c contest) convergencePanel(i int, entrants []entrant) chart.Panel {
	p := c.problems[i]
	panel := chart.Panel{
		X: chart.Axis{Label: "evaluations"},
		Y: chart.Axis{Label: "relative error", Min: curveFloor, Max: 2, Log: true},
	}
	gap := p.F(p.X0) - p.Best
	for _, e := range slices.Backward(entrants) {
		h, curve := c.of(e).runs[i], chart.Curve{Pen: e.pen}
		for k, f := range h.Lowest {
			curve.Points = append(curve.Points, chart.Point{X: float64(k + 1), Y: max((f-p.Best)/gap, curveFloor)})
		}
		panel.X.Max = max(panel.X.Max, 1.04*float64(h.Evals()))
		panel.Curves = append(panel.Curves, curve)
	}
	return panel
}
