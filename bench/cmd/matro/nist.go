package main

import (
	"fmt"

	"github.com/matro-go/matro/bench"
)

// nist fits each dataset from both its starts, with default options.
func (c console) nist(args []string) error {
	flags, chosen := solverFlags()
	operands, err := c.parse(flags, args, "PATH, a folder of NIST's .dat files or one of them")
	if err != nil {
		return err
	}
	fits, err := bench.ReadFits(operands[0])
	if err != nil {
		return err
	}
	fmt.Fprintf(c.results, "Correct digits in the worst parameter: %v\n", chosen)
	fmt.Fprintf(c.results, "%-9s %2s  %7s %6s  %7s %6s\n", "dataset", "n", "start 1", "evals", "start 2", "evals")
	const enough = 4 // digits
	accurate := 0
	for _, fit := range fits {
		line := fmt.Sprintf("%-9s %2d", fit.Name, len(fit.Certified))
		for _, p := range fit.Problems() {
			h, err := bench.Record(p, bench.Matro(chosen.options))
			if err != nil {
				return err
			}
			digits := fit.Digits(h.X)
			if digits >= enough {
				accurate++
			}
			line += fmt.Sprintf("  %7.1f %6d", digits, h.Evals())
		}
		fmt.Fprintln(c.results, line)
	}
	_, err = fmt.Fprintf(c.results, "%d of %d runs have at least %d correct digits\n", accurate, 2*len(fits), enough)
	return err
}
