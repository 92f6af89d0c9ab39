package main

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/solver"
	"github.com/matro-go/matro/solver/global"
)

// search looks for the lowest minimum of p in a box around its start, and lists those that it finds.
func (c console) search(p bench.Problem, chosen *choice, width float64, seed uint64) error {
	if !(width > 0) || math.IsInf(width, 1) {
		return fmt.Errorf("-global is %v, but must be positive and finite", width)
	}
	opt := global.Options{Local: p.Options(chosen.options), MaxEvals: chosen.options.MaxEvals, Seed: seed}
	opt.Local.MaxEvals, opt.Local.Callback = 0, c.showRecords()
	for _, x := range p.X0 {
		reach := width * max(1, math.Abs(x))
		opt.Local.Lower, opt.Local.Upper = append(opt.Local.Lower, x-reach), append(opt.Local.Upper, x+reach)
	}
	res, err := chosen.search(p, opt)
	if err != nil {
		return err
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %d variables, f(x0) = %.6g\n%v\n%v\n", p.Name, len(p.X0), p.F(p.X0), chosen, res.Best)
	fmt.Fprintf(&text, "reference f* = %.10g\nthe lowest minima of %d descents:\n%16s  %6s  x\n", p.Best, res.Starts, "f", "visits")
	for _, m := range res.Minima {
		fmt.Fprintf(&text, "%16.9e  %6d  %.4g\n", m.F, m.Visits, m.X)
	}
	_, err = fmt.Fprint(c.results, text.String())
	return err
}

// search is [choice.solve] over a box.
func (c *choice) search(p bench.Problem, opt global.Options) (global.Result, error) {
	if p.Residuals == nil || c.sum {
		return global.Minimize(context.Background(), p.F, p.X0, opt)
	}
	return global.LeastSquares(context.Background(), p.Residuals, p.Terms, p.X0, opt)
}

// showRecords returns a callback that prints a line whenever the best value has fallen.
func (c console) showRecords() func(solver.Iteration) bool {
	lowest := math.Inf(1)
	return func(it solver.Iteration) (stop bool) {
		if it.Index == 1 {
			fmt.Fprintf(c.progress, "%11s  %16s\n", "evaluations", "f")
		}
		if it.F < lowest {
			fmt.Fprintf(c.progress, "%11d  %16.9e\n", it.Evals, it.F)
			lowest = it.F
		}
		return false
	}
}
