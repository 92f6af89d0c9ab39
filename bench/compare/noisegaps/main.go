// Noisegaps draws the figure of docs/stochastic.md from the gaps in recorded.csv.
//
//	go -C bench/compare run ./noisegaps > docs/figures/stochastic-gaps.svg
package main

import (
	_ "embed"
	"encoding/csv"
	"errors"
	"fmt"
	"log"
	"os"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/matro-go/matro/bench/compare/internal/chart"
)

// recordedCSV has a row for each set, solver and budget. docs/stochastic.md says how they were measured.
//
//go:embed recorded.csv
var recordedCSV string

// The columns of recorded.csv.
const (
	setColumn = iota
	solverColumn
	budgetColumn
	gapColumn
)

var sets = []struct {
	key, title string
	least      float64
}{
	{"noise-add", "Additive noise", 1e-6}, {"noise-mul", "Multiplicative noise", 1e-8}, {"noise-sim", "Simulations", 1e-4},
}

// The colours are Okabe and Ito's. The peers have broken lines.
var solvers = []struct {
	key, label string
	pen        chart.Pen
}{
	{"stochastic", "Stochastic", chart.Pen{RGB: 0x0072b2, Width: 2.4}},
	{"matro-restarts", "Practical with Restarts", chart.Pen{RGB: 0x009e73, Width: 1.3}},
	{"cma-large", "pycma, large population", broken(0xd55e00)},
	{"cma-noise", "pycma, NoiseHandler", broken(0xe69f00)},
	{"py-bobyqa", "Py-BOBYQA", broken(0xcc79a7)},
	{"spsa", "SPSA", broken(0x000000)},
	{"astro-df", "ASTRO-DF", broken(0x888888)},
}

func broken(rgb uint32) chart.Pen { return chart.Pen{RGB: rgb, Width: 1.3, Dashes: []vg.Length{5, 2}} }

func main() {
	log.SetFlags(0)
	svg, err := draw(recordedCSV)
	if err == nil {
		_, err = os.Stdout.Write(svg)
	}
	if err != nil {
		log.Fatal("noisegaps: ", err)
	}
}

func draw(recorded string) ([]byte, error) {
	rows, err := csv.NewReader(strings.NewReader(recorded)).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("recorded.csv: %w", err)
	}
	figure := chart.Figure{Columns: len(sets), RowHeight: 220}
	for _, s := range solvers {
		figure.Legend = append(figure.Legend, chart.Key{Label: s.label, Pen: s.pen})
	}
	x := chart.Axis{Label: "draws / (n + 1)", Min: 70, Max: 15000, Log: true, Ticks: []float64{100, 1000, 10000}}
	for _, set := range sets {
		panel := chart.Panel{Title: set.title, X: x, Y: chart.Axis{Label: "true gap / first gap", Min: set.least, Max: 1, Log: true}}
		for _, s := range slices.Backward(solvers) { // the first is drawn on top
			points, err := gaps(rows, set.key, s.key)
			if err != nil {
				return nil, err
			}
			if len(points) > 0 {
				panel.Curves = append(panel.Curves, chart.Curve{Points: points, Pen: s.pen, Dots: true})
			}
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure.SVG()
}

// gaps returns a solver's gap on a set against its budget.
func gaps(rows [][]string, set, solver string) (points []chart.Point, err error) {
	for i, row := range rows {
		if row[setColumn] != set || row[solverColumn] != solver {
			continue
		}
		budget, budgetErr := strconv.ParseFloat(row[budgetColumn], 64)
		gap, gapErr := strconv.ParseFloat(row[gapColumn], 64)
		if err := errors.Join(budgetErr, gapErr); err != nil {
			return nil, fmt.Errorf("recorded.csv:%d: %w", i+1, err)
		}
		points = append(points, chart.Point{X: budget, Y: gap})
	}
	return points, nil
}
