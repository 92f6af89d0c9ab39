package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/matro-go/matro/bench/compare/internal/chart"
	"github.com/matro-go/matro/bench/compare/internal/testset"
	"github.com/matro-go/matro/solver"
)

// gapsFile has a peer's gap for each set and budget at which it ran every problem.
const gapsFile = "recorded-gaps.csv"

// drawBudgets are in draws/(n+1).
var drawBudgets = []int{100, 1000, 10000}

// randomSet has three runs of each problem.
type randomSet struct {
	key, title string
	leastGap   float64 // in its panel
	problems   []testset.Random
}

func randomSets() []randomSet {
	return []randomSet{
		{"noise-add", "Additive noise", 1e-6, slices.Concat(testset.Additive(0.1), testset.Additive(3e-3), testset.Additive(1e-4))},
		{"noise-mul", "Multiplicative noise", 1e-8, slices.Concat(testset.Multiplicative(0.2), testset.Multiplicative(0.03), testset.Multiplicative(3e-3))},
		{"noise-sim", "Simulations", 1e-4, slices.Repeat(testset.Simulations(), 3)},
	}
}

var (
	stochasticRun = entrant{name: "Stochastic", pen: practical.pen}
	// drawnSamplers are the recorded solvers that the figure has room for.
	drawnSamplers = []entrant{
		{name: "Practical with Restarts", pen: pen(0x009e73, 1.3), key: "matro-restarts"},
		{name: "pycma, large population", pen: pen(0xd55e00, 1.3, 5, 2), key: "cma-large"},
		{name: "pycma, NoiseHandler", pen: pen(0xe69f00, 1.3, 5, 2), key: "cma-noise"},
		{name: "Py-BOBYQA", pen: pen(0xcc79a7, 1.3, 5, 2), key: "py-bobyqa"},
		{name: "SPSA", pen: pen(0x000000, 1.3, 5, 2), key: "spsa"},
		{name: "ASTRO-DF", pen: pen(0x888888, 1.3, 5, 2), key: "astro-df"},
	}
)

// stochastic measures the gap that a run on random values leaves, beside the recorded peers.
func stochastic(r *report) error {
	rows, err := readRecorded(gapsFile)
	if err != nil {
		return err
	}
	peers, err := parseGaps(rows)
	if err != nil {
		return err
	}
	return peers.compare(r, randomSets(), drawBudgets)
}

// recordedGap is a row of gapsFile.
type recordedGap struct {
	set, solver string
	budget      int
	gap         float64
}

type recordedGaps []recordedGap

func parseGaps(rows [][]string) (gaps recordedGaps, err error) {
	for i, row := range rows[1:] {
		budget, budgetErr := strconv.Atoi(row[2])
		gap, gapErr := strconv.ParseFloat(row[3], 64)
		if err := cmp.Or(budgetErr, gapErr); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", gapsFile, i+2, err)
		}
		gaps = append(gaps, recordedGap{row[0], row[1], budget, gap})
	}
	return gaps, nil
}

func (peers recordedGaps) compare(r *report, sets []randomSet, budgets []int) error {
	t := table{{"gap / the best peer's, after so many (n+1) draws"}}
	for _, budget := range budgets {
		t.addCells(fmt.Sprint(budget))
	}
	figure := chart.Figure{Columns: len(sets), RowHeight: 220, Legend: legend(append([]entrant{stochasticRun}, drawnSamplers...))}
	covered, runs := 0, 0
	for _, s := range sets {
		row, ours := []string{s.title}, chart.Curve{Pen: stochasticRun.pen, Dots: true}
		for _, budget := range budgets {
			gap, within, err := s.runAll(budget)
			if err != nil {
				return err
			}
			covered, runs = covered+within, runs+len(s.problems)
			row = append(row, ratioCell(gap/peers.least(s.key, budget)))
			ours.Points = append(ours.Points, chart.Point{X: float64(budget), Y: gap})
		}
		t.add(row...)
		panel := peers.panel(s)
		panel.Curves = append(panel.Curves, ours)
		figure.Panels = append(figure.Panels, panel)
	}
	r.blocks["stochastic"] = fmt.Sprintf("%s\nIn %.0f%% of those runs `F` was within 2 `FError` of the exact mean.\n",
		t.markdown(), 100*float64(covered)/float64(runs))
	r.figures["stochastic-gaps"] = figure
	return nil
}

// runAll returns the geometric mean of the gaps, and how many runs report the mean to within two standard errors.
func (s randomSet) runAll(budget int) (gap float64, within int, err error) {
	var gaps []float64
	for i, p := range s.problems {
		rng := rand.New(rand.NewPCG(uint64(i), uint64(budget)))
		draw := func(x []float64) float64 { return p.Draw(x, rng) }
		opt := solver.Options{Stochastic: true, Radius: p.Radius, MaxEvals: budget * (len(p.X0) + 1)}
		res, err := solver.Minimize(context.Background(), draw, p.X0, p.Constrain(opt))
		if err != nil {
			return 0, 0, fmt.Errorf("%s: %w", p.Name, err)
		}
		gaps = append(gaps, p.Gap(res.X))
		if math.Abs(res.F-p.F(res.X)) <= 2*res.FError {
			within++
		}
	}
	return geometricMean(gaps), within, nil
}

func (peers recordedGaps) least(set string, budget int) float64 {
	least := 1.0
	for _, g := range peers {
		if g.set == set && g.budget == budget {
			least = min(least, g.gap)
		}
	}
	return least
}

func (peers recordedGaps) panel(s randomSet) chart.Panel {
	panel := chart.Panel{
		Title: s.title,
		X:     chart.Axis{Label: "draws / (n + 1)", Min: 70, Max: 15000, Log: true, Ticks: []float64{100, 1000, 10000}},
		Y:     chart.Axis{Label: "true gap / first gap", Min: s.leastGap, Max: 1, Log: true},
	}
	for _, e := range slices.Backward(drawnSamplers) { // the first is drawn on top
		curve := chart.Curve{Pen: e.pen, Dots: true}
		for _, g := range peers {
			if g.set == s.key && g.solver == e.key {
				curve.Points = append(curve.Points, chart.Point{X: float64(g.budget), Y: g.gap})
			}
		}
		if len(curve.Points) > 0 {
			panel.Curves = append(panel.Curves, curve)
		}
	}
	return panel
}
