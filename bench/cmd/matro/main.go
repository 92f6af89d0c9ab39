// Matro runs the solver on the problems of package bench.
//
//	matro [flags]              solve one problem; by default, fit the Osborne 2 data
//	matro suite [flags]        print solve rates over the 53 Moré–Wild instances
//	matro nist [flags] PATH    fit NIST's certified regressions, from a folder or a file
//	matro list                 list the problems
//
// Each takes -h for its flags. Results go to standard output and progress to
// standard error.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"
)

const usage = `Usage:
  matro [flags]              solve one problem; by default, fit the Osborne 2 data
  matro suite [flags]        print solve rates over the 53 Moré–Wild instances
  matro nist [flags] PATH    fit NIST's certified regressions, from a folder or a file
  matro list                 list the problems
`

// console is where a command writes.
type console struct{ results, progress io.Writer }

func main() {
	if err := (console{os.Stdout, os.Stderr}).run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "matro:", err)
		os.Exit(1)
	}
}

func (c console) run(args []string) (err error) {
	switch {
	case len(args) == 0 || strings.HasPrefix(args[0], "-"):
		err = c.solve(args)
	case args[0] == "suite":
		err = c.suite(args[1:])
	case args[0] == "nist":
		err = c.nist(args[1:])
	case args[0] == "list":
		err = c.list(args[1:])
	default:
		err = fmt.Errorf("command is %q, but must be suite, nist or list; to solve one problem, use -problem NAME", args[0])
	}
	if errors.Is(err, flag.ErrHelp) {
		return nil
	}
	return err
}

// parse reads the flags, which may stand on either side of the operands, and
// returns one operand for each of the names.
func (c console) parse(flags *flag.FlagSet, args []string, names ...string) (operands []string, err error) {
	flags.SetOutput(io.Discard)
	for err = flags.Parse(args); err == nil && flags.NArg() > 0; err = flags.Parse(flags.Args()[1:]) {
		operands = append(operands, flags.Arg(0))
	}
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(c.results, usage, "\n")
		flags.SetOutput(c.results)
		flags.PrintDefaults()
		return nil, err
	case err != nil:
		return nil, fmt.Errorf("%w (-h lists the flags)", err)
	case len(operands) > len(names):
		return nil, fmt.Errorf("unexpected argument %q (-h shows the usage)", operands[len(names)])
	case len(operands) < len(names):
		return nil, fmt.Errorf("missing %s", names[len(operands)])
	}
	return operands, nil
}
