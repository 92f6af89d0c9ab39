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

// recordings are the rows of recorded.csv.
type recordings [][]string

func readRecordings() (recordings, error) {
	rows, err := csv.NewReader(strings.NewReader(recordedCSV)).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("recorded.csv: %w", err)
	}
	return rows, nil
}

// find returns the index of a peer's run, or −1.
func (rec recordings) find(key, problem string) int {
	return slices.IndexFunc(rec, func(row []string) bool { return row[problemColumn] == problem && row[solverColumn] == key })
}

// best returns the f* against which a problem was recorded.
func (rec recordings) best(problem string) (float64, error) {
	i := slices.IndexFunc(rec, func(row []string) bool { return row[problemColumn] == problem })
	if i < 0 {
		return 0, fmt.Errorf("recorded.csv has no run on %s", problem)
	}
	return strconv.ParseFloat(rec[i][bestColumn], 64)
}

// scores returns a peer's scores. They hold only for the targets that they were
// measured against, so a problem whose targets have moved is an error.
func (rec recordings) scores(key string, problems []bench.Problem) (s scores, err error) {
	for _, p := range problems {
		i := rec.find(key, p.Name)
		if i < 0 {
			return s, fmt.Errorf("recorded.csv has no run of %s on %s", key, p.Name)
		}
		if err := s.addRecorded(rec[i], p); err != nil {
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
