package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/race"
	"github.com/matro-go/matro/bench/compare/internal/testset"
)

// Thresholds of correct digits: a usable fit, and an accurate one.
const usable, accurate = 4, 6

// certifiedFits minimises the sum of squares of each of NIST's datasets from both starts,
// with default options.
func certifiedFits(r *report, fits []bench.Fit, rec recordings) error {
	s := set{problems: testset.Sums(nistProblems(fits)), tau: tightest}
	c, err := hold(s, tolerances[s.tau], slices.Concat(recommended, livePeers, recordedPeers), rec)
	if err != nil {
		return err
	}
	r.rows["Evaluations, NIST's sums of squares"] = c.standing(c.cost)

	t := table{{"Solver", "Cost", fmt.Sprint(usable, " digits"), fmt.Sprint(accurate, " digits"), "The other runs"}}
	for _, e := range recommended {
		usableRuns, accurateRuns, short := 0, 0, map[string][]string{}
		for i, p := range s.problems {
			run, err := e.whole(p)
			if err != nil {
				return err
			}
			digits := fits[i/2].Digits(run.X)
			if digits >= accurate {
				accurateRuns++
			}
			if why := shortfall(p, run); digits < usable {
				short[why] = append(short[why], p.Name)
			} else {
				usableRuns++
			}
		}
		var others []string
		for why, names := range short {
			others = append(others, why+": "+strings.Join(names, ", "))
		}
		slices.Sort(others)
		t.add(e.name, c.costCell(e), fmt.Sprint(usableRuns), fmt.Sprint(accurateRuns), strings.Join(others, "; "))
	}
	r.blocks["nist"] = fmt.Sprintf("Of %d runs:\n\n%s", len(s.problems), t.markdown())
	return certifiedDigits(r, fits)
}

// certifiedDigits compares whole fits from the residuals with those from their sum.
func certifiedDigits(r *report, fits []bench.Fit) error {
	const errorDigits = 3
	problems := nistProblems(fits)
	t := table{
		{fmt.Sprintf("NIST's %d runs", len(problems))},
		{fmt.Sprintf("with %d correct digits", accurate)},
		{fmt.Sprintf("with %d in every standard error", errorDigits)},
		{"evaluations of all, to their ends"},
	}
	column := func(heading string, e entrant, problems []testset.Problem) error {
		accurateRuns, accurateErrors, evals := 0, 0, 0
		for i, p := range problems {
			run, err := e.whole(p)
			if err != nil {
				return err
			}
			if fits[i/2].Digits(run.Result.X) >= accurate {
				accurateRuns++
			}
			if fits[i/2].ErrorDigits(run.Result.StandardErrors) >= errorDigits {
				accurateErrors++
			}
			evals += run.Evals()
		}
		errorsCell := "–"
		if problems[0].IsFit() {
			errorsCell = fmt.Sprint(accurateErrors)
		}
		t.addCells(heading, fmt.Sprint(accurateRuns), errorsCell, fmt.Sprint(evals))
		return nil
	}
	for _, e := range recommended {
		if err := column(e.name, e, testset.Fits(problems)); err != nil {
			return err
		}
		if err := column("on the sum", e, testset.Sums(problems)); err != nil {
			return err
		}
	}
	r.blocks["fit-digits"] = t.markdown()
	return nil
}

// shortfall describes a run whose parameters are not the certified ones. A fit that is
// exact but for rounding is at f*, whatever the ratio of the two.
func shortfall(p testset.Problem, run race.Run) string {
	if run.F() <= max(p.Best*(1+1e-6), p.Target(1e-20)) {
		return "at f\\* with other parameters"
	}
	return run.Ending + " above f\\*"
}
