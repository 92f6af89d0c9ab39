package main

import (
	"math"
	"slices"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/chart"
	"github.com/matro-go/matro/solver"
)

// window is the square in which a problem is drawn.
type window struct {
	title  string
	centre chart.Point
	side   float64
}

var windows = map[string]window{
	"rosenbrock-2":     {"Rosenbrock", chart.Point{X: -0.05, Y: 0.65}, 2.7},
	"goldstein-price":  {"Goldstein–Price", chart.Point{X: 0.3, Y: -1}, 1.3},
	"levy":             {"Lévy", chart.Point{X: 0.8, Y: 1.9}, 3.4},
	"different-powers": {"Different Powers", chart.Point{X: -0.35, Y: 0.45}, 2.4},
}

// trajectory is a run's iterates, and the outline of its first trust region about each.
type trajectory struct {
	start    chart.Point
	iterates []chart.Point
	regions  [][]chart.Point
}

// trajectories is the paper's third experiment.
func trajectories(r *report) error {
	entrants := []entrant{practical, spherical, newuoa}
	evals := table{{"Problem", practical.name, spherical.name, newuoa.name}}
	for _, p := range bench.Planar() {
		w := windows[p.Name]
		row := []string{"`" + p.Name + "`"}
		var outcomes []outcome
		for _, e := range entrants {
			h, err := e.run(p, p.Target(curveFloor))
			if err != nil {
				return err
			}
			outcomes, row = append(outcomes, h), append(row, count(h.EvalsTo(p.Target(curveFloor))))
		}
		evals.add(row...)

		shaped, err := trace(p, solver.Options{})
		if err != nil {
			return err
		}
		round, err := trace(p, noMetric)
		if err != nil {
			return err
		}
		ground := w.contours(p)
		errorCurves := convergencePanel(p, entrants, outcomes)
		errorCurves.Title = "Convergence"
		r.figures["trajectory-"+p.Name] = chart.Figure{Columns: 3, RowHeight: 222, Legend: legend(entrants), Panels: []chart.Panel{
			shaped.panel(ground, w.title+", with the metric", practical.pen),
			round.panel(ground, "Without the metric", spherical.pen),
			errorCurves,
		}}
	}
	r.blocks["trajectories"] = evals.markdown()
	return nil
}

func trace(p bench.Problem, opt solver.Options) (t trajectory, err error) {
	t.start = chart.Point{X: p.X0[0], Y: p.X0[1]}
	opt.Callback = func(it solver.Iteration) (stop bool) {
		if at := (chart.Point{X: it.X[0], Y: it.X[1]}); !slices.Contains(t.iterates, at) {
			t.iterates, t.regions = append(t.iterates, at), append(t.regions, outline(it))
		}
		return false
	}
	_, err = matro(opt)(p, p.Target(curveFloor))
	return t, err
}

// outline returns the boundary of an iteration's trust region.
func outline(it solver.Iteration) (points []chart.Point) {
	const corners = 64
	step := make([]float64, 2)
	for k := range corners + 1 {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / corners)
		it.Metric.FromInduced(step, []float64{it.Radius * cos, it.Radius * sin})
		points = append(points, chart.Point{X: it.X[0] + it.Scale[0]*step[0], Y: it.X[1] + it.Scale[1]*step[1]})
	}
	return points
}

// contours returns the window with the level sets of p, closer together near the minimum.
func (w window) contours(p bench.Problem) chart.Panel {
	around := func(label string, centre float64) chart.Axis {
		return chart.Axis{Label: label, Min: centre - w.side/2, Max: centre + w.side/2}
	}
	panel := chart.Panel{X: around("x1", w.centre.X), Y: around("x2", w.centre.Y), Map: true}
	surface := chart.Sample(p.F, panel.X, panel.Y)
	const levels = 9
	for k := 1; k <= levels; k++ {
		share := math.Pow(float64(k)/(levels+0.5), 2)
		for _, line := range surface.Contour(surface.Quantile(share)) {
			panel.Curves = append(panel.Curves, chart.Curve{Points: line, Pen: chart.Pen{RGB: 0xbbbbbb, Width: 0.5}})
		}
	}
	return panel
}

// panel draws the path over the contours, with as many of its regions as stay apart.
func (t trajectory) panel(ground chart.Panel, title string, pen chart.Pen) chart.Panel {
	panel := ground
	panel.Title, panel.Curves = title, slices.Clone(ground.Curves)
	pen.Width = 1
	spacing, last := (panel.X.Max-panel.X.Min)/14, chart.Point{X: math.Inf(1)}
	for i, at := range t.iterates {
		if math.Hypot(at.X-last.X, at.Y-last.Y) >= spacing {
			panel.Curves, last = append(panel.Curves, chart.Curve{Points: t.regions[i], Pen: pen, Shaded: true}), at
		}
	}
	path := append([]chart.Point{t.start}, t.iterates...)
	panel.Curves = append(panel.Curves, chart.Curve{Points: path, Pen: chart.Pen{Width: 0.3}, Dots: true})
	return panel
}
