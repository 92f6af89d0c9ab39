package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/chart"
	"github.com/matro-go/matro/bench/compare/internal/testset"
	"github.com/matro-go/matro/solver"
)

// searchSeeds is how many searches each method makes of each problem.
const searchSeeds = 15

// searchKind is a column of the table, and a panel of the figure.
type searchKind struct {
	title    string
	problems []testset.Multimodal
}

func searchKinds() []searchKind {
	return []searchKind{
		{"Classic functions", testset.MultimodalClassics()},
		{"Applications", testset.MultimodalApplications()},
		{"Fits", testset.MultimodalFits()},
		{"Constrained", testset.MultimodalConstrained()},
	}
}

func allProblems(kinds []searchKind) (problems []testset.Multimodal) {
	for _, kind := range kinds {
		problems = append(problems, kind.problems...)
	}
	return problems
}

type liveSearcher struct {
	entrant
	method solver.Method
}

var (
	liveSearchers = []liveSearcher{
		{entrant{name: "Practical", pen: practical.pen, key: "practical"}, solver.Practical},
		{entrant{name: "Quick", pen: quick.pen, key: "quick"}, solver.Quick},
	}
	drawnSearchPeers = []entrant{
		{name: "dual annealing", pen: pen(0xd55e00, 1.3, 5, 2), key: "dual-annealing"},
		{name: "basin hopping", pen: pen(0xe69f00, 1.3, 5, 2), key: "basinhopping"},
		{name: "differential evolution", pen: pen(0xcc79a7, 1.3, 5, 2), key: "diff-evolution"},
		{name: "multistart", pen: pen(0x000000, 1.3, 5, 2), key: "many-start"},
		{name: "multistart least_squares", pen: pen(0x882255, 1.3, 6, 2, 1.5, 2), key: "many-start-trf"},
		{name: "MLSL", pen: pen(0x888888, 1.3, 6, 2, 1.5, 2), key: "nlopt-mlsl"},
		{name: "CMA-ES", pen: pen(0x000000, 1.3, 1.3, 2), key: "pycma-bipop"},
	}
	searchPeers = slices.Concat(drawnSearchPeers, []entrant{
		{name: "DIRECT-L", key: "nlopt-direct-l"},
		{name: "CRS2", key: "nlopt-crs2"},
		{name: "ISRES", key: "nlopt-isres"},
	})
)

// manyMinima runs solver/global beside the recorded peers, for docs/global.md.
func manyMinima(r *report, kinds []searchKind, seeds int) error {
	rows, err := readRecorded(searchesFile)
	if err != nil {
		return err
	}
	problems := allProblems(kinds)
	runs, err := parseSearches(rows, problems)
	if err != nil {
		return err
	}
	for _, s := range liveSearchers {
		if err := runs.addLive(s, problems, seeds); err != nil {
			return err
		}
	}
	t, err := runs.table(kinds, seeds)
	if err != nil {
		return err
	}
	r.blocks["global"] = t.markdown() + "\n" + runs.losses(problems)
	r.figures["global-profile"] = runs.figure(kinds)
	return nil
}

// bestPeer returns the cheapest of the peers that ran on all of the problems.
func (runs searchLog) bestPeer(problems ...testset.Multimodal) (best entrant, least float64) {
	least = math.Inf(1)
	for _, peer := range searchPeers {
		p := runs.profile(peer.key, problems...)
		if p.Problems > 0 && searchCost(p) < least {
			best, least = peer, searchCost(p)
		}
	}
	return best, least
}

func (runs searchLog) table(kinds []searchKind, seeds int) (table, error) {
	t := table{{fmt.Sprintf("%d seeds", seeds)}, {"best peer"}, {"its cost (runs solved)"}}
	for _, s := range liveSearchers {
		t.add(fmt.Sprintf("`%s` / peer", s.name))
	}
	for _, s := range liveSearchers {
		t.add(fmt.Sprintf("`%s`, no budget", s.name))
	}
	for _, kind := range kinds {
		peer, peerCost := runs.bestPeer(kind.problems...)
		column := []string{
			fmt.Sprintf("%s (%d)", kind.title, len(kind.problems)),
			peer.name,
			fmt.Sprintf("%.0f (%s)", peerCost, solvedShare(runs.profile(peer.key, kind.problems...))),
		}
		for _, s := range liveSearchers {
			p := runs.profile(s.key, kind.problems...)
			column = append(column, fmt.Sprintf("%s (%s)", ratioCell(searchCost(p)/peerCost), solvedShare(p)))
		}
		for _, s := range liveSearchers {
			spent, solved, err := searchUnbudgeted(kind.problems, s.method)
			if err != nil {
				return nil, err
			}
			column = append(column, fmt.Sprintf("%.0f (%d/%d)", spent, solved, len(kind.problems)))
		}
		t.addCells(column...)
	}
	return t, nil
}

func solvedShare(p bench.Profile) string { return fmt.Sprintf("%.0f%%", 100*p.At(math.Inf(1))) }

// losses lists every problem on which some peer is cheaper than a method, the worst first.
func (runs searchLog) losses(problems []testset.Multimodal) string {
	type loss struct {
		worst float64
		text  string
	}
	var lost []loss
	for _, p := range problems {
		_, peerCost := runs.bestPeer(p)
		var worst float64
		var cells []string
		for _, s := range liveSearchers {
			ratio := searchCost(runs.profile(s.key, p)) / peerCost
			worst = max(worst, ratio)
			cells = append(cells, fmt.Sprintf("%.1f", ratio))
		}
		if worst > 1 {
			lost = append(lost, loss{worst, fmt.Sprintf("%s (%s)", p.Title, strings.Join(cells, "/"))})
		}
	}
	if len(lost) == 0 {
		return "No peer is cheaper on any problem.\n"
	}
	slices.SortStableFunc(lost, func(a, b loss) int { return cmp.Compare(b.worst, a.worst) })
	var texts []string
	for _, l := range lost {
		texts = append(texts, l.text)
	}
	return fmt.Sprintf("**Losses.** Some peer beats a method on %d of the %d problems. `Practical`'s/`Quick`'s cost over that of the best peer there:\n%s.\n",
		len(lost), len(problems), strings.Join(texts, ", "))
}

func (runs searchLog) figure(kinds []searchKind) chart.Figure {
	var drawn []entrant
	for _, s := range liveSearchers {
		drawn = append(drawn, s.entrant)
	}
	drawn = append(drawn, drawnSearchPeers...)
	figure := chart.Figure{Columns: 2, RowHeight: 200, Legend: legend(drawn)}
	x := chart.Axis{Label: "budget, in evaluations / (n + 1)", Min: 1, Max: searchBudget, Log: true, Ticks: []float64{1, 10, 100, 1000, searchBudget}}
	for _, kind := range kinds {
		panel := chart.Panel{Title: kind.title, X: x, Y: chart.Axis{Label: "runs solved (%)", Max: 100}}
		for _, e := range slices.Backward(drawn) { // the first is drawn on top
			p := runs.profile(e.key, kind.problems...)
			if p.Problems > 0 {
				panel.Curves = append(panel.Curves, chart.Curve{Points: staircase(p, x), Pen: e.pen})
			}
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}
