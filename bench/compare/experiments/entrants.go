package main

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/plot/vg"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/chart"
	"github.com/matro-go/matro/bench/compare/internal/nlopt"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
)

// tolerances are the values of τ, as in the columns of recorded.csv.
var tolerances = [...]float64{1e-1, 1e-3, 1e-5, 1e-7}

const tightest = len(tolerances) - 1

// entrant is a solver, with the name and line that it has everywhere.
type entrant struct {
	name  string
	pen   chart.Pen
	solve liveSolver // for a solver that runs live
	key   string     // for one in recorded.csv
}

// The colours are Okabe and Ito's, which stay distinct for colour-blind readers.
// Recorded solvers have broken lines.
var (
	practical  = entrant{name: "Practical", pen: chart.Pen{RGB: 0x0072b2, Width: 2.4}, solve: matro(solver.Options{})}
	spherical  = entrant{name: "Practical, no metric", pen: chart.Pen{RGB: 0x56b4e9, Width: 1.5}, solve: matro(noMetric)}
	paper      = entrant{name: "Paper", pen: chart.Pen{RGB: 0x009e73, Width: 1.5}, solve: matro(solver.Options{Method: solver.Paper})}
	newuoa     = entrant{name: "NEWUOA (NLopt)", pen: chart.Pen{RGB: 0xd55e00, Width: 1.2}, solve: peer(nlopt.NEWUOA)}
	nelderMead = entrant{name: "Nelder–Mead (NLopt)", pen: chart.Pen{RGB: 0x777777, Width: 1.2}, solve: peer(nlopt.NelderMead)}

	recordedPeers = []entrant{
		{name: "UOBYQA (PRIMA, recorded)", pen: broken(0x000000, 5, 2), key: "prima-uobyqa"},
		{name: "NEWUOA (PRIMA, recorded)", pen: broken(0xe69f00, 5, 2), key: "prima-newuoa"},
		{name: "COBYQA (recorded)", pen: broken(0xcc79a7, 6, 2, 1.5, 2), key: "cobyqa"},
		{name: "CMA-ES (pycma, recorded)", pen: broken(0x000000, 1.3, 2), key: "pycma"},
	}

	noMetric = solver.Options{Rule: metric.Identity{}}
)

func broken(rgb uint32, dashes ...vg.Length) chart.Pen {
	return chart.Pen{RGB: rgb, Width: 1.3, Dashes: dashes}
}

// liveSolver minimises p until it passes the target, and says how the run ended.
type liveSolver func(p bench.Problem, target float64) (ending string, err error)

func matro(opt solver.Options) liveSolver {
	return func(p bench.Problem, target float64) (string, error) {
		stopping := p.Options(opt)
		stopping.Target = &target
		res, err := solver.Minimize(context.Background(), p.F, p.X0, stopping)
		return res.Status.String(), err
	}
}

func peer(algorithm nlopt.Algorithm) liveSolver {
	return func(p bench.Problem, target float64) (string, error) {
		spent, err := algorithm.Minimize(p, target)
		if spent {
			return solver.BudgetSpent.String(), err
		}
		return "stopped short", err
	}
}

// outcome is one live run.
type outcome struct {
	bench.History
	ending string // why it went no further, if it missed its target
}

// run solves p, and saves time by stopping at the target.
func (e entrant) run(p bench.Problem, target float64) (o outcome, err error) {
	history, err := bench.Record(p, func(p bench.Problem) (err error) {
		o.ending, err = e.solve(p, target)
		return err
	})
	if err != nil {
		err = fmt.Errorf("%s on %w", e.name, err)
	}
	o.History = history
	return o, err
}

func legend(entrants []entrant) (keys []chart.Key) {
	for _, e := range entrants {
		keys = append(keys, chart.Key{Label: e.name, Pen: e.pen})
	}
	return keys
}

func tauLabel(tau float64) string { return fmt.Sprintf("τ = 1e%.0f", math.Log10(tau)) }
