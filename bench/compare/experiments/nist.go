package main

import (
	"fmt"
	"strings"

	"github.com/matro-go/matro/bench"
)

// Thresholds of correct digits: a usable fit, and an accurate one.
const usable, accurate = 4, 6

// certifiedFits fits each of NIST's datasets from both starts, with default options.
func certifiedFits(r *report, fits []bench.Fit) error {
	each := table{{"Dataset", "n", "Digits, start 1", "Evaluations", "Digits, start 2", "Evaluations", "Shortfall"}}
	runs, usableRuns, accurateRuns := 0, 0, 0
	for _, fit := range fits {
		row := []string{fit.Name, fmt.Sprint(len(fit.Certified))}
		var shortfalls []string
		for start, p := range fit.Problems() {
			h, err := practical.run(p, -1) // no sum of squares reaches that
			if err != nil {
				return err
			}
			digits := fit.Digits(h.X)
			row = append(row, fmt.Sprintf("%.1f", digits), count(h.Evals()))
			runs++
			if digits >= accurate {
				accurateRuns++
			}
			if digits >= usable {
				usableRuns++
			} else {
				shortfalls = append(shortfalls, fmt.Sprintf("start %d: %s", start+1, shortfall(p, h)))
			}
		}
		each.add(append(row, strings.Join(shortfalls, "; "))...)
	}
	r.blocks["nist"] = fmt.Sprintf("Of %d runs, %d have at least %d correct digits in every parameter, and %d at least %d.\n\n%s",
		runs, usableRuns, usable, accurateRuns, accurate, each.markdown())
	return nil
}

// shortfall describes a run whose parameters are not the certified ones.
func shortfall(p bench.Problem, h outcome) string {
	if h.F() <= p.Best*(1+1e-6) {
		return "reached f\\* with other parameters"
	}
	return fmt.Sprintf("%s, f = %.5g against f\\* = %.5g", h.ending, h.F(), p.Best)
}
