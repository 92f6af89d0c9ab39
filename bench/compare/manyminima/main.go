// Manyminima draws the data profiles of docs/global.md from the runs in recorded.csv.
//
//	go -C bench/compare run ./manyminima > docs/figures/global-profile.svg
package main

import (
	_ "embed"
	"encoding/csv"
	"fmt"
	"log"
	"os"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/chart"
)

// recordedCSV has a row for each problem and solver. Its last column lists the evaluations that
// each seed needed, with 0 for never. docs/global.md says how they were measured.
//
//go:embed recorded.csv
var recordedCSV string

// The columns of recorded.csv.
const (
	kindColumn = iota
	problemColumn
	sizeColumn
	solverColumn
	evalsColumn
)

var kinds = []struct{ key, title string }{
	{"classic", "Classic test functions"}, {"scalar", "Applications"}, {"fit", "Fits"}, {"con", "Under constraints"},
}

// The colours are Okabe and Ito's. The peers have broken lines.
var solvers = []struct {
	key, label string
	pen        chart.Pen
}{
	{"practical", "global, Practical", pen(0x0072b2, 2.4)},
	{"quick", "global, Quick", pen(0x009e73, 2.4)},
	{"dual-annealing", "dual annealing (SciPy)", pen(0xd55e00, 1.3, 5, 2)},
	{"basinhopping", "basin hopping (SciPy)", pen(0xe69f00, 1.3, 5, 2)},
	{"diff-evolution", "differential evolution (SciPy)", pen(0xcc79a7, 1.3, 5, 2)},
	{"many-start", "restarted L-BFGS-B or SLSQP", pen(0x000000, 1.3, 5, 2)},
	{"many-start-trf", "restarted least_squares", pen(0x882255, 1.3, 6, 2, 1.5, 2)},
	{"nlopt-mlsl", "MLSL (NLopt)", pen(0x888888, 1.3, 6, 2, 1.5, 2)},
	{"pycma-bipop", "BIPOP CMA-ES (pycma)", pen(0x000000, 1.3, 1.3, 2)},
}

func pen(rgb uint32, width vg.Length, dashes ...vg.Length) chart.Pen {
	return chart.Pen{RGB: rgb, Width: width, Dashes: dashes}
}

func main() {
	log.SetFlags(0)
	svg, err := draw(recordedCSV)
	if err == nil {
		_, err = os.Stdout.Write(svg)
	}
	if err != nil {
		log.Fatal("manyminima: ", err)
	}
}

func draw(recorded string) ([]byte, error) {
	rows, err := csv.NewReader(strings.NewReader(recorded)).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("recorded.csv: %w", err)
	}
	figure := chart.Figure{Columns: 2, RowHeight: 200}
	for _, s := range solvers {
		figure.Legend = append(figure.Legend, chart.Key{Label: s.label, Pen: s.pen})
	}
	x := chart.Axis{Label: "budget, in evaluations / (n + 1)", Min: 1, Max: 5000, Log: true, Ticks: []float64{1, 10, 100, 1000, 5000}}
	for _, kind := range kinds {
		panel := chart.Panel{Title: kind.title, X: x, Y: chart.Axis{Label: "runs solved (%)", Max: 100}}
		for _, s := range slices.Backward(solvers) { // the first is drawn on top
			p, err := profile(rows, kind.key, s.key)
			if err != nil {
				return nil, err
			}
			if p.Problems > 0 {
				panel.Curves = append(panel.Curves, chart.Curve{Points: staircase(p, x), Pen: s.pen})
			}
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure.SVG()
}

// profile is the data profile of a solver's runs on one kind of problem.
func profile(rows [][]string, kind, solver string) (p bench.Profile, err error) {
	for i, row := range rows {
		if row[kindColumn] != kind || row[solverColumn] != solver {
			continue
		}
		n, err := strconv.Atoi(row[sizeColumn])
		if err != nil {
			return p, fmt.Errorf("recorded.csv:%d: n of %s: %w", i+1, row[problemColumn], err)
		}
		for _, field := range strings.Fields(row[evalsColumn]) {
			evals, err := strconv.Atoi(field)
			if err != nil {
				return p, fmt.Errorf("recorded.csv:%d: evals of %s: %w", i+1, row[problemColumn], err)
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

// staircase returns the corners of a profile, in per cent, over the range of x.
func staircase(p bench.Profile, x chart.Axis) []chart.Point {
	corners := []chart.Point{{X: x.Min, Y: 100 * p.At(x.Min)}}
	for _, cost := range p.Costs {
		last := corners[len(corners)-1]
		if last.X < cost && cost <= x.Max {
			corners = append(corners, chart.Point{X: cost, Y: last.Y}, chart.Point{X: cost, Y: 100 * p.At(cost)})
		}
	}
	return append(corners, chart.Point{X: x.Max, Y: 100 * p.At(x.Max)})
}
