package main

import (
	"fmt"
	"log"
	"math"
	"slices"
	"strings"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/chart"
)

const (
	rotations = 25

	// fewestDrawn is the fewest solved runs whose median a figure shows.
	fewestDrawn = 5

	// The paper reports at looseTau; the study also goes on to tightTau.
	looseTau, tightTau = 1e-3, 1e-7

	// secondMinimum is the value at the other local minimum of Rosenbrock's
	// function of five variables.
	secondMinimum = 3.930839434
)

var (
	kappas       = []float64{1, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 1e3, 1e4}
	skewEntrants = []entrant{practical, paper, newuoa, spherical}
)

// tabled is how many of skewEntrants the tables have room for.
const tabled = 3

// skewRun is the outcome of one run on a stretched problem.
type skewRun struct {
	evals  map[float64]int // by tolerance; 0 is never
	ending string
}

// sweep holds the runs on one base problem, by entrant, κ and seed.
type sweep struct {
	base bench.Problem
	runs [][][rotations]skewRun
}

// anisotropy is the paper's second experiment, with a sixth problem as a control:
// Rosenbrock's function from a start that is barely above its second minimum.
func anisotropy(r *report) error {
	control := bench.Rosenbrock(5)
	control.Name, control.X0 = "rosenbrock-5 from 0", make([]float64, 5)
	var sweeps []sweep
	for _, base := range append(bench.Anisotropy(), control) {
		log.Printf("anisotropy: %s", base.Name)
		s, err := runSweep(base)
		if err != nil {
			return err
		}
		sweeps = append(sweeps, s)
	}
	r.blocks["anisotropy-rates"] = kappaTable(sweeps, func(solved []int) string { return fmt.Sprint(100 * len(solved) / rotations) }).markdown()
	r.blocks["anisotropy-medians"] = kappaTable(sweeps, func(solved []int) string { return count(median(solved)) }).markdown()
	r.blocks["anisotropy-misses"] = skewMisses(sweeps).markdown()
	r.figures["anisotropy-1e-3"] = kappaFigure(sweeps, looseTau)
	r.figures["anisotropy-1e-7"] = kappaFigure(sweeps, tightTau)
	return nil
}

func runSweep(base bench.Problem) (s sweep, err error) {
	s.base = base
	for _, e := range skewEntrants {
		runs := make([][rotations]skewRun, len(kappas))
		for k, kappa := range kappas {
			for seed := range rotations {
				if runs[k][seed], err = runSkewed(e, base, kappa, uint64(seed)); err != nil {
					return s, err
				}
			}
		}
		s.runs = append(s.runs, runs)
	}
	return s, nil
}

func runSkewed(e entrant, base bench.Problem, kappa float64, seed uint64) (skewRun, error) {
	p, err := base.Skew(kappa, seed)
	if err != nil {
		return skewRun{}, err
	}
	h, err := e.run(p, p.Target(tightTau))
	run := skewRun{
		evals:  map[float64]int{looseTau: h.EvalsTo(p.Target(looseTau)), tightTau: h.EvalsTo(p.Target(tightTau))},
		ending: h.ending,
	}
	if math.Abs(h.F()-secondMinimum) < 1e-4 {
		run.ending = "second minimum"
	}
	return run, err
}

// solved returns the evaluations of the runs that reached tau.
func solved(runs [rotations]skewRun, tau float64) (evals []int) {
	for _, run := range runs {
		if run.evals[tau] > 0 {
			evals = append(evals, run.evals[tau])
		}
	}
	return evals
}

// median rounds down, and is 0 for no values.
func median(values []int) int {
	if len(values) == 0 {
		return 0
	}
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// kappaTable has a row for each κ and a column for each problem. A cell sums up
// each entrant's solved runs at the paper's tolerance.
func kappaTable(sweeps []sweep, summary func(solved []int) string) table {
	t := table{{"κ"}}
	for _, s := range sweeps {
		t[0] = append(t[0], s.base.Name)
	}
	for k, kappa := range kappas {
		row := []string{fmt.Sprint(kappa)}
		for _, s := range sweeps {
			var cell []string
			for _, runs := range s.runs[:tabled] {
				cell = append(cell, summary(solved(runs[k], looseTau)))
			}
			row = append(row, strings.Join(cell, "/"))
		}
		t.add(row...)
	}
	return t
}

// skewMisses sorts the runs that miss the paper's tolerance by how they ended.
func skewMisses(sweeps []sweep) table {
	t := table{{"Problem", "Solver", "Ending", fmt.Sprintf("Runs of %d", len(kappas)*rotations), "First such run"}}
	for _, s := range sweeps {
		for e, entrant := range skewEntrants[:tabled] {
			var endings []string
			runsWith, first := map[string]int{}, map[string]string{}
			for k, runs := range s.runs[e] {
				for seed, run := range runs {
					if run.evals[looseTau] > 0 {
						continue
					}
					if runsWith[run.ending]++; runsWith[run.ending] == 1 {
						endings = append(endings, run.ending)
						first[run.ending] = fmt.Sprintf("`-kappa %g -seed %d`", kappas[k], seed)
					}
				}
			}
			for _, ending := range endings {
				t.add(s.base.Name, entrant.name, ending, fmt.Sprint(runsWith[ending]), first[ending])
			}
		}
	}
	return t
}

func kappaFigure(sweeps []sweep, tau float64) chart.Figure {
	figure := chart.Figure{Columns: 3, RowHeight: 180, Legend: legend(skewEntrants)}
	for _, s := range sweeps {
		panel := chart.Panel{
			Title: s.base.Name + ", " + tauLabel(tau),
			X:     chart.Axis{Label: "condition number κ", Min: 0.8, Max: 1.25e4, Log: true},
			Y:     chart.Axis{Label: "median evaluations", Min: 10, Max: 4000, Log: true, Ticks: []float64{10, 30, 100, 300, 1000, 3000}},
		}
		for e, runs := range slices.Backward(s.runs) {
			curve := chart.Curve{Pen: skewEntrants[e].pen, Dots: true}
			for k, kappa := range kappas {
				if all := solved(runs[k], tau); len(all) >= fewestDrawn {
					evals := median(all)
					curve.Points = append(curve.Points, chart.Point{X: kappa, Y: float64(evals)})
					panel.Y.Min = min(panel.Y.Min, 0.8*float64(evals))
				}
			}
			panel.Curves = append(panel.Curves, curve)
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}
