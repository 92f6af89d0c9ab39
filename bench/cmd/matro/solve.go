package main

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/solver"
)

// problems returns every built-in problem, once each.
func problems() (all []bench.Problem) {
	for _, p := range slices.Concat(bench.MoreWild(), bench.Anisotropy(), bench.Planar()) {
		if !slices.ContainsFunc(all, func(q bench.Problem) bool { return q.Name == p.Name }) {
			all = append(all, p)
		}
	}
	return all
}

func findProblem(name string) (bench.Problem, error) {
	for _, p := range problems() {
		if strings.EqualFold(p.Name, name) {
			return p, nil
		}
	}
	return bench.Problem{}, fmt.Errorf("-problem is %q, but must be a name that \"matro list\" prints", name)
}

func (c console) list(args []string) error {
	if _, err := c.parse(flag.NewFlagSet("list", flag.ContinueOnError), args); err != nil {
		return err
	}
	table := tabwriter.NewWriter(c.results, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "problem\tn\tf(x0)\treference f*")
	for _, p := range problems() {
		fmt.Fprintf(table, "%s\t%d\t%.6g\t%.6g\n", p.Name, len(p.X0), p.F(p.X0), p.Best)
	}
	return table.Flush()
}

// solve runs one problem, and shows its progress.
func (c console) solve(args []string) error {
	flags, chosen := fitFlags()
	name := flags.String("problem", "osborne2", "the problem's `name`, from \"matro list\"")
	kappa := flags.Float64("kappa", 1, "stretch the problem by a random matrix with this `condition` number")
	seed := flags.Uint64("seed", 0, "the `seed` of that matrix, and of -global")
	width := flags.Float64("global", 0, "search the box x0 ± `width`·max(1, |x0|) for the lowest of many minima")
	benchmark := flags.Bool("benchmark", false, "use the benchmark's radii, not the solver's default radii and scales")
	flags.IntVar(&chosen.options.MaxEvals, "evals", 0, "the `budget` of evaluations (default 500(n+1); -global ends by its own rule)")
	if _, err := c.parse(flags, args); err != nil {
		return err
	}
	p, err := findProblem(*name)
	if err == nil && *kappa != 1 {
		p, err = p.Skew(*kappa, *seed)
	}
	if err != nil {
		return err
	}
	if !*benchmark {
		p.Radius = 0
	}
	if *width != 0 {
		return c.search(p, chosen, *width, *seed)
	}

	opt := p.Options(chosen.options)
	opt.Callback = c.showProgress(len(p.X0))
	res, err := chosen.solve(p, opt)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(c.results, "%s: %d variables, f(x0) = %.6g\n%v\n%v\nreference f* = %.10g\n", p.Name, len(p.X0), p.F(p.X0), chosen, res, p.Best)
	return err
}

// showProgress returns a callback that prints a line whenever the evaluations
// have grown by a third, so that long runs stay on one screen.
func (c console) showProgress(n int) func(solver.Iteration) bool {
	next := 0
	return func(it solver.Iteration) (stop bool) {
		if next == 0 {
			fmt.Fprintf(c.progress, "%11s  %16s  %8s\n", "evaluations", "f", "radius")
		}
		if it.Evals >= next {
			fmt.Fprintf(c.progress, "%11d  %16.9e  %8.1e\n", it.Evals, it.F, it.Radius)
			next = it.Evals + max(n, it.Evals/3)
		}
		return false
	}
}
