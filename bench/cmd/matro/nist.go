package main

import (
	"fmt"

	"github.com/matro-go/matro/bench"
)

// nist fits each dataset from both its starts, with default options.
func (c console) nist(args []string) error {
	flags, chosen := fitFlags()
	operands, err := c.parse(flags, args, "PATH, a folder of NIST's .dat files or one of them")
	if err != nil {
		return err
	}
	fits, err := bench.ReadFits(operands[0])
	if err != nil {
		return err
	}
	fmt.Fprintf(c.results, "Correct digits in the worst parameter, and in the worst standard error: %v\n", chosen)
	fmt.Fprintf(c.results, "%-9s %2s  %7s %6s %6s  %7s %6s %6s\n", "dataset", "n", "start 1", "errors", "evals", "start 2", "errors", "evals")
	const enough, enoughInErrors = 6, 3 // digits
	accurate, withErrors, evals := 0, 0, 0
	for _, fit := range fits {
		line := fmt.Sprintf("%-9s %2d", fit.Name, len(fit.Certified))
		for _, p := range fit.Problems() {
			res, err := chosen.solve(p, p.Options(chosen.options))
			if err != nil {
				return fmt.Errorf("%s: %w", p.Name, err)
			}
			digits, inErrors := fit.Digits(res.X), fit.ErrorDigits(res.StandardErrors)
			if evals += res.Evals; digits >= enough {
				accurate++
			}
			if inErrors >= enoughInErrors {
				withErrors++
			}
			line += fmt.Sprintf("  %7.1f %6.1f %6d", digits, inErrors, res.Evals)
		}
		fmt.Fprintln(c.results, line)
	}
	_, err = fmt.Fprintf(c.results, "%d of %d runs have at least %d correct digits, and %d have %d in their errors, after %d evaluations\n",
		accurate, 2*len(fits), enough, withErrors, enoughInErrors, evals)
	return err
}
