// Experiments rewrites the tables and figures of docs/benchmarks.md. The script
// run.sh builds and starts it.
//
//	experiments [-docs FOLDER] [-nist FOLDER] [part ...]
//
// The parts are time, evaluations, anisotropy, trajectories and nist. With none named
// it runs them all, nist only if its folder is given. It uses one core. Except for
// time, the same build on the same CPU writes the same bytes.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/matro-go/matro/asm"
	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/nlopt"
)

var partNames = []string{"time", "evaluations", "anisotropy", "trajectories", "nist"}

func main() {
	log.SetFlags(0)
	docs := flag.String("docs", "docs", "the `folder` that holds benchmarks.md")
	nist := flag.String("nist", "", "the `folder` of NIST's nonlinear regression files")
	flag.Parse()
	if err := run(*docs, *nist, flag.Args()); err != nil {
		log.Fatal("experiments: ", err)
	}
}

func run(docs, nistFolder string, names []string) error {
	rec, err := readRecordings()
	if err != nil {
		return err
	}
	var fits []bench.Fit
	parts := map[string]func(*report) error{
		"time":         timeToSolution,
		"evaluations":  func(r *report) error { return evaluations(r, rec) },
		"anisotropy":   anisotropy,
		"trajectories": trajectories,
		"nist":         func(r *report) error { return certifiedFits(r, fits, rec) },
	}
	if len(names) == 0 {
		if names = partNames; nistFolder == "" {
			names = names[:len(names)-1]
			log.Print("nist: left as it is, since -nist names no folder")
		}
	}
	for _, name := range names {
		if parts[name] == nil {
			return fmt.Errorf("part is %q, but must be one of %s, after any flags", name, strings.Join(partNames, ", "))
		}
	}
	if slices.Contains(names, "nist") {
		if nistFolder == "" {
			return errors.New("the nist part needs -nist FOLDER")
		}
		if fits, err = bench.ReadFits(nistFolder); err != nil {
			return err
		}
	}

	for _, name := range names {
		began, r := time.Now(), newReport()
		r.blocks["platform"] = fmt.Sprintf("Measured with %s on %s/%s, the `%v` kernels and NLopt %s.\n",
			runtime.Version(), runtime.GOOS, runtime.GOARCH, asm.Path(), nlopt.Version())
		if err := parts[name](r); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if err := r.save(docs); err != nil {
			return err
		}
		log.Printf("%s: written after %.0f s", name, time.Since(began).Seconds())
	}
	return nil
}
