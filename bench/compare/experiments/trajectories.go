package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/chart"
	"github.com/matro-go/matro/bench/compare/internal/race"
	"github.com/matro-go/matro/bench/compare/internal/testset"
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

// The stretch of the planar problems, and the one that is also drawn stretched.
const (
	planarKappa    = 30
	drawnStretched = "goldstein-price"
)

var traced = []entrant{practical, spherical, newuoa}

// trajectories is the paper's third experiment, on its problems as they are and stretched.
func trajectories(r *report) error {
	evals := table{{"Problem", "With the metric", "Without", fmt.Sprint("Stretched by κ = ", planarKappa, ": with"), "Without"}}
	for _, p := range bench.Planar() {
		s, err := stretched([]bench.Problem{p}, planarKappa)
		if err != nil {
			return err
		}
		s.problems = append(s.problems, testset.Sum(p))
		c, err := hold(s, curveFloor, traced, nil)
		if err != nil {
			return err
		}
		with, without := c.evalsToFloor(practical), c.evalsToFloor(spherical)
		evals.add("`"+p.Name+"`", fmt.Sprint(with[rotations]), fmt.Sprint(without[rotations]),
			fmt.Sprint(median(with[:rotations])), fmt.Sprint(median(without[:rotations])))

		if r.figures["trajectory-"+p.Name], err = c.trajectoryFigure(rotations, windows[p.Name]); err != nil {
			return err
		}
		if p.Name == drawnStretched {
			i := medianGain(with[:rotations], without[:rotations])
			end := c.of(practical).runs[i].X
			w := window{"Stretched", chart.Point{X: end[0] / 2, Y: end[1] / 2}, 1.7 * max(math.Abs(end[0]), math.Abs(end[1]))}
			if r.figures["trajectory-stretched"], err = c.trajectoryFigure(i, w); err != nil {
				return err
			}
		}
	}
	r.blocks["trajectories"] = evals.markdown()
	return nil
}

// evalsToFloor returns those that each run needed to reach curveFloor, or else its budget.
func (c contest) evalsToFloor(e entrant) (evals []int) {
	for i, p := range c.problems {
		evals = append(evals, cmp.Or(c.of(e).runs[i].EvalsTo(p.Target(curveFloor)), p.Budget()))
	}
	return evals
}

// medianGain returns the index at which without/with is the median, so that a picture
// shows a typical run and not the best.
func medianGain(with, without []int) int {
	order := make([]int, len(with))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return without[a]*with[b] - without[b]*with[a] })
	return order[len(order)/2]
}

// trajectoryFigure draws problem i with and without the metric.
func (c contest) trajectoryFigure(i int, w window) (chart.Figure, error) {
	p := c.problems[i]
	shaped, shapedErr := trace(p, solver.Options{})
	round, roundErr := trace(p, noMetric)
	ground, errorCurves := w.contours(p), c.convergencePanel(i, traced)
	errorCurves.Title = "Convergence"
	return chart.Figure{Columns: 3, RowHeight: 222, Legend: legend(traced), Panels: []chart.Panel{
		shaped.panel(ground, w.title+", with the metric", practical.pen),
		round.panel(ground, "Without the metric", spherical.pen),
		errorCurves,
	}}, cmp.Or(shapedErr, roundErr)
}

func trace(p testset.Problem, opt solver.Options) (t trajectory, err error) {
	t.start = chart.Point{X: p.X0[0], Y: p.X0[1]}
	opt.Callback = func(it solver.Iteration) (stop bool) {
		if at := (chart.Point{X: it.X[0], Y: it.X[1]}); !slices.Contains(t.iterates, at) {
			t.iterates, t.regions = append(t.iterates, at), append(t.regions, outline(it))
		}
		return false
	}
	_, err = race.Matro(opt).Run(p, p.Target(curveFloor))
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
func (w window) contours(p testset.Problem) chart.Panel {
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
