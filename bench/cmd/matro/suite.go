package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strconv"
	"text/tabwriter"

	"github.com/matro-go/matro/bench"
)

var tolerances = [...]float64{1e-1, 1e-3, 1e-5, 1e-7}

// suite runs the Moré–Wild instances and prints the share solved at each tolerance.
func (c console) suite(args []string) error {
	flags, chosen := solverFlags()
	path := flags.String("csv", "", "write each instance's evaluations to this `file`")
	residuals := flags.Bool("residuals", false, "give the solver each instance's residuals, not their sum of squares")
	if _, err := c.parse(flags, args); err != nil {
		return err
	}
	chosen.sum = !*residuals
	problems := bench.MoreWild()
	var evals [len(tolerances)][]int
	records := [][]string{{"problem", "n", "f0", "fstar", "f", "evals", "evals_1e-1", "evals_1e-3", "evals_1e-5", "evals_1e-7"}}
	for i, p := range problems {
		h, err := bench.Record(p, func(p bench.Problem) error {
			_, err := chosen.solve(p, p.Options(chosen.options))
			return err
		})
		if err != nil {
			return err
		}
		fmt.Fprintf(c.progress, "%2d/%d  %-17s f = %-13.6g after %d evaluations\n", i+1, len(problems), p.Name, h.F(), h.Evals())
		record := []string{p.Name, strconv.Itoa(len(p.X0)), fmt.Sprint(p.F(p.X0)), fmt.Sprint(p.Best), fmt.Sprint(h.F()), strconv.Itoa(h.Evals())}
		for t, tau := range tolerances {
			count, cell := h.EvalsTo(p.Target(tau)), ""
			if count > 0 {
				cell = strconv.Itoa(count)
			}
			evals[t], record = append(evals[t], count), append(record, cell)
		}
		records = append(records, record)
	}

	fmt.Fprintf(c.results, "Moré–Wild, %d instances: %v\n", len(problems), chosen)
	table := tabwriter.NewWriter(c.results, 0, 0, 3, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "tolerance\tsolved\trate\twithin 25(n+1)\twithin 100(n+1)\t")
	for t, tau := range tolerances {
		profile := bench.DataProfile(problems, evals[t])
		fmt.Fprintf(table, "%.0e\t%d\t%.1f%%\t%.1f%%\t%.1f%%\t\n",
			tau, len(profile.Costs), 100*profile.At(math.Inf(1)), 100*profile.At(25), 100*profile.At(100))
	}
	if err := table.Flush(); err != nil || *path == "" {
		return err
	}
	return writeCSV(*path, records)
}

func writeCSV(path string, records [][]string) error {
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(records); err != nil {
		return err
	}
	return os.WriteFile(path, text.Bytes(), 0o666)
}
