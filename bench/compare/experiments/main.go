// Experiments reruns the paper's three experiments and NIST's certified fits, and
// rewrites the tables and figures of docs/benchmarks.md. The script run.sh builds
// and starts it.
//
//	experiments [-docs FOLDER] [-nist FOLDER] [part ...]
//
// The parts are morewild, anisotropy, trajectories and nist. With none named it
// runs them all, nist only if its folder is given. It uses one core, and the same
// build on the same CPU writes the same bytes.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"runtime"
	"slices"
	"time"

	"github.com/matro-go/matro/asm"
	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/nlopt"
)

func main() {
	log.SetFlags(0)
	docs := flag.String("docs", "docs", "the `folder` that holds benchmarks.md")
	nist := flag.String("nist", "", "the `folder` of NIST's nonlinear regression files")
	flag.Parse()
	if err := run(*docs, *nist, flag.Args()); err != nil {
		log.Fatal("experiments: ", err)
	}
}

func run(docs, nistFolder string, names []string) (err error) {
	var fits []bench.Fit
	parts := map[string]func(*report) error{
		"morewild":     moreWild,
		"anisotropy":   anisotropy,
		"trajectories": trajectories,
		"nist":         func(r *report) error { return certifiedFits(r, fits) },
	}
	if len(names) == 0 {
		names = []string{"morewild", "anisotropy", "trajectories"}
		if nistFolder != "" {
			names = append(names, "nist")
		} else {
			log.Print("nist: left as it is, since -nist names no folder")
		}
	}
	for _, name := range names {
		if parts[name] == nil {
			return fmt.Errorf("part is %q, but must be morewild, anisotropy, trajectories or nist, after any flags", name)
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
