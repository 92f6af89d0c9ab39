package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/testset"
)

var fitters = slices.Concat(recommended, []entrant{
	{name: "DFO-LS", key: "dfols"}, {name: "`least_squares`", key: "scipy-least-squares"}, {name: "lmdif", key: "lmdif"},
})

// fitEvaluations counts what a fit needs from its residuals, beside the recorded peers.
func fitEvaluations(r *report, datasets []bench.Fit, rec recordings) error {
	costs := table{{"Cost"}}
	for _, e := range fitters {
		costs[0] = append(costs[0], e.name)
	}
	for k, s := range fitSets(datasets) {
		c, err := hold(s, tolerances[s.tau], fitters, rec)
		if err != nil {
			return err
		}
		row := []string{s.name}
		for _, e := range fitters {
			row = append(row, c.weightedCell(e))
		}
		costs.add(row...)
		if k == 0 {
			r.rows["Evaluations, [fits](fits.md#evaluations) from residuals, "+s.name] = c.standing(c.weightedCost)
		}
	}
	r.blocks["fits"] = costs.markdown()
	return everydayFits(r, testset.Curves())
}

// everydayFits makes whole runs from rough starts. One misses if it never fits as well as the true parameters do.
func everydayFits(r *report, problems []testset.Problem) error {
	t := table{{fmt.Sprint(len(problems), " everyday fits")}, {"misses"}, {"evaluations"}}
	for _, e := range []entrant{practical, quick, lmdif} {
		var evals []float64
		misses := 0
		for _, p := range problems {
			run, err := e.atDefaults().whole(p)
			if err != nil {
				return err
			}
			evals = append(evals, float64(run.Evals()))
			if run.F() > p.Best {
				misses++
			}
		}
		t.addCells(e.name, fmt.Sprint(misses), fmt.Sprintf("%.0f", geometricMean(evals)))
	}
	r.blocks["curves"] = t.markdown()
	return nil
}

// fitSize is a number of parameters and of residuals.
type fitSize struct{ n, m int }

// The first size has a row of the summary to itself.
var spectrumSizes = []fitSize{{2, 20}, {8, 100}, {8, 1000}, {20, 200}, {40, 1000}}

const (
	spectra   = 8    // fits of each size
	agreement = 1e-7 // the largest relative difference between two solvers' sums of squares
)

// fitTimes compares the own time of whole fits with lmdif's.
func fitTimes(r *report, sizes []fitSize, watch stopwatch) error {
	t := table{{"n", "m", "lmdif, µs", "`Quick`, reused", "`Quick`, one-shot", "`Practical`, reused", "evaluations: lmdif, `Quick`"}}
	var practicalRatios, quickRatios []float64
	for _, size := range sizes {
		micros, evals, err := size.measure([]entrant{lmdif, reusedQuick, quick, reusedPractical}, watch)
		if err != nil {
			return err
		}
		ratio := func(e entrant) float64 { return micros[e.name] / micros[lmdif.name] }
		t.add(fmt.Sprint(size.n), fmt.Sprint(size.m), microsCell(micros[lmdif.name]),
			ratioCell(ratio(reusedQuick)), ratioCell(ratio(quick)), ratioCell(ratio(reusedPractical)),
			fmt.Sprintf("%.0f, %.0f", evals[lmdif.name], evals[quick.name]))
		practicalRatios = append(practicalRatios, ratio(reusedPractical))
		quickRatios = append(quickRatios, ratio(reusedQuick))
	}
	r.blocks["fit-time"] = t.markdown()
	r.rows["Own time of a fit, n = 2"] = []string{lmdif.name, ratioCell(practicalRatios[0]), ratioCell(quickRatios[0])}
	r.rows["Own time of a [fit](fits.md#time-beside-minpack), n = 8–40, reusing a `Solver`"] = []string{
		lmdif.name, spanCell(practicalRatios[1:]), spanCell(quickRatios[1:]),
	}
	return nil
}

// measure returns the mean own time and evaluations of a fit, by entrant's name. All must find the same fit.
func (size fitSize) measure(entrants []entrant, watch stopwatch) (micros, evals map[string]float64, err error) {
	micros, evals = map[string]float64{}, map[string]float64{}
	for seed := range uint64(spectra) {
		p := testset.Spectrum(size.n, size.m, seed)
		var sums []float64
		for _, e := range entrants {
			run, own, err := watch.time(e.atDefaults(), p, math.Inf(-1))
			if err != nil {
				return nil, nil, err
			}
			sums = append(sums, run.F())
			micros[e.name] += own / spectra
			evals[e.name] += float64(run.Evals()) / spectra
		}
		if !(slices.Max(sums) <= (1+agreement)*slices.Min(sums)) {
			return nil, nil, fmt.Errorf("the fits of %s end at different sums of squares: %v", p.Name, sums)
		}
	}
	return micros, evals, nil
}
