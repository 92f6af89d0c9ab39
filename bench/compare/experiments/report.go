package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/matro-go/matro/bench/compare/internal/chart"
)

// report is what one part has to write, by name.
type report struct {
	blocks  map[string]string   // Markdown for between the markers of benchmarks.md
	rows    map[string][]string // the other cells of a row of its first table
	figures map[string]chart.Figure
}

func newReport() *report {
	return &report{map[string]string{}, map[string][]string{}, map[string]chart.Figure{}}
}

// save writes nothing unless every block and row has its place.
func (r *report) save(docs string) error {
	path := filepath.Join(docs, "benchmarks.md")
	raw, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	page := string(raw)
	for name, block := range r.blocks {
		if page, err = replaceBlock(page, name, block); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	for name, cells := range r.rows {
		if page, err = replaceRow(page, name, cells); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	folder := filepath.Join(docs, "figures")
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	for name, figure := range r.figures {
		svg, err := figure.SVG()
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(folder, name+".svg"), svg, 0o666); err != nil {
			return err
		}
	}
	// The page has prose too, which an interrupted write must not lose.
	if err := os.WriteFile(path+".new", []byte(page), 0o666); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}

func replaceBlock(page, name, block string) (string, error) {
	begin, end := "<!-- begin "+name+" -->", "<!-- end "+name+" -->"
	before, rest, _ := strings.Cut(page, begin)
	_, after, found := strings.Cut(rest, end)
	if !found {
		return "", fmt.Errorf("found no %s followed by %s", begin, end)
	}
	return before + begin + "\n\n" + block + "\n" + end + after, nil
}

// replaceRow rewrites the table row whose first cell is the name. Markers would break
// a table, and the first one also has rows that other commands measure.
func replaceRow(page, name string, cells []string) (string, error) {
	first := "| " + name + " | "
	before, rest, found := strings.Cut(page, "\n"+first)
	if !found {
		return "", fmt.Errorf("found no row that starts with %q", first)
	}
	_, after, _ := strings.Cut(rest, "\n")
	return before + "\n" + first + strings.Join(cells, " | ") + " |\n" + after, nil
}

// table is a Markdown table, whose first row is the heading.
type table [][]string

func (t *table) add(cells ...string) { *t = append(*t, cells) }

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
		if strings.Trim(row[column], "0123456789.e+-–/() ") != "" {
			return "---"
		}
	}
	return "--:"
}
