package main

import (
	"fmt"
	"slices"
	"strings"
)

// table is a Markdown table, whose first row is the heading.
type table [][]string

func (t *table) add(cells ...string) { *t = append(*t, cells) }

// addCells adds a column, from the heading down.
func (t table) addCells(cells ...string) {
	for i, cell := range cells {
		t[i] = append(t[i], cell)
	}
}

// byEntrant returns a table with a row for each entrant, and their names as its one column.
func byEntrant(entrants []entrant) table {
	t := table{{"Solver"}}
	for _, e := range entrants {
		t.add(e.name)
	}
	return t
}

// addColumn adds one to the table of those entrants.
func (t table) addColumn(heading string, entrants []entrant, cell func(entrant) string) {
	t[0] = append(t[0], heading)
	for i, e := range entrants {
		t[1+i] = append(t[1+i], cell(e))
	}
}

// markdown sets the columns of numbers flush right.
func (t table) markdown() string {
	if len(t) == 1 {
		return "None.\n"
	}
	var text strings.Builder
	for i, row := range t {
		fmt.Fprintf(&text, "| %s |\n", strings.Join(row, " | "))
		if i > 0 {
			continue
		}
		for column := range row {
			text.WriteString("|" + t.alignment(column))
		}
		text.WriteString("|\n")
	}
	return text.String()
}

func (t table) alignment(column int) string {
	for _, row := range t[1:] {
		if strings.Trim(row[column], "0123456789.,e+-–/()*% ") != "" {
			return "---"
		}
	}
	return "--:"
}

// ratioCell has our measure over a peer's, in bold where that is a loss.
func ratioCell(ratio float64) string {
	if ratio > 1 {
		return fmt.Sprintf("**%.2f**", ratio)
	}
	return fmt.Sprintf("%.2f", ratio)
}

// spanCell has the least and the greatest of the ratios.
func spanCell(ratios []float64) string {
	return ratioCell(slices.Min(ratios)) + " to " + ratioCell(slices.Max(ratios))
}

// microsCell has a time in µs, with a decimal only where that matters.
func microsCell(micros float64) string {
	if micros < 10 {
		return fmt.Sprintf("%.1f", micros)
	}
	return fmt.Sprintf("%.0f", micros)
}
