package main

import (
	"fmt"
	"math"

	"gonum.org/v1/plot/vg"

	"github.com/matro-go/matro/bench/compare/internal/chart"
	"github.com/matro-go/matro/bench/compare/internal/race"
	"github.com/matro-go/matro/bench/compare/internal/testset"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
)

// entrant is a solver, with the name and line that it has everywhere.
type entrant struct {
	name string
	pen  chart.Pen
	ours bool

	solve   race.Solver // for a solver that runs live
	largest int         // the most variables that it is given, if that is limited
	key     string      // for one in recorded.csv
}

// The colours are Okabe and Ito's, which stay distinct for colour-blind readers.
// Recorded solvers have broken lines. The limits on size keep out runs of minutes.
var (
	noMetric = solver.Options{Rule: metric.Identity{}}

	practical = ours("Practical", pen(0x0072b2, 2.4), solver.Options{}, 0)
	quick     = ours("Quick", pen(0x009e73, 2.4), solver.Options{Method: solver.Quick}, 0)

	reusedPractical = entrant{name: "Practical, reused", ours: true, solve: race.Reused(solver.Options{})}
	reusedQuick     = entrant{name: "Quick, reused", ours: true, solve: race.Reused(solver.Options{Method: solver.Quick})}

	spherical = ours("Practical, no metric", pen(0x56b4e9, 1.5), noMetric, 12)
	paper     = ours("Paper", pen(0x332288, 1.2), solver.Options{Method: solver.Paper}, 12)

	lbfgsb     = entrant{name: "L-BFGS-B", pen: pen(0x000000, 1.2), solve: race.LBFGSB}
	lbfgs      = entrant{name: "L-BFGS (NLopt)", pen: pen(0xe69f00, 1.2), solve: race.LBFGS}
	slsqp      = entrant{name: "SLSQP (NLopt)", pen: pen(0xcc79a7, 1.2), solve: race.SLSQP, largest: 40}
	gonumBFGS  = entrant{name: "BFGS (gonum)", pen: pen(0x882255, 1.2), solve: race.GonumBFGS}
	newuoa     = entrant{name: "NEWUOA (NLopt)", pen: pen(0xd55e00, 1.2), solve: race.NEWUOA, largest: 40}
	nelderMead = entrant{name: "Nelder–Mead (NLopt)", pen: pen(0x888888, 1.2), solve: race.NelderMead, largest: 40}

	scipyBFGS   = entrant{name: "BFGS (SciPy)", pen: pen(0x882255, 1.3, 5, 2), key: "scipy-bfgs"}
	scipyLBFGSB = entrant{name: "L-BFGS-B (SciPy)", key: "scipy-lbfgsb"}
	migrad      = entrant{name: "MIGRAD", pen: pen(0xe69f00, 1.3, 5, 2), key: "minuit-migrad"}
	uobyqa      = entrant{name: "UOBYQA (PRIMA)", pen: pen(0x000000, 1.3, 5, 2), key: "prima-uobyqa"}
	primaNEWUOA = entrant{name: "NEWUOA (PRIMA)", key: "prima-newuoa"}
	cobyqa      = entrant{name: "COBYQA", pen: pen(0x888888, 1.3, 6, 2, 1.5, 2), key: "cobyqa"}
	cmaES       = entrant{name: "CMA-ES (pycma)", pen: pen(0x000000, 1.3, 1.3, 2), key: "pycma"}

	bobyqa = entrant{name: "BOBYQA (NLopt)", solve: race.BOBYQA}
	cobyla = entrant{name: "COBYLA (NLopt)", solve: race.COBYLA}
	lmdif  = entrant{name: "lmdif", solve: race.Lmdif}

	recommended   = []entrant{practical, quick}
	livePeers     = []entrant{lbfgsb, lbfgs, slsqp, gonumBFGS, newuoa, nelderMead}
	recordedPeers = []entrant{scipyBFGS, scipyLBFGSB, migrad, uobyqa, primaNEWUOA, cobyqa, cmaES}
)

func ours(name string, pen chart.Pen, opt solver.Options, largest int) entrant {
	return entrant{name: name, pen: pen, ours: true, solve: race.Matro(opt), largest: largest}
}

func pen(rgb uint32, width vg.Length, dashes ...vg.Length) chart.Pen {
	return chart.Pen{RGB: rgb, Width: width, Dashes: dashes}
}

// takes reports whether a live entrant runs on all of the problems.
func (e entrant) takes(problems []testset.Problem) bool {
	for _, p := range problems {
		if e.largest > 0 && len(p.X0) > e.largest {
			return false
		}
	}
	return true
}

// run solves p, and stops at the target.
func (e entrant) run(p testset.Problem, target float64) (race.Run, error) {
	r, err := e.solve.Run(p, target)
	if err != nil {
		err = fmt.Errorf("%s on %w", e.name, err)
	}
	return r, err
}

// whole solves p without a target.
func (e entrant) whole(p testset.Problem) (race.Run, error) { return e.run(p, math.Inf(-1)) }

// atDefaults returns a live entrant as its users get it.
func (e entrant) atDefaults() entrant {
	e.solve = e.solve.AtDefaults()
	return e
}

func legend(entrants []entrant) (keys []chart.Key) {
	for _, e := range entrants {
		keys = append(keys, chart.Key{Label: e.name, Pen: e.pen})
	}
	return keys
}

func tauLabel(tau float64) string { return fmt.Sprintf("τ = 1e%.0f", math.Log10(tau)) }
