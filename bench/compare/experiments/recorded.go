package main

import (
	"cmp"
	_ "embed"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/matro-go/matro/bench"
)

// recordedCSV holds the runs of the peers that are not linked here.
// docs/benchmarks.md says how they were measured.
//
//go:embed recorded.csv
var recordedCSV string

// The columns of recorded.csv. One for each tolerance follows the last.
const (
	problemColumn = iota
	startColumn
	bestColumn
	solverColumn
)

// scores holds, by tolerance and problem, the evaluations that a solver needed; 0 is never.
type scores [len(tolerances)][]int

// recordedScores returns a peer's scores. They hold only for the targets that
// they were measured against, so a problem whose targets have moved is an error.
func recordedScores(key string, problems []bench.Problem) (s scores, err error) {
	rows, err := csv.NewReader(strings.NewReader(recordedCSV)).ReadAll()
	if err != nil {
		return s, fmt.Errorf("recorded.csv: %w", err)
	}
	for _, p := range problems {
		i := slices.IndexFunc(rows, func(row []string) bool { return row[problemColumn] == p.Name && row[solverColumn] == key })
		if i < 0 {
			return s, fmt.Errorf("recorded.csv has no run of %s on %s", key, p.Name)
		}
		if err := s.addRecorded(rows[i], p); err != nil {
			return s, fmt.Errorf("recorded.csv:%d: %w", i+1, err)
		}
	}
	return s, nil
}

func (s *scores) addRecorded(row []string, p bench.Problem) error {
	start, startErr := strconv.ParseFloat(row[startColumn], 64)
	best, bestErr := strconv.ParseFloat(row[bestColumn], 64)
	if err := cmp.Or(startErr, bestErr); err != nil {
		return err
	}
	if slack := 1e-10 * (start - best); !(math.Abs(p.F(p.X0)-start) <= slack && math.Abs(p.Best-best) <= slack) {
		return fmt.Errorf("%s was recorded from %g to %g, but now runs from %g to %g", p.Name, start, best, p.F(p.X0), p.Best)
	}
	for t := range s {
		evals, err := strconv.Atoi(cmp.Or(row[solverColumn+1+t], "0"))
		if err != nil {
			return err
		}
		s[t] = append(s[t], evals)
	}
	return nil
}
