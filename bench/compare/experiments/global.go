package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/chart"
)

// searchesFile has a row for each problem and solver: the kind, the problem, n, the
// solver, and the evaluations that each seed needed, with 0 for never.
const searchesFile = "recorded-global.csv"

var searchKinds = []struct{ key, title string }{
	{"classic", "Classic test functions"}, {"scalar", "Applications"}, {"fit", "Fits"}, {"con", "Under constraints"},
}

var searchers = []entrant{
	{name: "global, Practical", pen: practical.pen, key: "practical"},
	{name: "global, Quick", pen: quick.pen, key: "quick"},
	{name: "dual annealing (SciPy)", pen: pen(0xd55e00, 1.3, 5, 2), key: "dual-annealing"},
	{name: "basin hopping (SciPy)", pen: pen(0xe69f00, 1.3, 5, 2), key: "basinhopping"},
	{name: "differential evolution (SciPy)", pen: pen(0xcc79a7, 1.3, 5, 2), key: "diff-evolution"},
	{name: "restarted L-BFGS-B or SLSQP", pen: pen(0x000000, 1.3, 5, 2), key: "many-start"},
	{name: "restarted least_squares", pen: pen(0x882255, 1.3, 6, 2, 1.5, 2), key: "many-start-trf"},
	{name: "MLSL (NLopt)", pen: pen(0x888888, 1.3, 6, 2, 1.5, 2), key: "nlopt-mlsl"},
	{name: "BIPOP CMA-ES (pycma)", pen: pen(0x000000, 1.3, 1.3, 2), key: "pycma-bipop"},
}

// manyMinima draws the data profiles of docs/global.md. It runs nothing: our searches are recorded too.
func manyMinima(r *report) error {
	rows, err := readRecorded(searchesFile)
	if err != nil {
		return err
	}
	figure := chart.Figure{Columns: 2, RowHeight: 200, Legend: legend(searchers)}
	x := chart.Axis{Label: "budget, in evaluations / (n + 1)", Min: 1, Max: 5000, Log: true, Ticks: []float64{1, 10, 100, 1000, 5000}}
	for _, kind := range searchKinds {
		panel := chart.Panel{Title: kind.title, X: x, Y: chart.Axis{Label: "runs solved (%)", Max: 100}}
		for _, e := range slices.Backward(searchers) { // the first is drawn on top
			p, err := searchProfile(rows, kind.key, e.key)
			if err != nil {
				return err
			}
			if p.Problems > 0 {
				panel.Curves = append(panel.Curves, chart.Curve{Points: staircase(p, x), Pen: e.pen})
			}
		}
		figure.Panels = append(figure.Panels, panel)
	}
	r.figures["global-profile"] = figure
	return nil
}

// searchProfile is the data profile of a solver's runs on one kind of problem.
func searchProfile(rows [][]string, kind, solver string) (p bench.Profile, err error) {
	const kindColumn, problemColumn, sizeColumn, solverColumn, evalsColumn = 0, 1, 2, 3, 4
	for i, row := range rows {
		if row[kindColumn] != kind || row[solverColumn] != solver {
			continue
		}
		n, err := strconv.Atoi(row[sizeColumn])
		if err != nil {
			return p, fmt.Errorf("%s:%d: n of %s: %w", searchesFile, i+1, row[problemColumn], err)
		}
		for _, field := range strings.Fields(row[evalsColumn]) {
			evals, err := strconv.Atoi(field)
			if err != nil {
				return p, fmt.Errorf("%s:%d: evals of %s: %w", searchesFile, i+1, row[problemColumn], err)
			}
			p.Problems++
			if evals > 0 {
				p.Costs = append(p.Costs, float64(evals)/float64(n+1))
			}
		}
	}
	slices.Sort(p.Costs)
	return p, nil
}
