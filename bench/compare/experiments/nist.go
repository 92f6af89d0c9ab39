package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/race"
)

// Thresholds of correct digits: a usable fit, and an accurate one.
const usable, accurate = 4, 6

// certifiedFits minimises the sum of squares of each of NIST's datasets from both starts,
// with default options.
func certifiedFits(r *report, fits []bench.Fit, rec recordings) error {
	s := set{tau: tightest}
	for _, fit := range fits {
		both := fit.Problems()
		s.problems = append(s.problems, both[:]...)
	}
	c, err := hold(s, tolerances[s.tau], slices.Concat(recommended, livePeers, recordedPeers), rec)
	if err != nil {
		return err
	}
	r.rows["Evaluations, NIST's sums of squares"] = c.standing(c.cost)

	t := table{{"Solver", "Cost", fmt.Sprint(usable, " digits"), fmt.Sprint(accurate, " digits"), "The other runs"}}
	for _, e := range recommended {
		usableRuns, accurateRuns, short := 0, 0, map[string][]string{}
		for i, p := range s.problems {
			run, err := e.run(p, math.Inf(-1))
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
	return nil
}

// shortfall describes a run whose parameters are not the certified ones. A fit that is
// exact but for rounding is at f*, whatever the ratio of the two.
func shortfall(p bench.Problem, run race.Run) string {
	if run.F() <= max(p.Best*(1+1e-6), p.Target(1e-20)) {
		return "at f\\* with other parameters"
	}
	return run.Ending + " above f\\*"
}
