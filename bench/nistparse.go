package bench

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// The labels of the header lines that a fit is built from.
const (
	nameLabel  = "Dataset Name"
	sumLabel   = "Residual Sum of Squares"
	countLabel = "Number of Observations"
	dataLabel  = "Data"
)

// fitParser reads a NIST file line by line: a header that is mostly prose, the
// heading "Data: y x", and then one observation a line.
type fitParser struct {
	fit          Fit
	line         int            // the line that an error is about
	labelLine    map[string]int // where each label was seen
	observations float64        // as the header states
}

func (p *fitParser) parse(text string) (Fit, error) {
	p.labelLine = map[string]int{}
	for line := range strings.Lines(text) {
		p.line++
		var err error
		switch {
		case strings.Contains(line, "\x00"):
			err = errors.New("the line has a NUL byte; save the file as ASCII or UTF-8 text")
		case p.labelLine[dataLabel] > 0:
			err = p.observation(strings.Fields(line))
		default:
			err = p.header(strings.Join(strings.Fields(line), " "))
		}
		if err != nil {
			return Fit{}, err
		}
	}
	return p.fit, p.finish()
}

// header reads one line above the data, whose words are set apart by single spaces.
func (p *fitParser) header(line string) (err error) {
	if name, values, ok := strings.Cut(line, "="); ok && isParameter(name) {
		return p.parameter(strings.TrimSpace(name), strings.Fields(values))
	}
	label, rest, _ := strings.Cut(line, ":")
	words := strings.Fields(rest)
	switch {
	case label == nameLabel:
		err = p.dataset(words)
	case label == sumLabel:
		p.fit.SumOfSquares, err = parseNumber(strings.TrimSpace(rest))
	case label == countLabel:
		p.observations, err = parseNumber(strings.TrimSpace(rest))
	case label == dataLabel && len(words) > 0 && words[0] == "y": // an earlier "Data:" line is prose
		err = p.headerComplete()
	default:
		return nil
	}
	if first := p.labelLine[label]; first > 0 {
		return fmt.Errorf("%q was already given on line %d", label, first)
	}
	p.labelLine[label] = p.line
	return err
}

func isParameter(name string) bool {
	index, ok := strings.CutPrefix(strings.TrimSpace(name), "b")
	_, err := strconv.Atoi(index)
	return ok && err == nil
}

func (p *fitParser) dataset(words []string) error {
	if len(words) > 0 {
		p.fit.Name = words[0]
	}
	var ok bool
	if p.fit.model, ok = modelOf(p.fit.Name); !ok {
		return fmt.Errorf("dataset %.40q is not one of NIST's 27 nonlinear regressions", p.fit.Name)
	}
	return nil
}

func (p *fitParser) parameter(name string, words []string) error {
	fit := &p.fit
	if want := fmt.Sprintf("b%d", len(fit.Certified)+1); name != want {
		return fmt.Errorf("found parameter %.40q where %s should be", name, want)
	}
	values, err := parseRow(words, 4, "two starts, the certified value and its standard deviation")
	if err != nil {
		return err
	}
	fit.Starts[0] = append(fit.Starts[0], values[0])
	fit.Starts[1] = append(fit.Starts[1], values[1])
	fit.Certified = append(fit.Certified, values[2])
	fit.StandardErrors = append(fit.StandardErrors, values[3])
	return nil
}

func (p *fitParser) headerComplete() error {
	for _, label := range []string{nameLabel, sumLabel, countLabel} {
		if p.labelLine[label] == 0 {
			return fmt.Errorf("the header ends without a %q line", label+":")
		}
	}
	if got, want := len(p.fit.Certified), p.fit.model.parameters; got != want {
		return fmt.Errorf("%s has %d parameters, but the header gives %d", p.fit.Name, want, got)
	}
	return nil
}

func (p *fitParser) observation(words []string) error {
	const endOfFile = "\x1a" // as DOS tools append it
	if len(words) == 0 || slices.Equal(words, []string{endOfFile}) {
		return nil
	}
	row, err := parseRow(words, p.fit.model.columns, "the response, then each predictor")
	p.fit.rows = append(p.fit.rows, row)
	return err
}

// finish checks the data against what the header says of them.
func (p *fitParser) finish() error {
	fit := p.fit
	if p.labelLine[dataLabel] == 0 {
		return errors.New(`the file ends without the heading "Data: y x" of a NIST regression`)
	}
	if len(fit.rows) == 0 || float64(len(fit.rows)) != p.observations {
		return fmt.Errorf("the data end after %d observations, but line %d states %g",
			len(fit.rows), p.labelLine[countLabel], p.observations)
	}
	// Rounding the parameters to 11 digits moves a sum that is nearly zero by a
	// share of the responses' size, and any other by a share of itself.
	slack := 1e-8 * fit.SumOfSquares
	for _, row := range fit.rows {
		slack += square(1e-9 * row[0])
	}
	if sum := fit.sumOfSquares(fit.Certified); !(math.Abs(sum-fit.SumOfSquares) <= slack) || math.IsInf(sum, 0) {
		p.line = p.labelLine[sumLabel]
		return fmt.Errorf("the certified sum of squares is %.10e, but the data and certified parameters give %.10e; one of them has been changed",
			fit.SumOfSquares, sum)
	}
	return nil
}

// parseRow reads exactly n numbers, whose meaning is given for the error.
func parseRow(words []string, n int, meaning string) (row []float64, err error) {
	if len(words) != n {
		return nil, fmt.Errorf("%.60q should be %d numbers with spaces between: %s", strings.Join(words, " "), n, meaning)
	}
	row = make([]float64, n)
	for i, word := range words {
		if row[i], err = parseNumber(word); err != nil {
			return nil, err
		}
	}
	return row, nil
}

func parseNumber(word string) (float64, error) {
	v, err := strconv.ParseFloat(word, 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, fmt.Errorf("%.40q is not a finite number such as -1.25E3", word)
	}
	return v, nil
}
