package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"

	"github.com/matro-go/matro/bench/compare/internal/chart"
)

// report is what one part has to write, by name.
type report struct {
	blocks  map[string]string   // Markdown for between the markers of a page
	rows    map[string][]string // the other cells of a row of the summary in benchmarks.md
	figures map[string]chart.Figure
}

func newReport() *report {
	return &report{map[string]string{}, map[string][]string{}, map[string]chart.Figure{}}
}

// save writes nothing unless every block and row has its place.
func (r *report) save(docs string) error {
	pages, err := r.rewrite(docs)
	if err != nil {
		return err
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
	for path, page := range pages {
		// A page has prose too, which an interrupted write must not lose.
		if err := os.WriteFile(path+".new", []byte(page), 0o666); err != nil {
			return err
		}
		if err := os.Rename(path+".new", path); err != nil {
			return err
		}
	}
	return nil
}

// rewrite returns the new text of the pages that change, by path. A block goes to whichever has its markers.
func (r *report) rewrite(docs string) (map[string]string, error) {
	old, err := readPages(docs)
	if err != nil {
		return nil, err
	}
	pages := maps.Clone(old)
	for name, block := range r.blocks {
		path, err := pageWith(pages, beginMarker(name))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", docs, err)
		}
		if pages[path], err = replaceBlock(pages[path], name, block); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	summary := filepath.Join(docs, "benchmarks.md")
	for name, cells := range r.rows {
		if pages[summary], err = replaceRow(pages[summary], name, cells); err != nil {
			return nil, fmt.Errorf("%s: %w", summary, err)
		}
	}
	maps.DeleteFunc(pages, func(path, page string) bool { return page == old[path] })
	return pages, nil
}

func readPages(docs string) (map[string]string, error) {
	files, err := os.ReadDir(docs)
	if err != nil {
		return nil, err
	}
	pages := map[string]string{}
	for _, file := range files {
		if filepath.Ext(file.Name()) != ".md" {
			continue
		}
		path := filepath.Join(docs, file.Name())
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		pages[path] = string(text)
	}
	return pages, nil
}

func pageWith(pages map[string]string, marker string) (path string, err error) {
	count := 0
	for candidate, page := range pages {
		if strings.Contains(page, marker) {
			path = candidate
			count++
		}
	}
	if count != 1 {
		return "", fmt.Errorf("%d pages have %s, but exactly one must", count, marker)
	}
	return path, nil
}

func beginMarker(name string) string { return "<!-- begin " + name + " -->" }

func replaceBlock(page, name, block string) (string, error) {
	begin, end := beginMarker(name), "<!-- end "+name+" -->"
	before, rest, _ := strings.Cut(page, begin)
	_, after, found := strings.Cut(rest, end)
	if !found {
		return "", fmt.Errorf("found no %s followed by %s", begin, end)
	}
	return before + begin + "\n\n" + block + "\n" + end + after, nil
}

// replaceRow rewrites the table row whose first cell is the name. Markers would break
// a table, and the summary has rows from several parts.
func replaceRow(page, name string, cells []string) (string, error) {
	first := "| " + name + " | "
	before, rest, found := strings.Cut(page, "\n"+first)
	if !found {
		return "", fmt.Errorf("found no row that starts with %q", first)
	}
	_, after, _ := strings.Cut(rest, "\n")
	return before + "\n" + first + strings.Join(cells, " | ") + " |\n" + after, nil
}
