package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"strings"

	"github.com/matro-go/matro/asm"
	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
)

// choice is the solver that the flags ask for.
type choice struct {
	options solver.Options
	rule    string
	// sum hides a problem's residuals from the solver.
	sum bool
}

// solverFlags returns a flag set with -method and -rule, and the choice that it fills.
func solverFlags() (*flag.FlagSet, *choice) {
	flags, c := flag.NewFlagSet("matro", flag.ContinueOnError), &choice{rule: "spectral"}
	flags.Func("method", "the `method`: practical (default), quick or paper", c.setMethod)
	flags.Func("rule", "the `rule` for the metric: spectral (default), diagonal or identity", c.setRule)
	return flags, c
}

// fitFlags is solverFlags with -sum.
func fitFlags() (*flag.FlagSet, *choice) {
	flags, c := solverFlags()
	flags.BoolVar(&c.sum, "sum", false, "give the solver a fit's sum of squares, not its residuals")
	return flags, c
}

// solve minimises p with the options opt: from its residuals, if it has them.
func (c *choice) solve(p bench.Problem, opt solver.Options) (solver.Result, error) {
	if p.Residuals == nil || c.sum {
		return solver.Minimize(context.Background(), p.F, p.X0, opt)
	}
	return solver.LeastSquares(context.Background(), p.Residuals, p.Terms, p.X0, opt)
}

func (c *choice) setMethod(name string) error {
	switch strings.ToLower(name) {
	case "practical":
		c.options.Method = solver.Practical
	case "quick":
		c.options.Method = solver.Quick
	case "paper":
		c.options.Method = solver.Paper
	default:
		return errors.New("must be practical, quick or paper")
	}
	return nil
}

func (c *choice) setRule(name string) error {
	switch c.rule = strings.ToLower(name); c.rule {
	case "spectral":
		c.options.Rule = nil // each method has its own settings for it
	case "diagonal":
		c.options.Rule = metric.Diagonal{}
	case "identity":
		c.options.Rule = metric.Identity{}
	default:
		return errors.New("must be spectral, diagonal or identity")
	}
	return nil
}

func (c *choice) String() string {
	return fmt.Sprintf("method %v, %s rule, %v kernels", c.options.Method, c.rule, asm.Path())
}
