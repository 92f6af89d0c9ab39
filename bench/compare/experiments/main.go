// Experiments rewrites the measured tables and figures in docs. The script run.sh
// builds and starts it.
//
//	experiments [-docs FOLDER] [-nist FOLDER] [part ...]
//
// docs/benchmarks.md lists the parts. With none named it runs them all, nist only if its
// folder is given. It uses one core. Except for times, the same build on the same CPU
// writes the same bytes.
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
	"github.com/matro-go/matro/bench/compare/internal/race"
)

// part is one experiment, under the name that selects it.
type part struct {
	name  string
	write func(*report) error
}

func parts(rec recordings, datasets []bench.Fit, watch stopwatch) []part {
	return []part{
		{"whole", func(r *report) error { return wholeRuns(r, wholeSets(datasets), watch) }},
		{"time", func(r *report) error { return timeToSolution(r, watch) }},
		{"evaluations", func(r *report) error { return evaluations(r, rec) }},
		{"anisotropy", anisotropy},
		{"trajectories", trajectories},
		{"nist", func(r *report) error { return certifiedFits(r, datasets, rec) }},
		{"fits", func(r *report) error { return fitEvaluations(r, datasets, rec) }},
		{"fit-time", func(r *report) error { return fitTimes(r, spectrumSizes, watch) }},
		{"constraints", func(r *report) error { return constraintEvaluations(r, constrainedSets(), rec) }},
		{"constraint-time", func(r *report) error { return constraintTimes(r, watch) }},
		{"rounds", func(r *report) error { return rounds(r, rec) }},
		{"stochastic", stochastic},
		{"global", func(r *report) error { return manyMinima(r, searchKinds(), searchSeeds) }},
	}
}

func main() {
	log.SetFlags(0)
	docs := flag.String("docs", "docs", "the `folder` that holds the pages")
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
	var datasets []bench.Fit
	if nistFolder != "" {
		if datasets, err = bench.ReadFits(nistFolder); err != nil {
			return err
		}
	}
	chosen, err := choose(parts(rec, datasets, race.Run.OwnTime), names, nistFolder != "")
	if err != nil {
		return err
	}
	if nistFolder == "" {
		log.Print("-nist names no folder: the nist part is left as it is, and whole and fits have no rows for NIST")
	}
	for _, p := range chosen {
		began, r := time.Now(), newReport()
		r.blocks["platform"] = fmt.Sprintf("Measured with %s on %s/%s, the `%v` kernels and NLopt %s.\n",
			runtime.Version(), runtime.GOOS, runtime.GOARCH, asm.Path(), nlopt.Version())
		if err := p.write(r); err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
		if err := r.save(docs); err != nil {
			return err
		}
		log.Printf("%s: written after %.0f s", p.name, time.Since(began).Seconds())
	}
	return nil
}

// choose returns the named parts or, if there are no names, all that can run.
func choose(all []part, names []string, hasNIST bool) (chosen []part, err error) {
	if len(names) == 0 {
		return slices.DeleteFunc(all, func(p part) bool { return p.name == "nist" && !hasNIST }), nil
	}
	var known []string
	for _, p := range all {
		known = append(known, p.name)
	}
	for _, name := range names {
		i := slices.Index(known, name)
		switch {
		case i < 0:
			return nil, fmt.Errorf("part is %q, but must be one of %s, after any flags", name, strings.Join(known, ", "))
		case name == "nist" && !hasNIST:
			return nil, errors.New("the nist part needs -nist FOLDER")
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}
