package main

import (
	"bytes"
	"cmp"
	"embed"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/matro-go/matro/bench/compare/internal/testset"
)

// recordedFiles hold the runs that cannot be repeated here. The pages in docs say how they were measured.
//
//go:embed recorded*.csv
var recordedFiles embed.FS

// readRecorded returns the rows of one of them, the heading included.
func readRecorded(name string) ([][]string, error) {
	text, err := recordedFiles.ReadFile(name)
	if err != nil {
		return nil, err
	}
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return rows, nil
}

// The columns of recorded.csv. One for each tolerance follows the last.
const (
	problemColumn = iota
	startColumn
	bestColumn
	solverColumn
)

// recordings are the rows of recorded.csv.
type recordings [][]string

func readRecordings() (recordings, error) { return readRecorded("recorded.csv") }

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
func (rec recordings) scores(key string, problems []testset.Problem) (s scores, err error) {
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

func (s *scores) addRecorded(row []string, p testset.Problem) error {
	start, startErr := strconv.ParseFloat(row[startColumn], 64)
	best, bestErr := strconv.ParseFloat(row[bestColumn], 64)
	if err := cmp.Or(startErr, bestErr); err != nil {
		return err
	}
	slack := 1e-10 * math.Abs(start-best)
	if !(math.Abs(p.F(p.X0)-start) <= slack && math.Abs(p.Best-best) <= slack) {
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
